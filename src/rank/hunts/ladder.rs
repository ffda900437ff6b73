//! The covers of degree 4 of any curve, and those of degree 3, 6 and 12 of a curve with a
//! subgroup Z/3 or μ3.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use super::covers::{Costs, CoverList};
use super::models::{Kind, Stock};
use crate::arith::integer::ln_abs;
use crate::cover::{Models, ThetaCover};
use crate::error::locked;
use crate::rank::target::Target;
use crate::{Context, Result};

/// One call makes at most so many descents that lead to no cover.
const MAX_DESCENTS: usize = 4;

/// A kind of cover, with its times on one core of an AMD EPYC with AVX-512. They are typical of
/// the survey's unsolved values.
struct Rung {
    degree: usize,
    method: &'static str,
    /// The models that are paired, the one that is more often missing first.
    kinds: &'static [Kind],
    /// The time to build one cover from its models, with its arcs and lattices.
    cover_seconds: f64,
    leaf_seconds: f64,
}

const RUNGS: [Rung; 4] = [
    Rung {
        degree: 4,
        method: "4-descent",
        kinds: &[Kind::Pencil],
        cover_seconds: 1.1e-2,
        leaf_seconds: 1e-7,
    },
    Rung {
        degree: 3,
        method: "3-descent",
        kinds: &[Kind::Cubic],
        cover_seconds: 4e-3,
        leaf_seconds: 7e-8,
    },
    Rung {
        degree: 6,
        method: "6-descent",
        kinds: &[Kind::Cubic, Kind::Quartic],
        cover_seconds: 1.5e-2,
        leaf_seconds: 3e-7,
    },
    Rung {
        degree: 12,
        method: "12-descent",
        kinds: &[Kind::Cubic, Kind::Pencil],
        cover_seconds: 4.5e-2,
        leaf_seconds: 3e-6,
    },
];

/// The predicted time of the descents for the first model of a kind, fitted to the survey's curves
/// and to random ones with conductors of up to 32 digits. With a point of order 2 the pencils
/// come from the tower, whose time hardly depends on the conductor.
fn descent_seconds(kind: Kind, target: &Target) -> f64 {
    let log = ln_abs(&target.local.conductor);
    match (kind, target.torsion.order().is_multiple_of(2)) {
        (Kind::Cubic, _) => {
            // Apart from 3, only these primes can ramify in the cubic field.
            let ramified = target.local.bad.iter().filter(|bad| bad.tamagawa.is_multiple_of(3));
            let discriminant = 2.0 * ramified.map(|bad| ln_abs(&bad.prime)).sum::<f64>();
            3e-3 + (0.12 * discriminant - 10.2).exp()
        }
        (Kind::Quartic, true) => 3e-4,
        (Kind::Quartic, false) => 3e-4 + target.two_selmer_seconds(),
        (Kind::Pencil, true) => 7e-3,
        (Kind::Pencil, false) => 5e-3 + (0.1 * log - 8.7).exp() + target.two_selmer_seconds(),
    }
}

/// A cover, by the indices of its models and for degree 12 its direction.
type Recipe = ([usize; 2], bool);

pub struct LadderList {
    rung: &'static Rung,
    stock: Arc<Mutex<Stock>>,
    /// For each kind, the number of models that have been paired.
    paired: [usize; 2],
    queue: VecDeque<Recipe>,
    is_complete: bool,
}

impl LadderList {
    /// The lists that the target has.
    pub fn all(target: &Target, stock: &Arc<Mutex<Stock>>) -> impl Iterator<Item = Self> {
        let count = if target.has_three_covers() { 4 } else { 1 };
        RUNGS[..count].iter().map(|rung| Self::new(rung, Arc::clone(stock)))
    }

    /// The list of degree 4 or 12.
    pub fn of_degree(degree: usize, stock: &Arc<Mutex<Stock>>) -> Self {
        Self::new(&RUNGS[if degree == 12 { 3 } else { 0 }], Arc::clone(stock))
    }

    fn new(rung: &'static Rung, stock: Arc<Mutex<Stock>>) -> Self {
        let paired = [0, usize::from(rung.kinds.len() == 1)];
        Self { rung, stock, paired, queue: VecDeque::new(), is_complete: false }
    }

    /// The kind that is to give the next model: of those that may have more, the one that has
    /// given the fewest. `None` if no further cover can be made.
    fn next_side(&self, stock: &Stock) -> Option<usize> {
        let counts = self.rung.kinds.iter().map(|&kind| stock.count(kind));
        let open =
            counts.clone().enumerate().filter(|&(side, count)| count != (self.paired[side], true));
        let side = open.map(|(side, _)| side).min_by_key(|&side| self.paired[side]);
        side.filter(|_| counts.clone().all(|count| count != (0, true)))
    }

    /// Queues the covers that the next model of one side makes with those of the other.
    fn pair(&mut self, side: usize) {
        for other in 0..self.paired[1 - side] {
            let mut indices = [other; 2];
            indices[side] = self.paired[side];
            self.queue.push_back((indices, false));
            self.queue.extend((self.rung.degree == 12).then_some((indices, true)));
        }
        self.paired[side] += 1;
    }

    fn models(&self, stock: &Stock, ([first, second], reversed): Recipe) -> Models {
        match self.rung.degree {
            3 => Models::Three(stock.cubic(first)),
            4 => Models::Four(stock.pencil(first)),
            6 => Models::Six(stock.quartic(second), stock.cubic(first)),
            _ => {
                Models::Twelve { cubic: stock.cubic(first), pencil: stock.pencil(second), reversed }
            }
        }
    }
}

impl CoverList for LadderList {
    type Cover = ThetaCover;

    fn method(&self) -> &'static str {
        self.rung.method
    }

    fn costs(&self, target: &Target) -> Costs {
        let Rung { degree, kinds, cover_seconds, leaf_seconds, .. } = *self.rung;
        let stock = locked(&self.stock);
        // A tower is built for each pencil, where other descents give all their models at once.
        let by_tower =
            |kind| degree == 4 && kind == Kind::Pencil && target.torsion.order().is_multiple_of(2);
        let missing = kinds.iter().filter(|&&kind| stock.count(kind).0 == 0 || by_tower(kind));
        let descents: f64 = missing.map(|&kind| descent_seconds(kind, target)).sum();
        let covers = if degree == 12 { 2 } else { 1 };
        Costs {
            embedding: Models::embedding(degree),
            cover_seconds: cover_seconds + descents / covers as f64,
            setup_seconds: 0.0,
            height_in_a_second: ThetaCover::height_reached(degree, &target.bsd, 1.0 / leaf_seconds),
            covers,
        }
    }

    fn is_exhausted(&self) -> bool {
        self.is_complete && self.queue.is_empty()
    }

    fn advance(&mut self, target: &mut Target, context: &Context) -> Result<Option<ThetaCover>> {
        let stock = Arc::clone(&self.stock);
        let mut stock = locked(&stock);
        let mut descents = 0;
        while let Some(side) = self.next_side(&stock).filter(|_| self.queue.is_empty()) {
            let kind = self.rung.kinds[side];
            if stock.count(kind).0 > self.paired[side] {
                self.pair(side);
            } else if descents < MAX_DESCENTS {
                stock.grow(kind, target, context)?;
                descents += 1;
            } else {
                break;
            }
        }
        self.is_complete = self.next_side(&stock).is_none();
        let Some(&recipe) = self.queue.front() else { return Ok(None) };
        let (models, primes) = (self.models(&stock, recipe), target.local.primes());
        let cover = ThetaCover::new(models, target.curve(), &primes, &target.torsion, context)?;
        self.queue.pop_front();
        Ok(Some(cover))
    }

    fn follow(&mut self, target: &mut Target, _: &Context) -> Result<()> {
        locked(&self.stock).follow(target);
        *self = Self::new(self.rung, Arc::clone(&self.stock));
        Ok(())
    }

    /// The list starts again with the classes that are still fresh. Their descents are kept.
    fn is_spent(&self, _: &ThetaCover) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Curve;
    use crate::rank::{GroupSearch, Method};

    #[test]
    fn descents_find_generators_of_the_known_heights() {
        // Heights by PARI: of the published generator for 7823, and by BSD for the others, which
        // are from x + y + z = xyz = 773 and (x + y + z)³ = N·(x³ + y³ + z³) for N = 827, where
        // Sha has order 9, and N = 719.
        for (ainvs, height) in [
            ([0, 0, 0, 0, 7823], 77.62),
            ([773, 0, 773, 0, 0], 806.6),
            ([0, 0, 0, -15_271_450_641, -2_143_742_207_791_042_287_i64], 1094.7 / 9.0),
            ([0, 0, 0, -10_035_763_893, -924_773_152_593_065_787], 1075.5),
        ] {
            let mut search = GroupSearch::new(Curve::new(ainvs).unwrap(), Method::Descent);
            assert_eq!(search.find_point(&Context::default().with_timeout(120.0)), Ok(true));
            let found = search.report().regulator;
            assert!((found / height - 1.0).abs() < 0.01, "{ainvs:?} has {found}");
        }
    }
}
