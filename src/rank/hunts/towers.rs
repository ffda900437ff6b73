//! The covers of degree 32 and 64 of a curve with a point of order 2.

use super::covers::{Costs, CoverList};
use crate::arith::f2::Span;
use crate::descent::tower::{Stage, TowerCover, Towers};
use crate::rank::target::Target;
use crate::{Context, Result};

pub struct TowerList {
    stage: Stage,
    towers: Option<Towers>,
    /// The classes of x of the known points.
    known: Span,
}

impl TowerList {
    /// The lists that the target has.
    pub fn all(target: &Target) -> impl Iterator<Item = Self> {
        let order = target.torsion.order();
        let stages = [(Stage::Fifth, 2), (Stage::Sixth, 4)].into_iter();
        stages.filter(move |&(_, divisor)| order.is_multiple_of(divisor)).map(|(stage, _)| Self {
            stage,
            towers: None,
            known: Span::default(),
        })
    }
}

impl CoverList for TowerList {
    type Cover = TowerCover;

    fn method(&self) -> &'static str {
        match self.stage {
            Stage::Fifth => "4φ-descent",
            Stage::Sixth => "8-descent",
        }
    }

    /// Fitted to samples of the survey's unsolved values, on an AMD EPYC with AVX-512. Where Sha
    /// multiplies the covers, each has fewer components, so the height reached stays the same.
    fn costs(&self, _: &Target) -> Costs {
        let (cover_seconds, height_in_a_second) = match self.stage {
            Stage::Fifth => (0.035, 460.0),
            Stage::Sixth => (0.18, 900.0),
        };
        let covers = self.towers.as_ref().map_or(2, Towers::expected_count).max(2);
        Costs {
            embedding: self.stage.embedding(),
            cover_seconds,
            setup_seconds: 0.0,
            height_in_a_second,
            covers,
        }
    }

    fn is_exhausted(&self) -> bool {
        self.towers.as_ref().is_some_and(Towers::is_exhausted)
    }

    fn advance(&mut self, _: &mut Target, context: &Context) -> Result<Option<TowerCover>> {
        self.towers.as_mut().map_or(Ok(None), |towers| towers.advance(&self.known, context))
    }

    fn follow(&mut self, target: &mut Target, context: &Context) -> Result<()> {
        let descent = target.two_isogeny_descents().next().expect("the torsion has even order");
        self.known = descent.known_classes(target.curve(), &target.generators()).side;
        if self.towers.is_none() {
            self.towers = Some(Towers::new(target.curve(), &descent, self.stage, context)?);
        }
        Ok(())
    }

    /// A new point with a known class differs by a known point from one that comes from the
    /// isogenous curve, where it has half the height.
    fn is_spent(&self, cover: &TowerCover) -> bool {
        self.known.contains(cover.class())
    }
}
