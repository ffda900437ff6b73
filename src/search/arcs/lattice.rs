//! A lattice of points as the integer forms on it, and the point that n − 1 forms determine.

use rug::{Assign, Integer};

use super::limbs::LIMB_BITS;
use crate::arith::integer::{largest_bits, ln_abs, make_primitive};
use crate::arith::lll::reduce_rows;
use crate::arith::matrix::Matrix;

/// Forms that differ more in size leave the range of doubles, and are first reduced exactly.
const SKEW_BITS: u32 = 300;

pub struct Lattice {
    /// Up to a common factor, a basis of the dual lattice.
    pub forms: Matrix,
    /// The same in limbs, laid out as a change of basis.
    pub limbs: Vec<i32>,
    pub ln_determinant: f64,
}

impl Lattice {
    /// `None` if the square matrix is singular.
    pub fn new(basis: &Matrix) -> Option<Self> {
        let n = basis.height();
        let entry = |i: usize, j: usize| {
            if j < n { basis[j][i].clone() } else { u32::from(j == n + i).into() }
        };
        let mut both = Matrix::from_fn(n, 2 * n, entry);
        if both.eliminate().last() != Some(&(n - 1)) {
            return None;
        }
        let mut forms = Matrix::from_fn(n, n, |i, j| &both[i][n + j]).primitive();
        if spread(&forms) > SKEW_BITS {
            forms = &reduce_rows(&forms)? * &forms;
        }
        let limbs = into_limbs(forms.transpose().entries());
        Some(Self { forms, limbs, ln_determinant: ln_abs(&both[0][0]) })
    }
}

/// The primitive vector at which n − 1 forms vanish, with its first non-zero entry positive;
/// `None` if they are dependent.
pub fn common_zero(mut forms: Matrix) -> Option<Vec<Integer>> {
    let (pivots, n) = (forms.eliminate(), forms.width());
    let free = (0..n).find(|j| !pivots.contains(j)).filter(|_| pivots.len() == n - 1)?;
    let mut point = vec![forms[0][pivots[0]].clone(); n];
    for (i, &j) in pivots.iter().enumerate() {
        point[j].assign(-&forms[i][free]);
    }
    make_primitive(&mut point);
    if point.iter().find(|c| !c.is_zero())?.is_negative() {
        point = point.into_iter().map(|c| -c).collect();
    }
    Some(point)
}

/// The bits by which the largest row exceeds the smallest.
pub fn spread(m: &Matrix) -> u32 {
    largest_bits(m.entries()) - m.rows().map(largest_bits).min().unwrap_or(0)
}

/// The lowest limb of every number, then the next, and so on; each is at most half the base.
pub fn into_limbs(numbers: &[Integer]) -> Vec<i32> {
    let count = (largest_bits(numbers) + 1).div_ceil(LIMB_BITS) as usize;
    let (mut limbs, mut rest) = (vec![0; count * numbers.len()], Integer::new());
    for (k, number) in numbers.iter().enumerate() {
        rest.assign(number);
        for limb in 0..count - 1 {
            let low = rest.to_i32_wrapping() << (32 - LIMB_BITS) >> (32 - LIMB_BITS);
            limbs[limb * numbers.len() + k] = low;
            rest -= low;
            rest >>= LIMB_BITS;
        }
        limbs[(count - 1) * numbers.len() + k] = rest.to_i32_wrapping();
    }
    limbs
}
