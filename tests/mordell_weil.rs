//! Ranks and generators against published tables and PARI.

mod common;

use std::sync::{Arc, Mutex};

use common::{Row, close, gp, gp_curve, random_change, table};
use ecrec::curve::Curve;
use ecrec::rank::{Grounds, GroupSearch, Method, Report};
use ecrec::{Context, Error};
use rug::Integer;
use rug::ops::Pow;

fn group(curve: &Curve, method: Method, context: &Context) -> Report {
    let mut search = GroupSearch::new(curve.clone(), method);
    search.complete(context).unwrap();
    let report = search.report();
    assert!(report.generators.iter().all(|point| curve.contains(point)));
    report
}

fn rank(curve: Curve) -> Report {
    let mut search = GroupSearch::new(curve, Method::Auto);
    search.bound_rank(&Context::default()).unwrap();
    search.report()
}

fn assert_proved(report: &Report, rank: usize) {
    assert_eq!((report.rank_lower, report.rank_upper), (rank, Some(rank)), "{report:?}");
    assert_eq!(report.rank.as_ref().unwrap().grounds, Grounds::Proved);
    assert!(report.generators.len() == rank && report.saturated, "{report:?}");
}

#[test]
fn knights_ranks_are_those_that_the_survey_counts() {
    let mut counts = [0; 3];
    for n in (2..1000_i64).filter(|&n| n != 9) {
        let report = rank(Curve::from_cubic([n * n - 6 * n - 3, 16 * n, 0]).unwrap());
        counts[report.rank.unwrap().value.min(2)] += 1;
    }
    assert_eq!(counts, [439, 494, 64]);
}

/// The regulators are PARI's.
#[test]
fn known_groups_are_found_on_any_model_and_at_any_thread_count() {
    let mut random = fastrand::Rng::with_seed(1);
    for (ainvs, rank, regulator) in [
        ([0, -1, 1, -929, -10595], 0, 1.0),
        ([0, 0, 0, -157 * 157, 0], 1, 54.600_889_294_017),
        ([0, 0, 0, -532, -4374], 1, 3.873_383_269_439_708),
        ([0, 0, 0, -34 * 34, 0], 2, 7.099_675_182_403_355),
        ([0, 0, 1, -7, 6], 3, 0.417_143_558_758_384),
        ([0, 0, 0, -13_711_473_216_i64, 0], 4, 172.792_031_341_679_5),
    ] {
        let curve = random_change(&mut random).curve(&Curve::new(ainvs).unwrap());
        for method in [Method::Auto, Method::Descent] {
            let [one, three] =
                [1, 3].map(|n| group(&curve, method, &Context::default().with_threads(n)));
            assert_proved(&one, rank);
            assert!(close(one.regulator, regulator, 1e-9), "{one:?}");
            assert_eq!(one.generators, three.generators);
        }
    }
}

#[test]
fn an_unfactored_discriminant_leaves_the_small_points_and_no_upper_bound() {
    let [p, q] = [60_u32, 61].map(|digits| Integer::from(10).pow(digits) / 7_u32);
    let b = p.next_prime() * q.next_prime();
    let curve = Curve::from_cubic([3 - b.clone(), b, Integer::new()]).unwrap();
    let mut search = GroupSearch::new(curve, Method::Auto);
    assert_eq!(search.complete(&Context::default().with_timeout(1.0)), Err(Error::Deadline));
    let report = search.report();
    assert!(report.rank_lower >= 1 && !report.saturated);
    assert_eq!((report.rank_upper, report.rank), (None, None));
}

#[test]
fn a_common_factor_of_c4_and_c6_that_cannot_be_split_leaves_the_small_points() {
    let [p, q] = [60_u32, 61].map(|digits| (Integer::from(10).pow(digits) / 7_u32).next_prime());
    let n = p * q;
    let curve = Curve::from_cubic([Integer::new(), n.clone(), n.square()]).unwrap();
    let mut search = GroupSearch::new(curve, Method::Auto);
    assert_eq!(search.find_point(&Context::default().with_timeout(60.0)), Ok(true));
    assert_eq!((search.report().rank_lower, search.report().rank_upper), (1, None));
}

/// The second curve is the first scaled by a prime, which only factoring shows.
#[test]
fn points_found_before_the_model_is_minimal_keep_their_heights() {
    let [p, q] = [10_u32, 11].map(|digits| Integer::from(10).pow(digits).next_prime());
    // y² = x³ + q·x + q² has the point (0, q).
    let small = Curve::from_cubic([Integer::new(), q.clone(), q.clone().square()]).unwrap();
    let (b, c) = (p.clone().pow(4) * &q, p.pow(6) * q.square());
    let heights = [small, Curve::from_cubic([Integer::new(), b, c]).unwrap()].map(|curve| {
        let (mut search, context) = (GroupSearch::new(curve, Method::Auto), Context::default());
        assert_eq!(search.find_point(&context), Ok(true));
        let first = search.report().heights[0];
        while search.report().conductor.is_none() {
            drop(search.bound_rank(&context.with_timeout(0.2)));
        }
        [first, search.report().heights[0]]
    });
    assert!(heights.as_flattened().iter().all(|&height| close(height, heights[0][0], 1e-12)));
}

/// BSD expects a height of 18,780 or more, and Sha is odd. Only a large Sha could put a generator
/// within reach, and the cheap searches for one come before a sum of ten minutes.
#[test]
fn cheap_searches_come_before_a_dear_step() {
    let curve = Curve::new([0, -516_560_596, 0, -14_463_697_472_i64, 0]).unwrap();
    let (context, seen) = (Context::default(), Arc::new(Mutex::new(Vec::new())));
    let (stopper, lines) = (context.clone(), seen.clone());
    let context = context.with_log(move |line| {
        lines.lock().unwrap().push(line.to_owned());
        if line.starts_with("Heegner point") || line.starts_with("4φ-descent") {
            stopper.cancel();
        }
    });
    let mut search = GroupSearch::new(curve, Method::Auto);
    assert_eq!(search.find_point(&context), Err(Error::Cancelled));
    assert!(seen.lock().unwrap().last().unwrap().starts_with("4φ-descent"));
    assert!(search.report().searched_height > Some(60.0));
}

#[test]
fn the_hard_cases_of_the_survey_and_of_mordells_and_bremners_curves() {
    let found =
        |ainvs: [i64; 5]| group(&Curve::new(ainvs).unwrap(), Method::Descent, &Context::default());
    assert_proved(&found([733, 0, 733, 0, 0]), 2);
    // The heights of the generators published by Stoll, and by Bremner and Cassels.
    for (ainvs, height) in [([0, 0, 0, 0, 7823], 77.62), ([0, 0, 0, 877, 0], 95.98)] {
        assert_proved(&found(ainvs), 1);
        assert!(close(found(ainvs).regulator, height, 1e-3));
    }
}

#[test]
fn a_search_goes_on_after_its_deadline() {
    let curve = Curve::from_cubic([0, -173 * 173, 0]).unwrap();
    let mut search = GroupSearch::new(curve.clone(), Method::Auto);
    let mut seconds = 0.0;
    while search.complete(&Context::default().with_timeout(seconds)).is_err() {
        assert!(search.report().rank_upper.is_none_or(|upper| upper >= 1));
        seconds = 1.2 * seconds + 1e-5;
    }
    assert_proved(&search.report(), 1);
    assert!(close(search.report().regulator, 49.574_108_021, 1e-9));
}

fn assert_cremona(wanted: impl Fn(&Row) -> bool) {
    let Some(rows) = table("cremona.csv") else { return };
    for row in rows.iter().filter(|row| wanted(row)) {
        let (context, label) = (Context::default(), row.text("label"));
        let mut search = GroupSearch::new(row.curve(), Method::Auto);
        search.complete(&context).and_then(|()| search.analyse(&context)).unwrap();
        let report = search.report();
        assert_proved(&report, row.get("rank"));
        assert!(close(report.regulator, row.get("regulator"), 1e-10), "{label}");
        assert_eq!(report.sha, Some(row.get("sha")), "{label}");
    }
}

fn is_quick(row: &Row) -> bool {
    row.get::<f64>("regulator") < 40.0 || row.get::<u32>("rank") > 1
}

#[test]
fn cremonas_groups_with_small_generators() {
    assert_cremona(is_quick);
}

#[test]
#[ignore = "slow"]
fn cremonas_groups_with_large_generators() {
    assert_cremona(|row| !is_quick(row));
}

#[test]
#[ignore = "slow"]
fn ranks_from_four_to_fifteen() {
    for row in table("eclib_ranks.csv").unwrap_or_default() {
        assert_proved(&group(&row.curve(), Method::Auto, &Context::default()), row.get("rank"));
    }
}

/// PARI's interval holds the rank, so ours must meet it; and on the same curves ours is no wider.
#[test]
#[ignore = "slow"]
fn bounds_agree_with_pari_on_random_curves() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut draw = |size: i64| random.i64(-size..size) * 6_i64.pow(random.u32(..3));
    let models = (0..1500).map(|i| match i % 4 {
        0 => [0, draw(3000), 0, draw(3000), 0],
        1 => [draw(100), 0, draw(100), 0, 0],
        2 => [draw(2), draw(2), draw(2), draw(100), draw(1000)],
        _ => {
            let (p, q) = (draw(500), draw(500));
            [0, p + q, 0, p * q, 0]
        }
    });
    let curves: Vec<Curve> = models.filter_map(|ainvs| Curve::new(ainvs).ok()).collect();
    let line =
        |curve| format!("r = ellrank(ellinit({})); print(r[1], \" \", r[2]);\n", gp_curve(curve));
    let Some(lines) = gp(&curves.iter().map(line).collect::<Vec<_>>().concat()) else { return };
    assert_eq!(lines.len(), curves.len());
    for (curve, line) in curves.into_iter().zip(lines) {
        let (lower, upper) = line.split_once(' ').unwrap();
        let (lower, upper): (usize, usize) = (lower.parse().unwrap(), upper.parse().unwrap());
        let report = rank(curve.clone());
        assert!((lower..=upper).contains(&report.rank.unwrap().value), "{curve:?}");
        assert!(report.rank_upper.is_some_and(|ours| (lower..=upper).contains(&ours)), "{curve:?}");
    }
}
