//! Torsion subgroups and orders of points.

mod common;

use common::{random_change, table};
use ecrec::Context;
use ecrec::curve::{Curve, MinimalCurve, ModelChange, Point, Torsion};
use rug::ops::Pow;
use rug::{Integer, Rational};

/// A curve from Cremona's tables for each of Mazur's groups.
const GROUPS: [([i64; 5], &[u32]); 15] = [
    ([0, 0, 1, -1, 0], &[]),
    ([1, 0, 1, -171, -874], &[2]),
    ([0, 1, 1, -9, -15], &[3]),
    ([1, 1, 1, -80, 242], &[4]),
    ([0, -1, 1, -10, -20], &[5]),
    ([1, 0, 1, -36, -70], &[6]),
    ([1, -1, 1, -3, 3], &[7]),
    ([1, 1, 1, 35, -28], &[8]),
    ([1, -1, 1, -14, 29], &[9]),
    ([1, 0, 0, -45, 81], &[10]),
    ([1, -1, 1, -122, 1721], &[12]),
    ([1, 1, 1, -135, -660], &[2, 2]),
    ([1, 1, 1, -10, -10], &[4, 2]),
    ([1, 0, 1, -19, 26], &[6, 2]),
    ([1, 0, 0, -1070, 7812], &[8, 2]),
];

/// The torsion, after checking by the group law that its generators span its points.
fn checked_torsion(curve: &Curve) -> Torsion {
    let torsion = Torsion::new(curve, &Context::default()).unwrap();
    let mut span = vec![Point::Identity];
    for (generator, &order) in torsion.generators.iter().zip(&torsion.structure) {
        assert!(curve.contains(generator));
        assert_eq!(curve.order(generator), Some(order));
        for i in 0..span.len() * (order as usize - 1) {
            span.push(curve.add(&span[i], generator));
        }
    }
    span.sort();
    span.dedup();
    assert_eq!(span, torsion.points, "{curve:?}");
    assert_eq!(span.len(), torsion.order() as usize);
    torsion
}

#[test]
fn every_group_is_found_on_any_model() {
    let mut random = fastrand::Rng::with_seed(1);
    let huge = ModelChange { u: Rational::from((2, 7)).pow(300), ..random_change(&mut random) };
    for (ainvs, structure) in GROUPS {
        let curve = Curve::new(ainvs).unwrap();
        for model in [random_change(&mut random).curve(&curve), huge.curve(&curve), curve] {
            assert_eq!(checked_torsion(&model).structure, structure, "{ainvs:?}");
        }
    }
}

/// Tate's normal form has a point of the planted order at (0, 0), and nearly equal roots for large t.
#[test]
fn planted_points_are_found_at_every_size() {
    for bits in (2..40).chain([100, 400]) {
        let large = Rational::from((Integer::from(1) << bits) + 1);
        for t in [-large.clone(), large.clone().recip(), large] {
            let below = t.clone() - 1_u32;
            let nine = t.clone().square() * &below;
            let families = [
                (4, t.clone(), Rational::new()),
                (5, t.clone(), t.clone()),
                (6, t.clone().square() + &t, t.clone()),
                (7, nine.clone(), t.clone() * &below),
                (8, (below.clone() + &t) * &below, (below.clone() + &t) * &below / &t),
                (9, (t.clone() * &below + 1_u32) * &nine, nine),
            ];
            for (order, b, c) in families {
                let curve = Curve::new([1 - c, -b.clone(), -b, 0.into(), 0.into()]).unwrap();
                assert_eq!(curve.order(&Point::new(0, 0)), Some(order));
                assert!(checked_torsion(&curve).points.contains(&Point::new(0, 0)));
            }
        }
    }
}

#[test]
fn integral_points_need_not_be_torsion() {
    let curve = Curve::new([0, 0, 1, -1, 0]).unwrap();
    for n in [1, 2, 3, 4, 6, 7, 300] {
        let point = curve.multiply(&Point::new(0, 0), &n.into(), &Context::default()).unwrap();
        assert_eq!(curve.order(&point), None);
    }
    assert_eq!(curve.order(&Point::Identity), Some(1));
}

#[test]
fn orders_agree_with_cremonas_tables() {
    let mut random = fastrand::Rng::with_seed(2);
    for row in table("cremona.csv").unwrap_or_default() {
        let moved = random_change(&mut random).curve(&row.curve());
        let (minimal, _) = MinimalCurve::new(&moved, &Context::default()).unwrap();
        let orders = [minimal.torsion_order(), checked_torsion(&moved).order()];
        assert_eq!(orders, [row.get::<u32>("torsion_order"); 2], "{row:?}");
    }
}
