//! The search for polynomials u(k) that make a cubic a square, once its parameters are
//! polynomials in k.
//!
//! Such a u of degree d gives an integer point on the curve at every integer k, and is fixed by
//! d + 1 of them. So the integer points of d + 1 curves are listed and interpolated, and the few
//! results are tested modulo primes on further curves. The cost grows with the bound on the
//! coefficients, and not with its (d + 1)-th power.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use rug::{Integer, Rational};

use super::Map;
use crate::arith::formula::{Exact, defined};
use crate::arith::integer::clear_denominators;
use crate::arith::modular::residue;
use crate::arith::poly::Poly;
use crate::{Context, Error, Result};

const MAX_DEGREE: usize = 6;
const MAX_BOUND: i64 = 1_000_000;

/// Each halves the candidates, roughly, and its residues fit in one word.
const PRIMES: [i64; 8] = [61, 59, 53, 47, 43, 41, 37, 31];
/// The curves on which an interpolated u is tested. A false one passes each with a chance near 2⁻⁸.
const TESTS: usize = 3;
/// The greatest |k| in use: more than is needed, as a curve may be singular or undefined.
const LAST_NODE: i64 = 16;
/// The values of u that are sieved between two checks of the context.
const BLOCK: i64 = 1 << 20;

/// The curve at one choice of parameters.
struct Fibre {
    /// The cubic times a square that clears its denominators.
    cubic: Poly,
    /// For each of the [`PRIMES`], the residues of u at which the cubic is a square, as bits.
    squares: [u64; PRIMES.len()],
    /// The integers u that make the cubic a square, among those with |u| < `reach`.
    points: Vec<i64>,
    reach: i64,
}

impl Fibre {
    /// `None` for a singular curve, which has too many integer points to be of use.
    fn new([a, b, c]: [Rational; 3]) -> Option<Self> {
        let (scale, cubic) = clear_denominators(&[c, b, a, 1.into()]);
        let cubic = &Poly::new(cubic) * &scale;
        if cubic.gcd(&cubic.derivative()).degree() > 0 {
            return None;
        }
        let squares = PRIMES.map(|p| {
            let residues = (0..p).fold(0_u64, |bits, x| bits | 1 << (x * x % p));
            let f = [0, 1, 2, 3].map(|i| residue(cubic.coefficient(i), p as u64) as i64);
            (0..p).fold(0, |bits, u| bits | (residues >> (value(&f, u) % p) & 1) << u)
        });
        Some(Self { cubic, squares, points: Vec::new(), reach: 0 })
    }

    fn may_be_square(&self, u: i64) -> bool {
        PRIMES.iter().zip(self.squares).all(|(&p, bits)| bits >> u.rem_euclid(p) & 1 == 1)
    }

    /// The integers u with |u| ≤ `bound` that make the cubic a square.
    fn points(&mut self, bound: i64, context: &Context) -> Result<Vec<i64>> {
        while self.reach <= bound {
            context.check()?;
            let end = (self.reach + BLOCK).min(bound + 1);
            for u in (self.reach..end).chain(1 - end..(1 - self.reach).min(0)) {
                if self.may_be_square(u) && self.cubic.at(&u.into()).is_perfect_square() {
                    self.points.push(u);
                }
            }
            self.reach = end;
        }
        Ok(self.points.iter().copied().filter(|u| u.abs() <= bound).collect())
    }
}

fn value(coefficients: &[i64], x: i64) -> i64 {
    coefficients.iter().rev().fold(0, |value, c| value * x + c)
}

/// A search on one family of curves. It keeps the curves that it has met.
pub struct SectionSearch<'a> {
    /// From the parameters to (a, b, c) of v² = u³ + a·u² + b·u + c.
    cubic: &'a Map,
    degree: usize,
    bound: i64,
    fibres: BTreeMap<Vec<Integer>, Option<Fibre>>,
}

impl<'a> SectionSearch<'a> {
    /// The search for u of at most this degree, with integer coefficients up to `bound` in size.
    pub fn new(cubic: &'a Map, degree: usize, bound: i64) -> Result<Self> {
        if degree > MAX_DEGREE || !(0..=MAX_BOUND).contains(&bound) {
            let limits = format!("degree at most {MAX_DEGREE} and coefficients up to {MAX_BOUND}");
            return Err(Error::Limit(format!("u(k) may have {limits}")));
        }
        Ok(Self { cubic, degree, bound, fibres: BTreeMap::new() })
    }

    /// The coefficients, constant term first, of every u in range that makes the cubic a square
    /// in Q(k). A few others may be among them: the caller is to take the root. There are none if
    /// the curve over Q(k) is singular.
    pub fn candidates(&mut self, parameters: &[Poly], context: &Context) -> Result<Vec<Vec<i64>>> {
        let (degree, bound) = (self.degree, self.bound);
        let (mut nodes, mut tests) = (Vec::new(), 0);
        let mut found = vec![vec![0; degree + 1]];
        for k in (1..=LAST_NODE).flat_map(|k| [1 - k, k]) {
            let Some(fibre) = self.fibre(parameters, k, context)? else { continue };
            if nodes.len() <= degree {
                let reach = value(&vec![bound; degree + 1], k.abs());
                found = interpolated(&found, &nodes, k, &fibre.points(reach, context)?, context)?;
                nodes.push(k);
            } else {
                let in_range = |u: &[i64]| u.iter().all(|c| c.abs() <= bound);
                found.retain(|u| in_range(u) && fibre.may_be_square(value(u, k)));
                tests += 1;
            }
            if found.is_empty() || tests == TESTS {
                return Ok(found);
            }
        }
        Ok(Vec::new())
    }

    fn fibre(
        &mut self,
        parameters: &[Poly],
        k: i64,
        context: &Context,
    ) -> Result<Option<&mut Fibre>> {
        let fibre = match self.fibres.entry(parameters.iter().map(|f| f.at(&k.into())).collect()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let values = entry.key().iter().map(Rational::from).collect();
                let cubic = defined(self.cubic.evaluate(&Exact, values, context))?;
                entry.insert(cubic.and_then(|cubic| cubic.try_into().ok()).and_then(Fibre::new))
            }
        };
        Ok(fibre.as_mut())
    }
}

/// Newton's step: the integer polynomials of one more degree that agree with one of `partial` at
/// the `nodes`, and take one of the `values` at `k`.
fn interpolated(
    partial: &[Vec<i64>],
    nodes: &[i64],
    k: i64,
    values: &[i64],
    context: &Context,
) -> Result<Vec<Vec<i64>>> {
    /// About 100 MB.
    const MAX_CANDIDATES: usize = 1 << 20;
    let basis = nodes.iter().fold(Poly::new([1]), |f, node| &f * &Poly::new([-node, 1]));
    let basis: Vec<i64> = basis.coefficients().iter().map(Integer::to_i64_wrapping).collect();
    let step = value(&basis, k);
    let mut found = Vec::new();
    for u in partial {
        context.check()?;
        let start = value(u, k);
        for gap in values.iter().map(|x| x - start).filter(|gap| gap % step == 0) {
            let mut u = u.clone();
            u.iter_mut().zip(&basis).for_each(|(c, b)| *c += gap / step * b);
            found.push(u);
        }
        if found.len() > MAX_CANDIDATES {
            let advice = "lower the degree of u(k) or the bound on its coefficients";
            return Err(Error::Limit(format!("too many polynomials to test; {advice}")));
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::formula::Formula::*;

    /// v² = u(u + 1)(u + N²).
    fn leech() -> Map {
        let b = Power(Variable(0).into(), 2);
        let steps = vec![Sum(vec![b.clone(), Number(1.into())]), b, Number(0.into())];
        Map { steps, outputs: vec![1, 2, 3] }
    }

    #[test]
    fn interpolation_finds_what_trying_every_polynomial_finds() {
        let (map, bound, context) = (leech(), 6, Context::default());
        let mut search = SectionSearch::new(&map, 2, bound).unwrap();
        for n in [[0, 3, 4], [0, 1, 0], [-1, 0, 2], [2, 1, 1]] {
            let always_square = |u: &Vec<i64>| {
                let cubic = |u: i64, n: i64| Integer::from(u * (u + 1) * (u + n * n));
                (-12..12).all(|k| cubic(value(u, k), value(&n, k)).is_perfect_square())
            };
            let width = 2 * bound + 1;
            let digits = |i: i64| [width * width, width, 1].map(|d| i / d % width - bound).to_vec();
            let expected: Vec<_> = (0..width.pow(3)).map(digits).filter(always_square).collect();
            let mut found = search.candidates(&[Poly::new(n)], &context).unwrap();
            found.sort();
            assert_eq!(found, expected, "{n:?}");
            assert!(n != [0, 3, 4] || found.contains(&vec![0, 1, 0]));
        }
    }

    #[test]
    fn a_search_past_the_limits_is_refused() {
        assert!(matches!(SectionSearch::new(&leech(), 7, 1), Err(Error::Limit(_))));
    }
}
