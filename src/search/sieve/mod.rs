//! The search for coprime (x, z) at which a binary quartic is a square.
//!
//! For each z, the x form a row of bits. A row is cut to where the form can be positive, split
//! into the classes modulo a small number that can give squares, and ANDed with the periodic pattern
//! of squares modulo each of the best odd moduli. Survivors meet further moduli one at a time, and
//! then an exact square root. Every filter is a necessary condition, so no point is missed.

// Iterator adapters are not always inlined, and would then miss the wider instruction set.
#![allow(clippy::needless_range_loop)]

mod block;
mod cubic;
mod denominators;
mod form;
mod kernel;
mod modulus;
mod phases;
mod plan;
mod positivity;
mod quartic;
mod shell;
#[cfg(test)]
mod tests;
mod wheel;

pub use cubic::{CubicPoint, CubicSieve};
pub use form::MAX_POINTS;
pub use quartic::{QuarticPoint, QuarticSieve};
