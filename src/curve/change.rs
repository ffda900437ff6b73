//! Isomorphisms between Weierstrass models.

use rug::ops::Pow;
use rug::{Complete, Rational};

use super::{Curve, Point};

/// The substitution x = u²·x′ + r, y = u³·y′ + s·u²·x′ + t, with u ≠ 0, from a model in (x, y) to
/// one in (x′, y′). This is the \[u, r, s, t\] of PARI and Sage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelChange {
    pub u: Rational,
    pub r: Rational,
    pub s: Rational,
    pub t: Rational,
}

impl ModelChange {
    pub fn new<C: Into<Rational>>(urst: [C; 4]) -> Self {
        let [u, r, s, t] = urst.map(Into::into);
        Self { u, r, s, t }
    }

    /// The change that takes `from` to `to`, given its scale `u`: c4 and c6 of `from` must be u⁴
    /// and u⁶ times those of `to`.
    pub fn with_scale(from: &Curve, to: &Curve, u: Rational) -> Self {
        let s = ((&u * &to.a1).complete() - &from.a1) / 2_u32;
        let r = u.square_ref().complete() * &to.a2 - &from.a2 + (&s + &from.a1).complete() * &s;
        let r = r / 3_u32;
        let t = (u.clone().pow(3_u32) * &to.a3 - &from.a3 - (&r * &from.a1).complete()) / 2_u32;
        Self { u, r, s, t }
    }

    /// The new model.
    pub fn curve(&self, curve: &Curve) -> Curve {
        let Self { u, r, s, t } = self;
        let Curve { a1, a2, a3, a4, a6 } = curve;
        let product = |a: &Rational, b: &Rational| (a * b).complete();
        let scaled = |a: Rational, weight: u32| a / u.clone().pow(weight);
        let slanted = a1.clone() + s + s;
        let lifted = product(r, a1) + a3 + t;
        let slope = ((r * 3_u32).complete() + a2 + a2) * r + a4;
        Curve {
            a2: scaled((r * 3_u32).complete() + a2 - (a1.clone() + s) * s, 2),
            a4: scaled(slope - product(s, &lifted) - (a1.clone() + s) * t, 4),
            a6: scaled(((r.clone() + a2) * r + a4) * r + a6 - product(t, &lifted), 6),
            a3: scaled(lifted + t, 3),
            a1: scaled(slanted, 1),
        }
    }

    /// A point of the old model, on the new one.
    pub fn forward(&self, point: &Point) -> Point {
        point.xy().map_or(Point::Identity, |(x, y)| {
            let shifted = (x - &self.r).complete();
            let y = (y - &self.t).complete() - (&self.s * &shifted).complete();
            Point::new(shifted / self.u.clone().square(), y / self.u.clone().pow(3_u32))
        })
    }

    /// A point of the new model, on the old one.
    pub fn backward(&self, point: &Point) -> Point {
        point.xy().map_or(Point::Identity, |(x, y)| {
            let scaled = self.u.clone().square() * x;
            let y = self.u.clone().pow(3_u32) * y + (&self.s * &scaled).complete() + &self.t;
            Point::new(scaled + &self.r, y)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;

    #[test]
    fn a_change_of_model_is_an_isomorphism_of_groups() {
        let curve = Curve::new([1, -1, 1, -6, 5]).unwrap();
        let point = curve.lift_x(1.into()).unwrap();
        let change = ModelChange::new([(2, 3), (-5, 7), (1, 2), (11, 1)]);
        let moved = change.curve(&curve);
        assert_eq!(moved.j_invariant(), curve.j_invariant());
        assert_eq!(ModelChange::with_scale(&curve, &moved, change.u.clone()), change);
        let context = Context::default();
        for n in -5..=5 {
            let multiple = curve.multiply(&point, &n.into(), &context).unwrap();
            let image = moved.multiply(&change.forward(&point), &n.into(), &context).unwrap();
            assert!(curve.contains(&multiple) && moved.contains(&image));
            assert_eq!(change.backward(&image), multiple);
        }
    }
}
