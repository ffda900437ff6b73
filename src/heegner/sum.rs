//! The Heegner sum of a curve, planned and then carried to any precision.

use rug::{Float, Integer};

use super::plan::{PLANNING_SHARE, Plan, Shape};
use super::{Demand, Logarithms, RankOne};
use crate::curve::{IsogenyClass, Periods};
use crate::lseries::{Coefficients, QSeries};
use crate::{Context, Error, Result};

/// The predicted time of the bases, their isogeny class and one index, on a small curve.
const SETUP_SECONDS: f64 = 4e-4;

/// A sum that is this many times dearer than the one that was planned for deserves a new plan.
const REPLAN_RATIO: f64 = 5.0;

/// An index is 0 about one time in five, and seldom five times running.
const MAX_REJECTED: usize = 40;

/// The a_n of a base, and the least common multiple of the torsion orders in its isogeny class.
struct Newform {
    twist: i64,
    /// `None` if the base is the curve itself.
    coefficients: Option<Coefficients>,
    torsion: u32,
}

/// A plan with a non-zero index, and what has been summed of it.
struct Progress {
    plan: Plan,
    planned_seconds: f64,
    /// A sum that was interrupted, and its nats.
    series: Option<(QSeries, f64)>,
    /// The sum over ω, and its nats.
    value: Option<(Float, f64)>,
}

/// Each call must be given the same curve. Errors lose nothing that has been summed.
pub struct HeegnerSum {
    expected: Shape,
    newform: Option<Newform>,
    progress: Option<Progress>,
    /// The pairs (d, D) that are of no use.
    rejected: Vec<(i64, i64)>,
}

impl HeegnerSum {
    pub fn new(curve: &RankOne) -> Self {
        Self {
            expected: Shape::expected(curve),
            newform: None,
            progress: None,
            rejected: Vec::new(),
        }
    }

    /// The predicted time on one core to meet the demand and recognise the point, if Sha has the
    /// order `sha_root`².
    pub fn seconds(&self, curve: &RankOne, demand: &Demand, sha_root: u32) -> f64 {
        let shape = self.progress.as_ref().map_or(&self.expected, |progress| &progress.plan.shape);
        let nats = shape.series_nats(demand.nats, sha_root);
        let known = self.progress.as_ref().and_then(|progress| progress.value.as_ref());
        let is_summed = known.is_some_and(|known| known.1 >= nats);
        let series = if is_summed { 0.0 } else { shape.seconds(&curve.coefficients, nats) };
        let planning = if self.progress.is_some() {
            0.0
        } else {
            SETUP_SECONDS + 2.0 * PLANNING_SHARE * series
        };
        planning
            + series
            + demand.setup_seconds
            + shape.candidates(sha_root) * demand.seconds_per_candidate
    }

    /// Whether [`HeegnerSum::plan`] has nothing to do.
    pub fn is_planned(&self, curve: &RankOne, demand: &Demand) -> bool {
        self.progress.as_ref().is_some_and(|Progress { plan, planned_seconds, .. }| {
            let nats = plan.shape.series_nats(demand.nats, 1);
            plan.shape.seconds(&curve.coefficients, nats) <= REPLAN_RATIO * planned_seconds
        })
    }

    /// Chooses the cheapest discriminant for this demand whose Heegner point is not torsion.
    pub fn plan(&mut self, curve: &mut RankOne, demand: &Demand, context: &Context) -> Result<()> {
        let mut plans = Vec::new();
        while !self.is_planned(curve, demand) {
            if plans.is_empty() && self.rejected.len() < MAX_REJECTED {
                plans = Plan::cheapest(curve, demand, &self.rejected, context)?;
            }
            let none = || Error::Limit("no Heegner sum is within the limit on its length".into());
            let mut plan = plans.pop().ok_or_else(none)?;
            let newform = Self::newform(&mut self.newform, &plan, context)?;
            let coefficients = newform.coefficients.as_mut().unwrap_or(&mut curve.coefficients);
            if plan.measure_index(coefficients, context)? {
                plan.shape.grid = newform.torsion * if plan.base.twist % 8 == 0 { 4 } else { 2 };
                let nats = plan.shape.series_nats(demand.nats, 1);
                let planned_seconds = plan.shape.seconds(&curve.coefficients, nats);
                self.progress = Some(Progress { plan, planned_seconds, series: None, value: None });
            } else {
                self.rejected.push((plan.base.twist, plan.discriminant));
            }
        }
        Ok(())
    }

    /// The candidates for the point whose height is BSD's over `sha_root`². They are `thorough`
    /// if they allow for a Manin constant, which makes them more by the order of the torsion.
    pub fn logarithms(
        &mut self,
        curve: &mut RankOne,
        demand: &Demand,
        sha_root: u32,
        thorough: bool,
        context: &Context,
    ) -> Result<Logarithms> {
        self.plan(curve, demand, context)?;
        let progress = self.progress.as_mut().expect("a plan was made");
        let newform = Self::newform(&mut self.newform, &progress.plan, context)?;
        let shape = progress.plan.shape;
        let nats = shape.series_nats(demand.nats, sha_root);
        let coefficients = newform.coefficients.as_mut().unwrap_or(&mut curve.coefficients);
        if progress.value.as_ref().is_none_or(|known| known.1 < nats) {
            let sum = progress.sum(coefficients, nats, context)?;
            let period = Periods::new(&curve.curve.curve, sum.prec()).real();
            progress.value = Some((sum / period, nats));
        }
        let (value, summed) = progress.value.clone().expect("the sum was made");
        let factor = if thorough { newform.torsion.max(2) } else { 1 };
        let count = Integer::from(shape.candidates(sha_root) as u64 * u64::from(factor));
        Ok(Logarithms {
            first: (value / (shape.index * f64::from(sha_root))).fract(),
            count: curve
                .torsion
                .structure
                .iter()
                .fold(count, |count, &n| count.lcm_u(n))
                .to_u64_wrapping(),
            nats: demand.nats + (summed - nats),
        })
    }

    /// The newform of the plan's base, which replaces that of another.
    fn newform<'a>(
        kept: &'a mut Option<Newform>,
        plan: &Plan,
        context: &Context,
    ) -> Result<&'a mut Newform> {
        let (twist, curve) = (plan.base.twist, &plan.base.curve);
        let newform = if let Some(newform) = kept.take().filter(|newform| newform.twist == twist) {
            newform
        } else {
            let members = IsogenyClass::new(curve, context)?.members;
            let orders: Vec<u32> =
                members.iter().map(|member| member.curve.torsion_order()).collect();
            let is_common = |n: &u32| orders.iter().all(|&order| n.is_multiple_of(order));
            let torsion = (1..u32::MAX).find(is_common).unwrap_or(1);
            let divisor = orders.into_iter().fold(1, u32::max);
            Newform {
                twist,
                coefficients: (twist != 1).then(|| Coefficients::new(curve, divisor)),
                torsion,
            }
        };
        Ok(kept.insert(newform))
    }
}

impl Progress {
    /// The real part of Σ weight·φ(τ)/√d.
    fn sum(
        &mut self,
        coefficients: &mut Coefficients,
        nats: f64,
        context: &Context,
    ) -> Result<Float> {
        let series = match self.series.take().filter(|series| series.1.total_cmp(&nats).is_eq()) {
            Some((series, _)) => series,
            None => QSeries::new(&self.plan.terms(nats), nats, context)?,
        };
        context.note(|| {
            format!("Heegner sum to {nats:.0} nats, of {:.1e} terms", series.length() as f64)
        });
        let [re, im] = self.series.insert((series, nats)).0.sum(coefficients, &[1], context)?;
        self.series = None;
        let twist = self.plan.base.twist;
        let root = Float::with_val(re.prec(), twist.abs()).sqrt();
        Ok(if twist < 0 { im } else { re } / root)
    }
}
