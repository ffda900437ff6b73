use std::ops::Range;

use super::*;
use crate::arith::modular::residue;
use crate::curve::{Curve, LocalData, MinimalCurve};
use crate::simd::Level;
use crate::{Context, Error};

pub fn minimal(ainvs: [i64; 5]) -> MinimalCurve {
    MinimalCurve::new(&Curve::new(ainvs).unwrap(), &Context::default()).unwrap().0
}

fn series_at(ainvs: [i64; 5], level: Level) -> LSeries {
    let curve = minimal(ainvs);
    LSeries::at_level(&curve, &LocalData::new(&curve, &Context::default()).unwrap(), 1, level)
}

fn series(ainvs: [i64; 5]) -> LSeries {
    series_at(ainvs, Level::detected())
}

/// Curves with their analytic rank and leading coefficient, by PARI's `ellanalyticrank`.
const KNOWN: [([i64; 5], u32, f64); 7] = [
    ([0, -1, 1, -10, -20], 0, 0.253_841_860_855_910_7),
    ([0, 0, 1, -1, 0], 1, 0.305_999_773_834_052_3),
    ([0, 0, 0, -24649, 0], 1, 11.425_944_500_734_015),
    ([0, 1, 1, -2, 0], 2, 0.759_316_500_288_426_8),
    ([0, 0, 1, -7, 6], 3, 1.731_849_900_119_300_7),
    ([1, -1, 0, -79, 289], 4, 8.943_847_395_900_889),
    ([0, 0, 1, -79, 342], 5, 30.285_687_553_864_516),
];

/// a_n for n < end, from the least prime factor of each n.
pub fn plain_coefficients(curve: &MinimalCurve, end: usize) -> Vec<i32> {
    let Traces { primes, traces } = traces(curve, 0..end as u64, 1, &Context::default()).unwrap();
    let mut least = vec![0; end];
    let mut a = vec![1; end];
    for (&p, trace) in primes.iter().zip(traces).rev() {
        least[p as usize..].iter_mut().step_by(p as usize).for_each(|entry| *entry = p as usize);
        a[p as usize] = trace;
    }
    for (n, &p) in least.iter().enumerate().skip(2) {
        let is_good = || residue(&curve.discriminant, p as u64) != 0;
        let correction = if n % (p * p) == 0 && is_good() { p as i32 * a[n / p / p] } else { 0 };
        a[n] = a[p] * a[n / p] - correction;
    }
    a
}

#[test]
fn the_stream_agrees_with_hecke_s_recurrence() {
    for ainvs in [[0, 0, 1, -7, 6], [1, 0, 1, -19, 26], [0, 0, 0, -24649, 0]] {
        let expected = plain_coefficients(&minimal(ainvs), 200_000);
        // With nothing kept beyond need, the upper half finds its own a_p. With a cap, so do
        // the multiples of the primes past it.
        for (always_kept, most_kept) in [(0, 1 << 20), (1 << 20, 1 << 20), (1 << 20, 20_011)] {
            let mut coefficients = Coefficients::new(&minimal(ainvs), 1);
            (coefficients.always_kept, coefficients.most_kept) = (always_kept, most_kept);
            for range in [1..2, 1..3, 4..5, 1..100, 77..78, 5000..5002, 1..200_000, 999..70_000] {
                let Range { start, end } = range;
                let mut found = Vec::new();
                let collect = |(n, a)| {
                    assert_eq!(n, start + found.len() as u64);
                    found.extend::<Vec<i32>>(a);
                };
                coefficients
                    .map(range, &Context::default(), |n, a| Ok((n, a.to_vec())), collect)
                    .unwrap();
                assert!(
                    found == expected[start as usize..end as usize],
                    "{ainvs:?} {start}..{end}"
                );
            }
        }
    }
}

#[test]
fn every_accuracy_keeps_its_promise() {
    for (ainvs, rank, expected) in KNOWN {
        for (accuracy, most_error, most_bound) in [
            (Accuracy::Planning, 0.01 * expected, f64::INFINITY),
            (Accuracy::Absolute(1e-3), 1e-3, 1e-3),
            (Accuracy::Absolute(1e-9), 1e-9, 1e-9),
            (Accuracy::Absolute(0.0), 1e-14 * expected, 1e-10),
            (Accuracy::Full, 1e-14 * expected, 1e-10),
        ] {
            let found = series(ainvs).coefficient(rank, accuracy, &Context::default()).unwrap();
            let error = (found.value - expected).abs();
            assert!(error <= found.error.min(most_error), "{ainvs:?} {accuracy:?} {found:?}");
            assert!(found.error <= most_bound, "{ainvs:?} {accuracy:?} {found:?}");
        }
    }
}

#[test]
fn the_analytic_rank_is_the_first_coefficient_that_is_not_zero() {
    let context = Context::default();
    for (ainvs, rank, expected) in KNOWN {
        // With a floor of 0, only the rounding error ends a sum that is zero.
        for (least_order, floor) in [(0, 0.2), (0, 0.0), (rank, 0.2)] {
            let (order, found) = series(ainvs).analytic_rank(least_order, floor, &context).unwrap();
            assert_eq!(order, rank);
            assert!(found.is_nonzero() && (found.value / expected - 1.0).abs() < 0.01);
        }
        for order in 0..rank {
            let found = series(ainvs).coefficient(order, Accuracy::Planning, &context).unwrap();
            assert!(!found.is_nonzero());
        }
    }
}

#[test]
fn values_have_the_same_bits_at_any_level_and_thread_count() {
    let ainvs = [0, 0, 1, -379, 5172];
    let expected = series(ainvs).coefficient(6, Accuracy::Full, &Context::default());
    for (level, threads) in Level::available().zip([1, 3, 2]) {
        let (mut series, context) =
            (series_at(ainvs, level), Context::default().with_threads(threads));
        series.coefficient(0, Accuracy::Absolute(1.0), &context).unwrap();
        assert_eq!(series.coefficient(6, Accuracy::Full, &context), expected);
    }
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let context = Context::default();
    let is_refused = |result| matches!(result, Err(Error::Limit(_)));
    assert!(is_refused(series(KNOWN[0].0).coefficient(MAX_ORDER + 1, Accuracy::Full, &context)));
    // The conductors are near 6·10^22 and 6·10^28.
    for a4 in [10_000_004, 1_000_000_007] {
        let mut long = series([0, 0, 1, a4, 0]);
        assert!(long.seconds(Accuracy::Full).is_infinite());
        let mut attempt = |order| long.coefficient(order, Accuracy::Full, &context);
        assert!(is_refused(attempt(0)) || is_refused(attempt(1)));
    }
}
