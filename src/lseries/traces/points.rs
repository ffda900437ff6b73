//! The group law of y² = x³ + a·x + b, on a different curve in each SIMD lane.
//!
//! No formula branches. A result at infinity, or a sum of equal points, has z = 0, and so does all
//! that is computed from it. Hence z ≠ 0 at the end proves every step.

use super::fields::Fields;
use crate::simd::Doubles;

/// The point (x/z², y/z³).
#[derive(Clone, Copy)]
pub struct Jacobian<V> {
    pub x: V,
    pub y: V,
    pub z: V,
}

/// The x and y of a point whose z is that of another point, or 1.
#[derive(Clone, Copy)]
pub struct CoZ<V> {
    pub x: V,
    pub y: V,
}

/// The result of an addition or a doubling.
pub struct Sum<V> {
    pub point: Jacobian<V>,
    /// The first operand, written with the new z.
    pub operand: CoZ<V>,
}

impl<V: Doubles> Jacobian<V> {
    #[inline(always)]
    pub fn co_z(self) -> CoZ<V> {
        CoZ { x: self.x, y: self.y }
    }
}

impl<V: Doubles> CoZ<V> {
    #[inline(always)]
    pub fn with_z(self, z: V) -> Jacobian<V> {
        Jacobian { x: self.x, y: self.y, z }
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { x: self.x, y: V::splat(0.0) - self.y }
    }
}

impl<V: Doubles, const WIDE: bool> Fields<V, WIDE> {
    /// The same point with its z multiplied by u, and u².
    #[inline(always)]
    pub fn rescale(&self, point: CoZ<V>, u: V) -> (CoZ<V>, V) {
        let uu = self.mul(u, u);
        (CoZ { x: self.mul(point.x, uu), y: self.mul(self.mul(point.y, u), uu) }, uu)
    }

    /// The sum of two points with one z, by Meloni's formula in 7 products, and the square of
    /// the factor by which z grew.
    #[inline(always)]
    pub fn add(&self, first: CoZ<V>, second: Jacobian<V>) -> (Sum<V>, V) {
        let (dx, dy) = (second.x - first.x, second.y - first.y);
        let growth = self.mul(dx, dx);
        let (x1, x2) = (self.mul(first.x, growth), self.mul(second.x, growth));
        let minus_y1 = self.mul(first.y, x1 - x2);
        let x = self.mul_add(dy, dy, V::splat(0.0) - x1 - x2);
        let point =
            Jacobian { x, y: self.mul_add(dy, x1 - x, minus_y1), z: self.mul(second.z, dx) };
        (Sum { point, operand: CoZ { x: x1, y: minus_y1 }.negated() }, growth)
    }

    /// Twice the point, in 8 reductions.
    #[inline(always)]
    pub fn double(&self, Jacobian { x, y, z }: Jacobian<V>, a: V) -> Sum<V> {
        let (yy, zz) = (self.mul(y, y), self.mul(z, z));
        let s = self.mul(V::splat(4.0) * x, yy);
        let slope = self.dot(V::splat(3.0) * x, x, a, self.mul(zz, zz));
        let x = self.mul_add(slope, slope, V::splat(-2.0) * s);
        let minus_8yy = V::splat(-8.0) * yy;
        Sum {
            point: Jacobian { x, y: self.dot(slope, s - x, minus_8yy, yy), z: self.mul(y + y, z) },
            operand: CoZ { x: s, y: self.mul(minus_8yy, yy) }.negated(),
        }
    }

    #[inline(always)]
    fn add_affine(&self, affine: CoZ<V>, point: Jacobian<V>) -> Jacobian<V> {
        self.add(self.rescale(affine, point.z).0, point).0.point
    }
}

/// A point P and 3P, both affine on a curve with coefficient `a`.
pub struct Multiples<V> {
    once: CoZ<V>,
    thrice: CoZ<V>,
    pub a: V,
    /// The scale of the isomorphism to that curve, 0 if 2P or 3P is at infinity.
    pub scale: V,
}

impl<V: Doubles> Multiples<V> {
    #[inline(always)]
    pub fn new<const WIDE: bool>(fields: &Fields<V, WIDE>, point: CoZ<V>, a: V) -> Self {
        let twice = fields.double(point.with_z(V::splat(1.0)), a);
        let (thrice, _) = fields.add(twice.operand, twice.point);
        let scale = thrice.point.z;
        let square = fields.mul(scale, scale);
        let a = fields.mul(fields.mul(a, square), square);
        Self { once: thrice.operand, thrice: thrice.point.co_z(), a, scale }
    }

    /// k·P for 0 < k ≤ `largest`.
    ///
    /// An odd k has base-4 digits ±1 and ±3, as many as we like, so every lane does the same work.
    #[inline(always)]
    pub fn times<const WIDE: bool>(&self, f: &Fields<V, WIDE>, k: V, largest: u64) -> Jacobian<V> {
        V::outlined(
            #[inline(always)]
            || {
                let places = largest.ilog2() & !1;
                let mut rest = k;
                let mut point = self.take_digit(&mut rest, places).with_z(V::splat(1.0));
                for place in (0..places).rev() {
                    point = f.double(point, self.a).point;
                    if place % 2 == 0 {
                        point = f.add_affine(self.take_digit(&mut rest, place), point);
                    }
                }
                // The digits spell k + 1 where k is even, and then −1 is left.
                let zero = V::splat(0.0);
                let less = f.add_affine(self.once.negated(), point);
                Jacobian {
                    x: rest.if_less(zero, less.x, point.x),
                    y: rest.if_less(zero, less.y, point.y),
                    z: rest.if_less(zero, less.z, point.z),
                }
            },
        )
    }

    /// Takes the nearest d·2^place from `rest`, for d = ±1 or ±3 and ties upwards, and returns d·P.
    #[inline(always)]
    fn take_digit(&self, rest: &mut V, place: u32) -> CoZ<V> {
        let unit = V::splat((1_u64 << place) as f64);
        let sign = rest.if_less(V::splat(0.0), V::splat(-1.0), V::splat(1.0));
        let (size, middle) = (sign * (*rest + V::splat(0.5)), unit + unit);
        *rest = sign.neg_mul_add(size.if_less(middle, unit, middle + unit), *rest);
        CoZ {
            x: size.if_less(middle, self.once.x, self.thrice.x),
            y: sign * size.if_less(middle, self.once.y, self.thrice.y),
        }
    }
}
