//! Laws that hold in every field, on random polynomials with large indices.

use rug::ops::Pow;
use rug::{Complete, Rational};

use super::*;
use crate::arith::factor::factor;
use crate::arith::integer::{ln_abs, valuation, without_primes};
use crate::arith::matrix::Matrix;
use crate::arith::poly_mod::roots_mod;
use crate::arith::primes::primes_in;

fn field_of(poly: &Poly) -> NumberField {
    let context = Context::default();
    let discriminant = order::discriminant(poly) * 6;
    let primes: Vec<_> =
        factor(&discriminant, &context).unwrap().into_iter().map(|(p, _)| p).collect();
    NumberField::new(poly, &primes, &context).unwrap()
}

/// Fields of each degree in turn, by polynomials that are irreducible at 11 or 13 (Eisenstein).
fn random_fields(count: usize) -> impl Iterator<Item = NumberField> {
    let mut random = fastrand::Rng::with_seed(7);
    (1..=MAX_DEGREE).cycle().take(count).map(move |n| {
        let p = [11, 13][random.usize(..2)];
        let mut term = |k: u32| {
            let smooth = 2_i64.pow(random.u32(..=2 * k)) * 3_i64.pow(random.u32(..=k));
            p * smooth * random.i64(1..10) * if random.bool() { 1 } else { -1 }
        };
        field_of(&Poly::new((1..=n as u32).rev().map(&mut term).chain([1])))
    })
}

fn random_element(field: &NumberField, random: &mut fastrand::Rng) -> Element {
    (0..field.degree()).map(|_| (random.i32(1..60) * [-1, 1][random.usize(..2)]).into()).collect()
}

#[test]
fn the_order_is_maximal_and_its_primes_multiply_to_p() {
    for field in random_fields(120) {
        assert!(field.element(field.poly()).iter().all(Integer::is_zero));
        for p in field.primes() {
            assert!(field.enlarged(p).is_none(), "{:?} at {p}", field.poly());
            let above = field.ideals().iter().filter(|ideal| ideal.p == *p);
            let powers = above.map(|ideal| ideal.power(ideal.ramification(&field), &field));
            let product = powers.fold(Ideal::one(&field), |a, b| a.product(&b, &field));
            assert_eq!(product, Ideal::new(&field, p, &[], 1.into()));
        }
    }
}

#[test]
fn a_common_index_divisor_splits() {
    let dedekind = field_of(&Poly::new([-8, -2, -1, 1]));
    assert_eq!(*dedekind.discriminant(), -503);
    assert_eq!(dedekind.ideals().iter().filter(|ideal| ideal.p == 2).count(), 3);
}

#[test]
fn valuations_and_embeddings_multiply_to_the_norm() {
    let mut random = fastrand::Rng::with_seed(1);
    for field in random_fields(80) {
        // A high power is far from balanced, and needs more precision.
        let x = field.power(&random_element(&field, &mut random), random.u32(1..60));
        let norm = field.norm(&x);
        for p in field.primes() {
            let above = field.ideals().iter().filter(|ideal| ideal.p == *p);
            let total: u32 = above.map(|ideal| ideal.degree as u32 * ideal.valuation(&x)).sum();
            assert_eq!(total, valuation(&norm, p));
        }
        assert!((field.logarithms(&x).iter().sum::<f64>() - ln_abs(&norm)).abs() < 0.05);
        assert_eq!(field.signs(&x).count_ones() % 2 == 1, norm < 0);
        assert_eq!(field.signature().1 % 2 == 1, *field.discriminant() < 0);
    }
}

#[test]
fn small_ideals_are_homomorphisms_with_inverses() {
    let mut random = fastrand::Rng::with_seed(2);
    for field in random_fields(24) {
        let [x, y] = [(); 2].map(|()| random_element(&field, &mut random));
        for q in primes_in(100..200).into_iter().filter(|&q| !field.primes().contains(&q.into())) {
            let ideals = field.small_ideals(q);
            assert_eq!(ideals.len(), roots_mod(field.poly(), &q.into()).len());
            for ideal in ideals {
                assert_eq!(
                    ideal.residue(&field.multiply(&x, &y)),
                    ideal.residue(&x) * ideal.residue(&y) % q
                );
                let inverse = Ideal::one(&field).extended(&ideal.tau(&field), &q.into(), &field);
                assert_eq!(inverse.norm(), Rational::from((1, q)));
            }
        }
    }
}

#[test]
fn square_classes_are_onto_and_multiplicative() {
    let mut random = fastrand::Rng::with_seed(3);
    for field in random_fields(32) {
        for ideal in field.ideals().iter().filter(|ideal| ideal.p < 14) {
            let classes = SquareClasses::new(&field, ideal);
            let mut span = crate::arith::f2::Span::default();
            let inside = ideal.power(1, &field).basis;
            for _ in 0..40 {
                let x = random_element(&field, &mut random);
                let y = inside.combine_rows(&random_element(&field, &mut random));
                let [a, b] = [&x, &y].map(|x| classes.class(x));
                assert_eq!(classes.class(&field.multiply(&x, &y)), a ^ b);
                span.insert(a.into());
                span.insert(b.into());
            }
            assert_eq!(span.dimension(), classes.bits() as usize);
        }
    }
}

#[test]
fn reduction_recovers_a_planted_short_element() {
    let mut random = fastrand::Rng::with_seed(4);
    for field in random_fields(24) {
        let x = field.power(&random_element(&field, &mut random), 40);
        let principal =
            Ideal::new(&field, &field.norm(&x).abs(), std::slice::from_ref(&x), 1.into());
        let weights: Vec<f64> = field.logarithms(&x).iter().map(|log| -log).collect();
        let reduced: Matrix = field.reduced_basis(&principal.basis, &weights);
        assert_eq!(reduced.determinant().abs(), principal.norm());
        assert!(field.norm(&reduced[0]).abs() <= principal.norm() * 64_u32);
    }
}

#[test]
fn representatives_are_small_and_lie_in_the_group() {
    let context = Context::default();
    let fields = random_fields(24).filter(|field| field.signature() != (0, 2));
    for (field, l) in fields.flat_map(|field| [(field.clone(), 2), (field, 3)]) {
        let units = SUnits::new(&field, l, &context).unwrap();
        assert!(
            units.dimension() + 1
                >= field.ideals().len() + field.signature().0 + field.signature().1
        );
        let exponents: Vec<u32> = (0..units.dimension() as u32).map(|k| 1 + k / 2).collect();
        let Representative { element, lattice } =
            units.representative(&field, &exponents, &context).unwrap();
        let free_part = (lattice.norm().pow(l) * field.norm(&element)).into_numer_denom();
        assert_eq!(
            (without_primes(free_part.0, field.primes()), free_part.1),
            (1.into(), 1.into())
        );
        assert!(
            lattice.norm().recip().square() <= (field.discriminant() * 64_u32).complete().abs()
        );
    }
}

#[test]
fn conics_and_relations_agree_in_quadratic_fields() {
    let context = Context::default();
    for field in random_fields(120).filter(|field| field.degree() == 2) {
        let by_relations = SUnits::by_relations(&field, 2, 1000, &[], &context).unwrap();
        assert_eq!(SUnits::new(&field, 2, &context).unwrap().dimension(), by_relations.dimension());
    }
}

#[test]
fn bad_polynomials_and_missing_primes_are_refused() {
    let new = |c: &[i32], primes: &[i32]| {
        let primes: Vec<Integer> = primes.iter().map(|&p| p.into()).collect();
        NumberField::new(&Poly::new(c.iter().copied()), &primes, &Context::default())
    };
    assert!(new(&[-2, 0, 0, 1], &[2, 3]).is_ok());
    for (poly, primes) in
        [(&[-2, 0, 0, 1][..], &[2][..]), (&[1, 2], &[2]), (&[1], &[]), (&[1, 2, 1], &[2])]
    {
        assert!(matches!(new(poly, primes), Err(Error::Invalid(_))));
    }
}
