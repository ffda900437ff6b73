//! All the curves that are isogenous over Q to a given one.

use std::sync::Arc;

use super::kernels::possible_degrees;
use super::{Isogeny, MinimalCurve, Point};
use crate::{Context, Result};

/// An isogeny class, which has at most 8 curves (Kenku).
#[derive(Clone, Debug)]
pub struct IsogenyClass {
    /// The given curve first, and then the others in a fixed order.
    pub members: Vec<IsogenousCurve>,
}

/// A curve of a class, with the cyclic isogeny to it from the first curve.
#[derive(Clone, Debug)]
pub struct IsogenousCurve {
    pub curve: MinimalCurve,
    pub degree: u32,
    /// The factors of the isogeny, in the order in which they act, by increasing prime degree.
    pub steps: Vec<Arc<Isogeny>>,
}

impl IsogenyClass {
    /// The whole class of `curve`. Nothing is factored.
    ///
    /// The isogenies of each prime degree form a tree, and the class is the product of the trees.
    pub fn new(curve: &MinimalCurve, context: &Context) -> Result<Self> {
        let first = IsogenousCurve { curve: curve.clone(), degree: 1, steps: Vec::new() };
        let mut class = Self { members: vec![first] };
        for degree in possible_degrees(curve) {
            for root in 0..class.members.len() {
                let branches = Isogeny::all(&class.members[root].curve, degree, context)?;
                if branches.is_empty() {
                    break;
                }
                class.grow(root, branches, context)?;
            }
        }
        Ok(class)
    }

    /// Adds the curves that are reached from a member along `branches`, never turning back.
    fn grow(&mut self, from: usize, branches: Vec<Isogeny>, context: &Context) -> Result<()> {
        for isogeny in branches {
            let onward = isogeny.onward(context)?;
            let parent = &self.members[from];
            self.members.push(IsogenousCurve {
                curve: isogeny.codomain.clone(),
                degree: parent.degree * isogeny.degree(),
                steps: parent.steps.iter().cloned().chain([Arc::new(isogeny)]).collect(),
            });
            self.grow(self.members.len() - 1, onward, context)?;
        }
        Ok(())
    }
}

impl IsogenousCurve {
    /// The image on this curve of a point of the first curve.
    pub fn forward(&self, point: &Point, context: &Context) -> Result<Point> {
        self.steps.iter().try_fold(point.clone(), |point, step| step.forward(&point, context))
    }

    /// The image on the first curve, under the dual, of a point of this curve. After
    /// [`IsogenousCurve::forward`], this gives the point times the degree.
    pub fn backward(&self, point: &Point, context: &Context) -> Result<Point> {
        let mut steps = self.steps.iter().rev();
        steps.try_fold(point.clone(), |point, step| step.backward(&point, context))
    }
}
