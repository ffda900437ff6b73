use rug::Rational;

use super::pairing::Argument;
use super::*;
use crate::Error;
use crate::arith::place::Place;
use crate::curve::{Curve, LocalData};

fn minimal(ainvs: [i64; 5]) -> Option<(MinimalCurve, Vec<Integer>)> {
    let context = Context::default();
    let curve = MinimalCurve::new(&Curve::new(ainvs).ok()?, &context).unwrap().0;
    let primes = LocalData::new(&curve, &context).unwrap().primes();
    Some((curve, primes))
}

fn group(ainvs: [i64; 5]) -> (MinimalCurve, TwoSelmer) {
    let (curve, primes) = minimal(ainvs).unwrap();
    let group = TwoSelmer::new(&curve, &primes, &Context::default()).unwrap();
    (curve, group)
}

/// Curves with no, one and three points of order 2, in turn.
fn random_curves(count: usize) -> impl Iterator<Item = (MinimalCurve, TwoSelmer)> {
    let mut random = fastrand::Rng::with_seed(5);
    let ainvs = (0..count).map(move |k| {
        let [a, b] = [(); 2].map(|()| random.i64(-300..300));
        [[k as i64 % 2, 0, 1, a, b * a + 7], [0, a, 0, 17 * b, 0], [0, a + b, 0, a * b, 0]][k % 3]
    });
    ainvs.filter(|&ainvs| minimal(ainvs).is_some()).map(group)
}

fn small_points(curve: &MinimalCurve) -> Vec<Point> {
    (-1200..1200).filter_map(|x| curve.curve.lift_x(Rational::from((x, 4)))).collect()
}

/// Curves, with the dimensions of the group and of the kernel from PARI's `ellrank`.
const KNOWN: [([i64; 5], usize, usize); 7] = [
    ([0, -1, 1, -10, -20], 0, 0),
    ([0, 0, 1, -7, 6], 3, 3),
    ([0, 0, 0, 0, -365], 2, 0),
    ([0, -1, 1, -929, -10595], 2, 0),
    ([0, 0, 0, -289, 0], 4, 2),
    ([0, 0, 0, 17, 0], 3, 1),
    ([0, 1, 0, 9910, 9_815_689], 8, 8),
];

#[test]
fn dimensions_agree_with_pari() {
    for (ainvs, dimension, kernel) in KNOWN {
        let group = group(ainvs).1;
        let found = group.pairing_kernel(&Span::default(), &Context::default()).unwrap();
        assert_eq!((group.dimension(), found.len()), (dimension, kernel), "{ainvs:?}");
    }
}

#[test]
fn the_pairing_is_alternating_and_points_lie_in_its_kernel() {
    let context = Context::default();
    let mut non_zero = 0;
    for (curve, group) in random_curves(90).chain(KNOWN.map(|(ainvs, ..)| group(ainvs))) {
        let argument = |k| Argument::new(&group, &Bits::unit(k), &context).unwrap();
        let arguments: Vec<_> = (0..group.dimension()).map(argument).collect();
        let row = |a: &Argument| arguments.iter().map(|b| a.pair(b, &group.algebra)).collect();
        let matrix: Vec<Bits> = arguments.iter().map(row).collect();
        for (i, row) in matrix.iter().enumerate() {
            assert!(!row.get(i) && row.ones().all(|j| matrix[j].get(i)), "{:?}", curve.ainvs);
            non_zero += row.ones().count();
        }
        let classes: Vec<Bits> = small_points(&curve).iter().map(|p| group.class_of(p)).collect();
        let kernel = group.pairing_kernel(&classes.iter().cloned().collect(), &context).unwrap();
        assert!(classes.iter().chain(&kernel).all(|class| class.combine(&matrix).is_zero()));
        let rank = matrix.into_iter().collect::<Span>().dimension();
        assert_eq!(kernel.len() + rank, group.dimension());
    }
    assert!(non_zero > 20);
}

#[test]
fn classes_of_points_add() {
    for (curve, group) in random_curves(60) {
        let points = small_points(&curve);
        for (p, q) in points.iter().zip(points.iter().rev()).take(4) {
            let large = curve.curve.multiply(q, &15.into(), &Context::default()).unwrap();
            let mut sum = group.class_of(p);
            sum ^= &group.class_of(q);
            assert_eq!(group.class_of(&curve.curve.add(p, &large)), sum);
        }
    }
}

/// Checks each cover of the basis, and returns how many had a small point.
fn check_covers(curve: &MinimalCurve, group: &TwoSelmer) -> usize {
    let has_point = |class: &Bits| {
        let cover = group.cover(class, &Context::default()).unwrap();
        assert!(Place::list(&group.algebra.primes).iter().all(|v| cover.local_point(v).is_some()));
        let levels = [1, 2].map(|level| {
            [
                curve.c4.clone() * level * level * level * level,
                curve.c6.clone() * 2 * i32::pow(level, 6),
            ]
        });
        assert!(
            levels.contains(&cover.invariants()) || cover.invariants()[0].clone() * 16 == curve.c4
        );
        let mut pairs = (-12..12).flat_map(|x| (1..12).map(move |z| (x, z)));
        let point = pairs.find_map(|(x, z)| cover.image(curve, &x.into(), &z.into()));
        point.inspect(|point| assert_eq!(group.class_of(point), *class, "{cover:?}")).is_some()
    };
    (0..group.dimension()).map(Bits::unit).filter(has_point).count()
}

#[test]
fn points_of_a_cover_have_its_class() {
    let found: usize = random_curves(60).map(|(curve, group)| check_covers(&curve, &group)).sum();
    assert!(found > 60);
}

#[test]
fn certifying_resumes_after_a_deadline() {
    let (_, mut group) = group([0, 0, 1, -7077, 1_235_516]);
    let (dimension, context) = (group.dimension(), Context::default());
    assert!(group.needs_grh() && group.seconds_to_certify() > 0.0);
    assert_eq!(group.certify(&context.with_timeout(0.0)), Err(Error::Deadline));
    assert!(group.needs_grh());
    group.certify(&context).unwrap();
    assert!(!group.needs_grh() && group.dimension() == dimension);
}

#[test]
fn certifying_corrects_a_factor_base_that_misses_part_of_the_class_group() {
    let context = Context::default();
    // On these curves the relations below 16 reach their full rank, yet miss a class of order 2.
    for ainvs in [[0, 0, 1, 0, 45], [0, 0, 1, 12, 30]] {
        let (curve, whole) = group(ainvs);
        let mut algebra = whole.algebra.clone();
        let Component { field, units } = &mut algebra.components[0];
        *units = SUnits::by_relations(field, 2, 16, &[], &context).unwrap();
        let mut group = TwoSelmer::in_algebra(algebra, &context).unwrap();
        assert!(group.needs_grh());
        assert_eq!(group.dimension() + 1, whole.dimension(), "{ainvs:?}");
        group.certify(&context).unwrap();
        assert_eq!(group.dimension(), whole.dimension());
        check_covers(&curve, &group);
    }
}

#[test]
fn coordinates_outlast_a_change_of_factor_base() {
    let context = Context::default();
    let (curve, old) = group([0, 0, 1, -79, 342]);
    let mut algebra = old.algebra.clone();
    let Component { field, units } = &mut algebra.components[0];
    *units = SUnits::by_relations(field, 2, 200, &[], &context).unwrap();
    let new = old.succeeded_by(algebra, &context).unwrap();
    assert!(small_points(&curve).iter().all(|p| old.class_of(p) == new.class_of(p)));
    assert_eq!(check_covers(&curve, &new), 5);
}

#[test]
fn a_missing_prime_is_an_error() {
    let curve = minimal([0, 0, 1, -7, 6]).unwrap().0;
    assert!(matches!(TwoSelmer::new(&curve, &[], &Context::default()), Err(Error::Invalid(_))));
}
