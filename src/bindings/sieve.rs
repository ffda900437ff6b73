//! The modular filter of `ecrec.search`.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;

use super::curve::PyCurve;
use super::formula::PyMap;
use super::point::{PyPoint, points_of};
use super::puzzle::PyPuzzle;
use super::task::Task;
use crate::error::locked;
use crate::puzzle::{Candidate, Demand, Goal, MAX_TESTS, Sieve, Test};

#[pyclass(frozen, name = "Sieve", module = "ecrec._core")]
pub struct PySieve(Arc<Mutex<Sieve>>);

#[pymethods]
impl PySieve {
    #[classattr]
    const MAX_TESTS: usize = MAX_TESTS;

    #[new]
    fn new(
        py: Python<'_>,
        puzzle: &PyPuzzle,
        tests: [PyRef<'_, PyMap>; 3],
        curve: PyCurve,
        generators: Vec<PyPoint>,
        bound: u32,
        task: &Task,
    ) -> PyResult<Self> {
        let demanding = |map: &PyMap, demand| -> Vec<Test> {
            map.map.steps.iter().map(|formula| Test { formula: formula.clone(), demand }).collect()
        };
        let [square, any_square, zero] = tests;
        let mut all = demanding(&square, Demand::Square);
        all.extend(demanding(&zero, Demand::Zero));
        let goal = Goal { all, any: demanding(&any_square, Demand::Square) };
        let puzzle = puzzle.puzzle.clone();
        task.run(py, curve.bits(&generators), move |context| {
            let (minimal, torsion) = (curve.minimal_pair(context)?, curve.torsion_group(context)?);
            let generators = points_of(&generators);
            let sieve = Sieve::new(puzzle, goal, minimal, &generators, &torsion.points, bound);
            Ok(Self(Arc::new(sieve.into())))
        })
    }

    fn next(&self, py: Python<'_>, task: &Task) -> PyResult<Option<Candidate>> {
        let sieve = self.0.clone();
        task.run(py, 0, move |context| locked(&sieve).next(context))
    }
}
