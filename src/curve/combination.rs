//! Multiples and integer combinations of points, up to many millions of digits.
//!
//! A vector of coefficients is the sum of its halves rounded down and rounded up. Those differ by
//! a vector of 0s and 1s, a small point, and so their sum needs no gcd of large numbers. For one
//! point this is Montgomery's ladder.

use std::collections::{BTreeMap, BTreeSet};

use rug::{Complete, Integer};

use super::weighted::{WeightedCurve, WeightedPoint};
use super::{Curve, Point};
use crate::{Context, Error, Result};

/// A combination whose x is seen to need more bits than this is refused.
pub const MAX_POINT_BITS: u32 = 1 << 30;

/// The most bits in the coefficient of a point of infinite order. Only dependent points can have
/// even 32 without passing [`MAX_POINT_BITS`].
const MAX_DEPTH: u32 = 1 << 12;

type Vector = Vec<Integer>;

/// These assume, without a check, that their points are on the curve.
impl Curve {
    /// n·P, which has n² times the digits of P unless P is torsion.
    pub fn multiply(&self, point: &Point, n: &Integer, context: &Context) -> Result<Point> {
        self.combine(std::slice::from_ref(point), std::slice::from_ref(n), context)
    }

    /// Σ nᵢ·Pᵢ; an error if it would far exceed [`MAX_POINT_BITS`].
    pub fn combine(&self, points: &[Point], n: &[Integer], context: &Context) -> Result<Point> {
        let curve = WeightedCurve::new(self, context);
        let term = |(point, n): (&Point, &Integer)| {
            let period = if n.significant_bits() > 8 { self.order(point) } else { None };
            let n = period.map_or_else(|| n.clone(), |order| n.mod_u(order).into());
            let base = curve.import(point).filter(|_| !n.is_zero())?;
            Some((if n < 0 { base.negated() } else { base }, n.abs()))
        };
        let (points, n): (Vec<_>, Vector) = points.iter().zip(n).filter_map(term).unzip();
        curve.export(Ladder { curve: &curve, points }.climb(n, context)?)
    }
}

struct Ladder<'a> {
    curve: &'a WeightedCurve<'a>,
    points: Vec<WeightedPoint>,
}

impl Ladder<'_> {
    /// The combination with these non-negative coefficients.
    fn climb(&self, n: Vector, context: &Context) -> Result<Option<WeightedPoint>> {
        let depth = n.iter().map(Integer::significant_bits).max().unwrap_or(0);
        if depth > MAX_DEPTH {
            return Err(Error::Limit(format!("a coefficient has more than {MAX_DEPTH} bits")));
        }
        let mut rungs = vec![BTreeSet::from([n])];
        while let Some(rung) = rungs.last().filter(|rung| !rung.iter().all(|n| is_binary(n))) {
            context.check()?;
            rungs.push(rung.iter().flat_map(|n| halves(n)).collect());
        }
        let mut known = BTreeMap::new();
        while let Some(rung) = rungs.pop() {
            let values = rung.into_iter().map(|n| self.value(&n, &known).map(|point| (n, point)));
            known = values.collect::<Result<_>>()?;
            known.values().flatten().try_for_each(|point| self.check_size(point, rungs.len()))?;
        }
        Ok(known.into_values().next().flatten())
    }

    /// The combination `n`, when its halves are `known`.
    fn value(
        &self,
        n: &[Integer],
        known: &BTreeMap<Vector, Option<WeightedPoint>>,
    ) -> Result<Option<WeightedPoint>> {
        let mut odd = self.points.iter().zip(n).filter(|(_, n)| n.is_odd());
        let difference =
            odd.try_fold(None, |sum, (point, _)| self.curve.add(sum.as_ref(), Some(point), None))?;
        if is_binary(n) {
            return Ok(difference);
        }
        let [low, high] = halves(n).map(|half| known[&half].as_ref());
        match (difference, low) {
            (Some(small), _) => self.curve.add(low, high, Some(&(small.z * &self.curve.bad))),
            (None, Some(half)) => self.curve.double(half),
            (None, None) => Ok(None),
        }
    }

    /// Refuses to go on from a point that `doublings` more rungs would take far past the limit.
    fn check_size(&self, point: &WeightedPoint, doublings: usize) -> Result<()> {
        let bits = |p: &WeightedPoint| {
            f64::from(p.x.significant_bits()).max(2.0 * f64::from(p.z.significant_bits()))
        };
        // Each rung makes four times larger whatever is not owed to the curve, or to rounding.
        let given: f64 = self.points.iter().map(bits).sum();
        let curve_bits = f64::from(self.curve.size());
        let noise = 4.0 * self.points.len() as f64 * (given + curve_bits);
        if (bits(point) / 2.0 - noise) * 4_f64.powi(doublings as i32) > f64::from(MAX_POINT_BITS) {
            return Err(Error::Limit(format!("the point has more than {MAX_POINT_BITS} bits")));
        }
        Ok(())
    }
}

fn is_binary(n: &[Integer]) -> bool {
    n.iter().all(|n| *n <= 1)
}

/// n/2, rounded down and rounded up.
fn halves(n: &[Integer]) -> [Vector; 2] {
    [0_u32, 1].map(|up| n.iter().map(|n| (n + up).complete() >> 1_u32).collect())
}

#[cfg(test)]
mod tests {
    use rug::ops::Pow;

    use super::*;
    use crate::curve::ModelChange;

    fn by_repeated_addition(curve: &Curve, points: &[Point], n: &[i32]) -> Point {
        points.iter().zip(n).fold(Point::Identity, |sum, (point, &n)| {
            let step = if n < 0 { curve.negate(point) } else { point.clone() };
            (0..n.abs()).fold(sum, |sum, _| curve.add(&sum, &step))
        })
    }

    #[test]
    fn combinations_agree_with_repeated_addition() {
        let mut random = fastrand::Rng::with_seed(1);
        let samples = [
            ([0, 0, 1, -7, 6], [(1, 0), (2, 0), (0, 2)]),
            ([0, 0, 1, -1, 0], [(0, 0), (1, 0), (2, 2)]),
            ([0, 0, 0, -1156, 0], [(-2, 48), (-16, 120), (34, 0)]),
            ([1, 0, 1, -19, 26], [(-2, 8), (3, -2), (1, 2)]),
        ];
        for (ainvs, points) in samples.into_iter().cycle().take(400) {
            let most = [2, 40][random.usize(..2)];
            let change =
                ModelChange::new([(); 4].map(|()| (random.i32(1..most), random.i32(1..most))));
            let curve = change.curve(&Curve::new(ainvs).unwrap());
            let points = points.map(|(x, y)| change.forward(&Point::new(x, y)));
            assert!(points.iter().all(|point| curve.contains(point)));
            let n = [(); 3].map(|()| random.i32(-40..40) / random.i32(1..20));
            let sum = curve.combine(&points, &n.map(Integer::from), &Context::default());
            assert_eq!(sum, Ok(by_repeated_addition(&curve, &points, &n)), "{curve:?} {n:?}");
        }
    }

    #[test]
    fn a_vast_coefficient_is_refused_unless_the_result_is_small() {
        let (curve, context) = (Curve::new([0, 0, 0, -1156, 0]).unwrap(), Context::default());
        let (point, torsion) = (Point::new(-2, 48), Point::new(34, 0));
        for digits in [6, 100, 100_000] {
            let n = Integer::from(10).pow(digits) + 1;
            assert!(matches!(curve.multiply(&point, &n, &context), Err(Error::Limit(_))));
            assert_eq!(curve.multiply(&torsion, &n, &context), Ok(torsion.clone()));
        }
        let n = Integer::from(10).pow(100);
        let twice = [point.clone(), point.clone()];
        assert_eq!(curve.combine(&twice, &[n.clone() + 1, -n], &context), Ok(point.clone()));
        let expired = context.with_timeout(0.0);
        assert_eq!(curve.multiply(&point, &1000.into(), &expired), Err(Error::Deadline));
    }
}
