//! A problem at given parameters, with one of its maps.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;

use super::curve::PyCurve;
use super::formula::{PyMap, PySystem};
use super::numbers::{Given, Number, bits_of, numbers, rationals};
use super::point::{PyPoint, points_of};
use super::task::Task;
use crate::curve::Component;
use crate::error::locked;
use crate::puzzle::{Combination, Enumeration, Puzzle, Region, Verdict};
use crate::{Context, Result};

#[pyclass(frozen, name = "Puzzle", module = "ecrec._core")]
pub struct PyPuzzle {
    pub puzzle: Arc<Puzzle>,
    /// The size of the known values.
    pub bits: u64,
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

    fn at_point(
        &self,
        py: Python<'_>,
        point: PyPoint,
        task: &Task,
    ) -> PyResult<(Option<Vec<Number>>, bool)> {
        self.run(py, task, point.bits(), move |puzzle, context| {
            let verdict = puzzle.at_point(&point.0, context)?;
            let irrational = verdict == Verdict::Irrational;
            Ok((solution(verdict), irrational))
        })
    }

    fn region(&self, py: Python<'_>, curve: PyCurve, task: &Task) -> PyResult<Option<PyRegion>> {
        self.run(py, task, 0, move |puzzle, context| {
            let region = |arcs| Region::new(curve.model(), arcs, context).map(PyRegion);
            puzzle.real_arcs(context)?.map(region).transpose()
        })
    }

    fn collapses(&self, py: Python<'_>, task: &Task) -> PyResult<bool> {
        self.run(py, task, 0, Puzzle::collapses)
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

#[pyclass(frozen, name = "Region", module = "ecrec._core")]
pub struct PyRegion(Region);

#[pymethods]
impl PyRegion {
    #[getter]
    fn on_egg(&self) -> bool {
        self.0.meets(Component::Egg)
    }

    #[getter]
    fn off_egg(&self) -> bool {
        self.0.meets(Component::Identity)
    }
}

#[pyclass(frozen, name = "Enumeration", module = "ecrec._core")]
pub struct PyEnumeration {
    enumeration: Arc<Mutex<Enumeration>>,
    #[pyo3(get)]
    cosets: f64,
}

#[pymethods]
impl PyEnumeration {
    #[new]
    fn new(
        py: Python<'_>,
        curve: PyCurve,
        generators: Vec<PyPoint>,
        gram: Vec<Vec<f64>>,
        region: Option<&PyRegion>,
        task: &Task,
    ) -> PyResult<Self> {
        let region = region.map_or_else(Region::whole, |region| region.0.clone());
        task.run(py, curve.bits(&generators), move |context| {
            let (generators, torsion) = (points_of(&generators), curve.torsion_group(context)?);
            let enumeration =
                Enumeration::new(curve.model(), &generators, gram, &torsion.points, region);
            Ok(Self { cosets: enumeration.cosets(), enumeration: Arc::new(enumeration.into()) })
        })
    }

    fn next(&self, py: Python<'_>, task: &Task) -> PyResult<Option<(Vec<i64>, usize, f64)>> {
        let enumeration = self.enumeration.clone();
        let next = task.run(py, 0, move |context| locked(&enumeration).next(context))?;
        Ok(next.map(|Combination { multiples, torsion, height }| (multiples, torsion, height)))
    }
}
