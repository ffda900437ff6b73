//! Making the coefficients of a quartic small, by an invertible integer substitution.

use rug::ops::Pow;
use rug::{Complete, Float, Integer};

use super::Quartic;
use crate::arith::lll::reduce_gram;
use crate::arith::matrix::Matrix;
use crate::curve::isolated_root;

impl Quartic {
    /// An equivalent quartic whose covariant quadratic form is reduced.
    pub fn reduced(&self) -> Self {
        self.substituted(&self.reducing_change())
    }

    /// The substitution that gives [`Quartic::reduced`].
    ///
    /// With φ₁, φ₂, φ₃ the roots of φ³ = 3Iφ − J, the sum Σ |φ₂ − φ₃|·|g4 + 4φ₁g| over the three
    /// rotations is the square of a positive definite form, whatever the signature: Julia's
    /// covariant. So no root of g itself is needed.
    pub fn reducing_change(&self) -> [[Integer; 2]; 2] {
        let size = self.0.iter().map(Integer::significant_bits).max().unwrap_or(0);
        let bits = 3 * size + 60;
        let (resolvent, hessian) = (Resolvent::new(self.invariants(), bits), self.hessian());
        let [a, c, sum] = [(1, 0), (0, 1), (1, 1)].map(|(x, z)| {
            let (x, z) = (Integer::from(x), Integer::from(z));
            resolvent.covariant(&hessian.at(&x, &z), &(self.at(&x, &z) * 4_u32))
        });
        let b = (sum - &a - &c) / 2_u32;
        let shift = bits as i32 - a.get_exp().max(c.get_exp()).unwrap_or(0);
        let [a, b, c] = [a, b, c].map(|entry| (entry << shift).to_integer().unwrap_or_default());
        let change = reduce_gram(&Matrix::from_rows([[&a, &b], [&b, &c]]));
        let change = change.unwrap_or_else(|_| Matrix::identity(2));
        [0, 1].map(|i| [0, 1].map(|j| change[j][i].clone()))
    }
}

/// The roots of φ³ = 3Iφ − J: the real root `apart` from the other two, and −apart/2 ± gap, where
/// the gap is real or imaginary.
struct Resolvent {
    apart: Float,
    gap: Float,
    real: bool,
}

impl Resolvent {
    fn new([i, j]: [Integer; 2], bits: u32) -> Self {
        let float = |n: &Integer| Float::with_val(bits, n);
        let root = isolated_root(&float(&i), &(float(&j).abs() >> 1_u32));
        let slope = (root.clone().square() - &i) * 3_u32;
        let discriminant = (i.clone().pow(3) * 4_u32 - j.square_ref().complete()) * 27_u32;
        let gap = float(&discriminant).abs().sqrt() / slope / 2_u32;
        Self { apart: if j > 0 { -root } else { root }, gap, real: discriminant > 0 }
    }

    /// √(Σ |φ₂ − φ₃|·|x + φ₁·z|).
    fn covariant(&self, x: &Integer, z: &Integer) -> Float {
        let Self { apart, gap, real } = self;
        let distance = apart.clone() * 1.5_f64;
        let (centre, offset) = (x - apart.clone() * z / 2_u32, gap.clone() * z);
        let pair = if *real {
            let upper = (distance.clone() + gap) * (centre.clone() + &offset);
            upper.abs() + ((distance - gap) * (centre - offset)).abs()
        } else {
            distance.hypot(gap) * centre.hypot(&offset) * 2_u32
        };
        ((apart.clone() * z + x).abs() * gap * 2_u32 + pair).sqrt()
    }
}
