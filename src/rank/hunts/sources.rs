//! The covers on which a Heegner point can be recognised, built one at a time.

use std::sync::{Arc, Mutex};

use super::covers::{Costs, CoverList};
use super::doubled::DoubledList;
use super::ladder::LadderList;
use super::models::Stock;
use super::towers::TowerList;
use crate::cover::ThetaCover;
use crate::descent::tower::TowerCover;
use crate::heegner::{Degree, Gauge, OnCovers, OnTowers, Recogniser};
use crate::rank::target::Target;
use crate::{Context, Result};

/// A kind of cover is given up if there are more of them than this.
const MAX_COVERS: usize = 256;

/// The levels by which a second attempt on covers searches deeper.
const THOROUGH_LEVELS: u32 = 4;

/// Below this height the towers take longer to build than a sum for a 4-covering.
const LEAST_TOWER_HEIGHT: f64 = 200.0;
const TOWER_DEPTHS: [u32; 4] = [6, 8, 10, 12];

/// All the covers of one kind, as far as they are built.
pub trait Source: Send + Sync {
    /// The number of covers expected, and the time to build the rest; `None` if they are of no use
    /// for a point of this height.
    fn outlook(&self, target: &Target, height: f64) -> Option<(usize, f64)>;

    /// Works for about the time of one cover. False if they were all built.
    fn grow(&mut self, target: &mut Target, context: &Context) -> Result<bool>;

    /// The ways to recognise a point on `count` such covers.
    fn recognisers(&self, count: usize, thorough: bool) -> Vec<Box<dyn Recogniser + '_>>;
}

/// The sources that the target has.
pub fn sources(target: &Target, stock: &Arc<Mutex<Stock>>) -> Vec<Box<dyn Source>> {
    let thetas = |list: Box<dyn CoverList<Cover = ThetaCover>>, multiple| -> Box<dyn Source> {
        let degree = list.costs(target).embedding.dimension;
        Box::new(Thetas { list, degree, multiple, covers: Vec::new() })
    };
    let towers = |list: TowerList| -> Box<dyn Source> {
        let costs = list.costs(target);
        Box::new(Towers { list, costs, covers: Vec::new(), waiting: None })
    };
    let ladder = LadderList::all(target, stock).map(|list| thetas(Box::new(list), 1));
    let doubled = thetas(Box::new(DoubledList::new(stock, false)), 2);
    ladder.chain([doubled]).chain(TowerList::all(target).map(towers)).collect()
}

fn outlook(
    built: usize,
    is_exhausted: bool,
    costs: impl FnOnce() -> Costs,
) -> Option<(usize, f64)> {
    if is_exhausted {
        return (built > 0).then_some((built, 0.0));
    }
    let costs = costs();
    let count = costs.covers.max(built + 1);
    (built < MAX_COVERS).then_some((count, (count - built) as f64 * costs.cover_seconds))
}

struct Thetas {
    list: Box<dyn CoverList<Cover = ThetaCover>>,
    degree: usize,
    /// The multiple of the generator below the point of a cover.
    multiple: u32,
    covers: Vec<ThetaCover>,
}

impl Source for Thetas {
    fn outlook(&self, target: &Target, _: f64) -> Option<(usize, f64)> {
        outlook(self.covers.len(), self.list.is_exhausted(), || self.list.costs(target))
    }

    fn grow(&mut self, target: &mut Target, context: &Context) -> Result<bool> {
        if self.list.is_exhausted() {
            return Ok(false);
        }
        self.covers.extend(self.list.advance(target, context)?);
        Ok(true)
    }

    fn recognisers(&self, count: usize, thorough: bool) -> Vec<Box<dyn Recogniser + '_>> {
        let Self { degree, multiple, ref covers, .. } = *self;
        let extra_levels = if thorough { THOROUGH_LEVELS } else { 0 };
        let all = [None, Some(Degree::Linear), Some(Degree::Quadratic)];
        let way = |forms| {
            Box::new(OnCovers { covers, count, degree, multiple, forms, extra_levels }) as _
        };
        all.into_iter().take(if degree == 4 { 3 } else { 1 }).map(way).collect()
    }
}

struct Towers {
    list: TowerList,
    /// As they were before any cover was built.
    costs: Costs,
    covers: Vec<(TowerCover, Gauge)>,
    /// A cover that an error left without its gauge.
    waiting: Option<TowerCover>,
}

impl Source for Towers {
    fn outlook(&self, target: &Target, height: f64) -> Option<(usize, f64)> {
        let is_exhausted = self.list.is_exhausted() && self.waiting.is_none();
        outlook(self.covers.len(), is_exhausted, || self.list.costs(target))
            .filter(|_| height >= LEAST_TOWER_HEIGHT)
    }

    fn grow(&mut self, target: &mut Target, context: &Context) -> Result<bool> {
        if self.waiting.is_none() {
            if self.list.is_exhausted() {
                return Ok(false);
            }
            self.list.follow(target, context)?;
            self.waiting = self.list.advance(target, context)?;
        }
        let gauge = self.waiting.as_ref().map(|cover| Gauge::new(cover, context)).transpose()?;
        self.covers.extend(self.waiting.take().zip(gauge.flatten()));
        Ok(true)
    }

    fn recognisers(&self, count: usize, thorough: bool) -> Vec<Box<dyn Recogniser + '_>> {
        let (covers, embedding) = (&self.covers, self.costs.embedding);
        TOWER_DEPTHS
            .map(|depth| Box::new(OnTowers { covers, count, embedding, depth, thorough }) as _)
            .into()
    }
}
