//! From a linear system of degree 8 to one of degree 4 whose double it is.
//!
//! The six Wronskians xᵢxⱼ′ − xⱼxᵢ′ of four functions x are the Plücker coordinates of the tangent
//! to the curve that x draws. So they and their derivatives satisfy one quadratic relation, and a
//! hyperbolic basis for it gives back the tangent. Two nearby tangents meet in x.

use rug::Integer;

use super::identities::{Germ, Germs, Identities, TERMS, combination_within, only_relation};
use crate::arith::matrix::Matrix;
use crate::arith::ring::Ring;
use crate::arith::split_forms::hyperbolic_basis;

/// The primitive 10 × 8 matrix F for which F·U is proportional to the products x₀², x₀x₁, … of
/// four new functions.
///
/// `system` gives the eight U from the functions of the stage, and `wronskians` gives from those a
/// basis of the Wronskians of x. If both bases are good outside the `primes`, so is x.
pub fn halve(
    identities: &mut Identities,
    system: &Matrix,
    wronskians: &Matrix,
    primes: &[Integer],
) -> Option<Matrix> {
    let wronskians = wronskians * system;
    let relation = plucker_relation(identities, &wronskians)?;
    let mut plucker =
        (&(&hyperbolic_basis(&relation, primes)? * &relation) * &wronskians).primitive();
    // A hyperbolic basis of the other orientation gives the osculating plane in place of the point.
    let entries = (0..2).find_map(|_| {
        plucker.swap_rows(0, 1);
        identities.vector(|germs, functions| {
            let point = meet_of_tangents(germs, &germs.apply(&plucker, functions))?;
            let (products, system) = (germs.squares(&point), germs.apply(system, functions));
            let multiples = |u: &Germ| products.iter().map(|f| germs.mul(f, u)).collect();
            let columns: Vec<Vec<Germ>> = system.iter().map(multiples).collect();
            let known = |germs: &[Germ]| germs.iter().map(|f| known_terms(f)).collect::<Vec<_>>();
            let columns: Vec<_> = columns.iter().map(|column| known(column)).collect();
            combination_within(*germs.base, &columns, &known(&system))
        })
    })?;
    Some(Matrix::from_rows(entries.chunks(8)))
}

/// The germ without the last term, which a derivative leaves unknown.
fn known_terms(germ: &[u64]) -> Germ {
    [&germ[..TERMS - 1], &[0]].concat()
}

/// The symmetric matrix of the quadratic form that vanishes at W and at its derivative.
fn plucker_relation(identities: &mut Identities, wronskians: &Matrix) -> Option<Matrix> {
    let coefficients = identities.vector(|germs, functions| {
        let w = germs.apply(wronskians, functions);
        let slopes: Vec<_> = w.iter().map(|f| germs.derivative(f)).collect();
        let products = germs.squares(&w).into_iter().zip(germs.squares(&slopes));
        let columns: Vec<_> = products.map(|(f, g)| [f, known_terms(&g)].concat()).collect();
        only_relation(*germs.base, &columns)
    })?;
    let mut gram = Matrix::from_fn(6, 6, |_, _| 0);
    for ((i, j), coefficient) in (0..6).flat_map(|i| (i..6).map(move |j| (i, j))).zip(&coefficients)
    {
        gram[i][j] += coefficient;
        gram[j][i] += coefficient;
    }
    Some(gram)
}

/// The point, scaled to start with 1, in which the line with w₀w₁ + w₂w₃ + w₄w₅ = 0 meets its
/// neighbour. Its coordinates p₀₁, p₂₃, p₀₂, p₃₁, p₀₃, p₁₂ are the w in turn.
fn meet_of_tangents(germs: &Germs, w: &[Germ]) -> Option<Vec<Germ>> {
    // The plane through the neighbour and the first vertex is (0, p₂₃′, p₃₁′, p₁₂′).
    let plane = [1, 3, 5].map(|i| germs.derivative(&w[i]));
    let term = |i: usize, k: usize| germs.mul(&w[i], &plane[k]);
    let first = germs.dot([&w[0], &w[2], &w[4]].into_iter().zip(&plane));
    let others = [(term(5, 1), term(3, 2)), (term(1, 2), term(5, 0)), (term(3, 0), term(1, 1))];
    let scale = germs.inverse(&first)?;
    let others = others.iter().map(|(plus, minus)| germs.mul(&germs.sub(plus, minus), &scale));
    Some(std::iter::once(germs.one()).chain(others).collect())
}
