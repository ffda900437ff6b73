//! The lattice search on one cover, at ever greater depths and the precision that they need.

use std::ops::Range;

use super::arc_cover::{ArcCover, USUAL_DECAY};
use crate::arith::matrix::Matrix;
use crate::curve::Point;
use crate::search::{ArcSearch, LongSearch, Precision};
use crate::{Context, Error, Result};

/// Arcs are first computed for this depth, and later for this many levels beyond the need.
const FIRST_DEPTH: u32 = 10;
const SPARE_LEVELS: u32 = 4;

/// How often the precision is raised for one depth before the cover is given up.
const MAX_RAISES: usize = 12;

/// The roots of the trees may take this share of a search. The most lattices bound the memory.
const ROOT_SHARE: f64 = 0.25;
const MAX_LATTICES: usize = 1024;

/// The outcome of a search to one depth.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Found(Point),
    Nothing,
    /// The cover is past a limit of the search, or its arcs cannot be computed.
    Abandoned,
}

pub struct Deepening<C> {
    pub cover: C,
    precision: Precision,
    prepared: Option<LongSearch>,
    /// A depth that was begun, with its jobs that are left.
    unfinished: Option<(u32, Range<u64>)>,
    /// The height reached by the last whole search, and its predicted time.
    reached: Option<(f64, f64)>,
}

impl<C: ArcCover> Deepening<C> {
    pub fn new(cover: C) -> Self {
        let precision = cover.precision(FIRST_DEPTH);
        Self { cover, precision, prepared: None, unfinished: None, reached: None }
    }

    /// The height at which a point would have been met as likely as not.
    pub fn searched_height(&self) -> f64 {
        self.reached.map_or(0.0, |(height, _)| height.max(0.0))
    }

    /// The predicted time of one search to this height with the present lattices, once one has
    /// been made.
    pub fn seconds_at(&self, height: f64) -> Option<f64> {
        let (reached, seconds) = self.reached?;
        Some(seconds * ((height - reached) / self.cover.embedding().height_per_level()).exp2())
    }

    /// Frees the arcs and lattices. The next search computes them again.
    pub fn release(&mut self) {
        self.prepared = None;
    }

    /// Searches to the depth whose predicted time is nearest to `seconds`, unless that reaches no
    /// higher than before. `may_split` allows more lattices. After an error, the same call goes on
    /// with the jobs that were left.
    pub fn search(&mut self, seconds: f64, may_split: bool, context: &Context) -> Result<Outcome> {
        match self.search_within_limits(seconds, may_split, context) {
            Err(Error::Limit(why) | Error::Invalid(why)) => {
                context.note(|| format!("a cover is given up: {why}"));
                Ok(Outcome::Abandoned)
            }
            outcome => Ok(outcome?.map_or(Outcome::Nothing, Outcome::Found)),
        }
    }

    fn search_within_limits(
        &mut self,
        seconds: f64,
        may_split: bool,
        context: &Context,
    ) -> Result<Option<Point>> {
        if self.unfinished.is_none() {
            if may_split && self.cover.can_split() {
                self.split(seconds, context)?;
            }
            let search = self.prepare(context)?;
            let is_enough = |&depth: &u32| search.seconds(depth) * 2_f64.sqrt() >= seconds;
            let depth = (search.first_depth()..ArcSearch::MAX_DEPTH).find(is_enough);
            let depth = depth.unwrap_or(ArcSearch::MAX_DEPTH);
            self.unfinished = Some((depth, self.sharpen(depth, context)?.jobs(depth)?));
        }
        let (Some(long), Some((depth, jobs))) = (&self.prepared, &mut self.unfinished) else {
            return Ok(None);
        };
        let search = &long.search;
        let height = self.cover.height_at(search, *depth);
        let mut hit = None;
        if self.reached.is_none_or(|(reached, _)| height > reached + 1.0) {
            hit = long.run(*depth, jobs, |vector| self.cover.image(vector), context)?;
            self.reached = Some((height, search.seconds(*depth)));
        }
        self.unfinished = None;
        Ok(hit.map(|hit| hit.value))
    }

    /// Takes as many lattices as a search of that time can afford.
    fn split(&mut self, seconds: f64, context: &Context) -> Result<()> {
        let count = self.cover.lattices(context)?.len() as f64;
        let most = ROOT_SHARE * seconds * count / self.prepare(context)?.seconds(1);
        if self.cover.split((most as usize).min(MAX_LATTICES), context)?
            && let Some(old) = self.prepared.take()
        {
            self.load(old.arcs, context)?;
        }
        Ok(())
    }

    fn load(&mut self, arcs: Vec<Matrix>, context: &Context) -> Result<&ArcSearch> {
        let search = LongSearch::new(arcs, self.cover.lattices(context)?, context)?;
        Ok(&self.prepared.insert(search).search)
    }

    fn prepare(&mut self, context: &Context) -> Result<&ArcSearch> {
        if let Some(prepared) = self.prepared.take() {
            return Ok(&self.prepared.insert(prepared).search);
        }
        let arcs = self.cover.arcs(self.precision, context)?.filter(|arcs| !arcs.is_empty());
        self.load(arcs.ok_or_else(|| Error::Limit("its arcs cannot be computed".into()))?, context)
    }

    /// Raises the precision until it is enough for this depth.
    fn sharpen(&mut self, depth: u32, context: &Context) -> Result<&ArcSearch> {
        for _ in 0..MAX_RAISES {
            let search = self.prepare(context)?;
            let needed = search.shortfall(depth).and(search.shortfall(depth + SPARE_LEVELS));
            let Some(Precision { bits, terms }) = needed else { break };
            let (old, guess) = (self.precision, self.cover.precision(depth + SPARE_LEVELS));
            self.precision = if guess.bits > old.bits && guess.terms >= old.terms {
                guess
            } else {
                // New bits bring new terms into view, and few terms overstate how many are lacking.
                let terms = terms.min(old.terms).max((f64::from(bits) / USUAL_DECAY) as usize);
                Precision { bits: old.bits + bits, terms: old.terms + terms + 1 }
            };
            self.prepared = None;
        }
        self.prepare(context)
    }
}
