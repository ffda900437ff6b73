//! The orders of a curve modulo primes, counted once and shared by every prime of a saturation.

use crate::curve::MinimalCurve;
use crate::lseries::traces;
use crate::{Context, Error, Result};

/// Block 0 has the primes below this, and each later block ends at twice its start.
pub(super) const FIRST_BLOCK_END: u32 = 150;

/// `order` points are non-singular modulo `prime`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Count {
    pub order: u32,
    pub prime: u32,
}

#[derive(Clone, Debug)]
pub(super) struct PointCounts {
    torsion_order: u32,
    blocks: Vec<Vec<Count>>,
}

impl PointCounts {
    pub fn new(torsion_order: u32) -> Self {
        Self { torsion_order, blocks: Vec::new() }
    }

    /// The counts of one block by increasing order. `curve` must be the same in every call.
    pub fn block(
        &mut self,
        index: usize,
        curve: &MinimalCurve,
        context: &Context,
    ) -> Result<&[Count]> {
        while self.blocks.len() <= index {
            let end = u64::from(FIRST_BLOCK_END) << self.blocks.len();
            if end > 1 << 31 {
                return Err(Error::Limit("saturation uses only primes below 2^31".into()));
            }
            let start = if self.blocks.is_empty() { 0 } else { end / 2 };
            let found = traces(curve, start..end, self.torsion_order, context)?;
            let count = |(&prime, &trace): (&u64, &i32)| {
                let prime = prime as u32;
                let is_good = trace.abs() > 1 || !curve.discriminant.is_divisible_u(prime);
                Count { order: (prime + u32::from(is_good)).wrapping_add_signed(-trace), prime }
            };
            let mut block: Vec<_> = found.primes.iter().zip(&found.traces).map(count).collect();
            block.sort_unstable();
            self.blocks.push(block);
        }
        Ok(&self.blocks[index])
    }
}

/// The counts of a block whose order is a multiple of p. Each multiple costs one bisection.
pub(super) fn divisible_by(mut block: &[Count], p: u32) -> impl Iterator<Item = Count> {
    std::iter::from_fn(move || {
        loop {
            let (&first, rest) = block.split_first()?;
            let multiple = first.order.next_multiple_of(p);
            if multiple == first.order {
                block = rest;
                return Some(first);
            }
            block = &rest[rest.partition_point(|count| count.order < multiple)..];
        }
    })
}
