//! Covers of degree 32 and 64 of y² = x³ + ax² + bx, as towers of double covers.
//!
//! Stage k has degree 2ᵏ. Stage 2 is a 2-covering and stage 4 a 4-covering; stage 5 lies in P⁷ and
//! stage 6 in P¹⁵, and on both a point above one of height h has about h/8 natural digits. Each
//! stage takes only zeros of split quadratic forms and linear algebra modulo 2. No number field is
//! needed, and nothing is factored. In place of minimisation, the lattices to search are spanned
//! by p-adic points.

mod arcs;
mod branches;
mod cover;
mod forms;
mod frame;
mod halving;
mod identities;
mod jacobians;
mod lattices;
mod lift;
mod local;
mod pencils;
mod sixth;
mod size;
#[cfg(test)]
mod tests;

pub use cover::TowerCover;
pub use pencils::TowerPencils;

use super::two_isogeny::TwoIsogenyDescent;
use crate::arith::f2::Span;
use crate::cover::Embedding;
use crate::curve::MinimalCurve;
use crate::{Context, Error, Result};
use branches::Branches;

/// The stages that can be searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The 4φ-covering.
    Fifth = 5,
    /// An 8-covering if the curve has full 2-torsion; else it needs a point of order 4.
    Sixth = 6,
}

impl Stage {
    pub fn embedding(self) -> Embedding {
        Embedding { dimension: 1 << (self as u32 - 2), degree: 1 << self as u32 }
    }
}

/// The everywhere locally soluble covers at one stage, built one at a time.
///
/// Every rational point whose class of x is not that of a torsion point lies below one of them,
/// up to sign and torsion. In rank 1 with trivial Sha there are two or four.
pub struct Towers {
    stage: Stage,
    branches: Branches,
}

impl Towers {
    /// The towers over the 2-isogeny of a `descent` on `curve`.
    pub fn new(
        curve: &MinimalCurve,
        descent: &TwoIsogenyDescent,
        stage: Stage,
        context: &Context,
    ) -> Result<Self> {
        let model = &descent.side.model;
        if stage == Stage::Sixth
            && !jacobians::has_full_two_torsion(model)
            && jacobians::image_of_order_four(model).is_none()
        {
            let text = "a cover of degree 64 needs full 2-torsion or a point of order 4";
            return Err(Error::Invalid(text.into()));
        }
        let branches = Branches::new(curve, descent, stage as usize, context)?;
        Ok(Self { stage, branches })
    }

    /// How many covers there are if just one 4-covering survives.
    pub fn expected_count(&self) -> usize {
        let jacobians = &self.branches.ground.jacobians;
        let freedom = |stage| jacobians.governors[jacobians.governing(stage)].freedom(None).len();
        1 << (5..=self.stage as usize).map(freedom).sum::<usize>().min(20)
    }

    pub fn is_exhausted(&self) -> bool {
        self.branches.is_exhausted()
    }

    /// Follows one branch, and returns its cover unless it dies in Sha or has one of the `known`
    /// classes of x. After an error the same call goes on from where it stopped.
    pub fn advance(&mut self, known: &Span, context: &Context) -> Result<Option<TowerCover>> {
        self.branches.advance(
            known,
            |tower| TowerCover::new(tower.clone(), self.stage, context),
            context,
        )
    }
}
