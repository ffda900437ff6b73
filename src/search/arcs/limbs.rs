//! Multiple precision in doubles.
//!
//! A number is a sum of limbs in base 2²⁴, each a double; an array holds a plane of the lowest
//! limbs, then a plane of the next. Halving an arc and changing a basis are linear with small
//! coefficients, so they act on each plane exactly and carries wait until the end. Only the lowest
//! limb has a fraction; when it is the only one, the numbers are plain doubles.

use super::dimension::in_dimension;
use crate::simd::pack::Pack;

/// A sum of 16 products of two signed limbs, one of them slightly overfull, is below 2⁵³.
pub const LIMB_BITS: u32 = 24;
pub const BASE: f64 = (1u64 << LIMB_BITS) as f64;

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
pub fn up_to_limb<V: Pack>(data: &[V], k: usize, plane: usize, top: usize) -> V {
    let mut sum = data[k];
    for limb in 1..top + 1 {
        sum = sum * V::splat(1.0 / BASE) + data[limb * plane + k];
    }
    sum
}

#[inline(always)]
pub fn largest<V: Pack>(values: &[V]) -> V {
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
pub fn add_product<V: Pack>(n: usize, matrix: &[V], source: &[V], target: &mut [V]) {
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

/// Sets `target` to the n interleaved polynomials of `source` at ±(z + 1)/2, by each lane's sign.
pub fn halve<V: Pack>(n: usize, plane: usize, source: &[V], sign: V, target: &mut [V]) {
    in_dimension!(n, halve_in::<V>(n, plane, source, sign, target));
}

#[inline(always)]
fn halve_in<V: Pack, const N: usize, const FIXED: bool>(
    n: usize,
    plane: usize,
    source: &[V],
    sign: V,
    target: &mut [V],
) {
    let n = if FIXED { N } else { n.min(N) };
    let (terms, limbs, half) = (plane / n, source.len() / plane, V::splat(0.5));
    let mut previous = [half; N];
    // Horner's rule; the partial result is in the coefficients from j on.
    let mut j = terms;
    while j > 0 {
        j -= 1;
        let sign = if j % 2 == 1 { sign } else { V::splat(1.0) };
        for limb in 0..limbs {
            let start = limb * plane + j * n;
            let (source, mut rest) =
                (&source[start..][..n], &mut target[start..(limb + 1) * plane]);
            for i in 0..n {
                previous[i] = source[i] * sign;
            }
            while rest.len() >= 2 * n {
                for i in 0..n {
                    let next = rest[n + i] * half;
                    rest[i] = previous[i] + next;
                    previous[i] = next;
                }
                rest = &mut rest[n..];
            }
            for i in 0..n {
                rest[i] = previous[i];
            }
        }
        // Each step adds a bit of fraction.
        if limbs > 1 && j.is_multiple_of(LIMB_BITS as usize) {
            lower_fractions(target, plane, j * n);
        }
    }
}
