//! The elliptic logarithm of a real point, and its inverse.

use std::cmp::Ordering;

use rug::ops::Pow;
use rug::{Complete, Float, Rational};

use super::real_locus::{Component, RealLocus};
use super::{Curve, Periods, Point};

/// Nearer than 2^−this to a point of order 2, a position is found again at twice the precision.
const END_BITS: u32 = 16;

/// The logarithm z = ω·position, plus ω·τ/2 on the egg, where ℘(z) = x + b2/12 and
/// ℘′(z) = 2y + a1·x + a3. This is PARI's `ellpointtoz`. Positions add modulo 1 as points add.
#[derive(Clone, Debug, PartialEq)]
pub struct EllipticLog {
    pub component: Component,
    /// In \[0, 1).
    pub position: Float,
}

impl Curve {
    /// The real component of a rational point, decided exactly.
    pub fn component(&self, point: &Point) -> Component {
        let Some((x, _)) = point.xy().filter(|_| self.discriminant() > 0) else {
            return Component::Identity;
        };
        let ([b2, ..], [c4, _]) = (self.b_invariants(), self.c_invariants());
        component_at(&((x * 12_u32).complete() + b2), &c4)
    }
}

/// The component of the real points above w = 12x + b2 when Δ > 0. The cubic in w has its local
/// minimum at √c4, between the two.
pub(super) fn component_at(w: &Rational, c4: &impl PartialOrd<Rational>) -> Component {
    if *w < 0 || *c4 > w.square_ref().complete() { Component::Egg } else { Component::Identity }
}

impl Periods {
    /// The logarithm of a rational point of the curve, with an absolute error below 2^−bits.
    pub fn log(&self, point: &Point) -> EllipticLog {
        let Some((x, y)) = point.xy() else {
            let position = Float::new(self.precision());
            return EllipticLog { component: Component::Identity, position };
        };
        let axis = ((&self.curve.a1 * x).complete() + &self.curve.a3) / -2_i32;
        let side = y.cmp(&axis);
        let w = self.model.scaled(x, 2) * 12_u32 + &self.model.b[0];
        let mut log = self.log_above(&Float::with_val(2 * self.precision(), w), side);
        if side == Ordering::Equal {
            log.position = (log.position * 2_u32).round() / 2_u32;
        }
        log
    }

    /// The logarithm of the real point with this x, taken as exact, and this sign of
    /// 2y + a1·x + a3. An x just outside E(R) is taken as the nearest end of a component.
    pub fn log_real(&self, x: &Float, side: Ordering) -> EllipticLog {
        let [b2, ..] = &self.model.b;
        let precision = 2 * self.precision() + b2.significant_bits();
        let scale = self.model.scale.square_ref().complete() * 12_u32;
        self.log_above(&(Float::with_val(precision, x) * scale + b2), side)
    }

    fn log_above(&self, w: &Float, side: Ordering) -> EllipticLog {
        let component = self.locus.component(w);
        let mut position = self.locus.position(w);
        let from_end = position.to_f64().min(0.5 - position.to_f64());
        if from_end < 0.5_f64.powi(END_BITS as i32) {
            let finer = RealLocus::with_precision(self.model.invariants(), 2 * self.precision());
            position = Float::with_val(self.precision(), finer.position(w));
        }
        if side == first_half_side(component).reverse() {
            position = (1_u32 - position).fract();
        }
        EllipticLog { component, position }
    }

    /// The real point (x, y) at a finite position, taken modulo 1, of a component. `None` for the
    /// identity, and for the egg of a curve that has none.
    pub fn point_at(&self, component: Component, position: &Float) -> Option<(Float, Float)> {
        let whole = Float::with_val(position.prec(), position.round_ref());
        let centred = Float::with_val(self.precision(), position - &whole);
        let exists = match component {
            Component::Identity => !centred.is_zero(),
            Component::Egg => self.locus.has_egg,
        };
        if !exists {
            return None;
        }
        let is_upper = (centred > 0) == (first_half_side(component) == Ordering::Greater);
        let (w, cubic) = self.locus.point_at(component, centred.abs());
        let scale = &self.model.scale;
        let x = (w - &self.model.b[0]) / (scale.square_ref().complete() * 12_u32);
        let spread = (cubic / 432_u32).sqrt() / scale.clone().pow(3_u32);
        let spread = if is_upper { spread } else { -spread };
        let y = (spread - x.clone() * &self.curve.a1 - &self.curve.a3) / 2_u32;
        Some((x, y))
    }
}

/// The sign of 2y + a1·x + a3 at positions between 0 and 1/2.
fn first_half_side(component: Component) -> Ordering {
    match component {
        Component::Identity => Ordering::Less,
        Component::Egg => Ordering::Greater,
    }
}
