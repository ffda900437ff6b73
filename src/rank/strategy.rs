//! The order of work on a curve whose bad primes are known: bounds against hunts, cheapest first.

use super::bounds::{Analytic, Bounds, Step};
use super::hunts::{heegner, hunts};
use super::report::Report;
use super::schedule::{Choice, Schedule};
use super::target::Target;
use super::{Basis, Method};
use crate::curve::{IsogenousCurve, IsogenyClass, LocalData, MinimalCurve, Torsion};
use crate::journal::Outlook;
use crate::lseries::{Accuracy, BsdClass, LSeries};
use crate::{Context, Error, Result};

/// The predicted time to find the isogeny class and the invariants of its curves.
const CLASS_SECONDS: f64 = 9e-5;

/// Predicted times that no choice depends on: of the minimal model, the torsion and the bad primes
/// of a curve that is easily factored; and of taking in a point, with its saturation.
const START_SECONDS: f64 = 1.5e-4;
const POINT_SECONDS: f64 = 2e-4;

/// With every generator in hand, a step that only removes a conjecture may take this share of the
/// time left, and this many seconds, on one core.
const PROOF_SHARE: f64 = 0.1;
const MAX_PROOF_SECONDS: f64 = 60.0;

/// A shorter step is over before anybody looks, and does not repay the working out of its outlook.
const ANNOUNCED_SECONDS: f64 = 2e-3;

/// What a call is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The rank and the expected height, with no search.
    Rank,
    /// More independent points than this, or all of them.
    PointsAbove(usize),
    /// All generators, and the best proof that there are no more.
    Group,
}

pub struct Strategy {
    method: Method,
    /// The given curve, and after [`Strategy::widen`] the rest of its class.
    targets: Vec<Target>,
    bounds: Bounds,
    schedule: Schedule,
    /// The predicted time of all the work so far but the hunts.
    overhead: f64,
    /// The method that found the last generator.
    pub finder: Option<&'static str>,
}

impl Strategy {
    pub fn new(curve: MinimalCurve, local: LocalData, torsion: Torsion, method: Method) -> Self {
        let bounds = Bounds::new(local.root_number);
        let member = IsogenousCurve { curve, degree: 1, steps: Vec::new() };
        let targets = vec![Target::new(member, local, torsion)];
        Self {
            method,
            targets,
            bounds,
            schedule: Schedule::default(),
            overhead: START_SECONDS,
            finder: None,
        }
    }

    pub fn local(&self) -> &LocalData {
        &self.targets[0].local
    }

    /// Works until the goal is met, or until nothing that fits in the time can bring it nearer.
    pub fn pursue(&mut self, goal: Goal, basis: &mut Basis, context: &Context) -> Result<()> {
        loop {
            context.check()?;
            let found = basis.rank();
            if matches!(goal, Goal::PointsAbove(count) if found > count) {
                return Ok(());
            }
            let rank = self.bounds.rank(found).map(|(rank, _)| rank);
            let hunting = goal != Goal::Rank && rank != Some(found);
            let planning = if hunting {
                rank == Some(found + 1)
            } else {
                goal == Goal::Rank && rank == Some(1)
            };
            let choice = if hunting { self.choose(basis, context)? } else { None };
            let in_time = context.remaining() * context.threads() as f64;
            let patience = match choice {
                // The bounds get as much time as all the hunts together.
                Some(choice) => self.schedule.spent() + choice.seconds,
                None if found > 0 && !hunting && !planning => {
                    MAX_PROOF_SECONDS.min(PROOF_SHARE * context.remaining())
                }
                None => f64::INFINITY,
            };
            let step = self.bounds.next_step(&self.targets, found, planning);
            let unsettled =
                hunting || planning || self.bounds.upper() != Some(self.bounds.lower(found));
            let narrow = self.bounds.series.is_none() && unsettled;
            let widen = narrow && step.is_none_or(|(_, seconds)| seconds > CLASS_SECONDS);
            match (step.filter(|&(_, seconds)| seconds <= patience.min(in_time)), choice) {
                _ if widen && (choice.is_none() || CLASS_SECONDS <= patience) => {
                    self.widen(context)?;
                }
                (Some((step, seconds)), _) => {
                    self.announce(step.activity(), seconds, context);
                    self.bound(step, basis, context)?;
                    self.overhead += seconds;
                }
                (None, Some(choice)) => {
                    if choice.method == heegner::METHOD
                        && heegner::review_lowest(&mut self.targets, choice.seconds, context)?
                    {
                        continue;
                    }
                    self.announce(choice.method, choice.seconds, context);
                    self.hunt(&choice, basis, context)?;
                }
                (None, None) => return Ok(()),
            }
        }
    }

    /// Tells the journal of a step that is predicted to take so long, and of what will follow it.
    fn announce(&self, activity: &'static str, seconds: f64, context: &Context) {
        if seconds >= ANNOUNCED_SECONDS {
            context.expect(|| {
                let left = self.schedule.seconds_to_finish(&self.targets);
                let left = left.map(|left| left.max(seconds));
                Outlook { activity, done: self.overhead + self.schedule.spent(), left }
            });
        }
    }

    /// Computes the leading term of the L-series, if it is predicted to fit in the time.
    pub fn analyse(&mut self, basis: &mut Basis, context: &Context) -> Result<()> {
        self.widen(context)?;
        let seconds = self.bounds.series.as_ref().map(|series| series.seconds(Accuracy::Planning));
        let in_time = context.remaining() * context.threads() as f64;
        if self.bounds.analytic.is_none() && seconds.is_some_and(|s| s.is_finite() && s <= in_time)
        {
            self.bound(Step::Analytic, basis, context)?;
        }
        self.sharpen_sha(basis, context)
    }

    /// Makes the L-value precise enough to tell the order of Sha from the squares beside it.
    fn sharpen_sha(&mut self, basis: &Basis, context: &Context) -> Result<()> {
        let Some(mut analytic) = self.settled_series(basis) else { return Ok(()) };
        let (bsd, leading) = (&self.targets[0].bsd, analytic.coefficient);
        if let (None, Some(series)) = (bsd.sha(leading, basis.regulator()), &mut self.bounds.series)
        {
            let sha = bsd.expected_regulator(leading.value) / basis.regulator();
            let accuracy = Accuracy::Absolute(leading.value / sha.max(1.0).sqrt() / 4.0);
            analytic.coefficient = series.coefficient(analytic.rank as u32, accuracy, context)?;
            self.bounds.analytic = Some(analytic);
        }
        Ok(())
    }

    /// The leading term of the L-series, if the `basis` is saturated and of its rank.
    fn settled_series(&self, basis: &Basis) -> Option<Analytic> {
        self.bounds
            .analytic
            .filter(|analytic| analytic.rank == basis.rank() && basis.is_saturated())
    }

    /// Brings in the rest of the isogeny class, and the L-series, which gains from its torsion.
    fn widen(&mut self, context: &Context) -> Result<()> {
        if self.bounds.series.is_some() {
            return Ok(());
        }
        self.overhead += CLASS_SECONDS;
        let primes = self.local().primes();
        let members = IsogenyClass::new(self.targets[0].curve(), context)?.members;
        let others = members.into_iter().skip(1).map(|member| {
            let local = LocalData::at_primes(&member.curve, &primes);
            let torsion = Torsion::new(&member.curve.curve, context)?;
            Ok(Target::new(member, local, torsion))
        });
        self.targets.extend(others.collect::<Result<Vec<_>>>()?);
        let divisor = self.targets.iter().map(|target| target.torsion.order()).fold(1, u32::max);
        let class = BsdClass { members: self.targets.iter().map(|target| target.bsd).collect() };
        self.targets[class.best()].lowest = Some(divisor);
        self.bounds.series = Some(LSeries::new(self.targets[0].curve(), self.local(), divisor));
        context.note(|| {
            let degrees: Vec<u32> =
                self.targets.iter().map(|target| target.member.degree).collect();
            format!("conductor {}, isogeny degrees {degrees:?}", self.local().conductor)
        });
        Ok(())
    }

    /// Takes a step on the bounds. One that meets a limit is dropped, and the others go on.
    fn bound(&mut self, step: Step, basis: &mut Basis, context: &Context) -> Result<()> {
        match self.bounds.run(step, &mut self.targets, basis, context) {
            Err(Error::Limit(why)) => {
                context.note(|| format!("skipping {step:?}: {why}"));
                self.bounds.skip(step);
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// The best step of any hunt, after telling the targets what height BSD expects.
    fn choose(&mut self, basis: &mut Basis, context: &Context) -> Result<Option<Choice>> {
        let found = basis.rank();
        let analytic = self.bounds.analytic.filter(|analytic| analytic.rank == found + 1);
        for (index, target) in self.targets.iter_mut().enumerate() {
            if index == self.schedule.targets() {
                self.schedule.add(hunts(target, self.method));
            }
            target.expected_height = None;
            if let Some(analytic) = analytic {
                target.follow(basis, context)?;
                target.expected_height = Some(
                    target.bsd.expected_regulator(analytic.coefficient.value) / target.regulator,
                );
            }
        }
        Ok(self.schedule.choose(&self.targets, found))
    }

    fn hunt(&mut self, choice: &Choice, basis: &mut Basis, context: &Context) -> Result<()> {
        let target = &mut self.targets[choice.target];
        if choice.uses_known_points {
            target.follow(basis, context)?;
        }
        for point in self.schedule.take(choice, target, context)? {
            if self.bounds.upper() == Some(basis.rank()) {
                break;
            }
            // A point in hand is kept, though the deadline has just passed.
            let grace = context.with_grace();
            if basis.insert(target.member.backward(&point, &grace)?, &grace)? {
                context.note(|| format!("point {} found by {}", basis.rank(), choice.method));
                self.finder = Some(choice.method);
                self.overhead += POINT_SECONDS;
                self.schedule.restart();
            }
        }
        self.bounds.gather(&self.targets, context);
        Ok(())
    }

    /// Adds what is known here to the report on the `basis`.
    pub fn describe(&self, basis: &Basis, report: &mut Report) {
        let found = basis.rank();
        report.rank_lower = self.bounds.lower(found);
        report.seconds_of_steps = self.overhead + self.schedule.spent();
        report.rank_upper = self.bounds.upper();
        report.rank = self.bounds.explain(found);
        report.conductor = Some(self.local().conductor.clone());
        report.root_number = Some(self.local().root_number);
        if let Some(analytic) = self.bounds.analytic.filter(|analytic| analytic.rank == 1) {
            let heights = self
                .targets
                .iter()
                .map(|target| target.bsd.expected_regulator(analytic.coefficient.value));
            report.bsd_height = heights.clone().next();
            report.least_height = heights.min_by(f64::total_cmp);
        }
        let sha =
            |analytic: Analytic| self.targets[0].bsd.sha(analytic.coefficient, basis.regulator());
        report.sha = self.settled_series(basis).and_then(sha);
        if !report.is_complete() {
            let factor = |&index: &usize| self.targets[index].bsd.factor();
            let lowest = (0..self.targets.len()).max_by(|a, b| factor(a).total_cmp(&factor(b)));
            report.searched_height = lowest.map(|index| self.schedule.searched_height(index));
            report.seconds_to_finish = self.schedule.seconds_to_finish(&self.targets);
        }
    }
}
