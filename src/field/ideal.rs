//! Fractional ideals of the maximal order.

use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

use super::order::{Element, Order};
use crate::arith::hermite::Hermite;
use crate::arith::integer::content;
use crate::arith::matrix::Matrix;

/// The span of the rows of `basis`/`denominator`. The basis is in Hermite form and the fraction
/// is in lowest terms, so equal ideals are equal values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ideal {
    pub basis: Matrix,
    pub denominator: Integer,
}

impl Ideal {
    /// The order itself.
    pub fn one(order: &Order) -> Self {
        Self { basis: Matrix::identity(order.degree()), denominator: 1.into() }
    }

    /// The ideal that a positive `integer` and the `generators` generate, over a positive
    /// `denominator`.
    pub fn new(
        order: &Order,
        integer: &Integer,
        generators: &[Element],
        denominator: Integer,
    ) -> Self {
        let multiples: Vec<Matrix> = generators.iter().map(|x| order.times(x)).collect();
        Self::spanned(order, multiples.iter().flat_map(owned_rows), integer, denominator)
    }

    /// The span of `rows` and of `integer` times the order, over `denominator`.
    fn spanned(
        order: &Order,
        rows: impl Iterator<Item = Element>,
        integer: &Integer,
        mut denominator: Integer,
    ) -> Self {
        let mut basis = hermite_form(order.degree(), rows, integer);
        let divisor = content([&denominator].into_iter().chain(basis.entries()));
        for entry in basis.entries_mut().iter_mut().chain([&mut denominator]) {
            entry.div_exact_mut(&divisor);
        }
        Self { basis, denominator }
    }

    pub fn product(&self, other: &Self, order: &Order) -> Self {
        let multiples: Vec<Matrix> =
            other.basis.rows().map(|x| &self.basis * &order.times(x)).collect();
        let integer = (&self.basis[0][0] * &other.basis[0][0]).complete();
        let denominator = (&self.denominator * &other.denominator).complete();
        Self::spanned(order, multiples.iter().flat_map(owned_rows), &integer, denominator)
    }

    /// This ideal times the ideal (1, x/m), for m > 0.
    pub fn extended(&self, x: &[Integer], m: &Integer, order: &Order) -> Self {
        let multiples = &self.basis * &order.times(x);
        let own =
            self.basis.rows().skip(1).map(|row| row.iter().map(|c| (c * m).complete()).collect());
        let integer = (&self.basis[0][0] * m).complete();
        Self::spanned(
            order,
            own.chain(owned_rows(&multiples)),
            &integer,
            (&self.denominator * m).complete(),
        )
    }

    /// This ideal divided by its non-zero member x/`denominator`.
    pub fn divided_by_member(&self, x: &[Integer], order: &Order) -> Self {
        let (inverse, norm) = order.inverse(x);
        let mut rows = &self.basis * &order.times(&inverse);
        let divisor = content([&norm].into_iter().chain(rows.entries()));
        rows.entries_mut().iter_mut().for_each(|entry| entry.div_exact_mut(&divisor));
        let denominator = norm.abs().div_exact(&divisor);
        Self::spanned(order, owned_rows(&rows), &denominator, denominator.clone())
    }

    pub fn norm(&self) -> Rational {
        let n = self.basis.height();
        let index: Integer = (0..n).map(|i| &self.basis[i][i]).product();
        Rational::from((index, (&self.denominator).pow(n as u32).complete()))
    }
}

/// The Hermite form of the span of `rows` and of `modulus`·Zⁿ. It is lower triangular, so that its
/// first row is rational.
pub(super) fn hermite_form(
    n: usize,
    rows: impl IntoIterator<Item = Element>,
    modulus: &Integer,
) -> Matrix {
    let mut lattice = Hermite::new(n, modulus.clone());
    for mut row in rows {
        row.reverse();
        lattice.insert(row);
    }
    let mut basis = lattice.basis();
    basis.entries_mut().reverse();
    basis
}

fn owned_rows(matrix: &Matrix) -> impl Iterator<Item = Element> {
    matrix.rows().map(<[Integer]>::to_vec)
}
