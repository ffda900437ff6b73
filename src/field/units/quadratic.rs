//! K(S, 2) of a quadratic field, from conics, in polynomial time and with no hypothesis.
//!
//! The norm maps K(S, 2) to Q(S, 2). By Hilbert's Theorem 90 its kernel is Q(S, 2) modulo the
//! discriminant, and by Hasse's theorem its image is the group of local norms.

use rug::{Complete, Integer};

use super::factor_base::FactorBase;
use super::{Factor, SUnits};
use crate::arith::f2::{Bits, LinearMap};
use crate::arith::integer::{make_primitive, valuation};
use crate::arith::matrix::Matrix;
use crate::arith::place::Place;
use crate::arith::split_forms::conic;
use crate::field::{Element, NumberField};
use crate::{Context, Result};

pub fn from_conics(field: &NumberField, context: &Context) -> Result<SUnits> {
    let d = field.discriminant();
    let rationals: Vec<Integer> =
        [Integer::from(-1)].iter().chain(field.primes()).cloned().collect();
    let in_d = |r: &Integer| if *r < 0 { *d < 0 } else { valuation(d, r) % 2 == 1 };
    let redundant = rationals.iter().position(in_d);
    let kept = rationals.iter().enumerate().filter(|&(i, _)| Some(i) != redundant);
    let mut factors: Vec<Factor> = kept.map(|(_, r)| factor(field, field.integer(r))).collect();

    // If 2 is not in S, its symbol follows from the others.
    let places = Place::list(field.primes());
    let classes: Vec<_> = places.iter().map(|place| place.class(d)).collect();
    let symbols = |r: &Integer| -> Bits {
        places.iter().zip(&classes).map(|(place, &d)| place.hilbert(place.class(r), d)).collect()
    };
    let mut primes = field.primes().to_vec();
    if primes.first().is_none_or(|p| *p != 2) {
        primes.push(2.into());
    }
    for exponents in LinearMap::new(rationals.iter().map(symbols)).kernel() {
        context.check()?;
        let norm = exponents.ones().map(|i| &rationals[i]).product();
        factors.push(factor(field, with_norm(field, &norm, &primes)));
    }
    let basis = (0..factors.len()).map(|k| vec![(k, 1)]).collect();
    let base = FactorBase::new(field, 0, &[], context)?;
    Ok(SUnits { l: 2, base, factors, basis, checked: 0, enough: 0 })
}

/// A primitive element whose norm is the local norm `norm` times a square.
fn with_norm(field: &NumberField, norm: &Integer, primes: &[Integer]) -> Element {
    // ω² = t·ω − n, so 1 and ω have the norm form x² + t·xy + n·y².
    let [minus_n, t] = field.basis_product(1, 1) else { unreachable!("the degree is 2") };
    let zero = Integer::new;
    let gram = Matrix::from_rows([
        [2.into(), t.clone(), zero()],
        [t.clone(), (minus_n * -2_i32).complete(), zero()],
        [zero(), zero(), (norm * -2_i32).complete()],
    ]);
    let points = conic(&gram, primes).expect("a local norm is a norm");
    let mut element = vec![points[0][0].clone(), points[1][0].clone()];
    make_primitive(&mut element);
    element
}

/// For x rational and an S-unit, or primitive with a norm that is a square outside S.
///
/// A primitive x is coprime to its conjugate outside S. So if its norm is z² there, its ideal is
/// the square of (x, z), whose inverse is (1, x̄/z).
fn factor(field: &NumberField, element: Element) -> Factor {
    let (conjugate, mut norm) = field.inverse(&element);
    let mut valuations = Vec::new();
    let dividing: Vec<_> =
        field.primes().iter().filter(|p| norm.remove_factor_mut(p) > 0).collect();
    for (index, ideal) in field.ideals().iter().enumerate() {
        if dividing.contains(&&ideal.p) {
            valuations.push((index, ideal.valuation(&element)));
        }
    }
    let root = norm.abs().sqrt();
    Factor { element, valuations, root: (root != 1).then_some((conjugate, root)) }
}
