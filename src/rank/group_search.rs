//! The search for the Mordell-Weil group of any model, in steps that can be resumed.

use super::Basis;
use super::hunts::PlainHunt;
use super::report::Report;
use super::strategy::{Goal, Strategy};
use crate::curve::{Curve, LocalData, MinimalCurve, ModelChange, Point, Torsion};
use crate::{Context, Error, Result};

/// A discriminant of more bits may be hard to factor, so the plain search gets a start on it.
const EASY_DISCRIMINANT_BITS: u32 = 160;
const HEAD_START_SECONDS: f64 = 2e-4;

/// It also tries x up to this on the given model, which the minimal one may have moved far away.
const SMALL_X: i32 = 32;

/// The share of the time left that factoring may take. The plain search gets the rest.
const FACTORING_SHARE: f64 = 0.8;

/// [`GroupSearch::find_point`] saturates at these; covers of higher degree return such multiples.
const SMALL_PRIMES: [u32; 6] = [2, 3, 5, 7, 11, 13];

/// How points are looked for. The rank is bounded in the same way under each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Whatever the cost model favours.
    #[default]
    Auto,
    /// The plain search on the curves of the isogeny class.
    Search,
    /// The search on their covers.
    Descent,
    /// Heegner points, which exist only in analytic rank 1.
    Heegner,
    /// The search for a point of known height, also only in analytic rank 1.
    Silverman,
}

/// Each step keeps what it has learnt when it fails with [`Error::Deadline`], and a later call
/// goes on from there. [`GroupSearch::report`] tells the truth at any moment.
pub struct GroupSearch {
    curve: Curve,
    method: Method,
    state: Option<State>,
}

/// What there is once the torsion is known.
struct State {
    minimal: MinimalCurve,
    /// The given model, for as long as `minimal` is in doubt for want of a factor.
    doubted: Option<Curve>,
    /// From the given model to the minimal one.
    change: ModelChange,
    torsion: Torsion,
    basis: Basis,
    /// Runs only until the discriminant is factored and the strategy takes over.
    plain: Option<PlainHunt>,
    strategy: Option<Strategy>,
    /// How many of the independent points came from [`GroupSearch::offer`].
    offered: usize,
}

impl GroupSearch {
    pub fn new(curve: Curve, method: Method) -> Self {
        Self { curve, method, state: None }
    }

    /// Finds the rank, and in rank 1 the expected heights, without looking for points.
    pub fn bound_rank(&mut self, context: &Context) -> Result<()> {
        self.pursue(Goal::Rank, context).map(drop)
    }

    /// Finds at least one more independent point, and saturates all at the primes up to 13.
    /// False if none is missing, on whatever grounds the rank is known, or the method has no more
    /// to try.
    pub fn find_point(&mut self, context: &Context) -> Result<bool> {
        let count = self.state.as_ref().map_or(0, |state| state.basis.rank());
        let basis = &mut self.pursue(Goal::PointsAbove(count), context)?.basis;
        let grew = basis.rank() > count;
        for p in SMALL_PRIMES.into_iter().filter(|_| grew) {
            basis.saturate_at(p, context)?;
        }
        Ok(grew)
    }

    /// Takes in a known point, which is assumed to be on the curve, and saturates as
    /// [`Self::find_point`] does. True if the rank grew. The discriminant is not factored.
    pub fn offer(&mut self, point: &Point, context: &Context) -> Result<bool> {
        let State { change, basis, offered, .. } = self.start(context)?;
        let grew = basis.insert(change.forward(point), context)?;
        *offered += usize::from(grew);
        for p in SMALL_PRIMES.into_iter().filter(|_| grew) {
            basis.saturate_at(p, context)?;
        }
        Ok(grew)
    }

    /// Finds all generators and saturates them.
    pub fn complete(&mut self, context: &Context) -> Result<()> {
        let outcome = self.pursue(Goal::Group, context).map(drop);
        let Some(State { basis, strategy: Some(strategy), .. }) = &mut self.state else {
            return outcome;
        };
        // Saturation is quick, and worth having for the points of an unfinished search too.
        basis.saturate(strategy.local(), &context.with_grace()).and(outcome)
    }

    /// Adds the analytic rank, the expected heights and the order of Sha to the report, if the
    /// L-value is predicted to fit in the time.
    pub fn analyse(&mut self, context: &Context) -> Result<()> {
        let method = self.method;
        let (strategy, basis) = self.start(context)?.factored(method, context)?;
        strategy.analyse(basis, context)
    }

    pub(super) fn root_number(&mut self, context: &Context) -> Result<i8> {
        let method = self.method;
        Ok(self.start(context)?.factored(method, context)?.0.local().root_number)
    }

    pub fn report(&self) -> Report {
        let mut report = Report { regulator: 1.0, ..Report::default() };
        let Some(State { change, torsion, basis, strategy, offered, .. }) = &self.state else {
            return report;
        };
        report.generators = basis.points().iter().map(|point| change.backward(point)).collect();
        report.heights = basis.height_matrix().iter().enumerate().map(|(i, row)| row[i]).collect();
        report.height_matrix = basis.height_matrix().to_vec();
        report.regulator = basis.regulator();
        report.saturated = basis.is_saturated();
        report.odd_index = basis.is_saturated_at(2);
        report.rank_lower = basis.rank();
        report.torsion_order = Some(torsion.order());
        let finder = strategy.as_ref().and_then(|strategy| strategy.finder);
        report.method = finder.or((report.rank_lower > *offered).then_some("search"));
        if let Some(strategy) = strategy {
            strategy.describe(basis, &mut report);
        }
        report
    }

    fn start(&mut self, context: &Context) -> Result<&mut State> {
        let state = if let Some(state) = self.state.take() {
            state
        } else {
            context.check()?;
            let (model, is_minimal) = MinimalCurve::unsplit(&self.curve)?;
            State::new(model, (!is_minimal).then(|| self.curve.clone()), context)?
        };
        Ok(self.state.insert(state))
    }

    fn pursue(&mut self, goal: Goal, context: &Context) -> Result<&mut State> {
        let (method, given) = (self.method, self.curve.clone());
        let small_points = (-SMALL_X..=SMALL_X).filter_map(|x| given.lift_x(x.into()));
        let state = self.start(context)?;
        let hard = state.minimal.discriminant.significant_bits() > EASY_DISCRIMINANT_BITS;
        if hard
            && state.strategy.is_none()
            && goal != Goal::Rank
            && matches!(method, Method::Auto | Method::Search)
        {
            if state.plain.is_none() {
                for point in small_points {
                    state.basis.insert(state.change.forward(&point), context)?;
                }
            }
            if state.search_plainly(goal, HEAD_START_SECONDS, context)? {
                return Ok(state);
            }
            let share = context.with_timeout(FACTORING_SHARE * context.remaining());
            if matches!(state.factored(method, &share), Err(Error::Deadline | Error::Limit(_))) {
                context.note(|| {
                    "the discriminant is not factored: only the plain search is left".into()
                });
                let met = state.search_plainly(goal, f64::INFINITY, context)?;
                return if met { Ok(state) } else { Err(Error::Deadline) };
            }
        }
        let (strategy, basis) = state.factored(method, context)?;
        strategy.pursue(goal, basis, context)?;
        Ok(state)
    }
}

impl State {
    fn new(
        (minimal, change): (MinimalCurve, ModelChange),
        doubted: Option<Curve>,
        context: &Context,
    ) -> Result<Self> {
        let torsion = Torsion::new(&minimal.curve, context)?;
        let basis = if doubted.is_some() { Basis::on_integral_model } else { Basis::new };
        let basis = basis(&minimal, &torsion);
        Ok(Self {
            minimal,
            doubted,
            change,
            torsion,
            basis,
            plain: None,
            strategy: None,
            offered: 0,
        })
    }

    /// Moves to the true minimal model.
    fn settle(&mut self, context: &Context) -> Result<()> {
        if let Some(given) = &self.doubted {
            let mut settled = Self::new(MinimalCurve::new(given, context)?, None, context)?;
            for point in self.basis.points() {
                settled
                    .basis
                    .insert(settled.change.forward(&self.change.backward(point)), context)?;
            }
            *self = Self { offered: self.offered, ..settled };
        }
        Ok(())
    }

    fn factored(
        &mut self,
        method: Method,
        context: &Context,
    ) -> Result<(&mut Strategy, &mut Basis)> {
        self.settle(context)?;
        let strategy = if let Some(strategy) = self.strategy.take() {
            strategy
        } else {
            let local = LocalData::new(&self.minimal, context)?;
            Strategy::new(self.minimal.clone(), local, self.torsion.clone(), method)
        };
        Ok((self.strategy.insert(strategy), &mut self.basis))
    }

    /// Runs the plain search until its steps take longer than `seconds`; true if it met the goal.
    fn search_plainly(&mut self, goal: Goal, seconds: f64, context: &Context) -> Result<bool> {
        let plain = self.plain.get_or_insert_with(|| PlainHunt::new(&self.minimal, true));
        while plain.next_seconds().is_some_and(|next| next <= seconds) {
            for point in plain.search(&self.minimal, context)? {
                self.basis.insert(point, context)?;
            }
            if matches!(goal, Goal::PointsAbove(count) if self.basis.rank() > count) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
