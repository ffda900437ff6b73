//! The second descent: the 3-coverings of E or of E′ above one Selmer class.
//!
//! The class gives a cubic field L: Q(∛t) on E, and the field of the character on E′. For an
//! S-unit β of norm m·k³, the covering is Tr(β·ξ³) = d·k·N(ξ), where (d, m) is (3·a1, a1³ − 27·a3)
//! on E and (a1, a3) on E′.

use rug::{Complete, Integer};

use super::local::cubic_character;
use crate::arith::matrix::{Matrix, dot};
use crate::arith::place::Place;
use crate::cover::{Cubic, Equations};
use crate::curve::MinimalCurve;
use crate::descent::twists::{Twists, probe_primes};
use crate::field::{NumberField, Representative, SmallIdeal};
use crate::{Context, Result};

/// The constants of the covering.
#[derive(Clone, Debug)]
pub(super) struct TraceForm {
    pub d: Integer,
    pub m: Integer,
}

impl TraceForm {
    /// The cubic of β, for ξ in the span of the rows of `basis`.
    fn cubic(&self, field: &NumberField, beta: &[Integer], basis: &Matrix) -> Cubic {
        let times = [0, 1, 2].map(|i| field.times(&basis[i]));
        let entry = |i: usize, j: usize| times.each_ref().map(|m| m[i][j].clone());
        let norm = Cubic::determinant(&[0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(i, j))));
        let scaled: Vec<Integer> = beta.iter().map(|c| (c * &self.m).complete()).collect();
        let traces: Vec<Integer> =
            field.times(&scaled).rows().map(|row| field.trace(row)).collect();
        let functionals = times.each_ref().map(|m| m.apply(&traces));
        let trace =
            Cubic::polarised(|i, j, k| dot(&times[i].combine_rows(&basis[j]), &functionals[k]));
        let km = (field.norm(beta) * &self.m * &self.m).root(3);
        trace.plus(&-(km * &self.d), &norm).primitive()
    }
}

/// The everywhere locally soluble 3-coverings above one class.
pub struct ThreeCovers {
    form: TraceForm,
    twists: Twists,
}

impl ThreeCovers {
    /// `None` if the class does not lift.
    pub(super) fn new(
        field: NumberField,
        form: TraceForm,
        context: &Context,
    ) -> Result<Option<Self>> {
        let is_cyclic = *field.discriminant() > 0;
        let Some(mut twists) = Twists::of_norm(field, 3, &form.m, context)? else {
            return Ok(None);
        };
        // In a cyclic field the conjugates of β give one covering. At split primes where the norm
        // is a cube, they share the character of the ratio of two residues.
        let suits = |&q: &u64| !is_cyclic || cubic_character(&form.m, &q.into()) == 0;
        let split = probe_primes().filter(suits).map(|q| twists.field.small_ideals(q));
        let split: Vec<_> =
            split.filter(|ideals| ideals.len() == 3).take(twists.characters_needed()).collect();
        twists.identify(|x| {
            let character = |ideal: &SmallIdeal| ideal.character(x, 3).unwrap_or(0);
            split.iter().map(|ideals| character(&ideals[0]) + 2 * character(&ideals[1])).collect()
        });
        let cover = |field: &NumberField, twist: &Representative| {
            form.cubic(field, &twist.element, &twist.lattice.basis)
        };
        let is_soluble = |cubic: &Cubic, place: &Place| match place {
            Place::Real => true,
            Place::Prime(p) => cubic.is_soluble_at(p),
        };
        Ok(twists.soluble(cover, is_soluble, context)?.map(|twists| Self { form, twists }))
    }

    pub fn count(&self) -> usize {
        self.twists.count()
    }

    /// The cover with this index, minimised and reduced; `None` if `curve` is not its Jacobian.
    pub fn cover(
        &self,
        index: usize,
        curve: &MinimalCurve,
        context: &Context,
    ) -> Result<Option<Cubic>> {
        let (field, (beta, basis)) = (&self.twists.field, self.twists.get(index, context)?);
        let minimal = self.form.cubic(field, &beta, &basis).minimised(curve, field.primes());
        Ok(minimal.map(|cubic| cubic.reduced(curve)))
    }
}
