//! Heegner points: one sum for each supposed order of Sha, recognised in the cheapest way.

use std::sync::{Arc, Mutex, OnceLock};

use super::Hunt;
use super::covers::CoverList;
use super::doubled::DoubledList;
use super::ladder::LadderList;
use super::models::Stock;
use super::sha::{learn, sha_root};
use crate::cover::ThetaCover;
use crate::curve::Point;
use crate::heegner::{
    Abscissa, Degree, Demand, Denominator, HeegnerSum, OnCovers, RankOne, Recogniser,
};
use crate::rank::target::Target;
use crate::{Context, Error, Result};

/// The predicted time of the shortest step that prepares an attempt.
const PREPARATION_SECONDS: f64 = 4e-4;

/// A kind of cover is given up if there are more of them than this.
const MAX_COVERS: usize = 256;

/// The levels by which a second attempt on covers searches deeper.
const THOROUGH_LEVELS: u32 = 4;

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

/// An attempt with its forms, if it is on pencils and uses the height, and its predicted time.
struct Choice {
    attempt: Attempt,
    forms: Option<Degree>,
    height: f64,
    demand: Demand,
    seconds: f64,
}

/// All the covers of one kind, as far as they are built.
struct Source {
    list: Box<dyn CoverList<Cover = ThetaCover>>,
    degree: usize,
    /// The multiple of the generator below the point of a cover.
    multiple: u32,
    covers: Vec<ThetaCover>,
}

impl Source {
    /// The number of covers expected, and the time to build the rest; `None` if they are of no use.
    fn outlook(&self, target: &Target) -> Option<(usize, f64)> {
        let built = self.covers.len();
        if self.list.is_exhausted() {
            return (built > 0).then_some((built, 0.0));
        }
        let costs = self.list.costs(target);
        let count = costs.covers.max(built + 1);
        (built < MAX_COVERS).then_some((count, (count - built) as f64 * costs.cover_seconds))
    }
}

struct State {
    curve: RankOne,
    sum: HeegnerSum,
    sources: Vec<Source>,
}

/// `work` on the recogniser of an attempt, if there are `count` covers.
fn with_recogniser<T>(
    sources: &[Source],
    attempt: Attempt,
    forms: Option<Degree>,
    count: usize,
    work: impl FnOnce(&dyn Recogniser) -> T,
) -> T {
    match attempt.way {
        Way::Abscissa => work(&Abscissa),
        Way::Denominator => work(&Denominator),
        Way::Covers(index) => {
            let Source { degree, multiple, ref covers, .. } = sources[index];
            let extra_levels = if attempt.thorough { THOROUGH_LEVELS } else { 0 };
            work(&OnCovers { covers, count, degree, multiple, forms, extra_levels })
        }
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
            let source = |list: Box<dyn CoverList<Cover = ThetaCover>>, multiple| Source {
                degree: list.costs(target).embedding.dimension,
                list,
                multiple,
                covers: Vec::new(),
            };
            let ladder = LadderList::all(target, &self.stock).map(|list| source(Box::new(list), 1));
            let doubled = source(Box::new(DoubledList::new(&self.stock, false)), 2);
            let curve = target.rank_one();
            State {
                sum: HeegnerSum::new(&curve),
                curve,
                sources: ladder.chain([doubled]).collect(),
            }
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

    /// The attempt with each kind of forms that it can use.
    fn choices(
        &self,
        attempt: Attempt,
        height: f64,
        target: &Target,
    ) -> impl Iterator<Item = Choice> {
        let Self { curve, sum, sources } = self;
        let (outlook, kinds) = match attempt.way {
            Way::Covers(i) => {
                (sources[i].outlook(target), if sources[i].degree == 4 { 3 } else { 1 })
            }
            _ => (Some((0, 0.0)), 1),
        };
        let all_forms = [None, Some(Degree::Linear), Some(Degree::Quadratic)];
        all_forms.into_iter().take(kinds).filter_map(move |forms| {
            let (count, building) = outlook?;
            let demand =
                with_recogniser(sources, attempt, forms, count, |way| way.demand(curve, height));
            let seconds = building + sum.seconds(curve, &demand, attempt.sha_root);
            Some(Choice { attempt, forms, height, demand, seconds })
        })
    }

    /// Takes one step towards the covers and the plan of a choice. False if none was needed.
    fn prepare(&mut self, choice: &Choice, target: &mut Target, context: &Context) -> Result<bool> {
        if learn(target, choice.seconds, context)? {
            return Ok(true);
        }
        if let Way::Covers(index) = choice.attempt.way
            && let Source { list, covers, .. } = &mut self.sources[index]
            && !list.is_exhausted()
        {
            covers.extend(list.advance(target, context)?);
            return Ok(true);
        }
        let was_planned = self.sum.is_planned(&self.curve, &choice.demand);
        self.sum.plan(&mut self.curve, &choice.demand, context).map(|()| !was_planned)
    }

    fn attempt(&mut self, choice: &Choice, context: &Context) -> Result<Option<Point>> {
        let (Self { curve, sum, sources }, &Choice { attempt, forms, height, demand, .. }) =
            (self, choice);
        let logarithms =
            sum.logarithms(curve, &demand, attempt.sha_root, attempt.thorough, context)?;
        let (way, count) = match attempt.way {
            Way::Abscissa => ("by the continued fraction".into(), 0),
            Way::Denominator => ("by the denominator".into(), 0),
            Way::Covers(index) => {
                let Source { list, covers, .. } = &sources[index];
                (format!("on {} covers from the {}", covers.len(), list.method()), covers.len())
            }
        };
        context.note(|| {
            let scaled =
                forms.map(|forms| format!(", with the height and {} forms", forms.dimension()));
            format!("{} logarithms are tried {way}{}", logarithms.count, scaled.unwrap_or_default())
        });
        with_recogniser(sources, attempt, forms, count, |way| {
            way.recognise(curve, &logarithms, height, attempt.sha_root, context)
        })
    }
}

impl Hunt for HeegnerHunt {
    fn method(&self) -> &'static str {
        "Heegner point"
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
    fn check_every_way(ainvs: [i64; 5], height: f64, ways: usize) {
        let context = Context::default();
        let (mut target, mut hunt) =
            (target(ainvs, height, &context), HeegnerHunt::new(&Arc::default()));
        assert_eq!(hunt.state(&target).ways().count(), ways);
        let mut state = hunt.state.take().unwrap();
        for attempt in state.ways().map(|way| Attempt { way, sha_root: 1, thorough: false }) {
            for kind in 0..state.choices(attempt, height, &target).count() {
                let point = loop {
                    let choice = state.choices(attempt, height, &target).nth(kind).unwrap();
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
        check_every_way([0, 0, 0, -271_139, 54_178_502], 27.300_444_647_008_5, 4);
    }

    /// Cremona's curve 456883a2.
    #[test]
    #[ignore = "slow"]
    fn every_way_finds_the_generator_of_a_curve_with_three_torsion() {
        check_every_way([0, 1, 1, -88_349_759, -319_665_686_690], 133.526_585_271_532, 7);
    }
}
