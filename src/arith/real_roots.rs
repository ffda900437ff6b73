//! Exact separation of the real roots of a polynomial, by Descartes's rule of signs.

use std::cmp::Ordering;

use rug::{Complete, Float, Integer, Rational};

use super::poly::Poly;

/// Increasing rationals, none a root of f ≠ 0, with at least one in each of the open intervals
/// into which its real roots cut the line. Two neighbours have at most one root between them.
pub fn separators(f: &Poly) -> Vec<Rational> {
    let f = f.clone().divided_exactly(&f.gcd(&f.derivative()));
    let centre = (0..u32::MAX).map(Integer::from).find(|x| !f.at(x).is_zero()).unwrap_or_default();
    let mut points = vec![Rational::from(&centre)];
    for side in [-1, 1].map(Integer::from) {
        let g = f.zoomed(&centre, &side);
        points.extend(positive_separators(g).into_iter().map(|x| x * &side + &centre));
    }
    points.sort();
    points
}

/// The least real root at which f changes sign, to about `bits` bits less those that cancel in f.
///
/// Newton's method, with a bisection whenever it leaves the bracket or does not halve its step.
pub fn real_root(f: &Poly, bits: u32) -> Option<Float> {
    let points = if f.is_zero() { Vec::new() } else { separators(f) };
    let is_positive = |x: &Rational| f.at_rational(x) > 0;
    let ends = points.windows(2).find(|ends| is_positive(&ends[0]) != is_positive(&ends[1]))?;
    let (slope, rises) = (f.derivative(), is_positive(&ends[1]));
    let [mut low, mut high] = [0, 1].map(|i| Float::with_val(bits, &ends[i]));
    let (mut x, mut last) = ((low.clone() + &high) >> 1_u32, high.clone() - &low);
    for _ in 0..4 * bits {
        let value = f.at_real(&x);
        (if (value > 0) == rises { &mut high } else { &mut low }).clone_from(&x);
        let step = value / slope.at_real(&x);
        let (next, size) = (x.clone() - &step, step.abs());
        if size.clone() << (bits - bits / 8) <= *x.as_abs() {
            return Some(next);
        }
        (x, last) = if low < next && next < high && size.clone() << 1_u32 < last {
            (next, size)
        } else {
            ((low.clone() + &high) >> 1_u32, high.clone() - &low)
        };
    }
    Some(x)
}

/// The separators in (0, ∞) of a squarefree f with f(0) ≠ 0.
fn positive_separators(f: Poly) -> Vec<Rational> {
    if sign_changes(&f) == 0 {
        return Vec::new();
    }
    let mut points = vec![Rational::from(Integer::from(1) << log_root_bound(&f).max(0) as u32)];
    // The roots of each polynomial in (0, ∞) are those of f, under x ↦ (ax + b)/(cx + d).
    let mut pending = vec![(f, [1, 0, 0, 1].map(Integer::from))];
    while let Some((f, [a, b, c, d])) = pending.pop() {
        if sign_changes(&f) < 2 {
            continue;
        }
        let (top, bottom) = splitting_point(&f);
        let f = scaled(&f, &top, &bottom);
        let [a, b, c, d] = [a * &top, b * &bottom, c * &top, d * &bottom];
        let (b_sum, d_sum) = ((&a + &b).complete(), (&c + &d).complete());
        points.push(Rational::from((&b_sum, &d_sum)));
        let one = Integer::ONE;
        pending.push((f.zoomed(one, one), [a, b_sum.clone(), c, d_sum.clone()]));
        pending.push((reversed(&f).zoomed(one, one), [b, b_sum, d, d_sum]));
    }
    // A split beyond all roots may have passed the first bound, or met it.
    points.sort();
    points.dedup();
    points
}

/// A fraction that is no root, near the geometric mean of the largest and least roots.
fn splitting_point(f: &Poly) -> (Integer, Integer) {
    let middle = (log_root_bound(f) - log_root_bound(&reversed(f))) / 2;
    let power = |exponent: i64| Integer::from(1) << exponent.max(0) as u32;
    let (mut top, bottom) = (power(middle), power(-middle));
    while f.at_homogeneous(&top, &bottom, f.degree()).is_zero() {
        top += 1;
    }
    (top, bottom)
}

/// Some k such that every complex root is less than 2^k in size (Fujiwara's bound).
fn log_root_bound(f: &Poly) -> i64 {
    let bits = |c: &Integer| i64::from(c.significant_bits());
    let terms = f.coefficients().iter().rev().zip(0..).skip(1).filter(|(c, _)| !c.is_zero());
    let logs = terms.map(|(c, gap)| (bits(c) - bits(f.leading()) + gap).div_euclid(gap));
    logs.max().unwrap_or(0) + 1
}

fn sign_changes(f: &Poly) -> usize {
    let signs = f.coefficients().iter().map(Integer::cmp0).filter(|&sign| sign != Ordering::Equal);
    signs.clone().zip(signs.skip(1)).filter(|(left, right)| left != right).count()
}

/// x^degree · f(1/x).
fn reversed(f: &Poly) -> Poly {
    Poly::new(f.coefficients().iter().rev())
}

/// A multiple of f(x · top/bottom), for f(0) ≠ 0.
fn scaled(f: &Poly, top: &Integer, bottom: &Integer) -> Poly {
    let zero = Integer::new();
    reversed(&reversed(&f.zoomed(&zero, top)).zoomed(&zero, bottom)).primitive()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_gap_between_planted_roots_is_met() {
        let mut random = fastrand::Rng::with_seed(7);
        for count in (0..8).cycle().take(400) {
            let centre = Rational::from((random.i64(-3..4), random.i64(1..4)));
            let mut roots: Vec<Rational> = (0..count)
                .map(|_| (Rational::from(random.i64(-3..4)) << (20 * random.i32(-3..4))) + &centre)
                .collect();
            let linear = |root: &Rational| Poly::new([-root.numer().clone(), root.denom().clone()]);
            let f = roots.iter().fold(Poly::new([1, 1, 1]), |f, root| &f * &linear(root));
            roots.sort();
            roots.dedup();
            let points = separators(&f);
            assert!(points.iter().all(|x| !roots.contains(x)));
            let mut gaps: Vec<_> =
                points.iter().map(|x| roots.partition_point(|r| r < x)).collect();
            gaps.dedup();
            assert_eq!(gaps, (0..=roots.len()).collect::<Vec<_>>());
        }
    }
}
