//! Short vectors over F_l, for a small prime l.

use rug::Integer;

use super::matrix::Matrix;

/// A vector over F_l.
pub type Digits = Vec<u32>;

/// a + k·b modulo l.
pub fn add_multiple(a: &[u32], k: u32, b: &[u32], l: u32) -> Digits {
    a.iter().zip(b).map(|(a, b)| (a + k * b) % l).collect()
}

/// `origin` plus the combination of `directions` by the digits of `index` to the base l.
pub fn member(origin: &[u32], directions: &[Digits], mut index: usize, l: u32) -> Digits {
    directions.iter().fold(origin.to_vec(), |sum, direction| {
        let digit = (index % l as usize) as u32;
        index /= l as usize;
        add_multiple(&sum, digit, direction, l)
    })
}

/// A basis of the relations modulo l between the `vectors`. Each ends in a 1, at a vector that
/// depends on the earlier ones.
pub fn relations(vectors: &[Digits], l: u32) -> Vec<Digits> {
    let length = vectors.first().map_or(0, Vec::len);
    let kernel = Matrix::from_fn(length, vectors.len(), |i, j| vectors[j][i]).kernel_mod(&l.into());
    kernel.iter().map(|v| v.iter().map(Integer::to_u32_wrapping).collect()).collect()
}

/// For each of the `vectors`, whether it is independent modulo l of `base` and the earlier ones.
pub fn independent(base: &[Digits], vectors: &[Digits], l: u32) -> Vec<bool> {
    let mut flags = vec![true; base.len() + vectors.len()];
    for relation in relations(&[base, vectors].concat(), l) {
        flags[relation.iter().rposition(|&c| c != 0).unwrap_or(0)] = false;
    }
    flags.split_off(base.len())
}

/// l^dimension, or the most that a `usize` holds.
pub fn size(dimension: usize, l: u32) -> usize {
    (l as usize).saturating_pow(dimension as u32)
}
