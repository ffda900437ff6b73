//! The search on all the arcs and lattices of one curve.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use rug::{Integer, Rational};

use super::arc::Arc;
use super::dimension::{Dimension, MAX_DIMENSION, Precision};
use super::jobs::{Jobs, Subtree};
use super::lattice::{Lattice, spread};
use super::walk::Walker;
use crate::arith::matrix::Matrix;
use crate::error::locked;
use crate::simd::Level;
use crate::simd::pack::{Pack, Task, with_packs};
use crate::{Context, Error, Result};

/// Short jobs are joined into runs of about this time, which share their buffers.
const RUN_SECONDS: f64 = 0.002;
/// The time for each thread between two meetings.
const BATCH_SECONDS: f64 = 0.08;
/// The most terms in an arc; with [`ArcSearch::MAX_DEPTH`] it bounds the memory.
const MAX_TERMS: usize = 512;
/// The most bits by which the coordinates of an arc may differ in size.
const MAX_SPREAD: u32 = 400;

/// A candidate that the caller accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hit<T> {
    /// What the caller made of it.
    pub value: T,
    pub arc: usize,
    pub lattice: usize,
    /// The level of the tree at which it showed.
    pub depth: u32,
    pub job: u64,
}

/// The search for points of some lattices on some real arcs.
///
/// The work at one depth is a numbered list of independent jobs, each eight subtrees of the trees
/// of the pairs (arc, lattice). The numbering depends only on n, the depth and the numbers of arcs
/// and lattices. A search tests every level down to its depth, so depths may be skipped.
pub struct ArcSearch {
    dimension: Dimension,
    arcs: Vec<Arc>,
    lattices: Vec<Lattice>,
    pub(super) level: Level,
}

impl ArcSearch {
    pub const MAX_DEPTH: u32 = 60;

    /// Prepares the search of every lattice on every arc.
    ///
    /// Row i of an arc holds the coefficients of coordinate i as a power series in z ∈ [−1, 1],
    /// constant first, rounded to integers on any common scale; there are n rows, 3 ≤ n ≤ 16, and
    /// from n + 2 to 512 columns. A polynomial arc ends in two columns of zeros. The rows of a
    /// lattice are a basis of it, in those coordinates. Neither needs to be reduced.
    pub fn new(arcs: &[Matrix], lattices: &[Matrix], context: &Context) -> Result<Self> {
        let n = arcs.first().or(lattices.first()).map_or(3, Matrix::height);
        check_shapes(n, arcs, lattices)?;
        let dimension = Dimension::new(n);
        let singular = || Error::Invalid("a lattice basis is singular".into());
        Ok(Self {
            arcs: context.map(arcs, |series| Ok(Arc::new(series, &dimension, Self::MAX_DEPTH)))?,
            lattices: context.map(lattices, |basis| Lattice::new(basis).ok_or_else(singular))?,
            dimension,
            level: Level::detected(),
        })
    }

    /// The further bits and terms that the arcs need for this depth, if any. More bits may bring
    /// further terms into view. Arcs that lie in a hyperplane never have enough.
    pub fn shortfall(&self, depth: u32) -> Option<Precision> {
        let depth = depth.min(Self::MAX_DEPTH);
        let worst = self
            .arcs
            .iter()
            .map(|arc| arc.shortfall(depth))
            .reduce(|a, b| Precision { bits: a.bits.max(b.bits), terms: a.terms.max(b.terms) });
        worst.filter(|worst| *worst != Precision::default())
    }

    /// All the jobs of a depth. Refuses a depth with a shortfall, or outside 1..=`MAX_DEPTH`.
    pub fn jobs(&self, depth: u32) -> Result<Range<u64>> {
        if !(1..=Self::MAX_DEPTH).contains(&depth) {
            let limit = Self::MAX_DEPTH;
            return Err(Error::Limit(format!("the depth of a search is from 1 to {limit}")));
        }
        if let Some(Precision { bits, terms }) = self.shortfall(depth) {
            let text = format!("depth {depth} needs {bits} more bits and {terms} more terms");
            return Err(Error::Limit(text));
        }
        let count = u64::try_from(self.numbering(depth).count());
        Ok(0..count.map_err(|_| Error::Limit(format!("depth {depth} has over 2^64 jobs")))?)
    }

    /// The job whose leaves include the parameter z ∈ [−1, 1] of an arc, with a lattice.
    pub fn job_holding(&self, depth: u32, arc: usize, lattice: usize, z: &Rational) -> u64 {
        self.numbering(depth).holding(arc, lattice, z.clone())
    }

    /// The predicted time of all the jobs of a depth on one core; it depends on the input alone.
    pub fn seconds(&self, depth: u32) -> f64 {
        let jobs = self.numbering(depth);
        jobs.count() as f64 * jobs.seconds(&self.dimension)
    }

    /// The predicted time of one node of a tree in n coordinates.
    pub fn node_seconds(n: usize) -> f64 {
        Dimension::new(n).node_seconds()
    }

    /// The least depth worth searching: shallower ones cost little less, as they are mostly the
    /// reduction of the roots.
    pub fn first_depth(&self) -> u32 {
        let doubled = |&depth: &u32| self.seconds(depth) >= 2.0 * self.seconds(1);
        (1..Self::MAX_DEPTH).find(doubled).unwrap_or(Self::MAX_DEPTH)
    }

    /// ln of the largest coordinate of a typical lattice vector that first shows at this depth, as
    /// a mean over the arcs and lattices. Single points show up to two levels earlier or later.
    pub fn ln_size_reached(&self, depth: u32) -> f64 {
        let n = self.dimension.n as f64;
        let arcs = self.arcs.iter().map(|arc| arc.ln_skew).sum::<f64>();
        let lattices = self.lattices.iter().map(|lattice| lattice.ln_determinant).sum::<f64>();
        let levels = f64::from(depth) - 1.0;
        arcs / self.arcs.len().max(1) as f64
            + lattices / (n * self.lattices.len().max(1) as f64)
            + levels * (n - 1.0) / 2.0 * std::f64::consts::LN_2
    }

    /// The first candidate in these jobs for which `accept` gives a value.
    ///
    /// A candidate is a primitive integer vector in the coordinates of the arcs, with its first
    /// non-zero entry positive. It is very probably on an arc, and `accept` must check it exactly.
    /// A point that is refused comes again at each deeper level, at the cost of up to a few
    /// milliseconds. The hit does not depend on the threads or the instruction set.
    ///
    /// `jobs` is left with the jobs not yet finished, also after an error, so a search can resume;
    /// it then starts with the job of the hit.
    pub fn search<T: Send>(
        &self,
        depth: u32,
        jobs: &mut Range<u64>,
        accept: impl Fn(&[Integer]) -> Option<T> + Sync,
        context: &Context,
    ) -> Result<Option<Hit<T>>> {
        if jobs.end > self.jobs(depth)?.end {
            return Err(Error::Invalid(format!("depth {depth} has no job {}", jobs.end - 1)));
        }
        while !jobs.is_empty() {
            // Outcomes are kept beside their runs, where a deadline does not lose them.
            let runs = self.next_runs(depth, jobs, context.threads());
            let runs: Vec<_> = runs.into_iter().map(|run| (run, Mutex::new(None))).collect();
            let first_hit = AtomicU64::new(u64::MAX);
            let status = context.map(&runs, |(run, outcome)| {
                let mut found = None;
                let mut report = |point: &[Integer], Subtree { arc, lattice, .. }, depth, job| {
                    found = accept(point).map(|value| Hit { value, arc, lattice, depth, job });
                    found.as_ref().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
                };
                let (jobs, first_hit, report) = (run.clone(), &first_hit, &mut report);
                with_packs(
                    self.level,
                    Run { search: self, depth, jobs, first_hit, report, context },
                )?;
                *locked(outcome) = Some(found);
                Ok(())
            });
            for (run, outcome) in runs {
                match outcome.into_inner().unwrap_or_else(PoisonError::into_inner) {
                    None => break,
                    Some(None) => jobs.start = run.end,
                    Some(Some(hit)) => {
                        jobs.start = hit.job;
                        return Ok(Some(hit));
                    }
                }
            }
            status?;
        }
        Ok(None)
    }

    fn numbering(&self, depth: u32) -> Jobs {
        Jobs::new(&self.dimension, self.arcs.len(), self.lattices.len(), depth.min(Self::MAX_DEPTH))
    }

    /// The first of `jobs`, as one batch of runs for the threads.
    fn next_runs(&self, depth: u32, jobs: &Range<u64>, threads: usize) -> Vec<Range<u64>> {
        let seconds = self.numbering(depth).seconds(&self.dimension);
        let length = (RUN_SECONDS / seconds).ceil();
        let count = threads * (BATCH_SECONDS / (length * seconds)).ceil() as usize;
        let run = |start: u64| start..jobs.end.min(start.saturating_add(length as u64));
        jobs.clone().step_by(length as usize).take(count).map(run).collect()
    }
}

/// Takes a candidate, its subtree, its depth and its job, and says whether to stop.
type JobReport<'a> = dyn FnMut(&[Integer], Subtree, u32, u64) -> ControlFlow<()> + 'a;

/// Walks a run of jobs, up to the first in which this or another thread has a hit.
struct Run<'a, 'b> {
    search: &'a ArcSearch,
    depth: u32,
    jobs: Range<u64>,
    first_hit: &'a AtomicU64,
    report: &'a mut JobReport<'b>,
    context: &'a Context,
}

impl Task for Run<'_, '_> {
    type Output = Result<()>;

    fn run<V: Pack>(self) -> Result<()> {
        let ArcSearch { dimension, arcs, lattices, .. } = self.search;
        let numbering = self.search.numbering(self.depth);
        let mut walker = Walker::<V>::new(dimension, arcs, lattices, numbering, self.context);
        for job in self.jobs.take_while(|&job| job < self.first_hit.load(Ordering::Relaxed)) {
            let report =
                &mut |point: &[Integer], tree, depth| (self.report)(point, tree, depth, job);
            if walker.run(job, report)?.is_break() {
                self.first_hit.fetch_min(job, Ordering::Relaxed);
            }
        }
        Ok(())
    }
}

fn check_shapes(n: usize, arcs: &[Matrix], lattices: &[Matrix]) -> Result<()> {
    let invalid = |text: String| Err(Error::Invalid(text));
    if !(3..=MAX_DIMENSION).contains(&n) {
        return invalid(format!("an arc has from 3 to {MAX_DIMENSION} coordinates, not {n}"));
    }
    if lattices.iter().any(|basis| basis.height() != n || basis.width() != n) {
        return invalid(format!("a lattice basis must be {n} by {n}"));
    }
    for arc in arcs {
        if arc.height() != n || !(n + 2..=MAX_TERMS).contains(&arc.width()) {
            return invalid(format!("an arc must have {n} rows of {} to {MAX_TERMS} terms", n + 2));
        }
        if spread(arc) > MAX_SPREAD {
            let text = format!("the coordinates of an arc differ by over {MAX_SPREAD} bits");
            return Err(Error::Limit(text));
        }
    }
    Ok(())
}
