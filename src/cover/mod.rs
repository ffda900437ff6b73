//! Curves of genus one that cover an elliptic curve: their models and their maps down.

mod quartic;

pub use quartic::Quartic;
