//! The resumable search for a Mordell-Weil group.

use std::sync::{Arc, Mutex};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::curve::PyCurve;
use super::numbers::Int;
use super::point::{PyPoint, wrapped};
use super::task::Task;
use crate::error::locked;
use crate::rank::{Grounds, GroupSearch, Method, Report};
use crate::{Context, Result};

/// The report has a lock of its own, so that it can be read while an abandoned step runs on.
struct Shared {
    search: Mutex<GroupSearch>,
    report: Mutex<Report>,
}

#[pyclass(frozen, name = "GroupSearch", module = "ecrec._core")]
pub struct PyGroupSearch {
    shared: Arc<Shared>,
    bits: u64,
}

/// A [`Report`] as a dict.
#[derive(IntoPyObject)]
struct Fields {
    rank_bounds: (usize, Option<usize>),
    rank: Option<usize>,
    assumes: Option<&'static str>,
    reason: Option<String>,
    generators: Vec<PyPoint>,
    heights: Vec<f64>,
    height_matrix: Vec<Vec<f64>>,
    regulator: f64,
    saturated: bool,
    odd_index: bool,
    method: Option<&'static str>,
    conductor: Option<Int>,
    torsion: Option<u32>,
    bsd_height: Option<f64>,
    least_height: Option<f64>,
    sha: Option<u64>,
    searched_height: Option<f64>,
    seconds_to_finish: Option<f64>,
    seconds_of_steps: f64,
}

impl PyGroupSearch {
    fn step<T: Send + 'static>(
        &self,
        py: Python<'_>,
        task: &Task,
        step: impl FnOnce(&mut GroupSearch, &Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let shared = self.shared.clone();
        task.run(py, self.bits, move |context| {
            let mut search = locked(&shared.search);
            let outcome = step(&mut search, context);
            let report = search.report();
            *locked(&shared.report) = report;
            outcome
        })
    }
}

#[pymethods]
impl PyGroupSearch {
    #[new]
    fn new(curve: &PyCurve, method: &str) -> PyResult<Self> {
        let method = match method {
            "auto" => Method::Auto,
            "search" => Method::Search,
            "descent" => Method::Descent,
            "heegner" => Method::Heegner,
            "silverman" => Method::Silverman,
            _ => return Err(PyValueError::new_err(format!("there is no method {method}"))),
        };
        let search = GroupSearch::new(curve.model().clone(), method);
        let shared = Shared { report: search.report().into(), search: search.into() };
        Ok(Self { shared: Arc::new(shared), bits: curve.bits(&[]) })
    }

    fn bound_rank(&self, py: Python<'_>, task: &Task) -> PyResult<()> {
        self.step(py, task, GroupSearch::bound_rank)
    }

    fn find_point(&self, py: Python<'_>, task: &Task) -> PyResult<bool> {
        self.step(py, task, GroupSearch::find_point)
    }

    fn offer(&self, py: Python<'_>, point: PyPoint, task: &Task) -> PyResult<bool> {
        self.step(py, task, move |search, context| search.offer(&point.0, context))
    }

    fn complete(&self, py: Python<'_>, task: &Task) -> PyResult<()> {
        self.step(py, task, GroupSearch::complete)
    }

    fn analyse(&self, py: Python<'_>, task: &Task) -> PyResult<()> {
        self.step(py, task, GroupSearch::analyse)
    }

    fn report(&self) -> Fields {
        let report = locked(&self.shared.report).clone();
        Fields {
            rank_bounds: (report.rank_lower, report.rank_upper),
            rank: report.rank.as_ref().map(|rank| rank.value),
            assumes: report.rank.as_ref().and_then(|rank| match rank.grounds {
                Grounds::Proved => None,
                Grounds::Grh => Some("GRH"),
                Grounds::Bsd => Some("BSD"),
            }),
            reason: report.rank.map(|rank| rank.reason),
            generators: wrapped(report.generators),
            heights: report.heights,
            height_matrix: report.height_matrix,
            regulator: report.regulator,
            saturated: report.saturated,
            odd_index: report.odd_index,
            method: report.method,
            conductor: report.conductor.map(Int),
            torsion: report.torsion_order,
            bsd_height: report.bsd_height,
            least_height: report.least_height,
            sha: report.sha,
            searched_height: report.searched_height,
            seconds_to_finish: report.seconds_to_finish,
            seconds_of_steps: report.seconds_of_steps,
        }
    }
}
