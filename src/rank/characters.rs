//! Homomorphisms from E(F_q) to Z/p. Each vanishes on every rational point that is divisible by p.

use crate::arith::modular::pow_mod;
use crate::curve::{FiniteCurve, FinitePoint};

/// The values at `points` of one homomorphism, where the prime p divides `order` = #E(F_q).
///
/// The random choices reach every homomorphism up to scale. `None` if they were unlucky.
pub(super) fn character(
    curve: &FiniteCurve,
    order: u64,
    p: u64,
    points: &[FinitePoint],
    random: &mut fastrand::Rng,
) -> Option<Vec<u64>> {
    let q = curve.modulus();
    // By the Weil pairing, the p-part of the group is cyclic unless both of these hold.
    if q % p == 1 && order.is_multiple_of(p * p) {
        let values = tate_pairings(curve, order, p, points, random)?;
        Some(logarithms(&values, 1, p, |a, b| a * b % q))
    } else {
        let images: Vec<_> = points.iter().map(|&point| curve.multiply(point, order / p)).collect();
        Some(logarithms(&images, None, p, |a, b| curve.add(a, b)))
    }
}

/// The Tate pairing of each point with one random point of order p: p-th roots of unity in F_q.
fn tate_pairings(
    curve: &FiniteCurve,
    order: u64,
    p: u64,
    points: &[FinitePoint],
    random: &mut fastrand::Rng,
) -> Option<Vec<u64>> {
    let q = curve.modulus();
    let mut cofactor = order;
    while cofactor.is_multiple_of(p) {
        cofactor /= p;
    }
    let start = curve.multiply(curve.random_point(random), cofactor);
    let u = std::iter::successors(start, |&u| curve.multiply(Some(u), p)).last()?;
    let shift = curve.random_point(random);
    let scale = curve.ratio(1, curve.miller(u, p, shift)?)?;
    let pairing = |&point: &FinitePoint| {
        let value = curve.miller(u, p, curve.add(point, shift))? * scale % q;
        Some(pow_mod(value, (q - 1) / p, q))
    };
    points.iter().map(pairing).collect()
}

/// Discrete logarithms in a group of prime order p, to the base of the first element that is not
/// the identity. By baby steps and giant steps, k elements cost O(√(k·p)) operations.
fn logarithms<T: Copy + Ord>(
    elements: &[T],
    identity: T,
    p: u64,
    compose: impl Fn(T, T) -> T,
) -> Vec<u64> {
    let base = elements.iter().copied().find(|&x| x != identity).unwrap_or(identity);
    let unknown = elements.iter().filter(|&&x| x != identity && x != base).count() as u64;
    let steps = (unknown * p / 2).isqrt().clamp(1, p - 1);
    let mut babies = vec![(identity, 0), (base, 1)];
    let mut giant = base;
    for exponent in 2..=steps {
        giant = compose(giant, base);
        babies.push((giant, exponent));
    }
    babies.sort_unstable();
    let logarithm = |&element: &T| {
        let (mut x, mut added) = (element, 0);
        loop {
            match babies.get(babies.partition_point(|&(baby, _)| baby < x)) {
                Some(&(baby, exponent)) if baby == x => return (exponent + p - added % p) % p,
                _ => (x, added) = (compose(x, giant), added + steps),
            }
        }
    };
    elements.iter().map(logarithm).collect()
}

#[cfg(test)]
mod tests {
    use super::super::basis::tests::examples;
    use super::*;

    #[test]
    fn characters_are_additive_and_mostly_non_trivial() {
        let mut random = fastrand::Rng::with_seed(8);
        let (mut all, mut non_trivial) = (0, 0);
        for (minimal, ..) in examples() {
            let primes = primal::Primes::all().take(60);
            for curve in primes.filter_map(|q| FiniteCurve::new(&minimal, q as u32)) {
                let order = curve.points().count() as u64 + 1;
                for p in (2..=order).filter(|&p| order.is_multiple_of(p) && primal::is_prime(p)) {
                    let [r, s] = [(); 2].map(|()| curve.random_point(&mut random));
                    let points = [r, s, curve.add(r, s), curve.multiply(r, p)];
                    if let Some(values) = character(&curve, order, p, &points, &mut random) {
                        assert_eq!(values[2..], [(values[0] + values[1]) % p, 0]);
                        non_trivial += u32::from(values != [0; 4]);
                    }
                    all += 1;
                }
            }
        }
        assert!(3 * non_trivial > 2 * all, "{non_trivial} of {all}");
    }
}
