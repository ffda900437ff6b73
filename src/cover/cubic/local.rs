//! A plane cubic modulo p and over Q_p. Every test here is exact and deterministic.

use fastrand::Rng;
use rug::{Complete, Integer};

use super::{Cubic, EXPONENTS};
use crate::arith::matrix::Matrix;
use crate::arith::poly::Poly;
use crate::arith::poly_mod::{gcd_mod, reduced_mod, roots_mod};
use crate::cover::local::{Equations, LISTING_LIMIT, Vector};
use crate::cover::zoom::{projective_points, vanishes_mod};

/// The prime if it is 2 or 3, where Hessians and discriminants fail and the plane is tiny.
fn tiny(p: &Integer) -> Option<u32> {
    p.to_u32().filter(|&p| p < 5)
}

impl Equations for Cubic {
    const VARIABLES: usize = 3;

    fn values(&self, v: &[Integer]) -> Vec<Integer> {
        vec![self.at(v)]
    }

    fn jacobian(&self, v: &[Integer]) -> Matrix {
        Matrix::from_rows([self.gradient_at(v)])
    }

    fn zoomed(&self, basis: &Matrix) -> Self {
        self.on_basis(basis).primitive()
    }

    /// Only three conjugate or equal lines have none. For p ≥ 5 the curve is a union of lines just
    /// if its Hessian is a multiple of it. A simple rational line among them has at most two
    /// singular points, so one of three lines through a point off the curve meets it smoothly.
    fn has_smooth_point(&self, p: &Integer) -> bool {
        if let Some(p) = tiny(p) {
            return self.listed_points(p).any(|(_, smooth)| smooth);
        }
        let (_, cubic) = self.off_the_vertex(p);
        let h = cubic.hessian();
        let minor = |i: usize| (&cubic.0[0] * &h.0[i]).complete() - &cubic.0[i] * &h.0[0];
        (1..10).any(|i| !minor(i).is_divisible(p))
            || (0..3).any(|y| {
                let f = cubic.on_line(&y.into(), &1.into());
                roots_mod(&f, p).iter().any(|x| !f.derivative().at_mod(x, p).is_zero())
            })
    }

    fn smooth_points(&self, p: &Integer, rng: &mut Rng) -> Vec<Vector> {
        if let Some(p) = p.to_u32().filter(|&p| p < LISTING_LIMIT) {
            let smooth = self.listed_points(p).filter(|&(_, smooth)| smooth);
            return smooth.map(|(v, _)| v.map(Integer::from).into()).collect();
        }
        let line = Matrix::from_fn(3, 3, |i, _| if i == 1 { 0 } else { rng.u16(..) });
        let f = reduced_mod(&self.on_basis(&line).on_line(&Integer::ZERO, Integer::ONE), p);
        let roots = if f.is_zero() { Vec::new() } else { roots_mod(&f, p) };
        let simple = roots.into_iter().filter(|x| !f.derivative().at_mod(x, p).is_zero());
        simple.map(|x| line.combine_rows(&[x, 0.into(), 1.into()])).collect()
    }

    fn singular_loci(&self, p: &Integer) -> Vec<Vec<Vector>> {
        let points = self.singular_points(p);
        let is_line = |a: &Vector, b: &Vector| {
            let third: Vector = a.iter().zip(b).map(|(a, b)| (a + b).complete()).collect();
            vanishes_mod(&self.gradient_at(&third), p)
        };
        match &points[..] {
            [a, b, ..] if is_line(a, b) => vec![points],
            _ => points.into_iter().map(|v| vec![v]).collect(),
        }
    }
}

impl Cubic {
    /// The singular F_p-points of the reduction, which must not be 0; of a multiple line, at least
    /// two.
    ///
    /// Seen from a point off the curve, they lie above multiple roots of the discriminant.
    pub fn singular_points(&self, p: &Integer) -> Vec<Vec<Integer>> {
        if let Some(p) = tiny(p) {
            let singular = self.listed_points(p).filter(|&(_, smooth)| !smooth);
            return singular.map(|(v, _)| v.map(Integer::from).into()).collect();
        }
        let (basis, cubic) = self.off_the_vertex(p);
        let discriminant = reduced_mod(&cubic.discriminant_in_x(), p);
        let multiple = gcd_mod(&discriminant, &discriminant.derivative(), p);
        let slopes = if multiple.is_zero() { vec![0.into()] } else { roots_mod(&multiple, p) };
        let mut points = Vec::new();
        for (y, z) in slopes.into_iter().map(|y| (y, 1.into())).chain([(1.into(), 0.into())]) {
            let f = cubic.on_line(&y, &z);
            for x in roots_mod(&gcd_mod(&f, &f.derivative(), p), p) {
                let v = [x, y.clone(), z.clone()];
                if vanishes_mod(&cubic.gradient_at(&v), p) {
                    points.push(basis.combine_rows(&v));
                }
            }
        }
        points
    }

    /// The points over a small field, and whether each is smooth.
    fn listed_points(&self, p: u32) -> impl Iterator<Item = ([u32; 3], bool)> {
        let c = self.0.each_ref().map(|c| c.mod_u(p));
        projective_points(p).filter_map(move |v: [u32; 3]| {
            // The first-order part of F(v + p·eᵢ) is p times a partial derivative.
            let value = |v: [u32; 3]| -> u32 {
                let monomial = |[j, k]: [u32; 2]| v[0].pow(3 - j - k) * v[1].pow(j) * v[2].pow(k);
                c.iter().zip(EXPONENTS).map(|(c, e)| c * monomial(e.map(|e| e as u32))).sum()
            };
            let here = value(v);
            let moves = |i: usize| {
                let mut next = v;
                next[i] += p;
                (value(next) - here) % (p * p) != 0
            };
            (here % p == 0).then(|| (v, (0..3).any(moves)))
        })
    }

    /// A unimodular basis whose first vector is off the reduction, and the reduction on it.
    /// Needs p ≥ 5, so that a grid of 4 × 4 points holds such a vector.
    fn off_the_vertex(&self, p: &Integer) -> (Matrix, Self) {
        let reduced = Self(self.0.each_ref().map(|c| c.modulo_ref(p).complete()));
        let mut grid = (0..16).map(|n| [1, n / 4, n % 4]);
        let off = grid.find(|v| !reduced.at(&v.map(Integer::from)).is_divisible(p));
        let basis = Matrix::from_rows([off.expect("the reduction is not 0"), [0, 1, 0], [0, 0, 1]]);
        let moved = reduced.on_basis(&basis);
        (basis, moved)
    }

    /// F(x, y, z) as a polynomial in x.
    pub(in crate::cover) fn on_line(&self, y: &Integer, z: &Integer) -> Poly {
        let parts = self.by_powers_of_x();
        Poly::new((0..4).rev().map(|d| parts[d].at_homogeneous(y, z, d)))
    }

    /// A multiple, by 27 times the square of the coefficient of x³, of the discriminant in x of
    /// F(x, y, 1).
    fn discriminant_in_x(&self) -> Poly {
        let [a, b, c, d] = self.by_powers_of_x();
        let times = |f: &Poly, k: i32| f * &Integer::from(k);
        let (bb, ac) = (&b * &b, &a * &c);
        let first = &bb - &times(&ac, 3);
        let second = &(&b * &(&times(&bb, 2) - &times(&ac, 9))) + &times(&(&(&a * &a) * &d), 27);
        &times(&(&(&first * &first) * &first), 4) - &(&second * &second)
    }
}
