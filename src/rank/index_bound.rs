//! A proved bound on the primes that can divide the index of some points in their saturation.
//!
//! Call a point good if it is on the identity component at every place, the real one included.
//! Good points of infinite order have height at least some μ > 0. So by Hermite's inequality a
//! lattice of r good points has index at most √(regulator·γᵣʳ/μʳ) among the good points of its span.

use std::f64::consts::PI;

use rug::{Complete, Integer};

use super::lattice::Lattice;
use super::point_counts::Count;
use crate::arith::integer::{ln_abs, valuation};
use crate::curve::{Component, LocalData, MinimalCurve, Point, QuickPeriods, Reduction};

/// The multiples of a point that are looked at for μ. The primes with at most this many points are
/// all in the first block of counts.
const MULTIPLES: usize = 120;

/// The orders, above 1, of the groups of components at the real and finite places.
pub(super) fn component_counts(curve: &MinimalCurve, local: &LocalData) -> Vec<u32> {
    let real = if curve.discriminant > 0 { 2 } else { 1 };
    local.bad.iter().map(|r| r.tamagawa).chain([real]).filter(|&count| count > 1).collect()
}

/// The lower bounds for heights on one curve.
pub(super) struct IndexBound<'a> {
    curve: &'a MinimalCurve,
    local: &'a LocalData,
    /// A lower bound for the real local height on the identity component.
    real_floor: f64,
    /// μ.
    floor: f64,
}

impl<'a> IndexBound<'a> {
    /// More `counts` can only raise μ.
    pub fn new(curve: &'a MinimalCurve, local: &'a LocalData, counts: &[Count]) -> Self {
        let real_floor = least_real_height(&QuickPeriods::new(curve));
        Self { curve, local, real_floor, floor: height_floor(real_floor, counts) }
    }

    /// Every prime of the index is at most this, or divides one of the [`component_counts`].
    pub fn largest_prime(&self, lattice: &Lattice) -> f64 {
        let Self { curve, local, .. } = *self;
        let (rank, regulator) = (lattice.points.len(), lattice.regulator());
        let components = component_counts(curve, local).into_iter().map(f64::from).product();
        let orders = lattice.points.iter().map(|point| order_on_components(curve, local, point));
        let hermite = (hermite_power(rank) / self.floor.max(0.0).powi(rank as i32)).sqrt();
        let strict = f64::min(components, orders.product()) * hermite;
        strict.min(self.relaxed_bound(rank, components)) * regulator.sqrt() * (1.0 + 1e-9)
    }

    /// A bound over √regulator that asks nothing of good points at some primes. That saves their
    /// Tamagawa numbers, which at high rank is worth many powers of ten.
    ///
    /// Let λ be the real floor, L the sum of [`mean_loss`] over those primes, and ν = λ − L. For N
    /// points of the lattice, Σ h(Pᵢ − Pⱼ) ≥ N·(N − 1)·λ − N²·L. So Σ max(0, ν/2 − |Pᵢ − x|²) ≤ λ/2
    /// over the whole lattice, for any real x. Integrating in x, as Blichfeldt did, gives his
    /// inequality with ν for the least height, weakened by a factor λ/ν.
    fn relaxed_bound(&self, rank: usize, mut components: f64) -> f64 {
        let droppable = self.local.bad.iter().filter(|r| r.tamagawa > 1);
        let mut trades: Vec<_> = droppable.map(|r| (mean_loss(r), f64::from(r.tamagawa))).collect();
        trades.sort_by(|a, b| (a.0 / a.1.ln()).total_cmp(&(b.0 / b.1.ln())));
        let (mut floor, mut bound) = (self.real_floor, f64::INFINITY);
        for (loss, tamagawa) in trades {
            (floor, components) = (floor - loss, components / tamagawa);
            if floor > 0.0 {
                let packing = (blichfeldt_power(rank) / floor.powi(rank as i32)).sqrt();
                bound = bound.min(components * packing * self.real_floor / floor);
            }
        }
        bound
    }
}

/// A bound on what this prime takes from h(Pᵢ − Pⱼ), averaged over all i and j, for any points.
///
/// On component i of a split Iₙ the loss is n·(1/6 − B₂(i/n))·log p, and the Bernoulli polynomial B₂
/// has positive Fourier coefficients. Otherwise, a share 1/c_p or more of the pairs lose nothing.
fn mean_loss(reduction: &Reduction) -> f64 {
    let share = 1.0 - 1.0 / f64::from(reduction.tamagawa);
    largest_loss(reduction) * if reduction.trace == 1 { share.min(2.0 / 3.0) } else { share }
}

/// The most that singular reduction at this prime takes from a height.
///
/// The exact maxima, in units of log p, are at most n/4 for Iₙ and 1 + n/4 for Iₙ*, and 1/2, 2/3,
/// 4/3 and 3/2 for III, IV, IV* and III*. None exceeds a quarter of the number of components.
fn largest_loss(reduction: &Reduction) -> f64 {
    f64::from(reduction.kodaira.components()) / 4.0 * ln_abs(&reduction.prime)
}

/// γᵣʳ, or past rank 8 a bound on it.
fn hermite_power(rank: usize) -> f64 {
    const KNOWN: [f64; 9] = [1.0, 1.0, 4.0 / 3.0, 2.0, 4.0, 8.0, 64.0 / 3.0, 64.0, 256.0];
    KNOWN.get(rank).copied().unwrap_or_else(|| blichfeldt_power(rank))
}

/// Blichfeldt's bound on γᵣʳ: (2/π)ʳ·Γ(2 + r/2)².
fn blichfeldt_power(rank: usize) -> f64 {
    let start = if rank % 2 == 1 { PI.sqrt() } else { 1.0 };
    let gamma = (1..=rank + 2).rev().step_by(2).fold(start, |gamma, k| gamma * k as f64 / 2.0);
    (2.0 / PI).powi(rank as i32) * gamma * gamma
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
fn height_floor(real_floor: f64, counts: &[Count]) -> f64 {
    let mut heights = [real_floor; MULTIPLES + 1];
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
    use crate::curve::{Curve, Heights};

    #[test]
    fn good_multiples_are_above_the_floor() {
        let context = Context::default();
        for (curve, _, generators) in examples() {
            let local = LocalData::new(&curve, &context).unwrap();
            let mut counts = PointCounts::new(1);
            let IndexBound { floor, .. } =
                IndexBound::new(&curve, &local, counts.block(0, &curve, &context).unwrap());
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

    #[test]
    fn singular_reduction_loses_no_more_than_allowed() {
        let (context, mut random) = (Context::default(), fastrand::Rng::with_seed(12));
        let mut least_gap = f64::INFINITY;
        for _ in 0..2000 {
            let [a1, a2, a3, a4] =
                [(); 4].map(|()| random.i64(-3..=3) * 6_i64.pow(random.u32(..3)));
            let Ok(curve) = Curve::new([a1, a2, a3, a4, 0]) else { continue };
            let (curve, change) = MinimalCurve::new(&curve, &context).unwrap();
            let point = change.forward(&Point::new(0, 0));
            if curve.curve.component(&point) == Component::Identity {
                let local = LocalData::new(&curve, &context).unwrap();
                let losses: f64 =
                    local.bad.iter().filter(|r| r.tamagawa > 1).map(largest_loss).sum();
                let floor = least_real_height(&QuickPeriods::new(&curve)) - losses;
                let height = Heights::new(&curve).height(&point, &context).unwrap();
                least_gap = least_gap.min(height - floor);
            }
        }
        assert!((0.0..0.01).contains(&least_gap), "{least_gap}");
    }

    #[test]
    fn blichfeldts_bound_is_a_little_above_the_known_constants() {
        for rank in 1..=8 {
            assert!((1.0..5.0).contains(&(blichfeldt_power(rank) / hermite_power(rank))));
        }
    }
}
