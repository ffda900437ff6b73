//! Silverman's method (*Computing rational points on rank 1 elliptic curves via L-series and
//! canonical heights*, 1999), as a lattice search.
//!
//! The height alone pins the point down, with series of only about √N terms. Where Silverman tries
//! each denominator, the search here runs along the whole real curve of the [`ScaledForms`] of a
//! 4-covering. That takes about exp(h/31) arcs, against exp(h/12) without the height.

use std::f64::consts::LN_2;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard};

use rug::{Float, Integer};

use super::RankOne;
use super::scaled::{Degree, ScaledForms};
use crate::arith::matrix::Matrix;
use crate::cover::{ArcCover, Embedding, ThetaCover};
use crate::curve::Point;
use crate::journal::locked;
use crate::search::{ArcSearch, Precision};
use crate::{Context, Error, Result};

const DEGREE: Degree = Degree::Quadratic;

/// The height is first made precise enough for this many levels past those of a typical point, on
/// arcs whose coefficients shrink by this many bits from each term to the next. That is seldom too
/// little on Cremona's curves.
const SPARE_LEVELS: f64 = 10.0;
const DECAY: f64 = 18.0;

/// The logarithm below the centre of the first arc: far from every simple fraction of the period.
const FIRST_CENTRE: f64 = 0.381_966;

/// So many choices at the bad primes are searched together. Their arcs take about 20 MB.
const GROUP: usize = 16;

/// The generator that is sought: its `height`, known to 1%, is BSD's over `sha_root`².
#[derive(Clone)]
pub struct Sought {
    pub curve: Arc<Mutex<RankOne>>,
    pub height: f64,
    pub sha_root: u32,
}

impl Sought {
    pub fn curve(&self) -> MutexGuard<'_, RankOne> {
        locked(&self.curve)
    }

    /// The accuracy of the height that the search for this multiple is expected to need.
    pub fn height_nats(&self, multiple: u32) -> f64 {
        let levels = self.height / SilvermanCover::embedding(multiple).height_per_level();
        let depth = ((levels + SPARE_LEVELS) as u32).min(ArcSearch::MAX_DEPTH);
        f64::from(Precision::for_depth(DEGREE.dimension(), depth, DECAY).bits) * LN_2
    }
}

/// A pencil whose point lies above `multiple` times the generator.
struct Scaled {
    cover: Arc<ThetaCover>,
    multiple: u32,
    forms: ScaledForms,
    sought: Sought,
    /// The arcs above one period of the curve.
    pieces: u64,
}

/// The forms of a pencil at some of their possible scales.
pub struct SilvermanCover {
    scaled: Arc<Scaled>,
    choices: Range<usize>,
    /// [`ScaledForms::ln_size`] of the arcs.
    ln_size: f64,
}

impl SilvermanCover {
    /// The covers for all the scales of a pencil whose point lies above `multiple` times the
    /// generator, the smallest scales first.
    pub fn all(
        cover: Arc<ThetaCover>,
        multiple: u32,
        sought: &Sought,
        context: &Context,
    ) -> Result<Vec<Self>> {
        let height = sought.height * f64::from(multiple.pow(2));
        let forms = ScaledForms::new(&cover, &sought.curve(), DEGREE, height, context)?;
        // On a flat torus the coordinates vary faster.
        let pieces = (2.0 / sought.curve().periods.aspect.min(1.0).sqrt()).round() as u64;
        let scaled = Arc::new(Scaled { cover, multiple, forms, sought: sought.clone(), pieces });
        let count = scaled.forms.choices();
        let group = |first: usize| {
            let choices = first..count.min(first + GROUP);
            let group = Self { scaled: Arc::clone(&scaled), choices, ln_size: 0.0 };
            let arcs = group.arcs(Precision { bits: 128, terms: 0 }, context)?;
            let arcs = arcs.ok_or_else(|| Error::Limit("a cover has no real arcs".into()))?;
            Ok(Self { ln_size: scaled.forms.ln_size(&arcs), ..group })
        };
        (0..count).step_by(GROUP).map(group).collect()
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
        Self::embedding(self.scaled.multiple)
    }

    /// The height is made as precise as the arcs.
    fn arcs(&self, precision: Precision, context: &Context) -> Result<Option<Vec<Matrix>>> {
        let &Scaled { ref cover, multiple, ref forms, ref sought, pieces } = &*self.scaled;
        let Some(chart) = cover.chart(precision.bits) else { return Ok(None) };
        let nats = sought.height_nats(multiple).max(f64::from(precision.bits) * LN_2);
        let height = sought.curve().height(nats, context)?;
        let totals = forms.totals(&(height * multiple.pow(2) / sought.sha_root.pow(2)));
        let (first, error) = (Float::with_val(53, FIRST_CENTRE), 0.5 / pieces as f64);
        let lifted = |&index: &u64| {
            let arc = chart.arc(&first, pieces, index, error, precision.terms);
            forms.lift(&arc, &totals[self.choices.clone()], context)
        };
        let indices: Vec<u64> = (0..chart.arcs_above(pieces)).collect();
        Ok(Some(context.map(&indices, lifted)?.concat()))
    }

    fn lattices(&self, _: &Context) -> Result<Vec<Matrix>> {
        Ok(vec![self.scaled.forms.lattice().clone()])
    }

    fn image(&self, vector: &[Integer]) -> Option<Point> {
        ScaledForms::image(&self.scaled.cover, vector)
    }

    /// Only a point of the one height can show. Other values measure the way there.
    fn height_at(&self, search: &ArcSearch, depth: u32) -> f64 {
        let per_height = DEGREE.mean() * f64::from(self.scaled.multiple.pow(2)) / 8.0;
        self.scaled.sought.height + (search.ln_size_reached(depth) - self.ln_size) / per_height
    }
}
