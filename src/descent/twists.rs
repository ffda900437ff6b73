//! The S-units β of a field, modulo l-th powers and rationals, whose covers have points everywhere
//! locally. This is the second step of both the 3-descent and the 4-descent.
//!
//! Those of the right norm form an affine space over F_l, and each place cuts out an affine
//! subspace. The search serves to find points: a twist that it misses loses a cover, so an empty
//! answer proves nothing.

use std::collections::BTreeMap;

use rug::Integer;

use crate::arith::f_l::{Digits, add_multiple, independent, member, relations, size};
use crate::arith::integer::valuation;
use crate::arith::matrix::Matrix;
use crate::arith::place::Place;
use crate::field::{NumberField, Representative, SUnits};
use crate::{Context, Result};

/// The most twists that are tried for a first soluble one at a place. A subspace of index 32
/// is missed three times in 10 000.
const MAX_TRIES: usize = 256;

/// No list of twists is longer.
const MAX_TWISTS: usize = 1 << 12;

/// The primes q ≡ 1 (mod 6) from 2^30 on, whose residue characters tell classes apart.
pub fn probe_primes() -> impl Iterator<Item = u64> {
    ((1 << 30) + 3..1 << 31).step_by(6).filter(|&q| primal::is_prime(q))
}

/// An affine space of S-units, by their exponents on a basis.
pub struct Twists {
    pub field: NumberField,
    units: SUnits,
    l: u32,
    origin: Digits,
    directions: Vec<Digits>,
}

impl Twists {
    /// The S-units whose norm is `norm` times an l-th power, if there are any.
    pub fn of_norm(
        field: NumberField,
        l: u32,
        norm: &Integer,
        context: &Context,
    ) -> Result<Option<Self>> {
        let units = SUnits::new(&field, l, context)?;
        let class = |n: &Integer| -> Digits {
            let sign = u32::from(l == 2 && *n < 0);
            field.primes().iter().map(|p| valuation(n, p) % l).chain([sign]).collect()
        };
        let mut classes = on_basis(&units, l, |x| class(&field.norm(x)));
        classes.push(class(norm).iter().map(|c| l - c).collect());
        let mut directions = relations(&classes, l);
        let Some(mut origin) = directions.pop().filter(|v| v.last() == Some(&1)) else {
            return Ok(None);
        };
        origin.pop();
        for direction in &mut directions {
            direction.truncate(origin.len());
        }
        Ok(Some(Self { field, units, l, origin, directions }))
    }

    /// The number of characters that all but surely tell the twists apart.
    pub fn characters_needed(&self) -> usize {
        self.units.dimension() + 24
    }

    /// Keeps one of the twists on which the homomorphism `signature` agrees up to a rational.
    pub fn identify(&mut self, signature: impl Fn(&[Integer]) -> Digits) {
        let rationals = self.field.primes().iter().chain([Integer::NEG_ONE]);
        let rationals: Vec<_> = rationals.map(|p| signature(&self.field.integer(p))).collect();
        let basis = on_basis(&self.units, self.l, signature);
        let image = |direction: &Digits| {
            let terms = direction.iter().zip(&basis);
            terms.fold(vec![0; rationals[0].len()], |sum, (&k, v)| add_multiple(&sum, k, v, self.l))
        };
        let images: Vec<_> = self.directions.iter().map(image).collect();
        let mut kept = independent(&rationals, &images, self.l).into_iter();
        self.directions.retain(|_| kept.next() == Some(true));
    }

    /// Those twists whose `cover` is soluble over R and at every prime of S, if there are any.
    pub fn soluble<C>(
        mut self,
        cover: impl Fn(&NumberField, &Representative) -> C,
        is_soluble: impl Fn(&C, &Place) -> bool,
        context: &Context,
    ) -> Result<Option<Self>> {
        let mut covers = BTreeMap::new();
        // The conditions at 2 and 3 are the dearest, and come when the space is smallest.
        let mut places = Place::list(self.field.primes());
        places[1..].reverse();
        for place in &places {
            let mut test = |exponents: &Digits| -> Result<bool> {
                context.check()?;
                if !covers.contains_key(exponents) {
                    let twist = self.units.representative(&self.field, exponents, context)?;
                    covers.insert(exponents.clone(), cover(&self.field, &twist));
                }
                Ok(is_soluble(&covers[exponents], place))
            };
            let Some(space) = cut(&self.origin, &self.directions, self.l, &mut test)? else {
                return Ok(None);
            };
            (self.origin, self.directions) = space;
        }
        Ok(Some(self))
    }

    pub fn count(&self) -> usize {
        size(self.directions.len(), self.l).min(MAX_TWISTS)
    }

    /// The twist with this index, on a basis of its lattice that suits the real places.
    pub fn get(&self, index: usize, context: &Context) -> Result<(Vec<Integer>, Matrix)> {
        let exponents = member(&self.origin, &self.directions, index, self.l);
        let twist = self.units.representative(&self.field, &exponents, context)?;
        let logarithms = self.field.logarithms(&twist.element);
        let weights: Vec<f64> = logarithms.iter().map(|log| log / f64::from(self.l)).collect();
        Ok((twist.element, self.field.reduced_basis(&twist.lattice.basis, &weights)))
    }
}

/// The values of a homomorphism to F_lⁿ on the basis of the `units`.
fn on_basis(units: &SUnits, l: u32, map: impl Fn(&[Integer]) -> Digits) -> Vec<Digits> {
    let images: Vec<Digits> = units.factors().map(|factor| map(factor)).collect();
    let zero = vec![0; images.first().map_or(0, Vec::len)];
    let image = |factors: &Vec<(usize, u32)>| {
        factors.iter().fold(zero.clone(), |sum, &(k, e)| add_multiple(&sum, e, &images[k], l))
    };
    units.basis().iter().map(image).collect()
}

/// The affine subspace on which `test` holds, or `None` if no member is found to pass.
///
/// From one member, each direction either stays inside after a correction by the directions that
/// were found to lead out, or joins those. So it costs at most l^codimension tests.
fn cut(
    origin: &[u32],
    directions: &[Digits],
    l: u32,
    test: &mut impl FnMut(&Digits) -> Result<bool>,
) -> Result<Option<(Digits, Vec<Digits>)>> {
    let mut first_passing = |origin: &[u32], directions: &[Digits]| -> Result<Option<Digits>> {
        let (count, mut rng) = (size(directions.len(), l), fastrand::Rng::with_seed(0));
        for k in 0..count.min(MAX_TRIES) {
            let index = if count <= MAX_TRIES || k == 0 { k } else { rng.usize(..count) };
            let candidate = member(origin, directions, index, l);
            if test(&candidate)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    };
    let Some(start) = first_passing(origin, directions)? else { return Ok(None) };
    let (mut inside, mut outside) = (Vec::new(), Vec::new());
    for direction in directions {
        match first_passing(&add_multiple(&start, 1, direction, l), &outside)? {
            Some(end) => inside.push(add_multiple(&end, l - 1, &start, l)),
            None => outside.push(direction.clone()),
        }
    }
    Ok(Some((start, inside)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_is_the_solution_of_the_hidden_equations() {
        let units: Vec<Digits> =
            (0..7).map(|i| (0..7).map(|j| u32::from(i == j)).collect()).collect();
        let holds = |v: &Digits| (v[0] + 2 * v[3] + v[6]) % 3 == 1 && (v[1] + v[3]) % 3 == 2;
        let (origin, directions) = cut(&[0; 7], &units, 3, &mut |v| Ok(holds(v))).unwrap().unwrap();
        assert_eq!(independent(&[], &directions, 3), [true; 5]);
        assert!((0..243).all(|index| holds(&member(&origin, &directions, index, 3))));
        assert_eq!(cut(&[0; 7], &units, 3, &mut |_| Ok(false)), Ok(None));
    }
}
