//! Small dense matrices over Z, and their kernels modulo a prime.

use std::ops::{Index, IndexMut, Mul};

use rug::{Complete, Integer};

use super::integer::make_primitive;

/// Indexed as `m[i][j]`; `m[i]` is a row. Lattice bases are rows throughout.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    height: usize,
    width: usize,
    entries: Vec<Integer>,
}

/// Σ aᵢ·bᵢ.
pub fn dot(a: &[Integer], b: &[Integer]) -> Integer {
    a.iter().zip(b).fold(Integer::new(), |sum, (a, b)| sum + a * b)
}

impl Matrix {
    pub fn from_fn<C: Into<Integer>>(
        height: usize,
        width: usize,
        mut entry: impl FnMut(usize, usize) -> C,
    ) -> Self {
        let entries = (0..height * width).map(|k| entry(k / width, k % width).into()).collect();
        Self { height, width, entries }
    }

    /// The matrix with these rows, which must be of one length.
    pub fn from_rows<C: Into<Integer>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = C>>,
    ) -> Self {
        let (mut height, mut entries) = (0, Vec::new());
        for row in rows {
            entries.extend(row.into_iter().map(Into::into));
            height += 1;
        }
        Self { height, width: entries.len() / height.max(1), entries }
    }

    pub fn identity(n: usize) -> Self {
        Self::from_fn(n, n, |i, j| u32::from(i == j))
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Integer]> {
        (0..self.height).map(|i| &self[i])
    }

    /// All entries, row by row.
    pub fn entries(&self) -> &[Integer] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [Integer] {
        &mut self.entries
    }

    pub fn transpose(&self) -> Self {
        Self::from_fn(self.width, self.height, |i, j| &self[j][i])
    }

    /// The matrix of the rows with these indices.
    pub fn with_rows(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        Self::from_rows(indices.into_iter().map(|i| &self[i]))
    }

    /// The matrix divided by the content of all its entries.
    pub fn primitive(mut self) -> Self {
        make_primitive(&mut self.entries);
        self
    }

    /// M·v.
    pub fn apply(&self, v: &[Integer]) -> Vec<Integer> {
        self.rows().map(|row| dot(row, v)).collect()
    }

    /// v·M: the combination of the rows with coefficients v.
    pub fn combine_rows(&self, v: &[Integer]) -> Vec<Integer> {
        let mut sum = vec![Integer::new(); self.width];
        for (row, c) in self.rows().zip(v).filter(|(_, c)| !c.is_zero()) {
            for (sum, entry) in sum.iter_mut().zip(row) {
                *sum += entry * c;
            }
        }
        sum
    }

    /// B·G·Bᵀ: this Gram matrix G on the rows of `basis`.
    pub fn on_basis(&self, basis: &Self) -> Self {
        let half = basis * self;
        Self::from_fn(basis.height, basis.height, |i, j| dot(&half[i], &basis[j]))
    }

    pub fn swap_rows(&mut self, i: usize, j: usize) {
        for k in 0..self.width {
            self.entries.swap(i * self.width + k, j * self.width + k);
        }
    }

    /// Row `target` to change and a different row `source` to read.
    pub fn row_pair(&mut self, target: usize, source: usize) -> (&mut [Integer], &[Integer]) {
        let ranges = [target, source].map(|i| i * self.width..(i + 1) * self.width);
        let [target, source] = self.entries.get_disjoint_mut(ranges).expect("two distinct rows");
        (target, source)
    }

    /// Subtracts `q` times row `source` from row `target`.
    pub fn subtract_row(&mut self, target: usize, q: &Integer, source: usize) {
        let (target, source) = self.row_pair(target, source);
        for (target, source) in target.iter_mut().zip(source) {
            *target -= source * q;
        }
    }

    /// The determinant of a square matrix, by Bareiss's elimination.
    pub fn determinant(&self) -> Integer {
        let (mut m, n) = (self.clone(), self.height);
        let (mut previous, mut sign) = (Integer::from(1), 1);
        for k in 0..n {
            let Some(pivot) = (k..n).find(|&i| !m[i][k].is_zero()) else { return Integer::new() };
            if pivot != k {
                m.swap_rows(pivot, k);
                sign = -sign;
            }
            for i in k + 1..n {
                let (row, pivot_row) = m.row_pair(i, k);
                let (head, tail) = row.split_at_mut(k + 1);
                for (entry, above) in tail.iter_mut().zip(&pivot_row[k + 1..]) {
                    *entry *= &pivot_row[k];
                    *entry -= &head[k] * above;
                    entry.div_exact_mut(&previous);
                }
            }
            previous = std::mem::take(&mut m[k][k]);
        }
        previous * sign
    }

    /// The adjugate A and the determinant d of a square matrix, so that A·M = d. It goes by
    /// cofactors, and is meant for sizes up to 4.
    pub fn adjugate(&self) -> (Self, Integer) {
        let n = self.height;
        let adjugate = Self::from_fn(n, n, |column, row| {
            let entry =
                |i: usize, j: usize| &self[i + usize::from(i >= row)][j + usize::from(j >= column)];
            let minor = match n {
                3 => (entry(0, 0) * entry(1, 1)).complete() - entry(0, 1) * entry(1, 0),
                _ => Self::from_fn(n - 1, n - 1, entry).determinant(),
            };
            if (row + column) % 2 == 1 { -minor } else { minor }
        });
        let determinant = (0..n).fold(Integer::new(), |sum, k| sum + &adjugate[0][k] * &self[k][0]);
        (adjugate, determinant)
    }

    /// A basis of {v : M·v ≡ 0} modulo the prime p, with entries in `0..p`. Each vector has a 1
    /// as its last non-zero entry, in a place where the others have 0.
    pub fn kernel_mod(&self, p: &Integer) -> Vec<Vec<Integer>> {
        let mut m = Self::from_fn(self.height, self.width, |i, j| self[i][j].modulo_ref(p));
        let (mut pivots, mut kernel) = (Vec::new(), Vec::new());
        for j in 0..self.width {
            let rank = pivots.len();
            let Some(pivot) = (rank..self.height).find(|&i| !m[i][j].is_zero()) else {
                let mut v = vec![Integer::new(); self.width];
                v[j] += 1;
                for (i, &column) in pivots.iter().enumerate() {
                    v[column] = (-&m[i][j]).complete().modulo(p);
                }
                kernel.push(v);
                continue;
            };
            m.swap_rows(pivot, rank);
            let inverse = m[rank][j].clone().invert(p).expect("the modulus is prime");
            for entry in &mut m[rank][j..] {
                *entry *= &inverse;
                *entry %= p;
            }
            for i in (0..self.height).filter(|&i| i != rank) {
                let q = m[i][j].clone();
                if !q.is_zero() {
                    m.subtract_row(i, &q, rank);
                    m[i][j..].iter_mut().for_each(|entry| entry.modulo_mut(p));
                }
            }
            pivots.push(j);
        }
        kernel
    }
}

impl Index<usize> for Matrix {
    type Output = [Integer];
    fn index(&self, i: usize) -> &[Integer] {
        &self.entries[i * self.width..(i + 1) * self.width]
    }
}

impl IndexMut<usize> for Matrix {
    fn index_mut(&mut self, i: usize) -> &mut [Integer] {
        &mut self.entries[i * self.width..(i + 1) * self.width]
    }
}

impl Mul for &Matrix {
    type Output = Matrix;
    fn mul(self, other: Self) -> Matrix {
        let entries = self.rows().flat_map(|row| other.combine_rows(row)).collect();
        Matrix { height: self.height, width: other.width, entries }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_determinant_is_multiplicative_and_detects_kernels() {
        assert_eq!(Matrix::from_rows([[0, 2, 1], [3, 0, 4], [5, 6, 0]]).determinant(), 58);
        let mut random = fastrand::Rng::with_seed(3);
        let p = Integer::from(3);
        for n in (1..6).cycle().take(200) {
            let [a, b] = [(); 2].map(|()| Matrix::from_fn(n, n, |_, _| random.i32(-2..3)));
            assert_eq!((&a * &b).determinant(), a.determinant() * b.determinant());
            let kernel = a.kernel_mod(&p);
            assert_eq!(kernel.is_empty(), !a.determinant().is_divisible(&p));
            assert!(kernel.iter().flat_map(|v| a.apply(v)).all(|entry| entry.is_divisible(&p)));
        }
    }
}
