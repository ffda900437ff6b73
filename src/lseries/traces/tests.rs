use rug::Integer;
use rug::ops::Pow;

use super::*;
use crate::curve::Curve;
use crate::lseries::tests::minimal;

fn assert_agrees_with_counting(curve: &MinimalCurve, torsion: u32, range: Range<u64>) {
    let primes = primes_in(range.clone());
    let counted =
        Traces { traces: primes.iter().map(|&p| count_trace(curve, p)).collect(), primes };
    for level in Level::available() {
        let found =
            Frobenius::new(curve, torsion, level).traces(range.clone(), &Context::default());
        assert_eq!(found.unwrap(), counted, "{:?} with {torsion} at {level:?}", curve.ainvs);
    }
}

#[test]
fn the_first_traces_of_the_curve_of_conductor_11() {
    let found = traces(&minimal([0, -1, 1, -10, -20]), 0..20, 5, &Context::default()).unwrap();
    assert_eq!(found.primes, [2, 3, 5, 7, 11, 13, 17, 19]);
    assert_eq!(found.traces, [-2, -1, 1, -2, 1, 4, -2, 0]);
}

#[test]
fn every_torsion_divisor_agrees_with_counting() {
    for (ainvs, torsion) in [
        ([0, 1, 1, -9, -15], 3),
        ([0, -1, 1, -10, -20], 5),
        ([1, -1, 1, -3, 3], 7),
        ([1, -1, 1, -14, 29], 9),
        ([1, 0, 0, -45, 81], 10),
        ([1, 0, 1, -19, 26], 12),
        ([1, 0, 0, -1070, 7812], 16),
    ] {
        for divisor in (1..=torsion).filter(|divisor| torsion % divisor == 0) {
            assert_agrees_with_counting(&minimal(ainvs), divisor, 0..4000);
        }
    }
}

/// Half of their primes are supersingular, and many others have groups of small exponent.
#[test]
fn curves_with_complex_multiplication_agree_with_counting() {
    for (ainvs, torsion) in [
        ([0, 0, 0, -11, -14], 4),
        ([0, 0, 0, -15, 22], 6),
        ([0, 0, 1, -30, 63], 3),
        ([1, -1, 0, -2, -1], 2),
        ([0, 1, 0, -3, 1], 2),
        ([0, -1, 1, -7, 10], 1),
        ([0, 0, 1, -2_174_420, 1_234_136_692], 1),
    ] {
        assert_agrees_with_counting(&minimal(ainvs), torsion, 0..6000);
    }
    for d in [1, -1, 2, -432, 3 * 157, -1009 * 1009] {
        assert_agrees_with_counting(&minimal([0, 0, 0, d, 0]), 2, 0..2000);
        assert_agrees_with_counting(&minimal([0, 0, 0, 0, d]), 1, 0..2000);
    }
}

#[test]
fn random_curves_of_any_size_agree_with_counting() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        // The factors make some primes additive, and give others j = 0 or 1728.
        let mut coefficient = |factor: u32| {
            Integer::from(random.i32(-999..999)).pow(random.u32(1..60)) * factor * 1013_u32
        };
        let (a, b) = (coefficient(1009 * 1019), coefficient(1021));
        let Ok(curve) = Curve::from_cubic([Integer::new(), a, b]) else { continue };
        let primes: Vec<Integer> = primes_in(0..1100).into_iter().map(Integer::from).collect();
        assert_agrees_with_counting(&MinimalCurve::at_primes(&curve, &primes).0, 1, 0..2500);
    }
}

/// Σ a_p·(p mod 1000) by PARI's `ellap`, over 6000 numbers from each start.
#[test]
fn large_primes_agree_with_pari() {
    let starts = [NARROW_LIMIT - 3000, 1_000_000_000, 100_000_000_000, PRIME_LIMIT - 6000];
    for (ainvs, torsion, sums) in [
        ([0, 0, 1, -7, 6], 1, [52_794_983, 72_025_079, -1_897_118_354, 4_836_889_058]),
        ([1, 0, 1, -19, 26], 12, [79_087_232, -15_616_988, 4_159_849_976, -12_620_780_396]),
        ([1, -1, 0, -2, -1], 2, [-1_421_816, 558_806_688, 64_097_660, -4_904_890_564]),
        ([0, 0, 0, -24649, 0], 4, [86_573_856, 160_912_140, 375_093_748, -11_253_312_392]),
        ([0, 0, 1, 0, -7], 3, [25_252_961, 43_087_606, -4_256_884_678, 7_987_943_581]),
    ] {
        for level in Level::available() {
            let frobenius = Frobenius::new(&minimal(ainvs), torsion, level);
            let checksum = |block| -> i64 {
                let Traces { primes, traces } =
                    frobenius.traces(block, &Context::default()).unwrap();
                primes.iter().zip(traces).map(|(p, a)| (p % 1000) as i64 * i64::from(a)).sum()
            };
            let halves = |n: u64| checksum(n..n + 3000) + checksum(n + 3000..n + 6000);
            assert_eq!(starts.map(halves), sums, "{ainvs:?} at {level:?}");
        }
    }
}

#[test]
fn empty_ranges_and_limits() {
    let (curve, context) = (minimal([0, 0, 1, -1, 0]), Context::default());
    assert_eq!(traces(&curve, 24..29, 1, &context), Ok(Traces::default()));
    for range in [PRIME_LIMIT..PRIME_LIMIT + 9, 0..PRIME_LIMIT] {
        assert!(matches!(traces(&curve, range, 1, &context), Err(Error::Limit(_))));
    }
    assert_eq!(
        traces(&curve, 0..LONGEST_RANGE, 1, &context.with_timeout(0.0)),
        Err(Error::Deadline)
    );
}
