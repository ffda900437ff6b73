//! The trees of `ecrec.formula`, compiled.

use std::sync::Arc;

use pyo3::exceptions::{PyArithmeticError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use rug::Rational;

use super::numbers::{Given, Number, bits_of, numbers, rationals};
use super::task::Task;
use crate::Error;
use crate::arith::formula::{Evaluated, Exact, Formula, NoValue, defined};
use crate::puzzle::{Condition, Map, System};

type Tree<'py> = Bound<'py, PyTuple>;

/// The index of the latest variable with that name.
fn variable(name: &str, scope: &[String]) -> PyResult<usize> {
    let index = scope.iter().rposition(|known| known == name);
    index.ok_or_else(|| PyValueError::new_err(format!("{name} has no value")))
}

fn compile(tree: &Tree<'_>, scope: &[String]) -> PyResult<Formula> {
    let child = |index| compile(tree.get_item(index)?.cast()?, scope);
    let children = |first| (first..tree.len()).map(child).collect::<PyResult<Vec<_>>>();
    let operand = || child(1).map(Box::new);
    Ok(match tree.get_item(0)?.extract()? {
        "number" => Formula::Number(tree.get_item(1)?.extract::<Given>()?.into()),
        "name" => Formula::Variable(variable(tree.get_item(1)?.extract()?, scope)?),
        "sum" => Formula::Sum(children(1)?),
        "product" => Formula::Product(children(1)?),
        "negative" => Formula::Negative(operand()?),
        "inverse" => Formula::Inverse(operand()?),
        "power" => Formula::Power(operand()?, tree.get_item(2)?.extract()?),
        "num" => Formula::Numerator(operand()?),
        "den" => Formula::Denominator(operand()?),
        "sqrt" => Formula::SquareRoot(operand()?),
        "call" => {
            let function = tree.get_item(1)?.unbind();
            Formula::Call(Arc::new(move |arguments| call(&function, arguments)), children(2)?)
        }
        kind => return Err(PyValueError::new_err(format!("no formula is of the kind {kind}"))),
    })
}

/// The value of a Python function, which has none where it raises an `ArithmeticError`.
fn call(function: &Py<PyAny>, arguments: Vec<Rational>) -> Evaluated<Rational> {
    let attached = Python::try_attach(|py| {
        let value = function.call1(py, (numbers(arguments),));
        match value.and_then(|value| value.extract::<Given>(py)) {
            Ok(value) => Ok(value.into()),
            Err(error) if error.is_instance_of::<PyArithmeticError>(py) => Err(NoValue::Undefined),
            Err(error) => Err(Error::Invalid(error.value(py).to_string()).into()),
        }
    });
    attached.unwrap_or(Err(Error::Cancelled.into()))
}

#[pyclass(frozen, name = "Map", module = "ecrec._core")]
pub struct PyMap {
    pub map: Arc<Map>,
    /// Whether it runs Python functions, which may take any time.
    foreign: bool,
}

#[pymethods]
impl PyMap {
    #[new]
    fn new(
        inputs: Vec<String>,
        steps: Vec<(String, Tree<'_>)>,
        outputs: Vec<String>,
    ) -> PyResult<Self> {
        let (mut scope, mut formulas) = (inputs, Vec::new());
        for (name, tree) in steps {
            formulas.push(compile(&tree, &scope)?);
            scope.push(name);
        }
        let foreign = formulas.iter().any(|formula| matches!(formula, Formula::Call(..)));
        let outputs = outputs.iter().map(|name| variable(name, &scope)).collect::<PyResult<_>>()?;
        Ok(Self { map: Arc::new(Map { steps: formulas, outputs }), foreign })
    }

    fn evaluate(
        &self,
        py: Python<'_>,
        values: Vec<Given>,
        task: &Task,
    ) -> PyResult<Option<Vec<Number>>> {
        let (map, bits) =
            (self.map.clone(), if self.foreign { u64::MAX } else { bits_of(&values) });
        task.quick(py, bits, move |context| {
            Ok(defined(map.evaluate(&Exact, rationals(values), context))?.map(numbers))
        })
    }
}

#[pyclass(frozen, name = "System", module = "ecrec._core")]
pub struct PySystem(pub Arc<System>);

#[pymethods]
impl PySystem {
    #[new]
    fn new(
        names: Vec<String>,
        equations: Vec<(String, Tree<'_>)>,
        nonzero: Vec<(String, Tree<'_>)>,
        positive: Vec<(String, Tree<'_>)>,
        weights: Option<Vec<u32>>,
        absolute: Vec<bool>,
    ) -> PyResult<Self> {
        let condition = |(text, tree)| Ok(Condition { text, formula: compile(&tree, &names)? });
        let [equations, nonzero, positive] = [equations, nonzero, positive]
            .map(|list| list.into_iter().map(condition).collect::<PyResult<Vec<_>>>());
        let (equations, nonzero, positive) = (equations?, nonzero?, positive?);
        Ok(Self(Arc::new(System { equations, nonzero, positive, weights, absolute })))
    }

    fn fault(
        &self,
        py: Python<'_>,
        known: Vec<Given>,
        unknowns: Vec<Given>,
        positive: bool,
    ) -> PyResult<Option<String>> {
        let system = self.0.clone();
        Task::default().quick(py, bits_of(known.iter().chain(&unknowns)), move |context| {
            system.fault(&rationals(known), &rationals(unknowns), positive, context)
        })
    }
}
