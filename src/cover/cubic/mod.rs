//! Plane cubics, the models of 3-coverings.

mod local;
#[cfg(test)]
mod tests;

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::Quartic;
use super::local::Equations;
use super::theta::reduced_basis;
use crate::arith::integer::{make_primitive, valuation};
use crate::arith::matrix::Matrix;
use crate::arith::poly::Poly;
use crate::curve::{MinimalCurve, Point};

/// The curve F = 0, by the coefficients of x³, x²y, x²z, xy², xyz, xz², y³, y²z, yz², z³.
///
/// It has *level* u over a minimal curve when its invariants are u⁴·c4 and u⁶·c6.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cubic(pub [Integer; 10]);

/// The exponents of y and z in each place. A form of lower degree has the first 3 or 6 places.
const EXPONENTS: [[usize; 2]; 10] =
    [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2], [3, 0], [2, 1], [1, 2], [0, 3]];

/// The place of the monomial with yʲzᵏ.
const fn place(j: usize, k: usize) -> usize {
    (j + k) * (j + k + 1) / 2 + k
}

/// Adds the product of the ternary forms `a` and `b` to `sum`.
fn add_product(sum: &mut [Integer], a: &[Integer], b: &[Integer]) {
    for (a, [j, k]) in a.iter().zip(EXPONENTS).filter(|(a, _)| !a.is_zero()) {
        for (b, [l, m]) in b.iter().zip(EXPONENTS) {
            sum[place(j + l, k + m)] += a * b;
        }
    }
}

/// The three partial derivatives of a ternary form of this degree, each with N coefficients.
fn derivatives<const N: usize>(form: &[Integer], degree: usize) -> [[Integer; N]; 3] {
    [0, 1, 2].map(|variable| {
        std::array::from_fn(|index| {
            let [j, k] = EXPONENTS[index];
            let power = [degree - 1 - j - k, j, k][variable] + 1;
            let source = place(j + usize::from(variable == 1), k + usize::from(variable == 2));
            (&form[source] * power).complete()
        })
    })
}

/// The value of a ternary form of this degree.
fn evaluate(form: &[Integer], degree: usize, v: &[Integer]) -> Integer {
    (0..=degree).fold(Integer::new(), |value, d| {
        let (mut binary, mut power) = (form[place(d, 0)].clone(), Integer::from(1));
        for k in 1..=d {
            power *= &v[2];
            binary *= &v[1];
            binary += &form[place(d - k, k)] * &power;
        }
        value * &v[0] + binary
    })
}

impl Cubic {
    pub fn new<C: Into<Integer>>(coefficients: [C; 10]) -> Self {
        Self(coefficients.map(Into::into))
    }

    /// Σ `entry`(i, j, k)·xᵢ·xⱼ·xₖ over all 27 triples, for a symmetric `entry`.
    pub fn polarised(entry: impl Fn(usize, usize, usize) -> Integer) -> Self {
        Self(EXPONENTS.map(|[j, k]| {
            let [a, b, c] =
                [0, 1, 2].map(|n| usize::from(n + j + k >= 3) + usize::from(n + k >= 3));
            entry(a, b, c) * [1_u32, 3, 6][usize::from(a < b) + usize::from(b < c)]
        }))
    }

    /// The determinant of a 3 × 3 matrix of linear forms.
    pub fn determinant(matrix: &[[[Integer; 3]; 3]; 3]) -> Self {
        let mut cubic = Self(Default::default());
        for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            let mut minor: [Integer; 6] = Default::default();
            add_product(&mut minor, &matrix[1][k], &matrix[2][j]);
            minor = minor.map(|c| -c);
            add_product(&mut minor, &matrix[1][j], &matrix[2][k]);
            add_product(&mut cubic.0, &matrix[0][i], &minor);
        }
        cubic
    }

    pub fn at(&self, v: &[Integer]) -> Integer {
        evaluate(&self.0, 3, v)
    }

    /// The partial derivatives, by the coefficients of x², xy, xz, y², yz, z².
    pub fn partials(&self) -> [[Integer; 6]; 3] {
        derivatives(&self.0, 3)
    }

    pub fn gradient_at(&self, v: &[Integer]) -> [Integer; 3] {
        self.partials().map(|partial| evaluate(&partial, 2, v))
    }

    /// F + k·G.
    pub fn plus(&self, k: &Integer, other: &Self) -> Self {
        Self(std::array::from_fn(|i| (&self.0[i] + &other.0[i] * k).complete()))
    }

    /// F divided by its content.
    pub fn primitive(mut self) -> Self {
        make_primitive(&mut self.0);
        self
    }

    /// F(x·b₀ + y·b₁ + z·b₂), for the rows bᵢ of `basis`.
    pub fn on_basis(&self, basis: &Matrix) -> Self {
        let forms = basis.transpose();
        let mut cubic = Self(Default::default());
        // F = Σ xᵢ·Σ xⱼ·Σ c·xₖ over i ≤ j ≤ k, which is the order of the coefficients.
        let mut coefficients = self.0.iter();
        for i in 0..3 {
            let mut quadratic: [Integer; 6] = Default::default();
            for j in i..3 {
                let mut linear: [Integer; 3] = Default::default();
                for (k, c) in (j..3).zip(&mut coefficients) {
                    add_product(&mut linear, std::slice::from_ref(c), &forms[k]);
                }
                add_product(&mut quadratic, &forms[j], &linear);
            }
            add_product(&mut cubic.0, &forms[i], &quadratic);
        }
        cubic
    }

    /// H(F): −1/2 of the determinant of the second derivatives.
    pub fn hessian(&self) -> Self {
        let second = self.partials().map(|partial| derivatives(&partial, 2));
        Self(Self::determinant(&second).0.map(|c| -(c >> 1_u32)))
    }

    /// \[c4, c6\], from H(F + H) + H(F − H) = 12·c6·F + (2 − 6·c4)·H. `None` if the curve is three
    /// lines, as H is then a multiple of F.
    pub fn invariants(&self) -> Option<[Integer; 2]> {
        let h = self.hessian();
        let [plus, minus] = [1, -1].map(|k| self.plus(&k.into(), &h).hessian());
        let sum = plus.plus(&1.into(), &minus);
        let i = self.0.iter().position(|c| !c.is_zero())?;
        let minor =
            |a: &Self, b: &Self, j: usize| (&a.0[i] * &b.0[j]).complete() - &a.0[j] * &b.0[i];
        let j = (0..10).find(|&j| !minor(self, &h, j).is_zero())?;
        let bottom = minor(self, &h, j);
        Some([(2 - minor(self, &sum, j) / &bottom) / 6, minor(&sum, &h, j) / bottom / 12])
    }

    /// The level over `curve`; `None` if that is not the Jacobian.
    pub fn level(&self, curve: &MinimalCurve) -> Option<Integer> {
        let [c4, c6] = self.invariants()?;
        let discriminant = ((&c4).pow(3_u32).complete() - c6.square_ref()) / 1728_u32;
        let u = (discriminant / &curve.discriminant).abs().root(12);
        let scaled = |c: &Integer, weight: u32| (&u).pow(weight).complete() * c;
        (u > 0 && c4 == scaled(&curve.c4, 4) && c6 == scaled(&curve.c6, 6)).then_some(u)
    }

    /// An equivalent model whose level over `curve` is prime to each of `primes` at which the
    /// cubic is soluble (Cremona, Fisher and Stoll). `None` if `curve` is not the Jacobian.
    pub fn minimised(&self, curve: &MinimalCurve, primes: &[Integer]) -> Option<Self> {
        /// A model that is not minimal loses a level within four zooms on its singular points.
        const PATIENCE: u32 = 5;
        let mut cubic = self.clone().primitive();
        let level = cubic.level(curve)?;
        for p in primes {
            let (mut excess, mut idle) = (valuation(&level, p), 0);
            while excess > 0 && idle < PATIENCE {
                let zoom = cubic.singular_zoom(p);
                let mut next = cubic.on_basis(&zoom.basis);
                let removed = valuation(&make_primitive(&mut next.0), p);
                let Some(gain) = removed.checked_sub(3 - zoom.dimension as u32) else { break };
                (cubic, excess) = (next, excess.saturating_sub(gain));
                idle = if gain == 0 { idle + 1 } else { 0 };
            }
        }
        Some(cubic)
    }

    /// An equivalent model with small coefficients, if `curve` is the Jacobian.
    pub fn reduced(self, curve: &MinimalCurve) -> Self {
        reduced_basis(&self, curve).map(|basis| self.on_basis(&basis)).unwrap_or(self)
    }

    /// The image of the point `v` on the Jacobian `curve`, up to sign; `None` if F(v) ≠ 0.
    pub fn image(&self, curve: &MinimalCurve, v: &[Integer]) -> Option<Point> {
        let i = v.iter().position(|c| !c.is_zero()).filter(|_| self.at(v).is_zero())?;
        let (quartic, [x, z]) = self.projected_from(v, i);
        quartic.image(curve, &x, &z)
    }

    /// Projection from the point v, with vᵢ ≠ 0, makes the curve a double cover of a line. This is
    /// its quartic, of vᵢ times the level, and the place of the tangent at v.
    pub(super) fn projected_from(&self, v: &[Integer], i: usize) -> (Quartic, [Integer; 2]) {
        let basis = Matrix::from_fn(3, 3, |row, j| match row {
            0 => v[j].clone(),
            _ => u32::from(j == (i + row) % 3).into(),
        });
        let [_, f1, f2, f3] = self.on_basis(&basis).by_powers_of_x();
        let branch = &(&f2 * &f2) - &(&(&f1 * &f3) * &Integer::from(4));
        (Quartic::from_poly(&branch), [(-f1.coefficient(0)).complete(), f1.coefficient(1).clone()])
    }

    /// The coefficients of x³, x², x and 1 in F(x, y, 1), as polynomials in y.
    fn by_powers_of_x(&self) -> [Poly; 4] {
        [0, 1, 2, 3].map(|d| Poly::new((0..=d).map(|j| &self.0[place(j, d - j)])))
    }
}
