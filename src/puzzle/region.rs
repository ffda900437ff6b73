//! Parts of the real curve, as windows on the circles of elliptic logarithms.

use rug::{Float, Integer, Rational};

use super::arcs::{Piece, RealArcs};
use crate::arith::formula::size_in_bits;
use crate::curve::{Component, Curve, Periods, Point};
use crate::{Context, Result};

/// A position on a component is an integer modulo 2^this.
pub const POSITION_BITS: u32 = 192;

/// Windows are widened by 2^this. That is far more than the error of any position that is
/// reached, and so little that only a point at the very end of an arc falls in the excess.
const MARGIN_BITS: u32 = 72;

/// The positions from `start` to `start + width` on one component.
#[derive(Clone, Debug)]
pub struct Window {
    pub component: Component,
    pub start: Integer,
    pub width: Integer,
}

/// A union of arcs of the real curve, with their ends.
#[derive(Clone, Debug)]
pub struct Region {
    pub windows: Vec<Window>,
    /// `None` if each window is a whole component, so that positions do not matter.
    periods: Option<Periods>,
}

impl Window {
    fn whole(component: Component) -> Self {
        Self { component, start: Integer::new(), width: (Integer::from(1) << POSITION_BITS) - 1 }
    }

    fn of_piece(arcs: &mut RealArcs, piece: &Piece, periods: &Periods, bits: u32) -> Self {
        // A position moves like the square root of the distance from a point of order 2.
        let (left, right) = arcs.ends(piece, 2 * POSITION_BITS + bits);
        let position = |u: &Rational| {
            let u = Float::with_val(2 * periods.precision() + size_in_bits(u) as u32, u);
            fixed(periods.log_real(&u, piece.side).position)
        };
        let ends = [position(&left), right.as_ref().map_or_else(Integer::new, position)];
        // Positions rise with u where v > 0, on either component.
        let [start, end] =
            if piece.side.is_gt() { ends } else { [ends[1].clone(), ends[0].clone()] };
        let margin = Integer::from(1) << MARGIN_BITS;
        let width = (end - &start + &margin * 2_u32).keep_bits(POSITION_BITS);
        let component = if piece.on_egg { Component::Egg } else { Component::Identity };
        Self { component, start: start - margin, width }
    }
}

fn fixed(position: Float) -> Integer {
    (position << POSITION_BITS).to_integer().unwrap_or_default()
}

impl Region {
    /// The whole real curve.
    pub fn whole() -> Self {
        let windows = [Component::Identity, Component::Egg].map(Window::whole).to_vec();
        Self { windows, periods: None }
    }

    /// The pieces on which the conditions hold. `curve` must be the one that they lie on.
    pub fn new(curve: &Curve, mut arcs: RealArcs, context: &Context) -> Result<Self> {
        let mut region = Self { windows: Vec::new(), periods: None };
        // Complex roots of the cubic come no nearer to the real axis than its size allows.
        let bits = curve.ainvs().into_iter().map(size_in_bits).sum::<u64>() as u32;
        for (component, on_egg) in [(Component::Identity, false), (Component::Egg, true)] {
            let pieces = arcs.pieces.iter().filter(|piece| piece.on_egg == on_egg).cloned();
            let (good, bad): (Vec<_>, Vec<_>) = pieces.partition(|piece| piece.holds);
            if bad.is_empty() && !good.is_empty() {
                region.windows.push(Window::whole(component));
                continue;
            }
            for piece in good {
                context.check()?;
                let periods =
                    region.periods.get_or_insert_with(|| Periods::new(curve, POSITION_BITS));
                region.windows.push(Window::of_piece(&mut arcs, &piece, periods, bits));
            }
        }
        Ok(region)
    }

    pub fn meets(&self, component: Component) -> bool {
        self.windows.iter().any(|window| window.component == component)
    }

    /// The position of a point, as far as it matters to this region.
    pub fn position(&self, point: &Point) -> Integer {
        self.periods
            .as_ref()
            .map_or_else(Integer::new, |periods| fixed(periods.log(point).position))
    }
}
