//! The Mordell-Weil group.

mod basis;
mod bounds;
mod characters;
mod division;
mod group_search;
mod heegner_point;
pub mod hunts;
mod index_bound;
mod lattice;
mod point_counts;
mod report;
mod saturation;
mod schedule;
mod strategy;
mod target;

pub use basis::{Basis, MAX_SATURATION_PRIME};
pub use division::divide;
pub use group_search::{GroupSearch, Method};
pub use heegner_point::heegner_point;
pub use report::{Grounds, Rank, Report};
pub use target::Target;
