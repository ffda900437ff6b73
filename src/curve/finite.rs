//! A curve modulo a small prime of good reduction.

use rug::Rational;

use super::{MinimalCurve, Point};
use crate::arith::modular::{inverse_mod, jacobi, residue, sqrt_mod};

/// (X, Y) in `0..q`, or `None` for the identity.
pub type FinitePoint = Option<(u64, u64)>;

/// Y² = X³ − 27·c4·X − 54·c6 over F_q, where X = 36x + 3·b2 and Y = 108·(2y + a1·x + a3).
#[derive(Clone, Debug)]
pub struct FiniteCurve<'a> {
    curve: &'a MinimalCurve,
    q: u64,
    a: u64,
    b: u64,
}

impl<'a> FiniteCurve<'a> {
    /// The reduction at the prime q; `None` if q is 2, 3 or bad. Primality is assumed.
    pub fn new(curve: &'a MinimalCurve, q: u32) -> Option<Self> {
        (q > 3 && !curve.discriminant.is_divisible_u(q)).then(|| {
            let q = u64::from(q);
            let [a, b] = [(27, &curve.c4), (54, &curve.c6)].map(|(k, c)| k * (q - residue(c, q)));
            Self { curve, q, a: a % q, b: b % q }
        })
    }

    pub fn modulus(&self) -> u64 {
        self.q
    }

    /// The image of a rational point of the minimal model. This is a homomorphism.
    pub fn reduce(&self, point: &Point) -> FinitePoint {
        let q = self.q;
        let reduce = |x: &Rational| self.ratio(residue(x.numer(), q), residue(x.denom(), q));
        let (x, y) = point.xy()?;
        let (x, y) = (reduce(x)?, reduce(y)?);
        let [a1, _, a3, ..] = &self.curve.ainvs;
        let [a1, a3, b2] = [a1, a3, &self.curve.b[0]].map(|a| residue(a, q));
        Some(((36 * x + 3 * b2) % q, 108 * (2 * y + a1 * x + a3) % q))
    }

    /// A point with this X, if there is one.
    fn lift_x(&self, x: u64) -> FinitePoint {
        let q = self.q;
        let square = ((x * x + self.a) % q * x + self.b) % q;
        if jacobi(square, q) < 0 {
            return None;
        }
        Some((x, sqrt_mod(&square.into(), &q.into())?.to_u64()?))
    }

    /// Every point but the identity, in time linear in q.
    pub fn points(&self) -> impl Iterator<Item = FinitePoint> {
        (0..self.q).filter_map(|x| self.lift_x(x)).flat_map(|(x, y)| {
            [Some((x, y)), Some((x, self.q - y))].into_iter().take(if y == 0 { 1 } else { 2 })
        })
    }

    /// A random point, up to sign, other than the identity.
    pub fn random_point(&self, random: &mut fastrand::Rng) -> FinitePoint {
        std::iter::repeat_with(|| random.u64(..self.q)).find_map(|x| self.lift_x(x))
    }

    pub fn add(&self, p: FinitePoint, r: FinitePoint) -> FinitePoint {
        let (Some(p), Some(r)) = (p, r) else { return p.or(r) };
        Some(self.third_point(p, r, self.slope(p, r)?))
    }

    pub fn multiply(&self, point: FinitePoint, n: u64) -> FinitePoint {
        (0..u64::BITS - n.leading_zeros()).rev().fold(None, |sum, bit| {
            let double = self.add(sum, sum);
            if n >> bit & 1 == 1 { self.add(double, point) } else { double }
        })
    }

    /// The value at `at` of a function, the same for all `at`, with divisor p·(U) − p·(O), by
    /// Miller's algorithm. `u` must have prime order p. `None` only if `at` is a multiple of `u`.
    pub fn miller(&self, u: (u64, u64), p: u64, at: FinitePoint) -> Option<u64> {
        let (q, (x, y)) = (self.q, at?);
        // Multiplies top/bottom by the function with divisor (V) + (W) − (V + W) − (O).
        let step = |(top, bottom, v): (u64, u64, (u64, u64)), w| {
            let run = (x + q - v.0) % q;
            let Some(slope) = self.slope(v, w) else { return (top * run % q, bottom, v) };
            let sum = self.third_point(v, w, slope);
            let line = (y + q - v.1 + (q - slope) * run % q) % q;
            (top * line % q, bottom * ((x + q - sum.0) % q) % q, sum)
        };
        let (top, bottom, _) = (0..p.ilog2()).rev().fold((1, 1, u), |(top, bottom, v), bit| {
            let doubled = step((top * top % q, bottom * bottom % q, v), v);
            if p >> bit & 1 == 1 { step(doubled, u) } else { doubled }
        });
        self.ratio(top, bottom).filter(|&value| value != 0)
    }

    /// top/bottom, for top in `0..q`; `None` if q divides `bottom`.
    pub fn ratio(&self, top: u64, bottom: u64) -> Option<u64> {
        Some(top * inverse_mod(bottom, self.q)? % self.q)
    }

    /// The slope of the chord or tangent; `None` if it is vertical.
    fn slope(&self, (x1, y1): (u64, u64), (x2, y2): (u64, u64)) -> Option<u64> {
        let q = self.q;
        if x1 == x2 {
            self.ratio((x1 * x1 % q * 3 + self.a) % q, y1 + y2)
        } else {
            self.ratio((y2 + q - y1) % q, x2 + q - x1)
        }
    }

    /// The sum of two points on a line of this slope.
    fn third_point(&self, (x1, y1): (u64, u64), (x2, _): (u64, u64), slope: u64) -> (u64, u64) {
        let q = self.q;
        let x = (slope * slope + 2 * q - x1 - x2) % q;
        (x, (slope * ((x1 + q - x) % q) + q - y1) % q)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::curve::Curve;

    fn rank_two_curve() -> MinimalCurve {
        MinimalCurve::new(&Curve::new([1, 0, 0, 0, 1]).unwrap(), &Context::default()).unwrap().0
    }

    #[test]
    fn reduction_is_a_homomorphism() {
        let minimal = rank_two_curve();
        let generators = [Point::new(0, 1), Point::new(-1, 1)];
        assert!(FiniteCurve::new(&minimal, 433).is_none());
        for q in [5, 7, 101, 4_294_967_291] {
            let curve = FiniteCurve::new(&minimal, q).unwrap();
            let [p, r] = generators.each_ref().map(|point| curve.reduce(point));
            for (m, n) in (0..8_u64).flat_map(|m| (0..8_u64).map(move |n| (m, n))) {
                let sum =
                    minimal.curve.combine(&generators, &[m.into(), n.into()], &Context::default());
                let image = curve.add(curve.multiply(p, m), curve.multiply(r, n));
                assert_eq!(curve.reduce(&sum.unwrap()), image);
            }
        }
    }

    #[test]
    fn the_number_of_points_kills_each() {
        let minimal = rank_two_curve();
        for q in [5, 7, 11, 13, 17, 97] {
            let curve = FiniteCurve::new(&minimal, q).unwrap();
            let order = curve.points().count() as u64 + 1;
            assert!(curve.points().all(|point| curve.multiply(point, order).is_none()));
        }
    }
}
