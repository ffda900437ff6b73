//! Rational points and the group law.

use rug::{Complete, Rational};

use super::Curve;
use crate::arith::integer::rational_square_root;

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
    /// (s, f) with y² + s·y = f at this x.
    fn quadratic_at(&self, x: &Rational) -> (Rational, Rational) {
        let f = ((x + &self.a2).complete() * x + &self.a4) * x + &self.a6;
        ((&self.a1 * x).complete() + &self.a3, f)
    }

    pub fn contains(&self, point: &Point) -> bool {
        point.xy().is_none_or(|(x, y)| {
            let (s, f) = self.quadratic_at(x);
            (s + y) * y == f
        })
    }

    /// The rational point with this x and the larger y.
    pub fn lift_x(&self, x: Rational) -> Option<Point> {
        let (s, f) = self.quadratic_at(&x);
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
