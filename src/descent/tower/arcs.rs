//! The real points of the top stage, as arcs of entire functions.
//!
//! With dx/dt = 2y, the functions Z = exp(−2∬(x + κ)) and X = x·Z are entire for any κ, and so are
//! the coordinates above them. Half the real period, with both signs of y, gives every point.

use std::f64::consts::{E, LN_2, PI};

use rug::{Float, Integer, Rational};

use super::jacobians::{curve_of, has_full_two_torsion};
use super::lift::{Fibre, Signs, Stages};
use super::size;
use crate::Context;
use crate::arith::elimination::{eliminate, solve};
use crate::arith::fixed_point::{fixed_point, largest_exponent};
use crate::arith::matrix::Matrix;
use crate::arith::ring::{Reals, Ring};
use crate::arith::series::Series;
use crate::curve::{Component, Periods};
use crate::descent::two_isogeny::Model;
use crate::search::Precision;

/// Where half a period is cut, in periods. A coordinate may vanish at a torsion point, and near
/// the centre of a piece that would cost precision; so the pieces are unequal.
const CUTS: [f64; 3] = [0.0, 0.29, 0.5];

/// How often the guard bits are doubled before a piece is given up.
const DOUBLINGS: u32 = 5;

/// Kept through a product in fixed point, to absorb its rounding errors.
const SPARE_BITS: u32 = 8;

/// The search takes no longer series.
const MAX_TERMS: u32 = 1024;

/// An interval of t on one component of E(R).
#[derive(Clone, Debug)]
struct Piece {
    /// x at its centre.
    x: Rational,
    /// Half its length.
    radius: Float,
    /// A point above the centre.
    signs: Signs,
}

/// The pieces of E(R) that have points above them.
#[derive(Clone, Debug)]
pub struct RealLocus {
    pieces: Vec<Piece>,
    /// The κ that keeps Z of one size along the real line.
    level: Float,
    /// The coordinates grow as exp(`growth`·|Im z|²).
    growth: f64,
    /// The point at the centre of each arc, scaled to have local height 0, and its precision.
    pub centres: Vec<Vec<Float>>,
    pub reals: Reals,
}

/// One point from each orbit of the rational changes of sign.
fn up_to_signs(stages: &Stages) -> Fibre {
    let first_fixed = if has_full_two_torsion(&stages.model) { 5 } else { stages.top() };
    Fibre { free: (1 << first_fixed) - 1, ..Fibre::WHOLE }
}

impl RealLocus {
    /// `None` if no real point is found.
    pub fn new(stages: &Stages) -> Option<Self> {
        let periods = Periods::new(&curve_of(&stages.model), 64);
        let reals = Reals { bits: 128 + 4 * stages.bits() };
        let (mut pieces, mut centres) = (Vec::new(), Vec::new());
        for component in [Component::Identity, Component::Egg] {
            for cut in CUTS.windows(2) {
                let centre = Float::with_val(53, f64::midpoint(cut[0], cut[1]));
                let Some((x, _)) = periods.point_at(component, &centre) else { continue };
                let x = x.to_rational()?;
                let base = [reals.rational(&x)?, reals.one()];
                let lifts = stages.lifts(&reals, &base, up_to_signs(stages));
                let Some(signs) = lifts.first().map(|lift| lift.signs) else { continue };
                let correction = size::correction(&reals, &stages.model, &x)?;
                for lift in &lifts {
                    let height = size::naive(&reals, stages, &lift.point) + correction;
                    let scale = Float::with_val(53, -height / 8.0).exp();
                    let coordinates = lift.point[..stages.dimension()].iter();
                    centres.push(coordinates.map(|x| reals.mul(x, &scale)).collect());
                }
                let radius = Float::with_val(53, periods.real() * (cut[1] - cut[0]) / 2_u32);
                pieces.push(Piece { x, radius, signs });
            }
        }
        let level = level(&stages.model, &periods);
        let radius = CUTS.windows(2).map(|cut| (cut[1] - cut[0]) / 2.0).fold(0.0, f64::max);
        let growth = PI / 4.0 * radius * radius / periods.aspect().to_f64();
        (!pieces.is_empty()).then_some(Self { pieces, level, growth, centres, reals })
    }

    /// The bits by which the smallest combination of the coordinates in a `frame` falls below the
    /// largest, along an arc. It is large on a curve that is nearly singular over R.
    pub fn skew(&self, stages: &Stages, frame: &Matrix) -> Option<u32> {
        let series = Series::new(&self.reals, stages.dimension());
        self.pieces.iter().try_fold(0, |skew, piece| {
            let base = self.base(piece, &stages.model, &series)?;
            let lift = stages.lifts(&series, &base, Fibre::only(piece.signs)).pop()?;
            let rows = series.apply(frame, &lift.point);
            let (largest, n) = (largest_exponent(&rows), rows.len());
            let least = (eliminate(&self.reals, rows, n)?.1 / LN_2).floor() as i32 + 1;
            Some(largest.abs_diff(least).max(skew))
        })
    }

    /// The terms after which the rest are that many bits smaller than the first. By Cauchy's
    /// estimate, term k is at most (2e·growth/k)^(k/2).
    pub fn terms(&self, bits: u32) -> usize {
        let drop = |k: u32| f64::from(k) / 2.0 * (f64::from(k) / (2.0 * E * self.growth)).log2();
        (1..MAX_TERMS).find(|&k| drop(k) >= f64::from(bits)).unwrap_or(MAX_TERMS) as usize
    }

    /// The mean over the arcs of ln of the largest coordinate in a `frame`, at local height 0.
    pub fn excess(&self, frame: &Matrix) -> f64 {
        let reals = &self.reals;
        let sizes = self.centres.iter().map(|x| size::ln_largest(reals, &reals.apply(frame, x)));
        sizes.sum::<f64>() / self.centres.len() as f64
    }

    /// The arcs in a `frame`, or `None` if they cannot be computed or the context has ended.
    pub fn arcs(
        &self,
        stages: &Stages,
        frame: &Matrix,
        precision: Precision,
        context: &Context,
    ) -> Option<Vec<Matrix>> {
        self.above_each(&self.pieces, stages, frame, precision, context)
    }

    /// As [`RealLocus::arcs`], above the points of a component whose logarithm has a real part
    /// within `error` periods of `position`, and above their negatives.
    pub fn short_arcs(
        &self,
        stages: &Stages,
        frame: &Matrix,
        (component, position, error): (Component, &Float, &Float),
        precision: Precision,
        context: &Context,
    ) -> Option<Vec<Matrix>> {
        let periods = Periods::new(
            &curve_of(&stages.model),
            96 + stages.bits() + error.get_exp()?.unsigned_abs(),
        );
        let piece = || {
            let x = periods.point_at(component, position)?.0.to_rational()?;
            let reals = Reals { bits: self.reals.bits + periods.precision() };
            let lift =
                stages.lifts(&reals, &[reals.rational(&x)?, reals.one()], Fibre::ANY).pop()?;
            Some(Piece {
                x,
                radius: Float::with_val(53, periods.real() * error),
                signs: lift.signs,
            })
        };
        self.above_each(piece().as_slice(), stages, frame, precision, context)
    }

    fn above_each(
        &self,
        pieces: &[Piece],
        stages: &Stages,
        frame: &Matrix,
        precision: Precision,
        context: &Context,
    ) -> Option<Vec<Matrix>> {
        let arcs = context.map(pieces, |piece| {
            let guard = 32 + stages.bits() + 3 * precision.terms as u32;
            Ok((0..DOUBLINGS).find_map(|doublings| {
                let reals = Reals { bits: precision.bits + (guard << doublings) };
                self.above(piece, stages, frame, reals, precision, context)
            }))
        });
        Some(arcs.ok()?.into_iter().collect::<Option<Vec<_>>>()?.concat())
    }

    /// The arcs above a piece, or `None` if rounding errors show in them.
    ///
    /// They differ by automorphisms of the cover that are linear over R. So one long series is
    /// lifted, and the first n terms of each of the others tell which combination of it they are.
    fn above(
        &self,
        piece: &Piece,
        stages: &Stages,
        frame: &Matrix,
        reals: Reals,
        precision: Precision,
        context: &Context,
    ) -> Option<Vec<Matrix>> {
        context.check().ok()?;
        let n = stages.dimension();
        let (long, short) = (Series::new(&reals, precision.terms), Series::new(&reals, n));
        let base = self.base(piece, &stages.model, &long)?;
        let mut first = stages.lifts(&long, &base, Fibre::only(piece.signs)).pop()?.point;
        first.truncate(n);
        // The combinations 1 + O(zⁿ), z + O(zⁿ), … of the n series.
        let mut solutions = solve(&reals, first, n)?;
        for (i, tail) in solutions.iter_mut().enumerate() {
            tail.splice(..0, (0..n).map(|j| Float::with_val(reals.bits, u32::from(i == j))));
        }
        // The solutions start with 1, so their larger terms take bits from the front.
        let bits = precision.bits + SPARE_BITS + largest_exponent(&solutions).unsigned_abs();
        let solutions = fixed_point(&solutions, bits);
        let base = base.map(|f| f[..n].to_vec());
        let lifts = stages.lifts(&short, &base, up_to_signs(stages));
        let arcs = lifts.iter().map(|lift| {
            context.check().ok()?;
            let mut arc = &fixed_point(&short.apply(frame, &lift.point), bits) * &solutions;
            arc.entries_mut().iter_mut().for_each(|entry| *entry >>= bits + SPARE_BITS);
            Some(arc).filter(has_decaying_tail)
        });
        arcs.collect()
    }

    /// (X, Z) as series in z ∈ [−1, 1], from d²x/dt² = 6x² + 4ax + 2b.
    fn base(
        &self,
        piece: &Piece,
        model: &Model,
        series: &Series<Reals>,
    ) -> Option<[Vec<Float>; 2]> {
        let reals = series.base;
        let (centre, square) = (reals.rational(&piece.x)?, reals.mul(&piece.radius, &piece.radius));
        let y = reals.sqrt(&(((centre.clone() + &model.a) * &centre + &model.b) * &centre))?;
        let mut x = vec![centre, y * &piece.radius * 2_u32];
        for k in 0..series.terms as u32 - 2 {
            let known = &x[..=k as usize];
            let mut curvature = series.convolution(known, known) * 3_u32;
            curvature += reals.scale(&model.a, &x[k as usize]) * 2_u32;
            if k == 0 {
                curvature += &model.b;
            }
            x.push(curvature * &square * 2_u32 / ((k + 1) * (k + 2)));
        }
        let shifted = series.add(&x, &series.polynomial([self.level.clone()]));
        let integral = shifted.into_iter().zip(1_u32..).map(|(c, k)| c * &square * -2_i32 / k);
        let slope = series.polynomial(std::iter::once(Float::new(reals.bits)).chain(integral));
        let z = series.with_logarithmic_derivative(reals.one(), &slope)?;
        Some([series.mul(&x, &z), z])
    }
}

/// κ = a/3 + η/ω, where η/ω = π²·E₂(q)/3ω². A rough value will do.
fn level(model: &Model, periods: &Periods) -> Float {
    (PI * PI * periods.eisenstein() / periods.real().square() + &model.a) / 3_u32
}

/// Whether the last terms are negligible or shrinking. Rounding errors grow from term to term, by
/// the inverse of the distance to the nearest zero of a function that the lift divides by.
fn has_decaying_tail(arc: &Matrix) -> bool {
    let size = |back: usize| {
        let columns = arc.width() - back - 2..arc.width() - back;
        arc.rows().flat_map(|row| &row[columns.clone()]).map(Integer::significant_bits).max()
    };
    size(0) <= Some(2) || size(0) < size(2)
}
