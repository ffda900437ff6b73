//! Curves of genus one that cover an elliptic curve: their models and their maps down.

mod arc_cover;
mod cubic;
mod deepening;
mod quartic;
mod zoom;

pub use arc_cover::{ArcCover, Embedding};
pub use cubic::Cubic;
pub use deepening::{Deepening, Outcome};
pub use quartic::Quartic;
