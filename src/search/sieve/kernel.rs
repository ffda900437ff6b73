//! The inner loop: the rows of one tile, a block of bits at a time.

use super::block::{BLOCK_BITS, Block};
use super::plan::Plan;
use super::shell::{Shell, Tile};
use crate::Result;
use crate::simd::{Isa, Kernel};

/// Hands each pair of the tile that passes all the moduli to `found`.
pub struct Scan<'a> {
    pub shell: &'a Shell,
    pub tile: &'a Tile,
    pub slopes: &'a [[f64; 2]],
    pub forbidden: &'a [bool],
    pub plan: &'a Plan<'a>,

    pub found: &'a mut dyn FnMut(i64, u64) -> Result<()>,
}

impl Kernel for Scan<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<I: Isa>(mut self) -> Result<()> {
        let inner_rows = self.shell.denominators.rows(self.shell.above);
        let (mut spans, mut block) = (Vec::with_capacity(8), Block::default());
        for row in self.tile.rows.clone() {
            let z = self.shell.denominators.of_row(row);
            if self.forbidden.get(z as usize) == Some(&true) || self.plan.wheel.even(z).1.is_empty()
            {
                continue;
            }
            spans.clear();
            let ([low, high], above) = (self.tile.x, self.shell.above as i64);
            if row <= inner_rows && self.shell.has_hole() {
                self.add_spans(z, [low, high.min(-above - 1)], &mut spans);
                self.add_spans(z, [low.max(above + 1), high], &mut spans);
            } else {
                self.add_spans(z, [low, high], &mut spans);
            }
            for &span in &spans {
                self.sieve::<I>(z, span, &mut block)?;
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
            let (start, end) = ((slopes[0] * z as f64) as i64, (slopes[1] * z as f64) as i64);
            let (start, end) = (low.max(start.saturating_sub(1)), high.min(end.saturating_add(1)));
            match spans.last_mut() {
                _ if start > end => {}
                Some(last) if start - last[1] < BLOCK_BITS / 2 => last[1] = end,
                _ => spans.push([start, end]),
            }
        }
    }

    /// Sieves row z from `low` to `high`, one class of x after another.
    #[inline(always)]
    fn sieve<I: Isa>(&mut self, z: u64, [low, high]: [i64; 2], block: &mut Block) -> Result<()> {
        let Plan { wheel, first, .. } = self.plan;
        let (k, classes) = wheel.even(z);
        let (w, stride) = (wheel.w, i64::from(wheel.w) << k);
        let residues = wheel.odd(over_power_of_two(z as i64, k, w));
        let rows = first.divided(z as i64, k);
        for class in classes {
            let least = low + ((i64::from(class.residue) - low) & ((1 << k) - 1));
            let offset = over_power_of_two(least, k, w);
            for &residue in residues {
                let steps = u32::from(residue).wrapping_sub(offset);
                let mut x = least + (i64::from(steps.min(steps.wrapping_add(w))) << k);
                let word = class.word.rotate_right(((x >> k) as u32).wrapping_mul(wheel.inverse));
                let mut bytes = first.divided(x, k + 3);
                while x <= high {
                    let occupied = first.next_block::<I>(&rows, &mut bytes, word, block);
                    if occupied != 0 {
                        self.survivors(block, occupied, [x, high], stride, z)?;
                    }
                    x += BLOCK_BITS * stride;
                }
            }
        }
        Ok(())
    }

    /// The second phase, on a block that starts at `start`; `occupied` marks its non-zero words.
    #[inline(always)]
    fn survivors(
        &mut self,
        block: &Block,
        mut occupied: u32,
        [start, high]: [i64; 2],
        stride: i64,
        z: u64,
    ) -> Result<()> {
        while occupied != 0 {
            let index = occupied.trailing_zeros();
            occupied &= occupied - 1;
            let mut bits = block[index as usize];
            while bits != 0 {
                let x = start + i64::from(64 * index + bits.trailing_zeros()) * stride;
                bits &= bits - 1;
                if x > high {
                    return Ok(());
                }
                if self.shell.denominators.height(x, z) > self.shell.above && self.plan.passes(x, z)
                {
                    (self.found)(x, z)?;
                }
            }
        }
        Ok(())
    }
}

/// n/2ᵏ modulo an odd w.
#[inline(always)]
fn over_power_of_two(n: i64, k: u8, w: u32) -> u32 {
    if w == 1 {
        return 0;
    }
    let mut residue = n.rem_euclid(w.into()) as u32;
    for _ in 0..k {
        residue = residue.midpoint(residue % 2 * w);
    }
    residue
}
