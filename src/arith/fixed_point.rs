//! Between floating-point numbers and integers on one scale.

use rug::{Float, Integer};

use super::matrix::Matrix;

pub fn largest_exponent(rows: &[impl AsRef<[Float]>]) -> i32 {
    rows.iter().flat_map(AsRef::as_ref).filter_map(Float::get_exp).max().unwrap_or(0)
}

/// The rows times one power of 2, rounded so that the largest entry has `bits` bits.
pub fn fixed_point(rows: &[impl AsRef<[Float]>], bits: u32) -> Matrix {
    let shift = bits as i32 - largest_exponent(rows);
    let entry = |x: &Float| (x.clone() << shift).to_integer().unwrap_or_default();
    Matrix::from_rows(rows.iter().map(|row| row.as_ref().iter().map(entry)))
}

/// x/2^shift as a double.
pub fn scaled(x: &Integer, shift: u32) -> f64 {
    let (mantissa, exponent) = x.to_f64_exp();
    mantissa * 2_f64.powi(exponent as i32 - shift as i32)
}
