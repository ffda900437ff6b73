//! The σ function on the real components, as exp(−λ∞/2): for many values at one precision.

use std::f64::consts::{PI, TAU};

use rug::float::Constant;
use rug::{Assign, Float};

use super::{Component, MinimalCurve, Periods, QuickPeriods};
use crate::arith::integer::ln_abs;

/// The secant method multiplies the digits by 1.6 at each step, once it has any.
const SECANT_STEPS: usize = 12;

/// ±σ on one real component, as a polynomial in sin v, where z = ω·v/π.
///
/// It is (ω/π)·θ₁(v)/θ₁′(0) on the identity component, and (ω/π)·θ₄(v)/θ₁′(0) on the egg.
pub struct Sigma {
    pub component: Component,
    /// Of sin (2n + 1)v, or on the egg of cos 2nv.
    coefficients: Vec<Float>,
}

impl Sigma {
    pub fn new(periods: &Periods, component: Component, bits: u32) -> Self {
        let q = Float::with_val(bits, periods.q());
        // first·(−1)ⁿ·q^(n(n − 1)/2)·ratioⁿ for n = 0, 1, …
        let series = |first: Float, ratio: Float| -> Vec<Float> {
            let next =
                |(term, ratio): &(Float, Float)| Some((-term.clone() * ratio, ratio.clone() * &q));
            let terms = std::iter::successors(Some((first, ratio)), next).map(|(term, _)| term);
            terms.take_while(|term| term.get_exp() > Some(-(bits as i32))).collect()
        };
        let mut coefficients = series(Float::with_val(bits, 1), q.clone());
        let weighted = coefficients.iter().zip((1_u32..).step_by(2));
        let mut slope = weighted.fold(Float::new(bits), |sum, (c, n)| sum + c.clone() * n);
        if component == Component::Egg {
            slope *= q.clone().root(8) * 2_u32;
            coefficients = series(Float::with_val(bits, 2), q.clone().sqrt());
            coefficients[0] >>= 1_u32;
        }
        let scale = periods.real() / (slope * Float::with_val(bits, Constant::Pi));
        Self { component, coefficients: coefficients.into_iter().map(|c| c * &scale).collect() }
    }

    /// Clenshaw's recurrence, at the precision of `sine`.
    pub fn at(&self, sine: &Float) -> Float {
        let twice_cosine = 2_u32 - (sine.clone().square() << 2_u32);
        let [mut sum, mut previous, mut product] = [(); 3].map(|()| Float::new(sine.prec()));
        for c in self.coefficients.iter().rev() {
            product.assign(&twice_cosine * &sum);
            previous = c - previous + &product;
            std::mem::swap(&mut sum, &mut previous);
        }
        match self.component {
            Component::Identity => (sum + previous) * sine,
            Component::Egg => sum - previous * twice_cosine / 2_u32,
        }
    }

    /// The sine near `start` at which the value is `wanted`, at the precision of that.
    pub fn solve(&self, wanted: &Float, start: &Float, error: &Float) -> Float {
        let node = |sine: Float| (self.at(&sine) - wanted, sine);
        let start = Float::with_val(wanted.prec(), start);
        let (mut old, mut new) = (node(start.clone() + error), node(start));
        for _ in 0..SECANT_STEPS {
            let step = (new.1.clone() - &old.1) * &new.0 / (new.0.clone() - &old.0);
            if step.get_exp() < Some(16 - wanted.prec() as i32) {
                break;
            }
            let next = node(&new.1 - step);
            old = std::mem::replace(&mut new, next);
        }
        new.1
    }
}

/// The logarithm of a bound on σ = exp(−λ∞/2) over ω, and on its slope, on these components.
///
/// It is θ₁ or θ₄ over 2π·|η|³, and |η|²⁴ = |Δ|·(ω/2π)¹².
pub fn ln_sigma_bound(
    curve: &MinimalCurve,
    periods: &QuickPeriods,
    components: &[Component],
) -> f64 {
    let QuickPeriods { ln_real, aspect, .. } = *periods;
    let ln_eta_cubed = (ln_abs(&curve.discriminant) + 12.0 * (ln_real - TAU.ln())) / 8.0;
    let ln_size = if components.len() == 1 { -PI * aspect / 4.0 } else { 0.0 };
    ln_size + aspect.recip().ln_1p() - ln_eta_cubed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Curve;

    /// ℘(w) − ℘(z) = σ(z + w)·σ(z − w)/σ(z)²σ(w)², with w on the identity component.
    #[test]
    fn sigma_gives_the_differences_of_x() {
        let periods = Periods::new(&Curve::new([0, 0, 1, -1, 0]).unwrap(), 200);
        let float = |position: f64| Float::with_val(200, position);
        let sigma = |component, t| Sigma::new(&periods, component, 200).at(&float(t).sin_pi());
        let x = |component, t| periods.point_at(component, &float(t)).unwrap().0;
        let (z, w) = (0.3125, 0.125);
        for component in [Component::Identity, Component::Egg] {
            let below = (sigma(component, z) * sigma(Component::Identity, w)).square();
            let quotient = sigma(component, z + w) * sigma(component, z - w) / below;
            assert!((quotient - x(Component::Identity, w) + x(component, z)).abs() < 1e-45);
        }
    }
}
