//! Where each modulus's pattern starts, for all the moduli of the first phase at once.

use super::block::{self, BLOCK_BYTES, Block};
use super::modulus::Modulus;
use crate::arith::modular::inverse_mod;
use crate::simd::{Isa, ROUND};

/// The most moduli applied to whole blocks.
pub const LANES: usize = 16;

/// A number in 0..q for each modulus q.
#[derive(Clone, Copy)]
pub struct Residues([u32; LANES]);

/// With x = x₀ + mt, the pair (x, z) is a unit times (x₀/m + t, z/m) modulo q. So one table
/// serves every stride m = 2ᵏw: in row z/m, from byte x₀/8m on.
pub struct Phases<'a> {
    tables: Vec<&'a [u8]>,
    q: [f64; LANES],
    reciprocal: [f64; LANES],
    /// 1/2ᵏw modulo q.
    inverses: [[f64; LANES]; 10],
    period: [u32; LANES],
    /// The bytes of a block, modulo q.
    step: [u32; LANES],
}

impl<'a> Phases<'a> {
    /// Assumes at most [`LANES`] moduli, all prime to 2w.
    pub fn new(moduli: &[&'a Modulus], w: u32) -> Self {
        let mut phases = Self {
            tables: moduli.iter().map(|modulus| modulus.table()).collect(),
            q: [1.0; LANES],
            reciprocal: [1.0; LANES],
            inverses: [[0.0; LANES]; 10],
            period: [1; LANES],
            step: [0; LANES],
        };
        for (i, &&Modulus { q, .. }) in moduli.iter().enumerate() {
            (phases.q[i], phases.reciprocal[i]) = (q.into(), 1.0 / f64::from(q));
            (phases.period[i], phases.step[i]) = (q, BLOCK_BYTES as u32 % q);
            let mut inverse = inverse_mod((w % q).into(), q.into()).expect("w is a unit") as u32;
            for inverses in &mut phases.inverses {
                inverses[i] = inverse.into();
                inverse = inverse.midpoint(inverse % 2 * q);
            }
        }
        phases
    }

    /// n/2ᵏw modulo each q, for |n| < 2⁴⁵ + 2⁴⁴, so that its product with an inverse is exact.
    #[inline(always)]
    pub fn divided(&self, n: i64, k: u8) -> Residues {
        let inverses = &self.inverses[usize::from(k)];
        let mut residues = [0; LANES];
        for i in 0..LANES {
            let product = n as f64 * inverses[i];
            let quotient = product * self.reciprocal[i] + ROUND - ROUND;
            let signed = (product - quotient * self.q[i] + ROUND).to_bits() as u32;
            let residue = signed.min(signed.wrapping_add(self.period[i]));
            // The bound is redundant, but memory safety should not rest on rounding.
            residues[i] = residue.min(self.period[i] - 1);
        }
        Residues(residues)
    }

    /// Sieves the block at `bytes` of `rows`, as [`block::intersect`], and moves `bytes` past it.
    #[inline(always)]
    pub fn next_block<I: Isa>(
        &self,
        rows: &Residues,
        bytes: &mut Residues,
        word: u64,
        block: &mut Block,
    ) -> u32 {
        let mut offsets = [0; LANES];
        for i in 0..LANES {
            offsets[i] = rows.0[i] * (self.period[i] + BLOCK_BYTES as u32) + bytes.0[i];
            let next = bytes.0[i] + self.step[i];
            bytes.0[i] = next.min(next.wrapping_sub(self.period[i]));
        }
        // SAFETY: a table has q rows of q + BLOCK_BYTES bytes, and residues are below q.
        unsafe { block::intersect::<I>(&self.tables, &offsets, word, block) }
    }
}
