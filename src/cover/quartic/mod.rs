//! Binary quartics, the models of 2-coverings.

mod local;
mod minimise;
mod obstruction;
mod reduce;

use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

use crate::arith::poly::Poly;
use crate::arith::roots::rational_roots;
use crate::curve::{MinimalCurve, Point};

/// The curve y² = g(x, z) = a·x⁴ + b·x³z + c·x²z² + d·xz³ + e·z⁴, as \[a, b, c, d, e\].
///
/// The form must have no repeated factor. It has *level* λ over a minimal curve when its
/// invariants are I = λ⁴·c4 and J = 2λ⁶·c6.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quartic(pub [Integer; 5]);

impl Quartic {
    /// z⁴·f(x/z), for f of degree 3 or 4.
    pub fn from_poly(f: &Poly) -> Self {
        Self([4, 3, 2, 1, 0].map(|i| f.coefficient(i).clone()))
    }

    /// g(x, 1).
    pub fn affine(&self) -> Poly {
        Poly::new(self.0.iter().rev())
    }

    /// g(1, z).
    pub fn at_infinity(&self) -> Poly {
        Poly::new(&self.0)
    }

    pub fn at(&self, x: &Integer, z: &Integer) -> Integer {
        let (mut value, mut power) = (self.0[0].clone(), Integer::from(1));
        for c in &self.0[1..] {
            power *= z;
            value *= x;
            value += c * &power;
        }
        value
    }

    /// \[I, J\]. The discriminant is (4I³ − J²)/27.
    pub fn invariants(&self) -> [Integer; 2] {
        let [a, b, c, d, e] = &self.0;
        let (ae, bd, cc) = ((a * e).complete(), (b * d).complete(), c.square_ref().complete());
        let i = (&ae * 12_u32).complete() - &bd * 3_u32 + &cc;
        let outer = d.square_ref().complete() * a + b.square_ref().complete() * e;
        [i, (ae * 72_u32 + bd * 9_u32 - cc * 2_u32) * c - outer * 27_u32]
    }

    /// The covariant g4, which is −1/3 of the Hessian determinant.
    pub fn hessian(&self) -> Self {
        let [a, b, c, d, e] = &self.0;
        let term = |k: i32, left: &Integer, right: &Integer| (left * right).complete() * k;
        Self([
            term(3, b, b) - term(8, a, c),
            term(4, b, c) - term(24, a, d),
            term(4, c, c) - term(48, a, e) - term(6, b, d),
            term(4, c, d) - term(24, b, e),
            term(3, d, d) - term(8, c, e),
        ])
    }

    /// g(αx + βz, γx + δz), for the matrix \[\[α, β\], \[γ, δ\]\].
    pub fn substituted(&self, [[alpha, beta], [gamma, delta]]: &[[Integer; 2]; 2]) -> Self {
        let (x, z) = (Poly::new([beta, alpha]), Poly::new([delta, gamma]));
        let (mut value, mut power) = (Poly::new([&self.0[0]]), Poly::new([1]));
        for c in &self.0[1..] {
            power = &power * &z;
            value = &(&value * &x) + &(&power * c);
        }
        Self::from_poly(&value)
    }

    /// The level over `curve`; `None` if that is not the Jacobian.
    pub fn level(&self, curve: &MinimalCurve) -> Option<Rational> {
        let [i, j] = self.invariants();
        let discriminant = (&i).pow(3_u32).complete() * 4_u32 - j.square_ref();
        let power = Rational::from((discriminant, &curve.discriminant * 6912_u32)).abs();
        let (top, bottom) = power.into_numer_denom();
        let level = Rational::from((top.root(12), bottom.root(12)));
        let scaled = |c: &Integer, weight: u32| level.clone().pow(weight) * c;
        (level > 0 && scaled(&curve.c4, 4) == i && scaled(&curve.c6, 6) * 2_u32 == j)
            .then_some(level)
    }

    /// Whether g has no factor over Q.
    pub fn is_irreducible(&self) -> bool {
        let [a, b, c, d, e] = self.0.clone();
        let (c, d, e) = (c * &a, d * &a * &a, e * (&a).pow(3_u32).complete());
        // If w⁴ + bw³ + cw² + dw + e = (w² + rw + s)(w² + r′w + s′), then s + s′ is a root of this.
        let constant = (c.clone() * 4_u32 - b.square_ref()) * &e - d.square_ref();
        let resolvent = Poly::new([constant, d * &b - &e * 4_u32, -c.clone(), 1.into()]);
        let splits = |sum: &Rational| {
            ((sum.numer() - &c).complete() * 4_u32 + b.square_ref()).is_perfect_square()
                && (sum.numer().square_ref().complete() - &e * 4_u32).is_perfect_square()
        };
        !a.is_zero()
            && rational_roots(&self.affine()).is_empty()
            && !rational_roots(&resolvent).iter().any(splits)
    }

    /// The image of a rational point above (x : z) on the Jacobian `curve`, up to sign.
    /// `None` if g(x, z) is no square.
    pub fn image(&self, curve: &MinimalCurve, x: &Integer, z: &Integer) -> Option<Point> {
        let value = self.at(x, z);
        if value.is_zero() {
            return Some(Point::Identity);
        }
        // Above a point of order 2, `lift_x` succeeds whatever the value is.
        if !value.is_perfect_square() {
            return None;
        }
        // ℘ = g4/(48·λ²·g), and x = ℘ − b2/12.
        let (top, bottom) = self.level(curve)?.square().into_numer_denom();
        let weierstrass = Rational::from((self.hessian().at(x, z) * bottom, value * top * 4_u32));
        curve.curve.lift_x((weierstrass - &curve.b[0]) / 12_u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::curve::Curve;

    /// A reduced 2-covering of y² + xy + y = x³ − 189126x + 31641498, at level 1/2 or 1.
    fn example() -> (Quartic, MinimalCurve) {
        let curve = Curve::new([1, 0, 1, -189_126, 31_641_498]).unwrap();
        let minimal = MinimalCurve::new(&curve, &Context::default()).unwrap().0;
        (Quartic([56, 258, -1061, -3128, 8231].map(Integer::from)), minimal)
    }

    fn size(quartic: &Quartic) -> u32 {
        quartic.0.iter().map(Integer::significant_bits).max().unwrap()
    }

    #[test]
    fn a_disguised_cover_is_restored_and_still_maps_down() {
        let (quartic, curve) = example();
        let primes = [2, 3, 5, 11, 1499, 1_000_003].map(Integer::from);
        let mut random = fastrand::Rng::with_seed(8);
        for _ in 0..200 {
            let mut disguised = quartic.clone();
            for _ in 0..random.u8(..12) {
                let p = primes[random.usize(..primes.len())].clone();
                let shift = Integer::from(random.i32(-999..999));
                disguised = disguised.substituted(&[[shift, p], [1.into(), 0.into()]]);
            }
            let restored = disguised.minimised(&primes).reduced();
            assert!(restored.invariants()[0] <= curve.c4);
            assert!(size(&restored) <= size(&quartic) + 6, "{restored:?}");
            let pairs = (-40..40).flat_map(|x| (0..40).map(move |z| (x.into(), z.into())));
            let mut images = pairs.filter_map(|(x, z)| restored.image(&curve, &x, &z));
            assert!(images.any(|point| point != Point::Identity), "{restored:?}");
        }
    }

    #[test]
    fn reduction_undoes_any_unimodular_change() {
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..300 {
            let quartic = Quartic([(); 5].map(|()| (random.i64(..) >> random.u32(20..64)).into()));
            let [i, j] = quartic.invariants();
            if i.pow(3) * 4 == j.square() {
                continue;
            }
            let disguised = (0..random.u8(..30)).fold(quartic.clone(), |g, _| {
                g.substituted(&[[random.i32(-99..99), 1], [1, 0]].map(|row| row.map(Into::into)))
            });
            let (reduced, restored) = (quartic.reduced(), disguised.reduced());
            assert_eq!(restored.invariants(), quartic.invariants());
            assert!(size(&restored).abs_diff(size(&reduced)) <= 3, "{reduced:?} {restored:?}");
            assert!(restored.0[0].significant_bits() <= size(&quartic) + 2, "{restored:?}");
        }
    }
}
