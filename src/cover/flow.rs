//! Taylor series of a model along the invariant vector field, over R, C or Q_p, and the linear
//! maps that carry one such series to another.

use rug::{Integer, Rational};

use crate::arith::elimination::{combine_rows, invert, solve};
use crate::arith::matrix::Matrix;
use crate::arith::ring::Normed;

/// Taylor coefficients, constant first, each with an entry for every coordinate.
pub type Jet<T> = Vec<Vec<T>>;

/// The field along which a point moves as z does on C/Λ. On each chart it is quadratic.
#[derive(Clone, Debug)]
pub struct VectorField {
    degree: usize,
    /// The coordinate that stays 1, and the derivatives on the products of two coordinates.
    charts: Vec<(usize, Matrix)>,
    pub level: Rational,
    /// With the level, it divides the derivatives.
    divisor: u32,
}

impl VectorField {
    pub fn new(degree: usize, charts: Vec<(usize, Matrix)>, level: Rational, divisor: u32) -> Self {
        Self { degree, charts, level, divisor }
    }

    /// The factors 1/k in the first `terms` coefficients, for a flow at this speed.
    pub fn steps<R: Normed>(
        &self,
        ring: &R,
        speed: &R::Element,
        terms: usize,
    ) -> Option<Vec<R::Element>> {
        let step =
            |k: usize| ring.div(speed, &ring.rational(&(self.level.clone() * self.divisor * k))?);
        (1..terms).map(step).collect()
    }

    /// The flow from `point`, with one more term than there are `steps`.
    pub fn jet<R: Normed>(
        &self,
        ring: &R,
        point: &[R::Element],
        steps: &[R::Element],
    ) -> Option<Jet<R::Element>> {
        let size = |(i, _): &&(usize, Matrix)| ring.ln_abs(&point[*i]);
        let (i, field) = self.charts.iter().max_by(|a, b| size(a).total_cmp(&size(b)))?;
        let scale = ring.inverse(&point[*i])?;
        let mut jet: Jet<_> = vec![point.iter().map(|x| ring.mul(x, &scale)).collect()];
        for step in steps {
            let product = |r: usize, s: usize| {
                ring.dot(jet.iter().zip(jet.iter().rev()).map(|(u, v)| (&u[r], &v[s])))
            };
            let n = point.len();
            let products: Vec<_> = (0..n)
                .flat_map(|r| (r..n).map(move |s| (r, s)))
                .map(|(r, s)| product(r, s))
                .collect();
            jet.push(ring.apply(field, &products).iter().map(|x| ring.mul(x, step)).collect());
        }
        for term in &mut jet {
            term.truncate(self.degree);
        }
        Some(jet)
    }
}

/// A curve v(t) that spans Pᵐ⁻¹, on the basis of its first m Taylor coefficients.
pub struct Frame<T> {
    /// Each coordinate vector on that basis.
    inverse: Vec<Vec<T>>,
    /// Each later coefficient on that basis.
    relations: Vec<Vec<T>>,
}

impl<T: Clone> Frame<T> {
    /// `None` at a point where the curve hyperosculates.
    pub fn new<R: Normed<Element = T>>(ring: &R, jet: &[Vec<T>]) -> Option<Self> {
        let (basis, later) = jet.split_at(jet[0].len());
        let inverse = invert(ring, basis)?;
        Some(Self {
            relations: later.iter().map(|v| combine_rows(ring, v, &inverse)).collect(),
            inverse,
        })
    }

    /// The columns of the matrix A with A·v(t) = λ(t)·u(t) and λ(0) = 1.
    ///
    /// The series λu must obey the relations between the coefficients of v, which is a linear
    /// system for λ. Both jets need m + 1 terms if u has m coordinates, and m + 2 if it has m − 1.
    pub fn projection<R: Normed<Element = T>>(
        &self,
        ring: &R,
        u: &[Vec<T>],
    ) -> Option<Vec<Vec<T>>> {
        let (m, n) = (self.inverse.len(), u[0].len());
        let (unknowns, zero) = (m + self.relations.len() - 1, ring.integer(&Integer::ZERO));
        let mut equations = Vec::new();
        for (order, relation) in (m..).zip(&self.relations) {
            // The factor of λₗ in coordinate i of the relation.
            let factor = |l: usize, i: usize| {
                let lower = ring.dot(relation.iter().skip(l).zip(u.iter().map(|term| &term[i])));
                ring.sub(order.checked_sub(l).map_or(&zero, |k| &u[k][i]), &lower)
            };
            let equation =
                |i| (1..=unknowns).map(|l| factor(l, i)).chain([ring.neg(&factor(0, i))]).collect();
            equations.extend((0..n).map(equation));
        }
        let lambda = solve(ring, equations, unknowns)?.into_iter().flatten();
        let lambda: Vec<T> = std::iter::once(ring.one()).chain(lambda).take(m).collect();
        let product = |k: usize| {
            let reversed: Vec<T> = lambda[..=k].iter().rev().cloned().collect();
            combine_rows(ring, &reversed, u)
        };
        let products: Vec<_> = (0..m).map(product).collect();
        Some(self.inverse.iter().map(|row| combine_rows(ring, row, &products)).collect())
    }
}
