//! The curves of smaller conductor of which a curve is a quadratic twist.
//!
//! A Heegner sum on such a base, weighted by a genus character, gives a point on the twist (Elkies,
//! *Heegner point computations*, 1994). Its series are shorter by about the ratio of the conductors.

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::RankOne;
use crate::arith::modular::kronecker;
use crate::curve::{Curve, Kodaira, LocalData, MinimalCurve, Reduction};

/// Twisting by a prime below this may lose more in the choice of discriminants than it gains.
const OPTIONAL_BELOW: i64 = 8;

/// p^e exactly divides the level.
#[derive(Clone, Copy, Debug)]
pub struct LevelPrime {
    pub prime: u64,
    pub exponent: u32,
    pub root_number: i32,
}

#[derive(Clone, Debug)]
pub struct Base {
    /// The fundamental discriminant d by which this is a twist of the given curve, or 1.
    pub twist: i64,
    /// The prime discriminants whose product is d.
    factors: Vec<i64>,
    pub curve: MinimalCurve,
    /// The conductor.
    pub level: u64,
    pub primes: Vec<LevelPrime>,
}

/// The odd primes at which a twist has good or multiplicative reduction and the curve has not.
fn odd_twisting_primes(local: &LocalData) -> impl Iterator<Item = &Reduction> {
    local.bad.iter().filter(|r| r.prime > 2 && matches!(r.kodaira, Kodaira::IStar(_)))
}

impl Base {
    /// About the least conductor of a base, and its |d|, at no cost.
    pub fn estimate(local: &LocalData) -> (f64, f64) {
        odd_twisting_primes(local).fold((local.conductor.to_f64(), 1.0), |(level, twist), r| {
            let p = r.prime.to_f64();
            (level / if r.kodaira == Kodaira::IStar(0) { p * p } else { p }, twist * p)
        })
    }

    /// The bases worth trying, by increasing level. No prime of d has p² in the level.
    pub fn all(curve: &RankOne) -> Vec<Self> {
        let mut choices = vec![Vec::new()];
        for reduction in odd_twisting_primes(&curve.local) {
            let Some(p) = reduction.prime.to_i64() else { continue };
            let without = if p < OPTIONAL_BELOW { choices.clone() } else { Vec::new() };
            for factors in &mut choices {
                factors.push(if p % 4 == 1 { p } else { -p });
            }
            choices.extend(without);
        }
        if curve.local.conductor.is_divisible_u(16) {
            let with = |even| choices.iter().map(move |factors| [&factors[..], &[even]].concat());
            choices.extend([-4, 8, -8].into_iter().flat_map(with).collect::<Vec<_>>());
        }
        let mut bases: Vec<_> =
            choices.into_iter().filter_map(|factors| Self::new(curve, factors)).collect();
        bases.sort_by_key(|base| base.level);
        bases
    }

    fn new(given: &RankOne, factors: Vec<i64>) -> Option<Self> {
        let twist = factors.iter().try_fold(1_i64, |d, &factor| d.checked_mul(factor))?;
        let (curve, local) = if twist == 1 {
            (given.curve.clone(), given.local.clone())
        } else {
            let (d, primes) = (Integer::from(twist), given.local.primes());
            let a4 = (&d).pow(2_u32).complete() * &given.curve.c4 * -27_i32;
            let a6 = d.pow(3_u32) * &given.curve.c6 * -54_i32;
            let model =
                Curve::new([Integer::new(), Integer::new(), Integer::new(), a4, a6]).ok()?;
            let curve = MinimalCurve::at_primes(&model, &primes).0;
            let local = LocalData::at_primes(&curve, &primes);
            (curve, local)
        };
        let level = local
            .conductor
            .to_u64()
            .filter(|_| twist % 2 != 0 || !local.conductor.is_divisible_u(4))?;
        let prime = |r: &Reduction| LevelPrime {
            prime: r.prime.to_u64_wrapping(),
            exponent: r.conductor_exponent,
            root_number: r.root_number.into(),
        };
        Some(Self { twist, factors, curve, level, primes: local.bad.iter().map(prime).collect() })
    }

    /// The genus character of d at a primitive positive form (a, b, c).
    pub fn genus(&self, a: u64, c: u64) -> i32 {
        let symbol = |&factor: &i64| match kronecker(factor, a) {
            0 => kronecker(factor, c),
            symbol => symbol,
        };
        self.factors.iter().map(symbol).product()
    }

    /// Whether there are Heegner points of this fundamental discriminant, a multiple of d, whose
    /// sum no Atkin-Lehner involution forces to vanish.
    pub fn allows(&self, discriminant: i64) -> bool {
        self.primes.iter().all(|&LevelPrime { prime: p, exponent, root_number }| {
            let symbol = kronecker(discriminant, p);
            // The form (p, b, c) belongs to the prime ideal over a ramified p.
            let c = || {
                let b =
                    if p == 2 { discriminant & 4 } else { (discriminant & 1) * 2 * p as i64 } / 2;
                ((i128::from(b).pow(2) - i128::from(discriminant)) / i128::from(4 * p)) as u64
            };
            symbol == 1 || (symbol == 0 && exponent == 1 && self.genus(p, c()) == root_number)
        })
    }
}
