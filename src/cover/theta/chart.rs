//! Short arcs of a cover, above points of the curve that are given by their logarithms.

use rug::Float;

use super::Models;
use super::arcs::{Cutting, real_series};
use super::fit::Fit;
use crate::arith::matrix::Matrix;
use crate::curve::{MinimalCurve, Periods, ThetaLine};

/// The real points of a cover of degree n, by the parameter t of its theta functions.
///
/// On the line with Im s = `line`·Im τ/2n, the logarithm of the image has the real part
/// ω·(n·t − n/2 − `line`·Re τ/2).
pub struct Chart {
    fit: Fit,
    /// Each line, with n·t above the logarithm 0.
    lines: Vec<(ThetaLine, f64)>,
    /// The range of t that holds a point of each orbit of the torsion.
    length: f64,
    bits: u32,
}

impl Chart {
    pub(super) fn new(
        models: &Models,
        curve: &MinimalCurve,
        cutting: &Cutting,
        bits: u32,
    ) -> Option<Self> {
        let (n, fit) = (models.degree(), models.fit(curve, bits)?);
        let periods = Periods::new(&curve.curve, bits + 64);
        let line = |k: usize| {
            let line = fit.line + (k * n) as i32;
            let shear = if periods.components() == 1 { f64::from(line) / 4.0 } else { 0.0 };
            (ThetaLine::new(&periods, n, line), n as f64 / 2.0 + shear)
        };
        let lines = (0..cutting.lines).map(line).collect();
        Some(Self { fit, lines, length: 2.0 * cutting.radius * cutting.pieces as f64, bits })
    }

    /// The number of real points, up to torsion, above `count` evenly spaced real parts.
    pub fn arcs_above(&self, count: u64) -> u64 {
        let on_a_line = (self.fit.vectors.len() as u64 * count) as f64 * self.length;
        (on_a_line - 1e-3).ceil() as u64 * self.lines.len() as u64
    }

    /// One of those arcs, as [`ArcSearch`](crate::search::ArcSearch) takes it, with at least so
    /// many `terms`. It lies above the real parts within ω·`error` of ω·(`first` + j/`count`).
    pub fn arc(
        &self,
        first: &Float,
        count: u64,
        index: u64,
        error: &Float,
        terms: usize,
    ) -> Matrix {
        let (n, lines) = (self.fit.vectors.len(), self.lines.len() as u64);
        let (thetas, offset) = &self.lines[(index % lines) as usize];
        let centre = (Float::with_val(self.bits + 32, index / lines) / count + first + offset) / n;
        let radius = error.clone() / n;
        let terms = terms.max(thetas.terms_needed(radius.to_f64(), self.bits));
        real_series(&self.fit, &thetas.taylor(&centre, &radius, terms, self.bits), self.bits)
    }
}
