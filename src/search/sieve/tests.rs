use fastrand::Rng;
use rug::Integer;
use rug::ops::Pow;

use super::*;
use crate::simd::Level;
use crate::{Context, Error};

fn form(coefficients: [i64; 5]) -> [Integer; 5] {
    coefficients.map(Integer::from)
}

fn value(f: &[Integer; 5], x: i64, z: u64) -> Integer {
    let term = |i: u32| Integer::from(x).pow(4 - i) * Integer::from(z).pow(i) * &f[i as usize];
    (0..5).map(term).sum()
}

/// The point at (x, z), with no sieving.
fn plain_point(f: &[Integer; 5], x: i64, z: u64) -> Option<QuarticPoint> {
    let value = (Integer::from(x).gcd(&z.into()) == 1).then(|| value(f, x, z))?;
    value.is_perfect_square().then(|| QuarticPoint { x, z, y: value.sqrt() })
}

fn plain_points(f: &[Integer; 5], bound: u64) -> Vec<QuarticPoint> {
    let row = |z| (-(bound as i64)..=bound as i64).filter_map(move |x| plain_point(f, x, z));
    let mut points: Vec<_> = (1..=bound).flat_map(row).chain(plain_point(f, 1, 0)).collect();
    points.sort_by_key(|p| (p.height(), p.z, p.x));
    points
}

fn sieves(f: &[Integer; 5]) -> impl Iterator<Item = QuarticSieve> {
    Level::available().map(|level| {
        let mut sieve = QuarticSieve::new(f);
        sieve.0.level = level;
        sieve
    })
}

fn awkward_forms() -> Vec<[Integer; 5]> {
    let primorial = Integer::from(Integer::primorial(131));
    let times = |f, factor: &Integer| form(f).map(|c| c * factor);
    let mut forms = Vec::from(
        [
            [0, 0, 0, 0, 0],
            [0, 0, 0, 0, 1],
            [0, 0, 0, 1, 0],
            [0, 0, 1, 0, 1],
            [0, 1, 0, 0, 17],
            [0, 12, 0, -12, 9],
            [1, 0, 2, 0, 1],
            [2, 0, -4, 0, 2],
            [-1, 0, -3, 0, -1],
            [-1, 0, 0, 0, 1],
            [-81, 756, -2646, 4116, -2401],
            [-9, 42, -58, 42, -49],
            [-6, 5, 38, 5, -6],
            [48, 0, 0, 96, 144],
        ]
        .map(form),
    );
    forms.push(times([1, -3, 0, 2, 0], &primorial));
    forms.push(times([1, 2, -7, 4, 9], &primorial.clone().square()));
    let mut square_modulo_all = times([0, 1, 0, -4, 0], &primorial.pow(3));
    square_modulo_all[0] += 1;
    forms.push(square_modulo_all);
    forms
}

#[test]
fn agrees_with_the_plain_search() {
    let (context, mut rng) = (Context::default(), Rng::with_seed(1));
    let mut forms = awkward_forms();
    forms.extend((0..40).map(|i| form([(); 5].map(|()| rng.i64(-2 - i * i..=2 + i * i)))));
    for f in forms {
        let (bound, middle) = (rng.u64(64..90), rng.u64(1..64));
        let expected = plain_points(&f, bound);
        for sieve in sieves(&f) {
            let mut points = sieve.points(0, middle, &context).unwrap();
            points.extend(sieve.points(middle, bound, &context).unwrap());
            assert_eq!(points, expected, "{f:?}");
            let odd = |point: QuarticPoint| (point.z % 8 == 7).then_some(point);
            let first = expected.iter().cloned().find_map(odd);
            assert_eq!(sieve.find_map(0, bound, odd, &context), Ok(first), "{f:?}");
        }
    }
}

#[test]
fn finds_planted_points() {
    let (context, mut rng) = (Context::default(), Rng::with_seed(2));
    for round in 0..150 {
        let bound = 300 << (round % 10);
        let (x, z) = (rng.i64(-bound..=bound), rng.u64(1..=bound as u64));
        // ±(a quadratic)² + (zX - xZ)·(a cubic); every third has y = 0 at the edge of its interval.
        let [p, q, r] = [(); 3].map(|()| if round % 3 == 0 { 0 } else { rng.i64(-30..30) });
        let mut f = form([p * p, 2 * p * q, q * q + 2 * p * r, 2 * q * r, r * r]);
        for i in 0..4 {
            let c = Integer::from(rng.i64(-99..99)) << (round as u32 % 5 * 50);
            f[i] += c.clone() * z;
            f[i + 1] -= c * x;
        }
        let Some(planted) = plain_point(&f, x, z) else { continue };
        let above = planted.height()
            - rng.u64(1..=planted.height().min(if round % 4 == 0 { 5000 } else { 300 }));
        let search = |sieve: QuarticSieve| sieve.points(above, planted.height(), &context).unwrap();
        let found: Vec<_> = sieves(&f).map(search).collect();
        assert!(found[0].contains(&planted), "{f:?} {planted:?}");
        assert!(found.iter().all(|points| *points == found[0]));
    }
}

#[test]
fn counts_agree_with_pari() {
    // hyperellratpoints to height 20000, up to the sign of y and without z = 0.
    for (f, count) in [
        ([1, 2, -7, 4, 9], 85),
        ([-3, 10, 41, -22, 25], 1),
        ([0, 4, 0, -28, 25], 103),
        ([2, 0, 0, 0, -1], 6),
        ([0, 6, 1, -30, 49], 10),
    ] {
        for threads in [1, 3] {
            let context = Context::default().with_threads(threads);
            let points = QuarticSieve::new(&form(f)).points(0, 20_000, &context).unwrap();
            assert_eq!(points.iter().filter(|point| point.z > 0).count(), count, "{f:?}");
        }
    }
}

#[test]
fn long_rows_agree_with_short_ones() {
    // Thin shells have short rows, which are not split into classes.
    let context = Context::default();
    for b in [[0, -14, 25], [4, -144, 841], [1, -404, 4356], [0, -158, 1369], [5, 3, 1]] {
        let mut sieve = CubicSieve::new(&b.map(Integer::from));
        let thin = |i: u64| sieve.points(1000 * i, 1000 * i + 1000, &context).unwrap();
        let expected: Vec<_> = (0..400).flat_map(thin).collect();
        for level in Level::available() {
            sieve.form.level = level;
            assert_eq!(sieve.points(0, 400_000, &context).unwrap(), expected, "{b:?}");
        }
    }
}

#[test]
fn limits_and_deadlines_are_errors() {
    let context = Context::default();
    let square = QuarticSieve::new(&form([1, 0, 0, 0, 0]));
    assert!(matches!(square.points(0, 5000, &context), Err(Error::Limit(_))));
    assert!(matches!(square.points(0, u64::MAX, &context), Err(Error::Limit(_))));
    let sieve = QuarticSieve::new(&form([3, 1, 4, 1, 5]));
    let hurried = context.with_timeout(0.01);
    assert_eq!(sieve.points(0, QuarticSieve::MAX_HEIGHT, &hurried), Err(Error::Deadline));
    assert!(sieve.seconds(0, u64::MAX) > sieve.seconds(0, 1000));
}

#[test]
fn cubic_agrees_with_the_plain_search() {
    let context = Context::default();
    for b in [[0, -14, 25], [4, -144, 841], [1, -404, 4356], [0, -50, 0], [-3, 1, 1 << 40]] {
        let mut sieve = CubicSieve::new(&b.map(Integer::from));
        let (f, weight, bound) = (&form([0, 4, b[0], 2 * b[1], b[2]]), sieve.weight(), 3000);
        let row = |d: u64| (-3000..=3000).filter_map(move |m| plain_point(f, m, d * d));
        let rows = (1..=bound).filter(|d| *d == 1 || weight * d * d <= bound);
        let mut expected: Vec<_> = rows.flat_map(row).map(CubicPoint::from).collect();
        expected.sort_by_key(|p| (p.d, p.m));
        for level in Level::available() {
            sieve.form.level = level;
            let shell = |[above, up_to]: [u64; 2]| sieve.points(above, up_to, &context).unwrap();
            let mut points = [[0, 5], [5, 700], [700, bound]].map(shell).concat();
            points.sort_by_key(|p| (p.d, p.m));
            assert_eq!(points, expected, "{b:?}");
        }
    }
}

#[test]
fn cubic_finds_a_far_integer_point() {
    let (m, w) = (-3_000_000_019i64, Integer::from(10).pow(20));
    let b6 = w.clone().square() - Integer::from(m).pow(3) * 4;
    let sieve = CubicSieve::new(&[0.into(), 0.into(), b6]);
    let points = sieve.points(3_000_000_000, 3_000_100_000, &Context::default());
    assert_eq!(points, Ok(vec![CubicPoint { m, d: 1, w }]));
}
