//! Vélu's formulas, in Kohel's form, for the quotient by a subgroup of prime order.
//!
//! The coordinate is w = 12x + b2, in which the curve is 432·v² = f(w) = w³ − 3·c4·w − 2·c6, with
//! v = 2y + a1·x + a3. The quotient keeps the differential dx/v, and so sends (w, v) to
//! (W, v·dW/dw).

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::division_points::cubic_at;
use crate::arith::poly::Poly;
use crate::{Context, Result};

/// A subgroup of prime order l.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Kernel {
    pub order: u32,
    /// K, with one root w for each pair ±P of points other than the identity.
    pub polynomial: Poly,
}

/// The value of the quotient at w = n/z: W = abscissa/(z·pole²) and dW/dw = slope/pole³.
pub(super) struct Image {
    pub abscissa: Integer,
    pub slope: Integer,
    pub pole: Integer,
}

impl Kernel {
    /// The subgroup of order 2 or 3 whose points have this w.
    pub fn linear(order: u32, w: Integer) -> Self {
        Self { order, polynomial: Poly::new([-w, Integer::from(1)]) }
    }

    /// How many points lie above each root.
    fn multiplicity(&self) -> u32 {
        if self.order == 2 { 1 } else { 2 }
    }

    /// The sum of the roots, an integer on an integral model.
    pub fn trace(&self) -> Integer {
        let k = &self.polynomial;
        -(k.coefficient(k.degree() - 1) / k.leading()).complete()
    }

    /// \[c4, c6\] of the quotient of the curve with these \[c4, c6, Δ\].
    pub fn quotient(&self, [c4, c6, _]: [&Integer; 3]) -> [Integer; 2] {
        let (k, degree) = (&self.polynomial, self.polynomial.degree());
        let below = |i| k.coefficient(degree.checked_sub(i).unwrap_or(usize::MAX));
        // Newton's identities give the sums of squares and of cubes, times the leading coefficient.
        let sum = self.trace();
        let squares = -(below(1) * &sum).complete() - below(2) * 2_u32;
        let cubes = (&sum * &squares).complete() - below(2) * &sum - below(3) * 3_u32;
        let m = self.multiplicity();
        let quartic = squares * 5_u32 / k.leading() - c4 * (5 * degree as u32);
        let sextic = cubes * 35_u32 / k.leading() - sum * c4 * 63_u32 - c6 * (28 * degree as u32);
        [quartic * m + c4, ((sextic * m) >> 1_u32) + c6]
    }

    /// W = l·w − m·trace − m·f′·K′/K − 2m·f·(K′/K)′ and its derivative, where m is the multiplicity.
    pub fn image(&self, [c4, c6, _]: [&Integer; 3], n: &Integer, z: &Integer) -> Image {
        let degree = self.polynomial.degree();
        let mut derivative = self.polynomial.clone();
        let [k0, k1, k2, k3] = [0, 1, 2, 3].map(|i| {
            let value = derivative.at_homogeneous(n, z, degree.saturating_sub(i));
            derivative = derivative.derivative();
            value
        });
        let m = self.multiplicity();
        let (n2, z2) = (n.square_ref().complete(), z.square_ref().complete());
        let f1 = (n2.clone() - c4 * &z2) * (3 * m);
        let f0 =
            (n2 * n - ((c4 * n).complete() * 3_u32 + (c6 * z).complete() * 2_u32) * z2) * (2 * m);
        // The numerators of (K′/K)′ and (K′/K)″.
        let square = k0.square_ref().complete();
        let second = k2 * &k0 - &k1 * &k1;
        let third = k3 * &square - ((&second * 3_u32).complete() + &k1 * &k1) * &k1;
        let linear = (n * self.order).complete() - self.trace() * z * m;
        let abscissa = linear * &square - (&f1 * &k1).complete() * &k0 - &f0 * &second;
        let slope = ((&k0 * self.order).complete() - k1 * n * (6 * m)) * square
            - f1 * second * &k0 * 3_u32
            - f0 * third;
        Image { abscissa, slope, pole: k0 }
    }

    /// Whether the polynomial, of the right degree, is that of a subgroup.
    ///
    /// It is if W maps the curve to the quotient. That is an identity between polynomials of
    /// degree at most 3l + 3, so it is tested at 3l + 4 integers.
    pub fn is_subgroup(&self, invariants: [&Integer; 3], context: &Context) -> Result<bool> {
        let [c4, c6] = self.quotient(invariants);
        let cubic = Poly::new([c6 * -2_i32, c4 * -3_i32, 0.into(), 1.into()]);
        for w in (0..3 * self.order + 4).map(Integer::from) {
            context.check()?;
            let Image { abscissa, slope, pole } = self.image(invariants, &w, &1.into());
            let there = cubic.at_homogeneous(&abscissa, &pole.pow(2_u32), 3);
            if there != cubic_at(invariants, &w) * slope.square() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
