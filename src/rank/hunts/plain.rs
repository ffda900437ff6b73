//! The plain search: a sieve on the Weierstrass model itself.

use rug::{Integer, Rational};

use super::Hunt;
use crate::arith::integer::ln_abs;
use crate::curve::{MinimalCurve, Point};
use crate::rank::target::Target;
use crate::search::{CubicPoint, CubicSieve};
use crate::{Context, Result};

/// The first step takes about as long as the height of one point.
const FIRST_STEP_SECONDS: f64 = 1e-5;

pub struct PlainHunt {
    sieve: CubicSieve,
    /// The sieve's bound so far.
    reached: u64,
    /// The logarithm of the sieve's height less the canonical height, for a typical point.
    excess: f64,
}

impl PlainHunt {
    pub fn new(curve: &MinimalCurve) -> Self {
        let [b2, b4, b6, _] = curve.b.clone();
        // Singular reduction takes between 0 and a quarter of log |Δ| off the height.
        let excess = ln_abs(&curve.discriminant) / 12.0;
        Self { sieve: CubicSieve::new(&[b2, b4, b6]), reached: 0, excess }
    }

    fn next_bound(&self) -> Option<u64> {
        match self.reached {
            0 => Some(self.sieve.height_within(FIRST_STEP_SECONDS)),
            CubicSieve::MAX_HEIGHT => None,
            reached => Some((2 * reached).min(CubicSieve::MAX_HEIGHT)),
        }
    }

    pub fn next_seconds(&self) -> Option<f64> {
        self.next_bound().map(|bound| self.sieve.seconds(self.reached, bound))
    }

    /// The next step, which needs nothing factored.
    pub fn search(&mut self, curve: &MinimalCurve, context: &Context) -> Result<Vec<Point>> {
        let Some(bound) = self.next_bound() else { return Ok(Vec::new()) };
        let points = self.sieve.points(self.reached, bound, context)?;
        self.reached = bound;
        let x = |CubicPoint { m, d, .. }| Rational::from((m, Integer::from(d).square()));
        Ok(points.into_iter().filter_map(|point| curve.curve.lift_x(x(point))).collect())
    }
}

impl Hunt for PlainHunt {
    fn method(&self) -> &'static str {
        "search"
    }

    fn step_seconds(&self, _: &Target) -> Option<f64> {
        self.next_seconds()
    }

    fn seconds_to(&self, _: &Target, height: f64) -> f64 {
        let bound = (height + self.excess).exp();
        let within = (bound as u64).clamp(self.reached, CubicSieve::MAX_HEIGHT);
        self.sieve.seconds(self.reached, within) * (bound / within.max(1) as f64).max(1.0).powf(1.5)
    }

    fn searched_height(&self) -> f64 {
        ((self.reached as f64).ln() - self.excess).max(0.0)
    }

    fn step(&mut self, target: &mut Target, _: f64, context: &Context) -> Result<Vec<Point>> {
        self.search(target.curve(), context)
    }

    fn uses_known_points(&self) -> bool {
        false
    }
}
