//! The cost model's choice among the hunts: which curve, which method, how far.
//!
//! BSD gives the height of the missing generator on each curve only up to the order s² of Sha
//! there. Each pair (curve, s) is a hypothesis with a rough chance, and each hunt prices it. The
//! hunt with the least price per chance takes one step, which lowers the chance of the hypotheses
//! that it has passed. As prices are exponential in the height, the unlikely low hypotheses are
//! tried first and cost little.

use std::collections::BTreeMap;

use super::hunts::Hunt;
use super::hunts::sha::{learn, sha_root};
use super::target::Target;
use crate::curve::Point;
use crate::{Context, Error, Result};

/// The chance that Sha has order s², from s = 1, until the 2-descent corrects its even part.
const SHA_CHANCES: [f64; 6] = [0.7, 0.15, 0.08, 0.03, 0.01, 0.01];

/// Beyond those, odd s about double with this chance each, down to this height. Such a Sha is
/// rare, but it would be a pity to start on days of work before milliseconds.
const TAIL_CHANCE: f64 = 0.01;
const TAIL_HEIGHT: f64 = 40.0;

/// A longer time is not worth predicting: it is about 3000 years.
const MAX_SECONDS: f64 = 1e11;

/// The chance that a step misses a generator that it was expected to meet.
const MISS_CHANCE: f64 = 0.4;

/// With no L-value, the hypothesis on each curve is the height searched there times this, plus 4.
const NOTCH: f64 = 1.1;

/// With no L-value, no hunt gets less than the others by more than this factor.
const FAIRNESS: f64 = 24.0;

/// A hunt with its record.
struct Track {
    hunt: Box<dyn Hunt>,
    target: usize,
    spent: f64,
    /// Whether it has met one of its limits.
    refused: bool,
    /// The height searched after each step that raised it, since the last generator was found.
    heights: Vec<f64>,
}

impl Track {
    /// The time to reach a height, given that of the next step. A prediction that has overflowed
    /// into NaN is infinite, not free.
    fn price(&self, target: &Target, height: f64, step: f64) -> f64 {
        let seconds = self.hunt.seconds_to(target, height);
        if seconds.is_nan() { f64::INFINITY } else { seconds.max(step) }
    }
}

/// A step to take.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    track: usize,
    /// The index of the curve.
    pub target: usize,
    pub method: &'static str,
    pub uses_known_points: bool,
    /// The predicted time of the step.
    pub seconds: f64,
    aim: f64,
    price: f64,
}

#[derive(Default)]
pub struct Schedule {
    tracks: Vec<Track>,
    targets: usize,
}

impl Schedule {
    /// The number of curves whose hunts have been added.
    pub fn targets(&self) -> usize {
        self.targets
    }

    /// Adds the hunts on the next curve.
    pub fn add(&mut self, hunts: Vec<Box<dyn Hunt>>) {
        let target = self.targets;
        self.targets += 1;
        let track = |hunt| Track { hunt, target, spent: 0.0, refused: false, heights: Vec::new() };
        self.tracks.extend(hunts.into_iter().map(track));
    }

    /// The predicted time of all steps so far.
    pub fn spent(&self) -> f64 {
        self.tracks.iter().map(|track| track.spent).sum()
    }

    /// The greatest height searched on a curve since the last generator was found.
    pub fn searched_height(&self, target: usize) -> f64 {
        self.heights(target).fold(0.0, f64::max)
    }

    fn heights(&self, target: usize) -> impl Iterator<Item = f64> {
        let tracks = self.tracks.iter().filter(move |track| track.target == target);
        tracks.flat_map(|track| &track.heights).copied()
    }

    /// Forgets which heights were searched: the next generator lies on other covers.
    pub fn restart(&mut self) {
        for track in &mut self.tracks {
            track.heights.clear();
        }
    }

    /// The least predicted time to meet the missing generator, with the least Sha that descent allows.
    pub fn seconds_to_finish(&self, targets: &[Target]) -> Option<f64> {
        let seconds = self.tracks.iter().filter_map(|track| {
            let target = &targets[track.target];
            let step = track.hunt.step_seconds(target)?;
            let expected = target.expected_height?;
            Some(track.price(
                target,
                expected / f64::from(sha_root(target, expected)).powi(2),
                step,
            ))
        });
        seconds.min_by(f64::total_cmp).map(|seconds| seconds.min(MAX_SECONDS))
    }

    /// The best next step, if any hunt has one. `found` points are known.
    pub fn choose(&self, targets: &[Target], found: usize) -> Option<Choice> {
        let mut best: Option<Choice> = None;
        for (index, track) in self.tracks.iter().enumerate().filter(|(_, track)| !track.refused) {
            let (hunt, target) = (&track.hunt, &targets[track.target]);
            // A hunt that ran dry may revive when it hears of the new points.
            let behind = hunt.uses_known_points() && target.known.len() < found;
            let seconds = hunt.step_seconds(target).or(behind.then_some(track.spent));
            let Some(seconds) = seconds.filter(|seconds| seconds.is_finite()) else { continue };
            for (aim, chance) in self.hypotheses(track.target, target) {
                let beaten =
                    |price: f64| best.is_some_and(|b| (b.price, b.seconds) <= (price, seconds));
                // No price is below that of the step, and the rest can be dear to work out.
                if beaten(seconds / chance) {
                    continue;
                }
                let mut price = track.price(target, aim, seconds) / chance;
                if target.expected_height.is_none() {
                    price = price.min(FAIRNESS * (track.spent + seconds));
                }
                if !beaten(price) {
                    let (method, uses_known_points) = (hunt.method(), hunt.uses_known_points());
                    let target = track.target;
                    best = Some(Choice {
                        track: index,
                        target,
                        method,
                        uses_known_points,
                        seconds,
                        aim,
                        price,
                    });
                }
            }
        }
        best
    }

    /// The heights that a missing generator may have on the curve with this index, and their chances.
    fn hypotheses(&self, index: usize, target: &Target) -> Vec<(f64, f64)> {
        let Some(expected) = target.expected_height else {
            return vec![(self.searched_height(index) * NOTCH + 4.0, 1.0)];
        };
        let mut chances = BTreeMap::new();
        let doubled = (3..14).map(|k| (1_u32 << k) + 1);
        let tail = doubled.take_while(|&s| expected / f64::from(s / 2).powi(2) > TAIL_HEIGHT);
        for (chance, s) in SHA_CHANCES.into_iter().zip(1..).chain(tail.map(|s| (TAIL_CHANCE, s))) {
            *chances.entry(sha_root(target, expected / f64::from(s * s))).or_insert(0.0) += chance;
        }
        let hypothesis = |(s, chance): (u32, f64)| {
            let height = expected / f64::from(s).powi(2);
            let misses = self.heights(index).filter(|&searched| searched >= height).count();
            (height, chance * MISS_CHANCE.powi(misses as i32))
        };
        chances.into_iter().map(hypothesis).collect()
    }

    /// Takes the step, and returns the points that it met on its curve.
    pub fn take(
        &mut self,
        choice: &Choice,
        target: &mut Target,
        context: &Context,
    ) -> Result<Vec<Point>> {
        if target.expected_height.is_some() && learn(target, choice.seconds, context)? {
            return Ok(Vec::new());
        }
        let track = &mut self.tracks[choice.track];
        context.note(|| {
            let Choice { method, seconds, aim, .. } = choice;
            let (degree, finish) = (target.member.degree, track.hunt.seconds_to(target, *aim));
            format!(
                "{method} on the curve at isogeny degree {degree}: a step of {seconds:.1e} s \
                 towards height {aim:.1}, which needs {finish:.1e} s"
            )
        });
        let before = track.hunt.searched_height();
        let points = match track.hunt.step(target, choice.aim, context) {
            Err(Error::Limit(why)) => {
                context.note(|| format!("giving up {}: {why}", choice.method));
                track.refused = true;
                Vec::new()
            }
            outcome => outcome?,
        };
        track.spent += choice.seconds;
        let after = track.hunt.searched_height();
        if after > 0.0 && after.total_cmp(&before).is_ne() {
            track.heights.push(after);
        }
        Ok(points)
    }
}
