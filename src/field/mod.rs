//! Number fields of degree 1 to 4, with a set S of primes that holds those of the polynomial's
//! discriminant. Nothing here factors an integer or computes a class group.

mod embeddings;
mod ideal;
mod order;
mod prime_ideal;
mod roots;
mod short_vectors;
mod small_ideal;
mod square_class;
#[cfg(test)]
mod tests;
mod units;

use std::ops::Deref;

use rug::Integer;

use self::embeddings::Embeddings;
pub use self::ideal::Ideal;
pub use self::order::{Element, Order};
pub use self::prime_ideal::PrimeIdeal;
pub use self::small_ideal::SmallIdeal;
pub use self::square_class::SquareClasses;
pub use self::units::{Representative, SUnits};
use crate::arith::poly::Poly;
use crate::{Context, Error, Result};

pub const MAX_DEGREE: usize = 4;

/// K = Q(w), as its maximal [`Order`] on a basis that starts with 1 and is reduced for Σ |σx|².
#[derive(Clone, Debug)]
pub struct NumberField {
    order: Order,
    embeddings: Embeddings,
    primes: Vec<Integer>,
    ideals: Vec<PrimeIdeal>,
}

impl NumberField {
    /// The field of a root w of the monic `poly`, which must be irreducible; that is not checked.
    ///
    /// The `primes` become S. It is an error if the discriminant of `poly` has any other.
    pub fn new(poly: &Poly, primes: &[Integer], context: &Context) -> Result<Self> {
        if !(1..=MAX_DEGREE).contains(&poly.degree()) || *poly.leading() != 1 {
            return Err(Error::Invalid("a field needs a monic polynomial of degree 1 to 4".into()));
        }
        let mut primes = primes.to_vec();
        primes.sort();
        primes.dedup();
        let order = Order::maximal(poly, &primes, context)?;
        let (order, embeddings) = Embeddings::with_reduced_basis(&order, context)?;
        let ideals = PrimeIdeal::above(&order, &primes, context)?;
        Ok(Self { order, embeddings, primes, ideals })
    }

    /// S, increasing.
    pub fn primes(&self) -> &[Integer] {
        &self.primes
    }

    /// The prime ideals above S, in the order of their primes.
    pub fn ideals(&self) -> &[PrimeIdeal] {
        &self.ideals
    }

    /// The numbers of real and of complex places.
    pub fn signature(&self) -> (usize, usize) {
        (self.embeddings.real, (self.degree() - self.embeddings.real) / 2)
    }
}

impl Deref for NumberField {
    type Target = Order;
    fn deref(&self) -> &Order {
        &self.order
    }
}
