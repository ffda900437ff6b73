//! Short elements of ideals, with their exact norms, in machine words.
//!
//! Doubles choose the elements and bound their norms. The norms themselves are determinants
//! modulo 2^128, so they are exact whenever that bound is small enough.

use rug::{Complete, Integer};

use super::factor_base::wrapping_inverse;
use crate::arith::fixed_point::scaled;
use crate::arith::matrix::Matrix;
use crate::arith::modular::inverse_mod;
use crate::arith::word_roots::WordModulus;
use crate::field::short_vectors::{IDENTITY, Vector, minus, reduce_floats};
use crate::field::{Element, MAX_DEGREE, NumberField, PrimeIdeal, SmallIdeal};

/// Coordinates on the basis of a [`Seed`], padded with zeros.
pub type Coordinates = [i64; MAX_DEGREE];

type Square = [[i128; MAX_DEGREE]; MAX_DEGREE];

/// An ideal of any size on a reduced basis, from whose sublattices elements are drawn.
#[derive(Clone, Debug)]
pub struct Seed {
    degree: usize,
    real: usize,
    /// `None` for the order itself.
    basis: Option<Matrix>,
    /// The embeddings of the basis, scaled to a covolume near that of the order.
    vectors: Vec<Vector>,
    /// The matrices of multiplication by the basis, modulo 2^128.
    matrices: Vec<Square>,
    /// The reciprocal of the odd part of the norm, modulo 2^128 and, on the scale of `vectors`,
    /// as a double.
    reciprocal: (u128, f64),
}

impl Seed {
    /// The prime `ideal`, or else the order.
    pub fn new(field: &NumberField, ideal: Option<&PrimeIdeal>) -> Self {
        let n = field.degree();
        let basis =
            ideal.map(|ideal| field.reduced_basis(&ideal.power(1, field).basis, &vec![0.0; n]));
        let rows = basis.clone().unwrap_or_else(|| Matrix::identity(n));
        let odd = ideal.filter(|ideal| ideal.p != 2);
        let norm = odd
            .map_or(1.into(), |ideal| rug::ops::Pow::pow(&ideal.p, ideal.degree as u32).complete());
        let shift = norm.significant_bits() / n as u32;
        let wrapped = |row: &[Integer]| -> Square {
            let times = field.times(row);
            let entry =
                |i: usize, j: usize| if i.max(j) < n { times[i][j].to_i128_wrapping() } else { 0 };
            std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)))
        };
        Self {
            degree: n,
            real: field.signature().0,
            basis,
            vectors: field.float_coordinates(&rows, shift),
            matrices: rows.rows().map(wrapped).collect(),
            reciprocal: (
                wrapping_inverse(norm.to_u128_wrapping()),
                1.0 / scaled(&norm, shift * n as u32),
            ),
        }
    }

    pub fn element(&self, x: &Coordinates) -> Element {
        let x: Element = x[..self.degree].iter().map(|&c| c.into()).collect();
        match &self.basis {
            Some(basis) => basis.combine_rows(&x),
            None => x,
        }
    }

    /// An upper bound for the norm of x, on the scale of `vectors`.
    fn norm_bound(&self, x: &Coordinates) -> f64 {
        let (mut values, mut size) = ([0.0; MAX_DEGREE], 0.0);
        for (vector, &c) in self.vectors.iter().zip(x) {
            values = minus(&values, c as f64, vector);
            size += vector.iter().map(|entry| entry.abs()).sum::<f64>() * (c as f64).abs();
        }
        let values = values.map(|value| value.abs() + size * 1e-13);
        let complex = values[self.real..self.degree].chunks(2).map(|z| z[0] * z[0] + z[1] * z[1]);
        values[..self.real].iter().copied().chain(complex).product()
    }

    /// The norm of x modulo 2^128, in degree N.
    #[inline]
    fn wrapped_norm<const N: usize>(&self, x: &Coordinates) -> i128 {
        let matrices = &self.matrices[..N];
        let entry = |i: usize, j: usize| {
            (0..N).fold(0_i128, |sum, k| {
                sum.wrapping_add(matrices[k][i][j].wrapping_mul(x[k].into()))
            })
        };
        let m: [[i128; N]; N] = std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)));
        // The minor on two rows from this one, and on columns a and b.
        let minor = |row: usize, a: usize, b: usize| {
            m[row][a]
                .wrapping_mul(m[row + 1][b])
                .wrapping_sub(m[row][b].wrapping_mul(m[row + 1][a]))
        };
        let add = |sum: i128, (a, b): (i128, i128)| sum.wrapping_add(a.wrapping_mul(b));
        match N {
            2 => minor(0, 0, 1),
            3 => (0..3).map(|j| (m[0][j], minor(1, (j + 1) % 3, (j + 2) % 3))).fold(0, add),
            _ => {
                [[0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 2, 0], [2, 3, 0, 1]]
                    .into_iter()
                    .map(|[a, b, c, d]| (minor(0, a, b), minor(2, c, d)))
                    .fold(0, add)
            }
        }
    }
}

/// The product of a [`Seed`] of degree 2 or more and some ideals above distinct small primes.
#[derive(Clone, Debug)]
pub struct Lattice<'a> {
    seed: &'a Seed,
    /// The basis on that of the seed: integers below [`LIMIT`].
    rows: [Vector; MAX_DEGREE],
    weights: Vector,
    /// As in the seed, for the whole norm.
    reciprocal: (u128, f64),
}

const LIMIT: f64 = (1_u64 << 50) as f64;

impl<'a> Lattice<'a> {
    pub fn new(seed: &'a Seed) -> Self {
        Self { seed, rows: IDENTITY, weights: [1.0; MAX_DEGREE], reciprocal: seed.reciprocal }
    }

    /// Weights each place by a random factor from 1 to 8 in later reductions.
    pub fn skew(&mut self, random: &mut fastrand::Rng) {
        self.weights = [(); MAX_DEGREE].map(|()| f64::from(1 << random.u32(..4)));
        for i in (self.seed.real..self.seed.degree).step_by(2) {
            self.weights[i + 1] = self.weights[i];
        }
    }

    /// The product with an ideal that is coprime to this one, on a reduced basis; `None` if the
    /// numbers outgrow doubles.
    pub fn times(&self, ideal: &SmallIdeal) -> Option<Self> {
        let (n, q, modulus) = (self.seed.degree, ideal.q, WordModulus::new(ideal.q));
        let images = self.seed.basis.as_ref().map_or(ideal.images, |basis| {
            std::array::from_fn(|i| if i < n { ideal.residue(&basis[i]) } else { 0 })
        });
        let residue = |row: &Vector| {
            let positive =
                |c: f64| modulus.reduce((c as i64 + (q << (62 - q.ilog2() - 1)) as i64) as u64);
            modulus.reduce(row.iter().zip(&images).map(|(&c, image)| positive(c) * image).sum())
        };
        let residues = self.rows.each_ref().map(residue);
        let pivot = residues[..n].iter().position(|&r| r != 0)?;
        let inverse = if residues[pivot] == 1 { 1 } else { inverse_mod(residues[pivot], q)? };
        let mut product = self.clone();
        for (i, row) in product.rows[..n].iter_mut().enumerate() {
            let multiple = if i == pivot {
                1.0 - q as f64
            } else {
                modulus.reduce(residues[i] * inverse) as f64
            };
            *row = minus(row, multiple, &self.rows[pivot]);
        }
        if q != 2 {
            product.reciprocal.0 = self.reciprocal.0.wrapping_mul(wrapping_inverse(q.into()));
            product.reciprocal.1 /= q as f64;
        }
        product.reduce().then_some(product)
    }

    /// Reduces the basis, or returns `false` if it has outgrown doubles.
    pub fn reduce(&mut self) -> bool {
        let n = self.seed.degree;
        if self.rows.as_flattened().iter().any(|c| c.abs() > LIMIT) {
            return false;
        }
        let mut vectors = self.rows.map(|row| {
            let terms = row.iter().zip(&self.seed.vectors);
            let sum = terms.fold([0.0; MAX_DEGREE], |sum, (c, vector)| minus(&sum, -c, vector));
            std::array::from_fn(|j| sum[j] * self.weights[j])
        });
        reduce_floats(&mut vectors[..n], &mut self.rows, LIMIT);
        true
    }

    /// The elements with coefficients 0 and ±1 up to sign, shortest first as a rule, each with its
    /// absolute norm divided by the odd part of the norm of the lattice.
    pub fn elements(&self) -> impl Iterator<Item = (Coordinates, u128)> {
        let rows = self.rows.map(|row| row.map(|c| c as i64));
        let count = (3_usize.pow(self.seed.degree as u32) - 1) / 2;
        COMBINATIONS[..count].iter().filter_map(move |signs| {
            let x = std::array::from_fn(|j| (0..MAX_DEGREE).map(|i| signs[i] * rows[i][j]).sum());
            Some((x, self.cofactor(&x)?))
        })
    }

    fn cofactor(&self, x: &Coordinates) -> Option<u128> {
        (self.seed.norm_bound(x) * self.reciprocal.1 < 1e37).then(|| {
            let norm = match self.seed.degree {
                2 => self.seed.wrapped_norm::<2>(x),
                3 => self.seed.wrapped_norm::<3>(x),
                _ => self.seed.wrapped_norm::<4>(x),
            };
            norm.wrapping_mul(self.reciprocal.0 as i128).unsigned_abs()
        })
    }
}

/// The positive numbers of four digits in balanced ternary, lowest digit first.
const COMBINATIONS: [Coordinates; 40] = {
    let mut combinations = [[0; MAX_DEGREE]; 40];
    let mut k = 0;
    while k < 40 {
        let shifted = k as i64 + 41;
        combinations[k] =
            [shifted % 3 - 1, shifted / 3 % 3 - 1, shifted / 9 % 3 - 1, shifted / 27 - 1];
        k += 1;
    }
    combinations
};
