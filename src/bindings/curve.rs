//! A curve with what has been learnt about it, and the operations on its points.

use std::sync::{Arc, OnceLock};

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use rug::{Integer, Rational};

use super::isogeny::PyIsogeny;
use super::numbers::{Given, Int, Number, bits_of, numbers};
use super::point::{PyPoint, points_of, wrapped};
use super::task::Task;
use crate::arith::formula::size_in_bits;
use crate::curve::{
    Component, Curve, Heights, IsogenyClass, LocalData, MinimalCurve, ModelChange, Periods, Point,
    Torsion,
};
use crate::lseries::{Accuracy, BsdClass, LSeries, traces};
use crate::puzzle::descent_excludes_egg;
use crate::rank::{Basis, divide, heegner_point};
use crate::{Context, Error, Result};

/// Enough for results that leave as doubles.
const DOUBLE_BITS: u32 = 64;

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// The prime, the Kodaira symbol, the exponents in the conductor and the discriminant, the
/// Tamagawa number, a_p and the root number.
type ReductionRow = (Int, String, u32, u32, u32, i8, i8);

struct Facts {
    model: Curve,
    minimal: OnceLock<(MinimalCurve, ModelChange)>,
    local: OnceLock<LocalData>,
    torsion: OnceLock<Torsion>,
    heights: OnceLock<Heights>,
    analytic_rank: OnceLock<u32>,
}

#[pyclass(frozen, from_py_object, name = "Curve", module = "ecrec._core")]
#[derive(Clone)]
pub struct PyCurve(Arc<Facts>);

/// The value in `cell`, computed if need be. No lock is held, so nobody waits past a deadline.
fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => compute().map(|value| cell.get_or_init(|| value)),
    }
}

impl From<Curve> for PyCurve {
    fn from(model: Curve) -> Self {
        let (minimal, local, torsion, heights, analytic_rank) = Default::default();
        Self(Arc::new(Facts { model, minimal, local, torsion, heights, analytic_rank }))
    }
}

impl PyCurve {
    pub fn model(&self) -> &Curve {
        &self.0.model
    }

    /// The size of the curve and of these points.
    pub fn bits(&self, points: &[PyPoint]) -> u64 {
        let coefficients = self.model().ainvs().map(size_in_bits);
        coefficients.into_iter().chain(points.iter().map(PyPoint::bits)).sum()
    }

    pub fn torsion_group(&self, context: &Context) -> Result<&Torsion> {
        cached(&self.0.torsion, || Torsion::new(self.model(), context))
    }

    fn heights(&self) -> &Heights {
        self.0.heights.get_or_init(|| Heights::of_model(self.model()))
    }

    pub fn minimal_pair(&self, context: &Context) -> Result<&(MinimalCurve, ModelChange)> {
        cached(&self.0.minimal, || MinimalCurve::new(self.model(), context))
    }

    fn local(&self, context: &Context) -> Result<&LocalData> {
        cached(&self.0.local, || LocalData::new(&self.minimal_pair(context)?.0, context))
    }

    /// The L-series, and the order to which it vanishes at 1.
    fn series(&self, context: &Context) -> Result<(LSeries, u32)> {
        let (minimal, local) = (&self.minimal_pair(context)?.0, self.local(context)?);
        let bsd = BsdClass::new(&IsogenyClass::new(minimal, context)?, local);
        let mut series = LSeries::new(minimal, local, bsd.torsion_divisor());
        let order = || Ok(series.analytic_rank(0, bsd.floor(), context)?.0);
        let order = *cached(&self.0.analytic_rank, order)?;
        Ok((series, order))
    }

    /// Runs `work`, which may be long.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        task: &Task,
        work: impl FnOnce(&Self, &Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let this = self.clone();
        task.run(py, self.bits(&[]), move |context| work(&this, context))
    }

    /// Runs `work`, which is fast if the curve is small and its other inputs have few `bits`.
    fn quick<T: Send + 'static>(
        &self,
        py: Python<'_>,
        bits: u64,
        work: impl FnOnce(&Self, &Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let this = self.clone();
        Task::default().quick(py, self.bits(&[]) + bits, move |context| work(&this, context))
    }
}

#[pymethods]
impl PyCurve {
    #[new]
    fn new(py: Python<'_>, ainvs: [Given; 5]) -> PyResult<Self> {
        Task::default().quick(py, bits_of(&ainvs), |_| Ok(Curve::new(ainvs)?.into()))
    }

    fn invariants(&self, py: Python<'_>) -> PyResult<Vec<Number>> {
        self.quick(py, 0, |this, _| {
            let model = this.model();
            let weighted = model.b_invariants().into_iter().chain(model.c_invariants());
            Ok(numbers(weighted.chain([model.discriminant(), model.j_invariant()])))
        })
    }

    fn changed(&self, py: Python<'_>, urst: [Given; 4]) -> PyResult<Vec<Number>> {
        self.quick(py, bits_of(&urst), |this, _| {
            Ok(numbers(ModelChange::new(urst).curve(this.model()).ainvs().map(Rational::clone)))
        })
    }

    fn moved(
        &self,
        py: Python<'_>,
        point: PyPoint,
        urst: [Given; 4],
        back: bool,
    ) -> PyResult<PyPoint> {
        self.quick(py, point.bits() + bits_of(&urst), move |_, _| {
            let change = ModelChange::new(urst);
            Ok(if back { change.backward(&point.0) } else { change.forward(&point.0) }.into())
        })
    }

    fn minimal_change(&self, py: Python<'_>, task: &Task) -> PyResult<Vec<Number>> {
        self.run(py, task, |this, context| {
            let ModelChange { u, r, s, t } = this.minimal_pair(context)?.1.clone();
            Ok(numbers([u, r, s, t]))
        })
    }

    fn local_data(&self, py: Python<'_>, task: &Task) -> PyResult<(Int, Vec<ReductionRow>, i8)> {
        self.run(py, task, |this, context| {
            let local = this.local(context)?.clone();
            let rows = local.bad.into_iter().map(|at| {
                let (f, delta) = (at.conductor_exponent, at.discriminant_valuation);
                (
                    Int(at.prime),
                    at.kodaira.to_string(),
                    f,
                    delta,
                    at.tamagawa,
                    at.trace,
                    at.root_number,
                )
            });
            Ok((Int(local.conductor), rows.collect(), local.root_number))
        })
    }

    fn torsion(&self, py: Python<'_>, task: &Task) -> PyResult<(Vec<PyPoint>, Vec<u32>)> {
        let parts =
            |torsion: &Torsion| (wrapped(torsion.points.clone()), torsion.structure.clone());
        match self.0.torsion.get() {
            Some(torsion) => Ok(parts(torsion)),
            None => self.run(py, task, move |this, context| this.torsion_group(context).map(parts)),
        }
    }

    fn periods(&self, py: Python<'_>) -> PyResult<(f64, f64, u32)> {
        self.quick(py, 0, |this, _| {
            let periods = Periods::new(this.model(), DOUBLE_BITS);
            Ok((periods.real().to_f64(), periods.aspect().to_f64(), periods.components()))
        })
    }

    fn isogeny_class(&self, py: Python<'_>, task: &Task) -> PyResult<Vec<PyIsogeny>> {
        self.run(py, task, |this, context| {
            let (minimal, change) = this.minimal_pair(context)?;
            let members = IsogenyClass::new(minimal, context)?.members.into_iter();
            Ok(members
                .skip(1)
                .map(|member| PyIsogeny(Arc::new((change.clone(), member))))
                .collect())
        })
    }

    fn traces<'py>(
        &self,
        py: Python<'py>,
        bound: u64,
        task: &Task,
    ) -> PyResult<(Array<'py, i64>, Array<'py, i64>)> {
        let (primes, traces): (Vec<i64>, Vec<i64>) = self.run(py, task, move |this, context| {
            let minimal = &this.minimal_pair(context)?.0;
            let found = traces(minimal, 0..bound, minimal.torsion_order(), context)?;
            let primes = found.primes.into_iter().map(|p| p as i64).collect();
            Ok((primes, found.traces.into_iter().map(i64::from).collect()))
        })?;
        Ok((primes.into_pyarray(py), traces.into_pyarray(py)))
    }

    fn analytic_rank(&self, py: Python<'_>, task: &Task) -> PyResult<u32> {
        self.run(py, task, |this, context| Ok(this.series(context)?.1))
    }

    fn l_value(
        &self,
        py: Python<'_>,
        error: Option<f64>,
        task: &Task,
    ) -> PyResult<(f64, f64, u32)> {
        self.run(py, task, move |this, context| {
            let (mut series, order) = this.series(context)?;
            let estimate = series.coefficient(
                order,
                error.map_or(Accuracy::Full, Accuracy::Absolute),
                context,
            )?;
            Ok((estimate.value, estimate.error, order))
        })
    }

    fn heegner_point(&self, py: Python<'_>, task: &Task) -> PyResult<PyPoint> {
        let curve = self.model().clone();
        self.run(py, task, move |_, context| heegner_point(&curve, context).map(Into::into))
    }

    fn descent_excludes_egg(&self, py: Python<'_>, task: &Task) -> PyResult<bool> {
        self.run(py, task, |this, context| {
            descent_excludes_egg(&this.minimal_pair(context)?.0, this.local(context)?, context)
        })
    }

    fn point(&self, py: Python<'_>, x: Given, y: Option<Given>) -> PyResult<Option<PyPoint>> {
        self.quick(py, bits_of([&x].into_iter().chain(&y)), |this, _| {
            let point = match y {
                Some(y) => Some(Point::new(x, y)).filter(|point| this.model().contains(point)),
                None => this.model().lift_x(x.into()),
            };
            Ok(point.map(PyPoint::from))
        })
    }

    fn combine(
        &self,
        py: Python<'_>,
        points: Vec<PyPoint>,
        multiples: Vec<Int>,
        task: &Task,
    ) -> PyResult<PyPoint> {
        let multiples: Vec<Integer> = multiples.into_iter().map(|n| n.0).collect();
        let growth = multiples.iter().map(|n| n.to_f64().powi(2)).fold(1.0, f64::max);
        let (this, bits) = (self.clone(), (growth * self.bits(&points) as f64) as u64);
        task.quick(py, bits, move |context| {
            Ok(this.model().combine(&points_of(&points), &multiples, context)?.into())
        })
    }

    fn order(&self, py: Python<'_>, point: PyPoint) -> PyResult<Option<u32>> {
        self.quick(py, point.bits(), move |this, _| Ok(this.model().order(&point.0)))
    }

    fn on_egg(&self, py: Python<'_>, point: PyPoint) -> PyResult<bool> {
        self.quick(py, point.bits(), move |this, _| {
            Ok(this.model().component(&point.0) == Component::Egg)
        })
    }

    fn position(&self, py: Python<'_>, point: PyPoint) -> PyResult<f64> {
        self.quick(py, point.bits(), move |this, _| {
            Ok(Periods::new(this.model(), 2 * DOUBLE_BITS).log(&point.0).position.to_f64())
        })
    }

    fn height_matrix(&self, py: Python<'_>, points: Vec<PyPoint>) -> PyResult<Vec<Vec<f64>>> {
        self.quick(py, self.bits(&points), move |this, context| {
            this.heights().matrix(&points_of(&points), context)
        })
    }

    fn regulator(&self, py: Python<'_>, points: Vec<PyPoint>) -> PyResult<f64> {
        self.quick(py, self.bits(&points), move |this, context| {
            this.heights().regulator(&points_of(&points), context)
        })
    }

    fn divide(
        &self,
        py: Python<'_>,
        point: PyPoint,
        n: u32,
        task: &Task,
    ) -> PyResult<Vec<PyPoint>> {
        self.run(py, task, move |this, context| {
            let (minimal, change) = this.minimal_pair(context)?;
            let quotients = divide(minimal, &change.forward(&point.0), n, context)?;
            Ok(wrapped(quotients.iter().map(|quotient| change.backward(quotient))))
        })
    }

    fn saturate(
        &self,
        py: Python<'_>,
        points: Vec<PyPoint>,
        task: &Task,
    ) -> PyResult<Vec<PyPoint>> {
        self.run(py, task, move |this, context| {
            let (minimal, change) = this.minimal_pair(context)?;
            let mut basis = Basis::new(minimal, &Torsion::new(&minimal.curve, context)?);
            for point in points {
                basis.insert(change.forward(&point.0), context)?;
            }
            basis.saturate(this.local(context)?, context)?;
            if !basis.is_saturated() {
                return Err(Error::Limit("the bound on the index is too large to saturate".into()));
            }
            Ok(wrapped(basis.points().iter().map(|point| change.backward(point))))
        })
    }
}
