//! The prime ideals of degree 1 outside S, in machine words.

use rug::Integer;

use super::{Element, MAX_DEGREE, NumberField};
use crate::arith::modular::{inverse_mod, jacobi, pow_mod, residue};
use crate::arith::poly::Poly;
use crate::arith::word_roots::{self, WordModulus};

/// The ideal (q, w − root), for a prime q < 2^31 outside S.
#[derive(Clone, Copy, Debug)]
pub struct SmallIdeal {
    pub q: u64,
    pub root: u64,
    /// The residues of the basis of the order.
    pub(super) images: [u64; MAX_DEGREE],
}

impl NumberField {
    /// The ideals of degree 1 above the prime q < 2^31, by increasing root; none if q is in S.
    pub fn small_ideals(&self, q: u64) -> Vec<SmallIdeal> {
        if self.primes.iter().take_while(|&p| *p <= q).any(|p| *p == q) {
            return Vec::new();
        }
        let (n, modulus) = (self.degree(), WordModulus::new(q));
        let reduced = |row: &[Integer]| -> [u64; MAX_DEGREE] {
            std::array::from_fn(|j| if j < n { residue(&row[j], q) } else { 0 })
        };
        let roots = word_roots::roots(&reduced(self.poly().coefficients())[..n], modulus);
        if roots.is_empty() {
            return Vec::new();
        }
        let (numerators, denominator) = self.basis();
        let inverse =
            inverse_mod(residue(denominator, q), q).expect("the index has primes in S only");
        let mut ideals: Vec<_> =
            roots.iter().map(|&root| SmallIdeal { q, root, images: [1, 0, 0, 0] }).collect();
        for i in 1..n {
            let row = reduced(&numerators[i]);
            for ideal in &mut ideals {
                let value = row[..n]
                    .iter()
                    .rev()
                    .fold(0, |value, c| modulus.reduce(value * ideal.root + c));
                ideal.images[i] = modulus.reduce(value * inverse);
            }
        }
        ideals
    }
}

impl SmallIdeal {
    /// x modulo the ideal, in `0..q`.
    pub fn residue(&self, x: &[Integer]) -> u64 {
        let term = |(c, image): (&Integer, &u64)| {
            c.to_i32().map_or_else(
                || residue(c, self.q),
                |c| i64::from(c).rem_euclid(self.q as i64) as u64,
            ) * image
        };
        x.iter().zip(&self.images).map(term).sum::<u64>() % self.q
    }

    /// The logarithm of the l-th power residue symbol of x, for l = 2 or 3 dividing q − 1, to a
    /// base that depends only on q. `None` if x is in the ideal.
    pub fn character(&self, x: &[Integer], l: u32) -> Option<u32> {
        let (value, q) = (self.residue(x), self.q);
        (value != 0).then(|| match l {
            2 => u32::from(jacobi(value, q) < 0),
            // The two primitive cube roots of 1 have the sum q − 1.
            _ => match pow_mod(value, q / 3, q) {
                1 => 0,
                symbol => 1 + u32::from(2 * symbol > q - 1),
            },
        })
    }

    /// An element τ such that (1, τ/q) is the inverse of this ideal: f(w)/(w − root) modulo q.
    pub fn tau(&self, field: &NumberField) -> Element {
        let mut quotient = vec![0; field.degree()];
        let mut value = 0;
        for (k, c) in field.poly().coefficients().iter().enumerate().skip(1).rev() {
            value = (value * self.root + residue(c, self.q)) % self.q;
            quotient[k - 1] = value;
        }
        field.element(&Poly::new(quotient)).into_iter().map(|c| c % self.q).collect()
    }
}
