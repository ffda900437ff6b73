//! The 2-coverings of a curve of rank 1, each as a pencil of quadrics in x², xz, z² and y.
//!
//! As a cover of degree 4, that maps the point above a generator to twice the generator.

use std::sync::{Arc, Mutex};

use super::covers::{Costs, CoverList};
use super::models::{Kind, Stock};
use crate::cover::{Models, Pencil, ThetaCover};
use crate::error::locked;
use crate::rank::target::Target;
use crate::{Context, Result};

/// The predicted time of one cover with its lattices, on an AMD Zen 5.
const COVER_SECONDS: f64 = 2e-3;

pub struct DoubledList {
    stock: Arc<Mutex<Stock>>,
    /// Whether to pass over the quartics that have 4-coverings of their own.
    only_reducible: bool,
    next: usize,
    is_exhausted: bool,
}

impl DoubledList {
    pub fn new(stock: &Arc<Mutex<Stock>>, only_reducible: bool) -> Self {
        Self { stock: Arc::clone(stock), only_reducible, next: 0, is_exhausted: false }
    }
}

impl CoverList for DoubledList {
    type Cover = ThetaCover;

    fn method(&self) -> &'static str {
        "2-descent"
    }

    fn costs(&self, target: &Target) -> Costs {
        let by_isogeny = target.torsion.order().is_multiple_of(2);
        Costs {
            embedding: Models::embedding(4),
            cover_seconds: COVER_SECONDS
                + if by_isogeny { 0.0 } else { target.two_selmer_seconds() },
            height_in_a_second: ThetaCover::height_reached(4, &target.bsd, 1e7) / 4.0,
            setup_seconds: 0.0,
            covers: 1,
        }
    }

    fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    fn advance(&mut self, target: &mut Target, context: &Context) -> Result<Option<ThetaCover>> {
        let mut stock = locked(&self.stock);
        if stock.count(Kind::Quartic) == (self.next, false) {
            stock.grow(Kind::Quartic, target, context)?;
        }
        let (count, is_complete) = stock.count(Kind::Quartic);
        let (curve, primes) = (target.curve(), target.local.primes());
        let quartic = (self.next < count).then(|| stock.quartic(self.next));
        let quartic = quartic.filter(|quartic| !(self.only_reducible && quartic.is_irreducible()));
        let pencil =
            quartic.and_then(|quartic| Pencil::of_quartic(&quartic).minimised(curve, &[2.into()]));
        let cover = |pencil: Pencil| {
            ThetaCover::new(
                Models::Four(pencil.reduced(curve)),
                curve,
                &primes,
                &target.torsion,
                context,
            )
        };
        let cover = pencil.map(cover).transpose()?;
        self.next = count.min(self.next + 1);
        self.is_exhausted = is_complete && self.next == count;
        Ok(cover)
    }

    fn follow(&mut self, _: &mut Target, _: &Context) -> Result<()> {
        Ok(())
    }

    fn is_spent(&self, _: &ThetaCover) -> bool {
        true
    }
}
