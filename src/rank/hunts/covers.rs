//! The lattice search on a list of covers that are built as their turn comes.

use super::Hunt;
use crate::cover::{ArcCover, Deepening, Embedding, Outcome};
use crate::curve::Point;
use crate::rank::target::Target;
use crate::{Context, Result};

/// Following the known points, with the set-up that all covers share, costs this share of a cover.
const FOLLOW_SHARE: f64 = 0.02;

/// A cover is first searched for this share of the time that it took to build.
const FIRST_SHARE: f64 = 0.125;

/// So many covers are built before any is deepened, and twice as many at each further level.
const FIRST_COVERS: usize = 16;
const MAX_COVERS: usize = 4096;

/// Later covers give up their arcs between searches, which bounds the memory.
const KEPT_COVERS: usize = 8;

/// Past this level a single step would take years.
const MAX_LEVEL: i32 = 40;

/// What a kind of cover is expected to cost on one core, before any is built.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub embedding: Embedding,
    /// The time to build one cover with its arcs and lattices.
    pub cover_seconds: f64,
    /// The time that is still to be paid once, before the next cover.
    pub setup_seconds: f64,
    /// The height that one search of all the covers reaches in a second, with their best lattices.
    pub height_in_a_second: f64,
    /// The number of covers, as far as the list can tell.
    pub covers: usize,
}

impl Costs {
    /// The time of one search of a cover to this height.
    fn seconds_at(&self, height: f64) -> f64 {
        ((height - self.height_in_a_second) / self.embedding.height_per_level()).exp2()
            / self.covers as f64
    }
}

/// The covers of one curve on which a new generator may lie. Making the list must cost nothing.
pub trait CoverList: Send + Sync {
    type Cover: ArcCover;

    /// The name that results report.
    fn method(&self) -> &'static str;

    fn costs(&self, target: &Target) -> Costs;

    fn is_exhausted(&self) -> bool;

    /// Works for about the time of one cover, and returns the next if that finishes it. After an
    /// error the call can be made again.
    fn advance(&mut self, target: &mut Target, context: &Context) -> Result<Option<Self::Cover>>;

    /// Takes note of [`Target::known`], which has grown or is seen for the first time.
    fn follow(&mut self, target: &mut Target, context: &Context) -> Result<()>;

    /// Whether the known points leave nothing new to be expected of a cover.
    fn is_spent(&self, cover: &Self::Cover) -> bool;
}

/// Searches each cover as soon as it is built, and then all in turn for twice as long each time.
pub struct CoverHunt<L: CoverList> {
    list: L,
    /// The number of known points that the list has seen.
    known: Option<usize>,
    /// Each cover, with the level to which it has been searched.
    covers: Vec<(Deepening<L::Cover>, Option<i32>)>,
    level: i32,
}

/// What the next step does.
enum Move {
    /// Bring the covers that are behind to the present level.
    Finish,
    Build,
    Deepen,
}

impl<L: CoverList> CoverHunt<L> {
    pub fn new(list: L) -> Self {
        Self { list, known: None, covers: Vec::new(), level: 0 }
    }

    fn behind(&self) -> usize {
        self.covers.iter().filter(|(_, level)| *level < Some(self.level)).count()
    }

    fn wants_covers(&self) -> bool {
        let allowed = (FIRST_COVERS << self.level.min(16)).min(MAX_COVERS);
        self.covers.len() < allowed && !self.list.is_exhausted()
    }

    fn next_move(&self) -> Option<Move> {
        if self.behind() > 0 {
            Some(Move::Finish)
        } else if self.wants_covers() {
            Some(Move::Build)
        } else {
            (!self.covers.is_empty() && self.level < MAX_LEVEL).then_some(Move::Deepen)
        }
    }

    /// The time for which each cover is searched at the present level.
    fn effort(&self, costs: &Costs) -> f64 {
        FIRST_SHARE * costs.cover_seconds * 2_f64.powi(self.level)
    }

    /// Searches the covers that are behind, up to the first point. A cover leaves the list with
    /// its point, as any other on it is a far higher one of the same class.
    fn catch_up(&mut self, costs: &Costs, context: &Context) -> Result<Option<Point>> {
        let (seconds, present) = (self.effort(costs), Some(self.level));
        while let Some(index) = self.covers.iter().position(|(_, level)| *level < present) {
            let (cover, level) = &mut self.covers[index];
            // Finding more lattices costs about as much as building the cover did.
            match cover.search(seconds, 2.0 * seconds >= costs.cover_seconds, context)? {
                Outcome::Found(point) => {
                    self.covers.remove(index);
                    return Ok(Some(point));
                }
                Outcome::Abandoned => drop(self.covers.remove(index)),
                Outcome::Nothing => {
                    *level = present;
                    if index >= KEPT_COVERS {
                        cover.release();
                    }
                }
            }
        }
        Ok(None)
    }
}

impl<L: CoverList> Hunt for CoverHunt<L> {
    fn method(&self) -> &'static str {
        self.list.method()
    }

    fn step_seconds(&self, target: &Target) -> Option<f64> {
        let costs = self.list.costs(target);
        let effort = self.effort(&costs);
        Some(match self.next_move()? {
            _ if self.known != Some(target.known.len()) => FOLLOW_SHARE * costs.cover_seconds,
            Move::Finish => effort * self.behind() as f64,
            Move::Build => costs.setup_seconds + costs.cover_seconds + effort,
            Move::Deepen => 2.0 * effort * self.covers.len() as f64,
        })
    }

    /// The levels below the last cost as much as the last, and the point comes halfway through it.
    fn seconds_to(&self, target: &Target, height: f64) -> f64 {
        let (costs, built) = (self.list.costs(target), self.covers.len());
        let usual = costs.seconds_at(height);
        let left = |(cover, _): &(Deepening<L::Cover>, _)| {
            let measured = cover.seconds_at(height).unwrap_or(usual);
            let last = if cover.cover.can_split() { measured.min(usual) } else { measured };
            (1.5 * last - 2.0 * self.effort(&costs)).max(0.0)
        };
        // A list that has outgrown its usual length is likely to be twice as long again.
        let unbuilt = if self.wants_covers() {
            costs.covers.saturating_sub(built).max(built).max(1)
        } else {
            0
        };
        // A sum and not a product, as `usual` is infinite far out of reach.
        let fresh = std::iter::repeat_n(costs.cover_seconds + 1.5 * usual, unbuilt);
        costs.setup_seconds + self.covers.iter().map(left).chain(fresh).sum::<f64>()
    }

    fn searched_height(&self) -> f64 {
        let heights = self.covers.iter().map(|(cover, _)| cover.searched_height());
        heights.min_by(f64::total_cmp).filter(|_| !self.wants_covers()).unwrap_or(0.0)
    }

    fn step(&mut self, target: &mut Target, _: f64, context: &Context) -> Result<Vec<Point>> {
        if self.known != Some(target.known.len()) {
            self.list.follow(target, context)?;
            self.known = Some(target.known.len());
            self.covers.retain(|(cover, _)| !self.list.is_spent(&cover.cover));
            return Ok(Vec::new());
        }
        match self.next_move() {
            Some(Move::Build) => {
                let cover = self.list.advance(target, context)?;
                self.covers.extend(cover.map(|cover| (Deepening::new(cover), None)));
            }
            Some(Move::Deepen) => self.level += 1,
            Some(Move::Finish) | None => {}
        }
        Ok(self.catch_up(&self.list.costs(target), context)?.into_iter().collect())
    }
}
