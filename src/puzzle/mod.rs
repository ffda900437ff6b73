//! From a point of a curve to a checked solution of a puzzle that is given as formulas.
//!
//! The variables of a [`System`]'s formulas are its known values followed by the unknowns. Those
//! of a puzzle's [`Map`] are the known values, two inputs (u and v, or a family's variable and an unused
//! one), and the results of its earlier steps.

mod arcs;
mod egg;
mod enumerate;
mod line;
mod region;
mod residues;
mod scaled;
mod sections;
mod sieve;
mod signs;
mod symbolic;
mod system;

use std::sync::{Arc, OnceLock};

use rug::Rational;

pub use arcs::RealArcs;
pub use egg::descent_excludes_egg;
pub use enumerate::{Combination, Enumeration};
pub use region::Region;
pub use sections::SectionSearch;
pub use sieve::{Candidate, Demand, Goal, MAX_TESTS, Sieve, Test};
pub use system::{Condition, System};

use self::scaled::Scaled;
use crate::arith::formula::{Algebra, Evaluated, Exact, Formula, NoValue, defined};
use crate::curve::{Function, FunctionField, Point};
use crate::{Context, Result};

/// Assignments in order, each of which adds one variable to those given.
pub struct Map {
    pub steps: Vec<Formula>,
    /// The variables that are the result.
    pub outputs: Vec<usize>,
}

impl Map {
    pub fn evaluate<A: Algebra>(
        &self,
        algebra: &A,
        mut values: Vec<A::Element>,
        context: &Context,
    ) -> Evaluated<Vec<A::Element>> {
        for step in &self.steps {
            values.push(step.evaluate(algebra, &values, context)?);
        }
        Ok(self.outputs.iter().map(|&index| values[index].clone()).collect())
    }
}

/// What one point gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Values that passed every equation and condition in exact arithmetic.
    Solution(Vec<Rational>),
    /// The map takes an irrational square root there.
    Irrational,
    Nothing,
}

/// A system at given parameters, with a map to its unknowns.
pub struct Puzzle {
    system: Arc<System>,
    map: Arc<Map>,
    known: Vec<Rational>,
    /// Whether solutions must meet the system's `positive` conditions.
    positive: bool,
    /// The functions on the curve that the map starts from.
    field: FunctionField,
    /// The unknowns in that field, if they are rational functions.
    functions: OnceLock<Evaluated<Vec<Function>>>,
}

impl Puzzle {
    /// A puzzle whose map starts from v² = u³ + a·u² + b·u + c, or from the line if `cubic` is
    /// `None`.
    pub fn new(
        system: Arc<System>,
        map: Arc<Map>,
        known: Vec<Rational>,
        cubic: Option<[&Rational; 3]>,
        positive: bool,
    ) -> Self {
        // The functions of u alone are the same on every curve.
        let field =
            FunctionField::new(cubic.unwrap_or([Rational::ZERO, Rational::ZERO, Rational::ONE]));
        Self { system, map, known, positive, field, functions: OnceLock::new() }
    }

    /// The solution that a point gives. At the identity, and where the formulas are 0/0, the map
    /// is extended by continuity. It is an error if the map's values break an equation.
    pub fn at_point(&self, point: &Point, context: &Context) -> Result<Verdict> {
        let direct = point.xy().ok_or(NoValue::Undefined);
        match direct.and_then(|(u, v)| self.values_at(u, v, context)) {
            Ok(values) if !self.system.is_origin(&values) => self.judge(values, context),
            Ok(_) | Err(NoValue::Undefined | NoValue::Opaque) => {
                let limit = defined(self.limit(point, context))?;
                limit.map_or(Ok(Verdict::Nothing), |values| self.judge(values, context))
            }
            Err(NoValue::Irrational) => Ok(Verdict::Irrational),
            Err(NoValue::Stopped(error)) => Err(error),
        }
    }

    /// The solution that a family gives at the value `k` of its variable.
    pub fn at_parameter(&self, k: Rational, context: &Context) -> Result<Verdict> {
        let values = defined(self.apply(&Exact, [k, Rational::new()], context))?;
        values.map_or(Ok(Verdict::Nothing), |values| self.judge(values, context))
    }

    /// The text of an equation whose signs alone rule out the solutions sought.
    pub fn obstruction(&self, context: &Context) -> Result<Option<&str>> {
        if self.positive { self.system.sign_obstruction(&self.known, context) } else { Ok(None) }
    }

    /// The unknowns at (u, v); only up to scale if the puzzle is integral.
    fn values_at(&self, u: &Rational, v: &Rational, context: &Context) -> Evaluated<Vec<Rational>> {
        if let Some(weights) = self.system.weights.as_ref().filter(|_| !v.is_integer()) {
            let (algebra, point) = Scaled::at(u, v);
            match self.apply(&algebra, point, context) {
                Err(NoValue::Opaque) => {}
                values => return algebra.cleared(values?, weights),
            }
        }
        self.apply(&Exact, [u.clone(), v.clone()], context)
    }

    fn judge(&self, values: Vec<Rational>, context: &Context) -> Result<Verdict> {
        let solution = self.system.solution(&self.known, values, self.positive, context)?;
        Ok(solution.map_or(Verdict::Nothing, Verdict::Solution))
    }

    /// The known values in `algebra`, followed by `rest`.
    fn variables<A: Algebra>(
        &self,
        algebra: &A,
        rest: impl IntoIterator<Item = A::Element>,
    ) -> Vec<A::Element> {
        self.known.iter().map(|x| algebra.embed(x.clone())).chain(rest).collect()
    }

    /// The unknowns that the map gives, in any algebra.
    fn apply<A: Algebra>(
        &self,
        algebra: &A,
        inputs: [A::Element; 2],
        context: &Context,
    ) -> Evaluated<Vec<A::Element>> {
        self.map.evaluate(algebra, self.variables(algebra, inputs), context)
    }
}
