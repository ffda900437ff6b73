//! The inner loop: the rows of one tile, a block of bits at a time.

use super::plan::{Class, Plan};
use super::shell::{Shell, Tile};
use crate::Result;
use crate::simd::{Isa, Kernel};

/// The most moduli applied to whole blocks.
pub const LANES: usize = 16;
/// Four AVX-512 registers, or eight of AVX2.
pub const BLOCK_BYTES: usize = 256;
pub const BLOCK_BITS: i64 = 8 * BLOCK_BYTES as i64;
const BLOCK_WORDS: usize = BLOCK_BYTES / 8;
/// Adding this rounds a double below 2⁵¹ to an integer, which its low bits then hold.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// The first moduli of a plan, side by side so that their phases are computed together.
pub struct Lanes<'a> {
    tables: Vec<&'a [u8]>,
    q: [f64; LANES],
    reciprocal: [f64; LANES],
    /// 2⁻ᵏ modulo q.
    halves: [[f64; LANES]; 10],
    period: [u32; LANES],
    stride: [u32; LANES],
    /// The bytes of a block, modulo q.
    step: [u32; LANES],
}

impl<'a> Lanes<'a> {
    pub fn new(plan: &Plan<'a>) -> Self {
        let period = std::array::from_fn(|i| plan.first.get(i).map_or(1, |modulus| modulus.q));
        let mut half = [1; LANES];
        let next_half = |_| {
            let current = half.map(f64::from);
            half = std::array::from_fn(|i| u32::midpoint(half[i], half[i] % 2 * period[i]));
            current
        };
        Self {
            tables: plan.first.iter().map(|modulus| modulus.table()).collect(),
            q: period.map(f64::from),
            reciprocal: period.map(|q| 1.0 / f64::from(q)),
            halves: std::array::from_fn(next_half),
            period,
            stride: std::array::from_fn(|i| plan.first.get(i).map_or(0, |m| m.stride() as u32)),
            step: period.map(|q| BLOCK_BYTES as u32 % q),
        }
    }

    /// n/2^`k` modulo each q, in 0..q, for |n| < 2⁴⁵.
    #[inline(always)]
    fn divided(&self, n: i64, k: u8) -> [u32; LANES] {
        let mut residues = [0; LANES];
        for (i, residue) in residues.iter_mut().enumerate() {
            let reduced = |v: f64| v - (v * self.reciprocal[i] + ROUNDER - ROUNDER) * self.q[i];
            let signed = reduced(reduced(n as f64) * self.halves[usize::from(k)][i]);
            let bits = (signed + ROUNDER).to_bits() as u32;
            *residue = bits.min(bits.wrapping_add(self.period[i]));
        }
        residues
    }
}

/// Hands each pair of the tile that passes all the moduli to `found`.
pub struct Scan<'a> {
    pub shell: &'a Shell,
    pub tile: &'a Tile,
    pub slopes: &'a [[f64; 2]],
    pub forbidden: &'a [bool],
    pub plan: &'a Plan<'a>,
    pub lanes: &'a Lanes<'a>,
    pub found: &'a mut dyn FnMut(i64, u64) -> Result<()>,
}

impl Kernel for Scan<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<I: Isa>(mut self) -> Result<()> {
        let inner_rows = self.shell.denominators.rows(self.shell.above);
        let mut spans = Vec::with_capacity(8);
        for row in self.tile.rows.clone() {
            let z = self.shell.denominators.of_row(row);
            let classes = self.plan.classes(z);
            if classes.is_empty() || self.forbidden.get(z as usize) == Some(&true) {
                continue;
            }
            spans.clear();
            let ([low, high], above) = (self.tile.x, self.shell.above as i64);
            // A narrow hole is cheaper to sieve than to skip; `survivors` ignores it.
            if row <= inner_rows && above > BLOCK_BITS / 4 {
                self.add_spans(z, [low, high.min(-above - 1)], &mut spans);
                self.add_spans(z, [low.max(above + 1), high], &mut spans);
            } else {
                self.add_spans(z, [low, high], &mut spans);
            }
            for &span in &spans {
                for &class in classes {
                    self.sieve(z, span, class)?;
                }
            }
        }
        Ok(())
    }
}

impl Scan<'_> {
    /// Appends disjoint ranges that hold each x in `low..=high` where the form may be non-negative.
    #[inline(always)]
    fn add_spans(&self, z: u64, [low, high]: [i64; 2], spans: &mut Vec<[i64; 2]>) {
        for slopes in self.slopes {
            // Within the tile a product errs by less than 1/64, so its truncation by less than 2.
            let [start, end] = slopes.map(|slope| (slope * z as f64) as i64);
            let (start, end) = (low.max(start.saturating_sub(1)), high.min(end.saturating_add(1)));
            match spans.last_mut() {
                _ if start > end => {}
                Some(last) if start - last[1] < BLOCK_BITS / 2 => last[1] = end,
                _ => spans.push([start, end]),
            }
        }
    }

    /// Sieves the x of one class in `low..=high`.
    ///
    /// With x = x₀ + mt, the pair (x, z) is a unit times (x₀/m + t, z/m) modulo q. So the same
    /// table serves every stride m: in row z/m, from byte x₀/8m on.
    #[inline(always)]
    fn sieve(&mut self, z: u64, [low, high]: [i64; 2], class: Class) -> Result<()> {
        let (lanes, k) = (self.lanes, class.log_stride);
        let t = -((i64::from(class.residue) - low) >> k);
        let mut x = i64::from(class.residue) + (t << k);
        let word = class.word.rotate_right(t as u32 % 64);
        let (mut rows, mut phases) = (lanes.divided(z as i64, k), lanes.divided(x, k + 3));
        for (row, stride) in rows.iter_mut().zip(lanes.stride) {
            *row *= stride;
        }
        while x <= high {
            let mut offsets = [0; LANES];
            for i in 0..LANES {
                offsets[i] = rows[i] + phases[i];
                let next = phases[i] + lanes.step[i];
                phases[i] = next.min(next.wrapping_sub(lanes.period[i]));
            }
            let mut block = [word; BLOCK_WORDS];
            for (table, offset) in lanes.tables.iter().zip(offsets) {
                let (pattern, _) = table[offset as usize..][..BLOCK_BYTES].as_chunks();
                for (bits, bytes) in block.iter_mut().zip(pattern) {
                    *bits &= u64::from_le_bytes(*bytes);
                }
            }
            if block.iter().fold(0, |any, bits| any | bits) != 0 {
                let mut occupied = 0;
                for (i, &bits) in block.iter().enumerate() {
                    occupied |= u64::from(bits != 0) << i;
                }
                self.survivors(&block, occupied, [x, high], k, z)?;
            }
            x += BLOCK_BITS << k;
        }
        Ok(())
    }

    /// The second phase, on a block that starts at `start`; `occupied` marks its non-zero words.
    #[inline(always)]
    fn survivors(
        &mut self,
        block: &[u64; BLOCK_WORDS],
        mut occupied: u64,
        [start, high]: [i64; 2],
        log_stride: u8,
        z: u64,
    ) -> Result<()> {
        while occupied != 0 {
            let index = occupied.trailing_zeros();
            occupied &= occupied - 1;
            let mut bits = block[index as usize];
            while bits != 0 {
                let x = start + (i64::from(64 * index + bits.trailing_zeros()) << log_stride);
                bits &= bits - 1;
                if x > high {
                    return Ok(());
                }
                if self.shell.denominators.height(x, z) > self.shell.above
                    && self.plan.second.iter().all(|modulus| modulus.passes(x, z))
                {
                    (self.found)(x, z)?;
                }
            }
        }
        Ok(())
    }
}
