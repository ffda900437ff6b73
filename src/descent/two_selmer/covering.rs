//! The 2-covering of a class δ: a conic, and a quartic on it.
//!
//! A point has the class δ when 4x − w = δ·η² for some η in A. The coefficient of w² gives the
//! conic \[w²\] δη² = 0, and along it the coefficient of w gives y² = −\[w\] δη².

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::algebra::{Algebra, Twist};
use crate::arith::integer::{content, valuation};
use crate::arith::matrix::{Matrix, dot};
use crate::arith::split_forms::conic;
use crate::cover::Quartic;
use crate::field::{Element, Representative};

/// The conic of a class δ, with η in a lattice L such that δ·L² is integral.
#[derive(Clone, Debug)]
pub struct Conic {
    pub twist: Twist,
    /// The products δ·bᵢ·bⱼ of the basis b of L, on the basis of the maximal order, row by row.
    products: Matrix,
    /// Applied to (s², st, t²), the coordinates of η on b.
    points: Matrix,
}

impl Conic {
    /// For δ in the Selmer group.
    pub fn new(algebra: &Algebra, twist: Twist) -> Self {
        let mut products = Matrix::from_fn(9, 3, |_, _| 0);
        let mut offset = 0;
        for (component, Representative { element, lattice }) in
            algebra.components.iter().zip(&twist)
        {
            let (field, square) = (&component.field, lattice.denominator.square_ref().complete());
            for (i, b) in lattice.basis.rows().enumerate() {
                let twisted = field.multiply(element, b);
                for j in 0..=i {
                    for (k, entry) in
                        field.multiply(&twisted, &lattice.basis[j]).into_iter().enumerate()
                    {
                        let (i, j, entry) = (offset + i, offset + j, entry.div_exact(&square));
                        products[3 * i + j][offset + k].clone_from(&entry);
                        products[3 * j + i][offset + k] = entry;
                    }
                }
            }
            offset += field.degree();
        }
        let gram = form(&products, &algebra.coefficients[2]);
        let points =
            conic(&gram, &algebra.primes).expect("the conic has points everywhere locally");
        Self { twist, products, points }
    }

    /// η(s, t) in each component, times the denominator of its lattice.
    pub fn point(&self, s: &Integer, t: &Integer) -> Vec<Element> {
        let coordinates = self.points.apply(&[s * s, s * t, t * t].map(Integer::from));
        let mut rest = coordinates.as_slice();
        let part = |Representative { lattice, .. }: &Representative| {
            lattice.basis.combine_rows(rest.split_off(..lattice.basis.height()).unwrap_or_default())
        };
        self.twist.iter().map(part).collect()
    }
}

/// The Gram matrix of a linear form on the `products`.
fn form(products: &Matrix, linear: &[Integer]) -> Matrix {
    Matrix::from_fn(3, 3, |i, j| dot(&products[3 * i + j], linear))
}

/// y² = g(s, t) = −\[w\] δ·η(s, t)², up to a square. Its content and level have primes in S only.
#[derive(Clone, Debug)]
pub struct Covering {
    pub conic: Conic,
    pub quartic: Quartic,
}

impl Covering {
    pub fn new(algebra: &Algebra, twist: Twist) -> Self {
        let conic = Conic::new(algebra, twist);
        let gram =
            form(&conic.products, &algebra.coefficients[1]).on_basis(&conic.points.transpose());
        let mut g = [const { Integer::new() }; 5];
        for (k, entry) in gram.entries().iter().enumerate() {
            g[k / 3 + k % 3] -= entry;
        }
        let divisor = content(&g);
        let square = |p: &Integer| p.pow(valuation(&divisor, p) & !1).complete();
        let square: Integer = algebra.primes.iter().map(square).product();
        Self { conic, quartic: Quartic(g.map(|c| c.div_exact(&square))) }
    }

    /// The same covering on a parameter for which the quartic is reduced.
    pub fn reduced(mut self) -> Self {
        let change = self.quartic.reducing_change();
        let [[a, b], [c, d]] = &change;
        let product = |x: &Integer, y: &Integer| (x * y).complete();
        let monomials = Matrix::from_rows([
            [product(a, a), product(a, b) * 2_u32, product(b, b)],
            [product(a, c), product(a, d) + b * c, product(b, d)],
            [product(c, c), product(c, d) * 2_u32, product(d, d)],
        ]);
        self.conic.points = &self.conic.points * &monomials;
        self.quartic = self.quartic.substituted(&change);
        self
    }
}
