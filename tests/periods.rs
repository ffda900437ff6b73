//! Periods and elliptic logarithms.

mod common;

use common::{close, gp, gp_curve, random_change, table};
use ecrec::Context;
use ecrec::curve::{Component, Curve, MinimalCurve, Periods, Point, QuickPeriods, Torsion};
use rug::ops::Pow;
use rug::{Float, Integer};

const BITS: u32 = 300;

/// Curves y² = x(x − r)(x − s) + k² through (0, k), with every way for roots to be close.
fn samples() -> Vec<(Curve, Point)> {
    let mut samples = Vec::new();
    for digits in [1, 5, 30, 120] {
        let n = Integer::from(10).pow(digits);
        let (m, one) = (-n.clone(), Integer::from(1));
        let pairs = [(&n, &one), (&m, &one), (&n, &n), (&m, &m), (&n, &m), (&one, &one)];
        for ((r, s), k) in pairs.into_iter().flat_map(|pair| [(pair, &one), (pair, &n)]) {
            let cubic = [-(r.clone() + s), r.clone() * s, k.clone().square()];
            samples.push((Curve::from_cubic(cubic).unwrap(), Point::new(0, k)));
        }
    }
    samples
}

fn is_small(error: Float) -> bool {
    error.abs() << BITS < 1
}

fn is_whole(position: &Float) -> bool {
    is_small(position.clone().round() - position)
}

#[test]
fn the_logarithm_is_a_homomorphism_with_an_inverse() {
    let mut random = fastrand::Rng::with_seed(1);
    for (curve, point) in samples() {
        let change = random_change(&mut random);
        let (curve, point) = (change.curve(&curve), change.forward(&point));
        let periods = Periods::new(&curve, BITS);
        let first = periods.log(&point);
        for n in [1, -1, 2, 3] {
            let multiple = curve.multiply(&point, &n.into(), &Context::default()).unwrap();
            let log = periods.log(&multiple);
            assert!(is_whole(&(first.position.clone() * n - &log.position)), "{curve:?} {n}");
            assert_eq!(log.component, curve.component(&multiple));
            assert_eq!(log.component, if n == 2 { Component::Identity } else { first.component });
        }
        let (x, y) = point.xy().unwrap();
        let fine = Periods::new(&curve, 3000);
        let (near_x, near_y) = fine.point_at(first.component, &fine.log(&point).position).unwrap();
        let side = (near_y.clone() * 2_u32 + near_x.clone() * &curve.a1 + &curve.a3).cmp0();
        assert!(is_whole(&(periods.log_real(&near_x, side.unwrap()).position - first.position)));
        assert!(is_small(near_x - x) && is_small(near_y - y), "{curve:?}");
    }
}

#[test]
fn torsion_lies_at_rational_positions() {
    for ainvs in [[1, 0, 0, -1070, 7812], [1, -1, 1, -122, 1721]] {
        let curve = Curve::new(ainvs).unwrap();
        let periods = Periods::new(&curve, BITS);
        for point in Torsion::new(&curve, &Context::default()).unwrap().points {
            let log = periods.log(&point);
            assert!(is_whole(&(log.position.clone() * curve.order(&point).unwrap())));
            match (periods.point_at(log.component, &log.position), point.xy()) {
                (Some(near), Some((x, y))) => assert!(is_small(near.0 - x) && is_small(near.1 - y)),
                (near, exact) => assert!(near.is_none() && exact.is_none()),
            }
        }
    }
}

#[test]
fn doubles_agree_with_big_floats() {
    let vast =
        Curve::from_cubic([0.into(), Integer::from(1), Integer::from(10).pow(3000)]).unwrap();
    for curve in samples().into_iter().map(|(curve, _)| curve).chain([vast]) {
        let (minimal, _) = MinimalCurve::at_primes(&curve, &[5.into()]);
        let (quick, periods) = (QuickPeriods::new(&minimal), Periods::new(&minimal.curve, 64));
        assert!(close(quick.real, periods.real().to_f64(), 1e-15));
        for (log, exact) in [(quick.ln_real, periods.real()), (quick.ln_area(), periods.area())] {
            assert!((exact.ln() - log).abs() < 2e-15 * log.abs().max(1.0));
        }
        assert!(close(quick.q(), periods.q().to_f64(), 1e-12));
    }
}

#[test]
fn lattices_and_logarithms_agree_with_pari() {
    let samples = samples();
    let define = "default(realprecision, 2000); f(a, P) = my(E = ellinit(a), [w, v] = E.omega, \
        z = ellpointtoz(E, P)); foreach([w, abs(imag(v)), real(z)/w], t, printf(\"%.120f\\n\", \
        t * 10^400));";
    let calls = samples
        .iter()
        .map(|(curve, point)| format!("f({}, [0, {}])", gp_curve(curve), point.xy().unwrap().1));
    let script: Vec<_> = [define.replacen("; ", ";\n", 1)].into_iter().chain(calls).collect();
    let Some(lines) = gp(&script.join("\n")) else { return };
    assert_eq!(lines.len(), 3 * samples.len());
    for ((curve, point), lines) in samples.iter().zip(lines.chunks(3)) {
        let read = |i: usize| Float::with_val(2 * BITS, Float::parse(&lines[i]).unwrap());
        let [real, imaginary, position] = [0, 1, 2].map(|i| read(i) / Integer::from(10).pow(400));
        let periods = Periods::new(curve, BITS);
        assert!(is_small(periods.real() * periods.aspect() / imaginary - 1), "{curve:?}");
        assert!(is_small(periods.real() / real - 1), "{curve:?}");
        assert!(is_whole(&(position - periods.log(point).position)), "{curve:?}");
    }
}

#[test]
fn periods_agree_with_cremonas_tables() {
    for row in table("cremona.csv").unwrap_or_default() {
        let quick = QuickPeriods::new(&MinimalCurve::at_primes(&row.curve(), &[]).0);
        assert!(close(quick.real * f64::from(quick.components), row.get("omega"), 1e-13));
    }
}
