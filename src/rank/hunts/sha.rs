//! The order of Sha that a height supposes, in rank 1.

use crate::rank::target::Target;

/// The √|Sha| that puts the generator at this height.
pub fn sha_root(target: &Target, height: f64) -> u32 {
    let supposed = target.expected_height.map_or(1.0, |expected| (expected / height).sqrt());
    supposed.round().clamp(1.0, 256.0) as u32
}
