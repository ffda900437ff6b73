//! Polynomials in one variable over Z.

use std::ops::{Add, Mul, Neg, Sub};

use rug::{Complete, Float, Integer, Rational};

use super::integer::make_primitive;

/// Coefficients from the constant term up, with no trailing zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Poly(Vec<Integer>);

impl Poly {
    /// The polynomial with these coefficients, constant term first.
    pub fn new<C: Into<Integer>>(coefficients: impl IntoIterator<Item = C>) -> Self {
        let mut coefficients: Vec<Integer> = coefficients.into_iter().map(Into::into).collect();
        while coefficients.last().is_some_and(Integer::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    /// The polynomial of at most this degree that has the `value`s at 0, 1, …, `degree`. Its
    /// coefficients must be integers, which is not checked.
    pub fn interpolating(degree: usize, value: impl Fn(&Integer) -> Integer) -> Self {
        let mut differences: Vec<Integer> = (0..=degree).map(|x| value(&x.into())).collect();
        for order in 1..=degree {
            for k in (order..=degree).rev() {
                differences[k] = (&differences[k] - &differences[k - 1]).complete() / order;
            }
        }
        differences.into_iter().enumerate().rev().fold(Self::default(), |f, (k, difference)| {
            &(&f * &Self::new([-(k as i64), 1])) + &Self::new([difference])
        })
    }

    pub fn coefficients(&self) -> &[Integer] {
        &self.0
    }

    /// The coefficient of x^i, which is 0 past the degree.
    pub fn coefficient(&self, i: usize) -> &Integer {
        static ZERO: Integer = Integer::ZERO;
        self.0.get(i).unwrap_or(&ZERO)
    }

    pub fn leading(&self) -> &Integer {
        self.coefficient(self.degree())
    }

    /// The degree, taken as 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn at(&self, x: &Integer) -> Integer {
        self.0.iter().rev().fold(Integer::new(), |value, c| value * x + c)
    }

    /// f(x) mod m, in `0..m`.
    pub fn at_mod(&self, x: &Integer, m: &Integer) -> Integer {
        self.0.iter().rev().fold(Integer::new(), |value, c| (value * x + c).modulo(m))
    }

    /// z^degree · f(x/z), for a `degree` no less than that of f.
    pub fn at_homogeneous(&self, x: &Integer, z: &Integer, degree: usize) -> Integer {
        let mut value = self.coefficient(degree).clone();
        let mut power = Integer::from(1);
        for i in (0..degree).rev() {
            power *= z;
            value *= x;
            value += self.coefficient(i) * &power;
        }
        value
    }

    pub fn at_rational(&self, x: &Rational) -> Rational {
        self.0.iter().rev().fold(Rational::new(), |value, c| value * x + c)
    }

    /// f(x), at the precision of x.
    pub fn at_real(&self, x: &Float) -> Float {
        self.0.iter().rev().fold(Float::new(x.prec()), |value, c| value * x + c)
    }

    pub fn derivative(&self) -> Self {
        Self::new(self.0.iter().enumerate().skip(1).map(|(i, c)| c * i))
    }

    /// f(offset + scale·x).
    pub fn zoomed(&self, offset: &Integer, scale: &Integer) -> Self {
        let mut c = self.0.clone();
        for i in 0..self.degree() {
            for j in (i..self.degree()).rev() {
                let (low, high) = c.split_at_mut(j + 1);
                low[j] += &high[0] * offset;
            }
        }
        let mut power = Integer::from(1);
        for c in c.iter_mut().skip(1) {
            power *= scale;
            *c *= &power;
        }
        Self::new(c)
    }

    /// f divided by its positive content.
    pub fn primitive(mut self) -> Self {
        make_primitive(&mut self.0);
        self
    }

    /// The remainder of lc(divisor)^k · f by a non-zero `divisor`, for some k ≥ 0.
    fn pseudo_remainder(mut self, divisor: &Self) -> Self {
        while !self.is_zero() && self.degree() >= divisor.degree() {
            let shift = self.degree() - divisor.degree();
            let top = self.leading().clone();
            self = &self * divisor.leading();
            for (c, d) in self.0[shift..].iter_mut().zip(&divisor.0) {
                *c -= d * &top;
            }
            self = Self::new(self.0);
        }
        self
    }

    /// A primitive greatest common divisor over Q.
    pub fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.is_zero() {
            let remainder = a.pseudo_remainder(&b).primitive();
            (a, b) = (b, remainder);
        }
        a.primitive()
    }

    /// The quotient by a `divisor` that divides f in Z\[x\], which is not checked.
    pub fn divided_exactly(mut self, divisor: &Self) -> Self {
        let mut quotient = vec![Integer::new(); self.0.len().saturating_sub(divisor.degree())];
        for (shift, q) in quotient.iter_mut().enumerate().rev() {
            *q = self.0[shift + divisor.degree()].div_exact_ref(divisor.leading()).complete();
            for (c, d) in self.0[shift..].iter_mut().zip(&divisor.0) {
                *c -= d * &*q;
            }
        }
        Self::new(quotient)
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: Self) -> Poly {
        let length = self.0.len().max(other.0.len());
        Poly::new((0..length).map(|i| self.coefficient(i) + other.coefficient(i)))
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: Self) -> Poly {
        let length = self.0.len().max(other.0.len());
        Poly::new((0..length).map(|i| self.coefficient(i) - other.coefficient(i)))
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        Poly::new(self.0.iter().map(Neg::neg))
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: Self) -> Poly {
        let mut product = vec![Integer::new(); self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            for (c, b) in product[i..].iter_mut().zip(&other.0) {
                *c += a * b;
            }
        }
        Poly::new(product)
    }
}

impl Mul<&Integer> for &Poly {
    type Output = Poly;
    fn mul(self, scalar: &Integer) -> Poly {
        Poly::new(self.0.iter().map(|c| c * scalar))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_is_substitution() {
        let f = Poly::new([3, -1, 4, 1, -5]);
        assert_eq!(f.zoomed(&7.into(), &(-2).into()).at(&5.into()), f.at(&(-3).into()));
    }

    #[test]
    fn gcd_and_quotient_recover_factors() {
        let (f, g, h) = (Poly::new([1, 2, 3]), Poly::new([-5, 0, 0, 2]), Poly::new([7, 4]));
        let common = (&f * &g).gcd(&(&f * &h));
        assert!(common == f || common == -&f);
        assert_eq!((&f * &g).divided_exactly(&f), g);
    }
}
