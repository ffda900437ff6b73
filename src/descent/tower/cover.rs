//! The top of a tower, as a cover for the lattice search.

use rug::{Integer, Rational};

use super::Stage;
use super::arcs::RealLocus;
use super::branches::Tower;
use super::jacobians::curve_of;
use super::lattices::{self, LocalLattice};
use crate::arith::f2::Bits;
use crate::arith::matrix::Matrix;
use crate::arith::ring::{Rationals, Ring};
use crate::cover::{ArcCover, Embedding};
use crate::curve::{MinimalCurve, Point, Reduction};
use crate::search::{ArcSearch, Precision};
use crate::{Context, Result};

/// Below this prime, the points of a component are too few to tell it from its neighbours.
const LEAST_SPLIT_PRIME: u32 = 7;

/// The lattices of a bad prime.
#[derive(Clone, Debug)]
struct Choice {
    whole: LocalLattice,
    /// One for each component, once they have been computed; none if they are no gain.
    components: Option<Vec<LocalLattice>>,
    is_split: bool,
}

impl Choice {
    fn lattices(&self) -> &[LocalLattice] {
        let components = self.components.as_deref().filter(|_| self.is_split);
        components.unwrap_or(std::slice::from_ref(&self.whole))
    }

    /// ln of the factor by which splitting multiplies the time, over ln of that for the lattices.
    fn merit(&self) -> Option<(f64, usize)> {
        let components = self.components.as_ref().filter(|list| !list.is_empty())?;
        let time = lattices::relative_time(components, &self.whole);
        Some((time.ln() / (components.len() as f64 + 0.1).ln(), components.len()))
    }
}

/// An everywhere locally soluble cover of degree 32 or 64.
#[derive(Clone, Debug)]
pub struct TowerCover {
    pub(super) tower: Tower,
    stage: Stage,
    real: RealLocus,
    /// One for each site after the real place.
    primes: Vec<Choice>,
}

impl TowerCover {
    /// `None` if the local points cannot be computed, or the context has ended.
    pub(super) fn new(tower: Tower, stage: Stage, context: &Context) -> Option<Self> {
        let sites: Vec<usize> = (1..tower.ground.sites.len()).collect();
        let lattices = context.map(&sites, |&index| Ok(lattices::whole(&tower, index, context)));
        let choice =
            |whole: Option<_>| Some(Choice { whole: whole?, components: None, is_split: false });
        let primes = lattices.ok()?.into_iter().map(choice).collect::<Option<_>>()?;
        Some(Self { real: RealLocus::new(&tower.stages)?, tower, stage, primes })
    }

    /// The class of x of its points.
    pub fn class(&self) -> &Bits {
        &self.tower.class
    }

    /// Finds the lattices of the components at each prime that lacks them.
    fn find_components(&mut self, context: &Context) -> Result<()> {
        let Tower { ground, stages, .. } = &self.tower;
        let primes = &ground.descent.classes.primes;
        let model = &ground.jacobians.models[ground.jacobians.jacobian(stages.top())];
        let jacobian = MinimalCurve::at_primes(&curve_of(model), primes).0;
        let missing: Vec<_> =
            (0..primes.len()).filter(|&i| self.primes[i].components.is_none()).collect();
        let found = context.map(&missing, |&i| {
            let reduction = Reduction::new(&jacobian, &primes[i]);
            let found =
                reduction.filter(|_| primes[i] >= LEAST_SPLIT_PRIME).and_then(|reduction| {
                    let count = reduction.tamagawa as usize;
                    lattices::components(&self.tower, i + 1, count, &self.primes[i].whole, context)
                });
            context.check().map(|()| found.unwrap_or_default())
        })?;
        missing.iter().zip(found).for_each(|(&i, found)| self.primes[i].components = Some(found));
        Ok(())
    }
}

impl ArcCover for TowerCover {
    fn embedding(&self) -> Embedding {
        self.stage.embedding()
    }

    fn arcs(&self, precision: Precision, context: &Context) -> Result<Option<Vec<Matrix>>> {
        let arcs = self.real.arcs(&self.tower.stages, precision, context);
        context.check().map(|()| arcs)
    }

    fn lattices(&self, context: &Context) -> Result<Vec<Matrix>> {
        let mut choices: Vec<Vec<&LocalLattice>> = vec![Vec::new()];
        for prime in &self.primes {
            let extended =
                |lattice| choices.iter().map(move |chosen| [&chosen[..], &[lattice]].concat());
            choices = prime.lattices().iter().flat_map(extended).collect();
        }
        let n = self.tower.stages.dimension();
        context.map(&choices, |chosen| Ok(lattices::intersection(n, chosen)))
    }

    fn image(&self, vector: &[Integer]) -> Option<Point> {
        let Tower { ground, stages, .. } = &self.tower;
        let point: Vec<Rational> = vector.iter().map(Rational::from).collect();
        let below = stages.down(&Rationals, &point);
        let x = ground.descent.x_on_minimal_model(Rationals.div(&below[0], &below[1])?);
        let curve = &ground.curve.curve;
        curve.lift_x(x).filter(|point| curve.order(point).is_none())
    }

    fn height_at(&self, search: &ArcSearch, depth: u32) -> f64 {
        let mean = |list: &[LocalLattice]| {
            list.iter().map(|lattice| lattice.excess).sum::<f64>() / list.len() as f64
        };
        let finite: f64 = self.primes.iter().map(|prime| mean(prime.lattices())).sum();
        let Embedding { dimension, degree } = self.embedding();
        let ln_size = search.ln_size_reached(depth) - self.real.excess - finite;
        ln_size * 2.0 * f64::from(degree) / dimension as f64
    }

    fn can_split(&self) -> bool {
        let is_settled =
            |prime: &Choice| prime.is_split || prime.components.as_ref().is_some_and(Vec::is_empty);
        !self.primes.iter().all(is_settled)
    }

    /// Takes the primes greedily, by their gain for each doubling of the lattices.
    fn split(&mut self, most: usize, context: &Context) -> Result<bool> {
        if most < 2 {
            return Ok(false);
        }
        self.find_components(context)?;
        let mut primes: Vec<_> =
            self.primes.iter_mut().filter_map(|prime| Some((prime.merit()?, prime))).collect();
        primes.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0));
        let (mut count, mut changed) = (1, false);
        for ((_, factor), prime) in primes {
            let fits = count * factor <= most;
            changed |= std::mem::replace(&mut prime.is_split, fits) != fits;
            count *= if fits { factor } else { 1 };
        }
        Ok(changed)
    }
}
