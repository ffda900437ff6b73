//! The extension module `ecrec._core`: conversions, errors and supervision, and no mathematics.
//!
//! `python/ecrec/_core.pyi` describes what Python sees.

// pyo3 hands over arguments by value.
#![allow(clippy::needless_pass_by_value)]

mod formula;
mod numbers;
mod puzzle;
mod task;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use super::formula::{PyMap, PySystem};
    #[pymodule_export]
    use super::numbers::{decimal, digits, quotient};
    #[pymodule_export]
    use super::puzzle::PyPuzzle;
    #[pymodule_export]
    use super::task::{LimitError, Task};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
