//! The forms of stage 6, for a curve with full 2-torsion or a point of order 4 above (0, 0).
//!
//! Stage 5 has two systems of degree 8: U₄ = (s, t, s′, t′, y), and U₅, the span of the xᵢx′ⱼ. One
//! of them is halved in two ways, and the product of the two new blocks lies in the other.

use rug::Integer;

use super::halving::halve;
use super::identities::{Germ, Germs, Identities, combination_within, weighted_sum};
use super::lift::{Forms, Shape};
use crate::arith::integer::square_root;
use crate::arith::matrix::{Matrix, dot};
use crate::arith::prime_field::Subspace;
use crate::arith::ring::Ring;

/// The number of functions on stage 5: U₄, then the sixteen xᵢx′ⱼ.
const FUNCTIONS: usize = 24;

/// Some quadratic forms in U₄, from the functions on stage 5.
type Quadratics = fn(&Germs, &[Germ]) -> Vec<Germ>;

const EVEN: Quadratics = |germs, u| [germs.squares(&u[..2]), germs.squares(&u[2..4])].concat();
const ODD: Quadratics = |germs, u| germs.products(&u[..2], &u[2..4]);
const WITHOUT_Y: Quadratics = |germs, u| germs.squares(&u[..4]);
const LINEAR_IN_Y: Quadratics = |germs, u| germs.products(&u[..4], &u[4..8]);

/// The forms, or `None` if they cannot be found or the context has ended.
pub fn sixth(
    identities: &mut Identities,
    has_full_two_torsion: bool,
    primes: &[Integer],
) -> Option<Forms> {
    let (unit, lower) = (Matrix::identity(8), Matrix::identity(FUNCTIONS).with_rows(0..8));
    let upper = span_of_products(identities)?;
    let (system, other, common, split, [same, mixed]) = if has_full_two_torsion {
        (lower, upper, unit.with_rows(0..4), vec![unit.with_rows(4..8)], [EVEN, ODD])
    } else {
        let halves = separate(identities, &upper, WITHOUT_Y, LINEAR_IN_Y)?;
        (upper, lower, unit, halves.to_vec(), [ODD, EVEN])
    };
    let (index, planes) = split.iter().enumerate().find_map(|(index, half)| {
        let planes = separate(identities, &(half * &system), same, mixed)?;
        Some((index, planes.map(|plane| &plane * half)))
    })?;
    let common = if has_full_two_torsion { &common } else { &split[1 - index] };
    let [first, second] = planes.map(|plane| {
        let wronskians = Matrix::from_rows(common.rows().chain(plane.rows()));
        Some(&halve(identities, &system, &wronskians, primes)?.with_rows(0..4) * &system)
    });
    let (row, companion) = first.zip(second)?;
    let root = identities.vector(|germs, functions| {
        let [f, g] = [&row, &companion].map(|forms| germs.form(&forms[0], functions));
        let product = germs.mul(&f, &g);
        let root = germs.sqrt(&germs.div(&product, &germs.constant(&product))?)?;
        Subspace::new(*germs.base, &germs.apply(&other, functions)).coordinates(&root)
    })?;
    let forms = Matrix::from_rows(companion.rows().chain([&other.combine_rows(&root)[..]]));
    Some(Forms { row, shape: Shape::Companion { forms }, down: None })
}

/// A basis of the lattice that the xᵢx′ⱼ span, which has rank 8.
fn span_of_products(identities: &mut Identities) -> Option<Matrix> {
    let relations = identities.vector(|germs, functions| {
        let relations = germs.base.relations(&functions[8..]);
        (relations.len() == 8).then(|| relations.concat())
    })?;
    let values = Matrix::from_rows(relations.chunks(16)).transpose().left_kernel();
    let basis = values.transpose().left_inverse()?.0;
    Some(&basis * &Matrix::identity(FUNCTIONS).with_rows(8..FUNCTIONS))
}

/// Splits the span of the functions Y that `system` gives as Y₁ ⊕ Y₂, with Y₁Y₁ and Y₂Y₂ in the
/// span of `same` and Y₁Y₂ in that of `mixed`. The result is two saturated bases, as combinations
/// of Y, or `None` if the parts are not rational.
///
/// Negating the mixed part of each YᵢYⱼ gives J(Yᵢ)·J(Yⱼ), for the involution J that negates Y₂.
/// So one combination of the columns of that matrix is Y₀·J(Y).
fn separate(
    identities: &mut Identities,
    system: &Matrix,
    same: Quadratics,
    mixed: Quadratics,
) -> Option<[Matrix; 2]> {
    let n = system.height();
    let entries = identities.vector(|germs, functions| {
        let field = *germs.base;
        let (same, mixed) = (same(germs, functions), mixed(germs, functions));
        let span = Subspace::new(field, &[&same[..], &mixed[..]].concat());
        let negated: Vec<_> = mixed.iter().map(|f| germs.neg(f)).collect();
        let signed: Vec<_> = same.iter().chain(&negated).collect();
        let y = germs.apply(system, functions);
        let scale = germs.inverse(&y[0])?;
        let entry = |product: &Germ| {
            let reflected = weighted_sum(field, &span.coordinates(product)?, &signed);
            Some(germs.mul(&reflected, &scale))
        };
        let entries = germs.products(&y, &y).iter().map(entry).collect::<Option<Vec<_>>>()?;
        combination_within(field, &entries.chunks(n).map(<[_]>::to_vec).collect::<Vec<_>>(), &y)
    })?;
    let involution = Matrix::from_rows(entries.chunks(n));
    let eigenvalue = square_root(&dot(&involution[0], &involution.transpose()[0]))?;
    let spaces = [eigenvalue.clone(), -eigenvalue].map(|eigenvalue| {
        let mut shifted = involution.clone();
        (0..n).for_each(|i| shifted[i][i] -= &eigenvalue);
        shifted.left_kernel()
    });
    spaces.iter().all(|space| 2 * space.height() == n).then_some(spaces)
}
