//! Silverman's method (*Computing rational points on rank 1 elliptic curves via L-series and
//! canonical heights*, 1999), as a lattice search.
//!
//! The height alone pins the point down, with series of only about √N terms. Where Silverman tries
//! each denominator, the search here runs along the whole real curve of the [`ScaledForms`] of a
//! 4-covering. That takes about exp(h/31) arcs, against exp(h/12) without the height.

use std::f64::consts::LN_2;
use std::sync::Arc;

use rug::{Float, Integer};

use super::RankOne;
use super::scaled::{Degree, ScaledForms};
use crate::arith::matrix::Matrix;
use crate::cover::{ArcCover, Embedding, ThetaCover};
use crate::curve::Point;
use crate::search::{ArcSearch, Precision};
use crate::{Context, Error, Result};

const DEGREE: Degree = Degree::Quadratic;

/// The height is made precise enough for this many levels past those of a typical point, and for
/// arcs whose coefficients shrink by this many bits from each term to the next.
const SPARE_LEVELS: f64 = 10.0;
const DECAY: f64 = 6.0;

/// The logarithm below the centre of the first arc: far from every simple fraction of the period.
const FIRST_CENTRE: f64 = 0.381_966;

/// A pencil, with the scale of its point above `multiple` times a generator of known height.
pub struct SilvermanCover {
    cover: Arc<ThetaCover>,
    forms: ScaledForms,
    multiple: u32,
    height: f64,
    /// The arcs above one period of the curve.
    pieces: u64,
    /// [`ScaledForms::ln_size`] of the arcs.
    ln_size: f64,
}

impl SilvermanCover {
    /// The generator's `height`, known to 1%, is BSD's over `sha_root`².
    pub fn new(
        cover: Arc<ThetaCover>,
        multiple: u32,
        curve: &mut RankOne,
        height: f64,
        sha_root: u32,
        context: &Context,
    ) -> Result<Self> {
        let exact = curve.height(Self::height_nats(height, multiple), context)?;
        let forms = ScaledForms::new(
            &cover,
            curve,
            DEGREE,
            &(exact * multiple.pow(2) / sha_root.pow(2)),
            context,
        )?;
        // On a flat torus the coordinates vary faster.
        let pieces = (2.0 / curve.periods.aspect.min(1.0).sqrt()).round() as u64;
        let mut scaled = Self { cover, forms, multiple, height, pieces, ln_size: 0.0 };
        let arcs = scaled.arcs(Precision { bits: 128, terms: 0 }, context)?;
        let arcs = arcs.ok_or_else(|| Error::Limit("a cover has no real arcs".into()))?;
        scaled.ln_size = scaled.forms.ln_size(&arcs);
        Ok(scaled)
    }

    /// The accuracy of the height that the search needs.
    pub fn height_nats(height: f64, multiple: u32) -> f64 {
        let levels = height / Self::embedding(multiple).height_per_level() + SPARE_LEVELS;
        let depth = (levels as u32).min(ArcSearch::MAX_DEPTH);
        f64::from(Precision::for_depth(DEGREE.dimension(), depth, DECAY).bits) * LN_2
    }

    /// That of a projective cover on which the search gains as much at each level.
    pub fn embedding(multiple: u32) -> Embedding {
        let n = DEGREE.dimension() as f64;
        let degree = DEGREE.height_per_nat() * n / (n - 1.0) / f64::from(multiple.pow(2));
        Embedding { dimension: DEGREE.dimension(), degree: degree.round() as u32 }
    }
}

impl ArcCover for SilvermanCover {
    fn embedding(&self) -> Embedding {
        Self::embedding(self.multiple)
    }

    fn arcs(&self, precision: Precision, context: &Context) -> Result<Option<Vec<Matrix>>> {
        let Some(chart) = self.cover.chart(precision.bits) else { return Ok(None) };
        let (first, error) = (Float::with_val(53, FIRST_CENTRE), 0.5 / self.pieces as f64);
        let lifted = |&index: &u64| {
            self.forms.lift(&chart.arc(&first, self.pieces, index, error, precision.terms), context)
        };
        let indices: Vec<u64> = (0..chart.arcs_above(self.pieces)).collect();
        Ok(Some(context.map(&indices, lifted)?.concat()))
    }

    fn lattices(&self, _: &Context) -> Result<Vec<Matrix>> {
        Ok(vec![self.forms.lattice().clone()])
    }

    fn image(&self, vector: &[Integer]) -> Option<Point> {
        ScaledForms::image(&self.cover, vector)
    }

    /// Only a point of the one height can show. Other values measure the way there.
    fn height_at(&self, search: &ArcSearch, depth: u32) -> f64 {
        let per_height = DEGREE.mean() * f64::from(self.multiple.pow(2)) / 8.0;
        self.height + (search.ln_size_reached(depth) - self.ln_size) / per_height
    }
}
