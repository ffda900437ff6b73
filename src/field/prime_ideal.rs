//! The prime ideals above any prime, with their valuations and residue fields.

use rug::{Assign, Complete, Integer};

use super::Ideal;
use super::order::{Element, Order};
use crate::arith::matrix::{Matrix, dot};
use crate::arith::poly::Poly;
use crate::arith::poly_mod::irreducible_factors;
use crate::{Context, Result};

/// A prime ideal of the maximal order.
#[derive(Clone, Debug)]
pub struct PrimeIdeal {
    pub p: Integer,
    /// The degree of the residue field.
    pub degree: usize,
    /// With p, these generate the ideal.
    generators: Vec<Element>,
    /// Multiplication by an element τ such that τ/p has a simple pole here, and no other pole.
    times_tau: Matrix,
    /// Applied to x, the entries of the matrix of x on the residue field.
    action: Matrix,
}

impl PrimeIdeal {
    /// All prime ideals of the maximal `order` above each of the `primes` in turn.
    pub fn above(order: &Order, primes: &[Integer], context: &Context) -> Result<Vec<Self>> {
        let (mut probes, mut ideals) = (Vec::new(), Vec::new());
        for p in primes {
            context.check()?;
            ideals.extend(Self::above_one(order, p, &mut probes));
        }
        Ok(ideals)
    }

    /// An irreducible factor g modulo p of the characteristic polynomial of x cuts an ideal I down
    /// to (I, g(x)), which is prime once its quotient has the degree of g. One x is enough unless
    /// p divides its index; at a common index divisor several take part. `probes` keeps each x
    /// and its polynomial for the next prime.
    fn above_one(order: &Order, p: &Integer, probes: &mut Vec<(Element, Poly)>) -> Vec<Self> {
        if order.degree() == 1 {
            let (times_tau, action) = (Matrix::identity(1), Matrix::identity(1));
            return vec![Self {
                p: p.clone(),
                degree: 1,
                generators: Vec::new(),
                times_tau,
                action,
            }];
        }
        let mut pending = vec![(Vec::new(), Vec::<Matrix>::new())];
        let mut primes = Vec::new();
        for round in 0.. {
            if round == probes.len() {
                probes.push(probe(order, round + 1));
            }
            let (x, polynomial) = &probes[round];
            let factors = irreducible_factors(polynomial, p);
            for (generators, multiples) in std::mem::take(&mut pending) {
                for g in &factors {
                    let value = evaluate(order, g, x);
                    let multiples = [&multiples[..], &[order.times(&value)]].concat();
                    let generators = [&generators[..], &[value]].concat();
                    let forms =
                        Matrix::from_rows(multiples.iter().flat_map(Matrix::rows)).kernel_mod(p);
                    if forms.len() == g.degree() {
                        primes.push(Self::new(order, p, generators, &multiples, &forms));
                    } else if !forms.is_empty() {
                        pending.push((generators, multiples));
                    }
                }
            }
            if pending.is_empty() {
                break;
            }
        }
        primes
    }

    /// `multiples` has the matrices of the generators, and `forms` vanish on the ideal modulo p.
    fn new(
        order: &Order,
        p: &Integer,
        generators: Vec<Element>,
        multiples: &[Matrix],
        forms: &[Vec<Integer>],
    ) -> Self {
        let (n, degree) = (order.degree(), forms.len());
        let columns = Matrix::from_fn(n * multiples.len(), n, |i, j| &multiples[i / n][j][i % n]);
        let tau = columns.kernel_mod(p).swap_remove(0);
        // The forms are dual to the members of the basis at their last non-zero entries.
        let member = |form: &[Integer]| form.iter().rposition(|c| !c.is_zero()).unwrap_or(0);
        let action = Matrix::from_fn(degree * degree, n, |k, i| {
            dot(&forms[k / degree], order.basis_product(i, member(&forms[k % degree]))) % p
        });
        Self { p: p.clone(), degree, generators, times_tau: order.times(&tau), action }
    }

    /// The exponent of this ideal in p.
    pub fn ramification(&self, order: &Order) -> u32 {
        self.valuation(&order.integer(&self.p))
    }

    /// This ideal to a power.
    pub fn power(&self, exponent: u32, order: &Order) -> Ideal {
        let generators: Vec<_> = self.generators.iter().map(|x| order.power(x, exponent)).collect();
        Ideal::new(order, &rug::ops::Pow::pow(&self.p, exponent).complete(), &generators, 1.into())
    }

    /// An element τ such that (1, τ/p) is the inverse of this ideal.
    pub fn tau(&self) -> &[Integer] {
        &self.times_tau[0]
    }

    /// The norm of x from the residue field to F_p, in `0..p`. It is 0 when x is in the ideal.
    pub fn residue_norm(&self, x: &[Integer]) -> Integer {
        let entry = |k: usize| dot(&self.action[k], x);
        let determinant = match self.degree {
            1 => entry(0),
            2 => entry(0) * entry(3) - entry(1) * entry(2),
            f => Matrix::from_fn(f, f, |i, j| entry(i * f + j)).determinant(),
        };
        determinant.modulo(&self.p)
    }

    /// The valuation of x ≠ 0.
    pub fn valuation(&self, x: &[Integer]) -> u32 {
        self.split_off(x).0
    }

    /// The valuation v of x ≠ 0, and its unit part x·(τ/p)^v.
    pub fn split_off(&self, x: &[Integer]) -> (u32, Element) {
        assert!(x.iter().any(|c| !c.is_zero()), "0 has no unit part");
        let (mut valuation, mut unit) = (0, x.to_vec());
        let mut next = vec![Integer::new(); x.len()];
        loop {
            for (j, entry) in next.iter_mut().enumerate() {
                entry.assign(0);
                for (c, row) in unit.iter().zip(self.times_tau.rows()) {
                    *entry += c * &row[j];
                }
                if !entry.is_divisible(&self.p) {
                    return (valuation, unit);
                }
                entry.div_exact_mut(&self.p);
            }
            std::mem::swap(&mut unit, &mut next);
            valuation += 1;
        }
    }
}

/// The k-th member of the basis, or past its end a random element, and its characteristic
/// polynomial.
fn probe(order: &Order, k: usize) -> (Element, Poly) {
    let (mut x, mut random) = (order.integer(0), fastrand::Rng::with_seed(k as u64));
    match x.get_mut(k) {
        Some(entry) => *entry += 1,
        None => x.fill_with(|| random.usize(..=k).into()),
    }
    let polynomial = order.characteristic_polynomial(&x);
    (x, polynomial)
}

/// g(x), for a monic g that is not constant.
fn evaluate(order: &Order, g: &Poly, x: &[Integer]) -> Element {
    let mut value = x.to_vec();
    for k in (1..g.degree()).rev() {
        value[0] += g.coefficient(k);
        value = order.multiply(&value, x);
    }
    value[0] += g.coefficient(0);
    value
}
