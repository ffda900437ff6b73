use super::*;
use crate::lseries::tests::{minimal, plain_coefficients};

const AINVS: [i64; 5] = [0, 0, 1, -7, 6];
const CHARACTER: [i8; 3] = [0, 1, -1];

/// Real and complex terms, with series from 2 to `longest` terms long.
fn terms(nats: f64, longest: f64) -> Vec<Term> {
    let bits = QSeries::precision(nats);
    let term = |(weight, re, length): (i32, u32, f64)| Term {
        weight,
        re: Float::with_val(bits, re) / 7_u32,
        im: Float::with_val(bits, nats / (std::f64::consts::TAU * length)),
    };
    [(2, 3, longest), (-1, 0, longest / 3.0), (5, 1, 40.0), (1, 0, 0.5)].map(term).to_vec()
}

/// The sum by Horner's rule in floating point, carried half as far again.
fn plain_sum(terms: &[Term], nats: f64) -> [Float; 2] {
    let bits = QSeries::precision(nats);
    let a = plain_coefficients(&minimal(AINVS), Nome::end(&terms[0], 1.5 * nats) as usize);
    let turn = Float::with_val(bits, rug::float::Constant::Pi) * 2_u32;
    let mut total = [Float::new(bits), Float::new(bits)];
    for term in terms {
        let size = (-(turn.clone() * &term.im)).exp();
        let (sin, cos) = (turn.clone() * &term.re).sin_cos(Float::new(bits));
        let (sin, cos) = (sin * &size, cos * &size);
        let (mut re, mut im) = (Float::new(bits), Float::new(bits));
        for n in (1..Nome::end(term, 1.5 * nats) as usize).rev() {
            re += Float::with_val(bits, a[n] * i32::from(CHARACTER[n % 3])) / n;
            (re, im) = (re.clone().mul_sub_mul(&cos, &im, &sin), re.mul_add_mul(&sin, &im, &cos));
        }
        total[0] += re * term.weight;
        total[1] += im * term.weight;
    }
    total
}

fn sum(series: &mut QSeries, context: &Context) -> Result<[Float; 2]> {
    series.sum(&mut Coefficients::new(&minimal(AINVS), 1), &CHARACTER, context)
}

#[test]
fn sums_agree_with_floating_point_and_have_the_same_bits_everywhere() {
    for (nats, longest) in [(6.0, 100.0), (25.0, 1e5), (140.0, 4e4), (1500.0, 3e3)] {
        let terms = terms(nats, longest);
        let at = |(level, threads)| {
            let context = Context::default().with_threads(threads);
            let series = QSeries::new(&terms, nats, &context).unwrap();
            sum(&mut QSeries { level, ..series }, &context).unwrap()
        };
        let sums: Vec<_> = Level::available().zip([1, 3, 2]).map(at).collect();
        assert!(sums.iter().all(|sum| *sum == sums[0]), "{nats}");
        for (found, expected) in sums[0].iter().zip(plain_sum(&terms, nats)) {
            let ln_error = (expected - found).abs().ln().to_f64();
            assert!(ln_error < 1.5 - nats, "{ln_error} at {nats}");
        }
    }
}

#[test]
fn an_interrupted_sum_goes_on() {
    let (terms, context) = (terms(60.0, 3e6), Context::default().with_threads(1));
    let new = || QSeries::new(&terms, 60.0, &context).unwrap();
    let (mut series, mut coefficients) = (new(), Coefficients::new(&minimal(AINVS), 1));
    let mut attempt = |k| series.sum(&mut coefficients, &CHARACTER, &context.with_timeout(k));
    let found = (0..).find_map(|k| attempt(0.002 * f64::from(k)).ok());
    assert_eq!(found, sum(&mut new(), &context).ok());
}

#[test]
fn what_is_past_a_limit_is_refused() {
    for (nats, longest) in [(10.0, 1e12), (1e5, 100.0)] {
        let series = QSeries::new(&terms(nats, longest), nats, &Context::default());
        assert!(matches!(series, Err(Error::Limit(_))));
    }
}
