//! The candidates for the logarithm of a generator, and what it takes to recognise the true one.

use std::hash::Hash;
use std::ops::Range;

use rug::Float;

use super::RankOne;
use crate::curve::{Component, Point};
use crate::{Context, Result};

/// The predicted time of one job; a batch of them keeps the threads for about ten times that.
const JOB_SECONDS: f64 = 2e-3;

/// The real part of the logarithm, over ω, is within exp(−`nats`) of `first` + j/`count` for some
/// integer j. The real component is not known. Adding a torsion point permutes the candidates.
#[derive(Clone, Debug)]
pub struct Logarithms {
    pub first: Float,
    pub count: u64,
    pub nats: f64,
}

/// What a [`Recogniser`] asks for, with its predicted times on one core.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// The accuracy of the [`Logarithms`].
    pub nats: f64,
    pub seconds_per_candidate: f64,
    /// All other time, such as that for a precise height.
    pub setup_seconds: f64,
}

/// A way from an approximate logarithm to the exact point.
///
/// The point sought has the `height`, known to 1%, which is BSD's over `sha_root`².
pub trait Recogniser: Send + Sync {
    /// Words for the log.
    fn name(&self) -> String;

    fn demand(&self, curve: &RankOne, height: f64) -> Demand;

    /// A point of infinite order, checked exactly, if one shows at a candidate.
    fn recognise(
        &self,
        curve: &mut RankOne,
        logarithms: &Logarithms,
        height: f64,
        sha_root: u32,
        context: &Context,
    ) -> Result<Option<Point>>;
}

impl Logarithms {
    /// The candidate with this j.
    pub(super) fn position(&self, j: u64, bits: u32) -> Float {
        Float::with_val(bits, j) / self.count + &self.first
    }

    /// The candidates for this multiple of the point, which is 1 or prime.
    pub(super) fn times(self, multiple: u32) -> Self {
        let Self { first, count, nats } = self;
        let count =
            if count.is_multiple_of(multiple.into()) { count / u64::from(multiple) } else { count };
        Self { first: first * multiple, count, nats: nats - f64::from(multiple).ln() }
    }

    /// The first point that `try_run` finds on runs of the j, with one candidate for each coset of
    /// the torsion. `seconds` is the predicted time for each unit of `count`.
    pub(super) fn find_on_curve(
        &self,
        curve: &RankOne,
        seconds: f64,
        context: &Context,
        try_run: impl Fn(Component, Range<u64>) -> Result<Option<Point>> + Sync,
    ) -> Result<Option<Point>> {
        let order = u64::from(curve.real_torsion());
        let count = self.count / order;
        let length = (JOB_SECONDS / (seconds * order as f64)).ceil() as u64;
        let runs = (0..count).step_by(length as usize).map(|j| j..count.min(j + length));
        let jobs = runs.flat_map(|run| curve.components.iter().map(move |&c| (c, run.clone())));
        // These take little time beside their sum, and are kept in no journal.
        let work = |(component, run): &(Component, Range<u64>)| try_run(*component, run.clone());
        first_found(self, || (), jobs, 0.0, context, work)
    }
}

/// What `work` finds in the first job in which it finds anything, whatever the threads.
///
/// The jobs are those of a `trial` of the `logarithms`, and each is predicted to take `seconds`.
pub(super) fn first_found<J: Sync, T: Hash>(
    logarithms: &Logarithms,
    trial: impl FnOnce() -> T,
    jobs: impl Iterator<Item = J>,
    seconds: f64,
    context: &Context,
    work: impl Fn(&J) -> Result<Option<Point>> + Sync,
) -> Result<Option<Point>> {
    let (first, count) = (logarithms.first.as_ord(), logarithms.count);
    let all = || seconds * jobs.size_hint().0 as f64;
    let bookmark = context.bookmark(all, || (trial(), first, count));
    let mut done = bookmark.position();
    let mut jobs = jobs.skip(done as usize);
    loop {
        let size = if context.threads() == 1 { 1 } else { 4 * context.threads() };
        let batch: Vec<J> = jobs.by_ref().take(size).collect();
        let found = context.map(&batch, &work)?.into_iter().flatten().next();
        if found.is_some() || batch.is_empty() {
            return Ok(found);
        }
        done += batch.len() as u64;
        bookmark.write(done, String::new);
        context.work(seconds * batch.len() as f64);
    }
}
