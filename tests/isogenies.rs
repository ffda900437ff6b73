//! Isogeny classes and their maps.

mod common;

use common::{gp, gp_curve, table};
use ecrec::curve::{Curve, IsogenyClass, MinimalCurve, Point, Torsion};
use ecrec::{Context, Error};
use rug::ops::Pow;
use rug::{Integer, Rational};

/// Curves from Cremona's tables with the degrees of the cyclic isogenies from them.
const CLASSES: [([i64; 5], &[u32]); 17] = [
    ([0, 0, 1, -1, 0], &[1]),
    ([0, -1, 1, 0, 0], &[1, 5, 25]),
    ([1, 0, 1, 4, -6], &[1, 2, 3, 3, 6, 6]),
    ([1, 1, 1, -10, -10], &[1, 2, 2, 2, 4, 4, 4, 4]),
    ([1, 0, 1, 1, 2], &[1, 2, 3, 4, 4, 6, 12, 12]),
    ([1, -1, 1, -3, 3], &[1, 7]),
    ([0, 0, 1, -30, 63], &[1, 3, 9, 27]),
    ([0, 0, 0, -1, 0], &[1, 2, 2, 2]),
    ([0, 0, 0, 0, 1], &[1, 2, 3, 6]),
    ([1, -1, 0, -2, -1], &[1, 2, 7, 14]),
    ([1, 0, 1, -1, -2], &[1, 3, 5, 15]),
    ([1, -1, 0, 3, -1], &[1, 3, 7, 21]),
    ([1, 1, 1, -30, -76], &[1, 11]),
    ([0, -1, 1, -7, 10], &[1, 11]),
    ([0, 1, 1, -114, 473], &[1, 13]),
    ([1, 0, 1, -3041, 64278], &[1, 17]),
    ([0, 0, 1, -38, 90], &[1, 19]),
];

const LARGE_CLASSES: [([i64; 5], &[u32]); 4] = [
    ([1, 1, 1, -8, 6], &[1, 37]),
    ([0, 0, 1, -860, 9707], &[1, 43]),
    ([0, 0, 1, -7370, 243_528], &[1, 67]),
    ([0, 0, 1, -2_174_420, 1_234_136_692], &[1, 163]),
];

fn class_of(curve: &Curve) -> IsogenyClass {
    let context = Context::default();
    IsogenyClass::new(&MinimalCurve::new(curve, &context).unwrap().0, &context).unwrap()
}

/// The quadratic twist with a point above this X of Y² = X³ − 27·c4·X − 54·c6, and that point.
fn twist_through(curve: &Curve, x: &Integer) -> (Curve, Point) {
    let [c4, c6] = curve.c_invariants();
    let (a, b) = (c4 * -27_i32, c6 * -54_i32);
    let d = (a.clone() + x.clone().square()) * x + &b;
    let twist = [Rational::new(), a * d.clone().square(), b * d.clone().pow(3_u32)];
    (Curve::from_cubic(twist).unwrap(), Point::new(d.clone() * x, d.square()))
}

fn check_maps(class: &IsogenyClass, points: &[Point]) {
    let (first, context) = (&class.members[0].curve.curve, Context::default());
    for member in &class.members {
        for point in points {
            let image = member.forward(point, &context).unwrap();
            assert!(member.curve.curve.contains(&image));
            let multiple = first.multiply(point, &member.degree.into(), &context);
            assert!(member.backward(&image, &context) == multiple, "{first:?} {}", member.degree);
        }
    }
}

fn check_class(ainvs: [i64; 5], degrees: &[u32], twists: &[Integer], maps: bool) {
    let (curve, context) = (Curve::new(ainvs).unwrap(), Context::default());
    let untwisted = (curve.clone(), Point::Identity);
    for (twist, point) in twists.iter().map(|x| twist_through(&curve, x)).chain([untwisted]) {
        let (minimal, change) = MinimalCurve::at_primes(&twist, &square_divisors(&twist));
        let class = IsogenyClass::new(&minimal, &context).unwrap();
        let mut found: Vec<_> = class.members.iter().map(|member| member.degree).collect();
        found.sort_unstable();
        assert_eq!(found, degrees, "{twist:?}");
        let mut points = Torsion::new(&minimal.curve, &context).unwrap().points;
        points.extend(maps.then(|| change.forward(&point)));
        check_maps(&class, &points);
    }
}

/// The primes at which the twists in these tests can fail to be minimal.
fn square_divisors(curve: &Curve) -> Vec<Integer> {
    let discriminant = curve.discriminant().into_numer_denom().0;
    let primes = primal::Primes::all().take(1000).map(Integer::from);
    primes.filter(|p| discriminant.is_divisible(&p.clone().pow(12_u32))).collect()
}

#[test]
fn twists_have_the_same_degrees_and_duals_compose_to_multiplication() {
    let twists = [1.into(), (-1_000_003).into(), Integer::from(10).pow(30) + 1];
    for (ainvs, degrees) in CLASSES {
        check_class(ainvs, degrees, &twists, true);
    }
    for (ainvs, degrees) in LARGE_CLASSES {
        check_class(ainvs, degrees, &[1.into()], degrees[1] < 50);
    }
}

#[test]
#[ignore = "slow"]
fn the_largest_degrees_work_on_large_twists() {
    for (ainvs, degrees) in LARGE_CLASSES {
        check_class(ainvs, degrees, &[1.into(), (-1_000_003).into()], true);
        check_class(ainvs, degrees, &[Integer::from(10).pow(300) + 1], false);
    }
}

#[test]
fn the_deadline_is_honoured() {
    let curve = class_of(&Curve::new(CLASSES[1].0).unwrap()).members.remove(0).curve;
    let class = IsogenyClass::new(&curve, &Context::default().with_timeout(0.0));
    assert_eq!(class.err(), Some(Error::Deadline));
}

/// Compares the minimal models, degrees and torsion orders with those from `ellisomat`.
fn compare_with_pari(curves: &[Curve]) {
    let define = "f(a) = my([L, M] = ellisomat(ellinit(a), 0, 1)); print(vecsort(vector(#L, i, \
        my(E = ellminimalmodel(ellinit(L[i]))); concat(E[1..5], [M[1, i], elltors(E)[1]]))));";
    let calls = curves.iter().map(|curve| format!("f({})", gp_curve(curve)));
    let script: Vec<_> = [define.into()].into_iter().chain(calls).collect();
    let Some(lines) = gp(&script.join("\n")) else { return };
    assert_eq!(lines.len(), curves.len());
    for (curve, line) in curves.iter().zip(lines) {
        let members = class_of(curve).members.into_iter();
        let mut found: Vec<Vec<Integer>> = members
            .map(|member| {
                let numbers = [member.degree, member.curve.torsion_order()].map(Integer::from);
                member.curve.ainvs.into_iter().chain(numbers).collect()
            })
            .collect();
        found.sort();
        assert_eq!(format!("{found:?}"), line);
    }
}

#[test]
fn maps_work_on_cremonas_generators() {
    for row in table("cremona.csv").unwrap_or_default() {
        check_maps(&class_of(&row.curve()), &row.generators());
    }
}

#[test]
#[ignore = "slow"]
fn classes_agree_with_pari() {
    let mut curves: Vec<_> =
        table("cremona.csv").iter().flatten().map(common::Row::curve).collect();
    for (ainvs, _) in CLASSES.into_iter().chain(LARGE_CLASSES) {
        for member in class_of(&Curve::new(ainvs).unwrap()).members {
            for d in [1, -1, 2, -3, 5, -i64::from(member.degree), 1_000_003] {
                let (c4, c6, d) = (&member.curve.c4, &member.curve.c6, Integer::from(d));
                let twist = [0.into(), d.clone().square() * c4 * -27, d.pow(3) * c6 * -54];
                curves.push(Curve::from_cubic::<Integer>(twist).unwrap());
            }
        }
    }
    for n in (-500..500).filter(|&n| n != 0) {
        curves.extend([[0, n, 0], [0, 0, n]].map(|cubic| Curve::from_cubic(cubic).unwrap()));
    }
    compare_with_pari(&curves);
}
