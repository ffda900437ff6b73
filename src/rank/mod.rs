//! The Mordell-Weil group.

mod basis;
mod characters;
mod division;
mod index_bound;
mod lattice;
mod point_counts;
mod saturation;

pub use basis::{Basis, MAX_SATURATION_PRIME};
pub use division::divide;
