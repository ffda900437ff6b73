//! What parametric solutions and criteria need.

use pyo3::prelude::*;

use super::formula::PyMap;
use super::numbers::{Given, Int, Number, bits_of, numbers, rationals};
use super::task::Task;
use crate::arith::formula::{NoValue, defined};
use crate::arith::integer::clear_denominators;
use crate::arith::place::Place;
use crate::arith::poly::Poly;
use crate::arith::{factor, roots, ternary};
use crate::cover::Quartic;
use crate::puzzle::SectionSearch;
use crate::{Error, Result};

#[pyfunction]
pub fn rational_functions(
    py: Python<'_>,
    map: &PyMap,
    task: &Task,
) -> PyResult<Option<Vec<[Vec<Int>; 2]>>> {
    let map = map.map.clone();
    let coefficients = |f: Poly| f.coefficients().iter().cloned().map(Int).collect();
    task.run(py, 0, move |context| {
        let functions = match map.in_one_variable(context) {
            Err(NoValue::Opaque) => {
                let why = "a formula in k passes the degree 256, or is a Python function";
                return Err(Error::Limit(why.into()));
            }
            functions => defined(functions)?,
        };
        Ok(functions.map(|all| all.into_iter().map(|x| x.map(coefficients)).collect()))
    })
}

#[pyfunction]
pub fn rational_roots(py: Python<'_>, f: Vec<Given>, task: &Task) -> PyResult<Vec<Number>> {
    task.quick(py, bits_of(&f), |_| {
        let f = Poly::new(clear_denominators(&rationals(f)).1);
        Ok(if f.degree() == 0 { Vec::new() } else { numbers(roots::rational_roots(&f)) })
    })
}

#[pyfunction]
pub fn section_candidates(
    py: Python<'_>,
    cubic: &PyMap,
    substitutions: Vec<Vec<Vec<i64>>>,
    degree: usize,
    bound: i64,
    task: &Task,
) -> PyResult<Vec<Vec<Vec<i64>>>> {
    let cubic = cubic.map.clone();
    task.run(py, 0, move |context| {
        let mut search = SectionSearch::new(&cubic, degree, bound)?;
        let candidates = |parameters: Vec<Vec<i64>>| {
            search.candidates(&parameters.into_iter().map(Poly::new).collect::<Vec<_>>(), context)
        };
        substitutions.into_iter().map(candidates).collect::<Result<_>>()
    })
}

#[pyfunction]
pub fn quartic_obstruction(py: Python<'_>, g: [Int; 5], task: &Task) -> PyResult<Option<Int>> {
    task.run(py, g.iter().map(Int::bits).sum(), |context| {
        let name = |place| Int(if let Place::Prime(p) = place { p } else { 0.into() });
        Ok(Quartic(g.map(|c| c.0)).obstruction(context)?.map(name))
    })
}

#[pyfunction]
pub fn factorisation(py: Python<'_>, n: Int, task: &Task) -> PyResult<Vec<(Int, u32)>> {
    task.run(py, n.bits(), move |context| {
        if n.0.is_zero() {
            return Err(Error::Invalid("0 has no factorisation".into()));
        }
        Ok(factor::factor(&n.0, context)?.into_iter().map(|(p, e)| (Int(p), e)).collect())
    })
}

#[pyfunction]
pub fn representations(py: Python<'_>, m: Int, a: u32, task: &Task) -> PyResult<[u64; 2]> {
    task.run(py, m.bits(), move |context| ternary::representations(&m.0, a, context))
}
