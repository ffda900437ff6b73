//! Rational points on elliptic curves over Q: the core of ecrec.
//!
//! The modules are layers, and each uses only those declared above it. Every height is in the
//! normalisation of PARI, Sage and Magma.

pub mod error;

pub mod journal;

pub mod context;

pub mod simd;

pub mod arith;

pub mod field;

pub mod curve;

pub mod lseries;

pub mod search;

pub mod cover;

pub mod descent;

pub mod heegner;

pub mod puzzle;

pub mod rank;

#[cfg(feature = "python")]
mod bindings;

pub use context::Context;
pub use error::{Error, Result};
