//! A proof that the egg has no rational point, which needs no generator.

use crate::curve::{Component, LocalData, MinimalCurve, Point, Torsion};
use crate::descent::two_isogeny::{Model, TwoIsogenyDescent};
use crate::{Context, Result};

/// Whether descent by a 2-isogeny proves that every rational point is on the identity component.
///
/// Put a point of order 2 at x = 0. Unless it is the leftmost, x is negative on the egg, so a
/// rational point there needs a negative class that lifts to a locally soluble 2-covering.
pub fn descent_excludes_egg(
    curve: &MinimalCurve,
    local: &LocalData,
    context: &Context,
) -> Result<bool> {
    let torsion = Torsion::new(&curve.curve, context)?.points;
    if torsion.iter().any(|point| curve.curve.component(point) == Component::Egg) {
        return Ok(false);
    }
    let halves = torsion.iter().filter(|point| curve.curve.negate(point) == **point);
    for (origin, _) in halves.filter_map(Point::xy) {
        let descent = TwoIsogenyDescent::new(curve, origin, &local.primes());
        let Model { a, b } = &descent.side.model;
        if b.is_negative() || a.is_positive() {
            let known = descent.known_classes(curve, &torsion).side;
            if !descent.liftable(&descent.side, &known, context)?.iter().any(|class| class.get(0)) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Curve;

    /// On the curve of a/(b + c) + b/(c + a) + c/(a + b) = n.
    fn excluded(n: i64) -> bool {
        let context = Context::default();
        let curve = Curve::from_cubic([4 * n * n + 12 * n - 3, 32 * (n + 3), 0]).unwrap();
        let (minimal, _) = MinimalCurve::new(&curve, &context).unwrap();
        let local = LocalData::new(&minimal, &context).unwrap();
        descent_excludes_egg(&minimal, &local, &context).unwrap()
    }

    /// Bremner and MacLeod prove that the egg has no rational point for odd n.
    #[test]
    fn odd_fruit_curves_have_an_empty_egg() {
        assert!((3..200).step_by(2).all(excluded));
        assert!(![2, 4, 6, 10, 12, 178].into_iter().any(excluded));
    }
}
