//! Complex numbers in floating point.

use rug::float::Constant;
use rug::{Float, Integer};

use super::ring::{Normed, Reals, Ring};

#[derive(Clone, Debug, PartialEq)]
pub struct Complex {
    pub re: Float,
    pub im: Float,
}

impl From<Float> for Complex {
    fn from(re: Float) -> Self {
        Self { im: Float::new(re.prec()), re }
    }
}

impl Complex {
    /// exp(2πi·z), at the precision of the real part.
    pub fn e(self) -> Self {
        let bits = self.re.prec();
        let turn = Float::with_val(bits, Constant::Pi) * 2_u32;
        let size = (-(self.im * &turn)).exp();
        let (sin, cos) = (self.re.fract() * turn).sin_cos(Float::new(bits));
        Self { re: cos * &size, im: sin * size }
    }

    pub fn abs(&self) -> Float {
        self.re.clone().hypot(&self.im)
    }
}

/// C, in floating point. Rounding errors are not tracked.
#[derive(Clone, Copy, Debug)]
pub struct Complexes(pub Reals);

impl Ring for Complexes {
    type Element = Complex;

    fn integer(&self, n: &Integer) -> Complex {
        self.0.integer(n).into()
    }

    fn combination<'a>(
        &self,
        terms: impl Iterator<Item = (&'a Integer, &'a Complex)> + Clone,
    ) -> Complex {
        let re = self.0.combination(terms.clone().map(|(n, z)| (n, &z.re)));
        Complex { re, im: self.0.combination(terms.map(|(n, z)| (n, &z.im))) }
    }

    fn dot<'a>(&self, terms: impl Iterator<Item = (&'a Complex, &'a Complex)> + Clone) -> Complex {
        let re = self.0.dot(terms.clone().map(|(z, w)| (&z.re, &w.re)))
            - self.0.dot(terms.clone().map(|(z, w)| (&z.im, &w.im)));
        Complex { re, im: self.0.dot(terms.flat_map(|(z, w)| [(&z.re, &w.im), (&z.im, &w.re)])) }
    }

    fn inverse(&self, z: &Complex) -> Option<Complex> {
        let scale = self.0.inverse(&self.0.dot([(&z.re, &z.re), (&z.im, &z.im)].into_iter()))?;
        Some(Complex { re: scale.clone() * &z.re, im: -scale * &z.im })
    }

    fn sqrt(&self, z: &Complex) -> Option<Complex> {
        let larger = self.0.sqrt(&((z.abs() + &*z.re.as_abs()) >> 1_u32))?;
        let smaller = self.0.div(&z.im, &larger)? >> 1_u32;
        let (re, im) = if z.re < 0 { (smaller, larger) } else { (larger, smaller) };
        Some(Complex { re, im })
    }
}

impl Normed for Complexes {
    fn ln_abs(&self, z: &Complex) -> f64 {
        self.0.ln_abs(&Float::with_val(53, z.re.hypot_ref(&z.im)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_and_inverses_of_exponentials() {
        let ring = Complexes(Reals { bits: 100 });
        let e = |re: f64, im: f64| {
            Complex { re: Float::with_val(100, re), im: Float::with_val(100, im) }.e()
        };
        let close = |z: &Complex, w: &Complex| ring.ln_abs(&ring.sub(z, w)) < -60.0;
        assert!(close(&e(0.5, 0.0), &ring.neg(&ring.one())));
        assert!(close(&ring.inverse(&e(0.375, 0.25)).unwrap(), &e(-0.375, -0.25)));
        for turn in [0.125, 0.375] {
            assert!(close(&ring.sqrt(&e(turn, 0.25)).unwrap(), &e(turn / 2.0, 0.125)));
        }
    }
}
