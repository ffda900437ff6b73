use std::sync::{Arc, Mutex};

use fastrand::Rng;
use rug::{Integer, Rational};

use super::*;
use crate::arith::integer::{largest_bits, ln_abs, make_primitive};
use crate::arith::matrix::Matrix;
use crate::context::Errand;
use crate::journal::Journal;
use crate::simd::Level;
use crate::{Context, Error};

/// Bits by which the coefficients of the test arcs shrink from term to term.
const DECAY: u32 = 3;

fn random(rng: &mut Rng, bits: u32) -> Integer {
    let words = bits / 64 + 1;
    let long = (0..words).fold(Integer::from(rng.i64(..)), |x, _| (x << 64u32) + rng.u64(..));
    long >> (63 + 64 * words - bits)
}

fn random_arc(rng: &mut Rng, n: usize, depth: u32) -> Matrix {
    let Precision { bits, terms } = Precision::for_depth(n, depth, DECAY.into());
    Matrix::from_fn(n, terms, |_, j| random(rng, bits) >> (DECAY * j as u32))
}

fn random_parameter(rng: &mut Rng) -> Rational {
    Rational::from((random(rng, 100), Integer::from(1) << 100u32))
}

/// A primitive vector of the size that shows on a random arc at about this depth.
fn random_point(rng: &mut Rng, n: usize, depth: u32) -> Vec<Integer> {
    let bits = (n as u32 - 1) * (depth + DECAY) / 2;
    let mut point: Vec<_> = (0..n).map(|_| random(rng, bits)).collect();
    point[0] = point[0].clone().abs() + 1;
    make_primitive(&mut point);
    point
}

fn value_at(polynomial: &[Integer], z: &Rational) -> Rational {
    polynomial.iter().rev().fold(Rational::new(), |sum, c| sum * z + c)
}

/// Translates the arc so that it meets `point` at z.
fn plant(arc: &mut Matrix, point: &[Integer], z: &Rational) {
    let shift = largest_bits(arc.entries()) - largest_bits(point);
    for (i, coordinate) in point.iter().enumerate() {
        let gap = Integer::from(coordinate << shift) - value_at(&arc[i], z);
        arc[i][0] += gap.round().numer();
    }
}

fn is(point: &[Integer]) -> impl Fn(&[Integer]) -> Option<()> + Sync {
    move |candidate| (candidate == point).then_some(())
}

/// Runs only the job that holds z.
fn search_at(search: &ArcSearch, depth: u32, z: &Rational, point: &[Integer]) -> Option<Hit<()>> {
    let job = search.job_holding(depth, 0, 0, z);
    search.search(depth, &mut (job..job + 1), is(point), &Context::default()).unwrap()
}

fn on_integers(arc: Matrix) -> ArcSearch {
    let lattice = Matrix::identity(arc.height());
    ArcSearch::new(&[arc], &[lattice], &Context::default()).unwrap()
}

fn triangle(rng: &mut Rng, n: usize, bits: u32) -> Matrix {
    let entry = |i, j| if j < i { random(rng, bits / 2) } else { u32::from(i == j).into() };
    Matrix::from_fn(n, n, entry)
}

fn unimodular(rng: &mut Rng, n: usize, bits: u32) -> Matrix {
    &triangle(rng, n, bits) * &triangle(rng, n, bits).transpose()
}

#[test]
fn every_dimension_and_level_finds_a_planted_point_alike() {
    let mut rng = Rng::with_seed(1);
    for n in 3..=16 {
        let (mut arc, point) = (random_arc(&mut rng, n, 7), random_point(&mut rng, n, 4));
        let z = random_parameter(&mut rng);
        plant(&mut arc, &point, &z);
        let mut search = on_integers(arc);
        let hit = search_at(&search, 7, &z, &point);
        assert!(hit.is_some(), "n = {n}");
        for level in Level::available() {
            search.level = level;
            assert_eq!(search_at(&search, 7, &z, &point), hit, "n = {n}, {level:?}");
        }
    }
}

#[test]
fn points_show_at_the_predicted_depth_even_at_the_ends() {
    let mut rng = Rng::with_seed(2);
    for n in [3, 4, 6, 8, 12, 16] {
        for round in 0..20 {
            let (mut arc, point) = (random_arc(&mut rng, n, 6), random_point(&mut rng, n, 2));
            // The first five are at an end of every interval that holds them.
            let z = if round < 5 { (round - 2, 2).into() } else { random_parameter(&mut rng) };
            plant(&mut arc, &point, &z);
            let search = on_integers(arc);
            let size = point.iter().map(ln_abs).fold(0.0, f64::max);
            let predicted = (1..7).find(|&depth| search.ln_size_reached(depth) > size).unwrap();
            let first = (1..7).find(|&depth| search_at(&search, depth, &z, &point).is_some());
            assert!(first.is_some_and(|first| first.abs_diff(predicted) <= 2), "{n} {z} {first:?}");
        }
    }
}

fn finds_deep_points(rng: &mut Rng, n: usize, depth: u32) {
    let (mut arc, point) = (random_arc(rng, n, depth), random_point(rng, n, depth - 3));
    let z = random_parameter(rng);
    plant(&mut arc, &point, &z);
    let hit = search_at(&on_integers(arc), depth, &z, &point);
    assert!(hit.is_some_and(|hit| hit.depth + 7 > depth), "n = {n}, depth {depth}");
}

#[test]
fn precision_follows_from_depth() {
    let mut rng = Rng::with_seed(3);
    for n in [3, 4, 6, 8, 12, 16] {
        for depth in [25, ArcSearch::MAX_DEPTH] {
            finds_deep_points(&mut rng, n, depth);
        }
    }
}

#[test]
#[ignore = "slow"]
fn precision_follows_from_depth_in_every_dimension() {
    let mut rng = Rng::with_seed(4);
    for n in 3..=16 {
        for depth in (8 + n as u32 % 4..=ArcSearch::MAX_DEPTH).step_by(4) {
            finds_deep_points(&mut rng, n, depth);
        }
    }
}

/// Searches in coordinates and on a basis that are each skewed by matrices of about `bits` bits.
fn finds_a_point_despite_skew(rng: &mut Rng, n: usize, bits: u32, triangular: bool) -> bool {
    let (mut arc, point) = (random_arc(rng, n, 7), random_point(rng, n, 4));
    let z = random_parameter(rng);
    plant(&mut arc, &point, &z);
    // New coordinates, in which the integer points are a lattice of large index.
    let mut frame = unimodular(rng, n, bits.min(150));
    frame[0][0] += 1;
    let mut image = frame.apply(&point);
    make_primitive(&mut image);
    let opposite: Vec<_> = image.iter().map(|c| -c.clone()).collect();
    let skew = if triangular { triangle(rng, n, bits) } else { unimodular(rng, n, bits) };
    let basis = &skew * &frame.transpose();
    // The arc is exact: a polynomial, with zeros for further bits.
    let arc = &frame * &arc;
    let padded = |i: usize, j| arc[i].get(j).map_or(0.into(), |c: &Integer| c.clone() << 4000);
    let arc = Matrix::from_fn::<Integer>(n, arc.width() + 2, padded);
    let context = Context::default();
    let search = ArcSearch::new(&[arc], &[basis], &context).unwrap();
    let accept = |x: &[Integer]| (x == image || x == opposite).then_some(());
    search.search(7, &mut search.jobs(7).unwrap(), accept, &context).unwrap().is_some()
}

#[test]
fn skew_coordinates_and_bases_do_not_matter() {
    let mut rng = Rng::with_seed(5);
    for (n, most) in [(3, 700), (4, 400), (6, 120), (8, 60), (12, 30), (16, 20)] {
        for round in 0..16 {
            let bits = rng.u32(4..most);
            assert!(finds_a_point_despite_skew(&mut rng, n, bits, round % 2 == 0), "{n} {bits}");
        }
    }
}

#[test]
fn a_small_point_does_not_hide_a_large_one_beside_it() {
    let mut rng = Rng::with_seed(6);
    for (n, depth) in [(3, 50), (4, 40), (8, 24), (16, 14)] {
        let (small, near) = (random_point(&mut rng, n, 0), random_parameter(&mut rng));
        let mut arc = random_arc(&mut rng, n, depth + 20);
        plant(&mut arc, &small, &near);
        // The large point is where the arc is, 2^(-depth/2) away, rounded to its size. A slight
        // turn about the small point then makes the arc meet it.
        let z = &near + Rational::from((3, Integer::from(5) << (depth / 2)));
        let shift = largest_bits(arc.entries()) - (n as u32 - 1) * depth / 2;
        let value = |i: usize| value_at(&arc[i], &z);
        let mut large: Vec<_> = (0..n).map(|i| value(i).round().numer().clone() >> shift).collect();
        for i in 0..n {
            let gap = Integer::from(&large[i] << shift) - value_at(&arc[i], &z);
            let slope = gap / Rational::from(&z - &near);
            arc[i][0] -= (slope.clone() * &near).round().numer();
            arc[i][1] += slope.round().numer();
        }
        make_primitive(&mut large);
        let search = on_integers(arc);
        assert!(search_at(&search, depth, &near, &small).is_some(), "n = {n}");
        assert!(search_at(&search, depth + 2, &z, &large).is_some(), "n = {n}");
    }
}

#[test]
fn jobs_resume_and_the_first_hit_is_the_same_on_any_threads() {
    let (mut rng, n, depth) = (Rng::with_seed(7), 4, 9);
    let mut arcs: Vec<_> = (0..37).map(|_| random_arc(&mut rng, n, depth)).collect();
    let points = [30, 11, 36].map(|arc| {
        let point = random_point(&mut rng, n, 5);
        plant(&mut arcs[arc], &point, &random_parameter(&mut rng));
        point
    });
    // Only the last lattice holds the points; the others have a large index.
    let sparse = |k: u32| Matrix::from_fn(n, n, |i, j| u64::from(i == j) << (k * i as u32));
    let lattices = [sparse(20), sparse(19), sparse(0)];
    let search = ArcSearch::new(&arcs, &lattices, &Context::default()).unwrap();
    for threads in [1, 2, 5] {
        let (context, mut jobs) =
            (Context::default().with_threads(threads), search.jobs(depth).unwrap());
        let (mut found, expired) = (Vec::new(), context.with_timeout(0.0));
        loop {
            let new = |x: &[Integer]| {
                let index = points.iter().position(|point| point == x);
                index.filter(|index| found.iter().all(|(known, _, _)| known != index))
            };
            let before = jobs.clone();
            assert_eq!(search.search(depth, &mut jobs, new, &expired), Err(Error::Deadline));
            assert_eq!(jobs, before);
            let Some(hit) = search.search(depth, &mut jobs, new, &context).unwrap() else { break };
            found.push((hit.value, hit.arc, hit.lattice));
        }
        assert_eq!(found, [(1, 11, 2), (0, 30, 2), (2, 36, 2)]);
        assert!(jobs.is_empty());
    }
}

#[test]
fn random_arcs_give_no_candidates() {
    let (mut rng, context) = (Rng::with_seed(8), Context::default());
    for (n, depth) in [(3, 17), (4, 16), (8, 12), (16, 8)] {
        let search = on_integers(random_arc(&mut rng, n, depth));
        let hit = search.search(depth, &mut search.jobs(depth).unwrap(), |_| Some(()), &context);
        assert_eq!(hit, Ok(None));
    }
}

#[test]
fn the_points_of_a_conic_are_all_found() {
    // (1, z, z²) has a point above every rational z.
    let one = Integer::from(1) << 100u32;
    let search = on_integers(Matrix::from_fn(3, 5, |i, j| one.clone() * u32::from(i == j)));
    let seen = Mutex::new(Vec::new());
    let note = |x: &[Integer]| -> Option<()> {
        seen.lock().unwrap().push(x.to_vec());
        None
    };
    search.search(8, &mut search.jobs(8).unwrap(), note, &Context::default()).unwrap();
    let seen = seen.into_inner().unwrap();
    for (p, q) in (1..=7).flat_map(|q| (-q..=q).map(move |p| (p, q))) {
        let mut point = [q * q, p * q, p * p].map(Integer::from);
        make_primitive(&mut point);
        assert!(seen.contains(&point.to_vec()), "{p}/{q}");
    }
}

#[test]
fn a_shortfall_is_measured_and_refused() {
    let arc = random_arc(&mut Rng::with_seed(9), 6, 10);
    let search = on_integers(arc.clone());
    assert_eq!(search.shortfall(10), None);
    assert!(search.shortfall(30).is_some_and(|lack| (70..100).contains(&lack.bits)));
    assert!(matches!(search.jobs(30), Err(Error::Limit(_))));
    let short = on_integers(Matrix::from_fn(6, 15, |i, j| &arc[i][j]));
    let lack = short.shortfall(10).unwrap();
    assert!(lack.bits == 0 && 15 + lack.terms <= arc.width() + 2);
    let longer = Matrix::from_fn(6, arc.width().min(17 + lack.terms), |i, j| &arc[i][j]);
    assert_eq!(on_integers(longer).shortfall(10), None);
    let flat = Matrix::from_fn(6, arc.width(), |i, j| &arc[i.min(4)][j]);
    assert!(on_integers(flat).shortfall(1).is_some());
}

#[test]
fn bad_input_is_an_error() {
    let (arc, context) = (random_arc(&mut Rng::with_seed(10), 4, 50), Context::default());
    let invalid = |arc: &Matrix, basis| {
        matches!(
            ArcSearch::new(std::slice::from_ref(arc), &[basis], &context),
            Err(Error::Invalid(_))
        )
    };
    assert!(invalid(&arc, Matrix::identity(3)));
    assert!(invalid(&arc, Matrix::from_fn(4, 4, |i, j| i + j)));
    assert!(invalid(&Matrix::identity(4), Matrix::identity(4)));
    assert!(invalid(&Matrix::from_fn(2, 9, |i, j| i + j), Matrix::identity(2)));
    let nothing = ArcSearch::new(&[], &[], &context).unwrap();
    assert_eq!(nothing.search(5, &mut nothing.jobs(5).unwrap(), |_| Some(()), &context), Ok(None));
    let search = on_integers(arc);
    assert!(search.jobs(0).is_err() && search.jobs(61).is_err());
    assert!(search.search(3, &mut (0..9), |_| Some(()), &context).is_err());
    let (mut jobs, hurried) = (search.jobs(50).unwrap(), context.with_timeout(0.01));
    assert_eq!(search.search(50, &mut jobs, |_| Some(()), &hurried), Err(Error::Deadline));
}

/// A search of a third of a second, with a point in a late job.
fn long_search() -> (LongSearch, u32, Vec<Integer>) {
    let (mut rng, depth) = (Rng::with_seed(9), 20);
    let (mut arc, point) = (random_arc(&mut rng, 8, depth), random_point(&mut rng, 8, depth - 4));
    plant(&mut arc, &point, &Rational::from((-7, 10)));
    let search = LongSearch::new(vec![arc], vec![Matrix::identity(8)], &Context::default());
    (search.unwrap(), depth, point)
}

#[test]
fn a_journal_spares_the_jobs_that_it_has_seen() {
    let ((long, depth, point), journal) = (long_search(), Arc::new(Journal::default()));
    let run = |accept: &(dyn Fn(&[Integer]) -> Option<()> + Sync)| {
        let context = Context::default().with_journal(journal.clone());
        long.run(depth, &mut long.search.jobs(depth).unwrap(), accept, &context).unwrap()
    };
    let hit = run(&is(&point)).unwrap();
    assert_eq!(journal.marks().values().map(|mark| mark.position).max(), Some(hit.job));
    assert_eq!(run(&is(&point)), Some(hit));
    assert_eq!(run(&|_| None), None);
    assert_eq!(run(&is(&point)), None);
}

#[test]
fn a_crew_that_has_only_the_text_leads_to_the_same_hit() {
    let (long, depth, point) = long_search();
    let asked = Arc::new(Mutex::new(0));
    let counter = asked.clone();
    let crew = move |Errand { text, depth, jobs, .. }| {
        *counter.lock().unwrap() += 1;
        let (context, next) = (Context::default(), jobs.start + 1);
        let suspects =
            LongSearch::from_text(&text, &context)?.sift(depth, jobs.start..next, &context);
        Ok(Some(suspects?.first().map_or(next, |&job| job)..next))
    };
    let run =
        |context| long.run(depth, &mut long.search.jobs(depth).unwrap(), is(&point), &context);
    let hit = run(Context::default().with_crew(Arc::new(crew))).unwrap().unwrap();
    assert_eq!(*asked.lock().unwrap(), hit.job + 1);
    assert_eq!(run(Context::default()), Ok(Some(hit)));
    assert!(LongSearch::from_text("1 2;3;|", &Context::default()).is_err());
}
