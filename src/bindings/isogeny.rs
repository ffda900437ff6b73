//! The maps to and from an isogenous curve.

use std::sync::Arc;

use pyo3::prelude::*;

use super::numbers::Int;
use super::point::PyPoint;
use super::task::Task;
use crate::curve::{IsogenousCurve, ModelChange};

/// The change to the minimal model, and an isogeny from there.
#[pyclass(frozen, name = "Isogeny", module = "ecrec._core")]
pub struct PyIsogeny(pub Arc<(ModelChange, IsogenousCurve)>);

#[pymethods]
impl PyIsogeny {
    #[getter]
    fn degree(&self) -> u32 {
        self.0.1.degree
    }

    #[getter]
    fn ainvs(&self) -> [Int; 5] {
        self.0.1.curve.ainvs.clone().map(Int)
    }

    fn image(&self, py: Python<'_>, point: PyPoint, back: bool) -> PyResult<PyPoint> {
        let maps = self.0.clone();
        Task::default().run(py, point.bits(), move |context| {
            let (change, member) = &*maps;
            Ok(PyPoint::from(if back {
                change.backward(&member.backward(&point.0, context)?)
            } else {
                member.forward(&change.forward(&point.0), context)?
            }))
        })
    }
}
