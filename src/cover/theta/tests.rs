use fastrand::Rng;

use super::*;
use crate::Context;
use crate::cover::ArcCover;
use crate::cover::model::Model;
use crate::curve::{Curve, Heights, LocalData, Torsion};
use crate::search::{ArcSearch, Precision};

fn pencil(forms: [[[i32; 4]; 4]; 2]) -> Pencil {
    Pencil(forms.map(Matrix::from_rows))
}

/// Searches to two levels past the depth that is predicted for a point of this `height`, and tells
/// whether such a point shows.
fn shows(ainvs: [i128; 5], models: Models, height: f64) -> bool {
    let context = Context::default();
    let curve = MinimalCurve::new(&Curve::new(ainvs).unwrap(), &context).unwrap().0;
    let primes = LocalData::new(&curve, &context).unwrap().primes();
    let torsion = Torsion::new(&curve.curve, &context).unwrap();
    let n = models.degree();
    let mut cover = ThetaCover::new(models, &curve, &primes, &torsion, &context).unwrap();
    cover.split(16, &context).unwrap();
    let arcs = cover.arcs(Precision::for_depth(n, 32, 4.0), &context).unwrap().unwrap();
    let search = ArcSearch::new(&arcs, &cover.lattices(&context).unwrap(), &context).unwrap();
    let depth = cover.depth_for(&search, height).max(1.0).ceil() as u32 + 2;
    let heights = Heights::new(&curve);
    let accept = |v: &[Integer]| {
        cover
            .image(v)
            .filter(|point| (heights.height(point, &context).unwrap() - height).abs() < 1e-3)
    };
    search.search(depth, &mut search.jobs(depth).unwrap(), accept, &context).unwrap().is_some()
}

#[test]
fn degree_three_and_six() {
    let ainvs = [1, 0, 1, -189_126, 31_641_498];
    let cubic = Cubic::new([-5, -1, -5, 12, -7, 20, -2, 32, -1, -10]);
    assert!(shows(ainvs, Models::Three(cubic), 8.1141));
    let ainvs = [1, 0, 1, -364_359_023_446, 84_652_971_618_985_320];
    let quartic = Quartic([187_972, 187_988, -2_019_959, -1_033_390, 5_686_221].map(Integer::from));
    let cubic = Cubic::new([17, -213, -363, 265, -5, -1677, 81, -525, -221, 3157]);
    assert!(shows(ainvs, Models::Six(quartic, cubic), 95.9734));
}

#[test]
fn degree_four_on_a_curve_with_one_real_component() {
    let pencil = pencil([
        [[8, 4, 4, -2], [4, 10, -5, -8], [4, -5, -12, -9], [-2, -8, -9, -4]],
        [[-6, 2, -6, -14], [2, -16, -6, 4], [-6, -6, -6, 8], [-14, 4, 8, -18]],
    ]);
    assert!(shows([0, 1, 0, -4_002_996, -1_300_269_725_756], Models::Four(pencil), 106.016));
}

#[test]
fn only_one_direction_of_degree_twelve_has_the_point() {
    let ainvs = [1, 0, 1, -409_279_049_552_076, 3_186_945_984_976_808_881_354];
    let cubic = Cubic::new([-8, 288, 315, 948, -10531, 351, 556, -10819, -11452, -93]);
    let pencil = pencil([
        [[-2, -6, -53, 22], [-6, -6, -2, -65], [-53, -2, -34, 9], [22, -65, 9, 86]],
        [[58, 2, -16, -59], [2, -70, -46, -9], [-16, -46, 58, -1], [-59, -9, -1, -94]],
    ]);
    let models =
        |reversed| Models::Twelve { cubic: cubic.clone(), pencil: pencil.clone(), reversed };
    assert_eq!(
        [false, true].map(|reversed| shows(ainvs, models(reversed), 1009.0386)),
        [true, false]
    );
}

#[test]
fn reduction_undoes_a_large_change_of_variables() {
    let curve = Curve::new([1, 0, 1, -189_126, 31_641_498]).unwrap();
    let curve = MinimalCurve::new(&curve, &Context::default()).unwrap().0;
    let (mut rng, mut basis) = (Rng::with_seed(2), Matrix::identity(3));
    for step in 0..30 {
        basis.subtract_row(step % 3, &rng.i8(..).into(), (step + 1) % 3);
    }
    let skew = Cubic::new([-5, -1, -5, 12, -7, 20, -2, 32, -1, -10]).on_basis(&basis);
    assert!(skew.coefficient_bits() > 200);
    let reduced = skew.reduced(&curve);
    assert!(reduced.coefficient_bits() <= 7, "{reduced:?}");
}
