//! Curves of genus one that cover an elliptic curve: their models and their maps down.

mod cubic;
mod quartic;
mod zoom;

pub use cubic::Cubic;
pub use quartic::Quartic;
