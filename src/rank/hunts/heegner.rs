//! Heegner points: one sum for each supposed order of Sha, recognised in the cheapest way.

use std::sync::{Arc, Mutex, OnceLock};

use super::Hunt;
use super::models::Stock;
use super::sha::{learn, sha_root};
use super::sources::{Source, sources};
use crate::curve::Point;
use crate::heegner::{Abscissa, Demand, Denominator, HeegnerSum, RankOne, Recogniser};
use crate::rank::target::Target;
use crate::{Context, Error, Result};

pub const METHOD: &str = "Heegner point";

/// The predicted time of the shortest step that prepares an attempt.
const PREPARATION_SECONDS: f64 = 4e-4;

/// Before a step of this length, the 2-descent is asked whether another curve is lower.
const REVIEW_SECONDS: f64 = 0.1;

/// Opens the method on the curve that is lowest by the even part of Sha, which BSD's heights hide.
/// On the image of a lower curve the generator has no cover of its own. True if there is any news.
pub fn review_lowest(targets: &mut [Target], seconds: f64, context: &Context) -> Result<bool> {
    let divisor = targets.iter().find_map(|target| target.lowest);
    if seconds < REVIEW_SECONDS {
        return Ok(false);
    }
    let mut is_news = false;
    for target in targets.iter_mut() {
        is_news |= learn(target, seconds, context)?;
    }
    // Heights differ by rational factors, so the margin only settles ties for a curve in use.
    let height = |target: &Target| {
        let expected = target.expected_height.unwrap_or(f64::INFINITY);
        let margin = if target.lowest.is_some() { 0.99 } else { 1.0 };
        margin * expected / f64::from(sha_root(target, expected)).powi(2)
    };
    if let Some(best) = targets.iter_mut().min_by(|a, b| height(a).total_cmp(&height(b))) {
        is_news |= std::mem::replace(&mut best.lowest, divisor) != divisor;
    }
    Ok(is_news)
}

/// Where the point is recognised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Way {
    Abscissa,
    Denominator,
    /// On the covers of the [`Source`] with this index.
    Covers(usize),
}

/// A way, for the point whose height is BSD's over `sha_root`².
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Attempt {
    way: Way,
    sha_root: u32,
    /// A second attempt, with more candidates and a deeper search.
    thorough: bool,
}

/// An attempt with one of its recognisers, and its predicted time.
struct Choice {
    attempt: Attempt,
    /// The index of the recogniser.
    variant: usize,
    height: f64,
    demand: Demand,
    seconds: f64,
}

struct State {
    curve: RankOne,
    sum: HeegnerSum,
    sources: Vec<Box<dyn Source>>,
}

/// The recognisers of an attempt, if there are `count` covers.
fn recognisers(
    sources: &[Box<dyn Source>],
    attempt: Attempt,
    count: usize,
) -> Vec<Box<dyn Recogniser + '_>> {
    match attempt.way {
        Way::Abscissa => vec![Box::new(Abscissa)],
        Way::Denominator => vec![Box::new(Denominator)],
        Way::Covers(index) => sources[index].recognisers(count, attempt.thorough),
    }
}

pub struct HeegnerHunt {
    stock: Arc<Mutex<Stock>>,
    state: OnceLock<State>,
    failed: Vec<Attempt>,
    /// The height for which the last step prepared an attempt.
    prepared: Option<f64>,
    searched: f64,
}

impl HeegnerHunt {
    pub fn new(stock: &Arc<Mutex<Stock>>) -> Self {
        Self {
            stock: Arc::clone(stock),
            state: OnceLock::new(),
            failed: Vec::new(),
            prepared: None,
            searched: 0.0,
        }
    }

    fn state(&self, target: &Target) -> &State {
        self.state.get_or_init(|| {
            let curve = target.rank_one();
            State { sum: HeegnerSum::new(&curve), curve, sources: sources(target, &self.stock) }
        })
    }

    /// The cheapest attempt that is left for a generator of about this height.
    ///
    /// With the least Sha that descent allows, some multiple of the generator must be found, so a
    /// failure leads on to the other ways. A larger Sha is a guess, and gets one attempt.
    fn best(&self, target: &Target, aim: f64) -> Option<Choice> {
        let expected = target.rank_one_height()?;
        let (least, sha_root) = (sha_root(target, expected), sha_root(target, aim));
        if sha_root != least && self.failed.iter().any(|attempt| attempt.sha_root == sha_root) {
            return None;
        }
        let (state, height) = (self.state(target), expected / f64::from(sha_root).powi(2));
        let untried = |way: Way| {
            let attempts = [false, true].map(|thorough| Attempt { way, sha_root, thorough });
            attempts.into_iter().find(|attempt| !self.failed.contains(attempt))
        };
        let choices = state
            .ways()
            .filter_map(untried)
            .flat_map(|attempt| state.choices(attempt, height, target));
        choices
            .filter(|choice| choice.seconds.is_finite())
            .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
    }
}

impl State {
    fn ways(&self) -> impl Iterator<Item = Way> + use<> {
        [Way::Abscissa, Way::Denominator]
            .into_iter()
            .chain((0..self.sources.len()).map(Way::Covers))
    }

    /// The attempt with each of its recognisers.
    fn choices(&self, attempt: Attempt, height: f64, target: &Target) -> Vec<Choice> {
        let Self { curve, sum, sources } = self;
        let outlook = match attempt.way {
            Way::Covers(index) => sources[index].outlook(target, height),
            _ => Some((0, 0.0)),
        };
        let Some((count, building)) = outlook else { return Vec::new() };
        let choice = |(way, variant): (Box<dyn Recogniser + '_>, usize)| {
            let demand = way.demand(curve, height);
            let seconds = building + sum.seconds(curve, &demand, attempt.sha_root);
            Choice { attempt, variant, height, demand, seconds }
        };
        recognisers(sources, attempt, count).into_iter().zip(0..).map(choice).collect()
    }

    /// Takes one step towards the covers and the plan of a choice. False if none was needed.
    fn prepare(&mut self, choice: &Choice, target: &mut Target, context: &Context) -> Result<bool> {
        if learn(target, choice.seconds, context)? {
            return Ok(true);
        }
        if let Way::Covers(index) = choice.attempt.way
            && self.sources[index].grow(target, context)?
        {
            return Ok(true);
        }
        let was_planned = self.sum.is_planned(&self.curve, &choice.demand);
        self.sum.plan(&mut self.curve, &choice.demand, context).map(|()| !was_planned)
    }

    fn attempt(&mut self, choice: &Choice, context: &Context) -> Result<Option<Point>> {
        let (Self { curve, sum, sources }, &Choice { attempt, variant, height, demand, .. }) =
            (self, choice);
        let logarithms =
            sum.logarithms(curve, &demand, attempt.sha_root, attempt.thorough, context)?;
        // The number of covers bears only on the predicted time.
        let way = recognisers(sources, attempt, 0).swap_remove(variant);
        context.note(|| format!("{} logarithms are tried {}", logarithms.count, way.name()));
        way.recognise(curve, &logarithms, height, attempt.sha_root, context)
    }
}

impl Hunt for HeegnerHunt {
    fn method(&self) -> &'static str {
        METHOD
    }

    fn step_seconds(&self, target: &Target) -> Option<f64> {
        let expected = target.rank_one_height()?;
        if let Some(choice) = self.prepared.and_then(|aim| self.best(target, aim)) {
            return Some(choice.seconds);
        }
        // If even a Sha of order 9 leaves the sum out of reach, the hunt is of no use.
        let is_possible = |root: f64| self.best(target, expected / (root * root)).is_some();
        [1.0, 2.0, 3.0].into_iter().any(is_possible).then_some(PREPARATION_SECONDS)
    }

    fn seconds_to(&self, target: &Target, height: f64) -> f64 {
        self.best(target, height).map_or(f64::INFINITY, |choice| choice.seconds)
    }

    fn searched_height(&self) -> f64 {
        self.searched
    }

    /// A preparation changes the predicted times, so the strategy gets to choose again after it.
    fn step(&mut self, target: &mut Target, aim: f64, context: &Context) -> Result<Vec<Point>> {
        let Some((choice, state)) = self.best(target, aim).zip(self.state.get_mut()) else {
            return Ok(Vec::new());
        };
        let was_prepared = self.prepared.replace(aim) == Some(aim);
        if state.prepare(&choice, target, context)? || !was_prepared {
            return Ok(Vec::new());
        }
        let point = match state.attempt(&choice, context) {
            Err(Error::Limit(why)) => {
                context.note(|| format!("an attempt is given up: {why}"));
                None
            }
            outcome => outcome?,
        };
        self.failed.push(choice.attempt);
        (self.prepared, self.searched) = (None, self.searched.max(choice.height));
        Ok(point.into_iter().collect())
    }

    fn uses_known_points(&self) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::{Curve, Heights, IsogenousCurve, LocalData, MinimalCurve, Torsion};

    fn target(ainvs: [i64; 5], height: f64, context: &Context) -> Target {
        let curve = MinimalCurve::new(&Curve::new(ainvs).unwrap(), context).unwrap().0;
        let (local, torsion) =
            (LocalData::new(&curve, context), Torsion::new(&curve.curve, context));
        let member = IsogenousCurve { curve, degree: 1, steps: Vec::new() };
        let mut target = Target::new(member, local.unwrap(), torsion.unwrap());
        (target.expected_height, target.lowest) = (Some(height), Some(1));
        target
    }

    /// A 2-covering gives twice the generator.
    fn check_ways(ainvs: [i64; 5], height: f64, ways: std::ops::Range<usize>) {
        let context = Context::default();
        let (mut target, mut hunt) =
            (target(ainvs, height, &context), HeegnerHunt::new(&Arc::default()));
        assert_eq!(hunt.state(&target).ways().count(), ways.end);
        let mut state = hunt.state.take().unwrap();
        for way in state.ways().skip(ways.start) {
            let attempt = Attempt { way, sha_root: 1, thorough: false };
            for kind in 0..state.choices(attempt, height, &target).len() {
                let point = loop {
                    let choice = state.choices(attempt, height, &target).swap_remove(kind);
                    if !state.prepare(&choice, &mut target, &context).unwrap() {
                        break state.attempt(&choice, &context).unwrap();
                    }
                };
                let point = point.unwrap_or_else(|| panic!("{attempt:?} {kind}"));
                let found = Heights::new(target.curve()).height(&point, &context).unwrap();
                let is_multiple = |square: &f64| (found / height - square).abs() < 1e-9;
                assert!([1.0, 4.0].iter().any(is_multiple), "{attempt:?} {kind} {found}");
            }
        }
    }

    /// The height is PARI's, on a curve of the class of the congruent number 157.
    #[test]
    fn every_way_finds_the_generator_of_a_twist() {
        check_ways([0, 0, 0, -271_139, 54_178_502], 27.300_444_647_008_5, 0..5);
    }

    /// The height is PARI's, on a curve of the class of the π/3-congruent number 2633.
    #[test]
    fn both_towers_find_the_generator_at_every_depth() {
        check_ways([0, 1, 0, -30_041_652, 47_314_575_360], 206.112_295_575_417_8, 4..6);
    }

    /// Cremona's curve 456883a2.
    #[test]
    #[ignore = "slow"]
    fn every_way_finds_the_generator_of_a_curve_with_three_torsion() {
        check_ways([0, 1, 1, -88_349_759, -319_665_686_690], 133.526_585_271_532, 0..7);
    }
}
