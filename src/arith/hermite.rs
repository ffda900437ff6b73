//! Linear algebra over Z: inverses, kernels and triangular bases of lattices.

use rug::{Assign, Complete, Integer};

use super::lll::reduce_rows;
use super::matrix::Matrix;

impl Matrix {
    /// Fraction-free Gauss-Jordan elimination. Returns the pivot columns, which end as the identity
    /// times their determinant, up to sign.
    pub fn eliminate(&mut self) -> Vec<usize> {
        let (mut pivots, mut previous) = (Vec::new(), Integer::from(1));
        for j in 0..self.width() {
            let rank = pivots.len();
            let Some(pivot) = (rank..self.height()).find(|&i| !self[i][j].is_zero()) else {
                continue;
            };
            if pivot != rank {
                self.swap_rows(pivot, rank);
            }
            for i in (0..self.height()).filter(|&i| i != rank) {
                let (row, pivot_row) = self.row_pair(i, rank);
                let factor = row[j].clone();
                for (entry, above) in row.iter_mut().zip(pivot_row) {
                    if !entry.is_zero() || !above.is_zero() {
                        *entry *= &pivot_row[j];
                        *entry -= &factor * above;
                        entry.div_exact_mut(&previous);
                    }
                }
            }
            previous.assign(&self[rank][j]);
            pivots.push(j);
        }
        pivots
    }

    /// (N, d) with N/d the inverse of this square matrix, in lowest terms with d > 0; `None` if it
    /// is singular.
    pub fn inverse(&self) -> Option<(Self, Integer)> {
        let n = self.height();
        let mut m = self.beside_identity();
        if m.eliminate().last().is_some_and(|&column| column >= n) {
            return None;
        }
        let previous = m.entries().first().unwrap_or(Integer::ONE).clone();
        let entries = m.rows().flat_map(|row| &row[n..]);
        let common =
            entries.fold(previous.clone(), Integer::gcd) * previous.signum_ref().complete();
        let inverse = Self::from_fn(n, n, |i, j| m[i][n + j].div_exact_ref(&common));
        Some((inverse, previous.div_exact(&common)))
    }

    /// An LLL-reduced basis, as rows, of the integer vectors v with v·M = 0.
    pub fn left_kernel(&self) -> Self {
        self.split_rows().1
    }

    /// (L, d) with L·M = d·I and the least d > 0, for M with independent columns. L is short: it
    /// is reduced modulo the left kernel.
    pub fn left_inverse(&self) -> Option<(Self, Integer)> {
        let (image, kernel) = self.split_rows();
        if image.height() != self.width() {
            return None;
        }
        let (inverse, scale) = (&image * self).inverse()?;
        Some(((&inverse * &image).reduced_modulo(&kernel)?, scale))
    }

    /// Each row less the vector of the `lattice` that rounding its projection gives.
    fn reduced_modulo(mut self, lattice: &Self) -> Option<Self> {
        if lattice.height() == 0 {
            return Some(self);
        }
        let transposed = lattice.transpose();
        let (inverse, scale) = (lattice * &transposed).inverse()?;
        let mut nearest = &(&self * &transposed) * &inverse;
        for entry in nearest.entries_mut() {
            *entry = entry.div_rem_round_ref(&scale).complete().0;
        }
        let nearest = &nearest * lattice;
        self.entries_mut().iter_mut().zip(nearest.entries()).for_each(|(x, near)| *x -= near);
        Some(self)
    }

    fn beside_identity(&self) -> Self {
        let width = self.width();
        Self::from_fn(self.height(), width + self.height(), |i, j| {
            self[i].get(j).cloned().unwrap_or_else(|| (j == width + i).into())
        })
    }

    /// The rows of a unimodular U, in two parts: those where U·M is in echelon form, and a reduced
    /// basis of those where it is 0.
    fn split_rows(&self) -> (Self, Self) {
        let (height, width) = (self.height(), self.width());
        let (mut m, mut rank) = (self.beside_identity(), 0);
        for j in 0..width {
            let smallest = |m: &Self, from: usize| {
                (from..height)
                    .filter(|&i| !m[i][j].is_zero())
                    .min_by(|&i, &k| m[i][j].cmp_abs(&m[k][j]))
            };
            while let Some(pivot) = smallest(&m, rank) {
                m.swap_rows(pivot, rank);
                for i in rank + 1..height {
                    let quotient = m[i][j].div_rem_round_ref(&m[rank][j]).complete().0;
                    m.subtract_row(i, &quotient, rank);
                }
                if smallest(&m, rank + 1).is_none() {
                    rank += 1;
                }
            }
        }
        let part = |from: usize, to: usize| {
            Self::from_fn(to - from, height, |i, j| &m[from + i][width + j])
        };
        (part(0, rank), part(rank, height).reduced())
    }

    /// An LLL-reduced basis of the lattice of the rows, which must be independent.
    pub fn reduced(self) -> Self {
        match reduce_rows(&self).filter(|_| self.height() > 1) {
            Some(change) => &change * &self,
            None => self,
        }
    }
}

/// A lattice between modulus·Zⁿ and Zⁿ, as an upper triangular basis that grows.
#[derive(Clone, Debug)]
pub struct Hermite {
    rows: Matrix,
    modulus: Integer,
}

impl Hermite {
    /// modulus·Zⁿ, for a positive modulus.
    pub fn new(n: usize, modulus: Integer) -> Self {
        Self { rows: Matrix::from_fn(n, n, |i, j| &modulus * u32::from(i == j)), modulus }
    }

    /// Adds v to the lattice. Costs O(n²) products modulo the modulus.
    pub fn insert(&mut self, mut v: Vec<Integer>) {
        for i in 0..v.len() {
            v[i] %= &self.modulus;
            let (row, v) = (&mut self.rows[i][i..], &mut v[i..]);
            let (quotient, remainder) = v[0].div_rem_ref(&row[0]).complete();
            if remainder.is_zero() {
                v.iter_mut().zip(row).for_each(|(x, y)| *x -= &quotient * &*y);
                continue;
            }
            let (divisor, s, t) = row[0].extended_gcd_ref(&v[0]).complete();
            let [a, b] = [&row[0], &v[0]].map(|n| n.div_exact_ref(&divisor).complete());
            for (x, y) in v.iter_mut().zip(row) {
                let combined = ((&s * &*y).complete() + &t * &*x) % &self.modulus;
                *x = ((&a * &*x).complete() - &b * &*y) % &self.modulus;
                *y = combined;
            }
        }
    }

    /// The intersection of two lattices whose indices in Zⁿ are coprime, from triangular bases.
    pub fn intersection(a: &Matrix, b: &Matrix) -> Matrix {
        let exponent = |basis: &Matrix| basis.inverse().expect("a basis is independent").1;
        Self::intersection_of(&[(a, &exponent(a)), (b, &exponent(b))]).0
    }

    /// The intersection of lattices of coprime indices, each given with a multiple of the exponent
    /// of its quotient; and the product of those.
    pub fn intersection_of(lattices: &[(&Matrix, &Integer)]) -> (Matrix, Integer) {
        let modulus: Integer = lattices.iter().map(|&(_, exponent)| exponent).product();
        let mut sum = Self::new(lattices[0].0.height(), modulus.clone());
        for &(basis, exponent) in lattices {
            let others = modulus.div_exact_ref(exponent).complete();
            for row in basis.rows() {
                sum.insert(row.iter().map(|entry| (entry * &others).complete()).collect());
            }
        }
        (sum.basis(), modulus)
    }

    /// The Hermite normal form: each entry above the diagonal is in `0..` the one on it.
    pub fn basis(mut self) -> Matrix {
        for j in 0..self.rows.height() {
            for i in 0..j {
                let quotient = self.rows[i][j].div_rem_floor_ref(&self.rows[j][j]).complete().0;
                self.rows.subtract_row(i, &quotient, j);
            }
        }
        self.rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scalar(n: usize, d: &Integer) -> Matrix {
        Matrix::from_fn(n, n, |i, j| d * u32::from(i == j))
    }

    #[test]
    fn inverses_invert_and_kernels_are_saturated() {
        let mut random = fastrand::Rng::with_seed(8);
        for (width, extra) in (1..6).flat_map(|width| (0..4).map(move |extra| (width, extra))) {
            let m = Matrix::from_fn(width + extra, width, |_, _| 2 * random.i32(-999..999));
            let (left, scale) = m.left_inverse().unwrap();
            assert_eq!(&left * &m, scalar(width, &scale));
            let kernel = m.left_kernel();
            assert_eq!(kernel.height(), extra);
            assert!((&kernel * &m).entries().iter().all(Integer::is_zero));
            if extra == 0 {
                assert_eq!(m.inverse(), Some((left, scale)));
            } else {
                assert_eq!(kernel.transpose().left_inverse().unwrap().1, 1);
            }
        }
        assert_eq!(Matrix::from_rows([[2, 4], [3, 6]]).inverse(), None);
        assert_eq!(Matrix::from_rows([[2, 4], [3, 6], [1, 2]]).left_inverse(), None);
    }

    #[test]
    fn any_generators_give_the_same_hermite_form() {
        let form = Matrix::from_rows([[2, 5, 7], [0, 6, 1], [0, 0, 9]]);
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..20 {
            let mut lattice = Hermite::new(3, 108.into());
            let generators = &Matrix::from_fn(20, 3, |_, _| random.i32(..)) * &form;
            generators.rows().for_each(|row| lattice.insert(row.to_vec()));
            assert_eq!(lattice.basis(), form);
        }
    }
}
