//! The rational subgroups of prime order.
//!
//! Complex conjugation fixes just two subgroups of an odd prime order l: that of the real points
//! at the positions k/l, and the like subgroup of the twist by −1. Each is rounded and then
//! checked exactly.

use rug::ops::Pow;
use rug::{Complete, Float, Integer};

use super::division_points::{DivisionPoints, GUARD_BITS, cubic_at};
use super::integral::root_bits;
use super::real::Real;
use super::real_locus::{Component, RealLocus};
use super::velu::Kernel;
use super::{MinimalCurve, count_trace};
use crate::arith::coprime::coprime_base;
use crate::arith::integer::valuation;
use crate::arith::modular::jacobi;
use crate::arith::poly::Poly;
use crate::{Context, Result};

/// The primes above 3 that are the degree of some isogeny over Q (Mazur).
const LARGE_DEGREES: [u32; 10] = [5, 7, 11, 13, 17, 19, 37, 43, 67, 163];

/// Frobenius is tried at this many primes. Each rules out a false degree half of the time, or a
/// quarter with complex multiplication, and a survivor only costs time.
const WITNESSES: usize = 24;

/// Where in C, modulo the lattice, a subgroup of odd order lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    Real,
    Imaginary,
}

impl Axis {
    pub fn other(self) -> Self {
        if self == Self::Real { Self::Imaginary } else { Self::Real }
    }

    /// The factor by which c6 and w change on the twist where this axis is the real one.
    fn sign(self) -> i32 {
        if self == Self::Real { 1 } else { -1 }
    }
}

/// The rational subgroups of order 2, by increasing w.
pub(super) fn even_kernels(curve: &MinimalCurve) -> Vec<Kernel> {
    let points = DivisionPoints::new(curve.invariants());
    let places = [(Component::Egg, 0), (Component::Egg, 1), (Component::Identity, 1)];
    let real = places.into_iter().skip(if curve.discriminant > 0 { 0 } else { 2 });
    let mut roots: Vec<_> = real.map(|(component, k)| points.nearest(component, k, 2)).collect();
    roots.dedup();
    roots.retain(|w| cubic_at(curve.invariants(), w).is_zero());
    roots.into_iter().map(|w| Kernel::linear(2, w)).collect()
}

/// The subgroup of an odd prime order on this axis, if it is rational.
pub(super) fn odd_kernel(
    curve: &MinimalCurve,
    order: u32,
    axis: Axis,
    context: &Context,
) -> Result<Option<Kernel>> {
    if order == 3 {
        return Ok(triple_kernel(curve, axis));
    }
    // The cost grows quickly with the curve, and a twist by d only multiplies the roots by d.
    let d = twisting_factor(curve);
    let [c4, c6, discriminant] = [(&curve.c4, 2_u32), (&curve.c6, 3), (&curve.discriminant, 6)]
        .map(|(invariant, weight)| invariant / d.clone().pow(weight));
    let twist = [&c4, &(&c6 * axis.sign()).complete(), &discriminant];
    let kernel = Kernel { order, polynomial: rounded_polynomial(twist, order, axis, context)? };
    if !kernel.is_subgroup([&c4, &c6, &discriminant], context)? {
        return Ok(None);
    }
    let coefficients = kernel.polynomial.coefficients().iter().zip((0..=order / 2).rev());
    let polynomial = Poly::new(coefficients.map(|(c, weight)| d.clone().pow(weight) * c));
    Ok(Some(Kernel { order, polynomial }))
}

fn triple_kernel(curve: &MinimalCurve, axis: Axis) -> Option<Kernel> {
    let twist = [&curve.c4, &(&curve.c6 * axis.sign()).complete(), &curve.discriminant];
    let w = DivisionPoints::new(twist).nearest(Component::Identity, 1, 3);
    // The division polynomial is 4w·f(w) − 3(w² − c4)², and f > 0 at just one of its roots.
    let cubic = cubic_at(twist, &w);
    let slope = w.square_ref().complete() - &curve.c4;
    let is_root = cubic > 0 && cubic * &w * 4_u32 == slope.square() * 3_u32;
    is_root.then(|| Kernel::linear(3, w * axis.sign()))
}

/// A d prime to 6 with d² | c4 and d³ | c6, as large as gcds reveal. The twist by d or by −d then
/// has an integral model with those quotients.
fn twisting_factor(curve: &MinimalCurve) -> Integer {
    let (c4, c6) = (&curve.c4, &curve.c6);
    let base = coprime_base(&c4.gcd_ref(c6).complete(), [c4, c6, &6.into()]);
    let divides = |m: &Integer| valuation(c4, m) >= 2 && valuation(c6, m) >= 3;
    base.into_iter().filter(|m| m.is_odd() && !m.is_divisible_u(3) && divides(m)).product()
}

/// l·∏(w − wₖ) over the subgroup, rounded. It is integral if it is rational, because it divides
/// the division polynomial, whose leading coefficient is l.
fn rounded_polynomial(
    twist: [&Integer; 3],
    order: u32,
    axis: Axis,
    context: &Context,
) -> Result<Poly> {
    let degree = order / 2;
    let precision = degree * (root_bits(twist) + 2 * order.ilog2() + 2) + GUARD_BITS;
    let locus = RealLocus::with_precision(twist, precision);
    // From the leading coefficient down.
    let mut product = vec![Float::with_val(precision, order)];
    for k in 1..=degree {
        context.check()?;
        let position = Float::with_val(precision, k) / order;
        let root = locus.point_at(Component::Identity, position).0 * axis.sign();
        product.push(Float::new(precision));
        for i in (1..product.len()).rev() {
            context.check()?;
            let term = root.clone() * &product[i - 1];
            product[i] -= term;
        }
    }
    Ok(Poly::new(product.iter().rev().map(Real::nearest)))
}

/// Increasing primes, among which is the degree of each rational isogeny of prime degree.
///
/// A rational subgroup of order l gives Frobenius an eigenvalue, so a_p² − 4p is a square mod l.
pub(super) fn possible_degrees(curve: &MinimalCurve) -> Vec<u32> {
    let mut large = LARGE_DEGREES.to_vec();
    let is_good = |p: &u32| primal::is_prime((*p).into()) && !curve.discriminant.is_divisible_u(*p);
    for p in (5..).step_by(2).filter(is_good).take(WITNESSES) {
        let discriminant = i64::from(count_trace(curve, p.into())).pow(2) - 4 * i64::from(p);
        large.retain(|&l| jacobi(discriminant.rem_euclid(l.into()) as u64, l.into()) >= 0);
        if large.is_empty() {
            break;
        }
    }
    [2, 3].into_iter().chain(large).collect()
}
