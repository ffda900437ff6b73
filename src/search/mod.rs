//! The two ways to find a small point: a bit sieve, and a lattice search along real arcs.

mod arcs;
mod sieve;

pub use arcs::{ArcSearch, Hit, LongSearch, Precision};
pub use sieve::{CubicPoint, CubicSieve, MAX_POINTS, QuarticPoint, QuarticSieve};
