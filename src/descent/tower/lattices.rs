//! The lattices at a bad prime, spanned by p-adic points of the top stage.
//!
//! A lattice Λ gives a point P the *excess* ln |P|_Λ − h_p(P)/8, where h_p is its local height.
//! That much is added to the size of a rational point as a primitive vector of Λ. The *score* is
//! the excess less 1/n times ln of the index of Λ, and the time of a search is proportional to
//! exp(2·score/(n − 1)). Any lattice is valid, so a poor sample costs time and nothing else.

use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

use super::branches::Tower;
use super::lift::{Fibre, Lift, quadratic};
use super::local::{DOUBLINGS, LocalPoint, Site};
use super::size;
use crate::Context;
use crate::arith::hermite::Hermite;
use crate::arith::integer::ln_abs;
use crate::arith::matrix::Matrix;
use crate::arith::padic::{Padic, Padics};
use crate::arith::ring::Ring;
use crate::arith::series::Series;

/// A point whose score in the lattice of a component is within this times ln p of the lattice's
/// own is taken to lie on that component.
const SAME_COMPONENT: f64 = 0.1;

/// The samples in a batch, which is doubled at 2 and 3. The first span takes two batches, and on
/// the survey's curves the next nearly always confirms it.
const BATCH: usize = 4;
const MAX_BATCHES: usize = 6;

/// The samples for each component after which those that are still unseen are given up.
const PATIENCE: usize = 12;

/// A lattice of p-power index in Zⁿ.
#[derive(Clone, Debug)]
pub struct LocalLattice {
    pub basis: Matrix,
    /// The least e with e·Zⁿ inside it, and e times the forms that give coordinates in the basis.
    pub exponent: Integer,
    forms: Matrix,
    pub excess: f64,
    pub score: f64,
}

/// Some points of the top stage above one point of the curve.
struct Sample {
    x: Rational,
    correction: f64,
    /// Each with the valuation of its (X, Z).
    lifts: Vec<(Lift<Padic>, i32)>,
}

/// A random walk on the p-adic points of the top stage.
struct Sampler<'a> {
    tower: &'a Tower,
    site: &'a Site,
    padics: Padics,
    x: Rational,
    random: fastrand::Rng,
    context: &'a Context,
}

/// The one lattice that serves all points best, or `None` if it cannot be computed or the context
/// has ended. `index` is that of the prime among the sites.
pub fn whole(tower: &Tower, index: usize, context: &Context) -> Option<LocalLattice> {
    Sampler::with_enough_digits(tower, index, context, Sampler::whole)
}

/// A lattice for each of the `count` components of the special fibre, at an odd prime. The list is
/// empty if it would take longer to search than the `whole` lattice.
pub fn components(
    tower: &Tower,
    index: usize,
    count: usize,
    whole: &LocalLattice,
    context: &Context,
) -> Option<Vec<LocalLattice>> {
    Sampler::with_enough_digits(tower, index, context, |sampler| sampler.components(count, whole))
}

/// The time to search the `lattices` over that to search `whole`.
pub fn relative_time(lattices: &[LocalLattice], whole: &LocalLattice) -> f64 {
    let n = whole.basis.height() as f64;
    lattices.iter().map(|lattice| (2.0 * (lattice.score - whole.score) / (n - 1.0)).exp()).sum()
}

/// The intersection of one or more lattices at different primes, and an e with e·Zⁿ inside it.
pub fn intersection(lattices: &[&LocalLattice]) -> (Matrix, Integer) {
    let pairs: Vec<_> =
        lattices.iter().map(|lattice| (&lattice.basis, &lattice.exponent)).collect();
    Hermite::intersection_of(&pairs)
}

impl<'a> Sampler<'a> {
    fn with_enough_digits<T>(
        tower: &'a Tower,
        index: usize,
        context: &'a Context,
        work: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let (site, point): (_, &LocalPoint) = (&tower.ground.sites[index], &tower.points[index]);
        (0..DOUBLINGS).find_map(|doublings| {
            let padics = site.padics(site.prime()?, &tower.stages, doublings);
            let x = site.liftable(&padics, &tower.ground.jacobians, tower.stages.top(), point)?;
            let random = fastrand::Rng::with_seed(doublings.into());
            work(&mut Self { tower, site, padics, x, random, context })
        })
    }

    fn dimension(&self) -> usize {
        self.tower.stages.dimension()
    }

    fn ln_prime(&self) -> f64 {
        ln_abs(self.padics.prime())
    }

    /// The next point of the walk, or `None` if the digits are too few.
    fn sample(&mut self) -> Option<Sample> {
        self.context.check().ok()?;
        let (Tower { stages, ground, .. }, padics) = (self.tower, &self.padics);
        self.x =
            self.site.wander(padics, &ground.jacobians, stages.top(), &self.x, &mut self.random)?;
        let fibre =
            Fibre { first: self.random.u8(..), limit: self.dimension() / 2, ..Fibre::WHOLE };
        let lifts = stages.lifts(padics, &[padics.rational(&self.x)?, padics.one()], fibre);
        let with_valuation = |mut lift: Lift<Padic>| {
            lift.point.truncate(stages.dimension());
            let below = stages.down(padics, &lift.point);
            let least = below.iter().min_by_key(|x| x.valuation())?;
            (least.precision() > least.valuation()).then_some((lift, least.valuation()))
        };
        let lifts: Vec<_> = lifts.into_iter().map(with_valuation).collect::<Option<_>>()?;
        let correction = size::correction(padics, &stages.model, &self.x)?;
        (!lifts.is_empty()).then(|| Sample { x: self.x.clone(), correction, lifts })
    }

    /// Takes samples until a further batch leaves the best lattice as it is.
    fn whole(&mut self) -> Option<LocalLattice> {
        let batch = if *self.padics.prime() < 5 { 2 * BATCH } else { BATCH };
        let mut samples: Vec<_> = (0..batch).map(|_| self.sample()).collect::<Option<_>>()?;
        let mut last: Option<LocalLattice> = None;
        for _ in 0..MAX_BATCHES {
            for _ in 0..batch {
                samples.push(self.sample()?);
            }
            let Some(best) = self.best_span(&samples) else {
                // Too few digits, unless the samples are still too few to span the space.
                (samples.len() <= 2 * batch).then_some(())?;
                continue;
            };
            if last.replace(best.clone()).is_some_and(|last| last.basis == best.basis) {
                break;
            }
        }
        last
    }

    /// Spans the points, each scaled to have a size in one interval of length 1, and takes the
    /// best such interval.
    fn best_span(&self, samples: &[Sample]) -> Option<LocalLattice> {
        let correction = samples.iter().map(|s| s.correction).sum::<f64>() / samples.len() as f64;
        let lifts: Vec<_> = samples.iter().flat_map(|sample| &sample.lifts).collect();
        let mut best: Option<LocalLattice> = None;
        for start in (0..8).filter(|&start| lifts.iter().any(|(_, v)| v.rem_euclid(8) == start)) {
            let shift = |valuation: i32| (valuation - start).div_euclid(8);
            let vectors: Vec<_> =
                lifts.iter().map(|(lift, v)| (&lift.point[..], shift(*v))).collect();
            let left = lifts.iter().map(|(_, v)| v - 8 * shift(*v)).sum::<i32>();
            let lattice = self.span(&vectors, f64::from(left) / lifts.len() as f64, correction)?;
            best = best.filter(|best| best.score <= lattice.score).or(Some(lattice));
        }
        best
    }

    /// The span of the vectors, each divided by a power of p, scaled to be primitive in Zⁿ. Its
    /// score is for a primitive point whose (X, Z) has this `valuation` before that scaling.
    fn span(
        &self,
        vectors: &[(&[Padic], i32)],
        valuation: f64,
        correction: f64,
    ) -> Option<LocalLattice> {
        let least = |measure: fn(&Padic) -> i32| {
            vectors.iter().flat_map(|&(v, shift)| v.iter().map(move |x| measure(x) - shift)).min()
        };
        let (padics, scale) = (&self.padics, least(Padic::valuation)?);
        let modulus = padics.power((least(Padic::precision)? - scale).min(padics.digits()));
        let mut span = Hermite::new(self.dimension(), modulus.clone());
        for &(vector, shift) in vectors {
            span.insert(vector.iter().map(|x| padics.shifted(x, scale + shift)).collect());
        }
        let basis = span.basis();
        let (inverse, exponent) = basis.inverse().filter(|(_, exponent)| exponent < modulus)?;
        let ln_index = (0..basis.height()).map(|i| ln_abs(&basis[i][i])).sum::<f64>();
        let excess = (valuation / 8.0 - f64::from(scale)) * self.ln_prime() - correction / 8.0;
        let score = excess - ln_index / basis.height() as f64;
        Some(LocalLattice { basis, exponent, forms: inverse.transpose(), excess, score })
    }

    fn components(&mut self, count: usize, whole: &LocalLattice) -> Option<Vec<LocalLattice>> {
        let mut lattices: Vec<LocalLattice> = Vec::new();
        for _ in 0..PATIENCE * count {
            let sample = self.sample()?;
            let Some(radius) = self.disc(&sample.x) else { continue };
            for (lift, valuation) in &sample.lifts {
                let holds =
                    |lattice| self.holds(lattice, &lift.point, *valuation, sample.correction);
                if !lattices.iter().any(holds) {
                    lattices.push(self.component(&sample, &radius, lift, *valuation)?);
                }
                let expected = count.max(lattices.len()) as f64 / lattices.len() as f64;
                if relative_time(&lattices, whole) * expected >= 1.0 {
                    return Some(Vec::new());
                }
            }
            if lattices.len() >= count {
                break;
            }
        }
        Some(lattices)
    }

    /// An r for which x + r·z is a coordinate on the smooth model near the point with this x.
    /// There is none near the points of order 1 and 2.
    fn disc(&self, x: &Rational) -> Option<Padic> {
        let (padics, model) = (&self.padics, &self.tower.stages.model);
        let x = padics.rational(x)?;
        let cofactor = quadratic(padics, model, &x, &padics.one());
        let y = padics.mul(&x, &cofactor).valuation() / 2;
        let linear = padics.add(&padics.add(&x, &x), &padics.integer(&model.a));
        let slope = padics.add(&cofactor, &padics.mul(&x, &linear));
        let radius = || padics.integer(&padics.prime().pow(y as u32).complete());
        (x.valuation() >= 0 && slope.valuation() >= y).then(radius)
    }

    /// Whether the point is on the component of the `lattice`.
    fn holds(
        &self,
        lattice: &LocalLattice,
        point: &[Padic],
        valuation: i32,
        correction: f64,
    ) -> bool {
        let coordinates = self.padics.apply(&lattice.forms, point);
        let ln_norm = size::ln_largest(&self.padics, &coordinates) + ln_abs(&lattice.exponent);
        let excess = ln_norm + (f64::from(valuation) * self.ln_prime() - correction) / 8.0;
        excess <= lattice.excess + SAME_COMPONENT * self.ln_prime()
    }

    /// The span of the Taylor coefficients of the cover at a point. Two more than n allow for a
    /// point where a hyperplane meets the component to high order.
    fn component(
        &self,
        sample: &Sample,
        radius: &Padic,
        lift: &Lift<Padic>,
        valuation: i32,
    ) -> Option<LocalLattice> {
        let series = Series::new(&self.padics, self.dimension() + 2);
        let x = series.polynomial([self.padics.rational(&sample.x)?, radius.clone()]);
        let lift =
            self.tower.stages.lifts(&series, &[x, series.one()], Fibre::only(lift.signs)).pop()?;
        let coordinates = &lift.point[..self.dimension()];
        let columns: Vec<Vec<_>> =
            (0..series.terms).map(|k| coordinates.iter().map(|f| f[k].clone()).collect()).collect();
        let vectors: Vec<_> = columns.iter().map(|column| (&column[..], 0)).collect();
        self.span(&vectors, valuation.into(), sample.correction)
    }
}
