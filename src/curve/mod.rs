//! Elliptic curves over Q, and what can be read off one curve without a search.

mod change;
mod model;
mod point;

pub use change::ModelChange;
pub use model::Curve;
pub use point::Point;
