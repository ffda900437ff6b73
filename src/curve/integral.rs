//! An integral model of any curve, found with no factoring.

use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

use super::{Curve, MinimalCurve};

/// The model with coordinates (scale²·x, scale³·y), whose coefficients are integers.
#[derive(Clone, Debug)]
pub(super) struct IntegralModel {
    pub scale: Integer,
    pub a1: Integer,
    pub a3: Integer,
    /// \[b2, b4, b6, b8\].
    pub b: [Integer; 4],
    pub c4: Integer,
    pub c6: Integer,
    pub discriminant: Integer,
}

impl IntegralModel {
    pub fn new(curve: &Curve) -> Self {
        let weighted = [1_u32, 2, 3, 4, 6].into_iter().zip(curve.ainvs());
        let scale = weighted.fold(Integer::from(1), |scale, (weight, a)| {
            if a.is_integer() {
                return scale;
            }
            let missing = (scale.clone().pow(weight) * a.clone()).into_numer_denom().1;
            let (root, remainder) = missing.root_rem_ref(weight).complete();
            scale * if remainder.is_zero() { root } else { missing }
        });
        let scaled =
            |a: &Rational, weight: u32| scale.clone().pow(weight).div_exact(a.denom()) * a.numer();
        let (a1, a3) = (scaled(&curve.a1, 1), scaled(&curve.a3, 3));
        let b2 = scaled(&curve.a2, 2) * 4_u32 + &a1 * &a1;
        let b4 = scaled(&curve.a4, 4) * 2_u32 + &a1 * &a3;
        let b6 = scaled(&curve.a6, 6) * 4_u32 + &a3 * &a3;
        let b8 = ((&b2 * &b6).complete() - &b4 * &b4) >> 2_u32;
        let c4 = b2.square_ref().complete() - &b4 * 24_u32;
        let c6 = ((&b4 * 12_u32).complete() - &c4) * &b2 - &b6 * 216_u32;
        let discriminant = (c4.clone().pow(3_u32) - &c6 * &c6).div_exact_u(1728);
        Self { scale, a1, a3, b: [b2, b4, b6, b8], c4, c6, discriminant }
    }

    /// A coordinate of the given curve on this model: x has weight 2, and y has weight 3.
    pub fn scaled(&self, coordinate: &Rational, weight: u32) -> Rational {
        coordinate.clone() * self.scale.clone().pow(weight)
    }

    pub fn invariants(&self) -> [&Integer; 3] {
        [&self.c4, &self.c6, &self.discriminant]
    }
}

impl MinimalCurve {
    /// \[c4, c6, Δ\].
    pub(super) fn invariants(&self) -> [&Integer; 3] {
        [&self.c4, &self.c6, &self.discriminant]
    }
}

/// A bound on log2 max(|c4|^(1/2), |c6|^(1/3)), the size of the roots of w³ − 3·c4·w − 2·c6.
pub(super) fn root_bits([c4, c6, _]: [&Integer; 3]) -> u32 {
    c4.significant_bits().div_ceil(2).max(c6.significant_bits().div_ceil(3))
}

/// A bound on the leading bits that two roots of that cubic share.
pub(super) fn shared_bits(invariants: [&Integer; 3]) -> u32 {
    (3 * root_bits(invariants)).saturating_sub(invariants[2].significant_bits() / 2)
}
