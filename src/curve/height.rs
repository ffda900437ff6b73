//! The canonical height and its pairing.
//!
//! The normalisation is that of PARI, Sage and Magma: h(P) = lim 4^−n·log H(x(2ⁿP)), where H(a/b)
//! is max(|a|, |b|). That is twice the height in Silverman's papers.

use std::borrow::Cow;

use rug::{Complete, Float, Integer, Rational};

use super::integral::{IntegralModel, root_bits, shared_bits};
use super::real_locus::RealLocus;
use super::{Curve, MinimalCurve, Point, height_corrections};
use crate::arith::integer::valuation;
use crate::{Context, Error, Result};

/// The most bits that may be asked of a height. It then takes about 100 ms.
pub const MAX_HEIGHT_BITS: u32 = 1 << 17;

/// A height below 2^−this is suspected to be 0. The least known of a point of infinite order over Q
/// is about 2^−7.
const SMALL_HEIGHT_BITS: u32 = 12;

/// Canonical heights on one model. Points are assumed, without a check, to be on it.
#[derive(Clone, Debug)]
pub struct Heights {
    curve: Curve,
    model: IntegralModel,
    is_minimal: bool,
    /// At the precision that a double needs.
    locus: RealLocus<Float>,
}

impl Heights {
    pub fn new(curve: &MinimalCurve) -> Self {
        Self { is_minimal: true, ..Self::of_model(&curve.curve) }
    }

    /// For points of any model, integral or not. Neither constructor nor any method factors.
    pub fn of_model(curve: &Curve) -> Self {
        let model = IntegralModel::new(curve);
        let precision = working_precision(&model, f64::MANTISSA_DIGITS);
        let locus = RealLocus::with_precision(model.invariants(), precision);
        Self { curve: curve.clone(), model, is_minimal: false, locus }
    }

    /// h(P) to the last place, and exactly 0 for torsion. The time is linear in the digits of P.
    pub fn height(&self, point: &Point, context: &Context) -> Result<f64> {
        Ok(self.height_on(&self.locus, point, context)?.to_f64())
    }

    /// h(P), right to `bits` ≤ [`MAX_HEIGHT_BITS`] bits and carrying some more.
    pub fn height_to(&self, point: &Point, bits: u32, context: &Context) -> Result<Float> {
        self.height_on(&*self.locus_for(bits)?, point, context)
    }

    /// ⟨P, Q⟩ = (h(P + Q) − h(P) − h(Q))/2, so that ⟨P, P⟩ = h(P).
    pub fn pairing(&self, p: &Point, q: &Point, context: &Context) -> Result<f64> {
        Ok(self.matrix(&[p.clone(), q.clone()], context)?[0][1])
    }

    /// The matrix of the ⟨Pᵢ, Pⱼ⟩.
    pub fn matrix(&self, points: &[Point], context: &Context) -> Result<Vec<Vec<f64>>> {
        let matrix = self.matrix_to(points, f64::MANTISSA_DIGITS, context)?;
        Ok(matrix.iter().map(|row| row.iter().map(Float::to_f64).collect()).collect())
    }

    /// The matrix of the ⟨Pᵢ, Pⱼ⟩, each within 2^−bits·max(h(Pᵢ), h(Pⱼ)). The row of a torsion
    /// point is exactly 0.
    pub fn matrix_to(
        &self,
        points: &[Point],
        bits: u32,
        context: &Context,
    ) -> Result<Vec<Vec<Float>>> {
        let locus = self.locus_for(bits)?;
        let mut matrix = vec![vec![Float::new(locus.precision()); points.len()]; points.len()];
        for (i, p) in points.iter().enumerate() {
            matrix[i][i] = self.height_on(&locus, p, context)?;
            for (j, q) in points[..i].iter().enumerate() {
                if !matrix[i][i].is_zero() && !matrix[j][j].is_zero() {
                    let ones = [1, 1].map(Integer::from);
                    let sum = self.curve.combine(&[p.clone(), q.clone()], &ones, context)?;
                    let height = self.height_on(&locus, &sum, context)?;
                    let pairing = (height - &matrix[i][i] - &matrix[j][j]) / 2_u32;
                    (matrix[i][j], matrix[j][i]) = (pairing.clone(), pairing);
                }
            }
        }
        Ok(matrix)
    }

    /// The determinant of the pairing, to the last place however skew the points are; 1 for none.
    ///
    /// Dependent points give exactly 0: k points count as such if their determinant is below
    /// (2^−12/k)^k, which by Minkowski's theorem would otherwise need a point of height below 2^−12.
    pub fn regulator(&self, points: &[Point], context: &Context) -> Result<f64> {
        let mut largest = 1.0_f64;
        for point in points {
            largest = largest.max(self.height(point, context)?);
        }
        // The error of a k × k determinant is at most (2k·largest)^k times that of its entries.
        let count_bits = |k: usize| k.next_power_of_two().ilog2();
        let each = largest.log2() as u32 + 2 + 2 * count_bits(points.len()) + SMALL_HEIGHT_BITS;
        let bits = f64::MANTISSA_DIGITS + each * points.len() as u32;
        let mut rows = self.matrix_to(points, bits, context)?;
        let mut minor = Float::with_val(bits, 1);
        let mut size = 0;
        while let Some(mut last) = rows.pop() {
            context.check()?;
            let pivot = last.swap_remove(rows.len());
            (minor, size) = (minor * &pivot, size + 1);
            if minor.clone() << ((SMALL_HEIGHT_BITS + count_bits(size)) * size as u32) < 1 {
                return Ok(0.0);
            }
            for (row, above) in rows.iter_mut().zip(&last) {
                let ratio = above.clone() / &pivot;
                row.iter_mut().zip(&last).for_each(|(entry, below)| *entry -= &ratio * below);
            }
        }
        Ok(minor.to_f64())
    }

    /// The local height λ∞ at a real point of an integral model, to `bits` bits. The height of a
    /// rational point is λ∞ + log(denominator of x) − Σ μ_p·log p.
    pub fn real_local(&self, x: &Rational, bits: u32) -> Result<Float> {
        let locus = self.locus_for(bits)?;
        let w = Float::with_val(locus.precision(), (x * 12_u32).complete() + &self.model.b[0]);
        Ok((locus.exp_height(&w) / 12_u32).ln())
    }

    /// That μ_p on a minimal model, for an x that is near that of a point over Q_p.
    pub fn singular_loss(&self, x: &Rational, p: &Integer) -> Rational {
        let corrections = height_corrections::on_minimal_model(&self.model, x);
        corrections.into_iter().map(|(m, weight)| weight * valuation(&m, p)).sum()
    }

    fn locus_for(&self, bits: u32) -> Result<Cow<'_, RealLocus<Float>>> {
        if bits > MAX_HEIGHT_BITS {
            return Err(Error::Limit(format!("a height has at most {MAX_HEIGHT_BITS} bits")));
        }
        if bits <= f64::MANTISSA_DIGITS {
            return Ok(Cow::Borrowed(&self.locus));
        }
        let precision = working_precision(&self.model, bits);
        Ok(Cow::Owned(RealLocus::with_precision(self.model.invariants(), precision)))
    }

    fn height_on(
        &self,
        locus: &RealLocus<Float>,
        point: &Point,
        context: &Context,
    ) -> Result<Float> {
        context.check()?;
        let float = |n: &Integer| Float::with_val(locus.precision(), n);
        let Some((x, _)) = point.xy() else { return Ok(Float::new(locus.precision())) };
        let x = self.model.scaled(x, 2);
        let denominator = float(x.denom());
        let w = float(&((x.numer() * 12_u32).complete() + &self.model.b[0] * x.denom()));
        let mut height = (locus.exp_height(&(w / &denominator)) * denominator / 12_u32).ln();
        let corrections = if self.is_minimal {
            height_corrections::on_minimal_model(&self.model, &x)
        } else {
            height_corrections::on_any_model(&self.model, &x, context)?
        };
        for (m, weight) in corrections {
            context.check()?;
            height -= float(&m).ln() * weight;
        }
        let is_small = height.to_f64() < 0.5_f64.powi(SMALL_HEIGHT_BITS as i32);
        if is_small && self.curve.order(point).is_some() {
            return Ok(Float::new(locus.precision()));
        }
        Ok(height)
    }
}

/// The precision at which a height comes out right to `bits`.
///
/// Beyond what close roots cost, the local terms may be as large as the curve while their sum is
/// small, and the series at infinity doubles its error in each of its O(log bits) steps.
fn working_precision(model: &IntegralModel, bits: u32) -> u32 {
    let size = 12 * root_bits(model.invariants());
    bits + shared_bits(model.invariants()) + SMALL_HEIGHT_BITS + 2 * (bits + size).ilog2() + 8
}
