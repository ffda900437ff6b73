//! The map of a puzzle as functions on its curve: its limits, and what holds at every point.

use std::cell::{Cell, RefCell};

use rug::Rational;

use super::Puzzle;
use super::system::broken_map;
use crate::arith::formula::{Algebra, Evaluated, NoValue, defined};
use crate::curve::{Function, FunctionField, Point};
use crate::{Context, Result};

type StandIn<'a> = &'a dyn Fn(&Function) -> Evaluated<Function>;

/// The function field, with stand-ins for the operations that it lacks.
pub(super) struct Extended<'a> {
    pub field: &'a FunctionField,
    pub denominator: StandIn<'a>,
    pub square_root: StandIn<'a>,
}

impl Algebra for Extended<'_> {
    type Element = Function;

    fn embed(&self, x: Rational) -> Function {
        self.field.embed(x)
    }

    fn constant(&self, x: &Function) -> Option<Rational> {
        self.field.constant(x)
    }

    fn add(&self, x: Function, y: &Function) -> Evaluated<Function> {
        self.field.add(x, y)
    }

    fn multiply(&self, x: Function, y: &Function) -> Evaluated<Function> {
        self.field.multiply(x, y)
    }

    fn invert(&self, x: Function) -> Evaluated<Function> {
        self.field.invert(x)
    }

    fn denominator(&self, x: &Function) -> Evaluated<Function> {
        (self.denominator)(x)
    }

    fn square_root(&self, x: &Function) -> Evaluated<Function> {
        (self.square_root)(x)
    }
}

impl Puzzle {
    /// The unknowns as functions, with `denominator` in place of each den() that varies.
    fn functions(&self, denominator: StandIn, context: &Context) -> Evaluated<Vec<Function>> {
        match self.rational_functions(context) {
            Err(NoValue::Opaque) => {
                let square_root = &|_: &Function| Err(NoValue::Opaque);
                let algebra = Extended { field: &self.field, denominator, square_root };
                self.apply(&algebra, self.field.coordinates(), context)
            }
            functions => functions,
        }
    }

    fn rational_functions(&self, context: &Context) -> Evaluated<Vec<Function>> {
        if let Some(functions) = self.functions.get() {
            return functions.clone();
        }
        match self.apply(&self.field, self.field.coordinates(), context) {
            Err(NoValue::Stopped(error)) => Err(error.into()),
            functions => self.functions.get_or_init(|| functions).clone(),
        }
    }

    /// Functions with the same signs at every real point as those that `derive` makes from the
    /// variables of the system.
    ///
    /// A den() that varies is some positive number. Two choices for these numbers must give
    /// proportional results, as they do when `derive` is homogeneous in each pair num(), den().
    pub(super) fn signs_of(
        &self,
        derive: impl Fn(Vec<Function>) -> Evaluated<Vec<Function>>,
        context: &Context,
    ) -> Evaluated<Vec<Function>> {
        let field = &self.field;
        let seen = RefCell::new(Vec::new());
        let distinct = |x: &Function| {
            let mut seen = seen.borrow_mut();
            seen.push(x.clone());
            Ok(field.embed((seen.iter().take_while(|y| *y != x).count() + 2).into()))
        };
        let scaled = derive(self.functions(&distinct, context)?)?;
        if seen.borrow().is_empty() {
            return Ok(scaled);
        }
        let plain = derive(self.functions(&|_| Ok(field.embed(1.into())), context)?)?;
        for (x, y) in plain.iter().zip(scaled).filter(|(x, y)| *x != y) {
            let ratio = defined(field.invert(y).and_then(|y| field.multiply(y, x)))?;
            if !ratio.and_then(|ratio| field.constant(&ratio)).is_some_and(|r| r.is_positive()) {
                return Err(NoValue::Opaque);
            }
        }
        Ok(plain)
    }

    /// The limit of the map at `point`; a projective one if the puzzle is integral.
    pub(super) fn limit(&self, point: &Point, context: &Context) -> Evaluated<Vec<Rational>> {
        let field = &self.field;
        let denominator = |x: &Function| match field.leading_term(x, point) {
            Some((..0, _)) => field.invert(x.clone()),
            Some((0, value)) => Ok(field.embed(value.denom().into())),
            _ => Ok(field.embed(1.into())),
        };
        let functions = self.functions(&denominator, context)?;
        let terms = functions.iter().enumerate().map(|(i, x)| {
            let weight = self.system.weights.as_ref().map_or(1, |weights| weights[i]);
            field.leading_term(x, point).map(|(order, c)| (Rational::from((order, weight)), c))
        });
        let terms: Vec<_> = terms.collect();
        let least = terms.iter().flatten().map(|(order, _)| order.clone()).min();
        let level = match least {
            Some(least) if self.system.weights.is_some() && least.is_integer() => least,
            Some(least) if self.system.weights.is_some() || least < 0 => {
                return Err(NoValue::Undefined);
            }
            _ => Rational::new(),
        };
        let value = |term: Option<(Rational, Rational)>| term.filter(|(order, _)| *order == level);
        Ok(terms.into_iter().map(|term| value(term).unwrap_or_default().1).collect())
    }

    /// Fails if the map is made of rational functions that break an equation.
    pub fn verify_map(&self, context: &Context) -> Result<()> {
        let Some(functions) = defined(self.rational_functions(context))? else { return Ok(()) };
        let values = self.variables(&self.field, functions);
        for equation in &self.system.equations {
            let value = defined(equation.formula.evaluate(&self.field, &values, context))?;
            if value.is_some_and(|x| !x.is_zero()) {
                return Err(broken_map(equation));
            }
        }
        Ok(())
    }

    /// Whether the map is nowhere defined, or sends the whole curve to one solution. The curve
    /// then says nothing about the puzzle at these parameters.
    pub fn collapses(&self, context: &Context) -> Result<bool> {
        let field = &self.field;
        let constant = || {
            let mut functions = self.functions(&|_| Ok(field.embed(1.into())), context)?;
            if let Some(weights) = &self.system.weights {
                // Unknowns that grow at different rates have no constant ratio.
                let plain = functions.iter().zip(weights).filter(|(_, w)| **w == 1);
                let mut orders = plain.filter_map(|(x, _)| field.leading_term(x, &Point::Identity));
                if orders.next().is_some_and(|first| orders.any(|other| other.0 != first.0)) {
                    return Ok(false);
                }
                let unit = functions.iter().zip(weights).find(|(x, w)| !x.is_zero() && **w == 1);
                let unit = field.invert(unit.ok_or(NoValue::Undefined)?.0.clone())?;
                for (x, w) in functions.iter_mut().zip(weights) {
                    *x = field.multiply(field.power(unit.clone(), *w)?, x)?;
                }
            }
            Ok(functions.iter().all(|x| field.constant(x).is_some()))
        };
        match constant() {
            Err(NoValue::Undefined) => Ok(true),
            constant => Ok(defined(constant)? == Some(true)),
        }
    }

    /// The text of a formula that must not be 0, and is 0 on the whole curve.
    pub fn vanishing(&self, context: &Context) -> Result<Option<&str>> {
        let nonzero = &self.system.nonzero;
        let derive = |unknowns| {
            let values = self.variables(&self.field, unknowns);
            nonzero.iter().map(|x| x.formula.evaluate(&self.field, &values, context)).collect()
        };
        let functions = defined(self.signs_of(derive, context))?.unwrap_or_default();
        Ok(functions.iter().position(Function::is_zero).map(|i| nonzero[i].text.as_str()))
    }

    /// Whether the map's square roots are rational on whole cosets of 2E(Q), so that one point
    /// with an irrational root rules out its coset.
    pub fn roots_follow_cosets(&self, context: &Context) -> Result<bool> {
        let field = &self.field;
        let [u, v] = field.coordinates();
        let (follow, count) = (Cell::new(true), Cell::new(1_u32));
        // The stand-ins involve v, so that a root of something made from one is not accepted.
        let stand_in = |_: &Function| {
            count.set(count.get() + 1);
            field.add(field.multiply(field.embed(count.get().into()), &u)?, &v)
        };
        let square_root = &|x: &Function| {
            follow.set(follow.get() && field.is_descent_function(x));
            stand_in(x)
        };
        let algebra = Extended { field, denominator: &stand_in, square_root };
        let applied = defined(self.apply(&algebra, field.coordinates(), context))?;
        Ok(applied.is_some() && follow.get())
    }
}
