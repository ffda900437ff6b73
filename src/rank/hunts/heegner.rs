//! Heegner points: one sum for each supposed order of Sha, recognised in the cheapest way.

use std::sync::OnceLock;

use super::Hunt;
use super::sha::sha_root;
use crate::curve::Point;
use crate::heegner::{Abscissa, Demand, Denominator, HeegnerSum, RankOne, Recogniser};
use crate::rank::target::Target;
use crate::{Context, Result};

/// The predicted time of the shortest step that prepares an attempt.
const PREPARATION_SECONDS: f64 = 4e-4;

/// A way to recognise the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Way {
    Abscissa,
    Denominator,
}

/// A way, for the point whose height is BSD's over `sha_root`².
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Attempt {
    way: Way,
    sha_root: u32,
    /// See [`HeegnerSum::logarithms`].
    thorough: bool,
}

#[derive(Default)]
pub struct HeegnerHunt {
    state: OnceLock<(RankOne, HeegnerSum)>,
    failed: Vec<Attempt>,
    /// The height for which the last step prepared an attempt.
    prepared: Option<f64>,
    searched: f64,
}

impl HeegnerHunt {
    fn state(&self, target: &Target) -> &(RankOne, HeegnerSum) {
        self.state.get_or_init(|| {
            let curve = target.rank_one();
            let sum = HeegnerSum::new(&curve);
            (curve, sum)
        })
    }

    fn demand(&self, target: &Target, attempt: Attempt) -> Option<Demand> {
        let (curve, height) = (&self.state(target).0, Self::height(target, attempt)?);
        Some(match attempt.way {
            Way::Abscissa => Abscissa.demand(curve, height),
            Way::Denominator => Denominator.demand(curve, height),
        })
    }

    fn height(target: &Target, attempt: Attempt) -> Option<f64> {
        Some(target.rank_one_height()? / f64::from(attempt.sha_root).powi(2))
    }

    /// The cheapest attempt that is left for a generator of this height, and its predicted time.
    ///
    /// With the least Sha that descent allows, some multiple of the generator must be found, so a
    /// failure leads on to the other ways. A larger Sha is a guess, and gets one attempt.
    fn best(&self, target: &Target, height: f64) -> Option<(Attempt, Demand, f64)> {
        let (least, sha_root) =
            (sha_root(target, target.rank_one_height()?), sha_root(target, height));
        if sha_root != least && self.failed.iter().any(|attempt| attempt.sha_root == sha_root) {
            return None;
        }
        let (curve, sum) = self.state(target);
        let priced = [Way::Abscissa, Way::Denominator].into_iter().filter_map(|way| {
            let mut attempts =
                [false, true].into_iter().map(|thorough| Attempt { way, sha_root, thorough });
            let attempt = attempts.find(|attempt| !self.failed.contains(attempt))?;
            let demand = self.demand(target, attempt)?;
            Some((attempt, demand, sum.seconds(curve, &demand, sha_root)))
        });
        priced.filter(|priced| priced.2.is_finite()).min_by(|a, b| a.2.total_cmp(&b.2))
    }
}

impl Hunt for HeegnerHunt {
    fn method(&self) -> &'static str {
        "Heegner point"
    }

    fn step_seconds(&self, target: &Target) -> Option<f64> {
        let expected = target.rank_one_height()?;
        if let Some((.., seconds)) = self.prepared.and_then(|aim| self.best(target, aim)) {
            return Some(seconds);
        }
        // If even a Sha of order 9 leaves the sum out of reach, the hunt is of no use.
        let is_possible = |root: f64| self.best(target, expected / (root * root)).is_some();
        [1.0, 2.0, 3.0].into_iter().any(is_possible).then_some(PREPARATION_SECONDS)
    }

    fn seconds_to(&self, target: &Target, height: f64) -> f64 {
        self.best(target, height).map_or(f64::INFINITY, |(.., seconds)| seconds)
    }

    fn searched_height(&self) -> f64 {
        self.searched
    }

    fn step(&mut self, target: &mut Target, aim: f64, context: &Context) -> Result<Vec<Point>> {
        let Some((attempt, demand, _)) = self.best(target, aim) else { return Ok(Vec::new()) };
        let Some(((curve, sum), height)) = self.state.get_mut().zip(Self::height(target, attempt))
        else {
            return Ok(Vec::new());
        };
        if self.prepared.replace(aim) != Some(aim) || !sum.is_planned(curve, &demand) {
            return sum.plan(curve, &demand, context).map(|()| Vec::new());
        }
        context.note(|| format!("{attempt:?}, to {:.0} nats", demand.nats));
        let Attempt { way, sha_root, thorough } = attempt;
        let logarithms = sum.logarithms(curve, &demand, sha_root, thorough, context)?;
        let recogniser: &dyn Recogniser = match way {
            Way::Abscissa => &Abscissa,
            Way::Denominator => &Denominator,
        };
        let point = recogniser.recognise(curve, &logarithms, height, sha_root, context)?;
        self.failed.push(attempt);
        (self.prepared, self.searched) = (None, self.searched.max(height));
        Ok(point.into_iter().collect())
    }

    fn uses_known_points(&self) -> bool {
        false
    }
}
