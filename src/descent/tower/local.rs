//! Local points of the stages, kept as the exact x of their image on the curve.
//!
//! The Jacobian of a stage acts on it, and multiplies the next stage's obstruction by a class of
//! x. So a point moves up a stage by one translation for each generator of that class, and random
//! translations give every point of the stage.

use rug::{Complete, Float, Integer, Rational};

use super::jacobians::Jacobians;
use super::lift::{Fibre, Forms, Stages, functions, quadratic};
use crate::arith::discs::{Disc, Discs};
use crate::arith::integer::valuation;
use crate::arith::padic::Padics;
use crate::arith::place::{Place, SquareClass, Subgroup};
use crate::arith::poly::Poly;
use crate::arith::ring::{Completion, Reals, Ring};
use crate::descent::two_isogeny::Model;

/// How often the precision is doubled before a cover is given up.
pub const DOUBLINGS: u32 = 6;

/// A pass finds a given class with probability at least 1/4.
const MAX_PASSES: usize = 200;

/// A point of the stage below the top, and the class of x by which to move it so that it lifts.
#[derive(Clone, Debug)]
pub struct LocalPoint {
    pub x: Rational,
    pub defect: SquareClass,
}

/// One bad place, with points on each curve of [`Jacobians::models`].
#[derive(Clone, Debug)]
pub struct Site {
    pub place: Place,
    /// The x of points near to and far from each singular point, with its class. They give every
    /// class of x and generate the group of components.
    seeds: Vec<Vec<(Rational, SquareClass)>>,
    /// One more such x on E, from which all points are reached. As it is no seed, no translation
    /// meets its own step.
    start: Option<Rational>,
    /// The valuation of the discriminant of E.
    depth: u32,
}

impl Site {
    /// `ranks` has the dimension of the group of classes of x on each governor.
    pub fn new(place: Place, models: &[Model], ranks: &[usize]) -> Self {
        let mut random = fastrand::Rng::with_seed(5);
        let pass = |model: &Model, random: &mut fastrand::Rng| match &place {
            Place::Real => real_seeds(model, random),
            Place::Prime(p) => padic_seeds(model, p, random),
        };
        let start = (0..MAX_PASSES).find_map(|_| pass(&models[0], &mut random).pop());
        let seeds = models.iter().enumerate().map(|(index, model)| {
            let mut seeds = Vec::new();
            for _ in 0..MAX_PASSES {
                let found = pass(model, &mut random);
                seeds.extend(found.iter().map(|x| (x.clone(), class_of(&place, x))));
                let rank = generators(&seeds).len();
                if !seeds.is_empty() && ranks.get(index).is_none_or(|&full| rank == full) {
                    break;
                }
            }
            random.shuffle(&mut seeds);
            seeds
        });
        let depth = match &place {
            Place::Real => 0,
            Place::Prime(p) => depth(&models[0], p),
        };
        Self { seeds: seeds.collect(), start, place, depth }
    }

    pub fn prime(&self) -> Option<&Integer> {
        match &self.place {
            Place::Real => None,
            Place::Prime(p) => Some(p),
        }
    }

    /// The p-adic numbers for a tower, after that many doublings of the precision.
    pub fn padics(&self, p: &Integer, stages: &Stages, doublings: u32) -> Padics {
        let per_stage = if *p == 2 { 12 } else { 2 } + self.depth;
        Padics::new(p, (per_stage * stages.top() as u32 + 8) << doublings)
    }

    /// A point to lift to stage 1 with this twist.
    pub fn first_point(&self, twist: &Integer) -> Option<LocalPoint> {
        let x = self.start.clone()?;
        Some(LocalPoint { defect: class_of(&self.place, &x) ^ self.place.class(twist), x })
    }

    /// A point of the top stage, whose `defect` is the class of its obstruction under the forms of
    /// the `next` stage.
    pub fn obstruction(
        &self,
        jacobians: &Jacobians,
        stages: &Stages,
        point: &LocalPoint,
        next: &Forms,
    ) -> Option<LocalPoint> {
        (0..DOUBLINGS).find_map(|doublings| match &self.place {
            Place::Real => {
                let reals = Reals { bits: (128 + 4 * stages.bits()) << doublings };
                self.obstruction_in(&reals, jacobians, stages, point, next)
            }
            Place::Prime(p) => {
                let padics = self.padics(p, stages, doublings);
                self.obstruction_in(&padics, jacobians, stages, point, next)
            }
        })
    }

    fn obstruction_in<F: Completion>(
        &self,
        field: &F,
        jacobians: &Jacobians,
        stages: &Stages,
        point: &LocalPoint,
        next: &Forms,
    ) -> Option<LocalPoint> {
        let x = self.liftable(field, jacobians, stages.top(), point)?;
        let lift = stages.lifts(field, &[field.rational(&x)?, field.one()], Fibre::ANY).pop()?;
        let value = next.obstruction(field, &functions(field, stages.top(), &lift.point));
        Some(LocalPoint { x, defect: class_of(&self.place, &field.approximation(&value)?) })
    }

    /// The x of a point that lifts to this `stage`, if the precision suffices.
    pub fn liftable<F: Completion>(
        &self,
        field: &F,
        jacobians: &Jacobians,
        stage: usize,
        point: &LocalPoint,
    ) -> Option<Rational> {
        let generators = generators(&self.seeds[jacobians.governing(stage)]);
        let subset = |bits: u32| {
            generators.iter().enumerate().filter(move |(i, _)| bits >> i & 1 == 1).map(|(_, g)| g)
        };
        let class = |bits: u32| subset(bits).fold(0, |sum, (_, class)| sum ^ class);
        let bits = (0..1 << generators.len()).find(|&bits| class(bits) == point.defect)?;
        subset(bits).try_fold(point.x.clone(), |x, (step, _)| {
            let step = jacobians.unshifted(field, stage, &field.rational(step)?);
            let step = jacobians.image(field, stage - 1, step)?;
            translate(field, &jacobians.models[0], &x, &step)
        })
    }

    /// The x of a p-adic point of this `stage`, moved by random points of its Jacobian: as a rule
    /// one that changes the component, and one that is anywhere on the smooth part of the model.
    pub fn wander(
        &self,
        padics: &Padics,
        jacobians: &Jacobians,
        stage: usize,
        x: &Rational,
        random: &mut fastrand::Rng,
    ) -> Option<Rational> {
        let index = jacobians.jacobian(stage);
        let (model, p) = (&jacobians.models[index], padics.prime());
        let seeds = self.seeds[index].iter().map(|(x, _)| x);
        let singular: Vec<_> = seeds.filter(|x| *p < 5 || is_singular(model, x, p)).collect();
        let seed = random.choice(singular).filter(|_| random.u8(..4) > 0).cloned();
        let mut integers = (0..8).map(|_| Integer::from(random.u64(..)));
        let smooth = integers.find(|x| is_abscissa(model, x, &self.place)).map(Rational::from);
        seed.iter().chain(&smooth).try_fold(x.clone(), |x, step| {
            let step = jacobians.image(padics, stage, padics.rational(step)?)?;
            translate(padics, &jacobians.models[0], &x, &step)
        })
    }
}

fn is_abscissa(model: &Model, x: &Integer, place: &Place) -> bool {
    place.is_square(&(((x + &model.a).complete() * x + &model.b) * x))
}

/// Whether x is that of the singular point modulo p.
fn is_singular(Model { a, b }: &Model, x: &Rational, p: &Integer) -> bool {
    let (n, linear) = (x.numer(), (x.numer() + a).complete());
    let cofactor = (&linear * n).complete() + b;
    let slope = (linear + n) * n + &cofactor;
    x.is_integer() && slope.is_divisible(p) && (cofactor * n).is_divisible(p)
}

fn class_of(place: &Place, x: &Rational) -> SquareClass {
    place.class(x.numer()) ^ place.class(x.denom())
}

/// The earliest seeds whose classes are a basis of all their classes.
fn generators(seeds: &[(Rational, SquareClass)]) -> Vec<&(Rational, SquareClass)> {
    let mut span = Subgroup::default();
    seeds.iter().filter(|(_, class)| span.insert(*class)).collect()
}

/// x of P + Q or of P − Q, from x of each.
fn translate<F: Completion>(
    field: &F,
    model: &Model,
    x: &Rational,
    other: &F::Element,
) -> Option<Rational> {
    let (x, one) = (field.rational(x)?, field.one());
    let (sum, product) = (field.add(&x, other), field.mul(&x, other));
    let [f, g] = [&x, other].map(|x| quadratic(field, model, x, &one));
    let ys = field.sqrt(&field.mul(&field.mul(&f, &g), &product))?;
    let terms = [field.mul(&sum, &product), product, sum, ys];
    let weights = [1.into(), (&model.a * 2_u32).complete(), model.b.clone(), 2.into()];
    let gap = field.sub(&x, other);
    field.approximation(&field.div(&field.form(&weights, &terms), &field.mul(&gap, &gap))?)
}

/// The valuation of b²·(a² − 4b).
fn depth(model: &Model, p: &Integer) -> u32 {
    2 * valuation(&model.b, p) + valuation(&model.dual().b, p)
}

/// A point in each disc about the roots, as far as a few tries find one.
fn padic_seeds(model: &Model, p: &Integer, random: &mut fastrand::Rng) -> Vec<Rational> {
    // With x = n/p², the integers n reach the points near the identity too.
    let (scale, place) = (p.square_ref().complete(), Place::Prime(p.clone()));
    let scaled =
        Model { a: (&model.a * &scale).complete(), b: (&model.b * &scale).complete() * &scale };
    let cubic = Poly::new([Integer::new(), scaled.b.clone(), scaled.a.clone(), Integer::from(1)]);
    let mut discs = Discs::new(&cubic, p);
    for _ in 0..valuation(&model.b, p).max(valuation(&model.dual().b, p)) + 5 {
        discs.deepen();
    }
    let tries = if *p == 2 { 12 } else { 3 };
    let seed = |disc: &Disc| {
        let n = (0..tries).map(|_| disc.sample(random)).find(|n| is_abscissa(&scaled, n, &place));
        n.map(|n| Rational::from((n, &scale)))
    };
    discs.all.iter().filter_map(seed).collect()
}

/// Two points on each real component.
fn real_seeds(model: &Model, random: &mut fastrand::Rng) -> Vec<Rational> {
    let bits = 128 + 2 * (model.a.significant_bits() + model.b.significant_bits());
    let real = |n: &Integer| Float::with_val(bits, n);
    let (gap, zero) = (real(&model.dual().b).sqrt(), Float::new(bits));
    let stretches = if gap.is_nan() {
        vec![(zero, real(&model.b).sqrt())]
    } else {
        let mut roots = [zero, (gap.clone() - &model.a) / 2_u32, (-gap - &model.a) / 2_u32];
        roots.sort_by(Float::total_cmp);
        let [low, middle, high] = roots;
        vec![(low.clone(), middle - &low), (high.clone(), high - low)]
    };
    let inside = |(start, length): &(Float, Float)| {
        (length.clone() * (0.1 + 0.8 * random.f64()) + start).to_rational()
    };
    stretches.iter().chain(&stretches).filter_map(inside).collect()
}
