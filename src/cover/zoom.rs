//! Zooming on a subspace modulo p: the step behind local solubility and minimisation.

use rug::Integer;

use crate::arith::matrix::Matrix;

/// A subspace of F_pⁿ, and the lattice of the integer vectors that reduce into it.
pub struct Zoom {
    /// A basis of the lattice, as rows. Its index in Zⁿ is p^(n − `dimension`).
    pub basis: Matrix,
    pub dimension: usize,
}

impl Zoom {
    /// The span of `points`, which have n coordinates each.
    pub fn on_span(points: &[Vec<Integer>], n: usize, p: &Integer) -> Self {
        let kernel = |rows: &[Vec<Integer>]| {
            Matrix::from_fn(rows.len(), n, |i, j| &rows[i][j]).kernel_mod(p)
        };
        let span = kernel(&kernel(points));
        let mut basis = Matrix::from_fn(n, n, |i, j| if i == j { p.clone() } else { 0.into() });
        for v in &span {
            let pivot = v.iter().rposition(|c| !c.is_zero()).expect("a basis vector is not 0");
            basis[pivot].clone_from_slice(v);
        }
        Self { basis, dimension: span.len() }
    }
}

/// Whether p divides all the `numbers`.
pub fn vanishes_mod(numbers: &[Integer], p: &Integer) -> bool {
    numbers.iter().all(|c| c.is_divisible(p))
}

/// One vector for each point of P^(N−1) over F_p, for a small prime p.
pub fn projective_points<const N: usize>(p: u32) -> impl Iterator<Item = [u32; N]> {
    let vector = move |index: u32| std::array::from_fn(|i| index / p.pow(i as u32) % p);
    (0..N as u32).flat_map(move |top| (p.pow(top)..2 * p.pow(top)).map(vector))
}
