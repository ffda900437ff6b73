//! Coordinates on the Selmer group, by quadratic characters at good primes.

use rug::{Integer, Rational};

use super::algebra::{Algebra, image};
use crate::arith::f2::{Bits, LinearMap, Span};
use crate::arith::modular::{jacobi, mul_mod, residue};
use crate::arith::poly::Poly;
use crate::field::SmallIdeal;
use crate::{Context, Result};

/// The search starts above this, so that the primes are rarely those of a factor base.
const FIRST_PRIME: u64 = 20;

/// As many characters as the dimension of the group, and independent on it.
#[derive(Clone, Debug, Default)]
pub struct Characters {
    /// A component and one of its ideals.
    ideals: Vec<(usize, SmallIdeal)>,
    /// From coordinates to the values of the characters.
    values: LinearMap,
}

impl Characters {
    /// Characters that tell apart the classes that `basis` spans.
    pub fn separating(algebra: &Algebra, basis: &[Bits], context: &Context) -> Result<Self> {
        let start = algebra.components[0].units.smoothness_bound().max(FIRST_PRIME);
        let mut primes = (start..).filter(|&q| primal::is_prime(q));
        let (mut ideals, mut rows, mut span) = (Vec::new(), Vec::new(), Span::default());
        while ideals.len() < basis.len() {
            context.check()?;
            let q = primes.next().expect("there is no last prime");
            for (i, component) in algebra.components.iter().enumerate() {
                for ideal in component.field.small_ideals(q) {
                    let row =
                        values(algebra, i, &ideal, basis).filter(|row| span.insert(row.clone()));
                    ideals.extend(row.is_some().then_some((i, ideal)));
                    rows.extend(row);
                }
            }
        }
        Ok(Self { ideals, values: transposed(&rows) })
    }

    /// The basis of the same group on which the characters have the values that they have on the
    /// present one, given any `basis` of it in another description of the `algebra`.
    pub fn dual_basis(
        &self,
        algebra: &Algebra,
        basis: &[Bits],
        context: &Context,
    ) -> Result<Vec<Bits>> {
        let coordinates = |class: &Bits| {
            let twist = algebra.twist(class, context)?;
            let value = |(i, ideal): &(usize, SmallIdeal)| {
                let field = &algebra.components[*i].field;
                let (mut x, tau) = (twist[*i].element.clone(), ideal.tau(field));
                // The valuation is even, so the choice of τ does not matter.
                while ideal.residue(&x) == 0 {
                    x = field.multiply(&x, &tau).into_iter().map(|c| c / ideal.q).collect();
                }
                ideal.character(&x, 2) == Some(1)
            };
            Ok(self.with_values(self.ideals.iter().map(value).collect()))
        };
        let change = LinearMap::new(basis.iter().map(coordinates).collect::<Result<Vec<_>>>()?);
        let member =
            |k| change.preimage(Bits::unit(k)).expect("the groups are equal").combine(basis);
        Ok((0..basis.len()).map(member).collect())
    }

    /// The class of the points with this x on the curve with the `cubic` f.
    ///
    /// At (q, w − r) it is that of 4x − r. That is a square if q divides the denominator of x, and
    /// has the class of f′(r) if it vanishes, as the product over the three roots is a square.
    pub fn class_of(&self, cubic: &Poly, x: &Rational) -> Bits {
        let value = |(_, SmallIdeal { q, root, .. }): &(usize, SmallIdeal)| {
            let (top, bottom) = (residue(x.numer(), *q), residue(x.denom(), *q));
            let value = match (4 * top + (q - root) * bottom) % q {
                0 => residue(&cubic.derivative().at(&Integer::from(*root)), *q),
                difference => mul_mod(difference, bottom, *q),
            };
            jacobi(value, *q) < 0
        };
        self.with_values(self.ideals.iter().map(value).collect())
    }

    fn with_values(&self, values: Bits) -> Bits {
        self.values.preimage(values).expect("the characters are independent")
    }
}

/// The character at an ideal of the i-th component on each class of `basis`; `None` if the ideal
/// divides one of their factors.
fn values(algebra: &Algebra, i: usize, ideal: &SmallIdeal, basis: &[Bits]) -> Option<Bits> {
    let component = &algebra.components[i];
    let on_factors = component.units.factors().map(|x| ideal.character(x, 2).map(u64::from));
    let before = algebra.components[..i].iter().map(|c| c.units.dimension()).sum();
    let mut images = vec![0; before];
    images.extend(component.on_basis(&on_factors.collect::<Option<Vec<_>>>()?));
    Some(basis.iter().map(|class| image(class, &images) == 1).collect())
}

/// The map of the square matrix with these rows.
fn transposed(rows: &[Bits]) -> LinearMap {
    LinearMap::new((0..rows.len()).map(|k| rows.iter().map(|row| row.get(k)).collect()))
}
