//! Large generators on curves with a point of order 2, through the whole strategy.

mod common;

use common::{close, table};
use ecrec::Context;
use ecrec::arith::f2::Span;
use ecrec::curve::{Curve, LocalData, MinimalCurve, Torsion};
use ecrec::descent::tower::TowerPencils;
use ecrec::descent::two_isogeny::TwoIsogenyDescent;
use ecrec::rank::{GroupSearch, Method, Report};
use rug::Rational;

/// The curve of a/(b + c) + b/(c + a) + c/(a + b) = n.
fn fruit(n: i64) -> Curve {
    Curve::from_cubic([4 * n * n + 12 * n - 3, 32 * (n + 3), 0]).unwrap()
}

/// The curve of triangles whose altitude is n times the base. It has no isogeny of degree 3.
fn altitude_base(n: i64) -> Curve {
    Curve::from_cubic([2 * n * n + 1, n.pow(4), 0]).unwrap()
}

/// A context that fails the test if a cover is given up.
fn strict() -> Context {
    Context::default().with_log(|line| assert!(!line.contains("given up"), "{line}"))
}

fn group(curve: &Curve, context: &Context) -> Report {
    let mut search = GroupSearch::new(curve.clone(), Method::Descent);
    search.complete(context).unwrap();
    search.analyse(context).unwrap();
    let report = search.report();
    assert!(report.is_complete() && report.saturated);
    assert!(report.generators.iter().all(|point| curve.contains(point)));
    report
}

#[test]
fn a_large_generator_is_the_same_at_any_thread_count() {
    let [one, three] =
        [1, 3].map(|threads| group(&altitude_base(596), &strict().with_threads(threads)));
    assert!(close(one.heights[0], 194.1, 0.01) && one.sha == Some(1));
    assert_eq!((one.method, one.generators), (Some("4φ-descent"), three.generators));
}

/// BSD's formula gives a square integer for Sha only if the regulator is right.
#[test]
fn the_second_generator_is_found_in_rank_two() {
    let report = group(&altitude_base(1527), &strict());
    assert_eq!((report.heights.len(), report.method), (2, Some("4φ-descent")));
    assert!(report.heights[1] > 300.0 && report.sha.is_some());
}

#[test]
fn sha_misleads_neither_the_height_nor_the_choice_of_curve() {
    for n in [537, 389] {
        let report = group(&altitude_base(n), &strict());
        assert!(report.heights[0] > 50.0 && report.sha > Some(1), "{report:?}");
    }
}

/// At one prime of this curve, the points near its singular and 2-torsion points are too few to
/// span a lattice.
#[test]
fn local_points_are_spread_over_the_whole_reduction() {
    let report = group(
        &Curve::new([0, 1, 0, -142_781_793_136, 20_766_168_119_796_464_i64]).unwrap(),
        &strict(),
    );
    assert!(close(report.heights[0], 201.1, 0.01));
}

/// The number of 4-coverings from the tower, after checking that each is minimal. With
/// `all_known`, every class of x counts as that of a known point.
fn count_pencils(curve: &Curve, all_known: bool) -> usize {
    let context = strict();
    let curve = MinimalCurve::new(curve, &context).unwrap().0;
    let primes = LocalData::new(&curve, &context).unwrap().primes();
    let torsion = Torsion::new(&curve.curve, &context).unwrap();
    let origin = torsion.points.iter().find(|point| curve.curve.order(point) == Some(2)).unwrap();
    let descent = TwoIsogenyDescent::new(&curve, origin.xy().unwrap().0, &primes);
    let known: Span = descent.side.selmer().iter().filter(|_| all_known).cloned().collect();
    let (mut towers, mut count) = (TowerPencils::new(&curve, &descent, &context).unwrap(), 0);
    while !towers.is_exhausted() {
        if let Some(pencil) = towers.advance(&known, &context).unwrap() {
            assert_eq!(pencil.quartic().level(&curve), Some(1.into()));
            count += 1;
        }
    }
    count
}

#[test]
fn rank_one_without_sha_has_one_minimal_four_covering_until_its_class_is_known() {
    for curve in [altitude_base(13), altitude_base(596), fruit(7506)] {
        assert_eq!([false, true].map(|all_known| count_pencils(&curve, all_known)), [1, 0]);
    }
}

/// The height is by BSD's formula.
#[test]
fn the_pencils_of_the_tower_serve_the_descent_of_degree_twelve() {
    let mut search = GroupSearch::new(fruit(6308), Method::Descent);
    assert_eq!(search.find_point(&strict().with_timeout(120.0)), Ok(true));
    let report = search.report();
    assert!(close(report.regulator, 2_214.826_998_408_18, 1e-10));
    assert_eq!(report.method, Some("12-descent"));
}

#[test]
fn a_search_goes_on_after_each_deadline() {
    let mut search = GroupSearch::new(altitude_base(921), Method::Descent);
    let mut seconds = 0.001;
    while search.complete(&strict().with_timeout(seconds)).is_err() {
        seconds *= 1.2;
    }
    assert!(close(search.report().heights[0], 310.7, 0.01));
}

#[test]
#[ignore = "takes about a minute"]
fn the_rungs_of_the_fruit_ladder_are_climbed() {
    let Some(rows) = table("fruit_generators.csv") else { return };
    for row in rows.iter().filter(|row| row.get::<f64>("least_height") <= 480.0) {
        let report = group(&fruit(row.get("N")), &strict());
        assert!(close(report.heights[0], row.get("height"), 1e-10), "N = {}", row.text("N"));
    }
}

#[test]
#[ignore = "takes some minutes"]
fn the_survey_s_unsolved_values_are_solved_to_height_800() {
    let Some(rows) = table("unsolved.csv") else { return };
    for row in rows.iter().filter(|row| row.get::<u32>("torsion").is_multiple_of(2)) {
        let (expected, has_stage_six) =
            (row.get::<f64>("least_height"), row.text("torsion") == "4");
        if expected > if has_stage_six { 800.0 } else { 480.0 } {
            continue;
        }
        let ainvs: Vec<Rational> =
            row.text("best_curve").split(' ').map(|a| a.parse().unwrap()).collect();
        let mut search = GroupSearch::new(
            Curve::new::<Rational>(ainvs.try_into().unwrap()).unwrap(),
            Method::Auto,
        );
        assert!(search.find_point(&strict()).unwrap());
        let root_of_sha = (expected / search.report().heights[0]).sqrt();
        assert!(close(root_of_sha, root_of_sha.round(), 0.01), "{row:?}");
    }
}
