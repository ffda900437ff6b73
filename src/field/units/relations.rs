//! A basis of the T-units modulo l-th powers, from elements of smooth norm.

use std::sync::OnceLock;

use super::draw::{Lattice, Seed};
use super::echelon::{Echelon, Row};
use super::factor_base::FactorBase;
use super::{Factor, sieve};
use crate::arith::integer::ln_abs;
use crate::arith::primes::primes_in;
use crate::field::{NumberField, PrimeIdeal, SmallIdeal};
use crate::{Context, Result};

/// After this many searches in a row that add nothing, T is taken to be too small. On a good T, a
/// random relation is new at least half of the time.
const PATIENCE: usize = 100;

/// After this many sieved relations in a row that add nothing, searches find the rest sooner.
/// The time is about the same from 2 to 40.
const SIEVE_PATIENCE: usize = 16;

/// The lattices that one search tries: milliseconds of work on the largest T.
const LATTICES: usize = 400;

/// From this many ideals on, a search outlasts the waking of a thread, and they run in batches.
const THREADED_FROM: usize = 300;
const BATCH: usize = 32;

/// Factors, and the members of a basis of K(S, l) as their indices and exponents.
type Units = (Vec<Factor>, Vec<Vec<(usize, u32)>>);

/// The T-units in K(S, l), or `None` if T is too small to give enough relations.
pub fn collect(
    field: &NumberField,
    base: &FactorBase,
    l: u32,
    context: &Context,
) -> Result<Option<Units>> {
    let mut matrix = RelationMatrix::new(field, base, l);
    matrix.insert(Factor { element: field.integer(-1), valuations: Vec::new(), root: None });
    for p in field.primes() {
        let element = field.integer(p);
        let valuations = base.valuations(field, &element, &mut [], Some((p, field.degree())));
        matrix.insert(Factor {
            element,
            valuations: valuations.expect("p is an S-unit"),
            root: None,
        });
    }
    if sieve::applies(field) {
        matrix.absorb(sieve::relations(field, base, context)?, context)?;
    }
    let search = Search { field, base, seeds: vec![OnceLock::new(); base.in_s + 1] };
    let batch = if base.len() < THREADED_FROM { 1 } else { BATCH };
    let mut random = fastrand::Rng::with_seed(0);
    let (mut targets, mut idle) = (Vec::new(), 0);
    while !matrix.is_full() {
        if idle > PATIENCE || base.small.is_empty() {
            return Ok(None);
        }
        if targets.is_empty() {
            // The ideals that lead no row, and a few others for the units and the class group.
            targets.extend((0..4).map(|_| base.in_s + random.usize(..base.small.len())));
            targets.extend((0..base.len()).filter(|&index| matrix.lacks(index)));
        }
        let job = |index: usize| {
            // A small ideal above S soon turns up by itself, which spares making its seed.
            let is_small = |ideal: &PrimeIdeal| ideal.p < base.bound && idle < 2;
            let waits = field
                .ideals()
                .get(index)
                .is_some_and(|ideal| is_small(ideal) || !matrix.lacks(index));
            (
                if waits { base.in_s + random.usize(..base.small.len()) } else { index },
                random.u64(..),
            )
        };
        let jobs: Vec<_> =
            targets.drain(targets.len().saturating_sub(batch)..).rev().map(job).collect();
        let spread = 1 + (idle / 2).min(3);
        for found in
            context.map(&jobs, |&(index, seed)| Ok(search.relation(index, spread, seed)))?
        {
            idle = if found.is_some_and(|factor| matrix.insert(factor)) { 0 } else { idle + 1 };
        }
    }
    Ok(Some(matrix.into_units()))
}

/// Independent relations. A row has a place for each relation, then for each character, and then
/// for each ideal, so the rows that end before the ideals outside S span K(S, l).
struct RelationMatrix<'a> {
    base: &'a FactorBase,
    l: u32,
    /// The dimension of the T-units modulo l-th powers.
    dimension: usize,
    characters: Vec<SmallIdeal>,
    echelon: Echelon,
    factors: Vec<Factor>,
}

impl<'a> RelationMatrix<'a> {
    fn new(field: &NumberField, base: &'a FactorBase, l: u32) -> Self {
        let (real, complex) = field.signature();
        let has_root_of_unity = l == 2 || *field.discriminant() == -3;
        let dimension = base.len() + real + complex - usize::from(!has_root_of_unity);
        // They must separate units and the l-torsion of the class group, or T is enlarged.
        let count = 10 + (ln_abs(field.discriminant()) / 2.0) as usize;
        let primes =
            (0..).flat_map(|k| primes_in(base.bound + 256 * k..base.bound + 256 * (k + 1)));
        let suitable = primes.filter(|q| q % u64::from(l) == 1 && !base.extra.contains(q));
        let characters = suitable.flat_map(|q| field.small_ideals(q)).take(count).collect();
        let echelon = Echelon::new(dimension, dimension + count + base.len());
        Self { base, l, dimension, characters, echelon, factors: Vec::new() }
    }

    /// The place in a row of the ideal with this index.
    fn place(&self, index: usize) -> usize {
        self.dimension + self.characters.len() + index
    }

    fn is_full(&self) -> bool {
        self.factors.len() == self.dimension
    }

    fn lacks(&self, index: usize) -> bool {
        self.echelon.row(self.place(index)).is_none()
    }

    /// Keeps the relation if it is new, and tells whether it was.
    fn insert(&mut self, factor: Factor) -> bool {
        let character =
            |ideal: &SmallIdeal| ideal.character(&factor.element, self.l).expect("it is a T-unit");
        let characters = (self.dimension..).zip(self.characters.iter().map(character));
        let valuations = factor.valuations.iter().map(|&(index, v)| (self.place(index), v));
        let entries = [(self.factors.len(), 1)].into_iter().chain(characters).chain(valuations);
        let row = Row::new(self.l, self.place(self.base.len()), entries);
        let new = !self.is_full() && self.echelon.insert(row);
        self.factors.extend(new.then_some(factor));
        new
    }

    /// Inserts those of many relations that are likely to be new. The first to end at each ideal
    /// needs no elimination, and keeps the rows sparse. The others follow, the shortest rows first,
    /// until they have stopped being new.
    fn absorb(&mut self, mut relations: Vec<Factor>, context: &Context) -> Result<()> {
        let last = |factor: &Factor| factor.valuations.iter().map(|&(index, _)| index).max();
        relations.sort_by_cached_key(last);
        let mut others = Vec::new();
        for factor in relations {
            context.check()?;
            if last(&factor).is_some_and(|index| self.lacks(index)) {
                self.insert(factor);
            } else {
                others.push(factor);
            }
        }
        let mut idle = 0;
        for factor in others {
            context.check()?;
            idle = if self.insert(factor) { 0 } else { idle + 1 };
            if idle > SIEVE_PATIENCE {
                break;
            }
        }
        Ok(())
    }

    /// The basis, with only those factors that it uses.
    fn into_units(self) -> Units {
        let places = self.dimension..self.place(self.base.in_s);
        let rows: Vec<&Row> = places.filter_map(|place| self.echelon.row(place)).collect();
        let used = |(k, _): &(usize, Factor)| rows.iter().any(|row| row.get(*k) != 0);
        let (indices, factors): (Vec<_>, Vec<_>) =
            self.factors.into_iter().enumerate().filter(used).unzip();
        let exponents = |row: &&Row| {
            indices.iter().map(|&k| row.get(k)).enumerate().filter(|&(_, e)| e != 0).collect()
        };
        (factors, rows.iter().map(exponents).collect())
    }
}

struct Search<'a> {
    field: &'a NumberField,
    base: &'a FactorBase,
    /// The ideals above S, and then the order.
    seeds: Vec<OnceLock<Seed>>,
}

impl Search<'_> {
    /// A T-unit in the product of the ideal with this index and up to `spread` random others.
    fn relation(&self, index: usize, spread: usize, seed: u64) -> Option<Factor> {
        let Self { field, base, seeds } = self;
        let mut random = fastrand::Rng::with_seed(seed);
        let above_s = field.ideals().get(index);
        let seed = seeds[index.min(base.in_s)].get_or_init(|| Seed::new(field, above_s));
        let (mut start, mut target, mut primes) = (Lattice::new(seed), Vec::new(), Vec::new());
        if above_s.is_none() {
            let ideal = &base.small[index - base.in_s];
            start = start.times(ideal)?;
            target.push(ideal.q);
        }
        // A cofactor keeps its powers of 2, and has none of the other primes of its lattice.
        let also = above_s.filter(|ideal| ideal.p != 2).map(|ideal| (&ideal.p, ideal.degree));
        (0..LATTICES).find_map(|_| {
            primes.clone_from(&target);
            let lattice = base.random_multiple(&start, spread, &mut primes, &mut random)?;
            primes.retain(|&q| q != 2);
            let known = primes.len();
            lattice.elements().find_map(|(x, cofactor)| {
                primes.truncate(known);
                let element = base.divide(cofactor, 2, &mut primes).then(|| seed.element(&x))?;
                if element[1..].iter().all(rug::Integer::is_zero) {
                    return None;
                }
                let valuations = base.valuations(field, &element, &mut primes.clone(), also)?;
                Some(Factor { element, valuations, root: None })
            })
        })
    }
}

impl FactorBase {
    /// `lattice`, randomly skewed, times 1 to `spread` random ideals above primes that are not yet
    /// in `primes`, and are added to it.
    pub fn random_multiple<'a>(
        &self,
        lattice: &Lattice<'a>,
        spread: usize,
        primes: &mut Vec<u64>,
        random: &mut fastrand::Rng,
    ) -> Option<Lattice<'a>> {
        let mut lattice = lattice.clone();
        lattice.skew(random);
        for _ in 0..random.usize(1..=spread) {
            let ideal = random.choice(&self.small)?;
            if !primes.contains(&ideal.q) {
                lattice = lattice.times(ideal)?;
                primes.push(ideal.q);
            }
        }
        Some(lattice)
    }
}
