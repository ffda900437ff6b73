//! Long sums and searches that are stopped, and go on from their journal.

use std::sync::Arc;
use std::time::Duration;

use ecrec::curve::{Curve, LocalData, MinimalCurve};
use ecrec::journal::Journal;
use ecrec::lseries::{Accuracy, Coefficients, LSeries, QSeries, Term};
use ecrec::search::QuarticSieve;
use ecrec::{Context, Result};
use rug::{Float, Integer};

/// Runs `work` until it has left a mark, and then again to its end. Returns its value, which must
/// be that of an unbroken run, and the journal.
fn in_two_runs<T: PartialEq + std::fmt::Debug>(
    work: impl Fn(&Context) -> Result<T>,
) -> (T, Arc<Journal>) {
    let first = Arc::new(Journal::default());
    let context = Context::default().with_journal(first.clone());
    let (watched, stopper) = (first.clone(), context.clone());
    std::thread::spawn(move || {
        while watched.marks().is_empty() {
            std::thread::sleep(Duration::from_millis(1));
        }
        stopper.cancel();
    });
    drop(work(&context));
    assert!(!first.marks().is_empty());
    let second = Arc::new(Journal::new(first.marks()));
    let resumed = work(&Context::default().with_threads(1).with_journal(second.clone())).unwrap();
    assert_eq!(Ok(&resumed), work(&Context::default()).as_ref());
    (resumed, second)
}

/// A context in which only work that is already in the journal can end.
fn expired(journal: Arc<Journal>) -> Context {
    Context::default().with_timeout(0.0).with_journal(journal)
}

fn minimal(ainvs: [i64; 5]) -> MinimalCurve {
    MinimalCurve::new(&Curve::new(ainvs).unwrap(), &Context::default()).unwrap().0
}

#[test]
fn a_heegner_sum_goes_on_to_the_same_bits() {
    let sum = |ainvs, im: f64, context: &Context| {
        let term = Term { weight: 3, re: Float::with_val(200, 0.3), im: Float::with_val(200, im) };
        let mut series = QSeries::new(&[term], 40.0, &Context::default())?;
        series.sum(&mut Coefficients::new(&minimal(ainvs), 1), &[1], context)
    };
    let (value, journal) = in_two_runs(|context| sum([0, 0, 1, -7, 6], 1e-6, context));
    assert_eq!(sum([0, 0, 1, -7, 6], 1e-6, &expired(journal.clone())), Ok(value));
    assert!(sum([0, 0, 1, -1, 0], 1e-6, &expired(journal.clone())).is_err());
    assert!(sum([0, 0, 1, -7, 6], 1.000_000_000_1e-6, &expired(journal)).is_err());
}

#[test]
fn an_l_value_goes_on_to_the_same_bits() {
    let curve = minimal([0, 0, 1, -11_700, 5]);
    let local = LocalData::new(&curve, &Context::default()).unwrap();
    let order = u32::from(local.root_number < 0);
    let value = |context: &Context| {
        LSeries::new(&curve, &local, 1).coefficient(order, Accuracy::Planning, context)
    };
    let (estimate, journal) = in_two_runs(value);
    assert_eq!(value(&expired(journal)), Ok(estimate));
}

#[test]
fn a_sieve_goes_on_and_keeps_its_points() {
    // The point x = 149,999/299,993 is planted, in the last of the tiles.
    let (x, z) = (Integer::from(149_999), Integer::from(299_993));
    let quartic = [z.clone() * 3, x.clone() * -3, 0.into(), z * 7, x * -7];
    let points = |context: &Context| QuarticSieve::new(&quartic).points(200_000, 300_000, context);
    let (found, journal) = in_two_runs(points);
    assert!(found.iter().any(|point| (point.x, point.z) == (149_999, 299_993)));
    assert_eq!(points(&Context::default().with_journal(journal)), Ok(found));
}
