//! The n forms at a node, as polynomials with coefficients of any precision, in eight lanes.
//!
//! A common factor of all the forms in a lane does not matter.

use super::dimension::Dimension;
use super::limbs::{
    self, BASE, LIMB_BITS, add_product, exponent, largest, power_of_two, up_to_limb,
};
use crate::simd::pack::{LANES, Pack};

pub struct Forms<V> {
    n: usize,
    /// At least n + 1.
    terms: usize,
    limbs: usize,
    /// Limb l of coefficient j of form i is at (l·terms + j)·n + i, lowest limb first.
    data: Vec<V>,
    /// With several limbs, their sum in units of the highest.
    sum: Vec<V>,
    /// The limbs by which [`Forms::combine`] has raised the unit of each lane's highest limb.
    raised: [i32; LANES],
}

impl<V: Pack> Forms<V> {
    pub fn new(n: usize) -> Self {
        Self { n, terms: 0, limbs: 0, data: Vec::new(), sum: Vec::new(), raised: [0; LANES] }
    }

    pub fn limbs(&self) -> usize {
        self.limbs
    }

    /// log₂ of the unit of [`Forms::doubles`] in a lane, over that of the source of the last
    /// [`Forms::combine`].
    pub fn unit(&self, lane: usize) -> i32 {
        self.raised[lane] * LIMB_BITS as i32
    }

    /// The largest weighted coefficient of form i.
    #[inline(always)]
    pub fn size(&self, dimension: &Dimension, i: usize) -> V {
        let doubles = self.doubles();
        let mut size = doubles[i].abs();
        for j in 1..self.n + 1 {
            size = size.max(doubles[j * self.n + i].abs() * V::splat(dimension.weights[j]));
        }
        size
    }

    /// Coefficient j of form i at j·n + i, rounded to a double.
    #[inline(always)]
    pub fn doubles(&self) -> &[V] {
        &(if self.limbs == 1 { &self.data } else { &self.sum })[..self.plane()]
    }

    #[inline(always)]
    fn plane(&self) -> usize {
        self.terms * self.n
    }

    /// Takes this shape, with arbitrary contents. The buffer only grows.
    #[inline(always)]
    fn reshape(&mut self, terms: usize, limbs: usize) -> &mut [V] {
        (self.terms, self.limbs) = (terms, limbs);
        let length = limbs * self.plane();
        if self.data.len() < length {
            self.data.resize(length, V::splat(0.0));
        }
        &mut self.data[..length]
    }

    /// Takes this shape, with all limbs zero.
    #[inline(always)]
    pub fn clear(&mut self, terms: usize, limbs: usize) -> &mut [V] {
        let data = self.reshape(terms, limbs);
        for k in 0..data.len() {
            data[k] = V::splat(0.0);
        }
        data
    }

    /// Becomes `parent` at ±(z + 1)/2, with the sign of each lane.
    #[inline(always)]
    pub fn halve(&mut self, parent: &Self, sign: V) {
        let (n, plane) = (self.n, parent.plane());
        let target = self.reshape(parent.terms, parent.limbs);
        limbs::halve(n, plane, &parent.data[..target.len()], sign, target);
        self.add_limbs(n + 1);
    }

    /// Becomes the combinations of `source` that an integer matrix gives, laid out as a change of
    /// basis. With several limbs this is exact, and the matrix comes as limbs too.
    #[inline(always)]
    pub fn combine(&mut self, source: &Self, matrix: &[V]) {
        let (n, plane, length) = (self.n, source.plane(), source.limbs * source.plane());
        if source.limbs == 1 {
            let target = self.clear(source.terms, 1);
            return add_product(n, matrix, &source.data[..length], target);
        }
        let digits = matrix.len() / (n * n);
        let data = self.clear(source.terms, source.limbs + digits + 1);
        for digit in 0..digits {
            let target = &mut data[digit * plane..];
            add_product(n, &matrix[digit * n * n..], &source.data[..length], target);
            for k in 0..length + plane {
                let carry = (target[k] * V::splat(1.0 / BASE)).round();
                target[k] = target[k] - carry * V::splat(BASE);
                target[k + plane] = target[k + plane] + carry;
            }
        }
        self.raised = [digits as i32 + 1; LANES];
        self.align();
        self.add_limbs(self.terms);
    }

    /// Removes empty limbs from the top, and moves up each lane that is still empty there.
    #[inline(always)]
    fn align(&mut self) {
        let (plane, zero) = (self.plane(), V::splat(0.0));
        for _ in 2..self.limbs {
            let top = (self.limbs - 1) * plane;
            let empty = largest(&self.data[top..top + plane]).less(V::splat(0.5));
            let lanes = V::bits(empty);
            for lane in 0..LANES {
                self.raised[lane] -= i32::from(lanes >> lane & 1);
            }
            match lanes {
                0 => break,
                u8::MAX => self.limbs -= 1,
                _ => {
                    let mut k = top + plane;
                    while k > 0 {
                        k -= 1;
                        let below = if k < plane { zero } else { self.data[k - plane] };
                        self.data[k] = V::select(empty, below, self.data[k]);
                    }
                }
            }
        }
    }

    /// Brings the first `terms` coefficients of `sum` up to date.
    #[inline(always)]
    fn add_limbs(&mut self, terms: usize) {
        let plane = self.plane();
        if self.limbs == 1 {
            return;
        }
        if self.sum.len() < plane {
            self.sum.resize(plane, V::splat(0.0));
        }
        for k in 0..terms * self.n {
            self.sum[k] = up_to_limb(&self.data, k, plane, self.limbs - 1);
        }
    }

    /// Sets the n rows of `rows` to start with the forms' n + 1 weighted coefficients.
    #[inline(always)]
    pub fn weigh(&self, dimension: &Dimension, rows: &mut [V], width: usize) {
        let (n, doubles) = (self.n, self.doubles());
        for j in 0..n + 1 {
            let weight = V::splat(dimension.weights[j]);
            for i in 0..n {
                rows[i * width + j] = doubles[j * n + i] * weight;
            }
        }
    }

    /// Drops the terms and limbs below 2^-`bits` times the smallest form, which must be reduced.
    /// Returns the size of the coefficients of zⁿ, relative to that form.
    #[inline(always)]
    pub fn trim(&mut self, dimension: &Dimension, bits: u32) -> V {
        let (n, doubles) = (self.n, self.doubles());
        let mut smallest = V::splat(f64::INFINITY);
        for i in 0..n {
            smallest = smallest.min(self.size(dimension, i));
        }
        let tail = largest(&doubles[n * n..][..n]) / smallest;
        let negligible = smallest * V::splat(power_of_two(-(bits as i32)));
        let mut terms = self.terms;
        while terms > n + 1
            && V::bits(negligible.less(largest(&doubles[(terms - 1) * n..][..n]))) == 0
        {
            terms -= 1;
        }
        // Doubles carry each form to 53 bits of its own size, however the sizes differ.
        let mut limbs = 1;
        if bits > f64::MANTISSA_DIGITS {
            let mut least = i32::MAX;
            for lane in 0..LANES {
                least = least.min(exponent(smallest.lanes()[lane]));
            }
            let below_top = bits as i32 - least - (f64::MANTISSA_DIGITS - LIMB_BITS) as i32;
            limbs = (1 + (below_top.max(1) as u32).div_ceil(LIMB_BITS) as usize).min(self.limbs);
        }
        self.shrink(terms, limbs);
        tail
    }

    /// Keeps the first terms and the highest limbs; the lowest of those takes in the rest.
    #[inline(always)]
    fn shrink(&mut self, terms: usize, limbs: usize) {
        let (old, new, dropped) = (self.plane(), terms * self.n, self.limbs - limbs);
        if self.limbs > 1 {
            for k in 0..new {
                self.data[k] = up_to_limb(&self.data, k, old, dropped);
            }
            for limb in 1..limbs {
                let start = (dropped + limb) * old;
                self.data.copy_within(start..start + new, limb * new);
            }
        }
        (self.terms, self.limbs) = (terms, limbs);
    }
}
