//! One arc in limbs, and how deep its precision lets a search go.
//!
//! An error E in the coefficients A changes every lattice of forms by the same relative amount,
//! ‖A⁻¹E‖. So accuracy is counted from the least singular value of A.

use rug::Integer;

use super::dimension::{self, Dimension, Precision};
use super::lattice::into_limbs;
use super::limbs::LIMB_BITS;
use crate::arith::integer::{largest_bits, ln_abs};
use crate::arith::matrix::Matrix;

pub struct Arc {
    n: usize,
    /// For each term, the bits of its largest coefficient.
    sizes: Vec<u32>,
    /// About the bits of the least singular value.
    least: u32,
    /// The coefficients, laid out as in [`Forms`](super::forms::Forms), in units of
    /// 2^(`least` − 24·`below`).
    limbs: Vec<i32>,
    below: usize,
    /// ln of the largest coordinate at z = 0, less 1/n times ln of the volume of the forms.
    pub ln_skew: f64,
}

/// The limbs of an arc that one depth needs.
pub struct Truncated<'a> {
    pub terms: usize,
    pub limbs: usize,
    stride: usize,
    data: &'a [i32],
}

impl Truncated<'_> {
    /// That limb of the first `terms` coefficients.
    pub fn limb(&self, limb: usize, n: usize) -> &[i32] {
        &self.data[limb * self.stride..][..self.terms * n]
    }
}

impl Arc {
    /// Assumes n rows and more than n columns; keeps the bits that `max_depth` needs.
    pub fn new(series: &Matrix, dimension: &Dimension, max_depth: u32) -> Self {
        let n = dimension.n;
        let sizes = (0..series.width()).map(|j| largest_bits(series.rows().map(|row| &row[j])));
        let pivots = pivots(series, dimension);
        let least = pivots.iter().map(Integer::significant_bits).min().unwrap_or(0);
        let below = least.min(dimension::bits(n, max_depth)).div_ceil(LIMB_BITS);
        let shift = (below * LIMB_BITS) as i32 - least as i32;
        let scaled = Matrix::from_fn(series.width(), n, |j, i| &series[i][j] << shift);
        let centre = series.rows().map(|row| ln_abs(&row[0])).fold(0.0, f64::max);
        Self {
            n,
            sizes: sizes.collect(),
            least,
            limbs: into_limbs(scaled.entries()),
            below: below as usize,
            ln_skew: centre - pivots.iter().map(ln_abs).sum::<f64>() / n as f64,
        }
    }

    /// The further bits and terms that this depth needs.
    pub fn shortfall(&self, depth: u32) -> Precision {
        let (needed, terms) = (dimension::bits(self.n, depth), self.sizes.len());
        // The last two terms stand for those left out, as every other one may vanish.
        let size = |j: usize| self.sizes[j].max(self.sizes[j - 1]);
        let (last, middle) = (size(terms - 1), size(terms / 2));
        let decay = (f64::from(middle) - f64::from(last)) / (terms - 1 - terms / 2) as f64;
        // Rounding leaves a bit or two, which call for more bits and not for more terms.
        let excess = if last > 2 { (last + needed).saturating_sub(self.least) } else { 0 };
        let bits = needed.saturating_sub(self.least);
        let terms = (f64::from(excess) / decay.max(0.25)).ceil() as usize;
        Precision { bits, terms }
    }

    /// Assumes that the depth has no shortfall.
    pub fn truncated(&self, depth: u32) -> Truncated<'_> {
        let needed = dimension::bits(self.n, depth);
        let last = self.sizes.iter().rposition(|size| size + needed > self.least).unwrap_or(0);
        let stride = self.sizes.len() * self.n;
        let data = &self.limbs[(self.below - needed.div_ceil(LIMB_BITS) as usize) * stride..];
        Truncated { terms: last.max(self.n) + 1, limbs: data.len() / stride, stride, data }
    }
}

/// The pivots of elimination with complete pivoting on the weighted coefficients. They are close
/// to the singular values.
fn pivots(series: &Matrix, dimension: &Dimension) -> Vec<Integer> {
    let n = dimension.n;
    let weight = |j: usize| (dimension.weights[j] * f64::from(1 << 20)) as u32;
    let mut m = Matrix::from_fn(n, n + 1, |i, j| Integer::from(&series[i][j] * weight(j)) >> 20u32);
    let scale = largest_bits(m.entries());
    let (mut pivots, mut product) = (Vec::new(), Integer::new());
    for rank in 0..n {
        let places = (rank..n).flat_map(|i| (0..=n).map(move |j| (i, j)));
        let largest = places.max_by(|&(i, j), &(k, l)| m[i][j].cmp_abs(&m[k][l]));
        let (row, column) = largest.expect("a row is left");
        if row != rank {
            m.swap_rows(row, rank);
        }
        pivots.push(m[rank][column].clone());
        if pivots[rank].is_zero() {
            break;
        }
        for i in rank + 1..n {
            let (row, pivot_row) = m.row_pair(i, rank);
            let ratio = (std::mem::take(&mut row[column]) << scale) / &pivot_row[column];
            for j in (0..=n).filter(|&j| j != column && !pivot_row[j].is_zero()) {
                rug::Assign::assign(&mut product, &ratio * &pivot_row[j]);
                product >>= scale;
                row[j] -= &product;
            }
        }
    }
    pivots
}
