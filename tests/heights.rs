//! Canonical heights and regulators.

mod common;

use common::{close, gp, gp_curve, random_change, table};
use ecrec::arith::integer::ln_abs;
use ecrec::curve::{Curve, Heights, MAX_HEIGHT_BITS, MinimalCurve, Point, Torsion};
use ecrec::{Context, Error};
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

/// Minimal curves with a point, which is singular at many primes and in many ways.
fn samples(count: usize) -> Vec<(MinimalCurve, Point)> {
    let mut random = fastrand::Rng::with_seed(1);
    let primes = [2, 3, 5, 7].map(Integer::from);
    let mut sample = || {
        let most = [2, 4, 9, 60][random.usize(..4)];
        let [a1, a2, a3, a4] = [(); 4].map(|()| {
            let powers = primes.iter().map(|p| p.clone().pow(random.u32(..most)));
            powers.product::<Integer>() * random.i32(-3..=3)
        });
        let curve = Curve::new([a1, a2, a3, a4, Integer::new()]).ok()?;
        let (minimal, change) = MinimalCurve::at_primes(&curve, &primes);
        Some((minimal, change.forward(&Point::new(0, 0))))
    };
    (0..count).filter_map(|_| sample()).collect()
}

#[test]
fn the_height_is_the_limit_of_repeated_doubling() {
    for (minimal, point) in samples(60).iter().filter(|(e, _)| e.c4.significant_bits() < 60) {
        let double = (0..5).fold(point.clone(), |p, _| minimal.curve.add(&p, &p));
        let naive = double.xy().map_or(0.0, |(x, _)| ln_abs(x.numer()).max(ln_abs(x.denom())));
        let height = Heights::new(minimal).height(point, &Context::default()).unwrap();
        let bound = 10.0 + ln_abs(&minimal.discriminant);
        assert!((height * 1024.0 - naive).abs() < bound, "{minimal:?}");
    }
}

#[test]
fn the_height_is_quadratic_and_the_same_on_every_model() {
    let (mut random, context) = (fastrand::Rng::with_seed(2), Context::default());
    for (minimal, point) in samples(80) {
        let heights = Heights::new(&minimal);
        let height = heights.height_to(&point, 200, &context).unwrap();
        assert!(close(heights.height(&point, &context).unwrap(), height.to_f64(), 0.0));
        let change = random_change(&mut random);
        let moved = Heights::of_model(&change.curve(&minimal.curve));
        assert!(close(
            moved.height(&change.forward(&point), &context).unwrap(),
            height.to_f64(),
            0.0
        ));
        for n in [2, 3, 5] {
            let multiple = minimal.curve.multiply(&point, &n.into(), &context).unwrap();
            let error = heights.height_to(&multiple, 200, &context).unwrap() / (n * n) - &height;
            assert!(Float::abs(error) << 200 <= height, "{minimal:?} {n}");
        }
    }
}

#[test]
fn heights_agree_with_pari() {
    let samples: Vec<_> =
        samples(300).into_iter().filter(|(e, _)| e.c4.significant_bits() < 50).collect();
    let calls = samples.iter().map(|(minimal, point)| {
        let (curve, (x, y)) = (gp_curve(&minimal.curve), point.xy().unwrap());
        format!("localprec(90); printf(\"%.70f\\n\", ellheight(ellinit({curve}), [{x}, {y}]))")
    });
    let Some(lines) = gp(&calls.collect::<Vec<_>>().join("\n")) else { return };
    assert_eq!(lines.len(), samples.len());
    for ((minimal, point), line) in samples.iter().zip(lines) {
        let height = Heights::new(minimal).height_to(point, 220, &Context::default()).unwrap();
        let error = height - Float::with_val(300, Float::parse(line).unwrap());
        assert!(error.abs() < 1e-60, "{minimal:?}");
    }
}

#[test]
fn torsion_has_height_exactly_zero() {
    let context = Context::default();
    for ainvs in [[1, 0, 0, -1070, 7812], [1, -1, 1, -122, 1721], [0, 0, 0, 1, 0]] {
        let curve = Curve::new(ainvs).unwrap();
        for point in Torsion::new(&curve, &context).unwrap().points {
            assert_eq!(Heights::of_model(&curve).height(&point, &context), Ok(0.0));
        }
    }
}

#[test]
fn the_regulator_survives_a_skew_basis_and_sees_dependence() {
    let (curve, context) = (Curve::new([0, 0, 1, -7, 6]).unwrap(), Context::default());
    let heights = Heights::of_model(&curve);
    let basis = [(1, 0), (2, 0), (0, 2)].map(|(x, y)| Point::new(x, y));
    let regulator = |rows: &[[i32; 3]]| {
        let combine = |row: &[i32; 3]| curve.combine(&basis, &row.map(Integer::from), &context);
        let points: Vec<_> = rows.iter().map(|row| combine(row).unwrap()).collect();
        heights.regulator(&points, &context).unwrap()
    };
    assert!(close(
        regulator(&[[89, 55, 0], [55, 34, 0], [70, -90, 1]]),
        0.417_143_558_758_384,
        1e-15
    ));
    assert!(close(regulator(&[[89, 55, 1], [55, 34, 2], [34, 21, -1]]), 0.0, 0.0));
    assert!(close(regulator(&[[1, 0, 0], [0, 0, 0]]), 0.0, 0.0));
    assert!(close(regulator(&[]), 1.0, 0.0));
    assert_eq!(
        heights.pairing(&basis[0], &basis[0], &context),
        heights.height(&basis[0], &context)
    );
}

#[test]
fn limits_are_reported() {
    let (heights, point) =
        (Heights::of_model(&Curve::new([0, 0, 1, -1, 0]).unwrap()), Point::new(0, 0));
    let context = Context::default();
    assert_eq!(heights.height(&point, &context.with_timeout(0.0)), Err(Error::Deadline));
    assert!(matches!(
        heights.height_to(&point, MAX_HEIGHT_BITS + 1, &context),
        Err(Error::Limit(_))
    ));
}

#[test]
fn regulators_agree_with_cremonas_tables() {
    let (mut random, context) = (fastrand::Rng::with_seed(3), Context::default());
    for row in table("cremona.csv").unwrap_or_default() {
        let minimal = MinimalCurve::at_primes(&row.curve(), &[]).0;
        let regulator = Heights::new(&minimal).regulator(&row.generators(), &context).unwrap();
        assert!(close(regulator, row.get("regulator"), 1e-12), "{row:?}");
        let change = random_change(&mut random);
        let points: Vec<_> = row.generators().iter().map(|point| change.forward(point)).collect();
        let moved = Heights::of_model(&change.curve(&minimal.curve)).regulator(&points, &context);
        assert!(close(moved.unwrap(), regulator, 1e-15), "{row:?}");
    }
}

#[test]
fn heights_agree_on_the_generators_of_the_fruit_curves() {
    for row in table("fruit_generators.csv").unwrap_or_default() {
        let n: i64 = row.get("N");
        let curve = Curve::from_cubic([4 * n * n + 12 * n - 3, 32 * (n + 3), 0]).unwrap();
        let point = Point::new(row.get::<Rational>("u"), row.get::<Rational>("v"));
        let height = Heights::of_model(&curve).height(&point, &Context::default()).unwrap();
        assert!(close(height, row.get("height"), 1e-13), "{n}");
    }
}
