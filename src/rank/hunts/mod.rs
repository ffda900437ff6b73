//! The ways to look for a generator on one curve.

mod covers;
mod doubled;
pub(super) mod heegner;
mod ladder;
mod models;
mod plain;
mod quartics;
pub(super) mod sha;
mod silverman;
mod sources;
mod towers;
mod two_covers;

use std::sync::Arc;

use covers::CoverHunt;
use heegner::HeegnerHunt;
use ladder::LadderList;
pub(super) use plain::PlainHunt;
use quartics::QuarticHunt;
use silverman::SilvermanHunt;
use towers::TowerList;

use super::Method;
use super::target::Target;
use crate::curve::Point;
use crate::{Context, Result};

/// One method on one curve of the class, advanced a step at a time.
///
/// Heights are canonical heights on that curve. Times are predictions for one core that depend on
/// the input and the steps taken, never on the clock: so the strategy makes the same choices on
/// every run. Building a hunt must cost nothing; its set-up belongs in its first steps.
///
/// In rank 2 and above, a hunt skips the covers of the known points. It does search the covers of
/// each missing point plus any known one, as the lowest of those is much the easiest to find.
pub trait Hunt: Send + Sync {
    /// The name that results report.
    fn method(&self) -> &'static str;

    /// The time of the next step, or `None` if the hunt has nothing left to try for as long as
    /// the known points stay the same.
    fn step_seconds(&self, target: &Target) -> Option<f64>;

    /// The time still needed, set-up included, to meet a generator of this height.
    fn seconds_to(&self, target: &Target, height: f64) -> f64;

    /// The height at which a generator would have been met as likely as not.
    fn searched_height(&self) -> f64;

    /// About doubles the effort so far, and returns any points that it met, of any kind. `aim` is
    /// the height at which the strategy now supposes a generator to be. After an error the step
    /// can be taken again.
    fn step(&mut self, target: &mut Target, aim: f64, context: &Context) -> Result<Vec<Point>>;

    /// Whether the hunt reads [`Target::known`], which takes some work to keep up to date.
    fn uses_known_points(&self) -> bool {
        true
    }
}

/// The hunts that `method` allows on the target.
pub(super) fn hunts(target: &Target, method: Method) -> Vec<Box<dyn Hunt>> {
    let mut hunts: Vec<Box<dyn Hunt>> = Vec::new();
    let stock = Arc::default();
    if matches!(method, Method::Auto | Method::Search) {
        hunts.push(Box::new(PlainHunt::new(target.curve(), method == Method::Search)));
    }
    if matches!(method, Method::Auto | Method::Descent) {
        hunts.push(Box::new(QuarticHunt::default()));
        hunts.extend(
            LadderList::all(target, &stock).map(|list| Box::new(CoverHunt::new(list)) as _),
        );
        hunts.extend(TowerList::all(target).map(|list| Box::new(CoverHunt::new(list)) as _));
    }
    if matches!(method, Method::Auto | Method::Heegner) {
        hunts.push(Box::new(HeegnerHunt::new(&stock)));
    }
    if matches!(method, Method::Auto | Method::Silverman) {
        hunts.extend(
            SilvermanHunt::all(target, &stock, method == Method::Silverman)
                .map(|hunt| Box::new(hunt) as _),
        );
    }
    hunts
}
