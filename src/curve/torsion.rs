//! The rational points of finite order.
//!
//! Those on the identity component of E(R) form a cyclic group, at the positions k/m of that
//! circle, and the egg holds at most one coset of it. Each candidate is rounded from its position
//! and checked exactly. Nothing is factored.

use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

use super::division_points::{DivisionPoints, cubic_at};
use super::elliptic_log::component_at;
use super::integral::IntegralModel;
use super::real_locus::Component;
use super::{Curve, MinimalCurve, Point};
use crate::arith::integer::square_root;
use crate::{Context, Result};

/// No rational point has a larger finite order (Mazur).
const MAX_ORDER: u32 = 12;

/// The torsion subgroup of E(Q).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Torsion {
    /// Every point: the identity, then by increasing x and y.
    pub points: Vec<Point>,
    /// Independent generators, whose orders are `structure`.
    pub generators: Vec<Point>,
    /// \[\], \[n\] or \[2n, 2\].
    pub structure: Vec<u32>,
}

impl Torsion {
    /// The torsion of any model, in its own coordinates.
    pub fn new(curve: &Curve, context: &Context) -> Result<Self> {
        context.check()?;
        let model = IntegralModel::new(curve);
        let Group { cycle, extra } = Group::new(model.invariants());
        let mut points = cycle.clone();
        let mut factors: Vec<_> =
            cycle.first().map(|p| (p, order_of(&cycle))).into_iter().collect();
        if let Some(extra) = &extra {
            points.extend(cycle.iter().filter_map(|p| chord(&model.c4, p, extra)));
            points.push(extra.clone());
            factors.push((extra, 2));
        }
        let restore = |point: &ShortPoint| point.restored(&model);
        let mut points: Vec<_> = points.iter().map(restore).chain([Point::Identity]).collect();
        points.sort();
        let (generators, structure) = factors.into_iter().map(|(p, n)| (restore(p), n)).unzip();
        Ok(Self { points, generators, structure })
    }

    pub fn order(&self) -> u32 {
        self.structure.iter().product()
    }
}

impl MinimalCurve {
    /// The order of the torsion subgroup, without its points.
    pub fn torsion_order(&self) -> u32 {
        let group = Group::new(self.invariants());
        order_of(&group.cycle) << u32::from(group.extra.is_some())
    }
}

impl Curve {
    /// The order of a point of the curve, or `None` if it is infinite.
    pub fn order(&self, point: &Point) -> Option<u32> {
        let Some((x, y)) = point.xy() else { return Some(1) };
        let model = IntegralModel::new(self);
        let integer = |x: Rational| x.is_integer().then(|| x.into_numer_denom().0);
        let x = integer(model.scaled(x, 2) * 4_u32)?;
        let y = integer(model.scaled(y, 3) * 8_u32)?;
        let y = (y + &model.a1 * &x + &model.a3 * 4_u32) * 27_u32;
        let point = ShortPoint { x: x * 9_u32 + &model.b[0] * 3_u32, y };
        multiples(&model.c4, point).map(|cycle| order_of(&cycle))
    }
}

/// A point of Y² = X³ − 27·c4·X − 54·c6, where torsion is integral (Nagell and Lutz). X = 3w.
#[derive(Clone)]
struct ShortPoint {
    x: Integer,
    y: Integer,
}

impl ShortPoint {
    /// This point on the curve that `model` was made from.
    fn restored(&self, model: &IntegralModel) -> Point {
        let x = self.x.clone().div_exact_u(3) - &model.b[0];
        let y = self.y.clone().div_exact_u(9) - &model.a1 * &x - &model.a3 * 12_u32;
        let x = Rational::from((x, model.scale.square_ref().complete() * 12_u32));
        Point::new(x, (y, model.scale.clone().pow(3_u32) * 24_u32))
    }
}

/// The direct sum of a cyclic group and at most one point of order 2.
struct Group {
    /// P, 2P, …, −P.
    cycle: Vec<ShortPoint>,
    extra: Option<ShortPoint>,
}

impl Group {
    fn new(invariants @ [c4, _, discriminant]: [&Integer; 3]) -> Self {
        let has_egg = *discriminant > 0;
        let division_points = DivisionPoints::new(invariants);
        // The multiples of the point at k/m, if it is rational of the given order.
        let cycle_at = |component, k, m, order| {
            let w = division_points.nearest(component, k, m);
            let y = square_root(&(cubic_at(invariants, &w) * 27_u32))?;
            let cycle = multiples(c4, ShortPoint { x: (&w * 3_u32).complete(), y })?;
            let is_in_place = !has_egg || component_at(&w.into(), c4) == component;
            (is_in_place && order_of(&cycle) == order).then_some(cycle)
        };
        let mut cycle = Vec::new();
        for prime in [2, 3, 5, 7] {
            while let m @ ..=MAX_ORDER = order_of(&cycle) * prime
                && let Some(longer) = cycle_at(Component::Identity, 1, m, m)
            {
                cycle = longer;
            }
        }
        if !has_egg {
            return Self { cycle, extra: None };
        }
        // Twice a point of the egg is in the cycle, which leaves the positions 0 and 1/2m.
        let m = order_of(&cycle);
        if m.is_multiple_of(2)
            && let Some(mut half_turn) = cycle_at(Component::Egg, 0, 1, 2)
        {
            return Self { cycle, extra: half_turn.pop() };
        }
        let doubled = cycle_at(Component::Egg, 1, 2 * m, 2 * m).or_else(|| {
            (m % 2 == 1).then(|| cycle_at(Component::Egg, u32::from(m > 1), m, 2 * m))?
        });
        Self { cycle: doubled.unwrap_or(cycle), extra: None }
    }
}

fn order_of(cycle: &[ShortPoint]) -> u32 {
    cycle.len() as u32 + 1
}

/// P, 2P, …, −P, if P has finite order.
fn multiples(c4: &Integer, point: ShortPoint) -> Option<Vec<ShortPoint>> {
    let mut cycle = vec![point];
    while order_of(&cycle) <= MAX_ORDER {
        let (first, last) = (&cycle[0], &cycle[cycle.len() - 1]);
        if first.x == last.x && first.y == *last.y.as_neg() {
            return Some(cycle);
        }
        cycle.push(chord(c4, first, last)?);
    }
    None
}

/// P + Q for P ≠ −Q, if it is integral.
fn chord(c4: &Integer, p: &ShortPoint, q: &ShortPoint) -> Option<ShortPoint> {
    let (rise, run) = if p.x == q.x {
        (p.x.square_ref().complete() * 3_u32 - c4 * 27_u32, (&p.y * 2_u32).complete())
    } else {
        ((&q.y - &p.y).complete(), (&q.x - &p.x).complete())
    };
    let slope = rise.is_divisible(&run).then(|| rise.div_exact(&run))?;
    let x = slope.square_ref().complete() - &p.x - &q.x;
    Some(ShortPoint { y: (&p.x - &x).complete() * slope - &p.y, x })
}
