//! The points k₁·P₁ + … + kᵣ·Pᵣ + T whose solution may meet further conditions, as far as can be
//! told modulo small primes. No point that does meet them is dropped.

use std::sync::Arc;

use rug::Rational;
use rug::ops::Pow;

use super::Puzzle;
use super::residues::{Residue, Residues};
use crate::arith::formula::{Evaluated, Formula, NoValue, defined};
use crate::arith::primes::primes_in;
use crate::curve::{FiniteCurve, FinitePoint, MinimalCurve, ModelChange, Point};
use crate::{Context, Result};

/// Large enough that few points reduce to a pole, small enough that each verdict is used often.
/// Each of these 70 primes stops about half of the points that miss a square.
const PRIMES: std::ops::Range<u64> = 100..500;

/// The most tests in a [`Goal`].
pub const MAX_TESTS: usize = u64::BITS as usize;

/// What is asked of a formula's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    Square,
    Zero,
}

/// A demand on a formula in the variables of a system.
///
/// It is judged before a solution is put in lowest terms. So for an integral puzzle the formula
/// must be homogeneous, and of even degree if it is to be a square. This is not checked.
pub struct Test {
    pub formula: Formula,
    pub demand: Demand,
}

/// Tests that must all pass, and tests of which one must pass if there are any.
pub struct Goal {
    pub all: Vec<Test>,
    pub any: Vec<Test>,
}

/// A bit for each test that may still pass, those of `all` first, and 1 in the unused places.
type Hopes = u64;

impl Goal {
    fn allows(&self, hopes: Hopes) -> bool {
        let hoped = |i: usize| hopes >> i & 1 == 1;
        let (all, any) = (self.all.len(), self.any.len());
        (0..all).all(hoped) && (any == 0 || (all..all + any).any(hoped)) && hopes != 0
    }

    fn hopes(&self, field: &Residues, values: &[Residue], context: &Context) -> Result<Hopes> {
        let mut hopes = Hopes::MAX;
        for (i, Test { formula, demand }) in self.all.iter().chain(&self.any).enumerate() {
            let value = defined(formula.evaluate(field, values, context))?;
            let fails = value.is_some_and(|x| match demand {
                Demand::Square => !field.may_be_square(&x),
                Demand::Zero => !field.may_vanish(&x),
            });
            hopes ^= Hopes::from(fails) << i;
        }
        Ok(hopes)
    }
}

/// The group and the puzzle modulo one prime.
struct Reduction {
    prime: u32,
    /// u = c₀·X + c₁ and v = c₂·Y, in the coordinates of [`FiniteCurve`].
    coordinates: [u64; 3],
    /// For each generator, its multiples 0, 1, 2, … up to its order or the bound.
    multiples: Vec<Vec<FinitePoint>>,
    torsion: Vec<FinitePoint>,
    /// By 2·X, plus 1 for the larger Y. They are found when first needed.
    verdicts: Vec<Option<Hopes>>,
}

impl Reduction {
    /// k times a generator, for |k| within the bound.
    fn multiple(&self, generator: usize, k: i64) -> FinitePoint {
        let (multiples, p) = (&self.multiples[generator], u64::from(self.prime));
        let (x, y) = multiples[k.unsigned_abs() as usize % multiples.len()]?;
        Some((x, if k < 0 { (p - y) % p } else { y }))
    }
}

/// The multiples of the generators, and the index of a torsion point.
pub type Candidate = (Vec<i64>, usize);

/// A walk through the box |kᵢ| ≤ bound, by rows along k₁. Each kᵢ runs through 0, 1, −1, 2, …
///
/// A point costs about two additions modulo a prime, and memory does not grow with the box.
pub struct Sieve {
    puzzle: Arc<Puzzle>,
    goal: Goal,
    minimal: MinimalCurve,
    reductions: Vec<Reduction>,
    bound: u32,
    rank: usize,
    /// The rows are numbered by the torsion point, then k₂, …, kᵣ.
    rows: std::ops::Range<u64>,
    torsion_order: u64,
    /// What is left of the latest row, last first.
    survivors: Vec<Candidate>,
}

/// The n-th of 0, 1, −1, 2, −2, …
fn alternating(n: u64) -> i64 {
    if n % 2 == 1 { n.div_ceil(2) as i64 } else { -((n / 2) as i64) }
}

impl Sieve {
    /// `change` leads from the puzzle's curve, on which the points lie, to `minimal`. The goal may
    /// have [`MAX_TESTS`] tests, and the number of points must fit in 64 bits.
    pub fn new(
        puzzle: Arc<Puzzle>,
        goal: Goal,
        (minimal, change): &(MinimalCurve, ModelChange),
        generators: &[Point],
        torsion: &[Point],
        bound: u32,
    ) -> Self {
        let slope = change.u.clone().square() / 36_u32;
        let shift = change.r.clone() - slope.clone() * &minimal.b[0] * 3_u32;
        let coordinates: [Rational; 3] = [slope, shift, change.u.clone().pow(3_u32) / 216_u32];
        let [generators, torsion] = [generators, torsion]
            .map(|points| points.iter().map(|point| change.forward(point)).collect::<Vec<_>>());
        let reduction = |p: u64| {
            let curve = FiniteCurve::new(minimal, p as u32)?;
            let [c0, c1, c2] = coordinates.each_ref().map(|c| Residues(p).reduce(c));
            let multiples = |point: &Point| {
                let point = curve.reduce(point);
                let next = |sum: &FinitePoint| curve.add(*sum, point).map(Some);
                std::iter::successors(Some(None), next).take(bound as usize + 1).collect()
            };
            Some(Reduction {
                prime: p as u32,
                coordinates: [c0?, c1?, c2?],
                multiples: generators.iter().map(multiples).collect(),
                torsion: torsion.iter().map(|point| curve.reduce(point)).collect(),
                verdicts: vec![None; 2 * p as usize],
            })
        };
        let idle = goal.all.is_empty() && goal.any.is_empty();
        let primes = if idle { Vec::new() } else { primes_in(PRIMES) };
        let (rank, torsion_order) = (generators.len(), torsion.len() as u64);
        let rows = torsion_order * (2 * u64::from(bound) + 1).pow(rank.saturating_sub(1) as u32);
        Self {
            reductions: primes.into_iter().filter_map(reduction).collect(),
            puzzle,
            goal,
            minimal: minimal.clone(),
            bound,
            rank,
            rows: 0..rows,
            torsion_order,
            survivors: Vec::new(),
        }
    }

    /// The next point that no prime rules out.
    pub fn next(&mut self, context: &Context) -> Result<Option<Candidate>> {
        while self.survivors.is_empty() && !self.rows.is_empty() {
            self.survivors = self.sift(self.rows.start, context)?;
            self.rows.start += 1;
        }
        Ok(self.survivors.pop())
    }

    fn sift(&mut self, row: u64, context: &Context) -> Result<Vec<Candidate>> {
        let (width, torsion) = (2 * u64::from(self.bound) + 1, (row % self.torsion_order) as usize);
        let digit = |place| alternating(row / self.torsion_order / width.pow(place) % width);
        let others: Vec<i64> = (0..self.rank.saturating_sub(1) as u32).map(digit).collect();
        let length = if self.rank == 0 { 1 } else { width };
        let mut alive: Vec<_> = (0..length).rev().map(|n| (alternating(n), Hopes::MAX)).collect();
        for reduction in &mut self.reductions {
            context.check()?;
            let curve = FiniteCurve::new(&self.minimal, reduction.prime).expect("a good prime");
            let terms = others.iter().enumerate().map(|(i, &k)| reduction.multiple(i + 1, k));
            let start = terms.fold(reduction.torsion[torsion], |sum, term| curve.add(sum, term));
            for (k, hopes) in &mut alive {
                let step = if *k == 0 { None } else { reduction.multiple(0, *k) };
                let Some((x, y)) = curve.add(start, step) else { continue };
                let index = (2 * x + u64::from(2 * y > curve.modulus())) as usize;
                let verdict = match reduction.verdicts[index] {
                    Some(verdict) => verdict,
                    None => judge(&self.puzzle, &self.goal, reduction, (x, y), context)?,
                };
                reduction.verdicts[index] = Some(verdict);
                *hopes &= verdict;
            }
            alive.retain(|&(_, hopes)| self.goal.allows(hopes));
            if alive.is_empty() {
                break;
            }
        }
        let multiples = |k| [k].iter().chain(&others).copied().take(self.rank).collect();
        Ok(alive.into_iter().map(|(k, _)| (multiples(k), torsion)).collect())
    }
}

/// The tests that a rational point with this reduction may pass; 0 if it gives no solution.
///
/// Where the map may have a pole or be 0/0, nothing is ruled out.
fn judge(
    puzzle: &Puzzle,
    goal: &Goal,
    reduction: &Reduction,
    (x, y): (u64, u64),
    context: &Context,
) -> Result<Hopes> {
    let (p, [c0, c1, c2]) = (u64::from(reduction.prime), reduction.coordinates);
    let (field, point) = (Residues(p), [(c0 * x + c1) % p, c2 * y % p].map(Residue::One));
    let signed = |(x, &absolute): (Residue, &bool)| {
        if absolute { field.either_sign(&x) } else { Ok(x) }
    };
    let unknowns: Evaluated<Vec<Residue>> = puzzle
        .apply(&field, point, context)
        .and_then(|values| values.into_iter().zip(&puzzle.system.absolute).map(signed).collect());
    match unknowns {
        Ok(unknowns) => goal.hopes(&field, &puzzle.variables(&field, unknowns), context),
        Err(NoValue::Irrational) => Ok(0),
        Err(NoValue::Undefined | NoValue::Opaque) => Ok(Hopes::MAX),
        Err(NoValue::Stopped(error)) => Err(error),
    }
}
