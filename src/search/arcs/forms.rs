//! The n forms at a node, as polynomials with coefficients of any precision, in eight lanes.
//!
//! A coefficient is a sum of limbs in base 2²⁴, each a double. Halving the arc and changing the
//! basis are linear with small coefficients, so they act on each limb exactly and carries wait
//! until the end. Only the lowest limb has a fraction; when it is the only one, the coefficients
//! are plain doubles. A common factor of all the forms in a lane does not matter.

use super::dimension::Dimension;
use super::pack::{LANES, Pack, in_dimension};

/// A sum of 16 products of two signed limbs, one of them slightly overfull, is below 2⁵³.
pub const LIMB_BITS: u32 = 24;
const BASE: f64 = (1u64 << LIMB_BITS) as f64;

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
        let (n, terms, limbs, plane) = (self.n, parent.terms, parent.limbs, parent.plane());
        let (data, half) = (self.reshape(terms, limbs), V::splat(0.5));
        // Horner's rule; the partial result is in the coefficients from j on.
        let mut j = terms;
        while j > 0 {
            j -= 1;
            let sign = if j % 2 == 1 { sign } else { V::splat(1.0) };
            for limb in 0..limbs {
                let source = &parent.data[limb * plane + j * n..][..n];
                let target = &mut data[limb * plane + j * n..(limb + 1) * plane];
                for i in 0..n {
                    // Doubled, as the next loop halves it with the rest.
                    target[i] = (source[i] + source[i]) * sign;
                }
                let (length, last) = (target.len(), target.len() - n);
                for k in 0..last {
                    target[k] = (target[k] + target[k + n]) * half;
                }
                for k in last..length {
                    target[k] = target[k] * half;
                }
            }
            // Each step adds a bit of fraction.
            if j.is_multiple_of(LIMB_BITS as usize) {
                lower_fractions(data, plane, j * n);
            }
        }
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

/// Splits the entries of an integer matrix into limbs, lowest first.
///
/// A lane that has overflowed gets zeros, and finds nothing more.
#[inline(always)]
pub fn split_into_limbs<V: Pack>(matrix: &[V], limbs: &mut Vec<V>) {
    limbs.clear();
    for k in 0..matrix.len() {
        let finite = matrix[k].abs().less(V::splat(f64::MAX));
        limbs.push(V::select(finite, matrix[k], V::splat(0.0)));
    }
    let mut start = 0;
    while V::bits(V::splat(BASE / 2.0).less(largest(&limbs[start..]))) != 0 {
        for k in start..start + matrix.len() {
            let carry = (limbs[k] * V::splat(1.0 / BASE)).round();
            limbs[k] = limbs[k] - carry * V::splat(BASE);
            limbs.push(carry);
        }
        start += matrix.len();
    }
}

/// Moves the fraction of each limb to the limb below, for the entries from `start` on.
#[inline(always)]
fn lower_fractions<V: Pack>(data: &mut [V], plane: usize, start: usize) {
    let mut top = data.len() - plane;
    while top > 0 {
        for k in top + start..top + plane {
            let whole = data[k].round();
            data[k - plane] = data[k - plane] + (data[k] - whole) * V::splat(BASE);
            data[k] = whole;
        }
        top -= plane;
    }
}

/// The sum of limbs 0 to `top` of entry k, in units of the last.
#[inline(always)]
fn up_to_limb<V: Pack>(data: &[V], k: usize, plane: usize, top: usize) -> V {
    let mut sum = data[k];
    for limb in 1..top + 1 {
        sum = sum * V::splat(1.0 / BASE) + data[limb * plane + k];
    }
    sum
}

#[inline(always)]
fn largest<V: Pack>(values: &[V]) -> V {
    let mut largest = V::splat(0.0);
    for k in 0..values.len() {
        largest = largest.max(values[k].abs());
    }
    largest
}

/// ⌊log₂|x|⌋ for a normal x.
#[inline(always)]
pub fn exponent(x: f64) -> i32 {
    (x.abs().to_bits() >> 52) as i32 - 1023
}

/// Assumes that the power is a normal double.
#[inline(always)]
pub const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// Adds `matrix` times each run of n entries of `source` to the same run of `target`.
fn add_product<V: Pack>(n: usize, matrix: &[V], source: &[V], target: &mut [V]) {
    in_dimension!(n, add_product_in::<V>(n, matrix, source, target));
}

#[inline(always)]
fn add_product_in<V: Pack, const N: usize, const FIXED: bool>(
    n: usize,
    matrix: &[V],
    source: &[V],
    target: &mut [V],
) {
    let n = if FIXED { N } else { n.min(N) };
    let (matrix, mut sums) = (&matrix[..n * n], [V::splat(0.0); N]);
    for run in 0..source.len() / n {
        let (source, target) = (&source[run * n..][..n], &mut target[run * n..][..n]);
        for i in 0..n {
            sums[i] = target[i];
        }
        for j in 0..n {
            for i in 0..n {
                sums[i] = sums[i] + matrix[j * n + i] * source[j];
            }
        }
        for i in 0..n {
            target[i] = sums[i];
        }
    }
}
