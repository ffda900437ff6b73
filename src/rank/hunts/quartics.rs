//! 2-descent: the sieve on every 2-covering that may hold a new generator.

use std::collections::btree_map::{BTreeMap, Entry};

use super::Hunt;
use super::two_covers::{CoverClass, TwoCovers};
use crate::cover::Quartic;
use crate::curve::Point;
use crate::rank::target::Target;
use crate::search::{QuarticPoint, QuarticSieve};
use crate::{Context, Result};

/// Times on one core, from profiles of the survey's families: building a cover, preparing its
/// sieve, and sieving to height H, divided by H².
const COVER_SECONDS: f64 = 1.5e-4;
const TABLE_SECONDS: f64 = 1e-4;
const SIEVE_SECONDS: f64 = 4e-12;

/// The first step sieves for less time than it builds.
const FIRST_BOUND: u64 = 1024;
const FIRST_COVERS: usize = 4;

/// The sieves of so many covers keep their tables from one step to the next.
const KEPT_SIEVES: usize = 16;

/// Once a step would cost this many times the pairing, that is computed to drop covers in Sha.
const PAIRING_PAYS: f64 = 4.0;

/// A generator of height h shows on its cover at about height exp((h − this)/4).
const HEIGHT_OFFSET: f64 = 2.0;

#[derive(Default)]
pub struct QuarticHunt {
    /// The covers, and the number of known points for which they were listed.
    list: Option<(TwoCovers, usize)>,
    /// Each cover built so far, its sieve, and the bound to which it has been sieved.
    built: BTreeMap<CoverClass, (Quartic, Option<QuarticSieve>, u64)>,
    /// The first `open` covers of the list have been sieved to `bound`.
    open: usize,
    bound: u64,
}

impl QuarticHunt {
    fn current(&self, target: &Target) -> Option<&TwoCovers> {
        self.list.as_ref().filter(|list| list.1 == target.known.len()).map(|list| &list.0)
    }

    /// The next number of covers and bound: more covers first, unless sieving deeper is cheaper.
    fn next_effort(&self, count: usize) -> (usize, u64) {
        let growth = if self.bound == FIRST_BOUND { 4 } else { 2 };
        let deeper = (growth * self.bound).min(QuarticSieve::MAX_HEIGHT);
        if self.open == 0 {
            (count.min(FIRST_COVERS), FIRST_BOUND)
        } else if self.open < count && sieve_seconds(deeper as f64) > COVER_SECONDS {
            (count.min(2 * self.open), self.bound)
        } else {
            (self.open, deeper)
        }
    }

    /// The time to have `open` covers sieved to `bound`.
    fn seconds(&self, open: usize, bound: f64) -> f64 {
        let (old, new) = (self.open.min(open) as f64, open.saturating_sub(self.open) as f64);
        let (reached, all) = (self.bound as f64, sieve_seconds(bound.max(self.bound as f64)));
        let more = if bound > reached { all - SIEVE_SECONDS * reached * reached } else { 0.0 };
        // Not a product with 0, as `all` is infinite far out of reach.
        [(old, more), (new, COVER_SECONDS + all)]
            .iter()
            .filter(|x| x.0 > 0.0)
            .map(|x| x.0 * x.1)
            .sum()
    }

    fn setup_seconds(target: &Target) -> f64 {
        let by_isogeny = target.torsion.order().is_multiple_of(2);
        2.0 * COVER_SECONDS + if by_isogeny { 0.0 } else { target.two_selmer_seconds() }
    }

    /// Lists the covers anew if points have been found, or if the pairing has removed some.
    fn refresh(&mut self, target: &mut Target, context: &Context) -> Result<()> {
        if let Some(covers) = self.current(target) {
            let pairing = target.two_selmer_seconds() + 4.0 * COVER_SECONDS;
            let dear =
                self.step_seconds(target).is_some_and(|seconds| seconds > PAIRING_PAYS * pairing);
            if dear && covers.count() > 2 << target.known.len() {
                target.pairing_kernel(context)?;
            }
        }
        let shrunk = target.computed_pairing_kernel().zip(target.computed_two_selmer());
        let shrunk = shrunk.is_some_and(|(kernel, group)| kernel.len() < group.dimension());
        let stale = self.current(target).is_none();
        if !stale && !shrunk {
            return Ok(());
        }
        let by_isogeny = if shrunk { None } else { TwoCovers::by_isogeny(target, context)? };
        let covers = by_isogeny.map_or_else(|| TwoCovers::by_selmer_group(target, context), Ok)?;
        if stale || self.current(target).is_some_and(|old| covers.count() < old.count()) {
            if self.list.as_ref().is_some_and(|old| old.0.is_by_isogeny() != covers.is_by_isogeny())
            {
                self.built.clear();
            }
            (self.list, self.open, self.bound) = (Some((covers, target.known.len())), 0, 0);
        }
        Ok(())
    }
}

fn sieve_seconds(bound: f64) -> f64 {
    SIEVE_SECONDS * bound * bound + TABLE_SECONDS * bound.min(1.0)
}

impl Hunt for QuarticHunt {
    fn method(&self) -> &'static str {
        "2-descent"
    }

    fn step_seconds(&self, target: &Target) -> Option<f64> {
        let Some(covers) = self.current(target) else { return Some(Self::setup_seconds(target)) };
        let (open, bound) = self.next_effort(covers.count());
        (open > 0 && (open, bound) != (self.open, self.bound))
            .then(|| self.seconds(open, bound as f64).max(TABLE_SECONDS))
    }

    fn seconds_to(&self, target: &Target, height: f64) -> f64 {
        let bound = ((height - HEIGHT_OFFSET) / 4.0).exp();
        match self.current(target) {
            Some(covers) => self.seconds(covers.count().min(4 * self.open.max(1)), bound),
            None => Self::setup_seconds(target) + sieve_seconds(bound),
        }
    }

    fn searched_height(&self) -> f64 {
        (4.0 * (self.bound as f64).ln() + HEIGHT_OFFSET).max(0.0)
    }

    fn step(&mut self, target: &mut Target, _: f64, context: &Context) -> Result<Vec<Point>> {
        self.refresh(target, context)?;
        let Some(count) = self.current(target).map(TwoCovers::count) else { return Ok(Vec::new()) };
        let (open, bound) = self.next_effort(count);
        let Some((covers, _)) = &mut self.list else { return Ok(Vec::new()) };
        for index in 0..open {
            let class = covers.class(index);
            let (quartic, kept, reached) = match self.built.entry(class) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    let quartic = covers.quartic(entry.key(), target, context)?;
                    entry.insert((quartic, None, 0))
                }
            };
            if *reached < bound {
                let curve = target.curve();
                let image = |point: QuarticPoint| {
                    let image = quartic.image(curve, &point.x.into(), &point.z.into());
                    image.filter(|image| curve.curve.order(image).is_none())
                };
                let sieve = kept.take().unwrap_or_else(|| QuarticSieve::new(&quartic.0));
                let point = sieve.find_map(*reached, bound, image, context)?;
                (*kept, *reached) = ((index < KEPT_SIEVES).then_some(sieve), bound);
                if let Some(point) = point {
                    return Ok(vec![point]);
                }
            }
        }
        (self.open, self.bound) = (open, bound);
        Ok(Vec::new())
    }
}
