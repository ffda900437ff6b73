//! A point of projective space over Q, from its images modulo several primes.

use rug::{Complete, Integer};

use super::integer::make_primitive;
use super::prime_field::PrimeField;
use super::ring::Ring;

/// A fraction is believed if it is this many bits shorter than a random residue would need.
const SPARE_BITS: u32 = 24;

/// Collects residues by the Chinese remainder theorem.
#[derive(Clone, Debug)]
pub struct Reconstruction {
    modulus: Integer,
    /// The vector, scaled so that its first non-zero entry is 1.
    residues: Vec<Integer>,
}

impl Default for Reconstruction {
    fn default() -> Self {
        Self { modulus: Integer::from(1), residues: Vec::new() }
    }
}

impl Reconstruction {
    /// Takes in a multiple of the vector over a new field. Zero is ignored.
    pub fn include(&mut self, field: PrimeField, image: &[u64]) {
        let scale = image.iter().find_map(|x| field.inverse(x));
        let Some((scale, step)) = scale.zip(field.inverse(&field.integer(&self.modulus))) else {
            return;
        };
        self.residues.resize(image.len(), Integer::new());
        for (residue, x) in self.residues.iter_mut().zip(image) {
            let error = field.sub(&field.mul(x, &scale), &field.integer(residue));
            *residue += &self.modulus * field.mul(&error, &step);
        }
        self.modulus *= field.order();
    }

    /// The primitive integer vector with these images, once the modulus has a little over twice
    /// the bits of its entries. A wrong answer is unlikely, but is not excluded.
    pub fn vector(&self) -> Option<Vec<Integer>> {
        let bits = self.modulus.significant_bits().checked_sub(SPARE_BITS)? / 2;
        let scaled = |residue: &Integer, denominator: &Integer| {
            (residue * denominator).complete().div_rem_round(self.modulus.clone()).1
        };
        let mut denominator = Integer::from(1);
        for residue in &self.residues {
            denominator *= denominator_of(scaled(residue, &denominator), &self.modulus, bits);
            if denominator.significant_bits() > bits {
                return None;
            }
        }
        let mut vector: Vec<_> = self.residues.iter().map(|r| scaled(r, &denominator)).collect();
        let is_short = vector.iter().all(|n| n.significant_bits() <= bits);
        make_primitive(&mut vector);
        is_short.then_some(vector)
    }
}

/// The first d > 0 in Euclid's algorithm for which d·residue is congruent to a number of at most
/// that many bits.
fn denominator_of(residue: Integer, modulus: &Integer, bits: u32) -> Integer {
    let (mut previous, mut remainder) = (modulus.clone(), residue.abs());
    let (mut earlier, mut denominator) = (Integer::new(), Integer::from(1));
    while remainder.significant_bits() > bits {
        let (quotient, next) = previous.div_rem_ref(&remainder).complete();
        previous = std::mem::replace(&mut remainder, next);
        earlier += quotient * &denominator;
        std::mem::swap(&mut earlier, &mut denominator);
    }
    denominator
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vector_comes_back_as_soon_as_there_are_enough_primes() {
        let mut random = fastrand::Rng::with_seed(5);
        for words in 1..6 {
            let mut entry = || (0..words).fold(Integer::new(), |n, _| (n << 60) + random.i64(..));
            let mut vector = vec![Integer::new(), entry().abs() * 6, entry() * 2, entry(), entry()];
            make_primitive(&mut vector);
            let mut reconstruction = Reconstruction::default();
            for (count, field) in (1..).zip(PrimeField::sequence().take(2 * words + 3)) {
                let image = vector.iter().map(|n| field.scale(n, &(count as u64 + 7)));
                reconstruction.include(field, &image.collect::<Vec<_>>());
                let expected = (count > 2 * words).then(|| vector.clone());
                assert_eq!(reconstruction.vector(), expected);
            }
        }
    }
}
