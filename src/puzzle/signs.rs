//! Equations that no positive solution can meet, by the rule of signs.

use rug::Rational;

use super::{Condition, System};
use crate::arith::formula::{Algebra, Evaluated, NoValue, defined};
use crate::{Context, Result};

impl System {
    /// The text of an equation whose two sides differ in sign at every positive solution, going
    /// only by which unknowns must themselves be positive.
    pub(super) fn sign_obstruction(
        &self,
        known: &[Rational],
        context: &Context,
    ) -> Result<Option<&str>> {
        let mut values: Vec<Sign> = known.iter().cloned().map(Sign::Exactly).collect();
        values.resize(known.len() + self.absolute.len(), Sign::Unknown);
        for i in self.positive.iter().filter_map(Condition::variable).filter(|&i| i >= known.len())
        {
            values[i] = Sign::Strictly(1);
        }
        for Condition { text, formula } in &self.equations {
            let value = defined(formula.evaluate(&Signs, &values, context))?;
            if value.and_then(|x| x.sign()).is_some_and(|sign| sign != 0) {
                return Ok(Some(text));
            }
        }
        Ok(None)
    }
}

/// What is known of a real number.
#[derive(Clone)]
enum Sign {
    Exactly(Rational),
    /// Non-zero, with the sign 1 or −1.
    Strictly(i8),
    Unknown,
}

impl Sign {
    fn sign(&self) -> Option<i8> {
        match self {
            Self::Exactly(x) => Some(x.cmp0() as i8),
            Self::Strictly(sign) => Some(*sign),
            Self::Unknown => None,
        }
    }
}

/// The rule of signs.
struct Signs;

impl Algebra for Signs {
    type Element = Sign;

    fn embed(&self, x: Rational) -> Sign {
        Sign::Exactly(x)
    }

    fn constant(&self, x: &Sign) -> Option<Rational> {
        if let Sign::Exactly(x) = x { Some(x.clone()) } else { None }
    }

    fn add(&self, x: Sign, y: &Sign) -> Evaluated<Sign> {
        Ok(match (x.sign().zip(y.sign()), x, y) {
            (_, Sign::Exactly(x), Sign::Exactly(y)) => Sign::Exactly(x + y),
            (Some((s, t)), ..) if s * t >= 0 => Sign::Strictly((s + t).signum()),
            _ => Sign::Unknown,
        })
    }

    fn multiply(&self, x: Sign, y: &Sign) -> Evaluated<Sign> {
        Ok(match (x.sign(), y.sign(), x, y) {
            (.., Sign::Exactly(x), Sign::Exactly(y)) => Sign::Exactly(x * y),
            (Some(0), ..) | (_, Some(0), ..) => Sign::Exactly(Rational::new()),
            (Some(s), Some(t), ..) => Sign::Strictly(s * t),
            _ => Sign::Unknown,
        })
    }

    fn invert(&self, x: Sign) -> Evaluated<Sign> {
        match x {
            Sign::Exactly(x) if x.is_zero() => Err(NoValue::Undefined),
            Sign::Exactly(x) => Ok(Sign::Exactly(x.recip())),
            x => Ok(x),
        }
    }
}
