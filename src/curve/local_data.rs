//! The bad primes of a curve, and the products over them.

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::{MinimalCurve, Reduction, Torsion};
use crate::arith::coprime::coprime_base;
use crate::arith::factor::{factor, trial_divide};
use crate::arith::roots::rational_roots;
use crate::{Context, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocalData {
    /// The bad primes, increasing.
    pub bad: Vec<Reduction>,
    pub conductor: Integer,
    /// The product over the finite primes only.
    pub tamagawa_product: Integer,
    /// The sign of the functional equation.
    pub root_number: i8,
}

impl LocalData {
    /// Factors the discriminant, which may take until the deadline.
    pub fn new(curve: &MinimalCurve, context: &Context) -> Result<Self> {
        let (mut factors, rest) = trial_divide(&curve.discriminant);
        for piece in split_algebraically(curve, rest, context)? {
            factors.extend(factor(&piece, context)?);
        }
        let primes: Vec<Integer> = factors.into_iter().map(|(p, _)| p).collect();
        Ok(Self::at_primes(curve, &primes))
    }

    /// The same with no factoring. `primes` must include every bad prime, which is not checked.
    /// Isogenous curves have the same bad primes.
    pub fn at_primes(curve: &MinimalCurve, primes: &[Integer]) -> Self {
        let mut bad: Vec<_> = primes.iter().filter_map(|p| Reduction::new(curve, p)).collect();
        bad.sort_by(|a, b| a.prime.cmp(&b.prime));
        bad.dedup();
        Self {
            conductor: bad
                .iter()
                .map(|r| (&r.prime).pow(r.conductor_exponent).complete())
                .product(),
            tamagawa_product: bad.iter().fold(Integer::from(1), |product, r| product * r.tamagawa),
            root_number: -bad.iter().map(|r| r.root_number).product::<i8>(),
            bad,
        }
    }

    /// The bad primes, increasing.
    pub fn primes(&self) -> Vec<Integer> {
        self.bad.iter().map(|reduction| reduction.prime.clone()).collect()
    }
}

/// Coprime numbers with the primes of `rest`, a divisor of Δ, found by gcds alone.
///
/// A rational subgroup of order 2 or 3 factors Δ: it is 16·b²·(a² − 4b) for y² = x³ + a·x² + b·x,
/// and a3³·(a1³ − 27·a3) for y² + a1·xy + a3·y = x³ or a twist. Here b and a3² are, up to scale,
/// the values of F′ and of F at the subgroup, where F = 4x³ + b2·x² + 2·b4·x + b6. Points of
/// higher order split Δ further in the same way.
fn split_algebraically(
    curve: &MinimalCurve,
    rest: Integer,
    context: &Context,
) -> Result<Vec<Integer>> {
    if rest.significant_bits() <= 64 {
        return Ok(vec![rest]);
    }
    let [cubic, order_3] = curve.division_polynomials();
    let slope = cubic.derivative();
    let mut witnesses = vec![curve.c4.clone(), curve.c6.clone()];
    let torsion = Torsion::new(&curve.curve, context)?.points;
    let torsion = torsion.iter().filter_map(|point| Some(point.xy()?.0.clone()));
    for x in rational_roots(&order_3).into_iter().chain(torsion) {
        witnesses.extend([&cubic, &slope].map(|f| f.at_rational(&x).into_numer_denom().0));
    }
    Ok(coprime_base(&rest, &witnesses))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Curve;

    fn local_data<C: Into<rug::Rational>>(ainvs: [C; 5]) -> LocalData {
        let context = Context::default().with_timeout(60.0);
        let (curve, _) = MinimalCurve::new(&Curve::new(ainvs).unwrap(), &context).unwrap();
        LocalData::new(&curve, &context).unwrap()
    }

    #[test]
    fn congruent_number_curves_have_the_known_conductor_and_sign() {
        for n in [1, 2, 3, 5, 6, 7, 10, 11, 13, 14, 15, 17, 157, 2310] {
            let data = local_data([0, 0, 0, -n * n, 0]);
            assert_eq!(data.conductor, n * n * if n % 2 == 1 { 32 } else { 16 });
            assert_eq!(data.root_number, if n % 8 < 4 { 1 } else { -1 });
        }
    }

    #[test]
    fn isogenous_curves_share_local_conductors_and_signs() {
        let mut random = fastrand::Rng::with_seed(11);
        let invariants = |ainvs: [i64; 5]| {
            let local = |r: Reduction| (r.prime, r.conductor_exponent, r.trace, r.root_number);
            local_data(ainvs).bad.into_iter().map(local).collect::<Vec<_>>()
        };
        for _ in 0..3000 {
            let [a, b] = [(); 2].map(|()| {
                (random.i64(-40..40) | 1) * 3_i64.pow(random.u32(..3)) * (1 << random.u32(..5))
            });
            if a * a != 4 * b {
                let image = [0, -2 * a, 0, a * a - 4 * b, 0];
                assert_eq!(invariants([0, a, 0, b, 0]), invariants(image), "{a} {b}");
            }
            if a.pow(3) != 27 * b {
                let image = [a, 0, b, -5 * a * b, -b * (a.pow(3) + 7 * b)];
                assert_eq!(invariants([a, 0, b, 0, 0]), invariants(image), "{a} {b}");
            }
        }
    }

    #[test]
    fn torsion_splits_a_discriminant_that_is_too_hard_to_factor() {
        // Points of order 2, 3 and 5 at (0, 0); Δ has the primes of q and of the cofactor.
        type Family = fn(&Integer, u32) -> ([Integer; 5], Integer);
        let families: [Family; 3] = [
            |q, a| ([0.into(), a.into(), 0.into(), q.clone(), 0.into()], q.clone() * 4 - a * a),
            |q, a| ([a.into(), 0.into(), q.clone(), 0.into(), 0.into()], q.clone() * 27 - a.pow(3)),
            |q, a| {
                let ainvs = [a - q.clone(), -q.clone() * a, -q.clone() * a * a, 0.into(), 0.into()];
                (ainvs, (q.clone() - 11 * a) * q - a * a)
            },
        ];
        let q = Integer::from(10).pow(50_u32).next_prime();
        for family in families {
            let is_prime = |n: &Integer| n.is_probably_prime(25) != rug::integer::IsPrime::No;
            let (ainvs, cofactor) =
                (1..1500).map(|a| family(&q, a)).find(|(_, cofactor)| is_prime(cofactor)).unwrap();
            assert!(local_data(ainvs).primes().ends_with(&[q.clone(), cofactor]));
        }
    }
}
