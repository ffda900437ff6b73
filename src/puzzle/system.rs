//! The equations and conditions of a puzzle, and the exact check of a solution.

use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

use crate::arith::factor::factor;
use crate::arith::formula::{Formula, defined};
use crate::arith::integer::{clear_denominators, make_primitive};
use crate::{Context, Error, Result};

/// A formula, with the text by which messages name it.
pub struct Condition {
    pub text: String,
    pub formula: Formula,
}

impl Condition {
    /// The variable that the formula is, if it is no more than that.
    pub(super) fn variable(&self) -> Option<usize> {
        if let Formula::Variable(i) = self.formula { Some(i) } else { None }
    }
}

/// Conditions, the test that their values must pass, and the words for a failure.
type Demand<'a> = (&'a [Condition], fn(&Rational) -> bool, &'a str);

pub struct System {
    /// Formulas that must be 0.
    pub equations: Vec<Condition>,
    /// Formulas that must not be 0.
    pub nonzero: Vec<Condition>,
    /// Formulas that must exceed 0 when a positive solution is wanted.
    pub positive: Vec<Condition>,
    /// For an integral puzzle, the w with which (λ^w₁·x₁, λ^w₂·x₂, …) is a solution whenever x is.
    /// At least one is 1.
    pub weights: Option<Vec<u32>>,
    /// For each unknown, whether its sign is dropped where the equations allow.
    pub absolute: Vec<bool>,
}

impl System {
    /// Whether these values of an integral puzzle are all 0, and so name no projective point.
    pub(super) fn is_origin(&self, values: &[Rational]) -> bool {
        self.weights.is_some() && values.iter().all(Rational::is_zero)
    }

    /// Which unknowns change sign, in each of the ways to negate a solution as a whole.
    pub(super) fn negations(&self) -> Vec<Vec<bool>> {
        let odd = self.weights.iter().map(|weights| weights.iter().map(|w| w % 2 == 1).collect());
        [vec![false; self.absolute.len()]].into_iter().chain(odd).collect()
    }

    /// The first thing wrong with `unknowns` as a solution, in words.
    pub fn fault(
        &self,
        known: &[Rational],
        unknowns: &[Rational],
        positive: bool,
        context: &Context,
    ) -> Result<Option<String>> {
        if self.weights.is_some() && !unknowns.iter().all(Rational::is_integer) {
            return Ok(Some("the unknowns must be integers".into()));
        }
        let values = [known, unknowns].concat();
        let demands: [Demand; 3] = [
            (&self.nonzero, |x| !x.is_zero(), "is 0"),
            (if positive { &self.positive } else { &[] }, Rational::is_positive, "is not positive"),
            (&self.equations, Rational::is_zero, "does not hold"),
        ];
        for (conditions, holds, complaint) in demands {
            for Condition { text, formula } in conditions {
                match defined(formula.value(&values, context))? {
                    None => return Ok(Some(format!("{text} is undefined"))),
                    Some(x) if !holds(&x) => return Ok(Some(format!("{text} {complaint}"))),
                    Some(_) => {}
                }
            }
        }
        Ok(None)
    }

    /// The solution that a map's `values` stand for: in lowest terms, with the best signs, and
    /// checked. It is an error if the values themselves break an equation.
    pub(super) fn solution(
        &self,
        known: &[Rational],
        mut values: Vec<Rational>,
        positive: bool,
        context: &Context,
    ) -> Result<Option<Vec<Rational>>> {
        let is_zero = |condition: &Condition| {
            let unknown = condition.variable().and_then(|i| i.checked_sub(known.len()));
            unknown.is_some_and(|i| values[i].is_zero())
        };
        if self.is_origin(&values) || self.nonzero.iter().any(is_zero) {
            return Ok(None);
        }
        if let Some(weights) = &self.weights {
            values = lowest_terms(values, weights, context)?;
        }
        let solves = |x: &[Rational]| Ok(self.fault(known, x, positive, context)?.is_none());
        let mut variants: Vec<_> =
            self.negations().iter().map(|negated| self.signed(&values, negated)).collect();
        variants.sort_by_key(|x| x.iter().filter(|x| x.is_negative()).count());
        for variant in variants {
            if solves(&variant)? {
                return Ok(Some(variant));
            }
        }
        self.require_equations(&[known, &values].concat(), context)?;
        if positive || !solves(&values)? {
            return Ok(None);
        }
        // Not every sign can go: drop those that can.
        for i in 0..values.len() {
            let mut tidier = values.clone();
            tidier[i].abs_mut();
            if self.absolute[i] && solves(&tidier)? {
                values = tidier;
            }
        }
        Ok(Some(values))
    }

    fn signed(&self, values: &[Rational], negated: &[bool]) -> Vec<Rational> {
        let signed = |(i, x): (usize, &Rational)| match (self.absolute[i], negated[i]) {
            (true, _) => x.clone().abs(),
            (false, true) => -x.clone(),
            (false, false) => x.clone(),
        };
        values.iter().enumerate().map(signed).collect()
    }

    fn require_equations(&self, values: &[Rational], context: &Context) -> Result<()> {
        for equation in &self.equations {
            if defined(equation.formula.value(values, context))?.is_some_and(|x| !x.is_zero()) {
                return Err(broken_map(equation));
            }
        }
        Ok(())
    }
}

pub(super) fn broken_map(equation: &Condition) -> Error {
    let text = &equation.text;
    Error::Invalid(format!("the declared map does not give solutions: its values break {text}"))
}

/// The least integral multiple (λ^w₁·x₁, λ^w₂·x₂, …) of `values`, with λ > 0.
///
/// The unknowns of weight 1 are made coprime first. Any denominator that is left in the others
/// comes from the equations' coefficients, and is factored.
fn lowest_terms(
    values: Vec<Rational>,
    weights: &[u32],
    context: &Context,
) -> Result<Vec<Rational>> {
    let plain = values.iter().zip(weights).filter(|(_, w)| **w == 1);
    let (denominator, mut plain) =
        clear_denominators(&plain.map(|(x, _)| x.clone()).collect::<Vec<_>>());
    context.check()?;
    let divisor = make_primitive(&mut plain).max(1.into());
    let mut plain = plain.into_iter();
    let mut scale = |(x, &w): (Rational, &u32)| match w {
        1 => plain.next().expect("one for each weight of 1").into(),
        _ => x * Rational::from((&denominator, &divisor)).pow(w),
    };
    let values: Vec<Rational> = values.into_iter().zip(weights).map(&mut scale).collect();
    let mut multiplier = Integer::from(1);
    for (x, &w) in values.iter().zip(weights).filter(|(x, _)| !x.is_integer()) {
        for (p, exponent) in factor(x.denom(), context)? {
            multiplier.lcm_mut(&p.pow(exponent.div_ceil(w)));
        }
    }
    Ok(values.into_iter().zip(weights).map(|(x, w)| x * (&multiplier).pow(w).complete()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lowest_terms_respect_the_weights() {
        let reduced = |values: [(i32, i32); 3], weights: [u32; 3]| {
            lowest_terms(values.map(Rational::from).to_vec(), &weights, &Context::default())
        };
        let integers = |values: [i32; 3]| Ok(values.map(Rational::from).to_vec());
        assert_eq!(reduced([(4, 3), (-2, 1), (10, 7)], [1, 1, 1]), integers([14, -21, 15]));
        assert_eq!(reduced([(3, 1), (6, 1), (45, 4)], [1, 1, 2]), integers([2, 4, 5]));
    }
}
