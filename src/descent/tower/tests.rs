use rug::{Integer, Rational};

use super::branches::Branches;
use super::branches::Tower;
use super::lift::Fibre;
use super::*;
use crate::arith::integer::{clear_denominators, ln_abs, make_primitive};
use crate::arith::ring::{Rationals, Ring};
use crate::cover::{ArcCover, Deepening, Outcome};
use crate::curve::{Curve, Heights, LocalData, ModelChange, Point, Torsion};

/// y² = x³ + ax² + bx, with its descent.
struct Example {
    given: Curve,
    curve: MinimalCurve,
    change: ModelChange,
    descent: TwoIsogenyDescent,
}

impl Example {
    fn new(a: i64, b: i64) -> Option<Self> {
        let (given, context) = (Curve::from_cubic([a, b, 0]).ok()?, Context::default());
        let (curve, change) = MinimalCurve::new(&given, &context).unwrap();
        let primes = LocalData::new(&curve, &context).unwrap().primes();
        let origin = change.forward(&Point::new(0, 0));
        let descent = TwoIsogenyDescent::new(&curve, origin.xy()?.0, &primes);
        Some(Self { given, curve, change, descent })
    }

    fn point(&self, x: &str) -> Point {
        self.change.forward(&self.given.lift_x(x.parse().unwrap()).unwrap())
    }

    fn covers(&self, stage: Stage) -> Vec<TowerCover> {
        let context = strict();
        let mut towers = Towers::new(&self.curve, &self.descent, stage, &context).unwrap();
        let mut covers = Vec::new();
        while !towers.is_exhausted() {
            covers.extend(towers.advance(&Span::default(), &context).unwrap());
        }
        covers
    }

    fn towers(&self, top: usize) -> impl Iterator<Item = Tower> {
        let mut branches = Branches::new(&self.curve, &self.descent, top, &strict()).unwrap();
        let advance = move || {
            (!branches.is_exhausted())
                .then(|| branches.advance(&Span::default(), |tower| Some(tower.clone()), &strict()))
        };
        std::iter::from_fn(advance).filter_map(Result::unwrap)
    }

    /// The rational points of the tower above the point plus each torsion point, each with its x.
    fn lifts(&self, tower: &Tower, point: &Point) -> Vec<(Rational, Vec<Rational>)> {
        let [zero, one] = [0, 1].map(|x| self.descent.x_on_minimal_model(x.into()));
        let torsion = Torsion::new(&self.curve.curve, &Context::default()).unwrap();
        let above = |shift: &Point| {
            let sum = self.curve.curve.add(point, shift);
            let x = (sum.xy().unwrap().0.clone() - &zero) / (one.clone() - &zero);
            let lifts = tower.stages.lifts(&Rationals, &[x.clone(), 1.into()], Fibre::WHOLE);
            lifts.into_iter().map(move |lift| (x.clone(), lift.point))
        };
        torsion.points.iter().flat_map(above).collect()
    }

    fn height(&self, point: &Point) -> f64 {
        Heights::new(&self.curve).height(point, &strict()).unwrap()
    }
}

/// A context in which giving up on a branch or a cover fails the test.
fn strict() -> Context {
    Context::default().with_threads(1).with_log(|line| panic!("{line}"))
}

/// The triangle problem with altitude 13 times the base; it has a point of order 4.
fn order_four() -> (Example, Point) {
    let example = Example::new(339, 28561).unwrap();
    let generator = example.point("15028/9");
    (example, generator)
}

/// The roots are 0, −1682 and −68928, and the height is 47.94. The point is PARI's.
fn full_two_torsion() -> (Example, Point) {
    let example = Example::new(70_610, 115_936_896).unwrap();
    let generator = example.point("272349580537525154043072/5460649088037293329");
    (example, generator)
}

/// A curve isogenous to that of a/(b + c) + b/(c + a) + c/(a + b) = 1021; the height is 95.97.
fn order_two() -> (Example, Point) {
    let example = Example::new(-8_364_026, 17_489_232_601_097).unwrap();
    let generator = example.point(
        "1062942570803616865004696472978332732011658425841/\
         244211215661839220032724448469245334425769",
    );
    (example, generator)
}

/// On the second curve, Sha adds branches at stages 3 and 5 that die at the next.
#[test]
fn a_generator_lifts_through_each_stage() {
    for ((example, generator), counts) in [
        (order_four(), &[1, 1, 1, 1, 2, 4][..]),
        (full_two_torsion(), &[1, 1, 4, 1, 8, 2]),
        (order_two(), &[1, 1, 1, 1, 2]),
    ] {
        for (top, &count) in (1..).zip(counts) {
            let towers: Vec<_> = example.towers(top).collect();
            assert_eq!(towers.len(), count, "stage {top}");
            let holds = |tower: &&Tower| !example.lifts(tower, &generator).is_empty();
            assert_eq!(towers.iter().filter(holds).count(), 1, "stage {top}");
        }
    }
}

#[test]
fn planted_points_lift_on_random_curves_and_come_down_again() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut lifted = [0; 3];
    for kind in (0..3).cycle().take(45) {
        let [r, s, t] = [(); 3].map(|()| random.i64(1..9) * [1, -1][random.usize(..2)]);
        // The first two have a point with x = r. The second has full 2-torsion, and the third a
        // point of order 4.
        let (a, b) = match kind {
            0 => (s, r * (t * t - r - s)),
            1 => (s + r * t * t * (r + s) - r, s * (r * t * t * (r + s) - r)),
            _ => (t * t - 2 * r * s, (r * s).pow(2)),
        };
        let Some(example) = Example::new(a, b) else { continue };
        let small = (-400..400).filter(|&x| kind == 2 || x == r).map(Rational::from);
        let torsion = Torsion::new(&example.curve.curve, &strict()).unwrap().generators;
        let classes = |points: &[Point]| example.descent.known_classes(&example.curve, points).side;
        let mut points =
            small.filter_map(|x| example.given.lift_x(x)).map(|p| example.change.forward(&p));
        let is_new = |point: &Point| {
            let all = [&torsion[..], std::slice::from_ref(point)].concat();
            classes(&all).dimension() > classes(&torsion).dimension()
        };
        let Some(point) = points.find(is_new) else { continue };
        // A small point may have a block that starts with 0; a larger multiple does not.
        let point = example.curve.curve.multiply(&point, &9.into(), &strict()).unwrap();
        let mut towers = example.towers(if kind == 0 { 5 } else { 6 });
        let found = towers.find_map(|tower| Some((example.lifts(&tower, &point).pop()?, tower)));
        let ((x, lift), tower) = found.unwrap_or_else(|| panic!("no lift for a = {a}, b = {b}"));
        let below = tower.stages.down(&Rationals, &lift);
        assert_eq!(Rationals.div(&below[0], &below[1]), Some(x));
        lifted[kind] += 1;
    }
    assert!(lifted.iter().all(|&count| count >= 3), "{lifted:?}");
}

#[test]
fn branches_in_sha_die() {
    // Lind and Reichardt's quartic is everywhere locally soluble, and the rank is 0.
    let example = Example::new(0, -68).unwrap();
    assert_eq!(example.descent.first_bound(), 2);
    assert!(example.covers(Stage::Fifth).is_empty());
    // On this curve Sha has elements of order 2 that lift to 2-coverings, but no further.
    let example = Example::new(0, -17 * 17).unwrap();
    assert_eq!(example.descent.first_bound(), 2);
    assert!(example.covers(Stage::Sixth).is_empty());
}

#[test]
fn a_generator_has_the_predicted_size_in_its_best_lattice() {
    let context = strict();
    for ((example, generator), stage) in [
        (order_four(), Stage::Sixth),
        (full_two_torsion(), Stage::Sixth),
        (order_two(), Stage::Fifth),
    ] {
        let covers = example.covers(stage).into_iter();
        let mut covers = covers.map(|cover| (example.lifts(&cover.tower, &generator), cover));
        let (lifts, mut cover) = covers.find(|(lifts, _)| !lifts.is_empty()).unwrap();
        cover.split(1024, &context).unwrap();
        let (n, mut errors) = (stage.embedding().dimension, Vec::new());
        for (_, lift) in lifts {
            let vector = cover.frame.apply(&clear_denominators(&lift[..n]).1);
            let height = example.height(&cover.image(&vector).unwrap());
            assert!((height - example.height(&generator)).abs() < 1e-6);
            // ln of the largest coordinate of its primitive multiple, and of the lattice's index.
            let sizes = cover.lattices(&context).unwrap().into_iter().map(|basis| {
                let mut coordinates = basis.inverse().unwrap().0.combine_rows(&vector);
                make_primitive(&mut coordinates);
                let largest = basis.combine_rows(&coordinates).into_iter().map(Integer::abs).max();
                (ln_abs(&largest.unwrap()), ln_abs(&basis.determinant()) / n as f64)
            });
            let sizes: Vec<_> = sizes.collect();
            let best = sizes.iter().map(|(size, index)| size - index).fold(f64::MAX, f64::min);
            let index = sizes.iter().map(|(_, index)| index).sum::<f64>() / sizes.len() as f64;
            let error = best - (height / 8.0 + cover.ln_size_offset() - index);
            let levels = 8.0 * error / stage.embedding().height_per_level();
            errors.push(levels.abs());
        }
        // The search meets whichever lift comes first. One may lie on a poor component of a lattice
        // that has not been split.
        assert!(errors.iter().any(|&levels| levels < 1.0), "{errors:?}");
        assert!(errors.iter().all(|&levels| levels < 3.0), "{errors:?}");
    }
}

#[test]
fn the_search_finds_the_generator_or_an_odd_multiple() {
    for ((example, generator), stage) in [
        (order_two(), Stage::Fifth),
        (full_two_torsion(), Stage::Sixth),
        (order_four(), Stage::Sixth),
    ] {
        let holds = |cover: &TowerCover| !example.lifts(&cover.tower, &generator).is_empty();
        let mut search = Deepening::new(example.covers(stage).into_iter().find(holds).unwrap());
        let Outcome::Found(point) = search.search(0.002, true, &strict()).unwrap() else {
            panic!("nothing up to height {}", search.searched_height());
        };
        let multiple = (example.height(&point) / example.height(&generator)).sqrt();
        assert!((multiple.round() - multiple).abs() < 1e-6 && multiple.round() % 2.0 > 0.5);
    }
}

#[test]
fn deadlines_change_nothing_but_the_time() {
    let (example, _) = order_four();
    let mut towers =
        Towers::new(&example.curve, &example.descent, Stage::Fifth, &strict()).unwrap();
    let (mut covers, mut seconds, mut interruptions) = (Vec::new(), 0.0, 0);
    while !towers.is_exhausted() {
        let outcome = towers.advance(&Span::default(), &strict().with_timeout(seconds));
        if outcome.is_err() {
            (seconds, interruptions) = (1.5 * seconds + 1e-4, interruptions + 1);
        }
        covers.extend(outcome.unwrap_or_default());
    }
    let frames = |covers: Vec<TowerCover>| covers.into_iter().map(|c| c.frame).collect::<Vec<_>>();
    assert!(interruptions > 0);
    assert_eq!(frames(covers), frames(example.covers(Stage::Fifth)));
}

#[test]
fn stage_six_is_refused_without_the_torsion() {
    let (example, _) = order_two();
    let towers = Towers::new(&example.curve, &example.descent, Stage::Sixth, &strict());
    assert!(matches!(towers, Err(Error::Invalid(_))));
}
