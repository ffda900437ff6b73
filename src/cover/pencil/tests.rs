use super::*;
use crate::cover::zoom::{projective_points, vanishes_mod};

/// A random pencil whose reduction is often degenerate, if it has two dimensions there.
fn degenerate(rng: &mut fastrand::Rng, p: u32) -> Option<Pencil> {
    let density = rng.u32(2..7);
    let mut sparse =
        || [(); 10].map(|()| Integer::from(if rng.u32(..density) == 0 { rng.u32(..p) } else { 0 }));
    let forms = Pencil::from_coefficients([&sparse(), &sparse()]).0;
    let basis = Matrix::from_fn(4, 4, |_, _| rng.u32(..p));
    let pencil = Pencil(forms.map(|form| form.on_basis(&basis)));
    let rows = Matrix::from_rows(pencil.0.iter().map(coefficients));
    rows.transpose().kernel_mod(&p.into()).is_empty().then_some(pencil)
}

#[test]
fn reductions_agree_with_a_list_of_all_points() {
    let mut rng = fastrand::Rng::with_seed(4);
    for small in [2, 3, 3, 5, 5, 11].into_iter().cycle().take(600) {
        let Some(pencil) = degenerate(&mut rng, small) else { continue };
        let p = Integer::from(small);
        let (smooth, singular): (Vec<_>, Vec<_>) = projective_points::<4>(small)
            .map(|v| v.map(Integer::from).to_vec())
            .filter(|v| vanishes_mod(&pencil.values(v), &p))
            .partition(|v| pencil.jacobian(v).kernel_mod(&p).len() == 2);
        assert_eq!(pencil.has_smooth_point(&p), !smooth.is_empty(), "{pencil:?} at {p}");
        assert_eq!(
            pencil.singular_zoom(&p).basis,
            Zoom::on_span(&singular, 4, &p).basis,
            "{pencil:?} at {p}"
        );
    }
}

fn diagonal(a: [i32; 4], b: [i32; 4]) -> Pencil {
    Pencil::spanned_by([a, b].map(|d| Matrix::from_fn(4, 4, |i, j| if i == j { d[i] } else { 0 })))
}

#[test]
fn solubility_of_diagonal_pencils() {
    // x² + y² = z² and x² − y² = w² have (1, 0, 1, 1).
    let soluble = diagonal([1, 1, -1, 0], [1, -1, 0, -1]);
    assert!(soluble.is_soluble_over_reals());
    assert!([2, 3, 13].into_iter().all(|p| soluble.is_soluble_at(&p.into())));
    // The sum of these two is definite.
    assert!(!diagonal([3, -1, 2, -1], [-1, 2, -1, 5]).is_soluble_over_reals());
    // x² + y² = p·z² has no solution over Q_p for p ≡ 3 (mod 4), nor then over Q_2.
    for p in [3, 19, 1_000_003] {
        let insoluble = diagonal([1, 1, -p, 0], [1, 2, 0, -1]);
        assert!(!insoluble.is_soluble_at(&p.into()) && !insoluble.is_soluble_at(&2.into()));
    }
}
