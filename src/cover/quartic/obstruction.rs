//! Proving that y² = g(x, z) has no rational point, from one completion of Q.

use rug::{Complete, Integer};

use super::Quartic;
use crate::arith::factor::{Factorisation, factor, trial_divide};
use crate::arith::place::Place;
use crate::{Context, Error, Result};

impl Quartic {
    /// A place at which the curve has no point, or `None` if it has points at all of them.
    ///
    /// Only the real place and the primes of twice the discriminant can fail. The discriminant is
    /// factored only if none of its small primes does.
    pub fn obstruction(&self, context: &Context) -> Result<Option<Place>> {
        let [i, j] = self.invariants();
        let discriminant: Integer = (i.square_ref().complete() * i * 4 - j.square()) / 27;
        if discriminant.is_zero() {
            return Err(Error::Invalid("the quartic has a repeated root".into()));
        }
        let failing = |factors: Factorisation| {
            let primes: Vec<_> = factors.into_iter().map(|(p, _)| p).collect();
            Place::list(&primes).into_iter().find(|place| self.local_point(place).is_none())
        };
        let (small, rest) = trial_divide(&(discriminant * 2));
        match failing(small) {
            None => factor(&rest, context).map(failing),
            place => Ok(place),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_failing_place_is_named() {
        let place = |g: [i32; 5]| Quartic(g.map(Into::into)).obstruction(&Context::default());
        assert_eq!(place([-1, 0, 0, 0, -1]), Ok(Some(Place::Real)));
        assert_eq!(place([3, 0, 0, 0, 3]), Ok(Some(Place::Prime(2.into()))));
        // Lind and Reichardt's curve has points everywhere locally, though no rational one.
        assert_eq!(place([2, 0, 0, 0, -34]), Ok(None));
    }
}
