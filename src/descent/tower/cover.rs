//! The top of a tower, as a cover for the lattice search.

use std::hash::Hash;

use rug::{Float, Integer, Rational};

use super::Stage;
use super::arcs::RealLocus;
use super::branches::Tower;
use super::frame::reduced_frame;
use super::jacobians::curve_of;
use super::lattices::{self, LocalLattice};
use crate::arith::f2::Bits;
use crate::arith::integer::{ln_abs, make_primitive};
use crate::arith::matrix::Matrix;
use crate::arith::ring::{Rationals, Ring};
use crate::cover::{ArcCover, Embedding};
use crate::curve::{Component, MinimalCurve, Point, Reduction};
use crate::search::{ArcSearch, Precision};
use crate::{Context, Result};

/// Below this prime, the points of a component are too few to tell it from its neighbours.
const LEAST_SPLIT_PRIME: u32 = 7;

/// An everywhere locally soluble cover of degree 32 or 64.
#[derive(Clone, Debug)]
pub struct TowerCover {
    pub(super) tower: Tower,
    stage: Stage,
    real: RealLocus,
    /// The coordinates of the arcs and lattices, as forms in those of the tower.
    pub(super) frame: Matrix,
    /// The way back, up to a factor, on the first block.
    unframe: Matrix,
    /// See [`RealLocus::skew`].
    skew: u32,
    /// For each bad prime: the one lattice for all points.
    wholes: Vec<LocalLattice>,
    /// For each bad prime, once computed: a lattice for each component, or none if that is no gain.
    components: Option<Vec<Vec<LocalLattice>>>,
    /// The primes whose components are in use.
    split: Vec<usize>,
    /// The intersections of one lattice from each prime, each with the excess of its points.
    lattices: Vec<(Matrix, f64)>,
}

impl TowerCover {
    /// `None` if the local points cannot be computed, or the context has ended.
    pub(super) fn new(tower: Tower, stage: Stage, context: &Context) -> Option<Self> {
        let sites: Vec<usize> = (1..tower.ground.sites.len()).collect();
        let wholes = context.map(&sites, |&index| Ok(lattices::whole(&tower, index, context)));
        let wholes: Vec<_> = wholes.ok()?.into_iter().collect::<Option<_>>()?;
        let real = RealLocus::new(&tower.stages)?;
        let (lattice, modulus) = lattices::intersection(&wholes.iter().collect::<Vec<_>>());
        let frame = reduced_frame(&lattice, &modulus, real.reals, &real.centres)?;
        let unframe = Matrix::from_fn(4, 4, |i, j| &frame[i][j]).inverse()?.0.primitive();
        let skew = real.skew(&tower.stages, &frame)?;
        let (components, split, lattices) = (None, Vec::new(), Vec::new());
        let mut cover =
            Self { tower, stage, real, frame, unframe, skew, wholes, components, split, lattices };
        cover.lattices = cover.intersections(&[], context).ok()?;
        Some(cover)
    }

    /// The class of x of its points.
    pub fn class(&self) -> &Bits {
        &self.tower.class
    }

    /// What tells it from every other cover.
    pub fn identity(&self) -> impl Hash {
        let twists: Vec<_> = self.tower.stages.upper.iter().map(|stage| &stage.1).collect();
        (
            &self.tower.ground.curve.ainvs,
            &self.tower.stages.first_twist,
            twists,
            self.frame.entries(),
        )
    }

    /// The arcs above the points of a component whose logarithm has a real part within `error`
    /// periods of ±`position`. There are none if no real point lies above them.
    pub fn short_arcs(
        &self,
        component: Component,
        position: &Float,
        error: &Float,
        precision: Precision,
        context: &Context,
    ) -> Result<Vec<Matrix>> {
        let (stages, place) = (&self.tower.stages, (component, position, error));
        let arcs = self.real.short_arcs(stages, &self.frame, place, precision, context);
        context.check().map(|()| arcs.unwrap_or_default())
    }

    /// For a typical point above one of height h: ln of its largest coordinate, as a primitive
    /// vector of its lattice, less h/8.
    pub(super) fn ln_size_offset(&self) -> f64 {
        self.lattices.iter().map(|(_, excess)| excess).sum::<f64>() / self.lattices.len() as f64
    }

    /// The lattices that come from the components at the `split` primes, each made primitive.
    fn intersections(&self, split: &[usize], context: &Context) -> Result<Vec<(Matrix, f64)>> {
        let mut choices: Vec<Vec<&LocalLattice>> = vec![Vec::new()];
        for (i, whole) in self.wholes.iter().enumerate() {
            let components = self.components.as_ref().filter(|_| split.contains(&i));
            let options = components.map_or(std::slice::from_ref(whole), |lists| &lists[i]);
            let extended =
                |lattice| choices.iter().map(move |chosen| [&chosen[..], &[lattice]].concat());
            choices = options.iter().flat_map(extended).collect();
        }
        let (frame, real) = (self.frame.transpose(), self.real.excess(&self.frame));
        context.map(&choices, |chosen| {
            let mut basis = &lattices::intersection(chosen).0 * &frame;
            let content = make_primitive(basis.entries_mut());
            let excess = chosen.iter().map(|lattice| lattice.excess).sum::<f64>();
            Ok((basis, real + excess - ln_abs(&content)))
        })
    }

    /// The cover has as many rational components as its Jacobian.
    fn find_components(&self, context: &Context) -> Result<Vec<Vec<LocalLattice>>> {
        let Tower { ground, stages, .. } = &self.tower;
        let primes = &ground.descent.classes.primes;
        let model = &ground.jacobians.models[ground.jacobians.jacobian(stages.top())];
        let jacobian = MinimalCurve::at_primes(&curve_of(model), primes).0;
        context.map(&(0..primes.len()).collect::<Vec<_>>(), |&i| {
            let reduction = Reduction::new(&jacobian, &primes[i]);
            let found =
                reduction.filter(|_| primes[i] >= LEAST_SPLIT_PRIME).and_then(|reduction| {
                    let count = reduction.tamagawa as usize;
                    lattices::components(&self.tower, i + 1, count, &self.wholes[i], context)
                });
            context.check().map(|()| found.unwrap_or_default())
        })
    }

    /// The primes that are worth splitting, with their numbers of components. The greatest saving
    /// for each doubling of the lattices comes first.
    fn splittable(&self) -> Vec<(usize, usize)> {
        let lists =
            self.components.iter().flatten().enumerate().filter(|(_, list)| !list.is_empty());
        let cost = |(i, list): (usize, &Vec<LocalLattice>)| {
            let time = lattices::relative_time(list, &self.wholes[i]);
            (time.ln() / (list.len() as f64).ln(), (i, list.len()))
        };
        let mut primes: Vec<_> = lists.map(cost).collect();
        primes.sort_by(|a, b| a.0.total_cmp(&b.0));
        primes.into_iter().map(|(_, prime)| prime).collect()
    }
}

impl ArcCover for TowerCover {
    fn embedding(&self) -> Embedding {
        self.stage.embedding()
    }

    fn precision(&self, depth: u32) -> Precision {
        let n = self.embedding().dimension;
        let bits = Precision::for_depth(n, depth, f64::from(self.skew) / n as f64).bits;
        Precision { bits, terms: self.real.terms(bits) }
    }

    fn arcs(&self, precision: Precision, context: &Context) -> Result<Option<Vec<Matrix>>> {
        let arcs = self.real.arcs(&self.tower.stages, &self.frame, precision, context);
        context.check().map(|()| arcs)
    }

    fn lattices(&self, _: &Context) -> Result<Vec<Matrix>> {
        Ok(self.lattices.iter().map(|(basis, _)| basis.clone()).collect())
    }

    fn image(&self, vector: &[Integer]) -> Option<Point> {
        let Tower { ground, stages, .. } = &self.tower;
        let block: Vec<_> = self.unframe.apply(vector).into_iter().map(Rational::from).collect();
        let below = stages.down(&Rationals, &block);
        let x = ground.descent.x_on_minimal_model(Rationals.div(&below[0], &below[1])?);
        let curve = &ground.curve.curve;
        curve.lift_x(x).filter(|point| curve.order(point).is_none())
    }

    fn height_at(&self, search: &ArcSearch, depth: u32) -> f64 {
        8.0 * (search.ln_size_reached(depth) - self.ln_size_offset())
    }

    fn can_split(&self) -> bool {
        self.components.is_none() || self.split.len() < self.splittable().len()
    }

    fn split(&mut self, most: usize, context: &Context) -> Result<bool> {
        if self.components.is_none() && most > 1 {
            self.components = Some(self.find_components(context)?);
        }
        let (mut count, mut split) = (1, Vec::new());
        for (prime, components) in self.splittable() {
            if count * components <= most {
                count *= components;
                split.push(prime);
            }
        }
        if split == self.split {
            return Ok(false);
        }
        self.lattices = self.intersections(&split, context)?;
        self.split = split;
        Ok(true)
    }
}
