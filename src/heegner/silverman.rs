//! Silverman's method (*Computing rational points on rank 1 elliptic curves via L-series and
//! canonical heights*, 1999), as a lattice search.
//!
//! The height alone pins the point down, with series of only about √N terms. Where Silverman tries
//! each denominator, the search here runs along the whole real curve of the [`ScaledForms`] of a
//! cover. That takes about exp(h/31) arcs of a 4-covering, against exp(h/12) without the height, and
//! exp(h/156) of a 12-covering against exp(h/132).

use std::f64::consts::LN_2;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard};

use rug::{Float, Integer};

use super::RankOne;
use super::scaled::{Degree, ScaledForms};
use crate::arith::matrix::Matrix;
use crate::cover::{ArcCover, Embedding, ThetaCover};
use crate::curve::Point;
use crate::error::locked;
use crate::search::{ArcSearch, Precision};
use crate::{Context, Error, Result};

/// The height is made precise enough for this many levels past those of a typical point.
const SPARE_LEVELS: f64 = 5.0;

/// Until the arcs are seen: the bits by which their coefficients shrink from each term to the next,
/// on a 4-covering and on a 12-covering. They are from Cremona's curves and the survey's.
const DECAY: [f64; 2] = [18.0, 9.0];

/// The first search of a cover asks for the precision of this depth.
const LEAST_DEPTH: u32 = 14;

/// A height that is not precise enough is computed again with this many times the nats.
const RAISE: f64 = 1.25;

/// How often the precision is raised in finding what the arcs need.
const MAX_RAISES: usize = 12;

/// The logarithm below the centre of the first arc: far from every simple fraction of the period.
const FIRST_CENTRE: f64 = 0.381_966;

/// So many choices at the bad primes are searched together on a 4-covering, where they share a
/// lattice. Their arcs take about 20 MB.
const GROUP: usize = 16;

/// The generator that is sought: its `height`, known to 1%, is BSD's over `sha_root`².
#[derive(Clone)]
pub struct Sought {
    pub curve: Arc<Mutex<RankOne>>,
    pub height: f64,
    pub sha_root: u32,
    /// The logarithm of the real period.
    pub ln_period: f64,
    /// The forms with which it is sought.
    pub degree: Degree,
}

impl Sought {
    pub fn curve(&self) -> MutexGuard<'_, RankOne> {
        locked(&self.curve)
    }

    /// The accuracy of the height that the search for this multiple is expected to need.
    pub fn height_nats(&self, multiple: u32) -> f64 {
        let levels = self.height / self.embedding(multiple).height_per_level();
        let (levels, decay) = match self.degree {
            // Its lattices take the real period off the depth.
            Degree::Twelve => (levels + self.ln_period / LN_2, DECAY[1]),
            _ => (levels, DECAY[0]),
        };
        let depth = ((levels + SPARE_LEVELS) as u32).clamp(LEAST_DEPTH, ArcSearch::MAX_DEPTH);
        f64::from(Precision::for_depth(self.degree.dimension(), depth, decay).bits) * LN_2
    }

    /// That of a projective cover on which the search gains as much at each level.
    pub fn embedding(&self, multiple: u32) -> Embedding {
        let (dimension, per_nat) = (self.degree.dimension(), self.degree.height_per_nat());
        let n = dimension as f64;
        let degree = per_nat * n / (n - 1.0) / f64::from(multiple.pow(2));
        Embedding { dimension, degree: degree.round() as u32 }
    }

    /// The choices at the bad primes that make one [`SilvermanCover`].
    pub fn group(&self) -> usize {
        if self.degree == Degree::Twelve { 1 } else { GROUP }
    }
}

type Arcs = (Precision, Arc<[Matrix]>);

/// A cover whose point lies above `multiple` times the generator.
struct Scaled {
    cover: Arc<ThetaCover>,
    multiple: u32,
    forms: ScaledForms,
    sought: Sought,
    /// The arcs above one period of the curve.
    pieces: u64,
    /// The finest arcs so far of the cover itself, which all the scales share.
    arcs: Mutex<Option<Arcs>>,
}

impl Scaled {
    /// Arcs of at least this precision; `None` if they cannot be computed.
    fn arcs(&self, least: Precision, context: &Context) -> Result<Option<Arcs>> {
        let mut kept = locked(&self.arcs);
        let old = kept.as_ref().map_or(Precision::default(), |kept| kept.0);
        if old.bits < least.bits || old.terms < least.terms {
            let bits = old.bits.max(least.bits.next_multiple_of(16));
            let precision =
                Precision { bits, terms: old.terms.max(least.terms.next_multiple_of(4)) };
            let Some(chart) = self.cover.chart(precision.bits) else { return Ok(None) };
            let [first, error] =
                [FIRST_CENTRE, 0.5 / self.pieces as f64].map(|x| Float::with_val(53, x));
            let arc =
                |&index: &u64| Ok(chart.arc(&first, self.pieces, index, &error, precision.terms));
            let indices: Vec<u64> = (0..chart.arcs_above(self.pieces)).collect();
            *kept = Some((precision, context.map(&indices, arc)?.into()));
        }
        Ok(kept.clone())
    }
}

/// The forms of a cover at some of their possible scales.
pub struct SilvermanCover {
    scaled: Arc<Scaled>,
    choices: Range<usize>,
    /// [`ScaledForms::ln_size`] of the arcs.
    ln_size: f64,
    /// Enough for the search of a typical point.
    precision: Precision,
}

impl SilvermanCover {
    /// The covers for all the scales of one whose point lies above `multiple` times the
    /// generator, the smallest scales first.
    pub fn all(
        cover: Arc<ThetaCover>,
        multiple: u32,
        sought: &Sought,
        context: &Context,
    ) -> Result<Vec<Self>> {
        let height = sought.height * f64::from(multiple.pow(2));
        let forms = ScaledForms::new(&cover, &sought.curve(), sought.degree, height, context)?;
        // On a flat torus the coordinates vary faster.
        let pieces = (2.0 / sought.curve().periods.aspect.min(1.0).sqrt()).round() as u64;
        let arcs = Mutex::default();
        let scaled =
            Arc::new(Scaled { cover, multiple, forms, sought: sought.clone(), pieces, arcs });
        let count = scaled.forms.choices();
        let rough = Float::with_val(64, sought.height * f64::from(sought.sha_root.pow(2)));
        let group = |first: usize| {
            let choices = first..count.min(first + sought.group());
            let (scaled, precision) = (Arc::clone(&scaled), Precision { bits: 128, terms: 0 });
            let group = Self { scaled, choices, ln_size: 0.0, precision };
            let arcs = group.lifted(precision, |_| Ok(rough.clone()), context)?;
            let arcs = arcs.ok_or_else(|| Error::Limit("a cover has no real arcs".into()))?;
            Ok(Self { ln_size: group.scaled.forms.ln_size(&arcs), ..group })
        };
        let groups = (0..count).step_by(sought.group()).map(group).collect::<Result<Vec<_>>>()?;
        let precision = groups[0].precision_needed(&rough, context)?;
        Ok(groups.into_iter().map(|group| Self { precision, ..group }).collect())
    }

    /// What the search for a typical point needs. A `rough` height shows that as well as the true
    /// one, which is too dear to compute again and again.
    fn precision_needed(&self, rough: &Float, context: &Context) -> Result<Precision> {
        let n = self.embedding().dimension;
        let mut precision = Precision::for_depth(n, LEAST_DEPTH, DECAY[1] / 2.0);
        for _ in 0..MAX_RAISES {
            let height = |bits| Ok(Float::with_val(bits + 64, rough));
            let Some(arcs) = self.lifted(precision, height, context)? else { break };
            let search = ArcSearch::new(&arcs, &self.lattices(context)?, context)?;
            let depth = self.depth_for(&search, self.scaled.sought.height) + SPARE_LEVELS;
            let Some(lacking) = search.shortfall((depth as u32).max(LEAST_DEPTH)) else { break };
            precision.bits += lacking.bits + 8;
            precision.terms += lacking.terms.min(precision.terms) + 2;
        }
        Ok(precision)
    }

    /// The accuracy of the height that its search will first ask for.
    pub fn height_nats(&self) -> f64 {
        f64::from(self.precision.bits.next_multiple_of(16)) * LN_2
    }

    /// The arcs of the forms, from the height times Sha to a given number of bits.
    fn lifted(
        &self,
        precision: Precision,
        height: impl FnOnce(u32) -> Result<Float>,
        context: &Context,
    ) -> Result<Option<Vec<Matrix>>> {
        let &Scaled { multiple, ref forms, ref sought, .. } = &*self.scaled;
        let Some((Precision { bits, .. }, arcs)) = self.scaled.arcs(precision, context)? else {
            return Ok(None);
        };
        let totals = forms.totals(&(height(bits)? * multiple.pow(2) / sought.sha_root.pow(2)));
        let lifted = |arc: &Matrix| forms.lift(arc, &totals[self.choices.clone()], context);
        Ok(Some(context.map(&arcs, lifted)?.concat()))
    }
}

impl ArcCover for SilvermanCover {
    fn embedding(&self) -> Embedding {
        self.scaled.sought.embedding(self.scaled.multiple)
    }

    fn precision(&self, _: u32) -> Precision {
        self.precision
    }

    /// The height is made as precise as the arcs.
    fn arcs(&self, precision: Precision, context: &Context) -> Result<Option<Vec<Matrix>>> {
        let height = |bits: u32| {
            let mut nats = self.height_nats();
            while nats < f64::from(bits) * LN_2 {
                nats *= RAISE;
            }
            self.scaled.sought.curve().height(nats, context)
        };
        self.lifted(precision, height, context)
    }

    fn lattices(&self, _: &Context) -> Result<Vec<Matrix>> {
        Ok(vec![self.scaled.forms.lattice(self.choices.start)])
    }

    fn image(&self, vector: &[Integer]) -> Option<Point> {
        ScaledForms::image(&self.scaled.cover, vector)
    }

    /// Only a point of the one height can show. Other values measure the way there.
    fn height_at(&self, search: &ArcSearch, depth: u32) -> f64 {
        let per_height =
            self.scaled.sought.degree.size_per_height() * f64::from(self.scaled.multiple.pow(2));
        self.scaled.sought.height + (search.ln_size_reached(depth) - self.ln_size) / per_height
    }
}
