//! The group law in integers, for points so large that a gcd costs dozens of products.

use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

use super::integral::IntegralModel;
use super::{Curve, Point};
use crate::{Context, Result};

/// The point (x/z², y/z³), with z > 0 and in lowest terms, but for a factor 2.
#[derive(Clone)]
pub(super) struct WeightedPoint {
    pub x: Integer,
    y: Integer,
    pub z: Integer,
}

impl WeightedPoint {
    pub fn negated(self) -> Self {
        Self { y: -self.y, ..self }
    }
}

/// A curve as Y² = X³ + a·X² + b·X + c over Z, where X = 4x and Y = 4·(2y + a1·x + a3) on its
/// integral model. The identity is `None`. The context is checked before each large product.
pub(super) struct WeightedCurve<'a> {
    model: IntegralModel,
    cubic: [Integer; 3],
    /// 2Δ, which every prime of bad reduction divides.
    pub bad: Integer,
    context: &'a Context,
}

impl<'a> WeightedCurve<'a> {
    pub fn new(curve: &Curve, context: &'a Context) -> Self {
        let model = IntegralModel::new(curve);
        let [b2, b4, b6, _] = model.b.clone();
        let bad = model.discriminant.clone().abs() * 2_u32;
        Self { model, cubic: [b2, b4 * 8_u32, b6 * 16_u32], bad, context }
    }

    /// The bits in the coefficients, which bound how far a naive height is from the canonical one.
    pub fn size(&self) -> u32 {
        self.cubic.iter().chain([&self.bad]).map(Integer::significant_bits).sum()
    }

    pub fn import(&self, point: &Point) -> Option<WeightedPoint> {
        let (x, y) = point.xy()?;
        let (x, square) = self.model.scaled(x, 2).into_numer_denom();
        let (y, cube) = self.model.scaled(y, 3).into_numer_denom();
        let z = cube.div_exact_ref(&square).complete();
        let y = y * 2_u32 + (&self.model.a1 * &x).complete() * &z + cube * &self.model.a3;
        Some(WeightedPoint { x: x * 4_u32, y: y * 4_u32, z })
    }

    /// Most of the time goes here, as a `Rational` is made only through a gcd. Dividing by z
    /// repeatedly keeps each of those to the size of z.
    pub fn export(&self, point: Option<WeightedPoint>) -> Result<Point> {
        let Some(WeightedPoint { x, y, z }) = point else { return Ok(Point::Identity) };
        let tilt =
            self.product(&z, &(&self.model.a3 * &z).complete())? * 4_u32 + &self.model.a1 * &x;
        let y = y - self.product(&tilt, &z)?;
        let z = Rational::from(z * 2_u32 * &self.model.scale);
        let divided = |n: Integer, weight| {
            (0..weight).try_fold(Rational::from(n), |n, _| self.context.check().map(|()| n / &z))
        };
        Ok(Point::new(divided(x, 2)?, divided(y, 3)?))
    }

    /// P + Q. If given, `support` is a multiple of 2Δ and of the z of P − Q.
    ///
    /// The run of the chord is z(P + Q)·z(P − Q) up to bad primes, so that only primes of
    /// `support` cancel.
    pub fn add(
        &self,
        p: Option<&WeightedPoint>,
        q: Option<&WeightedPoint>,
        support: Option<&Integer>,
    ) -> Result<Option<WeightedPoint>> {
        let (Some(p), Some(q)) = (p, q) else { return Ok(p.or(q).cloned()) };
        let [a, b, c] = &self.cubic;
        let (p_square, q_square) = (self.product(&p.z, &p.z)?, self.product(&q.z, &q.z)?);
        // Over the common denominator `one`: the two abscissae, and their product.
        let (x1, x2) = (self.product(&p.x, &q_square)?, self.product(&q.x, &p_square)?);
        if x1 == x2 {
            return if p.y.cmp0() == q.y.cmp0() { self.double(p) } else { Ok(None) };
        }
        let (both, one) = (self.product(&p.x, &q.x)?, self.product(&p_square, &q_square)?);
        let (y1, y2) = (self.product(&p.y, &p.z)?, self.product(&q.y, &q.z)?);
        // X·(x1 − x2)² = (x1·x2 + b)(x1 + x2) + 2a·x1·x2 + 2c − 2·y1·y2.
        let low = (a * &both).complete() + c * &one;
        let x = self.product(&(both.clone() + b * &one), &(&x1 + &x2).complete())?
            + (self.product(&low, &one)? - self.product(&y1, &y2)?) * 2_u32;
        // Y·(x1 − x2)³ = y2·g(x1, x2) − y1·g(x2, x1), where g = 4f(x1) − f′(x1)·(x1 − x2).
        let g = |x: &Integer, square: &Integer, own: &Integer, other: &Integer| {
            let high = (other * 3_u32).complete() + own + (a * &one).complete() * 2_u32;
            let middle = (a * other).complete() * 2_u32 + (b * &one).complete() * 3_u32;
            let low = (b * other).complete() + (c * &one).complete() * 4_u32;
            let top = self.product(&high, x)? + self.product(&middle, square)?;
            Ok(self.product(&top, x)? + self.product(&low, &self.product(square, square)?)?)
        };
        let y = self.product(&y2, &g(&p.x, &p_square, &x1, &x2)?)?
            - self.product(&y1, &g(&q.x, &q_square, &x2, &x1)?)?;
        self.reduced(WeightedPoint { x, y, z: x1 - x2 }, support).map(Some)
    }

    /// 2P, in which only bad primes cancel.
    pub fn double(&self, p: &WeightedPoint) -> Result<Option<WeightedPoint>> {
        if p.y.is_zero() {
            return Ok(None);
        }
        let [a, b, _] = &self.cubic;
        let (square, y_square) = (self.product(&p.z, &p.z)?, self.product(&p.y, &p.y)?);
        let shift = (a * &square).complete();
        let rise = self.product(&((&p.x * 3_u32).complete() + &shift + &shift), &p.x)?
            + self.product(&square, &square)? * b;
        let old_x = self.product(&p.x, &y_square)? * 4_u32;
        let x = self.product(&rise, &rise)?
            - self.product(&shift, &y_square)? * 4_u32
            - &old_x
            - &old_x;
        let y = self.product(&rise, &(old_x - &x))? - self.product(&y_square, &y_square)? * 8_u32;
        let z = self.product(&p.y, &p.z)? * 2_u32;
        self.reduced(WeightedPoint { x, y, z }, Some(&self.bad)).map(Some)
    }

    fn product(&self, m: &Integer, n: &Integer) -> Result<Integer> {
        self.context.check()?;
        Ok((m * n).complete())
    }

    /// The point in lowest terms. If given, `support` holds every prime that cancels.
    fn reduced(&self, point: WeightedPoint, support: Option<&Integer>) -> Result<WeightedPoint> {
        self.context.check()?;
        let WeightedPoint { x, y, z } = point;
        let square =
            support.and_then(|support| common_square(&x, &z, support)).unwrap_or_else(|| {
                let common = x.gcd_ref(&z).complete();
                x.div_exact_ref(&common).complete().gcd(&common) * common
            });
        self.context.check()?;
        let root = square.sqrt_ref().complete() * z.signum_ref().complete();
        let (x, z) = (x.div_exact(&square), z.div_exact(&root));
        Ok(WeightedPoint { x, y: y.div_exact(&root.pow(3_u32)), z })
    }
}

/// gcd(x, z²), whose primes all divide `support`, in linear time. `None` if the power of `support`
/// that this takes is not much smaller than z.
fn common_square(x: &Integer, z: &Integer, support: &Integer) -> Option<Integer> {
    let mut modulus = support.clone();
    while modulus.significant_bits() < z.significant_bits() / 4 {
        modulus.square_mut();
        let common = (z % &modulus).complete().square().gcd(&modulus).gcd(x);
        if modulus.is_divisible(&(&common * support).complete()) {
            return Some(common);
        }
    }
    None
}
