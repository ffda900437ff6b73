//! A subgroup Z/3 or μ3 of a curve, and the tangent there, whose values give the classes of points.

use rug::{Complete, Integer, Rational};

use super::ThreeIsogenyDescent;
use super::eisenstein::smaller_cube_root;
use super::local::cubic_character;
use crate::arith::f_l::Digits;
use crate::arith::integer::rational_square_root;
use crate::arith::roots::rational_roots;
use crate::curve::{Curve, MinimalCurve, Point};
use crate::{Context, Result};

/// A subgroup Z/3 or μ3. With X = x − `origin` and Y = 2y + a1·x + a3, the curve is
/// Y² = 4X³ + `twist`·(a·X + b)², where the twist is 1 or −3.
pub struct Flex {
    origin: Rational,
    pub twist: i32,
    a: Rational,
    b: Rational,
}

impl Flex {
    /// Z/3 if the curve has it, and otherwise μ3.
    pub fn find(curve: &MinimalCurve) -> Option<Self> {
        let [cubic, order_3] = curve.division_polynomials();
        let roots = rational_roots(&order_3);
        let flex = |twist: i32, origin: &Rational| {
            let b = rational_square_root(&(cubic.at_rational(origin) / twist))?;
            let a = cubic.derivative().at_rational(origin) / (2 * twist) / &b;
            Some(Self { origin: origin.clone(), twist, a, b })
        };
        [1, -3].into_iter().find_map(|twist| roots.iter().find_map(|origin| flex(twist, origin)))
    }

    /// The descent in which the curve is E if the twist is 1, and otherwise E′.
    pub fn descent(
        &self,
        bad_primes: &[Integer],
        context: &Context,
    ) -> Result<ThreeIsogenyDescent> {
        let Self { a, b, .. } = self;
        let a3 =
            if self.twist == 1 { b.clone() } else { (a.clone().square() * a + b.clone() * 9) / 27 };
        let model = Curve::new([a.clone(), 0.into(), a3, 0.into(), 0.into()])?;
        let (curve, change) = MinimalCurve::at_primes(&model, bad_primes);
        ThreeIsogenyDescent::new(&curve, &change.forward(&Point::new(0, 0)), bad_primes, context)
    }

    /// The cubic characters at the `probes` of the tangent (Y ± √twist·(aX + b))/2 at a point: its
    /// class, up to sign.
    pub fn signature(&self, curve: &Curve, point: &Point, probes: &[Integer]) -> Option<Digits> {
        let (x, y) = point.xy()?;
        let height = (&curve.a1 * x).complete() + &curve.a3 + y + y;
        let line = (x - &self.origin).complete() * &self.a + &self.b;
        let line = if self.twist == 1 && height == *line.as_neg() { -line } else { line };
        let value = |q: &Integer| {
            let residue = |x: &Rational| Some(x.denom().clone().invert(q).ok()? * x.numer() % q);
            // The smaller cube root of unity, which is the base of the characters, fixes √−3.
            let root =
                if self.twist == 1 { 1.into() } else { smaller_cube_root(q) * 2_u32 + 1_u32 };
            Some(cubic_character(&((residue(&line)? * root + residue(&height)?) * 4_u32), q))
        };
        probes.iter().map(value).collect()
    }
}
