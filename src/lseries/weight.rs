//! The weights G_0(x) = e^−x and G_r(x) = ∫_x^∞ G_(r−1)(t) dt/t, and sums against them.
//!
//! G_r is a polynomial on each eighth of an octave. About a centre x0, G_r(x0·(1 − s)) = Σ g_k·s^k
//! with every g_k positive, and (k + 1)·g_(k+1) is the sum of g_0, ..., g_k for G_(r−1). So the
//! tables are built from large x to small with no cancellation.

use std::sync::OnceLock;

use super::series::Estimate;
use crate::simd::{Isa, Kernel};

/// The highest derivative.
pub const MAX_ORDER: u32 = 63;

/// The tables cover x from here to [`LARGEST_X`]. A smaller x would need too many terms.
const SMALLEST_X: f64 = 1.0 / (1_u64 << 34) as f64;
const LARGEST_X: f64 = 64.0;

/// The bits of a double below its exponent and the first three of its mantissa.
const PIECE_SHIFT: u32 = 49;

/// On a piece |s| ≤ 1/17, and this many terms leave about 10^−17.
const DEGREE: usize = 14;

/// Between centres s ≤ 1/8, and this many terms leave under 8^−48·G_r(x0/9).
const LONG_DEGREE: usize = 48;

/// The relative error of one rounding.
const UNIT: f64 = f64::EPSILON / 2.0;

/// Terms are added in runs of this length, by this many accumulators at every SIMD level.
const RUN: usize = 512;
const ACCUMULATORS: usize = 16;

struct Piece {
    centre: f64,
    taylor: [f64; DEGREE],
    /// Bounds the error of a term of a sum, divided by |a_n|/n.
    error: f64,
}

/// G_r for one r.
pub struct Weight {
    pieces: Vec<Piece>,
}

/// A sum with the rounding errors of its additions gathered apart, after Knuth.
#[derive(Clone, Copy, Default)]
pub struct Compensated {
    pub sum: f64,
    pub correction: f64,
}

impl Compensated {
    pub fn add(&mut self, term: f64) {
        let sum = self.sum + term;
        let taken = sum - self.sum;
        self.correction += (self.sum - (sum - taken)) + (term - taken);
        self.sum = sum;
    }

    pub fn total(self) -> f64 {
        self.sum + self.correction
    }
}

#[inline(always)]
fn piece_index(x: f64) -> usize {
    ((x.to_bits() - SMALLEST_X.to_bits()) >> PIECE_SHIFT) as usize
}

#[inline(always)]
fn piece_start(index: usize) -> f64 {
    f64::from_bits(SMALLEST_X.to_bits() + ((index as u64) << PIECE_SHIFT))
}

#[inline(always)]
fn horner(coefficients: &[f64], s: f64) -> f64 {
    let (&last, rest) = coefficients.split_last().unwrap_or((&0.0, &[]));
    let mut value = last;
    for coefficient in rest.iter().rev() {
        value = value * s + coefficient;
    }
    value
}

impl Weight {
    pub fn of_order(order: u32) -> &'static Self {
        static TABLES: [OnceLock<Weight>; MAX_ORDER as usize + 1] = [const { OnceLock::new() }; _];
        TABLES[order as usize].get_or_init(|| Self::new(order))
    }

    fn new(order: u32) -> Self {
        let centre = |index| f64::midpoint(piece_start(index), piece_start(index + 1));
        // G_1, ..., G_r at the centre. They start from 0, which is wrong by less than e^−64.
        let mut values = vec![Compensated::default(); order as usize];
        let mut pieces = Vec::new();
        for index in (0..=piece_index(LARGEST_X)).rev() {
            let x0 = centre(index);
            let step = (x0 - centre(index.saturating_sub(1))) / x0;
            let mut taylor = [(-x0).exp(); LONG_DEGREE];
            for k in 1..LONG_DEGREE {
                taylor[k] = taylor[k - 1] * x0 / k as f64;
            }
            for value in &mut values {
                let (mut partial_sum, mut next) = (0.0, value.total());
                for (k, coefficient) in (1..).zip(&mut taylor) {
                    partial_sum += std::mem::replace(coefficient, next);
                    next = partial_sum / f64::from(k);
                }
                value.add(step * horner(&taylor[1..], step));
            }
            pieces.push(Piece::new(order, x0, &taylor));
        }
        pieces.reverse();
        Self { pieces }
    }

    /// An upper bound, and a close one, for G_r(x).
    pub fn at(&self, x: f64) -> f64 {
        let piece = &self.pieces[piece_index(x)];
        horner(&piece.taylor, 1.0 - x / piece.centre) + piece.error
    }
}

impl Piece {
    fn new(order: u32, centre: f64, taylor: &[f64; LONG_DEGREE]) -> Self {
        let (order, reach) = (f64::from(order), 1.0_f64 / 17.0);
        let truncation = reach.powi(DEGREE as i32) * horner(&taylor[DEGREE..], reach);
        // Counted in roundings. Coefficient k gains at most 5k + 8 from each integration, and the
        // mean of k, weighted by the terms, is under (x + r)/7 as x·|G_r'| ≤ (x + r)·G_r. That
        // inequality also bounds the effect of 6 roundings in x. Then come Horner's rule, the
        // division by n, and the additions.
        let table = (order + 1.0) * (16.0 + centre + order);
        let sum = (2 * DEGREE + 8 + RUN / ACCUMULATORS + ACCUMULATORS) as f64;
        let roundings = table + 7.0 * (centre + order) + sum;
        // The error at the start, carried down the table, is under e^−64·68/x.
        let start = 1.2e-26 / centre;
        let error = roundings * UNIT * horner(taylor, reach) + 2.0 * truncation + start;
        Self { centre, taylor: std::array::from_fn(|k| taylor[k]), error }
    }
}

/// Σ (a_n/n)·G_r(scale·n) over a block that starts at n = `start`, with a bound on its rounding.
///
/// No multiply-add is fused and the order of additions is fixed, so all levels give the same bits.
pub struct WeightedSum<'a> {
    pub weight: &'a Weight,
    pub scale: f64,
    pub start: u64,
    pub a: &'a [i32],
}

impl Kernel for WeightedSum<'_> {
    type Output = Estimate;

    #[inline(always)]
    fn run<I: Isa>(self) -> Estimate {
        let (mut value, mut error) = (Compensated::default(), 0.0);
        let (mut n, mut rest) = (self.start as f64, self.a);
        let mut terms = [0.0; RUN];
        while !rest.is_empty() {
            let index = piece_index(self.scale * n);
            let in_piece = (piece_start(index + 1) / self.scale - n) as usize + 1;
            let run;
            (run, rest) = rest.split_at(in_piece.min(RUN).min(rest.len()));
            let piece = &self.weight.pieces[index];
            let slope = self.scale / piece.centre;
            for (i, &a) in run.iter().enumerate() {
                let n = n + OFFSETS[i];
                terms[i] = f64::from(a) / n * horner(&piece.taylor, 1.0 - slope * n);
            }
            let padded = run.len().next_multiple_of(ACCUMULATORS);
            terms[run.len()..padded].fill(0.0);
            value.add(sum_in_lanes(&terms[..padded]));
            let size = run.iter().fold(0_u64, |sum, a| sum.wrapping_add(a.unsigned_abs().into()));
            error += piece.error * size as f64 / n;
            n += run.len() as f64;
        }
        Estimate { value: value.total(), error }
    }
}

/// 0, 1, 2, ...: loading a double is cheaper than converting an index.
static OFFSETS: [f64; RUN] = {
    let (mut offsets, mut i) = ([0.0; RUN], 0);
    while i < RUN {
        offsets[i] = i as f64;
        i += 1;
    }
    offsets
};

#[inline(always)]
fn sum_in_lanes(terms: &[f64]) -> f64 {
    let mut sums = [0.0; ACCUMULATORS];
    for row in terms.as_chunks::<ACCUMULATORS>().0 {
        for lane in 0..ACCUMULATORS {
            sums[lane] += row[lane];
        }
    }
    sums.iter().sum()
}

#[cfg(test)]
mod tests {
    use rug::Float;

    use super::*;

    fn assert_close(order: u32, x: f64, expected: f64) {
        let weight = Weight::of_order(order);
        let error = weight.pieces[piece_index(x)].error;
        assert!((weight.at(x) - error - expected).abs() <= error, "G_{order}({x})");
        assert!(error < 2e-13 * expected + 1e-15, "G_{order}({x}) has error {error}");
    }

    #[test]
    fn the_first_two_weights_agree_with_mpfr() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let x = (random.f64() * 40.0 - 34.0).exp2();
            assert_close(0, x, Float::with_val(64, -x).exp().to_f64());
            assert_close(1, x, -Float::with_val(64, -x).eint().to_f64());
        }
    }

    #[test]
    fn higher_weights_agree_with_numerical_integration_in_pari() {
        for (order, x, expected) in [
            (2, 1e-09, 2.037_541_357_996_988e2),
            (2, 0.3, 7.296_496_003_480_468e-1),
            (3, 0.001, 4.709_047_573_242_501e1),
            (3, 7.9, 4.185_967_580_960_232e-7),
            (4, 1.0, 1.107_089_544_600_878e-2),
            (8, 1e-06, 2.880_085_778_972_979e4),
            (8, 2.5, 1.465_951_259_106_196e-7),
            (20, 1e-08, 8.442_021_487_519_214e6),
        ] {
            assert_close(order, x, expected);
        }
    }
}
