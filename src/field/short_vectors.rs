//! Short bases of at most four vectors, by LLL in doubles. That only ever proposes a change of
//! basis, which is unimodular whatever the rounding.

use rug::Integer;

use super::MAX_DEGREE;
use crate::arith::fixed_point::scaled;
use crate::arith::float_lll::{self, Vectors};
use crate::arith::integer::largest_bits;
use crate::arith::lll::reduce_rows;
use crate::arith::matrix::Matrix;

/// A vector, padded with zeros.
pub(super) type Vector = [f64; MAX_DEGREE];

/// The rows of the identity matrix.
pub(super) const IDENTITY: [Vector; MAX_DEGREE] =
    [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];

#[inline]
fn dot(a: &Vector, b: &Vector) -> f64 {
    (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])
}

/// a − q·b.
#[inline]
pub(super) fn minus(a: &Vector, q: f64, b: &Vector) -> Vector {
    std::array::from_fn(|i| a[i] - q * b[i])
}

/// Vectors, with the change of basis that has led to them.
struct Reduction<'a> {
    vectors: &'a mut [Vector],
    change: &'a mut [Vector],
    limit: f64,
    steps_left: u32,
}

impl Reduction<'_> {
    fn step(&mut self) -> Result<(), ()> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(())?;
        Ok(())
    }
}

impl Vectors for Reduction<'_> {
    type Stop = ();

    fn count(&self) -> usize {
        self.vectors.len()
    }

    fn product(&self, i: usize, j: usize) -> f64 {
        dot(&self.vectors[i], &self.vectors[j])
    }

    fn subtract(&mut self, k: usize, multiple: f64, j: usize) -> Result<(), ()> {
        let row = minus(&self.change[k], multiple, &self.change[j]);
        (dot(&row, &row) <= self.limit * self.limit).then_some(()).ok_or(())?;
        (self.change[k], self.vectors[k]) =
            (row, minus(&self.vectors[k], multiple, &self.vectors[j]));
        self.step()
    }

    fn exchange(&mut self, k: usize) -> Result<(), ()> {
        self.vectors.swap(k, k - 1);
        self.change.swap(k, k - 1);
        self.step()
    }
}

/// Reduces `vectors`, and does the same row operations on the integers of `change`. Returns
/// `false` if it stopped early, to keep those integers below `limit` ≤ 2^50.
#[inline]
pub(super) fn reduce_floats(vectors: &mut [Vector], change: &mut [Vector], limit: f64) -> bool {
    /// Far more than a change of basis of 50 bits takes.
    const MAX_STEPS: u32 = 3000;
    let mut reduction = Reduction { vectors, change, limit, steps_left: MAX_STEPS };
    let is_done = float_lll::reduce::<MAX_DEGREE, _>(&mut reduction, 0.9).is_ok();
    is_done && reduction.vectors.iter().all(|v| dot(v, v).is_normal())
}

/// A unimodular U such that the independent rows of U·`rows` are reduced.
///
/// Each pass reduces the leading digits, as in Lehmer's gcd. Rows whose sizes are too far apart
/// for doubles are left to exact arithmetic.
pub(super) fn reduce(mut rows: Matrix) -> Matrix {
    /// A change this small was found with most of the digits of the doubles intact.
    const TRUSTED: f64 = 1e5;
    const LIMIT: f64 = 1e12;
    let n = rows.height();
    let mut total = Matrix::identity(n);
    for _ in 0..=largest_bits(rows.entries()) / 4 {
        let shift = largest_bits(rows.entries());
        let float = |row: &[Integer]| -> Vector {
            std::array::from_fn(|j| row.get(j).map_or(0.0, |x| scaled(x, shift)))
        };
        let mut vectors: Vec<Vector> = rows.rows().map(float).collect();
        let mut change = IDENTITY;
        let finished = reduce_floats(&mut vectors, &mut change, LIMIT);
        let largest = change.as_flattened().iter().fold(0.0, |largest, x| x.abs().max(largest));
        if !finished && largest < 2.0 {
            break;
        }
        let change = Matrix::from_fn(n, n, |i, j| change[i][j] as i64);
        total = &change * &total;
        if finished && largest < TRUSTED {
            return total;
        }
        rows = &change * &rows;
    }
    reduce_rows(&rows).map_or_else(|| total.clone(), |change| &change * &total)
}
