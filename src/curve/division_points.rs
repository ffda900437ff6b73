//! The real points of small finite order, to the nearest integer.
//!
//! On an integral model w = 12x + b2 is an integer at each rational point of finite order, and on
//! each rational subgroup of order 2 or 3. So rounding leaves one candidate to check exactly.

use rug::{Complete, Float, Integer};

use super::integral::root_bits;
use super::real::Real;
use super::real_locus::{Component, RealLocus};

/// Doubles serve up to this size of the roots. The mean then takes at most 9 steps, each of which
/// at most doubles a relative error, and |w| < 2^36 at order 24 or less: the error is below 1/8.
const DOUBLE_ROOT_BITS: u32 = 28;

/// Bits beyond the size of a number, for the errors that the steps of the mean add up.
pub(super) const GUARD_BITS: u32 = 64;

pub(super) enum DivisionPoints {
    Double(RealLocus<f64>),
    Big(RealLocus<Float>),
}

impl DivisionPoints {
    /// For the curve with these \[c4, c6, Δ\].
    pub fn new(invariants: [&Integer; 3]) -> Self {
        match root_bits(invariants) {
            ..=DOUBLE_ROOT_BITS => Self::Double(RealLocus::new(invariants.map(Integer::to_f64))),
            bits => Self::Big(RealLocus::with_precision(invariants, bits + GUARD_BITS)),
        }
    }

    /// The integer nearest to w at the position k/m ≤ 1/2 of a component, for m ≤ 24.
    pub fn nearest(&self, component: Component, k: u32, m: u32) -> Integer {
        match self {
            Self::Double(locus) => {
                locus.point_at(component, f64::from(k) / f64::from(m)).0.nearest()
            }
            Self::Big(locus) => {
                locus.point_at(component, Float::with_val(locus.precision(), k) / m).0.nearest()
            }
        }
    }
}

/// w³ − 3·c4·w − 2·c6, which is 432·(2y + a1·x + a3)².
pub(super) fn cubic_at([c4, c6, _]: [&Integer; 3], w: &Integer) -> Integer {
    (w.square_ref().complete() - c4 * 3_u32) * w - c6 * 2_u32
}
