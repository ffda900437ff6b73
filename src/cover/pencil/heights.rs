//! The height of a point of the curve, from coprime coordinates v above it on a 4-covering.
//!
//! Let F be the form of degree 8 that vanishes twice above the identity. Then
//! h = log |F(v)| + λ∞ − Σ r_p·log p, where r_p depends only on the component of v at p.

use rug::ops::Pow;
use rug::{Complete, Float, Integer, Rational};

use super::Pencil;
use crate::arith::integer::{order, valuation};
use crate::cover::local::component_samples;
use crate::cover::model::Model;
use crate::curve::{Heights, MinimalCurve};
use crate::{Context, Result};

/// The points asked for on each component. With k of them, one is missed about once in 2ᵏ times.
const SAMPLES: usize = 16;

/// The local heights of one minimised pencil.
pub struct PencilHeights {
    pencil: Pencil,
    curve: MinimalCurve,
    heights: Heights,
    level: Rational,
}

impl PencilHeights {
    /// `None` if `curve` is not the Jacobian.
    pub fn new(pencil: &Pencil, curve: &MinimalCurve) -> Option<Self> {
        let level = pencil.quartic().level(curve)?;
        Some(Self {
            pencil: pencil.clone(),
            curve: curve.clone(),
            heights: Heights::new(curve),
            level,
        })
    }

    /// F(v) and the x of the image, for v near the cover. `None` above the identity.
    fn below(&self, v: &[Integer]) -> Option<[Rational; 2]> {
        let [top, bottom] = self.pencil.weierstrass(v);
        // Both have a spare factor, the eighth power of the largest coordinate.
        let largest = v.iter().max_by(|a, b| a.cmp_abs(b)).filter(|_| !bottom.is_zero())?;
        let weierstrass = Rational::from((top, &bottom)) / self.level.clone().square();
        let x = weierstrass - Rational::from((&self.curve.b[0], 12));
        Some([(bottom, largest.pow(8_u32).complete()).into(), x])
    }

    /// log |F(v)| + λ∞ to `bits` bits, for a real point v that is rounded to integers.
    pub fn real(&self, v: &[Integer], bits: u32) -> Result<Option<Float>> {
        let Some([form, x]) = self.below(v) else { return Ok(None) };
        let height = self.heights.real_local(&x, bits)?;
        Ok(Some(Float::with_val(height.prec(), form).abs().ln() + height))
    }

    /// r_p, plus 8 times the exponent of p in the content of v, for a point v over Q_p that is
    /// rounded to integers. `None` above the identity.
    pub fn defect(&self, v: &[Integer], p: &Integer) -> Option<Rational> {
        let [form, x] = self.below(v)?;
        Some(self.heights.singular_loss(&x, p) + (order(&form, p) + order(&x, p).min(0)))
    }

    /// The values of r_p, increasing, found from a few points on each component.
    pub fn defects(&self, p: &Integer, context: &Context) -> Result<Vec<Rational>> {
        let exponent = valuation(&self.curve.discriminant, p);
        if *p > 3 && exponent <= 1 && order(&self.level, p) == 0 {
            return Ok(vec![Rational::new()]);
        }
        let digits = 8 * exponent + 8 + 96 / p.significant_bits();
        let samples = component_samples(&self.pencil, p, (SAMPLES, digits), &self.curve, context)?;
        let defect = |v: &Vec<Integer>| self.defect(v, p);
        let mut defects: Vec<_> =
            samples.iter().flat_map(|points| &points[..2]).filter_map(defect).collect();
        defects.sort();
        defects.dedup();
        Ok(defects)
    }
}
