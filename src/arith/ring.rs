//! The rings in which one formula is evaluated: Q, R, Q_p, prime fields, and series over them.
//!
//! A ring is a value that holds what its elements share, such as a modulus or a precision.

use std::f64::consts::LN_2;

use rug::{Assign, Complete, Float, Integer, Rational};

use super::integer::rational_square_root;
use super::matrix::Matrix;

pub trait Ring {
    type Element: Clone + 'static;

    fn integer(&self, n: &Integer) -> Self::Element;

    /// Σ nᵢ·xᵢ.
    fn combination<'a>(
        &self,
        terms: impl Iterator<Item = (&'a Integer, &'a Self::Element)> + Clone,
    ) -> Self::Element;

    /// Σ xᵢ·yᵢ.
    fn dot<'a>(
        &self,
        terms: impl Iterator<Item = (&'a Self::Element, &'a Self::Element)> + Clone,
    ) -> Self::Element;

    /// 1/x, if x is known to be a unit.
    fn inverse(&self, x: &Self::Element) -> Option<Self::Element>;

    /// A square root of x, if x is known to be the square of a unit. Which of the two depends on
    /// the leading digits or term alone.
    fn sqrt(&self, x: &Self::Element) -> Option<Self::Element>;

    /// The constant term of a series, and any other element itself.
    fn constant(&self, x: &Self::Element) -> Self::Element {
        x.clone()
    }

    fn one(&self) -> Self::Element {
        self.integer(Integer::ONE)
    }

    fn add(&self, x: &Self::Element, y: &Self::Element) -> Self::Element {
        self.combination([(Integer::ONE, x), (Integer::ONE, y)].into_iter())
    }

    fn sub(&self, x: &Self::Element, y: &Self::Element) -> Self::Element {
        self.combination([(Integer::ONE, x), (Integer::NEG_ONE, y)].into_iter())
    }

    fn neg(&self, x: &Self::Element) -> Self::Element {
        self.scale(Integer::NEG_ONE, x)
    }

    /// n·x.
    fn scale(&self, n: &Integer, x: &Self::Element) -> Self::Element {
        self.combination([(n, x)].into_iter())
    }

    fn mul(&self, x: &Self::Element, y: &Self::Element) -> Self::Element {
        self.dot([(x, y)].into_iter())
    }

    /// x·y for a y that is its own [`Ring::constant`].
    fn mul_by_constant(&self, x: &Self::Element, y: &Self::Element) -> Self::Element {
        self.mul(x, y)
    }

    /// x/y, if y is known to be a unit.
    fn div(&self, x: &Self::Element, y: &Self::Element) -> Option<Self::Element> {
        Some(self.mul(x, &self.inverse(y)?))
    }

    /// x, if its denominator is a unit.
    fn rational(&self, x: &Rational) -> Option<Self::Element> {
        self.div(&self.integer(x.numer()), &self.integer(x.denom()))
    }

    /// The linear form with these coefficients at v.
    fn form(&self, coefficients: &[Integer], v: &[Self::Element]) -> Self::Element {
        self.combination(coefficients.iter().zip(v).filter(|(n, _)| !n.is_zero()))
    }

    /// M·v.
    fn apply(&self, m: &Matrix, v: &[Self::Element]) -> Vec<Self::Element> {
        (0..m.height()).map(|i| self.form(&m[i], v)).collect()
    }

    /// The products vᵢ·vⱼ with i ≤ j, in the order v₀², v₀v₁, …, v₁², ….
    fn squares(&self, v: &[Self::Element]) -> Vec<Self::Element> {
        (0..v.len()).flat_map(|i| v[i..].iter().map(move |y| self.mul(&v[i], y))).collect()
    }

    /// The products uᵢ·vⱼ, in the order u₀v₀, u₀v₁, ….
    fn products(&self, u: &[Self::Element], v: &[Self::Element]) -> Vec<Self::Element> {
        u.iter().flat_map(|x| v.iter().map(move |y| self.mul(x, y))).collect()
    }
}

/// A field with an absolute value.
pub trait Normed: Ring {
    /// log |x|, with |p| = 1/p in Q_p. Very negative for what cannot be told from 0.
    fn ln_abs(&self, x: &Self::Element) -> f64;
}

/// R or Q_p, at some precision.
pub trait Completion: Normed {
    /// A rational with every known digit of x, if they settle its square class.
    fn approximation(&self, x: &Self::Element) -> Option<Rational>;
}

/// Q.
#[derive(Clone, Copy, Debug)]
pub struct Rationals;

impl Ring for Rationals {
    type Element = Rational;

    fn integer(&self, n: &Integer) -> Rational {
        n.into()
    }

    fn combination<'a>(
        &self,
        terms: impl Iterator<Item = (&'a Integer, &'a Rational)>,
    ) -> Rational {
        terms.map(|(n, x)| (n * x).complete()).sum()
    }

    fn dot<'a>(&self, terms: impl Iterator<Item = (&'a Rational, &'a Rational)>) -> Rational {
        terms.map(|(x, y)| (x * y).complete()).sum()
    }

    fn inverse(&self, x: &Rational) -> Option<Rational> {
        (!x.is_zero()).then(|| x.recip_ref().complete())
    }

    fn sqrt(&self, x: &Rational) -> Option<Rational> {
        rational_square_root(x).filter(|root| !root.is_zero())
    }
}

/// R, in floating point. Rounding errors are not tracked.
#[derive(Clone, Copy, Debug)]
pub struct Reals {
    pub bits: u32,
}

impl Reals {
    /// The sum of the `terms`, each of which is written into a scratch number by `product`.
    fn sum<T>(self, terms: impl Iterator<Item = T>, product: impl Fn(&mut Float, T)) -> Float {
        let (mut sum, mut scratch) = (Float::new(self.bits), Float::new(self.bits));
        for term in terms {
            product(&mut scratch, term);
            sum += &scratch;
        }
        sum
    }
}

impl Ring for Reals {
    type Element = Float;

    fn integer(&self, n: &Integer) -> Float {
        Float::with_val(self.bits, n)
    }

    fn combination<'a>(&self, terms: impl Iterator<Item = (&'a Integer, &'a Float)>) -> Float {
        self.sum(terms, |product, (n, x)| product.assign(x * n))
    }

    fn dot<'a>(&self, terms: impl Iterator<Item = (&'a Float, &'a Float)>) -> Float {
        self.sum(terms, |product, (x, y)| product.assign(x * y))
    }

    fn inverse(&self, x: &Float) -> Option<Float> {
        x.is_normal().then(|| Float::with_val(self.bits, x.recip_ref()))
    }

    fn sqrt(&self, x: &Float) -> Option<Float> {
        (*x > 0).then(|| Float::with_val(self.bits, x.sqrt_ref()))
    }
}

impl Completion for Reals {
    fn approximation(&self, x: &Float) -> Option<Rational> {
        x.to_rational().filter(|x| !x.is_zero())
    }
}

impl Normed for Reals {
    fn ln_abs(&self, x: &Float) -> f64 {
        let (mantissa, exponent) = x.to_f64_exp();
        mantissa.abs().ln() + f64::from(exponent) * LN_2
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::padic::Padics;
    use crate::arith::prime_field::PrimeField;
    use crate::arith::series::Series;

    /// √(x²y²)² / (xy)² − 1 and (x + y)(x − y) − x² + y², which are 0 in any ring.
    fn zeros<R: Ring>(ring: &R, x: &R::Element, y: &R::Element) -> [R::Element; 2] {
        let squares = ring.squares(&[x.clone(), y.clone()]);
        let root = ring.sqrt(&ring.mul(&squares[0], &squares[2])).unwrap();
        let ratio = ring.div(&root, &squares[1]).unwrap();
        let product = ring.mul(&ring.add(x, y), &ring.sub(x, y));
        let difference = ring.form(&[1, 0, -1].map(Integer::from), &squares);
        [ring.sub(&ring.mul(&ratio, &ratio), &ring.one()), ring.sub(&product, &difference)]
    }

    fn check<R: Ring>(ring: &R, is_zero: impl Fn(&R::Element) -> bool) {
        let mut random = fastrand::Rng::with_seed(1);
        let series = Series::new(ring, 6);
        for _ in 0..40 {
            let mut number = || {
                let x = Rational::from((random.i32(1..200) * [1, -1][random.usize(..2)], 12));
                ring.rational(&x).unwrap()
            };
            assert!(zeros(ring, &number(), &number()).iter().all(&is_zero));
            let [x, y] = [(); 2].map(|()| series.polynomial([number(), number(), number()]));
            assert!(zeros(&series, &x, &y).iter().flatten().all(&is_zero));
            assert!(!is_zero(&number()));
        }
        assert!(ring.inverse(&ring.integer(&Integer::ZERO)).is_none());
    }

    #[test]
    fn identities_hold_in_every_ring_and_its_series() {
        check(&Rationals, Rational::is_zero);
        let reals = Reals { bits: 300 };
        check(&reals, |x| reals.ln_abs(x) < -100.0);
        check(&PrimeField::sequence().next().unwrap(), |&x| x == 0);
        for p in [2, 3, 17, 1009] {
            let padics = Padics::new(&p.into(), 300);
            check(&padics, |x| padics.approximation(x).is_none() && padics.ln_abs(x) < -100.0);
        }
    }
}
