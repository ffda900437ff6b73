//! The proof that T generates the class group.
//!
//! For each prime q in turn and each ideal of degree 1 above it, an element is found whose other
//! ideals lie in T or above smaller primes. Up to degree 3, any ideal above q that is left then
//! follows from (q). So by induction all ideals above the primes checked are in the span of T.

use std::ops::Range;

use super::SUnits;
use super::bounds::MAX_PRIME;
use super::draw::{Lattice, Seed};
use super::factor_base::FactorBase;
use crate::arith::primes::primes_in;
use crate::field::{NumberField, SmallIdeal};
use crate::{Context, Error, Result};

/// The integers in one job: a millisecond or two of work.
const JOB_LENGTH: u64 = 1 << 13;
const JOBS: u64 = 16;

/// After this many lattices, an ideal is taken to lie outside the span of T.
const LATTICES: usize = 2000;

impl SUnits {
    /// Goes on with the proof that the group is complete. After an error, the next call resumes.
    ///
    /// Returns `None` once it is proved. If T turns out to need another prime, returns the group
    /// for the larger T instead, whose own proof goes on from this point. The cost grows like the
    /// square root of the discriminant; degree 4, and a bound beyond 2^31, are refused.
    pub fn certify(&mut self, field: &NumberField, context: &Context) -> Result<Option<Self>> {
        if self.is_complete() {
            return Ok(None);
        }
        if self.enough > MAX_PRIME {
            return Err(Error::Limit("the field is too large for a proof without GRH".into()));
        }
        let seed = Seed::new(field, None);
        while !self.is_complete() {
            let end = self.enough.min(self.checked + JOBS * JOB_LENGTH);
            let starts = (self.checked..end).step_by(JOB_LENGTH as usize);
            let jobs: Vec<_> = starts.map(|start| start..end.min(start + JOB_LENGTH)).collect();
            let check =
                |job: &Range<u64>| self.base.first_failure(field, &seed, job.clone(), context);
            if let Some(q) = context.map(&jobs, check)?.into_iter().flatten().next() {
                let extra = [&self.base.extra[..], &[q]].concat();
                let mut larger =
                    Self::by_relations(field, self.l, self.base.bound, &extra, context)?;
                larger.checked = larger.checked.max(q + 1);
                return Ok(Some(larger));
            }
            self.checked = end;
        }
        Ok(None)
    }
}

impl FactorBase {
    /// The least prime in the range for which no proof was found.
    fn first_failure(
        &self,
        field: &NumberField,
        seed: &Seed,
        range: Range<u64>,
        context: &Context,
    ) -> Result<Option<u64>> {
        let mut primes = Vec::new();
        for q in primes_in(range) {
            context.check()?;
            let mut ideals = field.small_ideals(q);
            ideals.truncate(field.degree() - 1);
            if !ideals.iter().all(|ideal| self.descends(seed, ideal, &mut primes)) {
                return Ok(Some(q));
            }
        }
        Ok(None)
    }

    /// Whether the class of the ideal was written by those of T and those above smaller primes.
    fn descends(&self, seed: &Seed, ideal: &SmallIdeal, primes: &mut Vec<u64>) -> bool {
        let Some(start) = Lattice::new(seed).times(ideal) else { return false };
        let smooth = |lattice: &Lattice, primes: &mut Vec<u64>| {
            lattice.elements().any(|(_, cofactor)| self.divide(cofactor, ideal.q, primes))
        };
        let mut random = fastrand::Rng::with_seed(ideal.q);
        primes.clear();
        smooth(&start, primes)
            || (0..LATTICES).any(|tries| {
                primes.clear();
                let lattice =
                    self.random_multiple(&start, 1 + (tries / 8).min(3), primes, &mut random);
                lattice.is_some_and(|lattice| smooth(&lattice, primes))
            })
    }
}
