//! Isogenies of prime degree between minimal models.

use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

use super::kernels::{Axis, even_kernels, odd_kernel};
use super::minimal::kraus_scale;
use super::velu::{Image, Kernel};
use super::{MinimalCurve, Point};
use crate::{Context, Result};

/// A rational isogeny of prime degree, with its dual.
#[derive(Clone, Debug)]
pub struct Isogeny {
    pub domain: MinimalCurve,
    pub codomain: MinimalCurve,
    kernel: Kernel,
    dual_kernel: Kernel,
    /// Where the kernel lies, if its order is odd.
    axis: Option<Axis>,
    /// The isogeny is z → scale·z on C. The scale is 1 or the degree.
    scale: u32,
}

impl Isogeny {
    /// The isogenies from `curve` whose degree is this prime, in a fixed order. The points of a
    /// kernel need not be rational.
    pub fn all(curve: &MinimalCurve, degree: u32, context: &Context) -> Result<Vec<Self>> {
        if degree == 2 {
            return Self::even(curve, None, context);
        }
        let on_axis = |axis| Self::odd(curve, degree, axis, context).transpose();
        [Axis::Real, Axis::Imaginary].into_iter().filter_map(on_axis).collect()
    }

    /// The isogenies of the same degree from the codomain, but for the dual.
    pub(super) fn onward(&self, context: &Context) -> Result<Vec<Self>> {
        match self.axis {
            None => Self::even(&self.codomain, Some(&self.dual_kernel), context),
            Some(axis) => {
                Ok(Vec::from_iter(Self::odd(&self.codomain, self.degree(), axis, context)?))
            }
        }
    }

    fn even(curve: &MinimalCurve, except: Option<&Kernel>, context: &Context) -> Result<Vec<Self>> {
        let kernels = even_kernels(curve).into_iter().filter(|kernel| Some(kernel) != except);
        kernels.map(|kernel| Self::new(curve, kernel, None, context)).collect()
    }

    fn odd(
        curve: &MinimalCurve,
        degree: u32,
        axis: Axis,
        context: &Context,
    ) -> Result<Option<Self>> {
        let kernel = odd_kernel(curve, degree, axis, context)?;
        kernel.map(|kernel| Self::new(curve, kernel, Some(axis), context)).transpose()
    }

    fn new(
        domain: &MinimalCurve,
        kernel: Kernel,
        axis: Option<Axis>,
        context: &Context,
    ) -> Result<Self> {
        context.check()?;
        let degree = kernel.order;
        let (codomain, scale) = minimal_quotient(kernel.quotient(domain.invariants()), degree);
        let dual_kernel = match axis.filter(|_| degree > 3) {
            Some(axis) => odd_kernel(&codomain, degree, axis.other(), context)?
                .expect("the dual of a rational isogeny is rational"),
            None => Kernel::linear(degree, -(kernel.trace() * degree) / scale.pow(2)),
        };
        Ok(Self { domain: domain.clone(), codomain, kernel, dual_kernel, axis, scale })
    }

    pub fn degree(&self) -> u32 {
        self.kernel.order
    }

    /// The image of a point of the domain.
    pub fn forward(&self, point: &Point, context: &Context) -> Result<Point> {
        map([&self.domain, &self.codomain], &self.kernel, self.scale, point, context)
    }

    /// The image of a point of the codomain under the dual. After [`Isogeny::forward`], this gives
    /// the point times the degree.
    pub fn backward(&self, point: &Point, context: &Context) -> Result<Point> {
        let scale = self.degree() / self.scale;
        map([&self.codomain, &self.domain], &self.dual_kernel, scale, point, context)
    }
}

/// The minimal model of Vélu's quotient of a minimal model, and the scale that leads to it.
///
/// The isogeny and its dual multiply the Néron differentials by integers whose product is the
/// degree, so the quotient is minimal or becomes so on scaling by the degree.
fn minimal_quotient([c4, c6]: [Integer; 2], degree: u32) -> (MinimalCurve, u32) {
    let [u4, u6] = [4_u32, 6].map(|weight| Integer::from(degree).pow(weight));
    if c4.is_divisible(&u4) && c6.is_divisible(&u6) {
        let (c4, c6) = (&c4 / u4, &c6 / u6);
        let is_integral = (c4.clone().pow(3_u32) - &c6 * &c6).is_divisible_u(1728);
        if is_integral && kraus_scale(&c4, &c6) == 1 {
            return (MinimalCurve::from_invariants(c4, c6), degree);
        }
    }
    (MinimalCurve::from_invariants(c4, c6), 1)
}

/// Vélu's quotient of a point by `kernel`, followed by the scaling that leads to `to`.
fn map(
    [from, to]: [&MinimalCurve; 2],
    kernel: &Kernel,
    scale: u32,
    point: &Point,
    context: &Context,
) -> Result<Point> {
    let Some((x, y)) = point.xy() else { return Ok(Point::Identity) };
    context.check()?;
    // On an integral model x and y have the denominators d² and d³.
    let (z, d) = (x.denom(), y.denom().div_exact_ref(x.denom()).complete());
    let w = (x.numer() * 12_u32).complete() + &from.b[0] * z;
    let tilt = (&from.ainvs[0] * x.numer()).complete() + &from.ainvs[2] * z;
    let v = tilt * &d + y.numer() * 2_u32;
    let Image { abscissa, slope, pole } = kernel.image(from.invariants(), &w, z);
    if pole.is_zero() {
        return Ok(Point::Identity);
    }
    context.check()?;
    // The new w and v are abscissa/d² and v·slope/d³, for the new d.
    let d = d * pole * scale;
    let z = d.square_ref().complete();
    let x = abscissa - &to.b[0] * &z;
    let z = z * 12_u32;
    let tilt = (&to.ainvs[0] * &x).complete() + &to.ainvs[2] * &z;
    let y = (v * slope * 12_u32 - tilt * &d, d * &z * 2_u32);
    let x = Rational::from((x, z));
    context.check()?;
    Ok(Point::new(x, y))
}
