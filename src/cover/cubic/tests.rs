use super::*;
use crate::Context;
use crate::cover::zoom::{Zoom, projective_points, vanishes_mod};
use crate::curve::Curve;

/// A 3-covering of the curve of `x + y + z = xyz = 55`, of level 18.
const UNMINIMISED: [i32; 10] = [5, -333, 813, 813, -660, -3663, 55, -3663, 8943, 605];
const REDUCED: [i32; 10] = [-5, -1, -5, 12, -7, 20, -2, 32, -1, -10];

fn jacobian() -> MinimalCurve {
    let curve = Curve::new([1, 0, 1, -189_126, 31_641_498]).unwrap();
    MinimalCurve::new(&curve, &Context::default()).unwrap().0
}

/// A random cubic whose reduction is often degenerate.
fn degenerate(rng: &mut fastrand::Rng, p: u32) -> Cubic {
    let sparse = Cubic::new([(); 10].map(|()| if rng.u32(..3) == 0 { rng.u32(..p) } else { 0 }));
    sparse.on_basis(&Matrix::from_fn(3, 3, |_, _| rng.u32(..p)))
}

#[test]
fn minimises_to_the_invariants_of_the_curve() {
    let (cubic, curve) = (Cubic::new(UNMINIMISED), jacobian());
    assert_eq!(cubic.level(&curve), Some(18.into()));
    let primes = [2, 3, 1499].map(Integer::from);
    let worse = cubic.on_basis(&Matrix::from_rows([[1499 * 1499, 0, 0], [77, 1499, 0], [5, 3, 4]]));
    for cubic in [cubic, worse] {
        let invariants = cubic.minimised(&curve, &primes).unwrap().invariants();
        assert_eq!(invariants, Some([curve.c4.clone(), curve.c6.clone()]));
    }
}

#[test]
fn maps_a_point_down() {
    let (cubic, curve) = (Cubic::new(REDUCED), jacobian());
    let image = cubic.image(&curve, &[-5, 3, 2].map(Integer::from)).unwrap();
    assert_eq!(*image.xy().unwrap().0, rug::Rational::from((136_212, 529)));
    assert_eq!(cubic.image(&curve, &[-5, 3, 1].map(Integer::from)), None);
}

#[test]
fn reductions_agree_with_a_list_of_all_points() {
    let mut rng = fastrand::Rng::with_seed(1);
    for small in [2, 3, 5, 7, 11].into_iter().cycle().take(1500) {
        let (cubic, p) = (degenerate(&mut rng, small), Integer::from(small));
        if vanishes_mod(&cubic.0, &p) {
            continue;
        }
        let (singular, smooth): (Vec<_>, Vec<_>) = projective_points::<3>(small)
            .map(|v| v.map(Integer::from).to_vec())
            .filter(|v| cubic.at(v).is_divisible(&p))
            .partition(|v| vanishes_mod(&cubic.gradient_at(v), &p));
        assert_eq!(cubic.has_smooth_point(&p), !smooth.is_empty(), "{cubic:?} at {p}");
        let span = |points: &[Vec<Integer>]| Zoom::on_span(points, 3, &p).basis;
        assert_eq!(span(&cubic.singular_points(&p)), span(&singular), "{cubic:?} at {p}");
    }
}

#[test]
fn diagonal_cubics_are_soluble_where_they_should_be() {
    let soluble = |[a, b, c]: [i64; 3], p: i64| {
        let skew = Matrix::from_rows([[p * p, 0, 0], [3, p, 0], [1, 4, 1]]);
        Cubic::new([a, 0, 0, 0, 0, 0, b, 0, 0, c]).on_basis(&skew).is_soluble_at(&p.into())
    };
    // Selmer's curve has points everywhere locally.
    assert!([2, 3, 5, 7].iter().all(|&p| soluble([3, 4, 5], p)));
    assert!([2, 3, 5, 7, 1_000_003].iter().all(|&p| !soluble([1, p, p * p], p)));
    // 2 is a cube modulo 31 and not modulo 7; x³ + 2y³ + 4z³ has no zero modulo 9.
    assert!(soluble([1, 2, 31], 31) && !soluble([1, 2, 7], 7) && !soluble([1, 11, 4], 3));
}
