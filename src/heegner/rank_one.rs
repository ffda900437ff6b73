//! A curve of analytic rank 1, and the height that BSD gives its generator.

use rug::Float;

use crate::arith::integer::ln_abs;
use crate::curve::ln_sigma_bound;
use crate::curve::{
    Component, Kodaira, LocalData, MinimalCurve, Periods, QuickPeriods, Reduction, Torsion,
};
use crate::lseries::{Bsd, Coefficients, QSeries, precise_derivative, precise_derivative_seconds};
use crate::{Context, Result};

pub struct RankOne {
    pub(super) curve: MinimalCurve,
    pub(super) local: LocalData,
    pub(super) torsion: Torsion,
    pub(super) periods: QuickPeriods,
    pub(super) coefficients: Coefficients,
    /// log(L′(E,1)/height).
    pub(super) ln_bsd_factor: f64,
    /// The real components that hold a point of each coset of the torsion.
    pub(super) components: &'static [Component],
    /// The most that singular reduction takes from a height.
    pub(super) largest_defect: f64,
    pub(super) ln_sigma_bound: f64,
    choices: f64,
    /// The most precise height so far, and its nats.
    height: Option<(Float, f64)>,
}

impl RankOne {
    /// The analytic rank is assumed. `torsion_divisor` is as for [`Coefficients::new`].
    pub fn new(
        curve: &MinimalCurve,
        local: &LocalData,
        torsion: &Torsion,
        torsion_divisor: u32,
    ) -> Self {
        let periods = QuickPeriods::new(curve);
        let on_egg = |point| curve.curve.component(point) == Component::Egg;
        let needs_egg = periods.components == 2 && !torsion.generators.iter().any(on_egg);
        let components = &[Component::Identity, Component::Egg][..=usize::from(needs_egg)];
        Self {
            curve: curve.clone(),
            local: local.clone(),
            torsion: torsion.clone(),
            periods,
            coefficients: Coefficients::new(curve, torsion_divisor),
            ln_bsd_factor: Bsd::new(curve, local).factor().ln(),
            components,
            largest_defect: local.bad.iter().map(largest_defect).sum(),
            ln_sigma_bound: ln_sigma_bound(curve, &periods, components),
            choices: local.bad.iter().map(|reduction| defects(reduction).len() as f64).product(),
            height: None,
        }
    }

    /// By BSD, the height of a generator times the order of Sha, to within exp(−`nats`).
    pub fn height(&mut self, nats: f64, context: &Context) -> Result<Float> {
        if let Some((height, _)) = self.height.as_ref().filter(|known| known.1 >= nats) {
            return Ok(height.clone());
        }
        let (needed, conductor) = (self.derivative_nats(nats), &self.local.conductor);
        let derivative = precise_derivative(&mut self.coefficients, conductor, needed, context)?;
        let period = Periods::new(&self.curve.curve, QSeries::precision(needed)).real();
        let height = derivative * self.torsion.order().pow(2)
            / (period * self.periods.components * &self.local.tamagawa_product);
        Ok(self.height.insert((height, nats)).0.clone())
    }

    /// The predicted time of [`RankOne::height`] on one core.
    pub fn height_seconds(&self, nats: f64) -> f64 {
        if self.height.as_ref().is_some_and(|known| known.1 >= nats) {
            return 0.0;
        }
        let conductor = self.local.conductor.to_f64();
        precise_derivative_seconds(&self.coefficients, conductor, self.derivative_nats(nats))
    }

    fn derivative_nats(&self, nats: f64) -> f64 {
        nats + (-self.ln_bsd_factor).max(0.0)
    }

    /// The number of torsion points on the identity component.
    pub(super) fn real_torsion(&self) -> u32 {
        self.torsion.order() * self.components.len() as u32 / self.periods.components
    }

    /// The number of values of Σ μ_p·log p; see [`defects`].
    pub fn choices(&self) -> f64 {
        self.choices
    }
}

fn largest_defect(reduction: &Reduction) -> f64 {
    let fractions = defects(reduction).into_iter().map(|(a, b)| f64::from(a) / f64::from(b));
    fractions.fold(0.0, f64::max) * ln_abs(&reduction.prime)
}

/// The values over Q_p, as fractions, of the μ in h = λ∞ + log(denominator of x) − Σ μ·log p.
pub(super) fn defects(reduction: &Reduction) -> Vec<(u32, u32)> {
    let singular = match (reduction.kodaira, reduction.tamagawa) {
        (_, 1) | (Kodaira::II | Kodaira::IIStar, _) => Vec::new(),
        (Kodaira::I(n), 2) => vec![(n, 4)],
        (Kodaira::I(n), _) => (1..=n / 2).map(|i| (i * (n - i), n)).collect(),
        (Kodaira::IStar(0), _) | (Kodaira::IStar(_), 2) => vec![(1, 1)],
        (Kodaira::IStar(n), _) => vec![(1, 1), (n + 4, 4)],
        (Kodaira::III, _) => vec![(1, 2)],
        (Kodaira::IV, _) => vec![(2, 3)],
        (Kodaira::IVStar, _) => vec![(4, 3)],
        (Kodaira::IIIStar, _) => vec![(3, 2)],
    };
    [vec![(0, 1)], singular].concat()
}
