//! The sieve for y² = quartic.

use pyo3::prelude::*;
use rug::{Integer, Rational};

use super::numbers::{Given, Number, bits_of};
use super::task::Task;
use crate::arith::integer::clear_denominators;
use crate::search::{QuarticPoint, QuarticSieve};

#[pyfunction]
pub fn quartic_points(
    py: Python<'_>,
    coefficients: [Given; 5],
    bound: u64,
    task: &Task,
) -> PyResult<Vec<(Number, Number)>> {
    task.run(py, bits_of(&coefficients), move |context| {
        let (scale, form) = clear_denominators(&coefficients.map(Rational::from));
        let sieve = QuarticSieve::new(&std::array::from_fn(|i| form[i].clone() * &scale));
        let affine = sieve.points(0, bound, context)?.into_iter().filter(|point| point.z > 0);
        let coordinates = |point: QuarticPoint| {
            let y = Rational::from((point.y, Integer::from(point.z).square() * &scale));
            let (x, opposite) =
                (Rational::from((point.x, point.z)), (!y.is_zero()).then(|| -y.clone()));
            [y].into_iter().chain(opposite).map(move |y| (Number(x.clone()), Number(y)))
        };
        Ok(affine.flat_map(coordinates).collect())
    })
}
