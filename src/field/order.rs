//! Orders by their multiplication tables, and the maximal one.

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::ideal::hermite_form;
use crate::arith::integer::{content, valuation, without_primes};
use crate::arith::matrix::{Matrix, dot};
use crate::arith::poly::Poly;
use crate::arith::poly_mod::{gcd_mod, roots_mod};
use crate::{Context, Error, Result};

/// Coordinates on the basis of an order.
pub type Element = Vec<Integer>;

/// An order of Q(w) that contains w, on a basis whose first member is 1.
#[derive(Clone, Debug)]
pub struct Order {
    poly: Poly,
    /// The basis times `denominator`, as polynomials in w.
    numerators: Matrix,
    denominator: Integer,
    /// Row j is w^j.
    powers: Matrix,
    /// Row j of `table[i]` is the product of the i-th and j-th members of the basis.
    table: Vec<Matrix>,
    discriminant: Integer,
}

impl Order {
    /// The maximal order for a monic irreducible `poly` of degree at most 4. It is an error if
    /// the discriminant of `poly` has a prime that is not among the distinct `primes`.
    pub fn maximal(poly: &Poly, primes: &[Integer], context: &Context) -> Result<Self> {
        let mut order = Self::of_minimised_form(poly, primes, context)?;
        if without_primes((&order.discriminant * &order.denominator).complete(), primes) != 1 {
            return Err(Error::Invalid("a prime of the discriminant is missing".into()));
        }
        // Up to degree 3 every order belongs to a binary form (Delone and Faddeev).
        if poly.degree() > 3 {
            for p in primes {
                while let Some(larger) = order.enlarged(p) {
                    context.check()?;
                    order = larger;
                }
            }
        }
        Ok(order)
    }

    /// The order with basis 1, aθ, aθ² + bθ, … for a form a·xⁿ + b·xⁿ⁻¹ + … with root θ, which
    /// comes from `poly` by zooming in on multiple roots as long as the discriminant falls.
    fn of_minimised_form(poly: &Poly, primes: &[Integer], context: &Context) -> Result<Self> {
        let n = poly.degree();
        let (mut form, mut centre, mut scale) = (poly.clone(), Integer::new(), Integer::from(1));
        let discriminant = discriminant(poly);
        if discriminant.is_zero() {
            return Err(Error::Invalid("the polynomial has a repeated root".into()));
        }
        for p in primes.iter().filter(|p| valuation(&discriminant, p) > 1) {
            while let Some((root, zoomed)) = zoom(&form, p) {
                context.check()?;
                centre += root * &scale;
                scale *= p;
                form = zoomed;
            }
        }
        // θ = (w − centre)/scale, and each member of the basis is θ times the last, plus a shift.
        let shifted = Poly::new([-centre, 1.into()]);
        let denominator = scale.clone().pow(n as u32 - 1);
        let mut rows = vec![Poly::new([denominator.clone()])];
        let mut member = Poly::default();
        for k in 1..n {
            let constant = Poly::new([form.coefficient(n + 1 - k) * &denominator]);
            let product = &(&member + &constant) * &shifted;
            member = Poly::new(product.coefficients().iter().map(|c| c.div_exact_ref(&scale)));
            rows.push(member.clone());
        }
        Ok(Self::on_basis(poly, Matrix::from_fn(n, n, |i, j| rows[i].coefficient(j)), denominator))
    }

    /// The order whose basis is `numerators`/`denominator`.
    pub(super) fn on_basis(poly: &Poly, numerators: Matrix, denominator: Integer) -> Self {
        let n = poly.degree();
        let numerators = numerators.primitive();
        let denominator = denominator.gcd(&numerators[0][0]);
        let (mut powers, determinant) = numerators.adjugate();
        for entry in powers.entries_mut() {
            *entry *= &denominator;
            entry.div_exact_mut(&determinant);
        }
        let square = denominator.square_ref().complete();
        let mut table = vec![Matrix::identity(n); n];
        for i in 1..n {
            table[i][0].swap(0, i);
            for j in 1..=i {
                let product = product_modulo(&numerators[i], &numerators[j], poly);
                let product = divided(powers.combine_rows(&product), &square);
                table[i][j].clone_from_slice(&product);
                table[j][i].clone_from_slice(&product);
            }
        }
        let discriminant = discriminant(poly).div_exact(&powers.determinant().square());
        Self { poly: poly.clone(), numerators, denominator, powers, table, discriminant }
    }

    /// The ring of multipliers of the radical of p, if that is larger. An order that is not
    /// maximal at p always grows (Pohst and Zassenhaus).
    pub(super) fn enlarged(&self, p: &Integer) -> Option<Self> {
        if valuation(&self.discriminant, p) < 2 {
            return None;
        }
        let n = self.degree();
        let radical = hermite_form(n, self.radical(p), p);
        let (inverse, index) = radical.adjugate();
        let action =
            |times: &Matrix| divided((&(&radical * times) * &inverse).entries().to_vec(), &index);
        let kernel = Matrix::from_rows(self.table.iter().map(action)).transpose().kernel_mod(p);
        (!kernel.is_empty()).then(|| {
            let numerators = &hermite_form(n, kernel, p) * &self.numerators;
            Self::on_basis(&self.poly, numerators, (&self.denominator * p).complete())
        })
    }

    /// A basis of the nilpotent elements modulo p.
    fn radical(&self, p: &Integer) -> Vec<Element> {
        let n = self.degree();
        let matrix = match p.to_u32().filter(|&p| p as usize <= n) {
            Some(p) => {
                let frobenius = |times: &Matrix| self.power(&times[0], p * p);
                Matrix::from_rows(self.table.iter().map(frobenius)).transpose()
            }
            None => Matrix::from_fn(n, n, |i, j| self.trace(&self.table[i][j])),
        };
        matrix.kernel_mod(p)
    }

    pub fn degree(&self) -> usize {
        self.poly.degree()
    }

    /// The minimal polynomial of w.
    pub fn poly(&self) -> &Poly {
        &self.poly
    }

    pub fn discriminant(&self) -> &Integer {
        &self.discriminant
    }

    /// The basis: rows of coefficients of polynomials in w, and their common denominator.
    pub fn basis(&self) -> (&Matrix, &Integer) {
        (&self.numerators, &self.denominator)
    }

    pub fn integer(&self, value: impl Into<Integer>) -> Element {
        let mut element = vec![Integer::new(); self.degree()];
        element[0] = value.into();
        element
    }

    /// g(w).
    pub fn element(&self, g: &Poly) -> Element {
        self.powers.combine_rows(&remainder(g.coefficients().to_vec(), &self.poly))
    }

    /// The product of the i-th and j-th members of the basis.
    pub fn basis_product(&self, i: usize, j: usize) -> &[Integer] {
        &self.table[i][j]
    }

    /// The matrix whose rows are x times the members of the basis.
    pub fn times(&self, x: &[Integer]) -> Matrix {
        Matrix::from_rows(self.table.iter().map(|times| times.combine_rows(x)))
    }

    pub fn multiply(&self, x: &[Integer], y: &[Integer]) -> Element {
        let mut product = self.integer(0);
        let mut term = Integer::new();
        for (i, times) in self.table.iter().enumerate() {
            for j in 0..=i {
                rug::Assign::assign(&mut term, &x[i] * &y[j]);
                if j < i {
                    term += &x[j] * &y[i];
                }
                for (sum, entry) in product.iter_mut().zip(&times[j]) {
                    if !entry.is_zero() {
                        *sum += &term * entry;
                    }
                }
            }
        }
        product
    }

    pub fn power(&self, x: &[Integer], exponent: u32) -> Element {
        let Some(top) = exponent.checked_ilog2() else { return self.integer(1) };
        (0..top).rev().fold(x.to_vec(), |power, bit| {
            let square = self.multiply(&power, &power);
            if exponent >> bit & 1 == 1 { self.multiply(&square, x) } else { square }
        })
    }

    pub fn trace<'a>(&'a self, x: &'a [Integer]) -> Integer {
        let terms = |(x, times): (&'a Integer, &'a Matrix)| {
            (0..self.degree()).map(move |i| x * &times[i][i])
        };
        x.iter().zip(&self.table).flat_map(terms).fold(Integer::new(), |sum, term| sum + term)
    }

    pub fn norm(&self, x: &[Integer]) -> Integer {
        self.times(x).determinant()
    }

    /// The inverse of x ≠ 0: an element, and a denominator that is the norm of x.
    pub fn inverse(&self, x: &[Integer]) -> (Element, Integer) {
        let (adjugate, norm) = self.times(x).adjugate();
        (adjugate[0].to_vec(), norm)
    }

    /// The characteristic polynomial of x, by Newton's identities.
    pub fn characteristic_polynomial(&self, x: &[Integer]) -> Poly {
        let (mut sums, mut coefficients) = (Vec::new(), vec![Integer::from(1)]);
        let mut power = self.integer(1);
        for k in 1..=self.degree() as u32 {
            power = self.multiply(&power, x);
            sums.insert(0, self.trace(&power));
            coefficients.push(-dot(&sums, &coefficients).div_exact_u(k));
        }
        Poly::new(coefficients.into_iter().rev())
    }
}

/// The coordinates divided by a common divisor.
pub(super) fn divided(mut x: Element, divisor: &Integer) -> Element {
    for entry in &mut x {
        entry.div_exact_mut(divisor);
    }
    x
}

/// A root r modulo p and the primitive part of f(r + px), if that has a smaller discriminant.
fn zoom(f: &Poly, p: &Integer) -> Option<(Integer, Poly)> {
    let small = p.to_u32().filter(|&p| p < 64);
    let multiple = |r: &Integer| f.derivative().at(r).is_divisible(p);
    let candidates = match small {
        Some(_) => roots_mod(f, p).into_iter().filter(multiple).collect(),
        None => roots_mod(&gcd_mod(f, &f.derivative(), p), p),
    };
    candidates.into_iter().find_map(|root| {
        let zoomed = f.zoomed(&root, p);
        let gain = 2 * valuation(&content(zoomed.coefficients()), p) as usize;
        (gain > f.degree()).then(|| (root, zoomed.primitive()))
    })
}

/// The discriminant of a monic f: the determinant of the trace form on the powers of a root.
pub(super) fn discriminant(f: &Poly) -> Integer {
    let n = f.degree();
    let mut sums = vec![Integer::from(n)];
    for k in 1..2 * n - 1 {
        let own = if k <= n { (f.coefficient(n - k) * k).complete() } else { Integer::new() };
        let sum = (1..k.min(n + 1)).fold(own, |sum, i| sum + f.coefficient(n - i) * &sums[k - i]);
        sums.push(-sum);
    }
    Matrix::from_fn(n, n, |i, j| &sums[i + j]).determinant()
}

/// The coefficients of a·b modulo the monic f.
fn product_modulo(a: &[Integer], b: &[Integer], f: &Poly) -> Vec<Integer> {
    remainder((&Poly::new(a) * &Poly::new(b)).coefficients().to_vec(), f)
}

/// The coefficients of a polynomial modulo the monic f.
fn remainder(mut coefficients: Vec<Integer>, f: &Poly) -> Vec<Integer> {
    while coefficients.len() > f.degree() {
        let top = coefficients.pop().expect("the length is positive");
        let shift = coefficients.len() - f.degree();
        for (c, d) in coefficients[shift..].iter_mut().zip(f.coefficients()) {
            *c -= d * &top;
        }
    }
    coefficients
}
