//! What the models of degree 2, 3 and 4 have in common: a level, a map down, and a vector field.

use fastrand::Rng;
use rug::ops::Pow;
use rug::{Complete, Float, Integer, Rational};

use super::flow::VectorField;
use super::local::{Vector, padic_point};
use super::{Cubic, Pencil, Quartic};
use crate::arith::integer::{largest_bits, valuation};
use crate::arith::matrix::Matrix;
use crate::arith::padic::{Padic, Padics};
use crate::arith::place::Place;
use crate::arith::real_roots::{real_root, separators};
use crate::arith::ring::{Reals, Ring};
use crate::curve::MinimalCurve;

/// An n-covering with its map to Pⁿ⁻¹. A point has n coordinates, and on a quartic two more:
/// (x, 1, y, x²).
pub trait Model {
    const DEGREE: usize;

    /// A bound on the bits of the coefficients.
    fn coefficient_bits(&self) -> u32;

    /// The vector field dual to the invariant differential of `curve`; `None` if that is not the
    /// Jacobian.
    fn vector_field(&self, curve: &MinimalCurve) -> Option<VectorField>;

    /// The numerator and denominator of ℘ at the image of v, times the square of the level. This
    /// is continuous in v, which need only be near the curve.
    fn weierstrass(&self, v: &[Integer]) -> [Integer; 2];

    /// A random real point, or rarely none.
    fn real_point(&self, reals: Reals, rng: &mut Rng) -> Option<Vec<Float>>;

    /// A point over Q_p.
    fn padic_point(&self, padics: &Padics, rng: &mut Rng) -> Option<Vec<Padic>>;
}

/// A vector that is right modulo the p^digits of `padics`.
pub(super) fn known_digits(padics: &Padics, v: &Vector) -> Vec<Padic> {
    v.iter().map(|c| padics.residue_class(c)).collect()
}

/// The sign of the permutation that these distinct indices make.
fn parity(indices: &[usize]) -> i32 {
    let later_smaller = |i: usize| indices[i..].iter().filter(|&&j| j < indices[i]).count();
    if (0..indices.len()).map(later_smaller).sum::<usize>() % 2 == 0 { 1 } else { -1 }
}

impl Model for Quartic {
    const DEGREE: usize = 2;

    fn coefficient_bits(&self) -> u32 {
        largest_bits(&self.0)
    }

    /// x′ = y and y′ = g′(x)/2.
    fn vector_field(&self, curve: &MinimalCurve) -> Option<VectorField> {
        let [a, b, c, d, _] = &self.0;
        // Twice the field, on the products xx, x, xy, xw, 1, y, w, yy, yw, ww, where w = x².
        let mut field = Matrix::from_fn(4, 10, |_, _| 0);
        field[0][5] += 2;
        for (place, coefficient, factor) in [(3, a, 4), (0, b, 3), (1, c, 2), (4, d, 1)] {
            field[2][place] += coefficient * factor;
        }
        field[3][2] += 4;
        Some(VectorField::new(2, vec![(1, field)], self.level(curve)?, 2))
    }

    fn weierstrass(&self, v: &[Integer]) -> [Integer; 2] {
        [self.hessian().at(&v[0], &v[1]), self.at(&v[0], &v[1]) * 48_u32]
    }

    fn real_point(&self, reals: Reals, rng: &mut Rng) -> Option<Vec<Float>> {
        let g = self.affine();
        let inside = separators(&g).into_iter().find(|x| g.at_rational(x) > 0)?;
        let (inside, shift) = (reals.rational(&inside)?, Float::with_val(53, rng.i32(..)));
        let mut nearby = (28..reals.bits).map(|k| inside.clone() + (shift.clone() >> k));
        nearby.find_map(|x| {
            let y = reals.sqrt(&g.at_real(&x))?;
            Some(vec![x.clone(), reals.one(), y, x.square()])
        })
    }

    fn padic_point(&self, padics: &Padics, rng: &mut Rng) -> Option<Vec<Padic>> {
        let p = padics.prime();
        let (x, z) = self.local_point(&Place::Prime(p.clone()))?;
        // The value keeps its square class as z moves, to leave infinity and any special point.
        let depth = valuation(&self.at(&x, &z), p) + if *p == 2 { 3 } else { 1 };
        let z = z + p.pow(depth).complete() * rng.u32(1..);
        let x = Rational::from((x, Some(z).filter(|z| !z.is_zero())?));
        let y = padics.sqrt(&padics.rational(&self.affine().at_rational(&x))?)?;
        let x = padics.rational(&x)?;
        let square = padics.mul(&x, &x);
        Some(vec![x, padics.one(), y, square])
    }
}

impl Model for Cubic {
    const DEGREE: usize = 3;

    fn coefficient_bits(&self) -> u32 {
        largest_bits(&self.0)
    }

    /// Where vᵢ = 1, vⱼ′ = ε(i, j, k)·∂F/∂vₖ.
    fn vector_field(&self, curve: &MinimalCurve) -> Option<VectorField> {
        let partials = self.partials();
        let chart = |i: usize| {
            let entry = |j: usize, place: usize| match (6 - i - j) % 3 {
                k if i != j => (&partials[k][place] * parity(&[i, j, k])).complete(),
                _ => Integer::new(),
            };
            (i, Matrix::from_fn(3, 6, entry))
        };
        Some(VectorField::new(3, (0..3).map(chart).collect(), self.level(curve)?.into(), 1))
    }

    fn weierstrass(&self, v: &[Integer]) -> [Integer; 2] {
        let i = (0..3).max_by(|&i, &j| v[i].cmp_abs(&v[j])).unwrap_or(0);
        let (quartic, point) = self.projected_from(v, i);
        let [top, bottom] = quartic.weierstrass(&point);
        [top, bottom * v[i].square_ref().complete()]
    }

    fn real_point(&self, reals: Reals, rng: &mut Rng) -> Option<Vec<Float>> {
        let [y, z] = [rng.i8(..), rng.i8(1..)].map(Integer::from);
        Some(vec![
            real_root(&self.on_line(&y, &z), reals.bits)?,
            reals.integer(&y),
            reals.integer(&z),
        ])
    }

    fn padic_point(&self, padics: &Padics, rng: &mut Rng) -> Option<Vec<Padic>> {
        Some(known_digits(padics, &padic_point(self, padics.prime(), padics.digits() as u32, rng)?))
    }
}

impl Model for Pencil {
    const DEGREE: usize = 4;

    fn coefficient_bits(&self) -> u32 {
        largest_bits(self.0.iter().flat_map(Matrix::entries))
    }

    /// Where vᵢ = 1, vⱼ′ = ε(i, j, k, l)·((Av)ₖ·(Bv)ₗ − (Av)ₗ·(Bv)ₖ).
    fn vector_field(&self, curve: &MinimalCurve) -> Option<VectorField> {
        let [a, b] = &self.0;
        let chart = |i: usize| {
            let mut field = Matrix::from_fn(4, 10, |_, _| 0);
            for [j, k, l] in (0..64).map(|n| [n / 16, n / 4 % 4, n % 4]) {
                if (1 << i | 1 << j | 1 << k | 1 << l) == 15 {
                    for (r, s) in (0..16).map(|n| (n / 4, n % 4)) {
                        let product = (&a[k][r] * &b[l][s]).complete();
                        field[j][Self::place(r, s)] += product * parity(&[i, j, k, l]);
                    }
                }
            }
            (i, field)
        };
        Some(VectorField::new(4, (0..4).map(chart).collect(), self.quartic().level(curve)?, 1))
    }

    fn weierstrass(&self, v: &[Integer]) -> [Integer; 2] {
        self.quartic().weierstrass(&self.point_below(v))
    }

    fn real_point(&self, reals: Reals, rng: &mut Rng) -> Option<Vec<Float>> {
        self.random_real_point(reals, rng)
    }

    fn padic_point(&self, padics: &Padics, rng: &mut Rng) -> Option<Vec<Padic>> {
        Some(known_digits(padics, &padic_point(self, padics.prime(), padics.digits() as u32, rng)?))
    }
}
