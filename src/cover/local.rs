//! The points over Q_p of a cubic or a pencil of quadrics, found by zooming on singular points.

use fastrand::Rng;
use rug::ops::Pow;
use rug::{Complete, Integer};

use super::zoom::{Zoom, vanishes_mod};
use crate::arith::integer::valuation;
use crate::arith::matrix::Matrix;
use crate::curve::{MinimalCurve, Reduction};
use crate::{Context, Result};

/// Below this prime, listing all points modulo p is cheaper than cutting by hyperplanes, which
/// would also miss too many.
pub const LISTING_LIMIT: u32 = 11;

/// Integer coordinates.
pub type Vector = Vec<Integer>;

/// n − 2 integral equations for a non-singular curve of genus one in Pⁿ⁻¹.
///
/// The methods modulo p assume that the equations stay independent there.
pub trait Equations: Sized {
    const VARIABLES: usize;

    fn values(&self, v: &[Integer]) -> Vec<Integer>;

    /// The gradients at v, as rows.
    fn jacobian(&self, v: &[Integer]) -> Matrix;

    /// The equations on the rows of `basis`, made independent modulo every prime.
    fn zoomed(&self, basis: &Matrix) -> Self;

    fn has_smooth_point(&self, p: &Integer) -> bool;

    /// The smooth F_p-points: all of them below [`LISTING_LIMIT`], and otherwise those on a random
    /// hyperplane.
    fn smooth_points(&self, p: &Integer, rng: &mut Rng) -> Vec<Vector>;

    /// Vectors that span subspaces which hold all the singular F_p-points: one subspace for each
    /// isolated point and for each multiple component.
    fn singular_loci(&self, p: &Integer) -> Vec<Vec<Vector>>;

    /// The second derivatives of the quadrics modulo p that hold the curve and are two planes.
    fn plane_pairs(&self, _p: &Integer) -> Vec<Matrix> {
        Vec::new()
    }

    /// The zoom on the span of the singular F_p-points.
    fn singular_zoom(&self, p: &Integer) -> Zoom {
        Zoom::on_span(&self.singular_loci(p).concat(), Self::VARIABLES, p)
    }

    /// A lattice, and the equations on it, which have a smooth point modulo p. `None` if there is
    /// no point over Q_p.
    ///
    /// Without a smooth point modulo p, every primitive solution lies in the lattice of the
    /// singular points. So zoom on them, until the lattice has no primitive vector left.
    fn soluble_model(&self, p: &Integer) -> Option<(Matrix, Self)> {
        let mut lattice = Matrix::identity(Self::VARIABLES);
        let mut model = self.zoomed(&lattice);
        while !model.has_smooth_point(p) {
            let zoom = model.singular_zoom(p);
            lattice = &zoom.basis * &lattice;
            if zoom.dimension == Self::VARIABLES || vanishes_mod(lattice.entries(), p) {
                return None;
            }
            model = model.zoomed(&zoom.basis);
        }
        Some((lattice, model))
    }

    /// Whether the curve has a point over Q_p. As sure as [`Equations::has_smooth_point`].
    fn is_soluble_at(&self, p: &Integer) -> bool {
        self.soluble_model(p).is_some()
    }
}

/// A random point over Z_p, right to that many digits, above the smooth point v modulo p.
pub fn lift<E: Equations>(
    model: &E,
    mut v: Vector,
    p: &Integer,
    digits: u32,
    rng: &mut Rng,
) -> Vector {
    let tangents = model.jacobian(&v).kernel_mod(p);
    let is_free = |j: usize| tangents.iter().any(|t| t.iter().rposition(|c| *c != 0) == Some(j));
    let (free, bound): (Vec<usize>, Vec<usize>) = (0..E::VARIABLES).partition(|&j| is_free(j));
    for j in free {
        v[j] += p * rng.u64(..);
    }
    for round in 1..=digits.next_power_of_two().ilog2() {
        let modulus = p.pow(digits.min(1 << round)).complete();
        let jacobian = model.jacobian(&v);
        let square = Matrix::from_fn(bound.len(), bound.len(), |i, k| &jacobian[i][bound[k]]);
        let (adjugate, determinant) = square.adjugate();
        let inverse = determinant.invert(&modulus).expect("the point is smooth");
        for (&j, step) in bound.iter().zip(adjugate.apply(&model.values(&v))) {
            v[j] -= step * &inverse;
            v[j].modulo_mut(&modulus);
        }
    }
    v
}

/// The most hyperplanes that are cut in the search for one smooth point. Each has one at least
/// half the time, if the curve has any.
pub const MAX_SECTIONS: usize = 32;

/// A random point over Q_p, right modulo p^digits.
pub fn padic_point<E: Equations>(
    model: &E,
    p: &Integer,
    digits: u32,
    rng: &mut Rng,
) -> Option<Vector> {
    let (lattice, model) = model.soluble_model(p)?;
    let v = (0..MAX_SECTIONS).find_map(|_| model.smooth_points(p, rng).pop())?;
    Some(lattice.combine_rows(&lift(&model, v, p, digits, rng)))
}

/// For each component of the Néron model, `count` random primitive points over Z_p that are right
/// modulo p^digits. The model must be primitive, with the Jacobian `curve`.
pub fn component_samples<E: Equations>(
    model: &E,
    p: &Integer,
    (count, digits): (usize, u32),
    curve: &MinimalCurve,
    context: &Context,
) -> Result<Vec<Vec<Vector>>> {
    let rng = &mut Rng::with_seed(0);
    let mut pending = vec![Matrix::identity(E::VARIABLES)];
    let mut samples = Vec::new();
    let expected = Reduction::new(curve, p).map_or(1, |reduction| reduction.tamagawa as usize);
    // A minimal model needs about one zoom for each component of the special fibre.
    for _ in 0..16 + 4 * valuation(&curve.discriminant, p) {
        let Some(lattice) = pending.pop() else { break };
        context.check()?;
        let model = model.zoomed(&lattice);
        // Whatever is not primitive has been seen in an earlier model.
        let is_new = |v: &Vector| !vanishes_mod(&lattice.combine_rows(v), p);
        for points in components(&model, p, count, expected - samples.len(), is_new, rng) {
            let mut lifted = |v| lattice.combine_rows(&lift(&model, v, p, digits, rng));
            samples.push(points.into_iter().cycle().take(count).map(&mut lifted).collect());
        }
        if samples.len() >= expected {
            break;
        }
        for locus in model.singular_loci(p).iter().filter(|locus| locus.iter().any(is_new)) {
            let zoom = Zoom::on_span(locus, E::VARIABLES, p);
            pending.extend((zoom.dimension < E::VARIABLES).then(|| &zoom.basis * &lattice));
        }
    }
    Ok(samples)
}

/// The `wanted` smooth F_p-points by component: all of them, or about `count` of each. There are
/// `most` components at most.
fn components<E: Equations>(
    model: &E,
    p: &Integer,
    count: usize,
    most: usize,
    wanted: impl Fn(&Vector) -> bool,
    rng: &mut Rng,
) -> Vec<Vec<Vector>> {
    let planes = model.plane_pairs(p);
    let mut groups: Vec<(Vec<Vec<Vector>>, Vec<Vector>)> = Vec::new();
    // A section misses a conic half the time, so a component is lost once in 2^least.
    let least = count.max(16);
    let sections = if *p < LISTING_LIMIT { 1 } else { 4 * least };
    for section in 0..sections * usize::from(model.has_smooth_point(p)) {
        let has_all = section >= least || groups.len() >= most;
        if has_all && groups.iter().all(|(_, points)| points.len() >= count) {
            break;
        }
        for v in model.smooth_points(p, rng).into_iter().filter(&wanted) {
            let label = label(model, &planes, &v, p);
            match groups.iter_mut().find(|(known, _)| *known == label) {
                Some((_, points)) => points.push(v),
                None => groups.push((label, vec![v])),
            }
        }
    }
    groups.into_iter().map(|(_, points)| points).collect()
}

/// What the smooth points of one component share: the tangent if it lies on the curve, and
/// otherwise the plane that holds them in each of the pairs of `planes`.
fn label<E: Equations>(
    model: &E,
    planes: &[Matrix],
    v: &[Integer],
    p: &Integer,
) -> Vec<Vec<Vector>> {
    let tangent = model.jacobian(v).kernel_mod(p);
    let third: Vector =
        tangent[0].iter().zip(&tangent[1]).map(|(a, b)| (a + b).complete()).collect();
    if tangent.iter().chain([&third]).all(|w| vanishes_mod(&model.values(w), p)) {
        return vec![tangent];
    }
    planes.iter().map(|pair| Matrix::from_rows([pair.apply(v)]).kernel_mod(p)).collect()
}
