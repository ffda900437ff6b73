//! The choice of the base and the discriminant, and the index of their Heegner point.

use std::f64::consts::{LN_2, PI, TAU};

use rug::{Float, Integer};

use super::base::Base;
use super::forms::{Form, Forms};
use super::{Demand, RankOne};
use crate::arith::modular::kronecker;
use crate::lseries::{Coefficients, QSeries, Term};
use crate::{Context, Result};

/// The largest |D/d|. Only a sum of seconds has the time to look past 10,000.
const MAX_COFACTOR: i64 = 200_000;

/// The time for choosing, as a part of that for the cheapest sum so far.
pub const PLANNING_SHARE: f64 = 0.1;

/// An L-value that is not 0 is about this large.
const TYPICAL_L_VALUE: f64 = 2.0;

/// What the time of a sum depends on.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The terms for each nat, in the longest series and in all.
    longest: f64,
    total: f64,
    forms: f64,
    /// log(|d|^(1/2)·ω) less that of the norm of the weights.
    ln_gain: f64,
    /// The multiple l of BSD's point that the sum is.
    pub index: f64,
    /// The sum is known modulo ω/this.
    pub grid: u32,
}

impl Shape {
    /// A guess that costs nothing, from the medians over the survey's unsolved values.
    pub fn expected(curve: &RankOne) -> Self {
        let (level, twist) = Base::estimate(&curve.local);
        let (longest, forms) = match twist {
            1.0 => (level / 90.0, (level.ln() - 4.0).max(1.0)),
            _ => (level / 11.0, twist.sqrt() / 2.0 + 4.0),
        };
        let size = twist * if twist > 30.0 { 4.0 } else { 300.0 };
        Self {
            longest,
            total: longest * forms / 2.0,
            forms,
            ln_gain: curve.periods.ln_real + (twist / (4.0 * forms)).ln() / 2.0,
            index: (index_unit(curve, size, twist) * TYPICAL_L_VALUE).sqrt().max(1.0),
            grid: 2 * curve.torsion.order(),
        }
    }

    /// The nats that each series needs for the logarithm of the point of index `sha_root`·l.
    pub fn series_nats(&self, nats: f64, sha_root: u32) -> f64 {
        (nats - self.ln_gain - (self.index * f64::from(sha_root)).ln()).max(4.0)
    }

    pub fn candidates(&self, sha_root: u32) -> f64 {
        self.index * f64::from(self.grid * sha_root)
    }

    /// The predicted time of the series.
    pub fn seconds(&self, coefficients: &Coefficients, nats: f64) -> f64 {
        coefficients.seconds((nats * self.longest) as u64)
            + QSeries::seconds(nats, self.forms, nats * self.total, false)
    }
}

/// l² over the L-value of the twist by D/d, by Gross-Zagier and BSD, if D is prime to the level.
fn index_unit(curve: &RankOne, size: f64, twist: f64) -> f64 {
    (curve.ln_bsd_factor - curve.periods.ln_area()).exp() * size.sqrt() / (4.0 * twist)
}

/// A Heegner sum that could be made.
#[derive(Clone, Debug)]
pub struct Plan {
    pub base: Base,
    pub discriminant: i64,
    pub forms: Vec<Form>,
    /// Its index is a guess until [`Plan::measure_index`].
    pub shape: Shape,
    /// l² over the L-value.
    unit: f64,
}

impl Plan {
    fn new(curve: &RankOne, base: &Base, discriminant: i64, forms: Vec<Form>) -> Self {
        let (size, twist) = (-discriminant as f64, base.twist.abs() as f64);
        let ramified = base.primes.iter().filter(|p| kronecker(discriminant, p.prime) == 0).count();
        let unit = index_unit(curve, size, twist) * (ramified as f64).exp2();
        let length = |form: &Form| (form.multiple * base.level) as f64 / (PI * size.sqrt());
        let norm: f64 = forms.iter().map(|form| f64::from(form.weight.pow(2))).sum();
        let shape = Shape {
            longest: forms.iter().map(length).fold(0.0, f64::max),
            total: forms.iter().map(length).sum(),
            forms: forms.len() as f64,
            ln_gain: curve.periods.ln_real + (twist / norm).ln() / 2.0,
            index: (unit * TYPICAL_L_VALUE).sqrt().max(0.5),
            grid: 2 * curve.torsion.order(),
        };
        Self { base: base.clone(), discriminant, forms, shape, unit }
    }

    /// Some of the cheapest plans for this demand, the best last, but for the `rejected` (d, D).
    pub fn cheapest(
        curve: &RankOne,
        demand: &Demand,
        rejected: &[(i64, i64)],
        context: &Context,
    ) -> Result<Vec<Self>> {
        const KEPT: usize = 4;
        let mut best: Vec<(f64, Self)> = Vec::new();
        for base in Base::all(curve) {
            let mut spent = 0.0;
            for cofactor in (1..=MAX_COFACTOR).map(|k| -base.twist.signum() * k) {
                let least = best.last().map_or(f64::INFINITY, |plan| plan.0);
                let Some(discriminant) = cofactor.checked_mul(base.twist) else { break };
                spent += 5e-8;
                if spent > PLANNING_SHARE * least {
                    break;
                }
                let is_new = || !rejected.contains(&(base.twist, discriminant));
                if !(discriminant < -4
                    && is_fundamental(cofactor, base.twist)
                    && base.allows(discriminant)
                    && is_new())
                {
                    continue;
                }
                // A multiple costs at least this, for the a_n of its series.
                let each =
                    1e-8 * demand.nats * base.level as f64 / (PI * (-discriminant as f64).sqrt());
                let limit = (1.5 * least / each).min(-2.0 * discriminant as f64) as u64;
                let mut search = Forms::new(discriminant);
                let forms = if limit > 0 { search.of_level(&base, limit, context)? } else { None };
                spent += search.seconds;
                if let Some(forms) = forms.filter(|forms| !forms.is_empty()) {
                    let plan = Self::new(curve, &base, discriminant, forms);
                    best.push((plan.price(curve, demand), plan));
                    best.sort_by(|a, b| b.0.total_cmp(&a.0));
                    best.drain(..best.len().saturating_sub(KEPT));
                }
            }
        }
        Ok(best.into_iter().filter(|plan| plan.0.is_finite()).map(|plan| plan.1).collect())
    }

    /// The predicted time of the index, the sum and the recognition.
    fn price(&self, curve: &RankOne, demand: &Demand) -> f64 {
        let (conductor, nats) = self.twisted_series();
        let nats_of_sum = self.shape.series_nats(demand.nats, 1);
        // The index comes first, and the sum uses its a_p again.
        let length = nats * conductor.to_f64().sqrt() / TAU;
        let shared = length.min(nats_of_sum * self.shape.longest);
        let seconds = |length: f64| curve.coefficients.seconds(length as u64);
        seconds(length) - 0.6 * seconds(shared).min(f64::MAX)
            + self.shape.seconds(&curve.coefficients, nats_of_sum)
            + self.shape.candidates(1) * demand.seconds_per_candidate
    }

    /// The conductor of the base twisted by D/d, and the nats of its L-value that give l.
    fn twisted_series(&self) -> (Integer, f64) {
        let square = Integer::from(self.discriminant / self.base.twist).square();
        (square.lcm(&self.base.level.into()), 4.0 + (self.unit.ln() / 2.0).max(1.5))
    }

    /// Finds l from the `coefficients` of the base. False if it is 0, or is not clearly one
    /// half-integer. Passing over a discriminant does no harm.
    pub fn measure_index(
        &mut self,
        coefficients: &mut Coefficients,
        context: &Context,
    ) -> Result<bool> {
        let ((conductor, nats), cofactor) =
            (self.twisted_series(), self.discriminant / self.base.twist);
        let character: Vec<i8> =
            (0..cofactor.unsigned_abs()).map(|n| kronecker(cofactor, n) as i8).collect();
        let bits = QSeries::precision(nats);
        let term = Term {
            weight: 2,
            re: Float::new(bits),
            im: Float::with_val(bits, conductor).recip_sqrt(),
        };
        let [value, _] =
            QSeries::new(&[term], nats, context)?.sum(coefficients, &character, context)?;
        let index = (self.unit * value.to_f64()).sqrt();
        self.shape.index = (2.0 * index).round() / 2.0;
        context.note(|| {
            let (d, discriminant, forms) = (self.base.twist, self.discriminant, self.forms.len());
            format!(
                "Heegner discriminant {discriminant}, twist {d}: {forms} forms, index {index:.2}"
            )
        });
        // The error of the L-value has about this standard deviation.
        let error = (-nats).exp();
        let is_clear = value > 6.0 * error && self.unit * error / (2.0 * index) < 0.06;
        Ok(is_clear && index > 0.4 && (index - self.shape.index).abs() < 0.12)
    }

    pub fn terms(&self, nats: f64) -> Vec<Term> {
        let bits = QSeries::precision(nats) + (nats.ln() / LN_2) as u32;
        let root = Float::with_val(bits, -self.discriminant).sqrt();
        let term = |&Form { multiple, b, weight }: &Form| {
            let twice_a = 2 * multiple * self.base.level;
            Term { weight, re: -Float::with_val(bits, b) / twice_a, im: root.clone() / twice_a }
        };
        self.forms.iter().map(term).collect()
    }
}

/// Whether `cofactor` is 1 or a fundamental discriminant, and is prime to `twist`.
fn is_fundamental(cofactor: i64, twist: i64) -> bool {
    let is_square_free = || {
        (3..).step_by(2).take_while(|p| p * p <= cofactor.abs()).all(|p| cofactor % (p * p) != 0)
    };
    matches!(cofactor.rem_euclid(16), 1 | 5 | 9 | 13 | 8 | 12)
        && kronecker(twist, cofactor.unsigned_abs()) != 0
        && is_square_free()
}
