//! Silverman's method: a lattice search for each supposed order of Sha, as that fixes the height.

use std::collections::{BTreeMap, VecDeque};
use std::f64::consts::LN_2;
use std::sync::{Arc, Mutex, OnceLock};

use super::Hunt;
use super::covers::{Costs, CoverHunt, CoverList};
use super::doubled::DoubledList;
use super::ladder::LadderList;
use super::models::{Stock, within_limits};
use super::sha::{learn, sha_root};
use crate::cover::ThetaCover;
use crate::curve::{Point, QuickPeriods};
use crate::heegner::{Degree, RankOne, SilvermanCover, Sought};
use crate::rank::target::Target;
use crate::{Context, Result};

const METHOD: &str = "Silverman's method";

/// The time to make the arcs and reduce their lattices, for each choice at the bad primes, and how
/// much higher one choice is searched in a second than the bare 4-covering. Both are from Cremona's
/// curves of height 100 to 400, on one core of an AMD Zen 5.
const ARCS_SECONDS: f64 = 3e-2;
const HEIGHT_GAIN: f64 = 170.0;

/// On a 12-covering, the search with the height gets this many levels less deep in a given time.
const TWELVE_LEVELS: f64 = 1.0;

/// Beside the descents, a search of fewer than exp(this) arcs never repays its precise height.
const LEAST_NATS: f64 = 6.0;

/// The levels past a typical point at which a search ends: for the least Sha, and for a guess.
const LAST_LEVELS: [f64; 2] = [10.0, 2.0];

/// The covers with the scale of one height: the 12-coverings; or else the 4-coverings, and then
/// the 2-coverings that have none.
struct SilvermanList {
    sought: Sought,
    stock: Arc<Mutex<Stock>>,
    ladder: LadderList,
    /// Set once `ladder` is exhausted.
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
        if !self.ladder.is_exhausted() || self.sought.degree == Degree::Twelve {
            let cover = self.ladder.advance(target, context)?;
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
        let (curve, embedding) = (self.sought.curve(), self.sought.embedding(1));
        let (bare, is_twelve) = (self.ladder.costs(target), self.sought.degree == Degree::Twelve);
        let (choices, height_in_a_second) = if is_twelve {
            let levels = bare.height_in_a_second / bare.embedding.height_per_level();
            let choices = target.local.tamagawa_product.to_f64();
            (choices, (levels - TWELVE_LEVELS) * embedding.height_per_level())
        } else {
            let loss = embedding.height_per_level() * curve.choices().log2();
            (curve.choices(), bare.height_in_a_second + HEIGHT_GAIN - loss)
        };
        let groups = (choices / self.sought.group() as f64).ceil();
        let is_new = self.queue.is_empty() && !self.is_exhausted();
        let descents = if is_new { bare.cover_seconds } else { 0.0 };
        let nats = self
            .queue
            .front()
            .map_or_else(|| self.sought.height_nats(1), SilvermanCover::height_nats);
        Costs {
            embedding,
            cover_seconds: ARCS_SECONDS * choices / groups,
            setup_seconds: descents + curve.height_seconds(nats),
            height_in_a_second,
            covers: bare.covers * (groups as usize).min(1 << 20),
        }
    }

    fn is_exhausted(&self) -> bool {
        let is_last = match self.sought.degree {
            Degree::Twelve => self.ladder.is_exhausted(),
            _ => self.two.as_ref().is_some_and(DoubledList::is_exhausted),
        };
        self.queue.is_empty() && self.waiting.is_none() && is_last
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
            // The price of the height is now known, so the strategy gets to choose again.
            return Ok(None);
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

pub struct SilvermanHunt {
    degree: Degree,
    /// Whether it is the only method.
    alone: bool,
    stock: Arc<Mutex<Stock>>,
    curve: OnceLock<Arc<Mutex<RankOne>>>,
    /// By √|Sha|.
    hunts: BTreeMap<u32, CoverHunt<SilvermanList>>,
    /// The √|Sha| of the last step, and its height.
    last: Option<(u32, f64)>,
}

impl SilvermanHunt {
    /// The hunts that the target has.
    pub fn all(
        target: &Target,
        stock: &Arc<Mutex<Stock>>,
        alone: bool,
    ) -> impl Iterator<Item = Self> {
        let twelve = target.has_three_covers().then_some(Degree::Twelve);
        [Degree::Quadratic].into_iter().chain(twelve).map(move |degree| Self {
            degree,
            alone,
            stock: Arc::clone(stock),
            curve: OnceLock::new(),
            hunts: BTreeMap::new(),
            last: None,
        })
    }

    /// BSD's height, if the analytic rank is 1, no point is known, and the method may be of use.
    fn expected_height(&self, target: &Target) -> Option<f64> {
        let least = if self.alone { 0.0 } else { LEAST_NATS * self.degree.height_per_nat() };
        target.expected_height.filter(|&height| target.known.is_empty() && height >= least)
    }

    /// √|Sha| and the exact height, for a generator near this height. `None` unless the analytic
    /// rank is 1.
    fn hypothesis(&self, target: &Target, height: f64) -> Option<(u32, f64)> {
        let root = sha_root(target, height);
        Some((root, self.expected_height(target)? / f64::from(root).powi(2)))
    }

    fn start(&self, target: &Target, (sha_root, height): (u32, f64)) -> CoverHunt<SilvermanList> {
        let curve = Arc::clone(self.curve.get_or_init(|| Arc::new(target.rank_one().into())));
        CoverHunt::new(SilvermanList {
            sought: Sought {
                curve,
                height,
                sha_root,
                ln_period: QuickPeriods::new(target.curve()).ln_real,
                degree: self.degree,
            },
            stock: Arc::clone(&self.stock),
            ladder: LadderList::of_degree(
                if self.degree == Degree::Twelve { 12 } else { 4 },
                &self.stock,
            ),
            two: None,
            count: 0,
            waiting: None,
            queue: VecDeque::new(),
        })
    }

    /// The times of the next step and of all that are left, if the hypothesis has any.
    fn seconds(&self, target: &Target, hypothesis: (u32, f64)) -> Option<[f64; 2]> {
        let is_guess = hypothesis.0 != sha_root(target, self.expected_height(target)?);
        let beyond = LAST_LEVELS[usize::from(is_guess)] * self.degree.height_per_nat() * LN_2;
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
        let expected = self.expected_height(target)?;
        let step = |root: u32| {
            self.seconds(target, self.hypothesis(target, expected / f64::from(root * root))?)
        };
        (1..=6).filter_map(step).map(|[step, _]| step).min_by(f64::total_cmp)
    }

    fn seconds_to(&self, target: &Target, height: f64) -> f64 {
        let seconds = self.hypothesis(target, height).and_then(|guess| self.seconds(target, guess));
        seconds.map_or(f64::INFINITY, |[_, all]| all)
    }

    fn searched_height(&self) -> f64 {
        self.last.map_or(0.0, |(root, height)| self.hunts[&root].searched_height().min(height))
    }

    fn step(&mut self, target: &mut Target, aim: f64, context: &Context) -> Result<Vec<Point>> {
        let Some(hypothesis) = self.hypothesis(target, aim) else { return Ok(Vec::new()) };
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
