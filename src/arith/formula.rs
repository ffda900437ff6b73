//! Formulas as trees, evaluated in Q or in any other [`Algebra`] over it.

use std::sync::Arc;

use rug::Rational;
use rug::ops::Pow;

use super::integer::rational_square_root;
use crate::{Context, Error};

/// The most bits in a product or power: about 5·10⁹ digits. GMP aborts when memory runs out.
const MAX_BITS: u64 = 1 << 34;

/// Why a formula has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoValue {
    /// It divides by zero.
    Undefined,
    /// It takes the square root of a rational that is not a square.
    Irrational,
    /// The algebra cannot express it.
    Opaque,
    /// The evaluation itself was stopped.
    Stopped(Error),
}

impl From<Error> for NoValue {
    fn from(error: Error) -> Self {
        Self::Stopped(error)
    }
}

pub type Evaluated<T> = Result<T, NoValue>;

/// The value if there is one, and an error only if the evaluation was stopped.
pub fn defined<T>(value: Evaluated<T>) -> crate::Result<Option<T>> {
    match value {
        Err(NoValue::Stopped(error)) => Err(error),
        value => Ok(value.ok()),
    }
}

/// A function on the rationals that is written outside Rust.
pub type Foreign = Arc<dyn Fn(Vec<Rational>) -> Evaluated<Rational> + Send + Sync>;

/// A formula in numbered variables.
#[derive(Clone)]
pub enum Formula {
    Number(Rational),
    Variable(usize),
    Sum(Vec<Formula>),
    Product(Vec<Formula>),
    Negative(Box<Formula>),
    Inverse(Box<Formula>),
    Power(Box<Formula>, u32),
    Numerator(Box<Formula>),
    Denominator(Box<Formula>),
    /// The non-negative square root.
    SquareRoot(Box<Formula>),
    Call(Foreign, Vec<Formula>),
}

/// Things that can stand for the variables of a formula.
pub trait Algebra {
    type Element: Clone;

    fn embed(&self, x: Rational) -> Self::Element;
    /// The rational that `x` is, if it is known to be one.
    fn constant(&self, x: &Self::Element) -> Option<Rational>;
    fn add(&self, x: Self::Element, y: &Self::Element) -> Evaluated<Self::Element>;
    fn multiply(&self, x: Self::Element, y: &Self::Element) -> Evaluated<Self::Element>;
    fn invert(&self, x: Self::Element) -> Evaluated<Self::Element>;

    fn negate(&self, x: Self::Element) -> Evaluated<Self::Element> {
        self.multiply(x, &self.embed(Rational::from(-1)))
    }

    fn power(&self, x: Self::Element, n: u32) -> Evaluated<Self::Element> {
        let one = self.embed(Rational::from(1));
        (0..u32::BITS - n.leading_zeros()).rev().try_fold(one, |power, bit| {
            let square = self.multiply(power.clone(), &power)?;
            if n >> bit & 1 == 1 { self.multiply(square, &x) } else { Ok(square) }
        })
    }

    /// What stands for the denominator of an `x` that is not constant.
    fn denominator(&self, _x: &Self::Element) -> Evaluated<Self::Element> {
        Err(NoValue::Opaque)
    }

    /// What stands for the square root of an `x` that is not constant.
    fn square_root(&self, _x: &Self::Element) -> Evaluated<Self::Element> {
        Err(NoValue::Opaque)
    }
}

impl Formula {
    /// The value in Q. Every variable must have its entry in `values`.
    pub fn value(&self, values: &[Rational], context: &Context) -> Evaluated<Rational> {
        self.evaluate(&Exact, values, context)
    }

    /// The value in `algebra`. Every variable must have its entry in `values`.
    pub fn evaluate<A: Algebra>(
        &self,
        algebra: &A,
        values: &[A::Element],
        context: &Context,
    ) -> Evaluated<A::Element> {
        let part = |formula: &Self| formula.evaluate(algebra, values, context);
        match self {
            Self::Number(x) => Ok(algebra.embed(x.clone())),
            Self::Variable(index) => Ok(values[*index].clone()),
            Self::Sum(terms) => fold(algebra, terms, 0, A::add, values, context),
            Self::Product(factors) => fold(algebra, factors, 1, A::multiply, values, context),
            Self::Negative(x) => algebra.negate(part(x)?),
            Self::Inverse(x) => algebra.invert(part(x)?),
            Self::Power(x, n) => algebra.power(part(x)?, *n),
            Self::Numerator(x) | Self::Denominator(x) => {
                let x = part(x)?;
                let denominator = match algebra.constant(&x) {
                    Some(x) => algebra.embed(x.into_numer_denom().1.into()),
                    None => algebra.denominator(&x)?,
                };
                let top = matches!(self, Self::Numerator(_));
                if top { algebra.multiply(x, &denominator) } else { Ok(denominator) }
            }
            Self::SquareRoot(x) => {
                let x = part(x)?;
                let Some(x) = algebra.constant(&x) else { return algebra.square_root(&x) };
                Ok(algebra.embed(rational_square_root(&x).ok_or(NoValue::Irrational)?))
            }
            Self::Call(function, arguments) => {
                let exact = |x| algebra.constant(&part(x)?).ok_or(NoValue::Opaque);
                let arguments = arguments.iter().map(exact).collect::<Evaluated<_>>()?;
                Ok(algebra.embed(function(arguments)?))
            }
        }
    }
}

/// The values of `parts` joined by `join`; `empty` if there are none.
fn fold<A: Algebra>(
    algebra: &A,
    parts: &[Formula],
    empty: u8,
    join: impl Fn(&A, A::Element, &A::Element) -> Evaluated<A::Element>,
    values: &[A::Element],
    context: &Context,
) -> Evaluated<A::Element> {
    let Some((first, rest)) = parts.split_first() else { return Ok(algebra.embed(empty.into())) };
    context.check()?;
    rest.iter().try_fold(first.evaluate(algebra, values, context)?, |total, part| match part {
        Formula::Variable(index) => join(algebra, total, &values[*index]),
        _ => join(algebra, total, &part.evaluate(algebra, values, context)?),
    })
}

/// The room that `x` takes, in bits, rounded up to whole words.
pub fn size_in_bits(x: &Rational) -> u64 {
    64 * (x.numer().significant_digits::<u64>() + x.denom().significant_digits::<u64>()) as u64
}

/// The rationals themselves.
pub struct Exact;

impl Exact {
    fn allow(bits: u64) -> Evaluated<()> {
        let refusal = || Error::Limit("a formula's value would pass 5 billion digits".into());
        if bits > MAX_BITS { Err(refusal().into()) } else { Ok(()) }
    }
}

impl Algebra for Exact {
    type Element = Rational;

    fn embed(&self, x: Rational) -> Rational {
        x
    }

    fn constant(&self, x: &Rational) -> Option<Rational> {
        Some(x.clone())
    }

    fn add(&self, x: Rational, y: &Rational) -> Evaluated<Rational> {
        Ok(x + y)
    }

    fn multiply(&self, x: Rational, y: &Rational) -> Evaluated<Rational> {
        Self::allow(size_in_bits(&x) + size_in_bits(y))?;
        Ok(x * y)
    }

    fn invert(&self, x: Rational) -> Evaluated<Rational> {
        if x.is_zero() { Err(NoValue::Undefined) } else { Ok(x.recip()) }
    }

    fn negate(&self, x: Rational) -> Evaluated<Rational> {
        Ok(-x)
    }

    fn power(&self, x: Rational, n: u32) -> Evaluated<Rational> {
        Self::allow(size_in_bits(&x).saturating_mul(n.into()))?;
        Ok(x.pow(n))
    }
}

#[cfg(test)]
mod tests {
    use super::Formula::*;
    use super::*;

    fn at(formula: &Formula, x: (i32, i32)) -> Evaluated<Rational> {
        formula.value(&[x.into()], &Context::default())
    }

    #[test]
    fn fractions_split_in_lowest_terms() {
        assert_eq!(at(&Numerator(Variable(0).into()), (6, -4)), Ok((-3).into()));
        assert_eq!(at(&Denominator(Variable(0).into()), (6, -4)), Ok(2.into()));
    }

    #[test]
    fn each_failure_is_named() {
        let formula = Inverse(SquareRoot(Variable(0).into()).into());
        assert_eq!(at(&formula, (4, 9)), Ok((3, 2).into()));
        assert_eq!(at(&formula, (0, 1)), Err(NoValue::Undefined));
        assert_eq!(at(&formula, (-4, 9)), Err(NoValue::Irrational));
        let huge = at(&Power(Variable(0).into(), u32::MAX), (3, 1));
        assert!(matches!(huge, Err(NoValue::Stopped(Error::Limit(_)))));
    }
}
