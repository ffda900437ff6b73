//! Multiplying out a class of K(S, l), and making it small.

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::SUnits;
use crate::field::order::divided;
use crate::field::{Element, Ideal, NumberField};
use crate::{Context, Result};

/// The l-th power part of a product is taken out in pieces of about this many bits, so that each
/// reduction stays within the range of doubles.
const PIECE_BITS: u32 = 160;

/// An integral element β of K(S, l), and the largest ideal L with β·L^l integral.
///
/// So β·L^l is a product of ideals above S, with exponents below l.
#[derive(Clone, Debug)]
pub struct Representative {
    pub element: Element,
    pub lattice: Ideal,
}

impl Representative {
    /// Multiplies β by the l-th power of a member γ of L that is short for Σ |σβ|^(2/l)·|σγ|², and
    /// divides L by γ. The norm of L is then about that of the discriminant to the power −1/2.
    fn shrink(&mut self, field: &NumberField, l: u32) {
        let weights: Vec<f64> =
            field.logarithms(&self.element).iter().map(|log| log / f64::from(l)).collect();
        let short = &field.reduced_basis(&self.lattice.basis, &weights)[0];
        let product = field.multiply(&self.element, &field.power(short, l));
        self.element = divided(product, &(&self.lattice.denominator).pow(l).complete());
        self.lattice = self.lattice.divided_by_member(short, field);
    }

    /// Multiplies L by (1, x/m), and shrinks if L has grown large.
    fn extend(&mut self, field: &NumberField, (x, m): &(Element, Integer), l: u32) {
        if self.lattice.denominator.significant_bits() > PIECE_BITS {
            self.shrink(field, l);
        }
        self.lattice = self.lattice.extended(x, m, field);
    }
}

impl SUnits {
    /// A small representative of the product of the basis to these `exponents`.
    pub fn representative(
        &self,
        field: &NumberField,
        exponents: &[u32],
        context: &Context,
    ) -> Result<Representative> {
        let l = self.l;
        let mut on_factors = vec![0; self.factors.len()];
        for (member, exponent) in self.basis.iter().zip(exponents) {
            for &(k, e) in member {
                on_factors[k] = (on_factors[k] + e * (exponent % l)) % l;
            }
        }
        let mut valuations = vec![0; self.base.len()];
        let mut product = Representative { element: field.integer(1), lattice: Ideal::one(field) };
        for (factor, &exponent) in self.factors.iter().zip(&on_factors) {
            for _ in 0..exponent {
                context.check()?;
                product.element = field.multiply(&product.element, &factor.element);
                factor.valuations.iter().for_each(|&(index, v)| valuations[index] += v);
                factor.root.iter().for_each(|root| product.extend(field, root, l));
            }
        }
        // A sum of elements with poles at distinct ideals has all those poles.
        let mut piece = (field.integer(0), Integer::from(1));
        for (index, v) in valuations.into_iter().enumerate().filter(|&(_, v)| v >= l) {
            let (tau, p) = self.base.inverse(field, index);
            let mut left = v / l;
            while left > 0 {
                context.check()?;
                let exponent = left.min(1 + PIECE_BITS / p.significant_bits());
                add_fraction(
                    &mut piece,
                    &field.power(&tau, exponent),
                    &(&p).pow(exponent).complete(),
                );
                left -= exponent;
                if left > 0 || piece.1.significant_bits() > PIECE_BITS {
                    product.extend(field, &piece, l);
                    piece = (field.integer(0), Integer::from(1));
                }
            }
        }
        if field.degree() > 1 {
            product.extend(field, &piece, l);
            product.shrink(field, l);
        } else {
            debug_assert_eq!(piece.1, 1, "the basis of Q(S, l) is made of −1 and primes");
        }
        Ok(product)
    }
}

/// Adds y/n to x/m, modulo the order.
fn add_fraction((x, m): &mut (Element, Integer), y: &[Integer], n: &Integer) {
    let common = m.gcd_ref(n).complete();
    let (for_x, for_y) = (n.div_exact_ref(&common).complete(), m.div_exact_ref(&common).complete());
    *m *= &for_x;
    for (x, y) in x.iter_mut().zip(y) {
        *x *= &for_x;
        *x += y * &for_y;
        *x %= &*m;
    }
}
