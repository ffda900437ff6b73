//! Division of a rational point by an integer.
//!
//! A quotient modulo a small prime q is lifted q-adically by Newton's method. The denominator of
//! x(Q) divides that of x(nQ), and |x(Q)| is bounded, so a known precision either gives Q or proves
//! that there is none. Coordinates (X, Y) are those of [`FiniteCurve`].

use rug::{Complete, Integer, Rational};

use crate::curve::{FiniteCurve, MinimalCurve, Point, Torsion};
use crate::{Context, Error, Result};

/// Of this many primes, the one with the fewest quotients is lifted from.
const PRIMES_TRIED: usize = 5;

/// Every rational Q with n·Q = P, in increasing order. P must be on the curve.
///
/// Costs O(log n) products of numbers the size of x(P), and one exact check of each quotient.
pub fn divide(
    curve: &MinimalCurve,
    point: &Point,
    n: u32,
    context: &Context,
) -> Result<Vec<Point>> {
    if n == 0 {
        return Err(Error::Invalid("a point cannot be divided by 0".into()));
    }
    let candidates = match point.xy().filter(|_| curve.curve.order(point).is_none()) {
        Some(xy) => candidates(curve, point, &Division::new(curve, xy, n), context)?,
        None => Torsion::new(&curve.curve, context)?.points,
    };
    let mut quotients = Vec::new();
    for candidate in candidates {
        if curve.curve.multiply(&candidate, &n.into(), context)? == *point {
            quotients.push(candidate);
        }
    }
    quotients.sort();
    Ok(quotients)
}

/// Rational points that include every quotient of a point of infinite order.
fn candidates(
    curve: &MinimalCurve,
    point: &Point,
    division: &Division,
    context: &Context,
) -> Result<Vec<Point>> {
    let n = division.n;
    let primes = (2..u32::MAX).filter(|&q| primal::is_prime(q.into()) && !n.is_multiple_of(q));
    let choices = primes.filter_map(|q| {
        let reduced = FiniteCurve::new(curve, q)?;
        // Newton's method divides by Y.
        let target = reduced.reduce(point).filter(|&(_, y)| y != 0)?;
        let quotients = reduced.points().filter(|&r| reduced.multiply(r, n.into()) == Some(target));
        Some((quotients.collect::<Vec<_>>(), q, reduced))
    });
    let fewest = choices.take(PRIMES_TRIED).min_by_key(|(quotients, ..)| quotients.len());
    let (quotients, q, reduced) = fewest.expect("almost every prime will do");
    let mut candidates = Vec::new();
    for &quotient in quotients.iter().flatten() {
        let x = (division.lift(quotient, q, context)? - &curve.b[0] * Integer::from(3)) / 36_u32;
        if let Some(lifted) = curve.curve.lift_x(x) {
            let has_sign = reduced.reduce(&lifted) == Some(quotient);
            candidates.push(if has_sign { lifted } else { curve.curve.negate(&lifted) });
        }
    }
    Ok(candidates)
}

/// The equation n·Q = (x, y) on Y² = X³ + a·X + b.
struct Division {
    a: Integer,
    b: Integer,
    x: Rational,
    y: Rational,
    n: u32,
}

impl Division {
    fn new(curve: &MinimalCurve, (x, y): (&Rational, &Rational), n: u32) -> Self {
        let [a1, _, a3, ..] = &curve.ainvs;
        Self {
            a: curve.c4.clone() * -27,
            b: curve.c6.clone() * -54,
            x: x.clone() * 36_u32 + curve.b[0].clone() * 3_u32,
            y: (y.clone() * 2_u32 + x.clone() * a1 + a3) * 108_u32,
            n,
        }
    }

    /// X(Q), if the q-adic quotient Q above `start` is rational; otherwise some rational.
    fn lift(&self, start: (u64, u64), q: u32, context: &Context) -> Result<Rational> {
        let exponent = (f64::from(self.modulus_bits()) / f64::from(q).log2()) as u32 + 1;
        let halving = std::iter::successors(Some(exponent), |&k| (k > 1).then(|| k.div_ceil(2)));
        let (mut x, mut y) = (Integer::from(start.0), Integer::from(start.1));
        let mut known = Integer::from(q);
        for &k in halving.collect::<Vec<_>>().iter().rev().skip(1) {
            let modulus = Integer::u_pow_u(q, k).complete();
            // Terms that multiply an error need only the precision already reached.
            let inverse = |z: Integer| z.invert(&known).expect("q divides no denominator");
            let [top, bottom] = self.multiple(&x, &modulus, context)?;
            let error = (self.x.numer() * &bottom - top * self.x.denom()) % &modulus;
            // dX(nQ)/dX(Q) = n·Y(nQ)/Y(Q).
            let scale = inverse(bottom * self.x.denom() % &known * self.y.numer() * self.n);
            x = (error * (scale * self.y.denom() % &known * &y % &known) + x) % &modulus;
            if k < exponent {
                let error = (x.square_ref().complete() + &self.a) * &x + &self.b - y.square_ref();
                y = (error * inverse(y.clone() * 2) + y) % &modulus;
            }
            known = modulus;
        }
        let numerator = (x * self.x.denom()).div_rem_round(known).1;
        Ok((numerator, self.x.denom()).into())
    }

    /// The bits of a bound on 2·|X(Q)|·denominator(x).
    ///
    /// Let R bound the roots of the cubic. For X ≥ 2R, the elliptic logarithm times √X is within a
    /// factor √27 of a constant. So |X(Q)| ≤ 27·n²·max(|x|, 2R).
    fn modulus_bits(&self) -> u32 {
        let roots =
            1 + self.a.significant_bits().div_ceil(2).max(self.b.significant_bits() / 3 + 1);
        let denominator = self.x.denom().significant_bits();
        self.x.numer().significant_bits().max(denominator + roots + 1) + 2 * self.n.ilog2() + 8
    }

    /// X(nQ) as a fraction modulo `modulus`, from X(Q), by Montgomery's ladder.
    fn multiple(&self, x: &Integer, modulus: &Integer, context: &Context) -> Result<[Integer; 2]> {
        let mul = |u: &Integer, v: &Integer| (u * v).complete() % modulus;
        let double = |[u, z]: &[Integer; 2]| {
            let (uu, zz, uz) = (mul(u, u), mul(z, z), mul(u, z));
            let (azz, bzz) = (mul(&self.a, &zz), mul(&self.b, &zz));
            let top = (&uu - &azz).complete().square() - (&bzz * &uz).complete() * 8;
            [top % modulus, ((uu + azz) * uz + bzz * zz) * 4 % modulus]
        };
        // The sum of two points that differ by Q.
        let add = |[u, z]: &[Integer; 2], [v, w]: &[Integer; 2]| {
            let (uw, vz, zw) = (mul(u, w), mul(v, z), mul(z, w));
            let bottom = (&uw - &vz).complete().square() % modulus;
            let half = (uw + vz) * (mul(u, v) + &self.a * &zw) + zw.square() * &self.b * 2;
            [(half * 2 - x * &bottom) % modulus, bottom]
        };
        let point = [x.clone(), 1.into()];
        let mut pair = [point.clone(), double(&point)];
        for bit in (0..self.n.ilog2()).rev() {
            let doubled = (self.n >> bit & 1) as usize;
            context.check()?;
            let sum = add(&pair[0], &pair[1]);
            context.check()?;
            pair[doubled] = double(&pair[doubled]);
            pair[1 - doubled] = sum;
        }
        let [multiple, _] = pair;
        Ok(multiple)
    }
}

#[cfg(test)]
mod tests {
    use super::super::basis::tests::examples;
    use super::*;

    #[test]
    fn the_quotients_of_a_multiple_are_a_coset_of_torsion() {
        let context = Context::default();
        for (minimal, torsion, generators) in examples() {
            let curve = &minimal.curve;
            let times = |p: &Point, n: u32| curve.multiply(p, &n.into(), &context).unwrap();
            for (n, k) in [(1, 1), (2, 1), (2, 7), (3, 2), (4, 1), (5, 3), (6, 1), (13, 1), (2, 0)]
            {
                let point = times(&generators[0], k);
                let killed = torsion.points.iter().filter(|t| times(t, n) == Point::Identity);
                let mut expected: Vec<_> = killed.map(|t| curve.add(&point, t)).collect();
                expected.sort();
                assert_eq!(divide(&minimal, &times(&point, n), n, &context), Ok(expected));
            }
            for n in [2, 3, 6, u32::MAX] {
                assert_eq!(divide(&minimal, &times(&generators[0], 7), n, &context), Ok(vec![]));
            }
        }
    }
}
