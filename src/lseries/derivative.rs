//! L′(E,1) to any precision, for root number −1.
//!
//! L′(E,1) = ∫ φ(i·eᵘ/√N) du over all real u. The integrand is even, and analytic for
//! |Im u| < π/2, so the trapezoid rule with step δ has an error near exp(−π²/δ).

use std::f64::consts::{PI, TAU};

use rug::{Float, Integer};

use super::coefficients::Coefficients;
use super::q_series::{MAX_NATS, QSeries, Term};
use crate::{Context, Error, Result};

/// The step, and the number of nodes from u = 0 at which φ is not negligible.
fn nodes(conductor: f64, nats: f64) -> (f64, f64) {
    let step = PI * PI / (nats + 10.0);
    (step, (length(conductor, nats).max(1.0).ln() / step).ceil() + 1.0)
}

/// The terms of the longest series.
fn length(conductor: f64, nats: f64) -> f64 {
    nats * conductor.sqrt() / TAU
}

/// L′(E,1) with an error of about exp(−`nats`), assuming that the root number is −1.
///
/// The series have √N·nats²/62 terms in all.
pub fn precise_derivative(
    coefficients: &mut Coefficients,
    conductor: &Integer,
    nats: f64,
    context: &Context,
) -> Result<Float> {
    if nats > MAX_NATS {
        return Err(Error::Limit(format!("L′(E,1) is found to at most {MAX_NATS} nats")));
    }
    let bits = QSeries::precision(nats);
    let (step, count) = nodes(conductor.to_f64(), nats);
    let ratio = Float::with_val(bits, step).exp();
    let first =
        Term { weight: 1, re: Float::new(bits), im: Float::with_val(bits, conductor).recip_sqrt() };
    let next =
        |term: &Term| Some(Term { weight: 2, re: term.re.clone(), im: term.im.clone() * &ratio });
    let terms: Vec<_> = std::iter::successors(Some(first), next).take(count as usize).collect();
    let [sum, _] = QSeries::new(&terms, nats, context)?.sum(coefficients, &[1], context)?;
    Ok(sum * step)
}

/// The predicted time of [`precise_derivative`] on one core, infinite if it would be refused.
pub fn precise_derivative_seconds(coefficients: &Coefficients, conductor: f64, nats: f64) -> f64 {
    let ((step, count), length) = (nodes(conductor, nats), length(conductor, nats));
    coefficients.seconds(length as u64) + QSeries::seconds(nats, count, length / step, true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::{Heights, Periods, Point};
    use crate::lseries::tests::minimal;

    /// The formula of BSD is a theorem for 37a1, with trivial Sha, torsion and Tamagawa numbers.
    #[test]
    fn the_derivative_is_the_period_times_the_height() {
        let (curve, context) = (minimal([0, 0, 1, -1, 0]), Context::default());
        let height = Heights::new(&curve).height_to(&Point::new(0, 0), 700, &context).unwrap();
        let expected = height * Periods::new(&curve.curve, 700).real() * 2_u32;
        for nats in [10.0, 77.0, 400.0] {
            let mut coefficients = Coefficients::new(&curve, 1);
            let found = precise_derivative(&mut coefficients, &37.into(), nats, &context).unwrap();
            assert!((found - &expected).abs().ln() < -nats);
        }
    }
}
