use super::local::tested_image;
use super::*;
use crate::curve::{Curve, IsogenyClass, LocalData, Torsion};

/// The minimal model of y² + a1·xy + a3·y = x³, its point of order 3 and its bad primes.
fn family(a1: i64, a3: i64) -> Option<(MinimalCurve, Point, Vec<Integer>)> {
    let context = Context::default();
    let (curve, change) = MinimalCurve::new(&Curve::new([a1, 0, a3, 0, 0]).ok()?, &context).ok()?;
    let primes = LocalData::new(&curve, &context).ok()?.primes();
    Some((curve, change.forward(&Point::new(0, 0)), primes))
}

fn descent(a1: i64, a3: i64) -> ThreeIsogenyDescent {
    let (curve, point, primes) = family(a1, a3).unwrap();
    ThreeIsogenyDescent::new(&curve, &point, &primes, &Context::default()).unwrap()
}

#[test]
fn bounds_known_ranks() {
    // Sums of two cubes (j = 0), of which 1 has both Z/3 and μ3.
    for (n, rank) in [(1, 0), (2, 0), (3, 0), (6, 1), (9, 1), (19, 2), (657, 3), (21_691, 4)] {
        assert_eq!(descent(0, n).rank_bound(), rank, "{n}");
    }
    // x/y + y/z + z/x = n, where a3 is a cube.
    for (n, rank) in [(4, 0), (5, 0), (6, 1), (7, 0), (9, 1), (69, 2)] {
        assert_eq!(descent(n, 1).rank_bound(), rank, "{n}");
    }
    assert_eq!(descent(55, 55).rank_bound(), 1);
}

#[test]
fn local_images_agree_with_the_solubility_test_and_with_duality() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..400 {
        let mut smooth = || rng.i64(-60..60) * [2_i64, 3, 3, 7][rng.usize(..4)].pow(rng.u32(..4));
        let (a1, a3) = (smooth(), smooth());
        let Some((curve, point, mut primes)) = family(a1, a3) else { continue };
        let model = Model::new(&curve, &point).unwrap();
        if !primes.contains(&3.into()) {
            primes.push(3.into());
        }
        // Cassels's formula for the ratio of the two Selmer groups.
        let mut excess = 0;
        for p in &primes {
            let (fast, plain) = (local_image(&model, p), tested_image(&model, p));
            assert_eq!(fast.len(), plain.len(), "{a1} {a3} at {p}");
            if let ([[v, u]], [[w, x]]) = (&fast[..], &plain[..]) {
                assert_eq!(v * x % 3, u * w % 3, "{a1} {a3} at {p}");
            }
            excess += isize::from(has_character(p)) - fast.len() as isize;
        }
        let ThreeIsogenyDescent { classes, characters, .. } = descent(a1, a3);
        assert_eq!(characters.basis.len() as isize - classes.basis.len() as isize, excess);
    }
}

#[test]
fn refuses_other_points_and_missing_primes() {
    let (curve, point, primes) = family(55, 55).unwrap();
    let refused = |point: &Point, primes: &[Integer]| {
        let descent = ThreeIsogenyDescent::new(&curve, point, primes, &Context::default());
        matches!(descent, Err(Error::Invalid(_)))
    };
    assert!(refused(&Point::Identity, &primes) && refused(&Point::new(1, 1), &primes));
    assert!(refused(&point, &primes[1..]));
}

/// A point of a cubic with coordinates up to 8, on the curve.
fn small_point(cubic: &Cubic, curve: &MinimalCurve) -> Option<Point> {
    let mut vectors =
        (0..17 * 17 * 9).map(|k| [k % 17 - 8, k / 17 % 17 - 8, k / 289].map(Integer::from));
    vectors.find_map(|v| cubic.image(curve, &v))
}

#[test]
fn the_point_of_a_cover_has_the_class_below_it() {
    let context = Context::default();
    let mut points_by_side = [0, 0];
    for (a1, a3) in (5..45).flat_map(|n| [(n, n), (0, n), (n, 1)]) {
        let Some((first, _, primes)) = family(a1, a3) else { continue };
        for member in IsogenyClass::new(&first, &context).unwrap().members {
            let (curve, torsion) =
                (&member.curve, Torsion::new(&member.curve.curve, &context).unwrap());
            let names = |known: &[Point]| {
                let classes =
                    ThreeClasses::new(curve, &primes, [&torsion.generators, known], &context);
                let classes = classes.unwrap().unwrap();
                ((0..classes.count()).map(|i| classes.class(i)).collect::<Vec<_>>(), classes)
            };
            let (all, classes) = names(&[]);
            for class in &all {
                let Some(covers) = classes.covers(class, &context).unwrap() else { continue };
                let cubic = covers.cover(0, curve, &context).unwrap().unwrap();
                assert_eq!(cubic.level(curve), Some(1.into()), "{a1} {a3} {class:?}");
                let Some(point) = small_point(&cubic, curve) else { continue };
                let left = names(&[point]).0;
                assert!(
                    left.len() + 1 == all.len() && !left.contains(class),
                    "{a1} {a3} {class:?}"
                );
                points_by_side[usize::from(!torsion.order().is_multiple_of(3))] += 1;
            }
        }
    }
    assert!(points_by_side.iter().all(|&count| count >= 15), "{points_by_side:?}");
}
