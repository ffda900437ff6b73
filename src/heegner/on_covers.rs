//! Recognition on covers: the lattice search, on a very short arc above each candidate.
//!
//! On a cover of degree n, a point above one of height h shows on an arc of length
//! exp(−h/n(n − 1)), as the lattice sees all the osculating spaces there.

use std::f64::consts::LN_2;

use rug::{Float, Integer};

use super::logarithms::first_found;
use super::scaled::{Degree, ScaledForms};
use super::{Demand, Logarithms, RankOne, Recogniser};
use crate::arith::matrix::Matrix;
use crate::cover::{ArcCover, Chart, ThetaCover};
use crate::curve::Point;
use crate::search::{ArcSearch, Precision};
use crate::{Context, Error, Result};

/// A tree of this depth costs about as much as its root, and saves the series 6 nats.
const DEPTH: f64 = 9.0;

/// No tree is deeper. One of this depth takes up to 0.3 s.
const MAX_DEPTH: f64 = 17.0;

/// The levels searched past that of a typical point. Few points need more than two.
const SPARE_LEVELS: f64 = 3.0;

/// An arc is never longer than exp(−this) of the period.
pub(super) const LEAST_NATS: f64 = 5.0;

/// The arcs in one job: a vector for the lanes of the lattice search, or several if they are cheap.
const BATCH: u64 = 8;

/// The bits allowed for skew coordinates, for each dimension. Few of Cremona's curves need more.
const SKEW_BITS: f64 = 18.0;

/// The choices at the bad primes whose arcs are made together.
const CHOICES_AT_ONCE: usize = 16;

/// How often the precision is raised for skew coordinates.
pub(super) const MAX_RAISES: usize = 6;

/// Covers of one degree, of which one has a point above `multiple` times the generator.
pub struct OnCovers<'a> {
    pub covers: &'a [ThetaCover],
    /// The number of covers, counting those not yet built.
    pub count: usize,
    pub degree: usize,
    /// 1, or 2 for a 2-covering in its embedding of degree 4, which is its own negative.
    pub multiple: u32,
    /// For pencils: the forms to scale by a precise height, if any.
    pub forms: Option<Degree>,
    /// Levels to search beyond the usual ones.
    pub extra_levels: u32,
}

impl OnCovers<'_> {
    fn dimension(&self) -> usize {
        self.forms.map_or(self.degree, Degree::dimension)
    }

    /// −log of the error in the logarithm at which a typical point shows with no tree.
    fn reach(&self, curve: &RankOne, cover: Option<&ThetaCover>, height: f64) -> f64 {
        let (n, multiple) = (self.degree as f64, f64::from(self.multiple));
        let height = 1.01 * height * multiple * multiple;
        let usual = || height / (n * (n - 1.0)) + curve.periods.ln_real;
        let ln_leaves = cover.map_or_else(usual, |cover| cover.ln_leaves(height));
        let scaled = |forms: Degree| ln_leaves * 12.0 / forms.height_per_nat() + 2.0;
        self.forms.map_or(ln_leaves, scaled) + (2.0 * multiple / n).ln()
    }

    fn nats(&self, curve: &RankOne, height: f64) -> f64 {
        let reaches = self.covers.iter().map(|cover| self.reach(curve, Some(cover), height));
        let reach = reaches.reduce(f64::max).unwrap_or_else(|| self.reach(curve, None, height));
        (reach - (DEPTH - SPARE_LEVELS) * LN_2).max(LEAST_NATS)
    }

    /// The bits of an arc of length exp(−`nats`), which the height needs too.
    fn bits(&self, nats: f64) -> u32 {
        let depth = DEPTH as u32 + self.extra_levels + 2;
        Precision::for_depth(self.dimension(), depth, nats / LN_2 + SKEW_BITS).bits
    }

    /// The predicted times of an arc of the cover, and of its search. Fitted to an AMD Zen 5.
    fn arc_seconds(&self, nats: f64) -> [f64; 2] {
        let (bits, n) = (f64::from(self.bits(nats)), self.dimension() as f64);
        let degree = self.degree as f64;
        let arc = 1e-8 * degree * (1500.0 + bits * (degree + bits / 400.0));
        let tree = 1e-9 * (20.0 + 0.4 * n.powi(3) + 0.025 * n.powi(4)) * (DEPTH + 1.0).exp2();
        [
            arc,
            tree * f64::from(self.extra_levels).exp2() + 1e-12 * n.powi(3) * bits * (300.0 + bits),
        ]
    }
}

impl Recogniser for OnCovers<'_> {
    fn name(&self) -> String {
        let (count, degree) = (self.covers.len(), self.degree / self.multiple as usize);
        let scaled =
            self.forms.map(|forms| format!(", with the height and {} forms", forms.dimension()));
        format!("on {count} {degree}-coverings{}", scaled.unwrap_or_default())
    }

    fn demand(&self, curve: &RankOne, height: f64) -> Demand {
        let nats = self.nats(curve, height);
        let [arc, search] = self.arc_seconds(nats);
        let mut setup_seconds = self.count as f64 * 12.0 * arc;
        let mut choices = 1.0;
        if self.forms.is_some() {
            choices = curve.choices();
            setup_seconds +=
                self.count as f64 * 3e-3 + curve.height_seconds(f64::from(self.bits(nats)) * LN_2);
        }
        let signs = if self.multiple == 1 { 2.0 } else { 0.5 };
        let arcs = signs * (self.count * self.degree) as f64 * f64::from(curve.periods.components)
            / f64::from(curve.torsion.order());
        Demand {
            nats,
            // The point comes halfway through, on average.
            seconds_per_candidate: arcs * (arc + choices * search) / 2.0,
            setup_seconds,
        }
    }

    fn recognise(
        &self,
        curve: &mut RankOne,
        logarithms: &Logarithms,
        height: f64,
        sha_root: u32,
        context: &Context,
    ) -> Result<Option<Point>> {
        let nats = self.nats(curve, height);
        let logarithms = Logarithms { nats, ..logarithms.clone() }.times(self.multiple);
        let exact = self.forms.map(|_| curve.height(f64::from(self.bits(nats)) * LN_2, context));
        let exact = exact.transpose()?.map(|exact| exact * self.multiple.pow(2) / sha_root.pow(2));
        for cover in self.covers {
            let above = height * f64::from(self.multiple.pow(2));
            let forms =
                self.forms.map(|degree| ScaledForms::new(cover, curve, degree, above, context));
            let forms = forms.transpose()?;
            let totals =
                forms.iter().zip(&exact).flat_map(|(forms, exact)| forms.totals(exact)).collect();
            let lattices = match &forms {
                Some(forms) => vec![forms.lattice(0)],
                None => cover.lattices(context)?,
            };
            let depth = (self.reach(curve, Some(cover), height) - nats) / LN_2;
            let spare = SPARE_LEVELS + f64::from(self.extra_levels);
            let [arc, search] = self.arc_seconds(nats);
            let trial = Trial {
                seconds: arc + search * forms.as_ref().map_or(1, ScaledForms::choices) as f64,
                curve,
                cover,
                forms,
                totals,
                lattices,
                logarithms: &logarithms,
                depth,
                spare,
            };
            if let Some(point) = trial.run(self.bits(nats), self.multiple == 1, context)? {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }
}

enum Outcome {
    Found(Point),
    Nothing,
    /// The arcs need this much more precision.
    Lacking(Precision),
}

/// The search of one cover.
struct Trial<'a> {
    curve: &'a RankOne,
    cover: &'a ThetaCover,
    forms: Option<ScaledForms>,
    /// [`ScaledForms::totals`], if there are `forms`.
    totals: Vec<Float>,
    lattices: Vec<Matrix>,
    logarithms: &'a Logarithms,
    /// The depth of a typical point, unless there are `forms`, and the levels to search past it.
    depth: f64,
    spare: f64,
    /// The predicted time of one arc.
    seconds: f64,
}

impl Trial<'_> {
    fn run(&self, bits: u32, both_signs: bool, context: &Context) -> Result<Option<Point>> {
        let chart = self.chart(bits)?;
        let (count, first) = (chart.arcs_above(self.logarithms.count), &self.logarithms.first);
        let firsts = &[first.clone(), -first.clone()][..=usize::from(both_signs)];
        let total = count * firsts.len() as u64;
        let jobs = (0..total).step_by(BATCH as usize).map(|start| start..total.min(start + BATCH));
        let trial = || {
            let numbers = [self.logarithms.nats, self.depth, self.spare].map(f64::to_bits);
            let totals: Vec<_> = self.totals.iter().map(Float::as_ord).collect();
            (format!("{:?}", self.cover.models()), self.lattices[0].entries(), numbers, totals)
        };
        first_found(self.logarithms, trial, jobs, BATCH as f64 * self.seconds, context, |job| {
            let places: Vec<_> =
                job.clone().map(|k| (&firsts[(k / count) as usize], k % count)).collect();
            self.on_arcs(&chart, bits, &places, &context.with_threads(1))
        })
    }

    fn chart(&self, bits: u32) -> Result<Chart> {
        self.cover.chart(bits).ok_or_else(|| Error::Limit("a cover has no real arcs".into()))
    }

    /// Searches the arcs at these places, with a finer chart if they need it.
    fn on_arcs(
        &self,
        chart: &Chart,
        mut bits: u32,
        places: &[(&Float, u64)],
        context: &Context,
    ) -> Result<Option<Point>> {
        let (error, mut terms) =
            (Float::with_val(53, -self.logarithms.nats).exp(), self.lattices[0].height() + 2);
        let mut finer = None;
        for _ in 0..MAX_RAISES {
            let chart = finer.as_ref().unwrap_or(chart);
            let arc = |&(first, index): &(&Float, u64)| {
                Ok(chart.arc(first, self.logarithms.count, index, &error, terms))
            };
            match self.search(&context.map(places, arc)?, context)? {
                Outcome::Found(point) => return Ok(Some(point)),
                Outcome::Nothing => break,
                Outcome::Lacking(lacking) => {
                    Precision { bits, terms } = Precision { bits, terms }.raised(lacking);
                }
            }
            finer = Some(self.chart(bits)?);
        }
        Ok(None)
    }

    /// What shows on arcs of the cover.
    fn search(&self, arcs: &[Matrix], context: &Context) -> Result<Outcome> {
        let Some(forms) = &self.forms else { return self.search_once(arcs, context) };
        for totals in self.totals.chunks(CHOICES_AT_ONCE) {
            let lifted = context.map(arcs, |arc| forms.lift(arc, totals, context))?;
            for choice in 0..totals.len() {
                let arcs: Vec<Matrix> = lifted.iter().map(|all| all[choice].clone()).collect();
                match self.search_once(&arcs, context)? {
                    Outcome::Nothing => {}
                    outcome => return Ok(outcome),
                }
            }
        }
        Ok(Outcome::Nothing)
    }

    /// One lattice search, on arcs of the cover or of one choice of its forms.
    fn search_once(&self, arcs: &[Matrix], context: &Context) -> Result<Outcome> {
        let search = ArcSearch::new(arcs, &self.lattices, context)?;
        let typical = self.forms.as_ref().map_or(self.depth, |forms| forms.depth(arcs, &search));
        let depth = (typical + self.spare).ceil().clamp(2.0, MAX_DEPTH) as u32;
        if let Some(lacking) = search.shortfall(depth) {
            return Ok(Outcome::Lacking(lacking));
        }
        let accept = |vector: &[Integer]| self.image(vector);
        let hit = search.search(depth, &mut search.jobs(depth)?, accept, context)?;
        Ok(hit.map_or(Outcome::Nothing, |hit| Outcome::Found(hit.value)))
    }

    fn image(&self, vector: &[Integer]) -> Option<Point> {
        let point = match self.forms {
            Some(_) => ScaledForms::image(self.cover, vector),
            None => self.cover.image(vector),
        };
        point.filter(|point| self.curve.curve.curve.order(point).is_none())
    }
}
