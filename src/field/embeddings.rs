//! The real and complex embeddings, in fixed point at any precision.
//!
//! An element has one *coordinate* for each real place, in the order of the roots, and then
//! Re + Im and Re − Im for each complex place. The sum of their squares is Σ |σx|².

use std::borrow::Cow;
use std::ops::Range;

use rug::{Complete, Integer};

use super::order::Order;
use super::roots::{ROOT_ERROR, Roots, root_bits};
use super::short_vectors::reduce;
use super::{MAX_DEGREE, NumberField};
use crate::arith::fixed_point::scaled;
use crate::arith::gaussian::Gaussian;
use crate::arith::integer::{largest_bits, ln_abs};
use crate::arith::matrix::Matrix;
use crate::{Context, Result};

/// Binary places of the embeddings that are kept; a call that needs more computes them.
const PRECISION: u32 = 96;

/// The coordinates of the basis of an order.
#[derive(Clone, Debug)]
pub(super) struct Embeddings {
    /// The number of real places.
    pub real: usize,
    roots: Roots,
    /// A row for each member of the basis, times 2^[`PRECISION`].
    matrix: Matrix,
}

impl Embeddings {
    /// The same order on a reduced basis that starts with 1, and its embeddings.
    pub fn with_reduced_basis(order: &Order, context: &Context) -> Result<(Order, Self)> {
        let n = order.degree();
        // The change of basis has entries below 2^(n(n − 1)(size + 1)).
        let precision = PRECISION.max(32 + (n * (n - 1)) as u32 * (root_bits(order.poly()) + 1));
        let mut roots = Roots::estimate(order.poly(), precision + guard_bits(order) + 16);
        while !roots.improve(order.poly()) {
            context.check()?;
        }
        let rough = roots.matrix(order, precision);
        let (numerators, denominator) = order.basis();
        let numerators = &reduction_after_one(&rough, precision) * numerators;
        let order = Order::on_basis(order.poly(), numerators, denominator.clone());
        let matrix = roots.matrix(&order, PRECISION);
        Ok((order, Self { real: roots.places().0, roots, matrix }))
    }
}

/// A change of basis that keeps the first row, which is 1, and reduces the others modulo it.
fn reduction_after_one(coordinates: &Matrix, precision: u32) -> Matrix {
    let n = coordinates.height();
    let means: Vec<Integer> =
        coordinates.rows().skip(1).map(|row| row.iter().sum::<Integer>() / n as u32).collect();
    let change = reduce(Matrix::from_fn(n - 1, n, |i, j| &coordinates[i + 1][j] - &means[i]));
    let half = Integer::from(1) << (precision - 1);
    let shifts = change.apply(&means);
    Matrix::from_fn(n, n, |i, j| match (i, j) {
        (0, _) => Integer::from(j == 0),
        (_, 0) => -((&shifts[i - 1] + &half).complete() >> precision),
        _ => change[i - 1][j - 1].clone(),
    })
}

impl NumberField {
    /// The coordinates of the basis times 2^precision, each within 4, for a precision of at least
    /// `wanted`.
    fn coordinates(&self, wanted: u32) -> (Cow<'_, Matrix>, u32) {
        if wanted <= PRECISION {
            return (Cow::Borrowed(&self.embeddings.matrix), PRECISION);
        }
        (Cow::Owned(self.embeddings.roots.matrix(&self.order, wanted)), wanted)
    }

    /// For each place, the indices of its coordinates.
    fn places(&self) -> impl Iterator<Item = Range<usize>> {
        let real = self.embeddings.real;
        (0..real).map(|i| i..i + 1).chain((real..self.degree()).step_by(2).map(|i| i..i + 2))
    }

    /// The coordinates of x ≠ 0 times 2^precision, with 8 correct bits at each place.
    fn conjugates(&self, x: &[Integer]) -> (Vec<Integer>, u32) {
        let error = largest_bits(x) + 4;
        assert!(error > 4, "0 has no sign and no logarithm");
        let mut wanted = PRECISION;
        loop {
            let (matrix, precision) = self.coordinates(wanted);
            let values = matrix.combine_rows(x);
            if self.places().all(|place| largest_bits(&values[place]) > error + 8) {
                return (values, precision);
            }
            wanted *= 2;
        }
    }

    /// Bit i tells whether x ≠ 0 is negative at the i-th real place, in the order of the roots.
    pub fn signs(&self, x: &[Integer]) -> u64 {
        let values = self.conjugates(x).0;
        (0..self.embeddings.real).map(|i| u64::from(values[i] < 0) << i).sum()
    }

    /// ln |σx| to about 0.01 for x ≠ 0: first at the real places, in the order of the roots, and
    /// then twice at each complex place.
    pub fn logarithms(&self, x: &[Integer]) -> Vec<f64> {
        let (values, precision) = self.conjugates(x);
        let logarithm = |place: Range<usize>| {
            let squares: Integer = values[place.clone()].iter().map(Integer::square_ref).sum();
            let scaled = (ln_abs(&squares) - (place.len() as f64).ln()) / 2.0;
            place.map(move |_| scaled - f64::from(precision) * std::f64::consts::LN_2)
        };
        self.places().flat_map(logarithm).collect()
    }

    /// A basis of the span of the independent `rows` that is reduced for Σ |exp(weight)·σx|², with
    /// `weights` in the order of [`NumberField::logarithms`], rounded to multiples of ln 2.
    pub fn reduced_basis(&self, rows: &Matrix, weights: &[f64]) -> Matrix {
        let least = weights.iter().copied().fold(f64::INFINITY, f64::min);
        let shift = |weight: &f64| ((weight - least) / std::f64::consts::LN_2).round() as u32;
        let shifts: Vec<u32> = weights.iter().map(shift).collect();
        let mut vectors = rows * &self.coordinates(shifts.iter().max().unwrap_or(&0) + 32).0;
        for (entry, shift) in vectors.entries_mut().iter_mut().zip(shifts.iter().cycle()) {
            *entry <<= shift;
        }
        &reduce(vectors) * rows
    }

    /// The coordinates of the `rows` divided by 2^shift, each good to 2^-50 of its row's largest.
    pub(super) fn float_coordinates(&self, rows: &Matrix, shift: u32) -> Vec<[f64; MAX_DEGREE]> {
        let floats = |row: &[Integer]| {
            let values = self.embeddings.matrix.combine_rows(row);
            std::array::from_fn(|j| values.get(j).map_or(0.0, |x| scaled(x, PRECISION + shift)))
        };
        rows.rows().map(floats).collect()
    }
}

/// The binary places that are lost from the roots to the basis of the order.
fn guard_bits(order: &Order) -> u32 {
    let (numerators, denominator) = order.basis();
    let size = largest_bits(numerators.entries()) + 1 - denominator.significant_bits();
    size + (order.degree() as u32 - 1) * root_bits(order.poly()) + ROOT_ERROR + 6
}

impl Roots {
    /// The coordinates of the basis of `order`, times 2^precision, each within 4.
    fn matrix(&self, order: &Order, precision: u32) -> Matrix {
        let (n, needed) = (order.degree(), precision + guard_bits(order));
        if needed > self.bits {
            return self.refined(order.poly(), needed).matrix(order, precision);
        }
        let (real, roots) = self.places();
        let mut powers = vec![Gaussian::power_of_two(self.bits); roots.len()];
        let (mut rows, mut spare) = (Vec::new(), Gaussian::default());
        for _ in 0..n {
            let pair =
                |z: &Gaussian| [(&z.0[0] + &z.0[1]).complete(), (&z.0[0] - &z.0[1]).complete()];
            let reals = powers[..real].iter().map(|z| z.0[0].clone());
            rows.push(reals.chain(powers[real..].iter().flat_map(pair)).collect::<Vec<_>>());
            for (power, root) in powers.iter_mut().zip(&roots).filter(|_| rows.len() < n) {
                power.multiply(root, self.bits, &mut spare);
            }
        }
        let (numerators, denominator) = order.basis();
        let mut matrix = numerators * &Matrix::from_rows(rows);
        for entry in matrix.entries_mut() {
            *entry >>= self.bits - precision;
            *entry /= denominator;
        }
        matrix
    }
}
