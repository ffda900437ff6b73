//! Coordinates in which the top stage is about minimal and reduced.
//!
//! The search needs neither, but skew coordinates cost it precision and time at every root.

use rug::{Complete, Float, Integer};

use crate::arith::fixed_point::fixed_point;
use crate::arith::hermite::Hermite;
use crate::arith::lll::reduce_rows;
use crate::arith::matrix::Matrix;
use crate::arith::ring::{Reals, Ring};

/// A block diagonal matrix of linear forms. On each block of four they are, up to one common
/// factor, a basis of the forms that are integral on the `lattice`, and are small at the real
/// `points`. The lattice must hold modulus·Zⁿ.
pub fn reduced_frame(
    lattice: &Matrix,
    modulus: &Integer,
    reals: Reals,
    points: &[Vec<Float>],
) -> Option<Matrix> {
    let n = lattice.height();
    let mut frame = Matrix::from_fn(n, n, |_, _| 0);
    for start in (0..n).step_by(4) {
        let mut projection = Hermite::new(4, modulus.clone());
        lattice.rows().for_each(|row| projection.insert(row[start..start + 4].to_vec()));
        let (inverse, exponent) = projection.basis().inverse()?;
        let mut forms = inverse.transpose();
        let values: Vec<_> =
            points.iter().map(|point| reals.apply(&forms, &point[start..])).collect();
        if let Some(change) = reduce_rows(&fixed_point(&values, reals.bits / 2).transpose()) {
            forms = &change * &forms;
        }
        let factor = modulus.div_exact_ref(&exponent).complete();
        for (i, j) in (0..4).flat_map(|i| (0..4).map(move |j| (i, j))) {
            frame[start + i][start + j] = (&forms[i][j] * &factor).complete();
        }
    }
    Some(frame.primitive())
}
