//! What doubles and big floats have in common, so that one formula serves both.

use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::{Float, Integer};

/// A floating-point number. An operation keeps the precision of its left operand.
pub trait Real:
    Clone
    + PartialOrd
    + PartialOrd<f64>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn cbrt(self) -> Self;
    /// cot(π·self), for 0 ≤ self ≤ 1.
    fn cot_pi(self) -> Self;
    /// Whether (self/scale)² is below the rounding error, so that one more step of a
    /// quadratically convergent iteration ends it.
    fn is_half_negligible(&self, scale: &Self) -> bool;
    /// The integer nearest to a finite number.
    fn nearest(&self) -> Integer;
}

impl Real for f64 {
    fn abs(self) -> Self {
        self.abs()
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn cbrt(self) -> Self {
        self.cbrt()
    }

    fn cot_pi(self) -> Self {
        (self * std::f64::consts::PI).tan().recip()
    }

    fn is_half_negligible(&self, scale: &Self) -> bool {
        f64::abs(*self) <= scale * 0.5_f64.powi(28)
    }

    fn nearest(&self) -> Integer {
        Integer::from_f64(self.round()).expect("the number is finite")
    }
}

impl Real for Float {
    fn abs(self) -> Self {
        self.abs()
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn cbrt(self) -> Self {
        self.cbrt()
    }

    fn cot_pi(self) -> Self {
        self.tan_pi().recip()
    }

    fn is_half_negligible(&self, scale: &Self) -> bool {
        let exponents = self.get_exp().zip(scale.get_exp());
        exponents.is_none_or(|(small, large)| large - small > self.prec() as i32 / 2 + 2)
    }

    fn nearest(&self) -> Integer {
        self.to_integer().expect("the number is finite")
    }
}
