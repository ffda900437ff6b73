//! Silverman's method: a lattice search for each supposed order of Sha, as that fixes the height.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, OnceLock};

use super::Hunt;
use super::covers::{Costs, CoverHunt, CoverList};
use super::doubled::DoubledList;
use super::ladder::LadderList;
use super::models::{Stock, within_limits};
use super::sha::{learn, sha_root};
use crate::cover::ThetaCover;
use crate::curve::Point;
use crate::heegner::{RankOne, SilvermanCover, Sought};
use crate::rank::target::Target;
use crate::{Context, Result};

const METHOD: &str = "Silverman's method";

/// The time to make the arcs and reduce their lattices, for each choice at the bad primes, and how
/// much higher one choice is searched in a second than the bare 4-covering. Both are from Cremona's
/// curves of height 100 to 400, on one core of an AMD Zen 5.
const ARCS_SECONDS: f64 = 3e-2;
const HEIGHT_GAIN: f64 = 170.0;

/// The levels past a typical point at which a search ends: for the least Sha, and for a guess.
const LAST_LEVELS: [f64; 2] = [10.0, 2.0];

/// The pencils with the scale of one height: the 4-coverings, and then the 2-coverings that have none.
struct SilvermanList {
    sought: Sought,
    stock: Arc<Mutex<Stock>>,
    four: LadderList,
    /// Set once `four` is exhausted.
    two: Option<DoubledList>,
    /// The number of 4-coverings so far.
    count: usize,
    /// A cover that awaits its height, with the multiple of the generator below its point.
    waiting: Option<(Arc<ThetaCover>, u32)>,
    /// The scales of the last pencil that have not been handed out.
    queue: VecDeque<SilvermanCover>,
}

impl SilvermanList {
    fn next_cover(
        &mut self,
        target: &mut Target,
        context: &Context,
    ) -> Result<Option<(ThetaCover, u32)>> {
        if !self.four.is_exhausted() {
            let cover = self.four.advance(target, context)?;
            self.count += usize::from(cover.is_some());
            return Ok(cover.map(|cover| (cover, 1)));
        }
        let two = self.two.get_or_insert_with(|| DoubledList::new(&self.stock, self.count > 0));
        Ok(two.advance(target, context)?.map(|cover| (cover, 2)))
    }
}

impl CoverList for SilvermanList {
    type Cover = SilvermanCover;

    fn method(&self) -> &'static str {
        METHOD
    }

    fn costs(&self, target: &Target) -> Costs {
        let (curve, embedding) = (self.sought.curve(), SilvermanCover::embedding(1));
        let height = curve.height_seconds(self.sought.height_nats(1));
        let (four, choices) = (self.four.costs(target), curve.choices());
        let gain = HEIGHT_GAIN - embedding.height_per_level() * choices.log2();
        Costs {
            embedding,
            cover_seconds: four.cover_seconds + height + ARCS_SECONDS * choices,
            height_in_a_second: four.height_in_a_second + gain,
            covers: 1,
        }
    }

    fn is_exhausted(&self) -> bool {
        self.queue.is_empty()
            && self.waiting.is_none()
            && self.two.as_ref().is_some_and(DoubledList::is_exhausted)
    }

    fn advance(
        &mut self,
        target: &mut Target,
        context: &Context,
    ) -> Result<Option<SilvermanCover>> {
        if self.queue.is_empty() && self.waiting.is_none() {
            self.waiting = self.next_cover(target, context)?.map(|(cover, k)| (cover.into(), k));
        }
        if let Some((cover, multiple)) = self.waiting.clone() {
            let scales = SilvermanCover::all(cover, multiple, &self.sought, context);
            self.queue.extend(within_limits(scales.map(Some), context)?.into_iter().flatten());
            self.waiting = None;
        }
        Ok(self.queue.pop_front())
    }

    fn follow(&mut self, _: &mut Target, _: &Context) -> Result<()> {
        Ok(())
    }

    fn is_spent(&self, _: &SilvermanCover) -> bool {
        true
    }
}

/// BSD's height, if the analytic rank is 1 and no point is known.
fn expected_height(target: &Target) -> Option<f64> {
    target.expected_height.filter(|_| target.known.is_empty())
}

pub struct SilvermanHunt {
    stock: Arc<Mutex<Stock>>,
    curve: OnceLock<Arc<Mutex<RankOne>>>,
    /// By √|Sha|.
    hunts: BTreeMap<u32, CoverHunt<SilvermanList>>,
    /// The √|Sha| of the last step, and its height.
    last: Option<(u32, f64)>,
}

impl SilvermanHunt {
    pub fn new(stock: &Arc<Mutex<Stock>>) -> Self {
        Self {
            stock: Arc::clone(stock),
            curve: OnceLock::new(),
            hunts: BTreeMap::new(),
            last: None,
        }
    }

    /// √|Sha| and the exact height, for a generator near this height. `None` unless the analytic
    /// rank is 1.
    fn hypothesis(target: &Target, height: f64) -> Option<(u32, f64)> {
        let root = sha_root(target, height);
        Some((root, expected_height(target)? / f64::from(root).powi(2)))
    }

    fn start(&self, target: &Target, (sha_root, height): (u32, f64)) -> CoverHunt<SilvermanList> {
        let curve = Arc::clone(self.curve.get_or_init(|| Arc::new(target.rank_one().into())));
        CoverHunt::new(SilvermanList {
            sought: Sought { curve, height, sha_root },
            stock: Arc::clone(&self.stock),
            four: LadderList::of_degree_four(&self.stock),
            two: None,
            count: 0,
            waiting: None,
            queue: VecDeque::new(),
        })
    }

    /// The times of the next step and of all that are left, if the hypothesis has any.
    fn seconds(&self, target: &Target, hypothesis: (u32, f64)) -> Option<[f64; 2]> {
        let is_guess = hypothesis.0 != sha_root(target, expected_height(target)?);
        let beyond =
            LAST_LEVELS[usize::from(is_guess)] * SilvermanCover::embedding(1).height_per_level();
        let seconds = |hunt: &CoverHunt<SilvermanList>| {
            let step = hunt
                .step_seconds(target)
                .filter(|_| hunt.searched_height() < hypothesis.1 + beyond)?;
            Some([step, hunt.seconds_to(target, hypothesis.1).max(step)])
        };
        self.hunts
            .get(&hypothesis.0)
            .map_or_else(|| seconds(&self.start(target, hypothesis)), seconds)
    }
}

impl Hunt for SilvermanHunt {
    fn method(&self) -> &'static str {
        METHOD
    }

    /// The least over the likely orders of Sha, as the step's own is not yet known.
    fn step_seconds(&self, target: &Target) -> Option<f64> {
        let expected = expected_height(target)?;
        let step = |root: u32| {
            self.seconds(target, Self::hypothesis(target, expected / f64::from(root * root))?)
        };
        (1..=6).filter_map(step).map(|[step, _]| step).min_by(f64::total_cmp)
    }

    fn seconds_to(&self, target: &Target, height: f64) -> f64 {
        let seconds =
            Self::hypothesis(target, height).and_then(|guess| self.seconds(target, guess));
        seconds.map_or(f64::INFINITY, |[_, all]| all)
    }

    fn searched_height(&self) -> f64 {
        self.last.map_or(0.0, |(root, height)| self.hunts[&root].searched_height().min(height))
    }

    fn step(&mut self, target: &mut Target, aim: f64, context: &Context) -> Result<Vec<Point>> {
        let Some(hypothesis) = Self::hypothesis(target, aim) else { return Ok(Vec::new()) };
        if learn(target, self.seconds_to(target, aim), context)? {
            return Ok(Vec::new());
        }
        let started = self.start(target, hypothesis);
        self.last = Some(hypothesis);
        self.hunts.entry(hypothesis.0).or_insert(started).step(target, aim, context)
    }

    fn uses_known_points(&self) -> bool {
        false
    }
}
