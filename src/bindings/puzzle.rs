//! A problem at given parameters, with one of its maps.

use std::sync::Arc;

use pyo3::prelude::*;

use super::formula::{PyMap, PySystem};
use super::numbers::{Given, Number, bits_of, numbers, rationals};
use super::task::Task;
use crate::puzzle::{Puzzle, Verdict};
use crate::{Context, Result};

#[pyclass(frozen, name = "Puzzle", module = "ecrec._core")]
pub struct PyPuzzle {
    puzzle: Arc<Puzzle>,
    /// The size of the known values.
    bits: u64,
}

fn solution(verdict: Verdict) -> Option<Vec<Number>> {
    if let Verdict::Solution(values) = verdict { Some(numbers(values)) } else { None }
}

impl PyPuzzle {
    /// Runs `work`, whose inputs other than the puzzle have that many `bits`.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        task: &Task,
        bits: u64,
        work: impl FnOnce(&Puzzle, &Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let puzzle = self.puzzle.clone();
        task.run(py, self.bits + bits, move |context| work(&puzzle, context))
    }
}

#[pymethods]
impl PyPuzzle {
    #[new]
    fn new(
        py: Python<'_>,
        system: &PySystem,
        map: &PyMap,
        known: Vec<Given>,
        cubic: Option<[Given; 3]>,
        positive: bool,
        task: &Task,
    ) -> PyResult<Self> {
        let (system, map) = (system.0.clone(), map.map.clone());
        let bits = bits_of(known.iter().chain(cubic.iter().flatten()));
        task.quick(py, bits, move |_| {
            let cubic = cubic.map(|cubic| cubic.map(Into::into));
            let cubic = cubic.as_ref().map(<[_; 3]>::each_ref);
            let puzzle = Puzzle::new(system, map, rationals(known), cubic, positive);
            Ok(Self { puzzle: Arc::new(puzzle), bits })
        })
    }

    fn at_parameter(&self, py: Python<'_>, k: Given, task: &Task) -> PyResult<Option<Vec<Number>>> {
        self.run(py, task, bits_of([&k]), |puzzle, context| {
            puzzle.at_parameter(k.into(), context).map(solution)
        })
    }

    fn positive_parameters(&self, py: Python<'_>, task: &Task) -> PyResult<Option<Vec<Number>>> {
        self.run(py, task, 0, |puzzle, context| {
            Ok(puzzle.positive_parameters(context)?.map(numbers))
        })
    }

    fn obstruction(&self, py: Python<'_>, task: &Task) -> PyResult<Option<String>> {
        self.run(py, task, 0, |puzzle, context| Ok(puzzle.obstruction(context)?.map(String::from)))
    }

    fn vanishing(&self, py: Python<'_>, task: &Task) -> PyResult<Option<String>> {
        self.run(py, task, 0, |puzzle, context| Ok(puzzle.vanishing(context)?.map(String::from)))
    }

    fn verify_map(&self, py: Python<'_>, task: &Task) -> PyResult<()> {
        self.run(py, task, 0, Puzzle::verify_map)
    }

    fn roots_follow_cosets(&self, py: Python<'_>, task: &Task) -> PyResult<bool> {
        self.run(py, task, 0, Puzzle::roots_follow_cosets)
    }
}
