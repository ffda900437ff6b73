//! Polynomials at a large point, without a gcd at each step.
//!
//! With u = a/d² and v = b/d³, a polynomial in u and v is n/dᵏ for an n whose denominator comes
//! only from the coefficients. A gcd costs as much as some twenty products.

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::arith::formula::{Algebra, Evaluated, Exact, NoValue};

/// Numbers written (n, k) for n/dᵏ.
pub struct Scaled {
    d: Rational,
}

pub type Term = (Rational, u32);

impl Scaled {
    /// The algebra for the point (u, v), and its two coordinates in it.
    pub fn at(u: &Rational, v: &Rational) -> (Self, [Term; 2]) {
        let d: Integer = Rational::from((v.denom(), u.denom())).into_numer_denom().0;
        let term =
            |x: &Rational, k: u32| (Rational::from((d.clone().pow(k), x.denom())) * x.numer(), k);
        let coordinates = [term(u, 2), term(v, 3)];
        (Self { d: d.into() }, coordinates)
    }

    /// The n with which `x` is n/dᵏ, for a k no less than its own.
    fn over(&self, x: Term, k: u32) -> Evaluated<Rational> {
        if x.1 == k { Ok(x.0) } else { Exact.multiply(x.0, &Exact.power(self.d.clone(), k - x.1)?) }
    }

    /// (λ^w₁·x₁, λ^w₂·x₂, …) for the least power λ of d that clears it from every denominator.
    pub fn cleared(&self, values: Vec<Term>, weights: &[u32]) -> Evaluated<Vec<Rational>> {
        let k = values.iter().zip(weights).map(|(x, &w)| x.1.div_ceil(w)).max().unwrap_or(0);
        values.into_iter().zip(weights).map(|(x, w)| self.over(x, k * w)).collect()
    }
}

impl Algebra for Scaled {
    type Element = Term;

    fn embed(&self, x: Rational) -> Term {
        (x, 0)
    }

    fn constant(&self, x: &Term) -> Option<Rational> {
        (x.1 == 0).then(|| x.0.clone())
    }

    fn add(&self, x: Term, y: &Term) -> Evaluated<Term> {
        let k = x.1.max(y.1);
        Ok((self.over(x, k)? + self.over(y.clone(), k)?, k))
    }

    fn multiply(&self, x: Term, y: &Term) -> Evaluated<Term> {
        Ok((Exact.multiply(x.0, &y.0)?, x.1.checked_add(y.1).ok_or(NoValue::Opaque)?))
    }

    fn invert(&self, x: Term) -> Evaluated<Term> {
        Ok((Exact.invert(self.constant(&x).ok_or(NoValue::Opaque)?)?, 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::arith::formula::Formula::*;

    #[test]
    fn cleared_values_are_a_multiple_of_the_exact_ones() {
        let third = Inverse(Number(3.into()).into());
        let line = Sum(vec![Product(vec![third, Variable(0)]), Variable(1), Number(7.into())]);
        let formulas = [line, Power(Variable(0).into(), 2)];
        for (u, v) in [((25, 4), (-75, 8)), ((5, 18), (7, 4)), ((2, 1), (0, 1))] {
            let (point, context) = ([u, v].map(Rational::from), Context::default());
            let (algebra, terms) = Scaled::at(&point[0], &point[1]);
            let scaled = formulas.iter().map(|f| f.evaluate(&algebra, &terms, &context).unwrap());
            let cleared = algebra.cleared(scaled.collect(), &[1, 2]).unwrap();
            let exact = formulas.each_ref().map(|f| f.value(&point, &context).unwrap());
            let factor = cleared[0].clone() / &exact[0];
            assert_eq!(cleared[1], factor.square() * &exact[1]);
        }
    }
}
