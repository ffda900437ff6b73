//! Invariants and saturation against Cremona's tables, which give reals to 13 digits.

mod common;

use common::{Row, close, random_change, table};
use ecrec::Context;
use ecrec::curve::{Curve, Heights, LocalData, MinimalCurve, Periods, Point, Torsion};
use ecrec::lseries::{Accuracy, LSeries};
use ecrec::rank::Basis;
use rug::{Integer, Rational};

const TOLERANCE: f64 = 1e-12;

fn minimal_model(curve: &Curve) -> MinimalCurve {
    MinimalCurve::new(curve, &Context::default()).unwrap().0
}

fn check_real(row: &Row, column: &str, found: f64) {
    assert!(close(found, row.get(column), TOLERANCE), "{column} {found} in {row:?}");
}

/// Checks the row from any model of its curve, with the listed generators on that model.
fn check_invariants(row: &Row, curve: &Curve, generators: &[Point]) {
    let context = Context::default();
    let (minimal, change) = MinimalCurve::new(curve, &context).unwrap();
    assert_eq!(minimal.curve, row.curve());

    let local = LocalData::new(&minimal, &context).unwrap();
    assert_eq!(local.conductor, row.get::<u32>("conductor"), "{row:?}");
    assert_eq!(local.tamagawa_product, row.get::<u32>("tamagawa"), "{row:?}");
    assert_eq!(local.root_number, (-1_i8).pow(row.get("rank")), "{row:?}");

    let torsion = Torsion::new(curve, &context).unwrap();
    assert_eq!(torsion.order(), row.get::<u32>("torsion_order"), "{row:?}");

    let periods = Periods::new(curve, 53);
    check_real(row, "omega", (periods.real() * periods.components() * &change.u).to_f64());

    let moved: Vec<_> = generators.iter().map(|point| change.forward(point)).collect();
    check_real(row, "regulator", Heights::new(&minimal).regulator(&moved, &context).unwrap());
    check_real(row, "regulator", Heights::of_model(curve).regulator(generators, &context).unwrap());
}

#[test]
fn invariants_agree() {
    for row in table("cremona.csv").unwrap_or_default() {
        check_invariants(&row, &row.curve(), &row.generators());
    }
}

#[test]
fn invariants_agree_after_a_change_of_model() {
    let mut random = fastrand::Rng::with_seed(1);
    for row in table("cremona.csv").unwrap_or_default() {
        let change = random_change(&mut random);
        let generators: Vec<_> = row.generators().iter().map(|p| change.forward(p)).collect();
        check_invariants(&row, &change.curve(&row.curve()), &generators);
    }
}

#[test]
fn l_values_agree() {
    let context = Context::default().with_threads(1);
    for row in table("cremona.csv").unwrap_or_default() {
        let curve = minimal_model(&row.curve());
        let local = LocalData::new(&curve, &context).unwrap();
        let mut series = LSeries::new(&curve, &local, curve.torsion_order());
        let found = series.coefficient(row.get("rank"), Accuracy::Full, &context).unwrap();
        check_real(&row, "l_value", found.value);
    }
}

/// The saturation of the points multiplied by `index`, in the first place only, then shifted by
/// multiples of the first and by torsion.
fn saturate_planted(
    curve: &Curve,
    generators: &[Point],
    index: i32,
    random: &mut fastrand::Rng,
) -> Basis {
    let context = Context::default().with_threads(1);
    let (minimal, change) = MinimalCurve::new(curve, &context).unwrap();
    let torsion = Torsion::new(&minimal.curve, &context).unwrap();
    let mut basis = Basis::new(&minimal, &torsion);
    for (place, generator) in generators.iter().enumerate() {
        let shift = if place == 0 { index - 1 } else { random.i32(-index / 2..=index / 2) };
        let points = [generator, &generators[0]].map(|point| change.forward(point));
        let point = minimal.curve.combine(&points, &[1, shift].map(Integer::from), &context);
        let point = minimal.curve.add(&point.unwrap(), random.choice(&torsion.points).unwrap());
        assert_eq!(basis.insert(point, &context), Ok(true));
    }
    basis.saturate(&LocalData::new(&minimal, &context).unwrap(), &context).unwrap();
    assert!(basis.is_saturated() && basis.points().iter().all(|p| minimal.curve.contains(p)));
    basis
}

/// Plants a random index on each curve, keeping the height of the multiple below `height`.
fn check_saturation(height: f64, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    for row in table("cremona.csv").unwrap_or_default() {
        let largest = (height / row.get::<f64>("regulator").max(1.0)).sqrt() as i32;
        let index = random.i32(1..=largest.max(2));
        let basis = saturate_planted(&row.curve(), &row.generators(), index, &mut random);
        check_real(&row, "regulator", basis.regulator());
    }
}

#[test]
fn saturation_recovers_a_planted_index() {
    check_saturation(1e3, 2);
}

#[test]
#[ignore = "slow"]
fn saturation_recovers_a_large_planted_index() {
    check_saturation(3e4, 3);
}

#[test]
#[ignore = "slow"]
fn saturation_recovers_large_generators() {
    let mut random = fastrand::Rng::with_seed(4);
    for row in table("fruit_generators.csv").unwrap_or_default() {
        let n: i64 = row.get("N");
        let curve = Curve::from_cubic([4 * n * n + 12 * n - 3, 32 * (n + 3), 0]).unwrap();
        let generator = Point::new(row.get::<Rational>("u"), row.get::<Rational>("v"));
        let basis = saturate_planted(&curve, &[generator], random.i32(1..=6), &mut random);
        check_real(&row, "height", basis.regulator());
    }
}
