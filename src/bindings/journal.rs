//! The progress of a computation, and the part of a search that another machine does.

use std::collections::BTreeMap;
use std::sync::Arc;

use pyo3::prelude::*;

use super::task::Task;
use crate::journal::{Journal, Mark};
use crate::search::LongSearch;

type Marks = BTreeMap<u128, (u64, String)>;

#[pyclass(frozen, name = "Journal", module = "ecrec._core")]
pub struct PyJournal(pub Arc<Journal>);

#[pymethods]
impl PyJournal {
    #[new]
    fn new(marks: Marks) -> Self {
        let mark = |(key, (position, state))| (key, Mark { position, state });
        Self(Journal::new(marks.into_iter().map(mark).collect()).into())
    }

    fn marks(&self) -> Marks {
        self.0.marks().into_iter().map(|(key, mark)| (key, (mark.position, mark.state))).collect()
    }

    fn outlook(&self) -> (&'static str, f64, Option<f64>) {
        let outlook = self.0.outlook();
        (outlook.activity, outlook.done, outlook.left)
    }
}

#[pyclass(frozen, name = "ArcSearch", module = "ecrec._core")]
pub struct PyArcSearch(Arc<LongSearch>);

#[pymethods]
impl PyArcSearch {
    #[new]
    fn new(py: Python<'_>, text: String, task: &Task) -> PyResult<Self> {
        task.run(py, 0, move |context| Ok(Self(LongSearch::from_text(&text, context)?.into())))
    }

    fn sift(
        &self,
        py: Python<'_>,
        depth: u32,
        start: u64,
        end: u64,
        task: &Task,
    ) -> PyResult<Vec<u64>> {
        let search = self.0.clone();
        task.run(py, 0, move |context| search.sift(depth, start..end, context))
    }
}
