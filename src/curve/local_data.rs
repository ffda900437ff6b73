//! The bad primes of a curve, and the products over them.

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::{MinimalCurve, Reduction};
use crate::arith::coprime::coprime_base;
use crate::arith::factor::{factor, trial_divide};
use crate::arith::poly::Poly;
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
        for piece in split_algebraically(curve, rest) {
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
/// the values of F′ and of F at the subgroup, where F = 4x³ + b2·x² + 2·b4·x + b6.
fn split_algebraically(curve: &MinimalCurve, rest: Integer) -> Vec<Integer> {
    if rest.significant_bits() <= 64 {
        return vec![rest];
    }
    let [b2, b4, b6, b8] = curve.b.clone();
    let order_2 = Poly::new([b6.clone(), b4.clone() * 2, b2.clone(), 4.into()]);
    let order_3 = Poly::new([b8, b6 * 3, b4 * 3, b2, 3.into()]);
    let slope = order_2.derivative();
    let mut witnesses = vec![curve.c4.clone(), curve.c6.clone()];
    for x in [&order_2, &order_3].into_iter().flat_map(rational_roots) {
        witnesses.extend([&order_2, &slope].map(|f| f.at_rational(&x).into_numer_denom().0));
    }
    coprime_base(&rest, &witnesses)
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
    fn torsion_splits_a_discriminant_that_is_too_hard_to_factor() {
        let q = Integer::from(10).pow(50_u32).next_prime();
        let with_prime = |cofactor: &dyn Fn(u32) -> Integer| {
            (1..100_000).find(|&a| cofactor(a).is_probably_prime(25) != rug::integer::IsPrime::No)
        };
        let zero = Integer::new;
        let a = with_prime(&|a| q.clone() * 4 - a * a).unwrap();
        let primes = local_data([zero(), a.into(), zero(), q.clone(), zero()]).primes();
        assert_eq!(primes, [2.into(), q.clone(), q.clone() * 4 - a * a]);
        let a = with_prime(&|a| q.clone() * 27 - u64::from(a).pow(3)).unwrap();
        let primes = local_data([a.into(), zero(), q.clone(), zero(), zero()]).primes();
        assert_eq!(primes, [q.clone(), q.clone() * 27 - u64::from(a).pow(3)]);
    }
}
