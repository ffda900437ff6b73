//! The share of one place in the canonical height below a point of stage 5 or 6.

use rug::{Integer, Rational};

use super::lift::{Stages, quadratic};
use crate::arith::ring::Completion;
use crate::descent::two_isogeny::Model;

/// Each doubling leaves a quarter of the difference between the naive and the canonical height.
const DOUBLINGS: i32 = 3;

/// ln max(|X|, |Z|) for the (X, Z) below a point.
///
/// With the [`correction`], and summed over the real place and the bad primes, this is the height
/// below a rational point whose coordinates are integral and coprime at every other prime.
pub fn naive<F: Completion>(field: &F, stages: &Stages, point: &[F::Element]) -> f64 {
    ln_largest(field, &stages.down(field, point))
}

pub fn ln_largest<F: Completion>(field: &F, v: &[F::Element]) -> f64 {
    v.iter().map(|x| field.ln_abs(x)).fold(f64::NEG_INFINITY, f64::max)
}

/// The canonical local height less the naive one at the point of E with this x, roughly.
pub fn correction<F: Completion>(field: &F, model: &Model, x: &Rational) -> Option<f64> {
    let (mut x, mut sum) = (field.rational(x)?, 0.0);
    for doubling in 1..=DOUBLINGS {
        let root = field.sub(&field.mul(&x, &x), &field.integer(&model.b));
        let cubic = field.mul(&x, &quadratic(field, model, &x, &field.one()));
        let double = [field.mul(&root, &root), field.scale(&Integer::from(4), &cubic)];
        sum +=
            (ln_largest(field, &double) - 4.0 * field.ln_abs(&x).max(0.0)) / 4_f64.powi(doubling);
        x = field.div(&double[0], &double[1])?;
    }
    Some(sum)
}
