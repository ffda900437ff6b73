//! Lattice reduction in exact integers: de Weger's form of LLL, which Simon extended to
//! indefinite forms.

use rug::{Assign, Complete, Integer};

use super::matrix::{Matrix, dot};

/// A unimodular U such that U·G·Uᵀ is LLL-reduced: |μᵢⱼ| ≤ 1/2 and
/// |bᵢ₊₁*² + μ²·bᵢ*²| ≥ 0.99·|bᵢ*²|.
///
/// The symmetric matrix G may be indefinite or singular. Reduction then stops if the first k rows
/// of U span a space on which G is singular, and `Err((U, k))` has the least such k.
/// Costs O(n⁴·B) operations on numbers of n·B bits, for entries of B bits.
pub fn reduce_gram(gram: &Matrix) -> Result<Matrix, (Matrix, usize)> {
    let n = gram.height();
    let mut state = Reduction {
        basis: Matrix::identity(n),
        lambda: Matrix::from_fn(n, n, |_, _| 0),
        minors: vec![Integer::from(1)],
    };
    let mut k = 0;
    while k < n {
        if k + 1 == state.minors.len() {
            state.orthogonalise(gram, k);
            if state.minors[k + 1].is_zero() {
                return Err((state.basis, k + 1));
            }
        }
        if k > 0 {
            state.size_reduce(k, k - 1);
            if let Some(minor) = state.smaller_minor(k) {
                state.basis.swap_rows(k, k - 1);
                if minor.is_zero() {
                    return Err((state.basis, k));
                }
                state.swap(k, minor);
                k = (k - 1).max(1);
                continue;
            }
            (0..k - 1).rev().for_each(|j| state.size_reduce(k, j));
        }
        k += 1;
    }
    Ok(state.basis)
}

/// A unimodular U such that the rows of U·M are LLL-reduced; `None` if they are dependent.
pub fn reduce_rows(rows: &Matrix) -> Option<Matrix> {
    let n = rows.height();
    reduce_gram(&Matrix::from_fn(n, n, |i, j| dot(&rows[i], &rows[j]))).ok()
}

/// Gram-Schmidt data of the rows seen so far: `minors[k]` is the Gram determinant of the first k,
/// and `lambda[i][j]` is μᵢⱼ·minors\[j + 1\].
struct Reduction {
    basis: Matrix,
    lambda: Matrix,
    minors: Vec<Integer>,
}

impl Reduction {
    /// Takes in row k, which is still the k-th unit vector.
    fn orthogonalise(&mut self, gram: &Matrix, k: usize) {
        for j in 0..=k {
            let mut product = dot(&gram[k], &self.basis[j]);
            for i in 0..j {
                product *= &self.minors[i + 1];
                product -= &self.lambda[k][i] * &self.lambda[j][i];
                product.div_exact_mut(&self.minors[i]);
            }
            if j < k {
                self.lambda[k][j] = product;
            } else {
                self.minors.push(product);
            }
        }
    }

    fn size_reduce(&mut self, k: usize, j: usize) {
        let minor = &self.minors[j + 1];
        if self.lambda[k][j].significant_bits() + 1 < minor.significant_bits() {
            return;
        }
        let (q, remainder) = self.lambda[k][j].div_rem_round_ref(minor).complete();
        if !q.is_zero() {
            self.basis.subtract_row(k, &q, j);
            self.lambda.subtract_row(k, &q, j);
            self.lambda[k][j] = remainder;
        }
    }

    /// What `minors[k]` becomes if rows k − 1 and k are exchanged, if that is worth doing.
    fn smaller_minor(&self, k: usize) -> Option<Integer> {
        let mut minor = self.lambda[k][k - 1].square_ref().complete();
        minor += &self.minors[k - 1] * &self.minors[k + 1];
        minor.div_exact_mut(&self.minors[k]);
        let gain = (&minor * 100_u32).complete().cmp_abs(&(&self.minors[k] * 99_u32).complete());
        gain.is_lt().then_some(minor)
    }

    /// Follows an exchange of rows k − 1 and k, after which `minors[k]` is `minor`.
    fn swap(&mut self, k: usize, minor: Integer) {
        let lambda = std::mem::take(&mut self.lambda[k][k - 1]);
        self.lambda.swap_rows(k, k - 1);
        let mut old = Integer::new();
        for i in k + 1..self.minors.len() - 1 {
            let [left, right] = &mut self.lambda[i][k - 1..=k] else { unreachable!() };
            std::mem::swap(right, &mut old);
            right.assign(&self.minors[k + 1] * &*left);
            *right -= &lambda * &old;
            right.div_exact_mut(&self.minors[k]);
            left.assign(&minor * &old);
            *left += &lambda * &*right;
            left.div_exact_mut(&self.minors[k + 1]);
        }
        self.lambda[k][k - 1] = lambda;
        self.minors[k] = minor;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minor(gram: &Matrix, size: usize, last_row: usize) -> Integer {
        Matrix::from_fn(size, size, |i, j| &gram[if i + 1 == size { last_row } else { i }][j])
            .determinant()
    }

    #[test]
    fn the_result_meets_both_inequalities() {
        let mut random = fastrand::Rng::with_seed(4);
        for n in (1..7).cycle().take(60) {
            let rows = Matrix::from_fn(n, n + 1, |_, j| random.i64(..) >> (9 * j));
            let change = reduce_rows(&rows).unwrap();
            assert_eq!(change.determinant().abs(), 1);
            let gram = Matrix::identity(n + 1).on_basis(&(&change * &rows));
            let d = |k: usize| minor(&gram, k, k.saturating_sub(1));
            for k in 1..n {
                assert!((1..=k).all(|j| minor(&gram, j, k).abs() * 2 <= d(j)));
                let swapped = d(k - 1) * d(k + 1) + minor(&gram, k, k).square();
                assert!(swapped * 100 >= d(k).square() * 99);
            }
        }
    }

    #[test]
    fn dependent_rows_are_reported() {
        assert_eq!(reduce_rows(&Matrix::from_rows([[2, 4], [3, 6]])), None);
    }
}
