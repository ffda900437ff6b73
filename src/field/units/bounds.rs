//! Bounds below which the prime ideals generate the class group, and what reaching them costs.

use std::f64::consts::PI;

use super::{SUnits, sieve};
use crate::arith::integer::ln_abs;
use crate::arith::primes::primes_in;
use crate::field::{NumberField, Order};
use crate::{Error, Result};

/// Past this, the factor base outgrows the limit that bounds its memory.
const MAX_DIGITS: u32 = 54;

/// The primes of [`SmallIdeal`](crate::field::SmallIdeal) are below this.
pub const MAX_PRIME: u64 = 1 << 31;

/// The primes below this generate the class group, with no hypothesis; `u64::MAX` in degree 4,
/// where the ideals of degree 1 might not.
///
/// Each class has an ideal of norm at most √|d/d₀|, where d₀ is the least discriminant of the
/// signature: Gauss and Hurwitz in degree 2, and Davenport's theorems on the product of three
/// linear forms in degree 3.
pub fn unconditional_bound(order: &Order) -> u64 {
    let least = match (order.degree(), *order.discriminant() > 0) {
        (1, _) => return 0,
        (2, true) => 5,
        (2, false) => 3,
        (3, true) => 49,
        (3, false) => 23,
        _ => return u64::MAX,
    };
    ((order.discriminant().clone().abs() / least as u32).sqrt() + 1_u32)
        .to_u64()
        .unwrap_or(u64::MAX)
}

/// Whether the unconditional bound is within Bach's, 12·log²|d|.
pub fn is_cheap_to_certify(order: &Order) -> bool {
    unconditional_bound(order) as f64 <= 12.0 * ln_abs(order.discriminant()).powi(2)
}

/// The size of the factor base that balances smoothness against the number of relations.
fn balanced_bound(order: &Order) -> f64 {
    let log = ln_abs(order.discriminant()).max(3.0);
    (0.5 * (log * log.ln()).sqrt()).exp().max(20.0)
}

/// A bound for the factor base: under GRH, the prime ideals of smaller norm generate the class
/// group.
pub fn base_bound(field: &NumberField) -> Result<u64> {
    if field.degree() == 1 {
        return Ok(0);
    }
    if ln_abs(field.discriminant()) > f64::from(MAX_DIGITS) * 10_f64.ln() {
        let limit = format!("the discriminant of the field has more than {MAX_DIGITS} digits");
        return Err(Error::Limit(limit));
    }
    let mut bound = balanced_bound(field);
    if is_cheap_to_certify(field) {
        return Ok(bound as u64);
    }
    let above_s = field.ideals().iter().map(|ideal| ideal.degree as f64 * ln_abs(&ideal.p));
    let mut log_norms: Vec<f64> = above_s.collect();
    for q in (0..).flat_map(|k| primes_in(1024 * k..1024 * (k + 1))) {
        while q as f64 >= bound {
            if suffices_under_grh(field, &log_norms, bound.ln()) {
                return Ok(bound.ceil() as u64);
            }
            bound *= 1.1;
        }
        let (roots, log) = (field.small_ideals(q).len(), (q as f64).ln());
        log_norms.extend(std::iter::repeat_n(log, roots));
        log_norms.extend((roots > 0 && roots + 2 == field.degree()).then_some(2.0 * log));
    }
    unreachable!("the sum grows like the square root of the bound")
}

/// The criterion of Belabas, Diaz y Diaz and Friedman ("Small generators of the ideal class
/// group"), given the logarithms of the norms of some prime ideals. Leaving one out only lowers
/// the sum.
fn suffices_under_grh(field: &NumberField, log_norms: &[f64], log_bound: f64) -> bool {
    const EULER: f64 = 0.577_215_664_901_533;
    const CATALAN: f64 = 0.915_965_594_177_219;
    const ROUNDING: f64 = 1e-6;
    let powers = |&log: &f64| {
        let logs = (1..).map(move |m| f64::from(m) * log).take_while(|&power| power < log_bound);
        logs.map(move |power| log * (-power / 2.0).exp() * (1.0 - power / log_bound))
    };
    let (n, real) = (field.degree() as f64, field.signature().0 as f64);
    let constant = n * (EULER + (8.0 * PI).ln()) + real * PI / 2.0;
    let tail = (n * PI * PI / 2.0 + 4.0 * CATALAN * real) / log_bound;
    let sum: f64 = log_norms.iter().flat_map(powers).sum();
    2.0 * sum > ln_abs(field.discriminant()) - constant + tail + ROUNDING
}

/// Seconds on one core to check the primes in `start..end`, at a measured cost for each.
fn seconds_to_check(start: u64, end: u64) -> f64 {
    const PER_PRIME: f64 = 2e-6;
    let count = |x: u64| x as f64 / ((x as f64).ln() - 1.0).max(1.0);
    if end > MAX_PRIME { f64::INFINITY } else { PER_PRIME * (count(end) - count(start)).max(0.0) }
}

impl SUnits {
    /// The predicted seconds on one core for [`SUnits::new`] with l = 2 in the field of this
    /// maximal order; infinite if it would be refused.
    pub fn predicted_seconds(order: &Order) -> f64 {
        if order.degree() < 3 {
            return 0.0;
        }
        let log = ln_abs(order.discriminant()).max(3.0);
        if log > f64::from(MAX_DIGITS) * 10_f64.ln() {
            return f64::INFINITY;
        }
        let checks = if is_cheap_to_certify(order) { unconditional_bound(order) } else { 0 };
        // Fitted to random cubic fields with discriminants of 5 to 52 digits.
        let exponent = if sieve::applies(order) { 0.073 * log - 9.4 } else { 0.098 * log - 10.2 };
        let relations = 1e-4 + exponent.exp();
        relations + seconds_to_check(0, checks)
    }

    /// The predicted seconds on one core for what is left of [`SUnits::certify`]; infinite if it
    /// would be refused.
    pub fn seconds_to_certify(&self) -> f64 {
        seconds_to_check(self.checked, self.enough)
    }
}
