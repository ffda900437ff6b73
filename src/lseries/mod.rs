//! The L-series of a curve: its coefficients, its behaviour at s = 1, and the BSD formula.

mod blocks;
mod bsd;
mod coefficients;
mod derivative;
mod q_series;
mod series;
#[cfg(test)]
mod tests;
mod traces;
mod weight;

pub use bsd::{Bsd, BsdClass};
pub use coefficients::{Coefficients, MAX_TERMS};
pub use derivative::{precise_derivative, precise_derivative_seconds};
pub use q_series::{QSeries, Term};
pub use series::{Accuracy, Estimate, LSeries};
pub use traces::{Traces, traces};
pub use weight::MAX_ORDER;
