//! Sharing an interval of integers among threads, in blocks that do not depend on their number.

use std::ops::Range;

use crate::{Context, Result};

/// The length of the blocks near n.
///
/// Short blocks let threads share a short series. Long ones spread the work that every block does
/// for each prime up to √n; at 2^18 the a_n of one still fit in the second-level cache.
fn block_length(n: u64) -> u64 {
    (n / 16).next_power_of_two().clamp(1 << 15, 1 << 18)
}

/// Runs `work` on the blocks of `range` in parallel, and hands the results to `collect` in order.
pub fn map_blocks<R: Send>(
    range: Range<u64>,
    context: &Context,
    work: impl Fn(Range<u64>) -> Result<R> + Sync,
    mut collect: impl FnMut(R),
) -> Result<()> {
    // A round should not hold the shared threads for long, and blocks grow dearer with n.
    let round_length = context.threads() * if range.end < 1 << 27 { 16 } else { 6 };
    let mut start = range.start;
    let mut blocks = std::iter::from_fn(|| {
        let block = start..range.end.min(start + block_length(start));
        start = block.end;
        (!block.is_empty()).then_some(block)
    });
    loop {
        let round: Vec<_> = blocks.by_ref().take(round_length).collect();
        if round.is_empty() {
            return Ok(());
        }
        context.map(&round, |block| work(block.clone()))?.into_iter().for_each(&mut collect);
    }
}
