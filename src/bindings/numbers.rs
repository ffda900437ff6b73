//! Python's `int` and `Fraction` to and from GMP, in linear time.

use pyo3::exceptions::PyZeroDivisionError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyInt, PyType};
use rug::integer::Order;
use rug::{Complete, Integer, Rational};

use super::task::Task;
use crate::Error;

/// Python always prints an `int` of up to 640 digits, which is more than this many bytes.
const PLAIN_BYTES: usize = 256;

/// An `int`. A long one reaches Python as a subclass that prints through GMP.
#[derive(Clone)]
pub struct Int(pub Integer);

/// An `int` or `Fraction` from Python. Making it a `Rational` costs a gcd, so that is left to the
/// thread that does the work.
pub struct Given(Integer, Integer);

/// A rational for Python: an `int` if it is integral, or else a `Fraction`.
pub struct Number(pub Rational);

fn bytes_in(n: &Integer) -> usize {
    n.significant_digits::<u8>()
}

impl Int {
    pub fn bits(&self) -> u64 {
        8 * bytes_in(&self.0) as u64
    }
}

impl From<Given> for Rational {
    fn from(Given(top, bottom): Given) -> Self {
        (top, bottom).into()
    }
}

/// The total size of the numbers.
pub fn bits_of<'a>(given: impl IntoIterator<Item = &'a Given>) -> u64 {
    given.into_iter().map(|Given(top, bottom)| 8 * (bytes_in(top) + bytes_in(bottom)) as u64).sum()
}

pub fn rationals(given: Vec<Given>) -> Vec<Rational> {
    given.into_iter().map(Rational::from).collect()
}

pub fn numbers(values: impl IntoIterator<Item = Rational>) -> Vec<Number> {
    values.into_iter().map(Number).collect()
}

impl FromPyObject<'_, '_> for Int {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (py, n) = (object.py(), object.cast::<PyInt>()?);
        if let Ok(small) = n.extract::<i64>() {
            return Ok(Self(small.into()));
        }
        let words = n.call_method0(intern!(py, "bit_length"))?.extract::<usize>()?.div_ceil(64);
        let bytes = n.abs()?.call_method1(intern!(py, "to_bytes"), (8 * words, "little"))?;
        let size = Integer::from_digits(bytes.cast::<PyBytes>()?.as_bytes(), Order::Lsf);
        Ok(Self(if n.lt(0)? { -size } else { size }))
    }
}

impl FromPyObject<'_, '_> for Given {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyInt>() {
            return Ok(Self(object.extract::<Int>()?.0, 1.into()));
        }
        let part = |name| object.getattr(name)?.extract::<Int>();
        let py = object.py();
        Ok(Self(part(intern!(py, "numerator"))?.0, part(intern!(py, "denominator"))?.0))
    }
}

impl<'py> IntoPyObject<'py> for Int {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        static LONG: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        if let Some(small) = self.0.to_i64() {
            return Ok(small.into_pyobject(py)?.into_any());
        }
        let bytes = PyBytes::new(py, &self.0.to_digits::<u8>(Order::Lsf));
        let size =
            py.get_type::<PyInt>().call_method1(intern!(py, "from_bytes"), (bytes, "little"))?;
        let n = if self.0.is_negative() { size.neg()? } else { size };
        if bytes_in(&self.0) <= PLAIN_BYTES {
            return Ok(n);
        }
        LONG.import(py, "ecrec.exact", "LongInt")?.call1((n,))
    }
}

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        static PLAIN: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        static LONG: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (top, bottom) = self.0.into_numer_denom();
        if bottom == 1 {
            Int(top).into_pyobject(py)
        } else if bytes_in(&top).max(bytes_in(&bottom)) <= PLAIN_BYTES {
            PLAIN.import(py, "fractions", "Fraction")?.call1((Int(top), Int(bottom)))
        } else {
            LONG.import(py, "ecrec.exact", "long_fraction")?.call1((Int(top), Int(bottom)))
        }
    }
}

#[pyfunction]
pub fn decimal(py: Python<'_>, n: Int) -> PyResult<String> {
    Task::default().quick(py, n.bits(), move |_| Ok(n.0.to_string()))
}

#[pyfunction]
pub fn digits(py: Python<'_>, n: Int) -> PyResult<u64> {
    Task::default().quick(py, n.bits(), move |_| {
        let size = n.0.abs().max(1.into());
        let estimate = crate::arith::integer::ln_abs(&size) / std::f64::consts::LN_10;
        let nearest = estimate.round();
        // The logarithm decides, unless it is within rounding error of an integer.
        if (estimate - nearest).abs() > 1e-5 {
            return Ok(estimate.ceil() as u64);
        }
        Ok(nearest as u64 + u64::from(size >= Integer::u_pow_u(10, nearest as u32).complete()))
    })
}

/// An integer, or its decimal digits after an optional sign.
#[derive(FromPyObject)]
pub enum Written {
    Digits(String),
    Value(Int),
}

impl Written {
    fn bits(&self) -> u64 {
        match self {
            Self::Digits(text) => 4 * text.len() as u64,
            Self::Value(n) => n.bits(),
        }
    }

    fn value(self) -> crate::Result<Integer> {
        match self {
            Self::Digits(text) => text.parse().map_err(|_| Error::Invalid("not an integer".into())),
            Self::Value(n) => Ok(n.0),
        }
    }
}

#[pyfunction]
pub fn quotient(py: Python<'_>, top: Written, bottom: Written) -> PyResult<Number> {
    let divided = Task::default().quick(py, top.bits() + bottom.bits(), |_| {
        let (top, bottom) = (top.value()?, bottom.value()?);
        Ok((!bottom.is_zero()).then(|| Number((top, bottom).into())))
    });
    divided?.ok_or_else(|| PyZeroDivisionError::new_err("the denominator is 0"))
}
