//! Σ (a_n/n)·qⁿ on a chunk of terms, for several q, as exact sums of products of digits.
//!
//! Lane l takes n = start + l + j·[`STRIDE`] for j = 0, 1, …, so all lanes share the power
//! q^(j·[`STRIDE`]). Digit i of a_n/n times digit k of that power goes to sum i + k. All the sums
//! are integers below 2^53, so neither their order nor fused operations change a bit.

use super::digits::DIGIT_BITS;
use super::nome::Nome;
use crate::simd::{Doubles, Isa, Kernel, MAX_LANES, ROUND};
use crate::{Context, Result};

pub const STRIDE: usize = MAX_LANES;

/// The digits of a_n/n in a tile of rows take this many vectors, 32 kB with AVX-512.
const TILE_VECTORS: usize = 128;

/// Gives, for each nome, the sums of each lane in units of 2^(`top` + 2 − 2·[`DIGIT_BITS`]) and
/// downwards, laid out as the digits of its table.
pub struct Products<'a> {
    pub start: u64,
    pub a: &'a [i32],
    /// |a_n/n| ≤ 2^top.
    pub top: i32,
    /// Each with the number of digits wanted, which is even for a real one.
    pub nomes: &'a [(&'a Nome, usize)],
    pub context: &'a Context,
}

impl Kernel for Products<'_> {
    type Output = Result<Vec<Vec<[f64; STRIDE]>>>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Self::Output {
        let slots = |&(nome, digits): &(&Nome, usize)| digits * if nome.is_real { 1 } else { 2 };
        let mut all: Vec<_> = self.nomes.iter().map(|n| vec![[0.0; STRIDE]; slots(n)]).collect();
        for first_lane in (0..STRIDE).step_by(I::Doubles::LANES) {
            let zeros = |sums: &Vec<_>| vec![I::Doubles::splat(0.0); sums.len()];
            let mut sums: Vec<_> = all.iter().map(zeros).collect();
            self.accumulate(first_lane, &mut sums)?;
            for (all, sum) in all.iter_mut().flatten().zip(sums.iter().flatten()) {
                all[first_lane..][..I::Doubles::LANES].copy_from_slice(sum.lanes());
            }
        }
        Ok(all)
    }
}

impl Products<'_> {
    /// The rows that hold a term of this nome.
    fn rows(&self, nome: &Nome) -> usize {
        (nome.end - self.start).min(self.a.len() as u64).div_ceil(STRIDE as u64) as usize
    }

    #[inline(always)]
    fn accumulate<V: Doubles>(&self, first_lane: usize, sums: &mut [Vec<V>]) -> Result<()> {
        let digits = self.nomes.iter().fold(1, |most, nome| nome.1.max(most));
        let rows = self.nomes.iter().fold(0, |most, nome| self.rows(nome.0).max(most));
        let height = (TILE_VECTORS / digits).max(4);
        let mut tile = vec![V::splat(0.0); digits * height];
        for first in (0..rows).step_by(height) {
            // A light tile takes little longer than the check, and a whole chunk of them 5 ms.
            if digits * digits * self.nomes.len() > 256 {
                self.context.check()?;
            }
            for j in 0..height.min(rows - first) {
                self.divide((first + j) * STRIDE + first_lane, &mut tile[j..], height);
            }
            for (&(nome, _), sums) in self.nomes.iter().zip(&mut *sums) {
                let last = self.rows(nome).min(first + height);
                if first < last {
                    let table = &nome.table[first * nome.width..last * nome.width];
                    let lost = nome.decay * (first * STRIDE) as f64 - 1.0;
                    let zeros = (lost / f64::from(DIGIT_BITS)) as usize;
                    add_products(nome, table, zeros, &tile, height, sums);
                }
            }
        }
        Ok(())
    }

    /// Long division of the a_n from this index on by their n, into every `step`-th of `digits`.
    #[inline(always)]
    fn divide<V: Doubles>(&self, index: usize, digits: &mut [V], step: usize) {
        let a = match self.a.get(index..index + V::LANES) {
            Some(a) => V::from_fn(|l| a[l].into()),
            None => V::from_fn(|l| self.a.get(index + l).map_or(0.0, |&a| a.into())),
        };
        let base = self.start + index as u64;
        // Without fused operations, a digit times each part of n is exact.
        let high = V::splat((base >> 20 << 20) as f64);
        let low = V::splat((base % (1 << 20)) as f64) + V::from_fn(|l| f64::from(l as i32));
        let (n, round) = (high + low, V::splat(ROUND));
        let inverse = V::splat(1.0) / n;
        let mut rest = a * V::splat((1_u64 << (DIGIT_BITS as i32 - 1 - self.top)) as f64);
        for k in (0..digits.len()).step_by(step) {
            let digit = rest * inverse + round - round;
            digits[k] = digit;
            rest = if V::FUSED {
                digit.neg_mul_add(n, rest)
            } else {
                rest - digit * high - digit * low
            };
            rest = rest * V::splat(f64::from(1 << DIGIT_BITS));
        }
    }
}

/// Adds the products of the rows of `table`, which start with `zeros` zero digits, with a tile.
///
/// Two sums are made at a time: the two parts of a digit, or two digits of a real number.
#[inline(always)]
fn add_products<V: Doubles>(
    nome: &Nome,
    table: &[f64],
    zeros: usize,
    tile: &[V],
    height: usize,
    sums: &mut [V],
) {
    for pair in 0..sums.len() / 2 {
        let (last, spacing) = if nome.is_real { (2 * pair + 1, 1) } else { (pair, 2) };
        if last < zeros {
            continue;
        }
        let (mut x, mut y) = (sums[2 * pair], sums[2 * pair + 1]);
        for k in zeros..last + 1 {
            let mut place = k * spacing;
            let mut coefficients = tile[(last - k) * height..].iter();
            while let (Some(&[u, v]), Some(c)) = (table.get(place..place + 2), coefficients.next())
            {
                (x, y) = (c.mul_add(V::splat(u), x), c.mul_add(V::splat(v), y));
                place += nome.width;
            }
        }
        (sums[2 * pair], sums[2 * pair + 1]) = (x, y);
    }
}
