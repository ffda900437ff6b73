//! The reduced global minimal model.

use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

use super::{Curve, ModelChange};
use crate::arith::coprime::coprime_base;
use crate::arith::factor::{TRIAL_BITS, find_divisor, trial_divide};
use crate::arith::integer::order;
use crate::arith::poly::Poly;
use crate::{Context, Result};

/// The one integral model of a curve with least |Δ|, a1 and a3 in {0, 1}, and a2 in {−1, 0, 1}.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MinimalCurve {
    pub curve: Curve,
    pub ainvs: [Integer; 5],
    /// \[b2, b4, b6, b8\].
    pub b: [Integer; 4],
    pub c4: Integer,
    pub c6: Integer,
    pub discriminant: Integer,
}

impl MinimalCurve {
    /// The polynomials whose roots are the x of the points of order 2, and of order 3.
    pub fn division_polynomials(&self) -> [Poly; 2] {
        let [b2, b4, b6, b8] = self.b.clone();
        let cubic = Poly::new([b6.clone(), b4.clone() * 2, b2.clone(), 4.into()]);
        [cubic, Poly::new([b8, b6 * 3, b4 * 3, b2, 3.into()])]
    }

    /// The minimal model of `curve`, and the change, with u > 0, from `curve` to it.
    ///
    /// The discriminant is never factored. A large common divisor of c4 and c6, or a denominator,
    /// is split only as far as the scale depends on it.
    pub fn new(curve: &Curve, context: &Context) -> Result<(Self, ModelChange)> {
        let invariants = curve.c_invariants();
        let base = scaling_base(&invariants, |m| find_divisor(m, context))?;
        Ok(Self::scaled_on(curve, invariants, &base))
    }

    /// As [`MinimalCurve::new`], but with no divisor split, and whether none needed to be. If one
    /// did, the model is integral and may not be minimal.
    pub fn unsplit(curve: &Curve) -> Result<((Self, ModelChange), bool)> {
        let (invariants, mut is_minimal) = (curve.c_invariants(), true);
        let base = scaling_base(&invariants, |_| {
            is_minimal = false;
            Ok(None)
        })?;
        Ok((Self::scaled_on(curve, invariants, &base), is_minimal))
    }

    /// As [`MinimalCurve::new`], with no factoring. The distinct `primes` must include each p ≥ 5
    /// at which `curve` is not integral or not minimal, which is not checked.
    pub fn at_primes(curve: &Curve, primes: &[Integer]) -> (Self, ModelChange) {
        Self::scaled_on(curve, curve.c_invariants(), primes)
    }

    /// Scales by a power of 2, of 3, and of each other element of `base`.
    fn scaled_on(
        curve: &Curve,
        invariants: [Rational; 2],
        base: &[Integer],
    ) -> (Self, ModelChange) {
        let [c4, c6] = &invariants;
        let discriminant = (c4.clone().pow(3_u32) - c6.square_ref().complete()) / 1728_u32;
        let mut u = Rational::from(1);
        for m in [2, 3].map(Integer::from).iter().chain(base.iter().filter(|&m| *m > 3)) {
            let exponent = weight(&invariants, m).min(order(&discriminant, m)).div_euclid(12);
            if exponent != 0 {
                u *= Rational::from(m).pow(exponent);
            }
        }
        let scaled = |c: Rational, weight: u32| (c / u.clone().pow(weight)).into_numer_denom().0;
        let [c4, c6] = invariants;
        let (c4, c6) = (scaled(c4, 4), scaled(c6, 6));
        let back = kraus_scale(&c4, &c6);
        let minimal = Self::from_invariants(c4 * back.pow(4), c6 * back.pow(6));
        let change = ModelChange::with_scale(curve, &minimal.curve, u / back);
        (minimal, change)
    }

    /// The reduced model with these invariants, which must be those of some integral model.
    pub(super) fn from_invariants(c4: Integer, c6: Integer) -> Self {
        let b2 = (17 - c6.mod_u(12) as i32) % 12 - 5;
        let b4 = (b2 * b2 - &c4).complete().div_exact_u(24);
        let b6 = ((&b4 * (36 * b2)).complete() - b2.pow(3) - &c6).div_exact_u(216);
        let b8 = ((&b6 * b2).complete() - b4.square_ref()) >> 2;
        let (a1, a3) = (b2 & 1, i32::from(b6.is_odd()));
        let (a4, a6) = ((&b4 >> 1_u32).complete(), (&b6 >> 2_u32).complete());
        let ainvs = [a1.into(), (b2 >> 2).into(), a3.into(), a4, a6];
        let [a1, a2, a3, a4, a6] = ainvs.each_ref().map(Rational::from);
        let discriminant = (c4.square_ref().complete() * &c4 - c6.square_ref()).div_exact_u(1728);
        let curve = Curve { a1, a2, a3, a4, a6 };
        Self { curve, ainvs, b: [b2.into(), b4, b6, b8], c4, c6, discriminant }
    }
}

/// min(3·v(c4), 2·v(c6)) at `m`. A model is minimal at a prime p ≥ 5 when this is in `0..12`.
fn weight([c4, c6]: &[Rational; 2], m: &Integer) -> i32 {
    (3 * order(c4, m)).min(2 * order(c6, m))
}

/// The least u for which u⁴·c4 and u⁶·c6 belong to an integral model, by Kraus's conditions.
/// 1728 must divide c4³ − c6².
pub(super) fn kraus_scale(c4: &Integer, c6: &Integer) -> u32 {
    let fits_2 = c6.mod_u(4) == 3 || (c4.is_divisible_u(16) && matches!(c6.mod_u(32), 0 | 8));
    let fits_3 = !matches!(c6.mod_u(27), 9 | 18);
    (if fits_2 { 1 } else { 2 }) * (if fits_3 { 1 } else { 3 })
}

/// Coprime integers m such that, away from 2 and 3, the scale is ∏ m^⌊weight(m)/12⌋.
fn scaling_base(
    invariants: &[Rational; 2],
    mut divisor_of: impl FnMut(&Integer) -> Result<Option<Integer>>,
) -> Result<Vec<Integer>> {
    let [c4, c6] = invariants;
    let parts = [c4.numer(), c6.numer(), c4.denom(), c6.denom()];
    let (small, rest) =
        trial_divide(&(parts[0].gcd_ref(parts[1]).complete() * parts[2] * parts[3]));
    let mut base: Vec<Integer> = small.into_iter().map(|(p, _)| p).collect();
    let mut pending = coprime_base(&rest, parts);
    while let Some(m) = pending.pop() {
        // A prime of m needs more scaling than m gets only if its k-th power divides m, where
        // k·excess ≥ 12. As m is no perfect power, it then has k + 1 primes or more.
        let excess = weight(invariants, &m).rem_euclid(12) as u32;
        let settled =
            excess == 0 || m.significant_bits() <= TRIAL_BITS * (12_u32.div_ceil(excess) + 1);
        match if settled { None } else { divisor_of(&m)? } {
            Some(divisor) => pending.extend(coprime_base(&m, [&divisor])),
            None => base.push(m),
        }
    }
    Ok(base)
}

#[cfg(test)]
mod tests {
    use super::*;

    const MINIMAL: [[i64; 5]; 8] = [
        [0, -1, 1, -10, -20],
        [1, 0, 1, 4, -6],
        [1, -1, 1, -6, 5],
        [1, 1, 1, -10, -10],
        [0, 0, 1, 0, -7],
        [0, 0, 0, -1, 0],
        [0, 0, 0, 0, 10_007 * 10_007 * 10_009],
        [0, 0, 0, -10_007 * 10_007, 10_007 * 10_007 * 10_007],
    ];

    #[test]
    fn every_model_leads_back_to_the_minimal_one() {
        let prime = |digits: u32| Integer::from(10).pow(digits).next_prime();
        let hard = prime(60) * prime(70);
        let mut random = fastrand::Rng::with_seed(3);
        for ainvs in MINIMAL.into_iter().cycle().take(400) {
            let mut scale = Rational::from(&hard).pow(random.i32(-1..=1));
            for p in [2, 3, 5, 10_007] {
                scale *= Rational::from(p).pow(random.i32(-2..=2));
            }
            let [r, s, t] = [(); 3].map(|()| (random.i32(-99..99), random.i32(1..99)).into());
            let given = ModelChange { u: scale, r, s, t }.curve(&Curve::new(ainvs).unwrap());
            let (minimal, change) = MinimalCurve::new(&given, &Context::default()).unwrap();
            assert_eq!(minimal.ainvs, ainvs);
            assert_eq!(change.curve(&given), minimal.curve);
            assert_eq!(minimal.curve.b_invariants(), minimal.b);
            assert_eq!(minimal.curve.discriminant(), minimal.discriminant);
        }
    }

    #[test]
    fn known_primes_give_the_same_model() {
        let given = ModelChange::new([(7, 60), (1, 2), (0, 1), (3, 1)])
            .curve(&Curve::new(MINIMAL[1]).unwrap());
        let primes = [2, 5, 7, 11].map(Integer::from);
        assert_eq!(MinimalCurve::at_primes(&given, &primes).0.ainvs, MINIMAL[1]);
    }
}
