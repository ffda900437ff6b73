//! LLL in doubles for at most four vectors. It only ever proposes a change of basis, which is
//! unimodular whatever the rounding.

use rug::Integer;

use super::MAX_DEGREE;
use super::embeddings::scaled;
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

/// The nearest integer to |x| < 2^51, with no call to the C library.
#[inline]
fn nearest(x: f64) -> f64 {
    const SHIFT: f64 = (3_u64 << 51) as f64;
    (x + SHIFT) - SHIFT
}

/// Reduces `vectors`, and does the same row operations on the integers of `change`. Returns
/// `false` if it stopped early, to keep those integers below `limit` ≤ 2^50.
#[inline]
pub(super) fn reduce_floats(vectors: &mut [Vector], change: &mut [Vector], limit: f64) -> bool {
    /// Far more exchanges than a change of basis of 50 bits takes.
    const MAX_STEPS: usize = 1000;
    let mut orthogonal = [[0.0; MAX_DEGREE]; MAX_DEGREE];
    let mut inverse_squares = [0.0; MAX_DEGREE];
    let mut k = 1;
    for _ in 0..MAX_STEPS {
        if k >= vectors.len() {
            return true;
        }
        if k == 1 {
            orthogonal[0] = vectors[0];
            inverse_squares[0] = 1.0 / dot(&vectors[0], &vectors[0]);
        }
        let mut mu = [0.0; MAX_DEGREE];
        for j in (0..k).rev() {
            mu[j] = dot(&vectors[k], &orthogonal[j]) * inverse_squares[j];
            let q = nearest(mu[j]);
            let row = minus(&change[k], q, &change[j]);
            if dot(&row, &row).partial_cmp(&(limit * limit)).is_none_or(std::cmp::Ordering::is_gt) {
                return false;
            }
            (change[k], vectors[k]) = (row, minus(&vectors[k], q, &vectors[j]));
            mu[j] -= q;
        }
        orthogonal[k] = (0..k).fold(vectors[k], |rest, j| minus(&rest, mu[j], &orthogonal[j]));
        let square = dot(&orthogonal[k], &orthogonal[k]);
        if square * inverse_squares[k - 1] + mu[k - 1] * mu[k - 1] < 0.9 {
            vectors.swap(k, k - 1);
            change.swap(k, k - 1);
            k = (k - 1).max(1);
        } else {
            inverse_squares[k] = 1.0 / square;
            k += 1;
        }
    }
    false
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
