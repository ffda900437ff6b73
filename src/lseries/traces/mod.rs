//! The traces of Frobenius a_p = p + 1 − #E(F_p), for many primes at once.

mod baby_giant;
mod closed_form;
mod collisions;
mod fields;
mod points;
#[cfg(test)]
mod tests;

use std::ops::Range;

use baby_giant::{Attempt, ShortCurve};
use closed_form::{Automorphisms, ClosedForm};
use fields::{Digits, NARROW_LIMIT};
use rug::Complete;

use super::blocks::map_blocks;
use crate::arith::modular::{jacobi, residue};
use crate::arith::primes::{PRIME_LIMIT, primes_in};
use crate::curve::{MinimalCurve, count_trace};
use crate::simd::Level;
use crate::{Context, Error, Result};

/// Points are counted below this. That takes a few microseconds in all, as do two rounds of steps.
const COUNT_BELOW: u64 = 128;

/// The list for a range of this length takes up to 2.4 GB.
const LONGEST_RANGE: u64 = 1 << 32;

/// Increasing primes, and a_p for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Traces {
    pub primes: Vec<u64>,
    pub traces: Vec<i32>,
}

/// a_p for every prime in `range`, which ends by 2^40 and is at most 2^32 long.
/// At a bad prime it is 1, −1 or 0.
///
/// `torsion_divisor` must divide #E(F_p) at every odd good prime, which is not checked. 1 always
/// does; the largest torsion order in the isogeny class is the fastest. Nothing is factored, and
/// no conjecture is used. A prime costs O(p^(1/4)).
pub fn traces(
    curve: &MinimalCurve,
    range: Range<u64>,
    torsion_divisor: u32,
    context: &Context,
) -> Result<Traces> {
    if range.end > PRIME_LIMIT {
        return Err(Error::Limit("a_p is computed only for p below 2^40".into()));
    }
    if range.end.saturating_sub(range.start) > LONGEST_RANGE {
        return Err(Error::Limit("a_p is listed for at most 2^32 consecutive numbers".into()));
    }
    let frobenius = Frobenius::new(curve, torsion_divisor, Level::detected());
    let mut all = Traces::default();
    let append = |block: Traces| {
        all.primes.extend(block.primes);
        all.traces.extend(block.traces);
    };
    map_blocks(range, context, |block| frobenius.traces(block, context), append)?;
    Ok(all)
}

/// A curve, prepared for finding its a_p.
pub(super) struct Frobenius {
    pub curve: MinimalCurve,
    /// y² = x³ − 27·c4·x − 54·c6, isomorphic to the curve modulo each p > 3.
    short: ShortCurve,
    level: Level,
}

impl Frobenius {
    pub fn new(curve: &MinimalCurve, torsion_divisor: u32, level: Level) -> Self {
        // By Katz's theorem the divisor divides a torsion order, and Mazur's bounds those.
        assert!((1..=16).contains(&torsion_divisor), "no curve has this torsion divisor");
        let short = ShortCurve {
            a: Digits::new(&(&curve.c4 * -27_i32).complete()),
            b: Digits::new(&(&curve.c6 * -54_i32).complete()),
            torsion: torsion_divisor,
        };
        Self { curve: curve.clone(), short, level }
    }

    /// The a_p in one block, on one thread.
    pub fn traces(&self, block: Range<u64>, context: &Context) -> Result<Traces> {
        let (middle, primes) = (block.start.midpoint(block.end), primes_in(block));
        context.work(1e-9 * primes.len() as f64 * self.nanoseconds(middle as f64));
        let (small, large) = primes.split_at(primes.partition_point(|&p| p < COUNT_BELOW));
        let mut traces: Vec<i32> = small.iter().map(|&p| count_trace(&self.curve, p)).collect();
        traces.extend(match self.automorphisms() {
            Some(automorphisms) => self.by_closed_form(automorphisms, large),
            None => self.by_steps(large, context)?,
        });
        Ok(Traces { primes, traces })
    }

    /// The predicted time of one a_p near p, fitted to one core of an AMD Zen 5 with AVX-512.
    pub fn nanoseconds(&self, p: f64) -> f64 {
        if self.automorphisms().is_some() {
            return 40.0;
        }
        let steps = (p.sqrt() / f64::from(2 * self.short.half_modulus())).sqrt();
        30.0 + steps * if p < NARROW_LIMIT as f64 { 5.0 } else { 8.5 }
    }

    fn automorphisms(&self) -> Option<Automorphisms> {
        if self.curve.c4.is_zero() {
            Some(Automorphisms::Six)
        } else {
            self.curve.c6.is_zero().then_some(Automorphisms::Four)
        }
    }

    fn by_closed_form(&self, automorphisms: Automorphisms, primes: &[u64]) -> Vec<i32> {
        let coefficient = match automorphisms {
            Automorphisms::Four => &self.short.a,
            Automorphisms::Six => &self.short.b,
        };
        self.level.run(ClosedForm { automorphisms, coefficient, primes })
    }

    /// Tries new points at the primes not yet settled, until none is left.
    ///
    /// For large p the curve or its twist has exponent about p^(3/4) or more, so few attempts are
    /// needed. A small prime may have no good point, and is counted once that is as cheap as the
    /// attempts already made.
    fn by_steps(&self, primes: &[u64], context: &Context) -> Result<Vec<i32>> {
        let mut traces = vec![0; primes.len()];
        let mut open: Vec<(usize, u64)> = primes.iter().copied().enumerate().collect();
        let mut attempts = 0;
        while !open.is_empty() {
            let primes: Vec<u64> = open.iter().map(|&(_, p)| p).collect();
            let mut found = self.attempt(&primes, attempts, context)?.into_iter();
            attempts += 1;
            open.retain(|&(slot, p)| {
                let counted =
                    || (p < COUNT_BELOW * u64::from(attempts)).then(|| count_trace(&self.curve, p));
                let trace = found.next().flatten().or_else(counted).or_else(|| self.degenerate(p));
                traces[slot] = trace.unwrap_or(0);
                trace.is_none()
            });
        }
        Ok(traces)
    }

    fn attempt(&self, primes: &[u64], seed: u32, context: &Context) -> Result<Vec<Option<i32>>> {
        let curve = &self.short;
        if primes.last() < Some(&NARROW_LIMIT) {
            self.level.run(Attempt::<false> { curve, primes, seed, context })
        } else {
            self.level.run(Attempt::<true> { curve, primes, seed, context })
        }
    }

    /// a_p at a prime p > 16 that divides the discriminant or c4, where the steps always fail.
    fn degenerate(&self, p: u64) -> Option<i32> {
        if residue(&self.curve.discriminant, p) == 0 {
            return Some(jacobi(p - residue(&self.curve.c6, p), p));
        }
        (residue(&self.curve.c4, p) == 0).then(|| self.by_closed_form(Automorphisms::Six, &[p])[0])
    }
}
