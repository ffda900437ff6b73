//! The fourth stage of the towers, as pencils of quadrics.

use super::branches::{Branches, Tower};
use super::forms;
use super::identities::Identities;
use crate::arith::f2::Span;
use crate::cover::Pencil;
use crate::curve::MinimalCurve;
use crate::descent::two_isogeny::TwoIsogenyDescent;
use crate::{Context, Result};

/// The everywhere locally soluble 4-coverings, built one at a time and with no number field.
///
/// Every rational point whose class of x is not that of a torsion point lies below one of them,
/// up to sign and torsion.
pub struct TowerPencils {
    branches: Branches,
}

impl TowerPencils {
    /// The 4-coverings over the 2-isogeny of a `descent` on `curve`.
    pub fn new(
        curve: &MinimalCurve,
        descent: &TwoIsogenyDescent,
        context: &Context,
    ) -> Result<Self> {
        Ok(Self { branches: Branches::new(curve, descent, 4, context)? })
    }

    pub fn is_exhausted(&self) -> bool {
        self.branches.is_exhausted()
    }

    /// Follows one branch, and returns its minimised and reduced pencil unless it dies in Sha or
    /// has one of the `known` classes of x. After an error the same call goes on from where it
    /// stopped.
    pub fn advance(&mut self, known: &Span, context: &Context) -> Result<Option<Pencil>> {
        self.branches.advance(known, |tower| pencil(tower, context), context)
    }
}

/// The ten products of the coordinates x are forms in eight functions, and the two relations
/// between those forms are the quadrics.
fn pencil(tower: &Tower, context: &Context) -> Option<Pencil> {
    let (curve, primes) = (&tower.ground.curve, &tower.ground.descent.classes.primes);
    let products = forms::four_covering(&mut Identities::new(&tower.stages, context), primes)?;
    let quadrics = products.left_kernel();
    let minimal = Pencil::from_coefficients([&quadrics[0], &quadrics[1]]).minimised(curve, primes);
    Some(minimal?.reduced(curve))
}
