//! A problem's maps together, so that the first steps at given parameters take one call.
//!
//! A row of a table may cost only 200 µs, and whatever holds the GIL is not shared among cores.

use std::sync::Arc;

use pyo3::prelude::*;
use rug::Rational;

use super::curve::PyCurve;
use super::formula::{PyMap, PySystem};
use super::numbers::{Given, Number, bits_of, numbers, rationals};
use super::point::PyPoint;
use super::puzzle::PyPuzzle;
use super::task::Task;
use crate::arith::formula::{Exact, defined};
use crate::curve::Curve;
use crate::puzzle::{Map, Puzzle, System, Verdict};
use crate::{Context, Error, Result};

/// Formulas, and the signs that each may have for a case to apply.
type Case = (Arc<Map>, Vec<Vec<i8>>);
type TorsionSolutions = Vec<(PyPoint, Vec<Number>)>;

struct Declaration {
    system: Arc<System>,
    recover: Arc<Map>,
    /// To a, b and c.
    cubic: Option<Arc<Map>>,
    cases: Vec<Case>,
}

#[pyclass(frozen, name = "Declaration", module = "ecrec._core")]
pub struct PyDeclaration(Arc<Declaration>);

/// What a problem comes to at given parameters, as a tuple.
#[derive(IntoPyObject)]
struct Setting(Option<usize>, Option<(Number, Number, Number)>, Option<OnCurve>);

/// The curve, the puzzle on it, the solutions from torsion unless time ran out, and whether the
/// map collapses.
type OnCurve = (PyCurve, PyPuzzle, Option<TorsionSolutions>, bool);

impl Declaration {
    fn case(&self, known: &[Rational]) -> Result<Option<usize>> {
        for (index, (tests, signs)) in self.cases.iter().enumerate() {
            let holds = |(x, signs): (&Rational, &Vec<i8>)| signs.contains(&(x.cmp0() as i8));
            if values(tests, known)?.is_some_and(|values| values.iter().zip(signs).all(holds)) {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    fn cubic(&self, known: &[Rational]) -> Result<Option<[Rational; 3]>> {
        let found = self.cubic.as_ref().map(|cubic| values(cubic, known)).transpose()?;
        Ok(found.flatten().and_then(|values| values.try_into().ok()))
    }
}

/// The outputs of a map. There is no deadline, so that even a result with no time has its curve.
fn values(map: &Map, known: &[Rational]) -> Result<Option<Vec<Rational>>> {
    defined(map.evaluate(&Exact, known.to_vec(), &Context::default()))
}

/// The solutions that torsion points give, and whether there are none and the map collapses.
fn try_torsion(
    puzzle: &Puzzle,
    curve: &PyCurve,
    context: &Context,
) -> Result<(TorsionSolutions, bool)> {
    context.check()?;
    let mut found = Vec::new();
    // The identity comes last, as a result had better name a point with coordinates.
    for point in curve.torsion_group(context)?.points.iter().rev() {
        if let Verdict::Solution(values) = puzzle.at_point(point, context)? {
            found.push((point.clone().into(), numbers(values)));
        }
    }
    let collapses = found.is_empty() && puzzle.collapses(context)?;
    Ok((found, collapses))
}

#[pymethods]
impl PyDeclaration {
    #[new]
    fn new(
        system: &PySystem,
        recover: &PyMap,
        cubic: Option<&PyMap>,
        cases: Vec<(PyRef<'_, PyMap>, Vec<Vec<i8>>)>,
    ) -> Self {
        Self(Arc::new(Declaration {
            system: system.0.clone(),
            recover: recover.map.clone(),
            cubic: cubic.map(|cubic| cubic.map.clone()),
            cases: cases.into_iter().map(|(tests, signs)| (tests.map.clone(), signs)).collect(),
        }))
    }

    fn at(
        &self,
        py: Python<'_>,
        known: Vec<Given>,
        positive: bool,
        task: &Task,
    ) -> PyResult<Setting> {
        let (this, bits) = (self.0.clone(), bits_of(&known));
        task.run(py, bits, move |context| {
            let known = rationals(known);
            let case = this.case(&known)?;
            let Some(cubic) = this.cubic(&known)? else { return Ok(Setting(case, None, None)) };
            let coefficients = Some(cubic.clone().map(Number).into());
            let Ok(curve) = Curve::from_cubic(cubic.each_ref()).map(PyCurve::from) else {
                return Ok(Setting(case, coefficients, None));
            };
            let (system, recover) = (this.system.clone(), this.recover.clone());
            let puzzle = Puzzle::new(system, recover, known, Some(cubic.each_ref()), positive);
            let (torsion, collapses) =
                match case.is_none().then(|| try_torsion(&puzzle, &curve, context)) {
                    None | Some(Err(Error::Deadline)) => (None, false),
                    Some(outcome) => outcome.map(|(found, collapses)| (Some(found), collapses))?,
                };
            let puzzle = PyPuzzle { puzzle: Arc::new(puzzle), bits };
            Ok(Setting(case, coefficients, Some((curve, puzzle, torsion, collapses))))
        })
    }
}
