//! 4-descent in the quartic field, for a curve with any torsion or none.
//!
//! On y² = g(x, z) with leading coefficient a, let w be a root of a³·g(w/a, 1). A rational point
//! has a·x − w·z = β·η² up to a rational factor, for an S-unit β whose norm is a times a square.
//! The coefficients of w² and w³ in β·η² are then two quadrics in the coordinates of η.

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::twists::{Twists, probe_primes};
use crate::arith::factor::factor;
use crate::arith::matrix::{Matrix, dot};
use crate::arith::place::Place;
use crate::arith::poly::Poly;
use crate::cover::{Equations, Pencil, Quartic};
use crate::curve::MinimalCurve;
use crate::field::{NumberField, Representative};
use crate::{Context, Result};

/// The everywhere locally soluble 4-coverings above one 2-covering, one of each pair ±.
pub struct FourCovers(Twists);

impl FourCovers {
    /// The covers above a minimised quartic of a curve with these bad primes. `None` if there are
    /// none, or if the quartic is reducible: its points then come from smaller ones under a
    /// 2-isogeny. A field that is too large is refused with [`Error::Limit`](crate::Error::Limit).
    pub fn new(
        quartic: &Quartic,
        bad_primes: &[Integer],
        context: &Context,
    ) -> Result<Option<Self>> {
        if !quartic.is_irreducible() {
            return Ok(None);
        }
        let a = &quartic.0[0];
        let lower = (1..5).rev().map(|i| &quartic.0[i] * a.pow(i as u32 - 1).complete());
        let mut primes = bad_primes.to_vec();
        primes.extend(factor(&(a * 2_u32).complete(), context)?.into_iter().map(|(p, _)| p));
        let field = NumberField::new(&Poly::new(lower.chain([1.into()])), &primes, context)?;
        let Some(mut twists) = Twists::of_norm(field, 2, a, context)? else { return Ok(None) };
        let ideals = probe_primes().map(|q| twists.field.small_ideals(q));
        let ideals =
            ideals.filter(|ideals| !ideals.is_empty()).take(2 * twists.characters_needed());
        let ideals: Vec<_> = ideals.flatten().collect();
        twists
            .identify(|x| ideals.iter().map(|ideal| ideal.character(x, 2).unwrap_or(0)).collect());
        let cover = |field: &NumberField, twist: &Representative| {
            pencil(field, &twist.element, &twist.lattice.basis)
        };
        let is_soluble = |pencil: &Pencil, place: &Place| match place {
            Place::Real => pencil.is_soluble_over_reals(),
            Place::Prime(p) => pencil.is_soluble_at(p),
        };
        Ok(twists.soluble(cover, is_soluble, context)?.map(Self))
    }

    pub fn count(&self) -> usize {
        self.0.count()
    }

    /// The cover with this index, minimised and reduced; `None` if `curve` is not its Jacobian.
    pub fn cover(
        &self,
        index: usize,
        curve: &MinimalCurve,
        context: &Context,
    ) -> Result<Option<Pencil>> {
        let (beta, basis) = self.0.get(index, context)?;
        let minimal = pencil(&self.0.field, &beta, &basis).minimised(curve, self.0.field.primes());
        Ok(minimal.map(|pencil| pencil.reduced(curve)))
    }
}

/// \[w²\] βη² = \[w³\] βη² = 0, for η in the span of the rows of `basis`.
fn pencil(field: &NumberField, beta: &[Integer], basis: &Matrix) -> Pencil {
    let coefficients = field.basis().0.transpose();
    let times_beta = field.times(beta);
    Pencil::spanned_by([2, 3].map(|k| {
        let functional = times_beta.apply(&coefficients[k]);
        Matrix::from_fn(4, 4, |i, j| dot(field.basis_product(i, j), &functional)).on_basis(basis)
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::f2::Bits;
    use crate::curve::{Curve, LocalData};
    use crate::descent::two_selmer::TwoSelmer;

    /// The number of 4-coverings above each non-trivial 2-covering, after checking their levels.
    fn counts(ainvs: [i64; 5]) -> Vec<usize> {
        let context = Context::default();
        let curve = MinimalCurve::new(&Curve::new(ainvs).unwrap(), &context).unwrap().0;
        let primes = LocalData::new(&curve, &context).unwrap().primes();
        let selmer = TwoSelmer::new(&curve, &primes, &context).unwrap();
        let count = |class: u64| {
            let quartic = selmer.cover(&Bits::from(class), &context).unwrap();
            let Some(covers) = FourCovers::new(&quartic, &primes, &context).unwrap() else {
                return 0;
            };
            for index in 0..covers.count() {
                let pencil = covers.cover(index, &curve, &context).unwrap().unwrap();
                assert_eq!(pencil.quartic().level(&curve), Some(1.into()), "{ainvs:?}");
            }
            covers.count()
        };
        (1..1 << selmer.dimension()).map(count).collect()
    }

    #[test]
    fn points_lift_and_elements_of_order_two_in_sha_do_not() {
        // In rank r each class has 2^r lifts, in pairs ±.
        assert_eq!(counts([0, 0, 0, 0, 7823]), [1]);
        assert_eq!(counts([0, 1, 1, -2, 0]), [2; 3]);
        assert_eq!(counts([0, 0, 1, -7, 6]), [4; 7]);
        // Cremona's 571a1 has rank 0 and Sha of order 4.
        assert_eq!(counts([0, -1, 1, -929, -10595]), [0; 3]);
    }

    #[test]
    fn reducible_quartics_are_recognised() {
        let is_irreducible = |c: [i32; 5]| Quartic(c.map(Integer::from)).is_irreducible();
        assert!(is_irreducible([1, 0, 0, 0, 1]) && is_irreducible([3, 0, -10, 0, 1]));
        // (x² + 2x + 2)(x² − 2x + 2), (2x² + 1)(3x² + x + 5) and (2x − 1)(x³ + 2).
        assert!(
            ![[1, 0, 0, 0, 4], [6, 2, 13, 1, 5], [2, -1, 0, 4, -2]].into_iter().any(is_irreducible)
        );
    }
}
