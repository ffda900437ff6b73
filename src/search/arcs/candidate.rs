//! Whether the first n − 1 reduced forms share a zero: a filter in all lanes, then a test in one.

use super::dimension::{Dimension, MAX_DIMENSION, RADIUS};
use super::reduce::PROBES;
use crate::simd::pack::Pack;

/// Zeros count for |z| up to this, so that none falls between two intervals.
const OVERLAP: f64 = 1.05;
/// The filter's allowance for rounding at z = 0: four times the least accuracy of any leaf.
const ROUNDING: f64 = 1.0 / 8192.0;
/// Steps of Gauss-Newton, which converges quadratically to a common zero.
const STEPS: usize = 6;

/// The lanes that may have a common zero τ, and τ in each.
///
/// There, coefficient j of the last Gram-Schmidt vector is proportional to τʲ over the square of
/// its weight, up to rounding and the terms from zⁿ on, which have the relative size `tail`.
#[inline(always)]
pub fn filter<V: Pack>(dimension: &Dimension, last: &[V; PROBES], tail: V) -> (u8, V) {
    let (n, one) = (dimension.n, V::splat(1.0));
    let scale = one / last[0];
    let tau = last[1] * V::splat(dimension.weights[1]) * scale;
    let square = (tau * tau).min(one);
    let (mut rounding, mut truncation) = (V::splat(ROUNDING), tail * V::splat(8.0));
    for _ in 0..n / 2 {
        rounding = rounding * (one + square * V::splat(RADIUS * RADIUS));
        truncation = truncation * square;
    }
    let tolerance = rounding + truncation;
    let mut lanes = V::bits(tau.abs().less(V::splat(OVERLAP) + tolerance.min(one)));
    let mut power = tau;
    for j in 2..PROBES.min(n) {
        power = power * tau;
        let moment = last[j] * V::splat(dimension.weights[j]) * scale;
        lanes &= V::bits((moment - power).abs().less(tolerance));
    }
    (lanes, tau)
}

/// Whether the first n − 1 forms in one lane of `coefficients` share a zero near `tau`.
pub fn confirm<V: Pack>(dimension: &Dimension, coefficients: &[V], lane: usize, tau: f64) -> bool {
    let (n, terms) = (dimension.n, coefficients.len() / dimension.n);
    let coefficient = |i: usize, j: usize| coefficients[j * n + i].lanes()[lane];
    let mut scales = [0.0; MAX_DIMENSION];
    for i in 0..n - 1 {
        let weighted = |j| (coefficient(i, j) * dimension.weights[j]).abs();
        scales[i] = 1.0 / (0..=n).map(weighted).fold(0.0, f64::max);
    }
    let (mut tau, mut previous) = (tau.clamp(-1.0, 1.0), f64::INFINITY);
    for _ in 0..STEPS {
        let (mut values, mut slopes) = ([0.0; MAX_DIMENSION], [0.0; MAX_DIMENSION]);
        for j in (0..terms).rev() {
            for i in 0..n - 1 {
                slopes[i] = slopes[i] * tau + values[i];
                values[i] = values[i] * tau + coefficient(i, j) * scales[i];
            }
        }
        let dot = |a: &[f64], b: &[f64]| (0..n - 1).map(|i| a[i] * b[i]).sum::<f64>();
        // A form of norm 1 is at most (1 + RADIUS²τ²)^((n − 1)/2) at τ.
        let size = (1..n).fold(1.0, |size, _| size * (1.0 + RADIUS * RADIUS * tau * tau));
        let residual = dot(&values, &values) / size;
        if residual < dimension.tolerance * dimension.tolerance {
            return tau.abs() < OVERLAP;
        }
        if residual > 0.5 * previous {
            return false;
        }
        tau -= dot(&values, &slopes) / dot(&slopes, &slopes);
        previous = residual;
    }
    false
}
