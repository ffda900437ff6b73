//! The extension module `ecrec._core`: conversions, errors and supervision, and no mathematics.
//!
//! `python/ecrec/_core.pyi` describes what Python sees.

// pyo3 hands over arguments by value.
#![allow(clippy::needless_pass_by_value)]

mod curve;
mod declaration;
mod families;
mod formula;
mod group;
mod isogeny;
mod journal;
mod numbers;
mod point;
mod puzzle;
mod quartic;
mod sieve;
mod task;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use super::curve::PyCurve;
    #[pymodule_export]
    use super::declaration::PyDeclaration;
    #[pymodule_export]
    use super::families::{
        factorisation, quartic_obstruction, rational_functions, rational_roots, representations,
        section_candidates,
    };
    #[pymodule_export]
    use super::formula::{PyMap, PySystem};
    #[pymodule_export]
    use super::group::PyGroupSearch;
    #[pymodule_export]
    use super::isogeny::PyIsogeny;
    #[pymodule_export]
    use super::journal::{PyArcSearch, PyJournal};
    #[pymodule_export]
    use super::numbers::{decimal, digits, quotient};
    #[pymodule_export]
    use super::point::PyPoint;
    #[pymodule_export]
    use super::puzzle::{PyEnumeration, PyPuzzle, PyRegion};
    #[pymodule_export]
    use super::quartic::quartic_points;
    #[pymodule_export]
    use super::sieve::PySieve;
    #[pymodule_export]
    use super::task::{LimitError, Task};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
