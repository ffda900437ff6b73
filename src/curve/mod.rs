//! Elliptic curves over Q, and what can be read off one curve without a search.

mod change;
mod local_data;
mod minimal;
mod model;
mod point;
mod root_number;
mod tate;

pub use change::ModelChange;
pub use local_data::LocalData;
pub use minimal::MinimalCurve;
pub use model::Curve;
pub use point::Point;
pub use tate::{Kodaira, Reduction};
