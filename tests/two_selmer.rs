//! The 2-Selmer group and the rank of its pairing against PARI's `ellrank`.

mod common;

use ecrec::Context;
use ecrec::arith::f2::Span;
use ecrec::curve::{Curve, LocalData, MinimalCurve};
use ecrec::descent::two_selmer::TwoSelmer;
use rug::ops::Pow;
use rug::{Integer, Rational};

/// The upper bound for the rank, and the rank of the pairing.
fn bounds(curve: &Curve) -> [usize; 2] {
    let context = Context::default();
    let curve = MinimalCurve::new(curve, &context).unwrap().0;
    let primes = LocalData::new(&curve, &context).unwrap().primes();
    let group = TwoSelmer::new(&curve, &primes, &context).unwrap();
    let kernel = group.pairing_kernel(&Span::default(), &context).unwrap().len();
    [kernel - group.torsion_dimension(), group.dimension() - kernel]
}

fn compare_with_pari(curves: &[Curve]) {
    let line = |curve| format!("print(ellrank(ellinit({}))[2..3])", common::gp_curve(curve));
    let Some(lines) = common::gp(&curves.iter().map(line).collect::<Vec<_>>().join("\n")) else {
        return;
    };
    assert_eq!(lines.len(), curves.len());
    for (curve, expected) in curves.iter().zip(lines) {
        assert_eq!(format!("{:?}", bounds(curve)), expected, "{curve:?}");
    }
}

#[test]
#[ignore = "slow"]
fn cremonas_curves() {
    let Some(rows) = common::table("cremona.csv") else { return };
    compare_with_pari(&rows.iter().map(common::Row::curve).collect::<Vec<_>>());
}

#[test]
#[ignore = "slow"]
fn the_surveys_unsolved_curves() {
    let Some(rows) = common::table("unsolved.csv") else { return };
    let curve = |row: &common::Row| {
        let ainvs: Vec<Rational> =
            row.text("best_curve").split(' ').map(|a| a.parse().unwrap()).collect();
        Curve::new::<Rational>(ainvs.try_into().unwrap()).unwrap()
    };
    compare_with_pari(&rows.iter().map(curve).collect::<Vec<_>>());
}

#[test]
#[ignore = "slow"]
fn curves_of_high_rank() {
    for row in common::table("eclib_ranks.csv").unwrap_or_default() {
        assert_eq!(bounds(&row.curve())[0], row.get::<usize>("rank"), "{row:?}");
    }
}

#[test]
#[ignore = "slow"]
fn congruent_numbers_with_large_sha() {
    let mut random = fastrand::Rng::with_seed(1);
    let curve = |_| {
        let mut primes = [17, 41, 73, 89, 97, 113, 137, 193, 233, 241];
        random.shuffle(&mut primes);
        let n: Integer = primes.into_iter().take(3).map(Integer::from).product();
        Curve::from_cubic([Integer::new(), -n.square(), Integer::new()]).unwrap()
    };
    compare_with_pari(&(0..40).map(curve).collect::<Vec<_>>());
}

#[test]
#[ignore = "slow"]
fn random_curves_with_each_kind_of_torsion() {
    let mut random = fastrand::Rng::with_seed(2);
    let curve = |k: u32| {
        let size = 4_i64 << (k / 4 % 8);
        let [a, b, c] = [1, 2, 3].map(|weight| random.i64(-size.pow(weight)..size.pow(weight)));
        let twist = [1, -1, 2, 3, -6, 30, 77][random.usize(..7)];
        let ainvs = match k % 4 {
            0 => [random.i64(0..2), 0, random.i64(0..2), b, c],
            1 => [0, 0, 0, a * twist * twist, b * twist.pow(3)],
            2 => [0, b, 0, c, 0],
            _ => [0, (a + b) * twist, 0, a * b * twist * twist, 0],
        };
        Curve::new(ainvs).ok()
    };
    compare_with_pari(&(0..600).filter_map(curve).collect::<Vec<_>>());
}

#[test]
#[ignore = "slow"]
fn huge_primes_and_close_roots() {
    let mut curves = Vec::new();
    for k in 1..=12_u32 {
        let p = (Integer::from(k) << (10 * k)).next_prime();
        let [square, cube] = [2_u32, 3].map(|weight| p.clone().pow(weight));
        let twists = [[0, -7, 10], [0, 0, -365], [3, -17, 0], [0, -17 * 17, 0]];
        curves.extend(
            twists.map(|[a, b, c]| [&p * Integer::from(a), square.clone() * b, cube.clone() * c]),
        );
        // Two roots differ by about 1/√t.
        let t = Integer::from(7).pow(k);
        curves.push([Integer::new(), t.clone().square() * -3, t.pow(3_u32) * 2 + k]);
    }
    compare_with_pari(
        &curves.into_iter().map(|c| Curve::from_cubic(c).unwrap()).collect::<Vec<_>>(),
    );
}
