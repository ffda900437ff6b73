//! Identities over Q between functions on a stage, found from series modulo primes.

use rug::Integer;

use super::lift::{Fibre, Stages, functions};
use crate::Context;
use crate::arith::prime_field::{PrimeField, Subspace};
use crate::arith::reconstruction::Reconstruction;
use crate::arith::ring::Ring;
use crate::arith::series::Series;

/// Every identity is one of degree 16, so 17 terms decide it. A derivative loses one.
pub const TERMS: usize = 19;

/// At least one x in 64 lifts to stage 5, so a search this long fails only on a degenerate field.
const TRIES: usize = 4096;

/// Enough for coefficients of 30 000 bits.
const MAX_PRIMES: usize = 1000;

/// A function on a stage, as a series at one point.
pub type Germ = Vec<u64>;
pub type Germs<'a> = Series<'a, PrimeField>;

/// The functions of a top stage, expanded at a random point over each of several prime fields.
pub struct Identities<'a> {
    stages: &'a Stages,
    context: &'a Context,
    fields: Box<dyn Iterator<Item = PrimeField>>,
    expansions: Vec<(PrimeField, Vec<Germ>)>,
}

impl<'a> Identities<'a> {
    pub fn new(stages: &'a Stages, context: &'a Context) -> Self {
        Self { stages, context, fields: Box::new(PrimeField::sequence()), expansions: Vec::new() }
    }

    /// The primitive integer vector of which `image` gives a multiple from the functions over each
    /// field. `None` if it gives none, or if the context has ended.
    pub fn vector(
        &mut self,
        image: impl Fn(&Germs, &[Germ]) -> Option<Vec<u64>>,
    ) -> Option<Vec<Integer>> {
        let mut reconstruction = Reconstruction::default();
        for index in 0..MAX_PRIMES {
            self.context.check().ok()?;
            if index == self.expansions.len() {
                let stages = self.stages;
                let mut fields = self.fields.by_ref().take(MAX_PRIMES);
                self.expansions.push(fields.find_map(|f| Some((f, expand(stages, f)?)))?);
            }
            let (field, functions) = &self.expansions[index];
            reconstruction.include(*field, &image(&Series::new(field, TERMS), functions)?);
            if let Some(vector) = reconstruction.vector() {
                return Some(vector);
            }
        }
        None
    }
}

fn expand(stages: &Stages, field: PrimeField) -> Option<Vec<Germ>> {
    let mut random = fastrand::Rng::with_seed(field.order());
    let germs = Series::new(&field, TERMS);
    (0..TRIES).find_map(|_| {
        let x = random.u64(..field.order());
        let signs = stages.lifts(&field, &[x, 1], Fibre::ANY).pop()?.signs;
        let base = [germs.polynomial([x, 1]), germs.one()];
        let lift = stages.lifts(&germs, &base, Fibre::only(signs)).pop()?;
        Some(functions(&germs, stages.top(), &lift.point))
    })
}

/// The relation among the vectors, if there is just one.
pub fn only_relation(field: PrimeField, vectors: &[Vec<u64>]) -> Option<Vec<u64>> {
    let [relation] = field.relations(vectors).try_into().ok()?;
    Some(relation)
}

/// For the one combination of the `columns` whose entries all lie in the span of the `basis`: the
/// coordinates of those entries, one after another.
pub fn combination_within(
    field: PrimeField,
    columns: &[Vec<Germ>],
    basis: &[Germ],
) -> Option<Vec<u64>> {
    let span = Subspace::new(field, basis);
    let remainders = |column: &Vec<Germ>| column.iter().flat_map(|f| span.remainder(f)).collect();
    let weights = only_relation(field, &columns.iter().map(remainders).collect::<Vec<_>>())?;
    let entry = |i: usize| {
        weighted_sum(field, &weights, &columns.iter().map(|column| &column[i]).collect::<Vec<_>>())
    };
    let coordinates = (0..columns[0].len()).map(|i| span.coordinates(&entry(i)));
    Some(coordinates.collect::<Option<Vec<_>>>()?.concat())
}

/// Σ wᵢ·fᵢ.
pub fn weighted_sum(field: PrimeField, weights: &[u64], germs: &[&Germ]) -> Germ {
    (0..TERMS).map(|k| field.dot(weights.iter().zip(germs.iter().map(|f| &f[k])))).collect()
}
