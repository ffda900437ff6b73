//! Fields of prime order just below 2⁶⁰, and linear algebra over them.

use rug::Integer;

use super::modular::{inverse_mod, mul_mod, pow_mod};
use super::ring::Ring;

/// F_p for a prime p ≡ 3 mod 4 below 2⁶⁰. Elements are in `0..p`.
#[derive(Clone, Copy, Debug)]
pub struct PrimeField {
    p: u64,
}

impl PrimeField {
    /// The fields in decreasing order.
    pub fn sequence() -> impl Iterator<Item = Self> {
        let candidates = (0..1_u64 << 58).rev().map(|k| 4 * k + 3);
        candidates.filter(|&p| primal::is_prime(p)).map(|p| Self { p })
    }

    pub fn order(self) -> u64 {
        self.p
    }

    fn sum(self, terms: impl Iterator<Item = (u64, u64)>) -> u64 {
        let p = u128::from(self.p);
        let sum = terms.fold(0, |sum: u128, (x, y)| {
            (if sum >> 127 == 0 { sum } else { sum % p }) + u128::from(x) * u128::from(y)
        });
        (sum % p) as u64
    }

    /// A basis of the linear relations among the `vectors`. Each has a 1 as its last non-zero
    /// entry, in a place where the others have 0.
    pub fn relations(self, vectors: &[Vec<u64>]) -> Vec<Vec<u64>> {
        Subspace::new(self, vectors).relations
    }
}

impl Ring for PrimeField {
    type Element = u64;

    fn integer(&self, n: &Integer) -> u64 {
        let size = match n.as_abs().to_u64() {
            Some(small) => small % self.p,
            None => (Integer::from(&*n.as_abs() % self.p)).to_u64_wrapping(),
        };
        if *n < 0 && size != 0 { self.p - size } else { size }
    }

    fn combination<'a>(&self, terms: impl Iterator<Item = (&'a Integer, &'a u64)>) -> u64 {
        self.sum(terms.map(|(n, &x)| (self.integer(n), x)))
    }

    fn dot<'a>(&self, terms: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        self.sum(terms.map(|(&x, &y)| (x, y)))
    }

    fn inverse(&self, &x: &u64) -> Option<u64> {
        inverse_mod(x, self.p)
    }

    fn sqrt(&self, &x: &u64) -> Option<u64> {
        let root = pow_mod(x, self.p / 4 + 1, self.p);
        (x != 0 && mul_mod(root, root, self.p) == x).then_some(root)
    }
}

/// The span of some vectors of one length over a prime field.
#[derive(Clone, Debug)]
pub struct Subspace {
    field: PrimeField,
    count: usize,
    /// Each has a pivot, where it is −1 and the later ones are 0. After its own entries come the
    /// coefficients that make it from the given vectors.
    rows: Vec<(usize, Vec<u64>)>,
    relations: Vec<Vec<u64>>,
}

impl Subspace {
    pub fn new(field: PrimeField, vectors: &[Vec<u64>]) -> Self {
        let mut span =
            Self { field, count: vectors.len(), rows: Vec::new(), relations: Vec::new() };
        for (i, vector) in vectors.iter().enumerate() {
            let mut row = span.eliminate(vector);
            row[vector.len() + i] = 1;
            let inverses = row[..vector.len()].iter().map(|x| field.inverse(x));
            match inverses.enumerate().find_map(|(j, inverse)| Some((j, inverse?))) {
                Some((pivot, inverse)) => {
                    let factor = field.p - inverse;
                    span.rows.push((pivot, row.iter().map(|x| field.mul(x, &factor)).collect()));
                }
                None => span.relations.push(row.split_off(vector.len())),
            }
        }
        span
    }

    /// v + Σ cᵢ·vᵢ with 0 at every pivot, followed by the cᵢ.
    fn eliminate(&self, v: &[u64]) -> Vec<u64> {
        let entry = |j: usize, factors: &[u64]| {
            let terms = self.rows.iter().zip(factors).map(|((_, row), &factor)| (row[j], factor));
            self.field.sum(terms.chain(v.get(j).map(|&x| (x, 1))))
        };
        let mut factors = Vec::with_capacity(self.rows.len());
        for (pivot, _) in &self.rows {
            factors.push(entry(*pivot, &factors));
        }
        (0..v.len() + self.count).map(|j| entry(j, &factors)).collect()
    }

    /// A representative of v modulo the span that is linear in v.
    pub fn remainder(&self, v: &[u64]) -> Vec<u64> {
        let mut row = self.eliminate(v);
        row.truncate(v.len());
        row
    }

    /// Coefficients that make v from the given vectors, with 0 for each that depends on earlier
    /// ones; `None` if v is not in the span.
    pub fn coordinates(&self, v: &[u64]) -> Option<Vec<u64>> {
        let row = self.eliminate(v);
        let (remainder, negated) = row.split_at(v.len());
        let coordinates = || negated.iter().map(|x| self.field.neg(x)).collect();
        remainder.iter().all(|&x| x == 0).then(coordinates)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::matrix::Matrix;

    #[test]
    fn relations_and_coordinates_agree_with_integer_matrices() {
        let field = PrimeField::sequence().nth(2).unwrap();
        let residues = |v: &[Integer]| v.iter().map(|n| field.integer(n)).collect::<Vec<_>>();
        let mut random = fastrand::Rng::with_seed(2);
        for rank in (1..5).cycle().take(40) {
            let [left, right] = [(6, rank), (rank, 5)]
                .map(|(height, width)| Matrix::from_fn(height, width, |_, _| random.i64(..)));
            let m = &left * &right;
            let vectors: Vec<_> = m.rows().map(residues).collect();
            let kernel = m.transpose().kernel_mod(&field.order().into());
            let kernel: Vec<_> = kernel.iter().map(|v| residues(v)).collect();
            assert_eq!(field.relations(&vectors), kernel);
            let span = Subspace::new(field, &vectors[..5]);
            let coordinates = span.coordinates(&vectors[5]).unwrap();
            assert_eq!(field.apply(&m.transpose(), &coordinates), vectors[5]);
            assert_eq!(span.remainder(&vectors[5]), [0; 5]);
            assert_eq!(span.coordinates(&[1, 0, 0, 0, 0]), None);
        }
    }
}
