//! Taylor coefficients of L(E,s) at s = 1, and the analytic rank.
//!
//! With c = 2π/√N, root number (−1)^r, and the lower derivatives zero,
//! L^(r)(1)/r! = 2·Σ (a_n/n)·G_r(c·n).

use std::f64::consts::TAU;

use super::coefficients::{Coefficients, MAX_TERMS};
use super::weight::{Compensated, MAX_ORDER, Weight, WeightedSum};
use crate::curve::{LocalData, MinimalCurve};
use crate::journal::Mark;
use crate::simd::Level;
use crate::{Context, Error, Result};

/// The shortest sum ends at this c·n, after 0.7·√N terms.
const SHORTEST: f64 = 0.7 * TAU;

/// Past this c·n every weight is under 2^−53.
const LONGEST: f64 = 37.0;

/// Above order 0, a coefficient counts as zero below this, times Ω·∏c_p/|T|² if that is under 1.
///
/// By BSD a non-zero one is that factor times Sha times the regulator, and the least canonical
/// height known is about 0.009. A margin costs little: 1.1·√N terms for each factor of 1000.
const LEAST_REGULATOR: f64 = 1e-6;

/// A real number, known to lie within `error` of `value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl Estimate {
    /// Whether the number is proved not to be zero.
    pub fn is_nonzero(self) -> bool {
        self.value.abs() > self.error
    }
}

/// How far to sum. The bound on the error is rigorous whichever is chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accuracy {
    /// Very likely within 1%, though the bound is much wider: 0.7·√N terms, more for a small value.
    Planning,
    /// A bound at most this, or as near to it as doubles allow.
    Absolute(f64),
    /// As good as doubles allow: about 5·√N terms.
    Full,
}

/// The L-series of an isogeny class. Its a_p are kept from one call to the next.
pub struct LSeries {
    coefficients: Coefficients,
    /// c = 2π/√N.
    scale: f64,
    root_number: i8,
    level: Level,
}

/// The first terms of the series for one order, without the factor 2.
struct PartialSum {
    order: u32,
    weight: &'static Weight,
    terms: u64,
    value: Compensated,
    rounding: f64,
}

impl PartialSum {
    /// Its doubles, as text that reads back exactly.
    fn state(&self) -> String {
        format!("{:e} {:e} {:e}", self.value.sum, self.value.correction, self.rounding)
    }

    fn restore(&mut self, mark: &Mark) {
        let numbers: Vec<f64> = mark.state.split(' ').filter_map(|x| x.parse().ok()).collect();
        if let [sum, correction, rounding] = numbers[..] {
            (self.value, self.rounding) = (Compensated { sum, correction }, rounding);
            self.terms = mark.position - 1;
        }
    }
}

impl LSeries {
    /// `torsion_divisor` is as for [`traces`](super::traces()).
    pub fn new(curve: &MinimalCurve, local: &LocalData, torsion_divisor: u32) -> Self {
        Self::at_level(curve, local, torsion_divisor, Level::detected())
    }

    pub(super) fn at_level(
        curve: &MinimalCurve,
        local: &LocalData,
        torsion_divisor: u32,
        level: Level,
    ) -> Self {
        Self {
            coefficients: Coefficients::at_level(curve, torsion_divisor, level),
            scale: TAU / local.conductor.to_f64().sqrt(),
            root_number: local.root_number,
            level,
        }
    }

    /// L^(r)(1)/r! for r = `order`, assuming that the lower derivatives vanish at 1.
    ///
    /// That is no assumption for r = 0, or for r = 1 with root number −1. The result depends on
    /// neither the threads, nor the SIMD level, nor earlier calls. A sum of more than
    /// [`MAX_TERMS`] terms is refused.
    pub fn coefficient(
        &mut self,
        order: u32,
        accuracy: Accuracy,
        context: &Context,
    ) -> Result<Estimate> {
        if !self.has_parity(order) {
            return Ok(Estimate { value: 0.0, error: 0.0 });
        }
        let mut sum = self.start(order)?;
        let mut terms = self.first_length(sum.weight, accuracy);
        loop {
            let estimate = self.extend(&mut sum, terms, context)?;
            terms = match accuracy {
                Accuracy::Planning => self.length_for_one_percent(sum.weight, estimate.value),
                Accuracy::Absolute(error) => self.length(sum.weight, error - 4.0 * sum.rounding),
                Accuracy::Full => terms,
            };
            if terms <= sum.terms {
                return Ok(estimate);
            }
        }
    }

    /// The first order from `least_order`, of the root number's parity, whose coefficient is not
    /// zero, and that coefficient to at least [`Accuracy::Planning`].
    ///
    /// The orders below `least_order` must be known to vanish. `floor` is Ω·∏c_p/|T|² for any
    /// curve of the class. The coefficient returned is non-zero beyond its error, so the true
    /// analytic rank is no higher. That the orders passed over vanish rests on BSD, by which a
    /// non-zero L(E,1) is at least `floor`, and on no regulator being under 10^−6.
    pub fn analytic_rank(
        &mut self,
        least_order: u32,
        floor: f64,
        context: &Context,
    ) -> Result<(u32, Estimate)> {
        let mut order = least_order.saturating_add(u32::from(!self.has_parity(least_order)));
        loop {
            let least = if order == 0 { 0.9 * floor } else { LEAST_REGULATOR * floor.min(1.0) };
            if let Some(estimate) = self.unless_below(order, least, context)? {
                return Ok((order, estimate));
            }
            order += 2;
        }
    }

    /// The predicted time on one core of a first sum at the lowest order, infinite if it would be
    /// refused. It depends on the curve alone, and not on the machine.
    pub fn seconds(&self, accuracy: Accuracy) -> f64 {
        if self.is_too_long() {
            return f64::INFINITY;
        }
        let weight = Weight::of_order(u32::from(self.root_number < 0));
        self.coefficients.seconds(self.first_length(weight, accuracy))
    }

    /// The coefficient, or `None` once it is proved below `least` or is lost in the rounding.
    fn unless_below(
        &mut self,
        order: u32,
        least: f64,
        context: &Context,
    ) -> Result<Option<Estimate>> {
        let mut sum = self.start(order)?;
        let mut terms = self.terms_to(SHORTEST);
        loop {
            let estimate = self.extend(&mut sum, terms, context)?;
            let size = estimate.value.abs();
            // The true error is far below the bound, so the value tells which bound will decide.
            terms = if estimate.is_nonzero() {
                self.length_for_one_percent(sum.weight, size)
            } else if size + estimate.error < least {
                return Ok(None);
            } else {
                self.length(sum.weight, 0.8 * size.max(least - size).min(estimate.error))
            };
            if terms <= sum.terms {
                return Ok(estimate.is_nonzero().then_some(estimate));
            }
        }
    }

    fn has_parity(&self, order: u32) -> bool {
        order.is_multiple_of(2) == (self.root_number > 0)
    }

    fn is_too_long(&self) -> bool {
        self.terms_to(SHORTEST) > MAX_TERMS
    }

    fn start(&self, order: u32) -> Result<PartialSum> {
        if order > MAX_ORDER {
            return Err(Error::Limit(format!("the order of a derivative is at most {MAX_ORDER}")));
        }
        if self.is_too_long() {
            return Err(Coefficients::too_long());
        }
        let weight = Weight::of_order(order);
        Ok(PartialSum { order, weight, terms: 0, value: Compensated::default(), rounding: 0.0 })
    }

    /// Carries the sum on to `terms` terms.
    fn extend(&mut self, sum: &mut PartialSum, terms: u64, context: &Context) -> Result<Estimate> {
        let (weight, scale, level) = (sum.weight, self.scale, self.level);
        let coefficients = &mut self.coefficients;
        let part = || ("L-value", coefficients.invariants(), sum.order, sum.terms, terms);
        let bookmark = context.bookmark(|| coefficients.seconds(terms), part);
        if let Some(mark) = bookmark.read() {
            sum.restore(&mark);
        }
        let work = |start, a: &mut [i32]| {
            Ok((level.run(WeightedSum { weight, scale, start, a }), a.len() as u64))
        };
        coefficients.map(sum.terms + 1..terms + 1, context, work, |(block, length)| {
            sum.value.add(block.value);
            sum.rounding += block.error;
            sum.terms += length;
            bookmark.write(sum.terms + 1, || sum.state());
        })?;
        sum.terms = terms;
        let error = 2.0 * sum.rounding + self.tail(weight, terms);
        Ok(Estimate { value: 2.0 * sum.value.total(), error })
    }

    /// A bound on all that follows the first M ≥ 3 terms.
    ///
    /// |a_n| ≤ d(n)·√n, and Σ_(n≤t) d(n) is within √t of t·(ln t + 2γ − 1). Partial summation
    /// with G_r(c·t) ≤ G_r(c·M)·e^(−c·(t − M)) gives the formula, as 2γ + 1/(2√t) < 1.5.
    fn tail(&self, weight: &Weight, terms: u64) -> f64 {
        let m = terms as f64;
        2.0 * weight.at(self.scale * m) * ((m.ln() + 1.5) / (self.scale * m.sqrt()) + 2.0)
    }

    fn terms_to(&self, x: f64) -> u64 {
        (x / self.scale).ceil() as u64
    }

    fn first_length(&self, weight: &Weight, accuracy: Accuracy) -> u64 {
        match accuracy {
            Accuracy::Planning => self.terms_to(SHORTEST),
            Accuracy::Absolute(error) => self.length(weight, 0.9 * error),
            Accuracy::Full => self.full_length(weight),
        }
    }

    fn full_length(&self, weight: &Weight) -> u64 {
        let negligible = |terms| weight.at(self.scale * terms as f64) <= f64::EPSILON / 2.0;
        least_in(self.terms_to(SHORTEST), self.terms_to(LONGEST), negligible)
    }

    /// The fewest terms whose tail is at most `error`, up to the full length.
    fn length(&self, weight: &Weight, error: f64) -> u64 {
        let enough = |terms| self.tail(weight, terms) <= error;
        least_in(self.terms_to(SHORTEST), self.full_length(weight), enough)
    }

    /// With random signs and a_n² near n, the terms past c·n = x have a standard deviation of
    /// 1.4·G_r(x)/√x. This makes five of those 1% of the value, or of 10^−7 for a zero.
    fn length_for_one_percent(&self, weight: &Weight, value: f64) -> u64 {
        let enough = |terms| {
            let x = self.scale * terms as f64;
            7.0 * weight.at(x) / x.sqrt() <= 0.01 * value.abs().max(1e-7)
        };
        least_in(self.terms_to(SHORTEST), self.terms_to(LONGEST), enough)
    }
}

/// The least n from `low` with `enough(n)`, by bisection, or else `high`.
fn least_in(mut low: u64, mut high: u64, enough: impl Fn(u64) -> bool) -> u64 {
    while low < high {
        let middle = low.midpoint(high);
        if enough(middle) { high = middle } else { low = middle + 1 }
    }
    high
}
