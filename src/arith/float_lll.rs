//! LLL steered by doubles, on anything that has an inner product.
//!
//! The Gram-Schmidt row of a vector is worked out afresh after each subtraction, so rounding errors
//! do not build up. They can only spoil the choice of steps, which the vectors take exactly.

/// A little over 1/2, so that rounding cannot make a tie go back and forth.
const SIZE_BOUND: f64 = 0.501;

/// Vectors under a positive semi-definite form.
pub trait Vectors {
    /// Why a reduction ends early.
    type Stop;

    fn count(&self) -> usize;

    fn product(&self, i: usize, j: usize) -> f64;

    /// Subtracts a whole multiple of vector j from vector k > j. It may remove vector k if that is 0.
    fn subtract(&mut self, k: usize, multiple: f64, j: usize) -> Result<(), Self::Stop>;

    /// Exchanges vectors k − 1 and k.
    fn exchange(&mut self, k: usize) -> Result<(), Self::Stop>;
}

/// Sets row k to the μₖⱼ for j < k and then |bₖ*|², given the rows before it.
#[inline]
fn orthogonalise<const N: usize>(
    product: impl Fn(usize, usize) -> f64,
    rows: &mut [[f64; N]; N],
    k: usize,
) {
    for j in 0..=k {
        let projection: f64 = (0..j).map(|i| rows[k][i] * rows[j][i] * rows[i][i]).sum();
        let rest = product(k, j) - projection;
        rows[k][j] = if j < k { rest / rows[j][j] } else { rest };
    }
}

/// Makes at most N vectors reduced: |μₖⱼ| ≤ 0.501, and |bₖ*|² ≥ (`lovasz` − μ²)·|bₖ₋₁*|².
#[inline]
pub fn reduce<const N: usize, V: Vectors>(vectors: &mut V, lovasz: f64) -> Result<(), V::Stop> {
    let (mut rows, mut k) = ([[0.0; N]; N], 0);
    while k < vectors.count() {
        orthogonalise(|i, j| vectors.product(i, j), &mut rows, k);
        let row = &rows[k];
        if let Some(j) = row[..k].iter().rposition(|mu| mu.abs() > SIZE_BOUND) {
            vectors.subtract(k, row[j].round(), j)?;
        } else if k > 0 && row[k] < (lovasz - row[k - 1].powi(2)) * rows[k - 1][k - 1] {
            vectors.exchange(k)?;
            k -= 1;
        } else {
            k += 1;
        }
    }
    Ok(())
}

/// The determinant of the inner products of at most N independent vectors; 1 for none.
pub fn determinant<const N: usize>(count: usize, product: impl Fn(usize, usize) -> f64) -> f64 {
    let mut rows = [[0.0; N]; N];
    let norm = |k: usize| {
        orthogonalise(&product, &mut rows, k);
        rows[k][k]
    };
    (0..count).map(norm).product()
}
