//! A rational point, which stays in GMP until Python asks for its coordinates.

use std::sync::Arc;

use pyo3::prelude::*;

use super::numbers::Number;
use crate::arith::formula::size_in_bits;
use crate::curve::Point;

#[pyclass(frozen, eq, hash, from_py_object, name = "Point", module = "ecrec._core")]
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PyPoint(pub Arc<Point>);

impl From<Point> for PyPoint {
    fn from(point: Point) -> Self {
        Self(Arc::new(point))
    }
}

impl PyPoint {
    pub fn bits(&self) -> u64 {
        self.0.xy().map_or(0, |(x, y)| size_in_bits(x) + size_in_bits(y))
    }
}

pub fn points_of(points: &[PyPoint]) -> Vec<Point> {
    points.iter().map(|point| Point::clone(&point.0)).collect()
}

pub fn wrapped(points: impl IntoIterator<Item = Point>) -> Vec<PyPoint> {
    points.into_iter().map(PyPoint::from).collect()
}

#[pymethods]
impl PyPoint {
    #[new]
    fn identity() -> Self {
        Point::Identity.into()
    }

    fn coordinates(&self) -> Option<(Number, Number)> {
        self.0.xy().map(|(x, y)| (Number(x.clone()), Number(y.clone())))
    }
}
