//! Heegner points and Silverman's method, against published heights.

mod common;

use common::{close, random_change, table};
use ecrec::curve::{Curve, Heights, Point};
use ecrec::rank::{GroupSearch, Method, heegner_point};
use ecrec::{Context, Error};

fn check_generator(curve: &Curve, point: &Point, height: f64) {
    assert!(curve.contains(point));
    let found = Heights::of_model(curve).height(point, &Context::default()).unwrap();
    assert!(close(found, height, 1e-10), "{found} for {height} on {:?}", curve.ainvs());
}

fn check_heegner(curve: &Curve, height: f64) {
    let point = heegner_point(curve, &Context::default());
    check_generator(
        curve,
        &point.unwrap_or_else(|why| panic!("{why}: {:?}", curve.ainvs())),
        height,
    );
}

fn check_silverman(curve: &Curve, height: f64) {
    let mut search = GroupSearch::new(curve.clone(), Method::Silverman);
    search.complete(&Context::default().with_timeout(300.0)).unwrap();
    let report = search.report();
    assert_eq!(report.method, Some("Silverman's method"), "{:?}", curve.ainvs());
    check_generator(curve, &report.generators[0], height);
}

/// The heights are PARI's. The second curve has Zagier's triangle of area 157.
const KNOWN: [([i64; 5], f64); 3] = [
    ([0, 0, 1, -1, 0], 0.051_111_408_239_968_84),
    ([0, 0, 0, -24649, 0], 54.600_889_294_017),
    ([1, -1, 1, -236_041, -43_903_720], 39.766_585_449_7),
];

#[test]
fn the_generator_is_on_the_given_model() {
    let mut random = fastrand::Rng::with_seed(1);
    for (ainvs, height) in KNOWN {
        check_heegner(&random_change(&mut random).curve(&Curve::new(ainvs).unwrap()), height);
    }
}

/// From (x + y + z)³ = 522·(x³ + y³ + z³), far beyond a 4-covering. The height is PARI's, by BSD.
#[test]
fn the_height_gives_the_generator_on_a_12_covering() {
    let curve = Curve::new([0, 0, 0, -585_336, -254_007_240_092_i64]).unwrap();
    let mut search = GroupSearch::new(curve, Method::Silverman);
    search.complete(&Context::default()).unwrap();
    assert!(close(search.report().regulator, 537.8, 1e-3));
}

#[test]
fn the_height_alone_gives_the_generator() {
    for (ainvs, height) in KNOWN {
        check_silverman(&Curve::new(ainvs).unwrap(), height);
    }
}

/// Cremona's 425408bw1, whose forms are so skew that the height needs half as many bits again, and
/// 136785a1, which has hundreds of choices at its bad primes.
#[test]
fn silverman_s_method_copes_with_skew_forms_and_many_components() {
    for (ainvs, height) in [
        ([0, 0, 0, -63_580, -6_170_728], 65.824_963_749_992_8),
        ([0, 1, 1, -10_746, -778_390], 0.671_031_583_346_62),
    ] {
        check_silverman(&Curve::new(ainvs).unwrap(), height);
    }
}

#[test]
fn the_point_does_not_depend_on_the_threads() {
    for (ainvs, _) in KNOWN {
        let curve = Curve::new(ainvs).unwrap();
        let [one, three] =
            [1, 3].map(|n| heegner_point(&curve, &Context::default().with_threads(n)));
        assert_eq!(one.unwrap(), three.unwrap());
    }
}

#[test]
fn other_analytic_ranks_are_refused() {
    for (ainvs, cause) in [
        ([0, -1, 1, -10, -20], "root number +1"),
        ([0, 1, 1, -2, 0], "root number +1"),
        ([0, 0, 1, -7, 6], "analytic rank 3"),
    ] {
        let outcome = heegner_point(&Curve::new(ainvs).unwrap(), &Context::default());
        assert!(matches!(&outcome, Err(Error::Invalid(why)) if why.contains(cause)), "{outcome:?}");
    }
}

fn check_cremona(check: fn(&Curve, f64), step: usize, highest: f64) {
    let rows = table("cremona.csv").unwrap_or_default();
    let wanted =
        rows.iter().filter(|row| row.text("rank") == "1" && row.get::<f64>("regulator") < highest);
    wanted.step_by(step).for_each(|row| check(&row.curve(), row.get("regulator")));
}

#[test]
fn some_of_cremona_s_generators() {
    check_cremona(check_heegner, 20, 100.0);
}

#[test]
#[ignore = "slow"]
fn all_of_cremona_s_generators() {
    check_cremona(check_heegner, 1, f64::INFINITY);
    check_cremona(check_silverman, 8, 300.0);
}
