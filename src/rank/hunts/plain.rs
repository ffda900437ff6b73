//! The plain search: a sieve on the Weierstrass model itself.

use rug::{Integer, Rational};

use super::Hunt;
use crate::arith::integer::ln_abs;
use crate::curve::{MinimalCurve, Point};
use crate::rank::target::Target;
use crate::search::{CubicPoint, CubicSieve};
use crate::{Context, Result};

/// The first step takes about as long as the height of one point.
const FIRST_STEP_SECONDS: f64 = 2.5e-5;

/// Steps shorter than this are mostly set-up, so the bound grows twice as fast.
const SHORT_STEP_SECONDS: f64 = 1.5e-4;

/// Beside the descents, the search ends at a step that takes this many times as long as the
/// 2-Selmer group and a few covers. The covers reach every point that it does, at far less cost.
const OUTDONE: f64 = 4.0;
const COVERS_SECONDS: f64 = 1e-3;

pub struct PlainHunt {
    sieve: CubicSieve,
    /// The sieve's bound so far.
    reached: u64,
    /// The bound of the next step, and its time.
    next: Option<(u64, f64)>,
    /// The logarithm of the sieve's height less the canonical height, for a typical point.
    excess: f64,
    /// Whether it is the only method.
    alone: bool,
}

impl PlainHunt {
    pub fn new(curve: &MinimalCurve, alone: bool) -> Self {
        let [b2, b4, b6, _] = curve.b.clone();
        let sieve = CubicSieve::new(&[b2, b4, b6]);
        let next = Some((sieve.height_within(FIRST_STEP_SECONDS), FIRST_STEP_SECONDS));
        // Singular reduction takes between 0 and a quarter of log |Δ| off the height.
        Self { sieve, reached: 0, next, excess: ln_abs(&curve.discriminant) / 12.0, alone }
    }

    pub fn next_seconds(&self) -> Option<f64> {
        self.next.map(|(_, seconds)| seconds)
    }

    /// The next step, which needs nothing factored.
    pub fn search(&mut self, curve: &MinimalCurve, context: &Context) -> Result<Vec<Point>> {
        let Some((bound, seconds)) = self.next else { return Ok(Vec::new()) };
        let points = self.sieve.points(self.reached, bound, context)?;
        let growth = if seconds < SHORT_STEP_SECONDS { 4 } else { 2 };
        let next = (growth * bound).min(CubicSieve::MAX_HEIGHT);
        self.reached = bound;
        self.next = (next > bound).then(|| (next, self.sieve.seconds(bound, next)));
        let x = |CubicPoint { m, d, .. }| Rational::from((m, Integer::from(d).square()));
        Ok(points.into_iter().filter_map(|point| curve.curve.lift_x(x(point))).collect())
    }
}

impl Hunt for PlainHunt {
    fn method(&self) -> &'static str {
        "search"
    }

    fn step_seconds(&self, target: &Target) -> Option<f64> {
        let pays = |seconds: f64| {
            seconds < COVERS_SECONDS
                || seconds < OUTDONE * (target.two_selmer_seconds() + COVERS_SECONDS)
        };
        self.next_seconds().filter(|&seconds| self.alone || pays(seconds))
    }

    /// The cost grows as the bound to the power 3/2.
    fn seconds_to(&self, _: &Target, height: f64) -> f64 {
        self.next.map_or(f64::INFINITY, |(bound, seconds)| {
            seconds * (1.5 * (height + self.excess - (bound as f64).ln())).exp()
        })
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
