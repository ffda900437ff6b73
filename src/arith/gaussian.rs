//! Gaussian integers, which serve as complex numbers in fixed point.

use rug::{Assign, Complete, Integer};

/// \[re, im\], on a scale that the holder keeps track of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Gaussian(pub [Integer; 2]);

impl Gaussian {
    pub fn power_of_two(exponent: u32) -> Self {
        Self([Integer::from(1) << exponent, Integer::new()])
    }

    /// Becomes ⌊self·other/2^shift⌋. `spare` only saves allocations.
    pub fn multiply(&mut self, other: &Self, shift: u32, spare: &mut Self) {
        let (Self([a, b]), Self([c, d]), Self([re, im])) = (self, other, spare);
        re.assign(&*a * c);
        *re -= &*b * d;
        im.assign(&*a * d);
        *im += &*b * c;
        a.assign(&*re >> shift);
        b.assign(&*im >> shift);
    }

    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(sum, part)| *sum += part);
    }

    pub fn times(&self, other: &Self) -> Self {
        let (Self([a, b]), Self([c, d])) = (self, other);
        Self([(a * c).complete() - b * d, (a * d).complete() + b * c])
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self([0, 1].map(|i| (&self.0[i] - &other.0[i]).complete()))
    }

    /// The quotient, rounded towards 0; `None` if the divisor is 0.
    pub fn over(&self, Self([c, d]): Self) -> Option<Self> {
        let norm = c.square_ref().complete() + d.square_ref();
        (!norm.is_zero()).then(|| Self(self.times(&Self([c, -d])).0.map(|x| x / &norm)))
    }
}
