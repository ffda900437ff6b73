//! Recognition by the denominator of x.
//!
//! If x(P) = a/m², the local heights add up to m = σ(z)·exp((h + Σ μ_p·log p)/2), where σ is
//! exp(−λ∞/2) and each μ_p has few possible values. So a logarithm and a height with the digits of
//! m give m. The same equation then gives z to twice the digits, which is enough for a.

use std::f64::consts::{LN_2, PI};
use std::ops::Range;

use rug::{Assign, Float, Integer, Rational};

use super::rank_one::defects;
use super::{Demand, Logarithms, RankOne, Recogniser};
use crate::curve::{Component, Periods, Point, Sigma};
use crate::{Context, Result};

/// m is wanted within exp(−this) of an integer. Each nat lengthens the series, and a wrong
/// candidate that passes costs as much as a thousand that do not.
const MARGIN: f64 = 7.0;

/// Past this many choices of the μ_p, their list takes too long to make.
const MAX_CHOICES: f64 = 2e4;

pub struct Denominator;

impl Denominator {
    /// The accuracy of the logarithm that gives m, and of the height that gives a.
    fn nats(curve: &RankOne, height: f64) -> [f64; 2] {
        let (ln_scale, ln_sigma) =
            (0.5 * (1.01 * height + curve.largest_defect), curve.ln_sigma_bound);
        let ln_denominator = (ln_scale + curve.periods.ln_real + ln_sigma).max(0.0);
        [ln_denominator + MARGIN, 2.0 * (ln_scale + ln_sigma.max(0.0)) + 12.0]
    }
}

impl Recogniser for Denominator {
    fn name(&self) -> String {
        "by the denominator".into()
    }

    fn demand(&self, curve: &RankOne, height: f64) -> Demand {
        let [nats, height_nats] = Self::nats(curve, height);
        let choices = curve.choices();
        let product = 1e-7 + 3e-13 * nats * nats;
        let share = curve.components.len() as f64 / f64::from(curve.real_torsion());
        let terms = (nats / (PI * curve.periods.aspect)).sqrt() + 4.0;
        let scales = if choices > MAX_CHOICES { f64::INFINITY } else { 4.0 * choices * product };
        Demand {
            nats,
            seconds_per_candidate: share * product * (terms + 1.5 * choices),
            setup_seconds: 1e-4 + scales + curve.height_seconds(height_nats),
        }
    }

    fn recognise(
        &self,
        curve: &mut RankOne,
        logarithms: &Logarithms,
        height: f64,
        sha_root: u32,
        context: &Context,
    ) -> Result<Option<Point>> {
        let [nats, height_nats] = Self::nats(curve, height);
        let seconds = self.demand(curve, height).seconds_per_candidate;
        let guard =
            64 + 2 * (logarithms.count.ilog2() + (curve.ln_sigma_bound.abs() / LN_2) as u32);
        let [low, high] = [nats, height_nats.max(nats)].map(|nats| (nats / LN_2) as u32 + guard);
        let height = Float::with_val(high, curve.height(height_nats, context)? / sha_root.pow(2));
        let periods = Periods::new(&curve.curve.curve, high);
        let scales = scales(curve, height, context)?;
        let short_scales = scales.iter().map(|scale| Float::with_val(low, scale)).collect();
        let trial = Trial { curve, logarithms, periods, scales, short_scales, low };
        logarithms.find_on_curve(curve, seconds, context, |component, run| {
            trial.run(component, run, context)
        })
    }
}

/// Every exp((h + Σ μ_p·log p)/2).
fn scales(curve: &RankOne, height: Float, context: &Context) -> Result<Vec<Float>> {
    let bits = height.prec();
    let mut scales = vec![(height / 2_u32).exp()];
    for reduction in &curve.local.bad {
        let plain = scales.len();
        for (top, bottom) in defects(reduction).into_iter().skip(1) {
            context.check()?;
            let factor = (Float::with_val(bits, &reduction.prime).ln() * top / (2 * bottom)).exp();
            scales.extend_from_within(..plain);
            scales.iter_mut().rev().take(plain).for_each(|scale| *scale *= &factor);
        }
    }
    Ok(scales)
}

/// What the candidates share.
struct Trial<'a> {
    curve: &'a RankOne,
    logarithms: &'a Logarithms,
    periods: Periods,
    scales: Vec<Float>,
    /// The same at `low` bits, which are enough for m.
    short_scales: Vec<Float>,
    low: u32,
}

impl Trial<'_> {
    fn run(
        &self,
        component: Component,
        run: Range<u64>,
        context: &Context,
    ) -> Result<Option<Point>> {
        let sigma = Sigma::new(&self.periods, component, self.periods.precision());
        let at = |j| self.logarithms.position(j, self.low).sin_pi();
        let twice_cosine = (Float::with_val(self.low, 1) / self.logarithms.count).cos_pi() << 1_u32;
        let (mut sine, mut next) = (at(run.start), at(run.start + 1));
        let (mut product, mut fraction) = (Float::new(self.low), Float::new(53));
        let tolerance = (1.0 - MARGIN).exp();
        for _ in run {
            let value = sigma.at(&sine);
            for (scale, short) in self.scales.iter().zip(&self.short_scales) {
                product.assign(short * &value);
                fraction.assign(product.fract_ref());
                if (fraction.to_f64().abs() - 0.5).abs() > 0.5 - tolerance {
                    context.check()?;
                    let m = product.to_integer().unwrap_or_default();
                    if let Some(point) = self.with_denominator(&sigma, scale, m, &sine) {
                        return Ok(Some(point));
                    }
                }
            }
            sine = next.clone() * &twice_cosine - sine;
            std::mem::swap(&mut sine, &mut next);
        }
        Ok(None)
    }

    /// The point of infinite order near `sine` whose x has the denominator m², if there is one.
    fn with_denominator(
        &self,
        sigma: &Sigma,
        scale: &Float,
        m: Integer,
        sine: &Float,
    ) -> Option<Point> {
        let m = Some(m).filter(|m| !m.is_zero())?;
        let error = Float::with_val(53, -self.logarithms.nats)
            .exp()
            .max(&(Float::with_val(53, 1) >> self.low));
        let sine = sigma.solve(&(&m / scale.clone()), sine, &error);
        let position = Some(sine.asin_pi()).filter(Float::is_finite)?;
        let (x, _) = self.periods.point_at(sigma.component, &position)?;
        let (model, square) = (&self.curve.curve.curve, m.square());
        let point = model.lift_x(Rational::from(((x * &square).to_integer()?, square)))?;
        model.order(&point).is_none().then_some(point)
    }
}
