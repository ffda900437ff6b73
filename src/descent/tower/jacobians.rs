//! The Jacobians of the stages, and the Selmer groups that their twists come from.
//!
//! They are E′ and E in turn. The twists of stage k are classes of x on the Jacobian of stage
//! k − 1, with the kernel of the dual isogeny moved to (0, 0).

use rug::{Complete, Integer};

use super::lift::quadratic;
use crate::arith::f2::{Bits, Span};
use crate::arith::integer::square_root;
use crate::arith::ring::Ring;
use crate::curve::{Curve, Point, Torsion};
use crate::descent::two_isogeny::{Classes, Model, Side, TwoIsogenyDescent};
use crate::{Context, Result};

/// The curve whose classes of x are the twists of a stage.
#[derive(Clone, Debug)]
pub struct Governor {
    pub side: Side,
    /// The classes of its torsion points, which act on a cover without changing its heights.
    pub torsion: Span,
    /// x on it plus `shift` is x on the Jacobian of the stage below.
    shift: Integer,
}

impl Governor {
    fn new(side: Side, shift: Integer, classes: &Classes, context: &Context) -> Result<Self> {
        let class = |point: &Point| {
            let x = point.xy()?.0;
            Some(classes.of(if x.is_zero() { &side.model.b } else { x.numer() }))
        };
        let torsion = Torsion::new(&curve_of(&side.model), context)?;
        Ok(Self { torsion: torsion.generators.iter().filter_map(class).collect(), side, shift })
    }

    /// A basis of the Selmer group modulo torsion and the `ignored` class.
    pub fn freedom(&self, ignored: Option<Bits>) -> Vec<Bits> {
        let mut trivial = self.torsion.clone();
        trivial.insert(ignored.unwrap_or_default());
        trivial.complement(self.side.selmer())
    }
}

/// Stages 1 to 5, and stage 6 if it is wanted.
#[derive(Clone, Debug)]
pub struct Jacobians {
    /// The governors of the odd stages and of the even ones; then that of stage 6, if it differs.
    pub governors: Vec<Governor>,
    /// The curves of the governors, and the dual of the last one if that is new.
    pub models: Vec<Model>,
}

impl Jacobians {
    pub fn new(descent: &TwoIsogenyDescent, top: usize, context: &Context) -> Result<Self> {
        let TwoIsogenyDescent { classes, side, dual, .. } = descent;
        let mut sides = vec![(side.clone(), Integer::new()), (dual.clone(), Integer::new())];
        let mut duals = Vec::new();
        let is_cyclic = top == 6 && !has_full_two_torsion(&side.model);
        if let Some(shift) = image_of_order_four(&side.model).filter(|_| is_cyclic) {
            let Model { a, b } = &dual.model;
            let tripled = (&shift * 3_u32).complete() + a;
            let model = Model { b: (&tripled + a).complete() * &shift + b, a: tripled };
            let [side, dual] = Side::pair(model, classes);
            sides.push((side, shift));
            duals.push(dual.model);
        }
        let models = sides.iter().map(|(side, _)| side.model.clone()).chain(duals).collect();
        let governors =
            sides.into_iter().map(|(side, shift)| Governor::new(side, shift, classes, context));
        Ok(Self { governors: governors.collect::<Result<_>>()?, models })
    }

    /// The index of the governor of a stage, which is that of its model too.
    pub fn governing(&self, stage: usize) -> usize {
        if stage == 6 { self.governors.len() - 1 } else { 1 - stage % 2 }
    }

    /// The index of the model of the Jacobian of a stage, which is E for stage 0.
    pub fn jacobian(&self, stage: usize) -> usize {
        if stage == 6 && self.governors.len() == 3 { 3 } else { stage % 2 }
    }

    /// x on E of the image of a point of the Jacobian of a stage.
    pub fn image<R: Ring>(&self, ring: &R, stage: usize, x: R::Element) -> Option<R::Element> {
        (1..=stage).rev().try_fold(x, |x, stage| {
            let index = self.jacobian(stage);
            let divisor = Integer::from(if index == 0 { 1 } else { 4 });
            let value = quadratic(ring, &self.models[index], &x, &ring.one());
            Some(self.unshifted(ring, stage, &ring.div(&value, &ring.scale(&divisor, &x))?))
        })
    }

    /// From x on the governor of a stage to x on the Jacobian of the stage below.
    pub fn unshifted<R: Ring>(&self, ring: &R, stage: usize, x: &R::Element) -> R::Element {
        ring.add(x, &ring.integer(&self.governors[self.governing(stage)].shift))
    }
}

pub fn curve_of(model: &Model) -> Curve {
    let coefficients = [model.a.clone(), model.b.clone(), Integer::new()];
    Curve::from_cubic(coefficients).expect("the curves of a descent are not singular")
}

pub fn has_full_two_torsion(model: &Model) -> bool {
    model.dual().b.is_perfect_square()
}

/// x on E′ of the image of a point of order 4 whose double is (0, 0).
pub fn image_of_order_four(model: &Model) -> Option<Integer> {
    let root = square_root(&model.b)? * 2_u32;
    [&model.a + root.clone(), &model.a - root].into_iter().find(Integer::is_perfect_square)
}
