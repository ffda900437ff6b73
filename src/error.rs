//! The ways in which a computation ends without an answer.
//!
//! "There is no such thing" is never an error: it is `None` or an empty list.

use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The deadline of the [`Context`](crate::Context) passed.
    #[error("time ran out")]
    Deadline,
    /// The caller cancelled the computation.
    #[error("cancelled")]
    Cancelled,
    /// The input is wrong; the text names the cause.
    #[error("{0}")]
    Invalid(String),
    /// The input is past a stated limit; the text names the limit.
    #[error("{0}")]
    Limit(String),
}

pub type Result<T> = std::result::Result<T, Error>;

/// The guard of `mutex`. A panic under it has already been reported as an error.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
