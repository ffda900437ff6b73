//! Pencils of quadrics in four variables, the models of 4-coverings.

mod heights;
mod local;
mod real;
#[cfg(test)]
mod tests;

use rug::{Complete, Integer, Rational};

pub use self::heights::PencilHeights;
use super::Quartic;
use super::local::Equations;
use super::theta::reduced_basis;
use super::zoom::Zoom;
use crate::arith::integer::{make_primitive, valuation};
use crate::arith::matrix::{Matrix, dot};
use crate::arith::poly::Poly;
use crate::arith::poly_mod::{gcd_mod, reduced_mod, roots_mod};
use crate::curve::{MinimalCurve, Point};

/// The curve on two quadrics, by their matrices A and B of second derivatives.
///
/// It covers y² = det(xA + zB), and has the level of that quartic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pencil(pub [Matrix; 2]);

/// The coefficients of xᵢxⱼ with i ≤ j, from the second derivatives.
fn coefficients(second: &Matrix) -> Vec<Integer> {
    let row = |i| (i..4).map(move |j| (&second[i][j] >> u32::from(i == j)).complete());
    (0..4).flat_map(row).collect()
}

fn second_derivatives(coefficients: &[Integer]) -> Matrix {
    Matrix::from_fn(4, 4, |i, j| &coefficients[Pencil::place(i, j)] << u32::from(i == j))
}

impl Pencil {
    /// The quadrics with these coefficients of xᵢxⱼ, for i ≤ j in lexicographic order.
    pub fn from_coefficients(quadrics: [&[Integer]; 2]) -> Self {
        Self(quadrics.map(second_derivatives))
    }

    /// y² = g(x, z) in the coordinates x², xz, z² and y. A point goes down to twice its image
    /// under the quartic's own map.
    pub fn of_quartic(Quartic([a, b, c, d, e]): &Quartic) -> Self {
        let conic = [0, 0, 1, 0, -1, 0, 0, 0, 0, 0].map(Integer::from);
        let (zero, minus_one) = (&Integer::ZERO, Integer::NEG_ONE);
        let form = [a, b, zero, zero, c, d, zero, e, zero, minus_one].map(Integer::clone);
        Self::from_coefficients([&conic, &form])
    }

    /// The place of xᵢxⱼ among those coefficients.
    pub(super) fn place(i: usize, j: usize) -> usize {
        i.min(j) * (7 - i.min(j)) / 2 + i.max(j)
    }

    /// A basis of all the integral quadrics in the span of two independent symmetric matrices.
    pub fn spanned_by(forms: [Matrix; 2]) -> Self {
        let [mut first, mut second] = forms.map(|mut form| {
            form.entries_mut().iter_mut().for_each(|entry| *entry <<= 1_u32);
            coefficients(&form)
        });
        make_primitive(&mut first);
        // With w·first = 1, second − (w·second)·first is a multiple of the missing basis vector.
        let (mut divisor, mut multiple) = (Integer::new(), Integer::new());
        for (a, b) in first.iter().zip(&second) {
            if divisor != 1 {
                let (common, s, t) = divisor.extended_gcd(a.clone(), Integer::new());
                (divisor, multiple) = (common, multiple * s + t * b);
            }
        }
        let subtract = |second: &mut [Integer], q: &Integer| {
            second.iter_mut().zip(&first).for_each(|(b, a)| *b -= a * q);
        };
        subtract(&mut second, &multiple);
        make_primitive(&mut second);
        let nearest = dot(&first, &second).div_rem_round(dot(&first, &first)).0;
        subtract(&mut second, &nearest);
        Self::from_coefficients([&first, &second])
    }

    /// The same pencil on its two smallest quadrics.
    fn shortened(&self) -> Self {
        let rows = Matrix::from_rows(self.0.iter().map(coefficients)).reduced();
        Self::from_coefficients([&rows[0], &rows[1]])
    }

    /// An equivalent model with small coefficients, if `curve` is the Jacobian.
    pub fn reduced(self, curve: &MinimalCurve) -> Self {
        reduced_basis(&self, curve).map(|basis| self.zoomed(&basis)).unwrap_or(self).shortened()
    }

    /// xA + zB.
    fn member(&self, x: &Integer, z: &Integer) -> Matrix {
        let [a, b] = &self.0;
        Matrix::from_fn(4, 4, |i, j| (&a[i][j] * x).complete() + &b[i][j] * z)
    }

    /// The principal minor of xA + B on these indices.
    fn minor(&self, indices: &[usize]) -> Poly {
        let n = indices.len();
        Poly::interpolating(n, |x| {
            let member = self.member(x, Integer::ONE);
            Matrix::from_fn(n, n, |i, j| &member[indices[i]][indices[j]]).determinant()
        })
    }

    /// det(xA + zB).
    pub fn quartic(&self) -> Quartic {
        Quartic::from_poly(&self.minor(&[0, 1, 2, 3]))
    }

    /// The point (x : z) of [`Pencil::quartic`] below v: the member that holds the tangent at v.
    pub(super) fn point_below(&self, v: &[Integer]) -> [Integer; 2] {
        let [a, b] = self.0.each_ref().map(|form| form.apply(v));
        let largest = (0..4).max_by(|&i, &j| v[i].cmp_abs(&v[j])).unwrap_or(0);
        let mut tangent = vec![Integer::new(); 4];
        for turn in 0..3 {
            let [i, j, k] = [0, 1, 2].map(|step| (largest + 1 + (turn + step) % 3) % 4);
            tangent[i] = (&a[j] * &b[k]).complete() - &a[k] * &b[j];
        }
        let [on_a, on_b] = self.0.each_ref().map(|form| dot(&form.apply(&tangent), &tangent));
        [-on_b, on_a]
    }

    /// The image of the point `v` on the Jacobian `curve`, up to sign; `None` if v is no point.
    pub fn image(&self, curve: &MinimalCurve, v: &[Integer]) -> Option<Point> {
        if v.iter().all(Integer::is_zero) || !self.values(v).iter().all(Integer::is_zero) {
            return None;
        }
        let [x, z] = self.point_below(v);
        self.quartic().image(curve, &x, &z)
    }

    /// An equivalent model whose level over `curve` is prime to each of `primes` at which it is
    /// soluble, or at worst no higher. `None` if `curve` is not the Jacobian.
    ///
    /// It zooms on the singular points (Cremona, Fisher and Stoll). Where that raises the level or
    /// goes round, as it can when too few of them are rational, it zooms on some of them.
    pub fn minimised(&self, curve: &MinimalCurve, primes: &[Integer]) -> Option<Self> {
        /// Zooms in a row that gain nothing: before random subspaces, and before giving up.
        const PATIENCE: [u32; 2] = [6, 60];
        let level = |pencil: &Self| pencil.quartic().level(curve).map(Rational::into_numer_denom);
        let mut rng = fastrand::Rng::with_seed(0);
        let mut pencil = Self::spanned_by(self.0.clone());
        let start = level(&pencil)?.0;
        for p in primes {
            let (mut excess, mut idle) = (valuation(&start, p), 0);
            while excess > 0 && idle < PATIENCE[1] {
                let mut points = pencil.singular_loci(p).concat();
                if idle >= PATIENCE[0] && !points.is_empty() {
                    let span = Matrix::from_rows(points);
                    let mixes = Matrix::from_fn(rng.usize(1..4), span.height(), |_, _| rng.u16(..));
                    points = mixes.rows().map(|mix| span.combine_rows(mix)).collect();
                }
                let next = pencil.zoomed(&Zoom::on_span(&points, 4, p).basis);
                let left = valuation(&level(&next)?.0, p);
                idle = if left < excess { 0 } else { idle + 1 };
                if left <= excess {
                    (pencil, excess) = (next, left);
                }
            }
        }
        Some(pencil.shortened())
    }
}

/// Where two conics meet: at (x, y, 1) with `resultant`(y) = 0 and `bottom`(y)·x = `top`(y).
struct Section {
    /// The coefficients of x², x and 1 in each conic.
    conics: [[Poly; 3]; 2],
    resultant: Poly,
    top: Poly,
    bottom: Poly,
}

impl Section {
    /// The section of a pencil by the plane of three rows.
    fn new(pencil: &Pencil, plane: &Matrix) -> Self {
        let conics = pencil.0.each_ref().map(|form| {
            let m = form.on_basis(plane);
            let half = |i: usize| (&m[i][i] >> 1_u32).complete();
            let constant = Poly::new([half(2), m[1][2].clone(), half(1)]);
            [Poly::new([half(0)]), Poly::new([&m[0][2], &m[0][1]]), constant]
        });
        let [[a, b, c], [d, e, f]] = &conics;
        let (top, bottom) = (&(d * c) - &(a * f), &(a * e) - &(d * b));
        let resultant = &(&top * &top) - &(&bottom * &(&(b * f) - &(e * c)));
        Self { conics, resultant, top, bottom }
    }

    /// The F_p-points at which the conics meet, or if they share a line, the one point off it and
    /// one on it. A few may be missed.
    fn points_mod(&self, p: &Integer) -> Vec<[Integer; 3]> {
        let eliminant = [&self.resultant, &self.bottom].map(|f| reduced_mod(f, p));
        let roots = |f: &Poly| if f.is_zero() { Vec::new() } else { roots_mod(f, p) };
        let above = |y: Integer| {
            let [f, g] =
                self.conics.each_ref().map(|conic| Poly::new(conic.iter().rev().map(|c| c.at(&y))));
            roots(&gcd_mod(&f, &g, p)).into_iter().map(move |x| [x, y.clone(), 1.into()])
        };
        roots(&eliminant[usize::from(eliminant[0].is_zero())]).into_iter().flat_map(above).collect()
    }
}
