//! Elkies's lattice search for rational points on real arcs of a curve in Pⁿ⁻¹, 3 ≤ n ≤ 16.
//!
//! Along an arc, the integer linear forms are a lattice of polynomials in z. On a short arc, LLL
//! finds n − 1 forms so small that they vanish at any rational point of bounded size there; they
//! then share a zero, and determine the point. Halving the arc leaves the forms almost reduced, so
//! in a binary tree of arcs each lattice is cheap. A level doubles the time, and multiplies the
//! size of the points that show by 2^((n − 1)/2).
//!
//! Eight trees are walked in step, one in each SIMD lane. Their forms are kept in as many limbs
//! of doubles as the levels below them need, and near the leaves in plain doubles. Nothing is
//! fused or reordered, so every instruction set computes the same bits.
//!
//! The search is heuristic: its silence proves nothing.

// Iterator adapters, inclusive ranges and `memcpy` are not always inlined into the kernels.
#![allow(clippy::needless_range_loop, clippy::range_plus_one, clippy::manual_memcpy)]

mod arc;
mod candidate;
mod dimension;
mod forms;
mod jobs;
mod lattice;
mod limbs;
mod long;
mod reduce;
mod root;
mod search;
#[cfg(test)]
mod tests;
mod walk;

pub use dimension::Precision;
pub use long::LongSearch;
pub use search::{ArcSearch, Hit};
