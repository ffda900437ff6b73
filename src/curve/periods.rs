//! The period lattice of dx/(2y + a1·x + a3).
//!
//! The lattice is ω·(Z + τZ), where ω is the least positive real period, and Re τ is 0 if E(R) has
//! two components and 1/2 if it has one.

use std::f64::consts::{PI, TAU};

use rug::float::Constant;
use rug::{Float, Integer};

use super::integral::{IntegralModel, root_bits, shared_bits};
use super::real_locus::RealLocus;
use super::{Curve, MinimalCurve};

/// Bits beyond those asked for. The elliptic logarithm spends 16 near the ends of a component.
const GUARD_BITS: u32 = 48;

/// Up to this size of the roots, every number in the mean is within the range of a double.
const DOUBLE_RANGE_ROOT_BITS: u32 = 120;

/// The lattice of any model at a chosen precision, with its elliptic logarithm.
#[derive(Clone, Debug)]
pub struct Periods {
    pub(super) curve: Curve,
    pub(super) model: IntegralModel,
    pub(super) locus: RealLocus<Float>,
}

impl Periods {
    /// Results are right to `bits` bits, and carry some more. Costs O(log bits) square roots.
    pub fn new(curve: &Curve, bits: u32) -> Self {
        let model = IntegralModel::new(curve);
        let precision = bits + GUARD_BITS + shared_bits(model.invariants());
        let locus = RealLocus::with_precision(model.invariants(), precision);
        Self { curve: curve.clone(), model, locus }
    }

    /// The precision of the results.
    pub fn precision(&self) -> u32 {
        self.locus.precision()
    }

    /// The number of components of E(R).
    pub fn components(&self) -> u32 {
        1 + u32::from(self.locus.has_egg)
    }

    /// ω.
    pub fn real(&self) -> Float {
        real_period(&self.locus) * &self.model.scale
    }

    /// Im τ.
    pub fn aspect(&self) -> Float {
        self.locus.aspect()
    }

    /// E₂(q) = 1 − 24·Σ n·qⁿ/(1 − qⁿ), in doubles.
    pub fn eisenstein(&self) -> f64 {
        let q = self.q().to_f64();
        let powers = std::iter::successors(Some(q), |power| Some(power * q)).zip(1..100_000);
        let terms = powers.map(|(power, n)| f64::from(n) * power / (1.0 - power));
        1.0 - 24.0 * terms.take_while(|term| term.abs() > 1e-18).sum::<f64>()
    }

    /// The area of a fundamental parallelogram.
    pub fn area(&self) -> Float {
        self.real().square() * self.aspect()
    }

    /// q = exp(2πiτ), which is real with the sign of Δ.
    pub fn q(&self) -> Float {
        let size = (self.aspect() * Float::with_val(self.precision(), Constant::Pi) * -2_i32).exp();
        if self.locus.has_egg { size } else { -size }
    }
}

fn real_period(locus: &RealLocus<Float>) -> Float {
    (12_u32 / locus.mean_squared().clone()).sqrt()
        * Float::with_val(locus.precision(), Constant::Pi)
}

/// The lattice of a minimal model in doubles, right to a few units in the last place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct QuickPeriods {
    /// The number of components of E(R).
    pub components: u32,
    /// ω, which underflows once c4 has some 1200 digits.
    pub real: f64,
    /// log ω, at any size.
    pub ln_real: f64,
    /// Im τ.
    pub aspect: f64,
}

impl QuickPeriods {
    pub fn new(curve: &MinimalCurve) -> Self {
        let components = 1 + u32::from(curve.discriminant > 0);
        if root_bits(curve.invariants()) <= DOUBLE_RANGE_ROOT_BITS {
            let locus = RealLocus::new(curve.invariants().map(Integer::to_f64));
            let real = PI * (12.0 / locus.mean_squared()).sqrt();
            Self { components, real, ln_real: real.ln(), aspect: locus.aspect() }
        } else {
            let locus = RealLocus::with_precision(curve.invariants(), 64);
            let (real, aspect) = (real_period(&locus), locus.aspect().to_f64());
            Self { components, real: real.to_f64(), ln_real: real.ln().to_f64(), aspect }
        }
    }

    /// The logarithm of the area of a fundamental parallelogram.
    pub fn ln_area(&self) -> f64 {
        2.0 * self.ln_real + self.aspect.ln()
    }

    /// q = exp(2πiτ), which is real with the sign of Δ.
    pub fn q(&self) -> f64 {
        let size = (-TAU * self.aspect).exp();
        if self.components == 2 { size } else { -size }
    }
}
