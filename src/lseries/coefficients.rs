//! The coefficients a_n of the L-series, block by block.

use std::ops::Range;
use std::sync::LazyLock;

use rug::Integer;

use super::blocks::map_blocks;
use super::traces::{Frobenius, Traces};
use crate::arith::modular::residue;
use crate::curve::MinimalCurve;
use crate::simd::Level;
use crate::{Context, Error, Result};

/// The longest series, about 1.4·10^11 terms. Up to here |a_n| ≤ d(n)·√n fits in 32 bits.
pub const MAX_TERMS: u64 = 1 << 37;

/// The primes below this take 1.63 GB.
const USUALLY_KEPT: u64 = 1 << 32;

/// The default for `most_kept`. The environment variable `ECREC_MEMORY_GB`
/// changes the cap from 2; with less, more a_p are found twice.
static MOST_KEPT: LazyLock<u64> = LazyLock::new(|| {
    let gigabytes = std::env::var("ECREC_MEMORY_GB").ok().and_then(|text| text.parse().ok());
    ((gigabytes.unwrap_or(2.0_f64) / 2.0 * USUALLY_KEPT as f64) as u64)
        .clamp(ALWAYS_KEPT, MAX_TERMS)
});

/// The default for `always_kept`, which takes 60 MB.
const ALWAYS_KEPT: u64 = 1 << 27;

/// The predicted time of one a_n, given the a_p.
const TERM_NANOSECONDS: f64 = 5.0;

/// A prime below 2^40 and its a_p, in one word.
#[derive(Clone, Copy)]
struct Entry(u64);

impl Entry {
    fn new((p, trace): (u64, i32)) -> Self {
        Self(p << 24 | u64::from(trace as u32 & 0xff_ffff))
    }

    fn prime(self) -> u64 {
        self.0 >> 24
    }

    fn trace(self) -> i32 {
        (self.0 as i32) << 8 >> 8
    }
}

/// The a_n of one curve. Only a_p are stored, and they serve later calls too.
pub struct Coefficients {
    frobenius: Frobenius,
    /// The a_p for all p < `known`.
    table: Vec<Entry>,
    known: u64,
    /// Below this every a_p is kept for the next sum, though this one may need it only once.
    pub(super) always_kept: u64,
    /// From here on an a_p is not kept, but found again for each multiple of p.
    pub(super) most_kept: u64,
}

impl Coefficients {
    /// `torsion_divisor` is as for [`traces`](super::traces()).
    pub fn new(curve: &MinimalCurve, torsion_divisor: u32) -> Self {
        Self::at_level(curve, torsion_divisor, Level::detected())
    }

    pub(super) fn at_level(curve: &MinimalCurve, torsion_divisor: u32, level: Level) -> Self {
        let frobenius = Frobenius::new(curve, torsion_divisor, level);
        Self {
            frobenius,
            table: Vec::new(),
            known: 0,
            always_kept: ALWAYS_KEPT,
            most_kept: *MOST_KEPT,
        }
    }

    /// Calls `work(n, [a_n, a_(n+1), ...])` in parallel on blocks that make up `range`, and
    /// hands the results to `collect` in order. The blocks depend on the range alone.
    ///
    /// The range starts at 1 or later. Past [`MAX_TERMS`] it is refused at once.
    pub fn map<R: Send>(
        &mut self,
        range: Range<u64>,
        context: &Context,
        work: impl Fn(u64, &mut [i32]) -> Result<R> + Sync,
        collect: impl FnMut(R),
    ) -> Result<()> {
        assert!(range.start > 0);
        if range.end > MAX_TERMS + 1 {
            return Err(Self::too_long());
        }
        if range.is_empty() {
            return Ok(());
        }
        let wanted = range.end.min(self.always_kept).max(range.end.div_ceil(2));
        self.extend_table(wanted.min(self.most_kept), context)?;
        let job = |block: Range<u64>| work(block.start, &mut self.block(block, context)?);
        map_blocks(range, context, job, collect)
    }

    /// The predicted time of a first sum of this many terms, fitted to one core of an AMD Zen 5.
    /// It is infinite past [`MAX_TERMS`].
    pub fn seconds(&self, terms: u64) -> f64 {
        if terms > MAX_TERMS {
            return f64::INFINITY;
        }
        let traces =
            |end: f64| end / (end.ln() - 1.0).max(1.0) * self.frobenius.nanoseconds(end / 2.0);
        // The default cap counts, so that the choice of method does not depend on the setting.
        let again = |cofactor| traces((terms / cofactor) as f64) - traces(USUALLY_KEPT as f64);
        let again: f64 = (2..=terms / USUALLY_KEPT).map(again).sum();
        1e-9 * (2e4 + TERM_NANOSECONDS * terms as f64 + traces(terms as f64) + again)
    }

    /// What the a_n depend on.
    pub(super) fn invariants(&self) -> [Integer; 2] {
        [self.frobenius.curve.c4.clone(), self.frobenius.curve.c6.clone()]
    }

    pub(super) fn too_long() -> Error {
        Error::Limit(format!("the L-series needs more than the limit of {MAX_TERMS} terms"))
    }

    fn extend_table(&mut self, end: u64, context: &Context) -> Result<()> {
        let Self { frobenius, table, known, .. } = self;
        let job = |block: Range<u64>| Ok((block.end, frobenius.traces(block, context)?));
        map_blocks(*known..end, context, job, |(end, Traces { primes, traces })| {
            table.extend(primes.into_iter().zip(traces).map(Entry::new));
            *known = end;
        })
    }

    /// The a_n in a block, given the a_p up to half its end or to eight times its square root.
    fn block(&self, block: Range<u64>, context: &Context) -> Result<Vec<i32>> {
        let Range { start, end } = block;
        let mut a = vec![1; (end - start) as usize];
        // A small prime costs a division and a cofactor costs a search, which is about as dear as
        // the ten small primes that it saves. Any bound above √end would be right.
        let bound = 8 * end.isqrt();
        let (small, large) = self.table.split_at(position(&self.table, bound));

        let mut candidates = large;
        for cofactor in 1..=end / bound {
            let first = position(candidates, start.div_ceil(cofactor));
            for (index, known) in candidates.iter().enumerate().skip(first) {
                let Some(entry) = a.get_mut((cofactor * known.prime() - start) as usize) else {
                    candidates = &candidates[..index];
                    break;
                };
                *entry = known.trace();
            }
        }
        for cofactor in 1..=(end - 1) / self.known {
            let range = start.div_ceil(cofactor).max(self.known)..end.div_ceil(cofactor);
            let Traces { primes, traces } = self.frobenius.traces(range, context)?;
            for (p, trace) in primes.into_iter().zip(traces) {
                a[(cofactor * p - start) as usize] = trace;
            }
        }
        for known in small {
            self.apply_euler_factor(&mut a, start, known.prime(), known.trace());
        }
        context.work(1e-9 * TERM_NANOSECONDS * a.len() as f64);
        Ok(a)
    }

    /// Multiplies the entry of each n by a_(p^k), where p^k is the exact power of p in n.
    fn apply_euler_factor(&self, a: &mut [i32], start: u64, p: u64, trace: i32) {
        let end = start + a.len() as u64;
        // Only a_p = 0 or ±1 can belong to a bad prime.
        let is_bad = || trace.abs() <= 1 && residue(&self.frobenius.curve.discriminant, p) == 0;
        let (mut power, mut factor, mut previous) = (p, trace, 1);
        loop {
            let quotient = start.div_ceil(power);
            let mut index = (quotient * power - start) as usize;
            if index >= a.len() {
                return;
            }
            let mut digit = quotient % p;
            while let Some(entry) = a.get_mut(index) {
                *entry *= if digit == 0 { 1 } else { factor };
                digit = if digit + 1 == p { 0 } else { digit + 1 };
                index += power as usize;
            }
            power *= p;
            if power >= end {
                return;
            }
            let norm = if is_bad() { 0 } else { p as i32 };
            (factor, previous) = (trace * factor - norm * previous, factor);
        }
    }
}

/// The number of primes in `table` below `bound`.
fn position(table: &[Entry], bound: u64) -> usize {
    table.partition_point(|known| known.prime() < bound)
}
