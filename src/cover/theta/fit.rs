//! A model as a complex matrix on theta functions, and its reduction.

use std::cmp::Ordering;
use std::f64::consts::{LN_2, PI};

use fastrand::Rng;
use rug::Float;

use crate::arith::complex::{Complex, Complexes};
use crate::arith::elimination::{combine_rows, invert};
use crate::arith::fixed_point::fixed_point;
use crate::arith::lll::reduce_rows;
use crate::arith::matrix::Matrix;
use crate::arith::ring::{Normed, Reals, Ring};
use crate::cover::flow::{Frame, Jet, VectorField};
use crate::cover::model::Model;
use crate::curve::{Component, MinimalCurve, Periods, QuickPeriods, ThetaLine};

/// Tries, each at a new point with more guard bits.
const ATTEMPTS: u32 = 8;

/// The part of the real period that one unit of the series' variable stands for.
const RADIUS: f64 = 0.0625;

/// The curve s ↦ Σ θᵣ(s)·`vectors`\[r\], which is real on the [`ThetaLine`] `line`.
pub struct Fit {
    pub vectors: Vec<Vec<Complex>>,
    pub line: i32,
}

impl Fit {
    /// The model to `bits` bits, with s increasing along its vector field. `None` if it has no real
    /// point or `curve` is not its Jacobian.
    ///
    /// The elliptic logarithm of the image of one real point gives its s. The series of the two
    /// curves there then determine the matrix, and a later term checks it: not the next, which
    /// for a quartic is the same on both sides of the x-axis.
    pub fn new<M: Model>(model: &M, curve: &MinimalCurve, bits: u32) -> Option<Self> {
        let field = model.vector_field(curve)?;
        let aspect = QuickPeriods::new(curve).aspect;
        // On a long or flat torus, theta functions differ in size by this many bits.
        let skew = (M::DEGREE as f64 * PI / 4.0 * (aspect + 1.0 / aspect) / LN_2) as u32;
        let mut rng = Rng::with_seed(0);
        (0..ATTEMPTS).find_map(|attempt| {
            let guard =
                (64 + 4 * model.coefficient_bits() + 2 * skew) * (2 + attempt * attempt) / 2;
            let reals = Reals { bits: bits + 2 * guard };
            let start = Start::new(model, &field, curve, reals, &mut rng)?;
            [Ordering::Less, Ordering::Greater]
                .into_iter()
                .find_map(|side| start.fit(side, bits + guard))
        })
    }

    /// The curve of degree n(n + 1) whose points are the matrices, row by row, that project
    /// `upper` onto this curve, of degree n; `reversed` turns the direction of `upper`.
    ///
    /// It comes from θⁿₐ(t + s)·θ¹(t − ns) = Σ θₖ(s)·θⁿ⁺¹ₖ(t), over k ≡ a (mod n) modulo n(n + 1).
    pub fn projections_from(&self, upper: &Self, reversed: bool, ring: Complexes) -> Option<Self> {
        let (n, sign) = (self.vectors.len() as i32, if reversed { -1 } else { 1 });
        let inverse = invert(&ring, &upper.vectors)?;
        let vector = |k: i32| {
            let column =
                inverse.iter().map(|row| row[(sign * k).rem_euclid(n + 1) as usize].clone());
            ring.products(&self.vectors[(k % n) as usize], &column.collect::<Vec<_>>())
        };
        let line = self.line * (n + 1) - sign * upper.line * n;
        Some(Self { vectors: (0..n * (n + 1)).map(vector).collect(), line })
    }
}

/// A real point of a model: the flow from it, and the x of its image.
struct Start {
    ring: Complexes,
    periods: Periods,
    jet: Jet<Complex>,
    x: Float,
}

impl Start {
    fn new<M: Model>(
        model: &M,
        field: &VectorField,
        curve: &MinimalCurve,
        reals: Reals,
        rng: &mut Rng,
    ) -> Option<Self> {
        let point = model.real_point(reals, rng)?;
        let [top, bottom] = model.weierstrass(&fixed_point(&[&point[..M::DEGREE]], reals.bits)[0]);
        let bottom = reals.integer(&bottom) * field.level.clone().square();
        let x = reals.div(&reals.integer(&top), &bottom)? - reals.integer(&curve.b[0]) / 12_u32;
        let periods = Periods::new(&curve.curve, reals.bits);
        let steps = field.steps(&reals, &(periods.real() * RADIUS), M::DEGREE + 3)?;
        let complex = |term: Vec<Float>| term.into_iter().map(Complex::from).collect();
        let jet = field.jet(&reals, &point, &steps)?.into_iter().map(complex).collect();
        Some(Self { ring: Complexes(reals), periods, jet, x })
    }

    /// The fit for the image on this side of the x-axis, if it passes the check to `bits` bits.
    fn fit(&self, side: Ordering, bits: u32) -> Option<Fit> {
        let (ring, n) = (&self.ring, self.jet[0].len());
        let log = self.periods.log_real(&self.x, side);
        // s = (1 + τ)/2 + log/n.
        let line = n as i32 + i32::from(log.component == Component::Egg);
        let centre = log.position / n + if self.periods.components() == 1 { 0.75 } else { 0.5 };
        let thetas = ThetaLine::new(&self.periods, n, line).taylor(
            &centre,
            &Float::with_val(53, RADIUS),
            n + 3,
            ring.0.bits,
        );
        let vectors = Frame::new(ring, &thetas[..=n])?.projection(ring, &self.jet)?;
        let fitted: Jet<_> = thetas.iter().map(|term| combine_rows(ring, term, &vectors)).collect();
        let last_term = |i: usize, j: usize| {
            ring.dot(fitted.iter().zip(self.jet.iter().rev()).map(|(w, u)| (&w[i], &u[j])))
        };
        let largest = |size: &dyn Fn(usize) -> Complex| {
            (1..n).map(|i| ring.ln_abs(&size(i))).fold(f64::NEG_INFINITY, f64::max)
        };
        let error = largest(&|i| ring.sub(&last_term(0, i), &last_term(i, 0)));
        (error < largest(&|i| last_term(0, i)) - f64::from(bits) * LN_2)
            .then_some(Fit { vectors, line })
    }
}

/// The basis, as rows, that is reduced for the Hermitian form of the model's theta functions.
pub fn reduced_basis<M: Model>(model: &M, curve: &MinimalCurve) -> Option<Matrix> {
    let bits = 48 + model.coefficient_bits();
    let inverse =
        invert(&Complexes(Reals { bits: 2 * bits }), &Fit::new(model, curve, bits)?.vectors)?;
    let parts: Vec<Float> = inverse.into_iter().flatten().flat_map(|z| [z.re, z.im]).collect();
    reduce_rows(&fixed_point(&parts.chunks(2 * M::DEGREE).collect::<Vec<_>>(), bits))
}
