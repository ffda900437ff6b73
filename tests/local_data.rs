//! Minimal models, Tate's algorithm and root numbers against PARI.

mod common;

use std::fmt::Write;

use ecrec::Context;
use ecrec::curve::{Curve, Kodaira, MinimalCurve, Reduction};
use rug::Integer;
use rug::ops::Pow;

/// A twist of y² = x³ + a·x + b, where a, b and often 4a³ + 27b² have random valuations at `p`.
fn random_curve(p: u32, random: &mut fastrand::Rng) -> Option<Curve> {
    let [near_node, twisted] = [random.bool(), random.bool()];
    let mut term = |most| Integer::from(p).pow(random.u32(0..=most)) * random.i32(-4000..4000);
    let (mut a, mut b) = (term(9), term(14));
    if near_node {
        let t = term(1);
        a -= t.clone().square() * 3;
        b += t.pow(3_u32) * 2;
    }
    let d = if twisted { term(1) } else { 1.into() };
    Curve::from_cubic([Integer::new(), a * d.clone().square(), b * d.pow(3_u32)]).ok()
}

fn pari_code(kodaira: Kodaira) -> i64 {
    match kodaira {
        Kodaira::I(n) => 4 + i64::from(n),
        Kodaira::II => 2,
        Kodaira::III => 3,
        Kodaira::IV => 4,
        Kodaira::IStar(0) => -1,
        Kodaira::IStar(n) => -4 - i64::from(n),
        Kodaira::IVStar => -4,
        Kodaira::IIIStar => -3,
        Kodaira::IIStar => -2,
    }
}

fn compare_with_pari(p: u32, count: usize) {
    let mut random = fastrand::Rng::with_seed(p.into());
    let mut script = format!(
        "show(a) = my(E = ellminimalmodel(ellinit(a)), r = elllocalred(E, {p})); \
         print(E[1..5], [r[1], r[2], r[4], ellap(E, {p}), ellrootno(E, {p})]);\n"
    );
    let mut found = Vec::new();
    while found.len() < count {
        let Some(curve) = random_curve(p, &mut random) else { continue };
        let (minimal, _) = MinimalCurve::new(&curve, &Context::default()).unwrap();
        let Some(r) = Reduction::new(&minimal, &p.into()) else { continue };
        let (f, c) = (r.conductor_exponent.into(), r.tamagawa.into());
        let local = [f, pari_code(r.kodaira), c, r.trace.into(), r.root_number.into()];
        found.push(format!("{:?}{local:?}", minimal.ainvs));
        writeln!(script, "show({})", common::gp_curve(&curve)).unwrap();
    }
    if let Some(expected) = common::gp(&script) {
        assert_eq!(expected.len(), count);
        let wrong: Vec<_> = found.iter().zip(&expected).filter(|(a, b)| a != b).collect();
        assert!(wrong.is_empty(), "{} differ at {p}, such as {:?}", wrong.len(), wrong[0]);
    }
}

#[test]
#[ignore = "slow"]
fn reduction_at_2_agrees_with_pari() {
    compare_with_pari(2, 150_000);
}

#[test]
#[ignore = "slow"]
fn reduction_at_3_agrees_with_pari() {
    compare_with_pari(3, 50_000);
}

#[test]
#[ignore = "slow"]
fn tame_reduction_agrees_with_pari() {
    for p in [5, 7, 11, 13, 73, 10_007, 1_000_003] {
        compare_with_pari(p, 3000);
    }
}
