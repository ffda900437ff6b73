//! The real curve of a cover, as series on short arcs.

use std::f64::consts::TAU;

use rug::Float;

use super::Models;
use super::fit::Fit;
use crate::arith::complex::{Complex, Complexes};
use crate::arith::elimination::combine_rows;
use crate::arith::fixed_point::fixed_point;
use crate::arith::matrix::Matrix;
use crate::arith::ring::{Normed, Reals, Ring};
use crate::cover::flow::Jet;
use crate::curve::{Component, MinimalCurve, Periods, QuickPeriods, ThetaLine, Torsion};
use crate::search::Precision;
use crate::{Context, Result};

/// The phase through which the theta functions turn on half an arc. Longer arcs are fewer, but
/// need more terms; on the survey's curves this takes a quarter less time than 1.
const ARC_RADIANS: f64 = 2.5;

impl Models {
    /// The real arcs. `None` if the models do not cover `curve`.
    pub(super) fn arcs(
        &self,
        curve: &MinimalCurve,
        &Cutting { lines, pieces, radius }: &Cutting,
        Precision { bits, terms }: Precision,
        context: &Context,
    ) -> Result<Option<Vec<Matrix>>> {
        let (n, bits) = (self.degree(), bits + 16);
        let Some(fit) = self.fit(curve, bits) else { return Ok(None) };
        let periods = Periods::new(&curve.curve, bits + 64);
        let jobs: Vec<_> =
            (0..lines).flat_map(|line| (0..pieces).map(move |k| (line, k))).collect();
        let arc = |&(line, piece): &(usize, usize)| {
            let centre = Float::with_val(53, (2 * piece + 1) as f64 * radius);
            let thetas = ThetaLine::new(&periods, n, fit.line + (line * n) as i32);
            let terms = terms.max(thetas.terms_needed(radius, bits));
            Ok(real_series(
                &fit,
                &thetas.taylor(&centre, &Float::with_val(53, radius), terms, bits),
                bits,
            ))
        };
        context.map(&jobs, arc).map(Some)
    }

    pub(super) fn fit(&self, curve: &MinimalCurve, bits: u32) -> Option<Fit> {
        let ring = Complexes(Reals { bits });
        match self {
            Self::Three(cubic) => Fit::new(cubic, curve, bits),
            Self::Four(pencil) => Fit::new(pencil, curve, bits),
            Self::Six(quartic, cubic) => Fit::new(quartic, curve, bits)?.projections_from(
                &Fit::new(cubic, curve, bits)?,
                false,
                ring,
            ),
            Self::Twelve { cubic, pencil, reversed } => Fit::new(cubic, curve, bits)?
                .projections_from(&Fit::new(pencil, curve, bits)?, *reversed, ring),
        }
    }
}

/// How the real curve is cut into arcs.
pub struct Cutting {
    /// The number of real components, and of arcs on each.
    pub lines: usize,
    pub pieces: usize,
    /// Half the length of an arc, as a part of the real period.
    pub radius: f64,
}

impl Cutting {
    /// Translation by a torsion point keeps the size of a point, so one arc of each orbit is enough.
    pub fn new(n: usize, curve: &MinimalCurve, torsion: &Torsion) -> Self {
        let periods = QuickPeriods::new(curve);
        let on_egg =
            torsion.generators.iter().any(|point| curve.curve.component(point) == Component::Egg);
        let length = f64::from(1 + u32::from(on_egg)) / f64::from(torsion.order());
        let frequency = (n as f64 / 2.0).max((n as f64 / periods.aspect).sqrt());
        let pieces = (length * TAU * frequency / (2.0 * ARC_RADIANS)).ceil();
        Self {
            lines: if on_egg { 1 } else { periods.components as usize },
            pieces: pieces as usize,
            radius: length / pieces / 2.0,
        }
    }
}

/// The series of the coordinates, as rows in fixed point, with their common phase removed.
pub(super) fn real_series(fit: &Fit, thetas: &Jet<Complex>, bits: u32) -> Matrix {
    let (ring, n) = (Complexes(Reals { bits }), fit.vectors.len());
    let centre = combine_rows(&ring, &thetas[0], &fit.vectors);
    let largest = centre.iter().max_by(|a, b| ring.ln_abs(a).total_cmp(&ring.ln_abs(b)));
    let turn = largest.and_then(|z| ring.inverse(z)).unwrap_or_else(|| ring.one());
    let turned = (0..n * n).map(|k| ring.mul(&fit.vectors[k % n][k / n], &turn));
    let left: Vec<Float> = turned.flat_map(|z| [z.re, -z.im]).collect();
    let right: Vec<Float> =
        thetas.iter().flatten().flat_map(|z| [z.re.clone(), z.im.clone()]).collect();
    let [left, right] =
        [left, right].map(|numbers| fixed_point(&numbers.chunks(2 * n).collect::<Vec<_>>(), bits));
    let mut series = &left * &right.transpose();
    for entry in series.entries_mut() {
        *entry = ((std::mem::take(entry) >> (bits + 7)) + 1_u32) >> 1_u32;
    }
    series
}
