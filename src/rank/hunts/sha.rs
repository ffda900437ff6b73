//! What the 2-descent tells of the order of Sha, when one generator is missing.

use crate::rank::target::Target;
use crate::{Context, Result};

/// The 2-Selmer group and its pairing are computed for work that is this many times dearer.
const DESCENT_PAYS: f64 = 8.0;

/// The predicted time of the pairing, and of the least group.
const PAIRING_SECONDS: f64 = 1e-3;

/// A power of 2 that divides √|Sha|, and whether no higher one does.
fn even_part(target: &Target) -> (u32, bool) {
    let Some(group) = target.computed_two_selmer() else { return (1, false) };
    // The dimensions of Sha[2], and of 2·Sha[4], are twice these.
    let of_points = group.torsion_dimension() + target.known.len() + 1;
    let half = |dimension: usize| dimension.saturating_sub(of_points) / 2;
    let first = half(group.dimension());
    let second = target.computed_pairing_kernel().map(|kernel| half(kernel.len()));
    (1 << (first + second.unwrap_or(0)).min(15), first == 0 || second == Some(0))
}

/// The √|Sha| that puts the generator at this height, corrected by what is known of its even part.
pub fn sha_root(target: &Target, height: f64) -> u32 {
    let supposed = target.expected_height.map_or(1.0, |expected| (expected / height).sqrt());
    let (supposed, (least, is_exact)) =
        (supposed.round().clamp(1.0, 16384.0) as u32, even_part(target));
    let twos = supposed.trailing_zeros();
    (supposed >> twos) * if is_exact { least } else { least.max(1 << twos) }
}

/// Learns the even part of Sha if that is cheap beside `seconds` of work. True if it is news.
pub fn learn(target: &mut Target, seconds: f64, context: &Context) -> Result<bool> {
    let before = even_part(target);
    if !before.1 && DESCENT_PAYS * (target.two_selmer_seconds() + PAIRING_SECONDS) < seconds {
        target.two_selmer(context)?;
        if !even_part(target).1 {
            target.pairing_kernel(context)?;
        }
    }
    Ok(even_part(target) != before)
}
