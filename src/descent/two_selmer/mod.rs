//! The 2-Selmer group of any curve, its coverings, and the Cassels-Tate pairing on it.
//!
//! With w = 4x, a minimal curve is y² = f(w) = w³ + b2·w² + 8·b4·w + 16·b6 up to a square. The
//! algebra A = Q\[w\]/f is a product of one, two or three fields, and a point maps to 4x − w in
//! A*/squares. With S the primes of 2Δ, the Selmer group is the part of A(S, 2) that comes from a
//! point at every place. Then
//!
//! rank ≤ dim Sel − dim E(Q)\[2\] − (rank of the pairing).

mod algebra;
mod characters;
mod covering;
mod local;
mod pairing;
#[cfg(test)]
mod tests;

use rug::Integer;

use self::algebra::{Algebra, Component};
use self::characters::Characters;
use crate::arith::f2::{Bits, Span};
use crate::cover::Quartic;
use crate::curve::{MinimalCurve, Point};
use crate::field::{Order, SUnits};
use crate::{Context, Result};

/// The 2-Selmer group. A class is a vector of coordinates on a basis that the group chooses.
#[derive(Clone, Debug)]
pub struct TwoSelmer {
    algebra: Algebra,
    /// The basis, on that of A(S, 2).
    basis: Vec<Bits>,
    characters: Characters,
}

impl TwoSelmer {
    /// The group of a curve, given every prime of its discriminant.
    ///
    /// With a rational point of order 2 it takes polynomial time and assumes nothing. Otherwise
    /// see [`TwoSelmer::needs_grh`] and [`TwoSelmer::predicted_seconds`]; a cubic field whose
    /// discriminant has more than 54 digits is refused with [`Error::Limit`](crate::Error::Limit).
    pub fn new(curve: &MinimalCurve, bad_primes: &[Integer], context: &Context) -> Result<Self> {
        Self::in_algebra(Algebra::new(curve, bad_primes, context)?, context)
    }

    fn in_algebra(algebra: Algebra, context: &Context) -> Result<Self> {
        let basis = local::selmer_basis(&algebra, context)?;
        let characters = Characters::separating(&algebra, &basis, context)?;
        Ok(Self { algebra, basis, characters })
    }

    /// The predicted seconds on one core for [`TwoSelmer::new`]; infinite if it would fail.
    pub fn predicted_seconds(curve: &MinimalCurve, bad_primes: &[Integer]) -> f64 {
        /// The local work, measured on Cremona's curves and on the survey's.
        const PER_PRIME: f64 = 8e-5;
        let primes = algebra::with_two(bad_primes);
        let local = PER_PRIME * primes.len() as f64;
        match algebra::factors(&algebra::cubic(curve)).as_slice() {
            [cubic] => Order::maximal(cubic, &primes, &Context::default())
                .map_or(f64::INFINITY, |order| local + SUnits::predicted_seconds(&order)),
            _ => local,
        }
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// The dimension of E(Q)\[2\].
    pub fn torsion_dimension(&self) -> usize {
        self.algebra.components.len() - 1
    }

    /// Whether it rests on GRH that this is the whole Selmer group. It is a subgroup in any case.
    pub fn needs_grh(&self) -> bool {
        !self.algebra.components.iter().all(|component| component.units.is_complete())
    }

    /// The predicted seconds on one core for what is left of [`TwoSelmer::certify`]; infinite if
    /// it would be refused.
    pub fn seconds_to_certify(&self) -> f64 {
        self.algebra.components.iter().map(|component| component.units.seconds_to_certify()).sum()
    }

    /// Removes the need for GRH, at a cost that grows like the square root of the discriminant of
    /// the cubic field. After a deadline, the next call resumes.
    ///
    /// Should the group prove larger, it is corrected: the dimension grows, and classes get new
    /// coordinates. While the dimension stays, so do the coordinates.
    pub fn certify(&mut self, context: &Context) -> Result<()> {
        // Only a cubic field can need it, and that is then the one component.
        loop {
            let Component { field, units } = &mut self.algebra.components[0];
            let Some(units) = units.certify(field, context)? else { return Ok(()) };
            let components = vec![Component { field: field.clone(), units }];
            *self = self.succeeded_by(Algebra { components, ..self.algebra.clone() }, context)?;
        }
    }

    /// The group for a larger factor base, in the same coordinates if it is the same group.
    fn succeeded_by(&self, algebra: Algebra, context: &Context) -> Result<Self> {
        let mut new = Self::in_algebra(algebra, context)?;
        if new.dimension() == self.dimension() {
            new.basis = self.characters.dual_basis(&new.algebra, &new.basis, context)?;
            new.characters = self.characters.clone();
        }
        Ok(new)
    }

    /// The class of a rational point of the minimal curve, in time linear in its size.
    pub fn class_of(&self, point: &Point) -> Bits {
        point
            .xy()
            .map_or_else(Bits::default, |(x, _)| self.characters.class_of(&self.algebra.cubic, x))
    }

    /// The classes of the points of order 2. Those of order 4 and 8 can add to their span.
    fn two_torsion(&self) -> impl Iterator<Item = Bits> {
        let linear =
            self.algebra.components.iter().map(|c| c.field.poly()).filter(|g| g.degree() == 1);
        linear.map(|g| {
            self.characters.class_of(&self.algebra.cubic, &(g.coefficient(0).clone(), -4).into())
        })
    }

    /// The 2-covering of a class, minimised and reduced. Its points map to the points of the
    /// curve that have this class.
    pub fn cover(&self, class: &Bits, context: &Context) -> Result<Quartic> {
        let covering = self.covering(class, context)?;
        Ok(covering.quartic.minimised(&self.algebra.primes).reduced())
    }

    fn covering(&self, class: &Bits, context: &Context) -> Result<covering::Covering> {
        let twist = self.algebra.twist(&class.combine(&self.basis), context)?;
        Ok(covering::Covering::new(&self.algebra, twist))
    }

    /// A basis of the kernel of the Cassels-Tate pairing, which holds the class of every rational
    /// point. So rank ≤ its length − [`TwoSelmer::torsion_dimension`].
    ///
    /// The `known` classes must be those of rational points. The basis starts with a basis of
    /// their span. If they and the 2-torsion leave m dimensions, the cost is m(m + 1)/2 conics,
    /// or nothing for m < 2.
    pub fn pairing_kernel(&self, known: &Span, context: &Context) -> Result<Vec<Bits>> {
        let units: Vec<Bits> = (0..self.dimension()).map(Bits::unit).collect();
        let projection = |unit: &Bits| {
            let mut part = known.reduce(unit.clone());
            part ^= unit;
            part
        };
        let rational: Vec<Bits> = units.iter().map(projection).chain(self.two_torsion()).collect();
        let mut kernel = Span::default().complement(&rational);
        let rest = kernel.iter().cloned().collect::<Span>().complement(&units);
        let radical = pairing::radical(self, &rest, context)?;
        kernel.extend(radical.iter().map(|combination| combination.combine(&rest)));
        Ok(kernel)
    }
}
