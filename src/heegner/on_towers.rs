//! Recognition on the covers of degree 32 and 64 of a curve with a point of order 2.
//!
//! A point of height h shows on an arc of length exp(−h/28) or exp(−h/60). A cover has about eight
//! real points above each candidate, and each takes a few milliseconds, so this repays only sums
//! of many seconds. It needs no precise height.

use std::f64::consts::LN_2;

use rug::{Float, Integer};

use super::logarithms::first_found;
use super::on_covers::{LEAST_NATS, MAX_RAISES};
use super::{Demand, Logarithms, RankOne, Recogniser};
use crate::cover::{ArcCover, Embedding};
use crate::curve::{Component, Point};
use crate::descent::tower::TowerCover;
use crate::search::{ArcSearch, Precision};
use crate::{Context, Error, Result};

/// The levels past that of a typical point in each pass: of a first attempt, and of a second.
const PASSES: [[f64; 2]; 2] = [[1.0, 3.0], [5.0, 7.0]];

/// A [`Gauge`] that is typical of the survey's unsolved values: its arcs, and for each dimension
/// what its nats add to the logarithm of the real period.
const USUAL_ARCS: f64 = 8.0;
const USUAL_NATS: f64 = 0.2;

const COMPONENTS: [Component; 2] = [Component::Identity, Component::Egg];

/// What one position tells of a cover.
#[derive(Clone, Copy, Debug)]
pub struct Gauge {
    /// A typical point of height 0 shows with no tree on an arc of length exp(−this).
    nats: f64,
    /// The real points above one real part of the logarithm.
    arcs: f64,
}

impl Gauge {
    /// `None` if the arcs of the cover cannot be computed.
    pub fn new(cover: &TowerCover, context: &Context) -> Result<Option<Self>> {
        let (position, nats) = (Float::with_val(53, 0.381_966), LEAST_NATS);
        let search = match arcs_above(cover, &position, nats, |_| 1, context) {
            Err(Error::Limit(_)) => None,
            outcome => outcome?,
        };
        Ok(search.map(|(search, _, arcs)| Self {
            nats: nats + cover.depth_for(&search, 0.0) * LN_2,
            arcs: arcs as f64,
        }))
    }
}

/// Covers of one stage, of which one has a point above the generator plus some torsion point.
pub struct OnTowers<'a> {
    pub covers: &'a [(TowerCover, Gauge)],
    /// The number of covers, counting those not yet built.
    pub count: usize,
    pub embedding: Embedding,
    /// The depth at which a typical point is to show. Each level saves the series log 2 nats.
    pub depth: u32,
    pub thorough: bool,
}

impl OnTowers<'_> {
    fn gauge(&self, curve: &RankOne) -> Gauge {
        let usual = Gauge {
            nats: curve.periods.ln_real + USUAL_NATS * self.embedding.dimension as f64,
            arcs: USUAL_ARCS,
        };
        let worse =
            |a: Gauge, b: Gauge| Gauge { nats: a.nats.max(b.nats), arcs: a.arcs.max(b.arcs) };
        self.covers.iter().map(|cover| cover.1).reduce(worse).unwrap_or(usual)
    }

    fn nats(&self, curve: &RankOne, height: f64) -> f64 {
        let levels = 1.01 * height / self.embedding.height_per_level() - f64::from(self.depth);
        (self.gauge(curve).nats + levels * LN_2).max(LEAST_NATS)
    }

    /// The predicted time of one arc, searched so many levels past a typical point. Fitted to an
    /// AMD Zen 5.
    fn arc_seconds(&self, nats: f64, levels: f64) -> f64 {
        let n = self.embedding.dimension;
        let bits = n as f64 * nats / LN_2;
        let root = 1e-9 * (n * n) as f64 * (4000.0 + 12.0 * bits);
        root + ArcSearch::node_seconds(n) * (f64::from(self.depth) + levels + 1.0).exp2()
    }
}

impl Recogniser for OnTowers<'_> {
    fn name(&self) -> String {
        let (count, degree) = (self.covers.len(), self.embedding.degree);
        format!("on {count} covers of degree {degree}, at depth {}", self.depth)
    }

    fn demand(&self, curve: &RankOne, height: f64) -> Demand {
        let nats = self.nats(curve, height);
        let arc = self.arc_seconds(nats, PASSES[usize::from(self.thorough)][0]);
        Demand {
            nats,
            // The point comes halfway through the first pass, or now and then in the second.
            seconds_per_candidate: self.count as f64 * self.gauge(curve).arcs * arc * 0.75,
            setup_seconds: 0.0,
        }
    }

    fn recognise(
        &self,
        curve: &mut RankOne,
        logarithms: &Logarithms,
        height: f64,
        _: u32,
        context: &Context,
    ) -> Result<Option<Point>> {
        let nats = self.nats(curve, height);
        for levels in PASSES[usize::from(self.thorough)] {
            for (cover, gauge) in self.covers {
                let trial = || ("towers", cover.identity(), nats.to_bits(), levels.to_bits());
                let seconds = gauge.arcs * self.arc_seconds(nats, levels);
                let search = |&j: &u64| {
                    let position = logarithms.position(j, logarithms.first.prec());
                    let depth = |search: &ArcSearch| {
                        let typical = cover.depth_for(search, 1.01 * height);
                        (typical + levels).round().clamp(2.0, f64::from(self.depth) + 12.0) as u32
                    };
                    let context = &context.with_threads(1);
                    let Some((search, depth, _)) =
                        arcs_above(cover, &position, nats, depth, context)?
                    else {
                        return Ok(None);
                    };
                    let accept = |vector: &[Integer]| cover.image(vector);
                    let hit = search.search(depth, &mut search.jobs(depth)?, accept, context)?;
                    Ok(hit.map(|hit| hit.value))
                };
                let jobs = 0..logarithms.count;
                if let Some(point) = first_found(logarithms, trial, jobs, seconds, context, search)?
                {
                    return Ok(Some(point));
                }
            }
        }
        Ok(None)
    }
}

/// The search of the arcs above the real parts within exp(−`nats`) of `position`, precise enough
/// for the `depth` that it is found to need; with that depth, and the number of arcs. `None` if
/// there are none.
fn arcs_above(
    cover: &TowerCover,
    position: &Float,
    nats: f64,
    depth: impl Fn(&ArcSearch) -> u32,
    context: &Context,
) -> Result<Option<(ArcSearch, u32, usize)>> {
    let n = cover.embedding().dimension;
    let bits = cover.precision(12).bits + (n as f64 * nats / LN_2) as u32;
    let terms = ((f64::from(bits) * LN_2 / nats) as usize).max(n) + 3;
    let (mut precision, error) = (Precision { bits, terms }, Float::with_val(53, -nats).exp());
    for _ in 0..MAX_RAISES {
        let mut arcs = Vec::new();
        for component in COMPONENTS {
            arcs.extend(cover.short_arcs(component, position, &error, precision, context)?);
        }
        if arcs.is_empty() {
            return Ok(None);
        }
        let search = ArcSearch::new(&arcs, &cover.lattices(context)?, context)?;
        let depth = depth(&search);
        let Some(lacking) = search.shortfall(depth) else {
            return Ok(Some((search, depth, arcs.len())));
        };
        precision = precision.raised(lacking);
    }
    Ok(None)
}
