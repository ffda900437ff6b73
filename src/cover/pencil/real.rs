//! A pencil of quadrics over R.

use rug::ops::Pow;
use rug::{Float, Integer};

use super::{Pencil, Section};
use crate::arith::matrix::Matrix;
use crate::arith::poly::Poly;
use crate::arith::real_roots::{real_root, separators};
use crate::arith::ring::{Reals, Ring};
use crate::cover::Quartic;

impl Pencil {
    /// Whether the curve has a real point: whether no member is definite.
    pub fn is_soluble_over_reals(&self) -> bool {
        let is_definite = |member: Matrix| {
            let minor = |n| Matrix::from_fn(n, n, |i, j| &member[i][j]).determinant();
            minor(2) > 0 && minor(4) > 0 && minor(3) * &member[0][0] > 0
        };
        let samples = separators(&self.quartic().affine());
        !samples.iter().any(|x| is_definite(self.member(x.numer(), x.denom())))
    }

    /// A random real point, or rarely none.
    ///
    /// The real curve may be too small for a random plane to meet it. So turn a plane about a
    /// random line: the number of real points changes only where a discriminant vanishes.
    pub(in crate::cover) fn random_real_point(
        &self,
        reals: Reals,
        rng: &mut fastrand::Rng,
    ) -> Option<Vec<Float>> {
        let basis = Matrix::from_fn(4, 4, |_, _| rng.i8(..));
        let plane = |s: &Integer, t: &Integer| {
            let third = basis.combine_rows(&[0.into(), 0.into(), s.clone(), t.clone()]);
            Matrix::from_rows([&basis[0], &basis[1], &third])
        };
        let point = |plane: Matrix| {
            let Section { resultant, top, bottom, .. } = Section::new(self, &plane);
            let y = real_root(&resultant, reals.bits)?;
            let [x, z] = [top, bottom].map(|f| f.at_real(&y));
            z.is_normal().then(|| reals.apply(&plane.transpose(), &[x, y * &z, z]))
        };
        point(plane(&Integer::ZERO, Integer::ONE)).or_else(|| {
            let discriminant = Poly::interpolating(12, |s| {
                let section = Section::new(self, &plane(s, Integer::ONE));
                let [i, j] = Quartic::from_poly(&section.resultant).invariants();
                i.pow(3_u32) * 4_u32 - j.square()
            });
            let samples =
                if discriminant.is_zero() { Vec::new() } else { separators(&discriminant) };
            samples.iter().find_map(|s| point(plane(s.numer(), s.denom())))
        })
    }
}
