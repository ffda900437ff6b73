//! Rational points and the group law.

use rug::{Complete, Rational};

use super::Curve;
use super::integral::IntegralModel;
use crate::arith::integer::rational_square_root;
use crate::arith::poly::Poly;

/// A rational point, in the coordinates of a model that the holder keeps track of.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Point {
    Identity,
    Affine { x: Rational, y: Rational },
}

impl Point {
    pub fn new(x: impl Into<Rational>, y: impl Into<Rational>) -> Self {
        Self::Affine { x: x.into(), y: y.into() }
    }

    /// (x, y), or `None` for the identity.
    pub fn xy(&self) -> Option<(&Rational, &Rational)> {
        match self {
            Self::Identity => None,
            Self::Affine { x, y } => Some((x, y)),
        }
    }
}

/// The group law assumes, without a check, that its points are on the curve.
impl Curve {
    /// Whether the point satisfies the equation. A huge one costs a few products and no gcd.
    pub fn contains(&self, point: &Point) -> bool {
        let Some((x, y)) = point.xy() else { return true };
        let model = IntegralModel::new(self);
        let (x, square) = model.scaled(x, 2).into_numer_denom();
        let (y, cube) = model.scaled(y, 3).into_numer_denom();
        // On an integral model the denominators are z² and z³.
        let (z, remainder) = cube.div_rem_ref(&square).complete();
        if !remainder.is_zero() || z.square_ref().complete() != square {
            return false;
        }
        let [b2, b4, b6, _] = model.b;
        let cubic = Poly::new([b6, b4 * 2_u32, b2, 4.into()]).at_homogeneous(&x, &square, 3);
        (y * 2_u32 + model.a1 * x * z + model.a3 * cube).square() == cubic
    }

    /// The rational point with this x and the larger y.
    pub fn lift_x(&self, x: Rational) -> Option<Point> {
        // y² + s·y = f.
        let f = ((&x + &self.a2).complete() * &x + &self.a4) * &x + &self.a6;
        let s = (&self.a1 * &x).complete() + &self.a3;
        let root = rational_square_root(&(f * 4_u32 + s.square_ref().complete()))?;
        Some(Point::new(x, (root - s) / 2_u32))
    }

    pub fn negate(&self, point: &Point) -> Point {
        point.xy().map_or(Point::Identity, |(x, y)| {
            Point::new(x, -((&self.a1 * x).complete() + &self.a3 + y))
        })
    }

    /// P + Q. Past some 10^4 digits [`Curve::combine`] is quicker, and keeps to a deadline.
    pub fn add(&self, p: &Point, q: &Point) -> Point {
        let (Some((x1, y1)), Some((x2, y2))) = (p.xy(), q.xy()) else {
            return if *p == Point::Identity { q.clone() } else { p.clone() };
        };
        let slope = if x1 == x2 {
            let bottom = (&self.a1 * x1).complete() + &self.a3 + y1 + y2;
            if bottom.is_zero() {
                return Point::Identity;
            }
            let top = ((x1 * 3_u32).complete() + &self.a2 + &self.a2) * x1 + &self.a4;
            (top - (&self.a1 * y1).complete()) / bottom
        } else {
            (y2 - y1).complete() / (x2 - x1).complete()
        };
        let x = (&slope + &self.a1).complete() * &slope - &self.a2 - x1 - x2;
        let y = (x1 - &x).complete() * slope - y1 - (&self.a1 * &x).complete() - &self.a3;
        Point::Affine { x, y }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_the_solutions_of_the_equation_are_on_the_curve() {
        let grid = || (-20..=20).flat_map(|n| [1, 2, 3, 4, 8].map(|d| Rational::from((n, d))));
        for ainvs in [[0, 0, 8, -8, 0], [4, -6, 1, 2, 0], [8, -8, 8, -48, 40]] {
            let curve = Curve::new(ainvs.map(|a| Rational::from((a, 8)))).unwrap();
            assert!(grid().any(|x| curve.lift_x(x).is_some()));
            for x in grid() {
                let above = curve.lift_x(x.clone()).map(|point| [curve.negate(&point), point]);
                for point in grid().map(|y| Point::new(&x, y)) {
                    let expected = above.as_ref().is_some_and(|above| above.contains(&point));
                    assert_eq!(curve.contains(&point), expected, "{curve:?} {point:?}");
                }
            }
        }
    }
}
