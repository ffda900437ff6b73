//! A proved bound on the primes that can divide the index of some points in their saturation.
//!
//! Call a point good if it is on the identity component at every place, the real one included.
//! Good points of infinite order have height at least some μ > 0. So by Hermite's inequality a
//! lattice of r good points has index at most √(regulator·γᵣʳ/μʳ) among the good points of its span.

use std::f64::consts::PI;

use rug::{Complete, Integer};

use super::lattice::Lattice;
use super::point_counts::Count;
use crate::arith::integer::valuation;
use crate::curve::{Component, LocalData, MinimalCurve, Point, QuickPeriods, Reduction};

/// The multiples of a point that are looked at for μ. The primes with at most this many points are
/// all in the first block of counts.
const MULTIPLES: usize = 120;

/// The orders, above 1, of the groups of components at the real and finite places.
pub(super) fn component_counts(curve: &MinimalCurve, local: &LocalData) -> Vec<u32> {
    let real = if curve.discriminant > 0 { 2 } else { 1 };
    local.bad.iter().map(|r| r.tamagawa).chain([real]).filter(|&count| count > 1).collect()
}

/// Every prime of the index is at most this, or divides one of the [`component_counts`].
pub(super) fn prime_bound(
    curve: &MinimalCurve,
    local: &LocalData,
    lattice: &Lattice,
    floor: f64,
) -> f64 {
    let rank = lattice.points.len();
    let components: f64 = component_counts(curve, local).into_iter().map(f64::from).product();
    let orders = lattice.points.iter().map(|point| order_on_components(curve, local, point));
    let index_of_good = components.min(orders.product());
    let ratio = lattice.regulator() * hermite_power(rank) / floor.max(0.0).powi(rank as i32);
    index_of_good * ratio.sqrt() * (1.0 + 1e-9)
}

/// γᵣʳ for r ≤ 8, and beyond that Blichfeldt's bound (2/π)ʳ·Γ(2 + r/2)².
fn hermite_power(rank: usize) -> f64 {
    const KNOWN: [f64; 9] = [1.0, 1.0, 4.0 / 3.0, 2.0, 4.0, 8.0, 64.0 / 3.0, 64.0, 256.0];
    KNOWN.get(rank).copied().unwrap_or_else(|| {
        let gamma = rug::Float::with_val(64, 2.0 + rank as f64 / 2.0).gamma().to_f64();
        (2.0 / PI).powi(rank as i32) * gamma * gamma
    })
}

/// A k for which k·P is good.
fn order_on_components(curve: &MinimalCurve, local: &LocalData, point: &Point) -> f64 {
    let Some((x, y)) = point.xy() else { return 1.0 };
    // With x = m/d² and y = n/d³, these are the partial derivatives of the equation times d³, d⁴.
    let [a1, a2, a3, a4, _] = &curve.ainvs;
    let (m, n, dd) = (x.numer(), y.numer(), x.denom());
    let d = y.denom().div_exact_ref(dd).complete();
    let by_y = (a1 * m + (a3 * dd).complete()) * &d + n + n;
    let by_x =
        (m * 3_u32 + (a2 * dd).complete() * 2_u32) * m + a4 * dd.clone().square() - d * a1 * n;
    let order_at = |reduction: &Reduction| {
        let Reduction { prime, tamagawa, discriminant_valuation: n, .. } = reduction;
        if *tamagawa == 1 || !by_x.is_divisible(prime) || !by_y.is_divisible(prime) {
            1
        } else if reduction.trace == 1 {
            // The components form Z/n, and the point is on number ±min(v(∂/∂y), n/2).
            n / Integer::from(*n).gcd_u(valuation(&by_y, prime).min(n / 2)).to_u32_wrapping()
        } else {
            *tamagawa
        }
    };
    let real = if curve.curve.component(point) == Component::Egg { 2 } else { 1 };
    local.bad.iter().map(order_at).fold(Integer::from(real), Integer::lcm_u).to_f64()
}

/// μ, from the counts at some primes.
///
/// For good P, the height of m·P is its real local height plus the logarithm of the denominator of
/// x. A prime ℓ with n non-singular points divides that 2·(1 + v_ℓ(m/n)) times or more, if n | m.
pub(super) fn height_floor(curve: &MinimalCurve, counts: &[Count]) -> f64 {
    let mut heights = [least_real_height(&QuickPeriods::new(curve)); MULTIPLES + 1];
    for count in counts {
        let gain = 2.0 * f64::from(count.prime).ln();
        let mut step = count.order as usize;
        while step <= MULTIPLES {
            heights.iter_mut().step_by(step).for_each(|height| *height += gain);
            step *= count.prime as usize;
        }
    }
    (1..=MULTIPLES).map(|m| heights[m] / (m * m) as f64).fold(f64::NEG_INFINITY, f64::max)
}

/// A lower bound for the real local height on the identity component, which at s = sin²(πz/ω) is
///
/// λ(s) = 2·log(π/ω) − log s − 2·Σ log(1 + cₙ·s), with cₙ = 4qⁿ/(1 − qⁿ)².
///
/// λ is convex, so it lies above its tangent at the point where bisection stops.
fn least_real_height(periods: &QuickPeriods) -> f64 {
    let q = periods.q();
    let powers = std::iter::successors(Some(q), |power| Some(power * q));
    let powers = powers.take_while(|power| power.abs() > 1e-14);
    let c: Vec<f64> = powers.map(|power| 4.0 * power / (1.0 - power).powi(2)).collect();
    let slope = |s: f64| -1.0 / s - 2.0 * c.iter().map(|c| c / (1.0 + c * s)).sum::<f64>();
    let (mut low, mut s) = (0.0, 1.0);
    for _ in 0..50 {
        if slope(s) < 1e-3 {
            break;
        }
        let middle = f64::midpoint(low, s);
        if slope(middle) > 0.0 { s = middle } else { low = middle }
    }
    let series: f64 = c.iter().map(|c| (c * s).ln_1p()).sum();
    // Cancellation in a term grows like 1/(1 − |q|)², that is as the square of their number.
    let rounding = 1e-9 * (1 + c.len()).pow(2) as f64;
    2.0 * (PI.ln() - periods.ln_real - series) - s.ln() - slope(s).max(0.0) * s - rounding
}

#[cfg(test)]
mod tests {
    use super::super::basis::tests::examples;
    use super::super::point_counts::PointCounts;
    use super::*;
    use crate::Context;
    use crate::arith::integer::ln_abs;
    use crate::curve::Heights;

    #[test]
    fn good_multiples_are_above_the_floor() {
        let context = Context::default();
        for (curve, _, generators) in examples() {
            let local = LocalData::new(&curve, &context).unwrap();
            let floor =
                height_floor(&curve, PointCounts::new(1).block(0, &curve, &context).unwrap());
            assert!(floor > 0.05);
            for point in generators {
                let k = Integer::from(order_on_components(&curve, &local, &point) as u32);
                let good = curve.curve.multiply(&point, &k, &context).unwrap();
                assert!(order_on_components(&curve, &local, &good) < 2.0);
                assert!(Heights::new(&curve).height(&good, &context).unwrap() >= floor);
            }
        }
    }

    #[test]
    fn the_least_real_height_is_nearly_attained() {
        let context = Context::default();
        for (curve, _, generators) in examples() {
            let local = LocalData::new(&curve, &context).unwrap();
            let k = order_on_components(&curve, &local, &generators[0]) as u32;
            let real_height = |n: u32| {
                let good = curve.curve.multiply(&generators[0], &(n * k).into(), &context).unwrap();
                Heights::new(&curve).height(&good, &context).unwrap()
                    - ln_abs(good.xy().unwrap().0.denom())
            };
            let least = (1..40).map(real_height).fold(f64::INFINITY, f64::min);
            let gap = least - least_real_height(&QuickPeriods::new(&curve));
            assert!((0.0..0.02).contains(&gap), "{gap} on {:?}", curve.ainvs);
        }
    }
}
