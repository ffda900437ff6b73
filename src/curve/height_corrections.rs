//! What the primes of singular reduction take from a canonical height, with no factoring.
//!
//! On an integral model h(P) = λ∞(P) + log(denominator of x) − Σ μ_p·log p, where the rational μ_p
//! is 0 unless P reduces to a singular point. Primes that no gcd tells apart have μ_p in proportion
//! to their exponents, so the sum is taken over coprime integers.

use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

use super::integral::IntegralModel;
use crate::arith::coprime::{coprime_base, part_on};
use crate::arith::integer::valuation;
use crate::{Context, Result};

/// Pairs (m, μ) with Σ μ_p·log p = Σ μ·log m.
pub(super) type Corrections = Vec<(Integer, Rational)>;

/// The corrections on a minimal model, by Silverman's formulas (Math. Comp. 51, 1988).
pub(super) fn on_minimal_model(model: &IntegralModel, x: &Rational) -> Corrections {
    let discriminant = &model.discriminant;
    let x = [x.numer(), x.denom()].map(|n| (n % discriminant).complete());
    let [top, bottom] = doubled(model, &x);
    let singular = top.gcd(discriminant).gcd(&bottom);
    if singular == 1 {
        return Vec::new();
    }
    let third = third_division_value(model, &x).gcd(discriminant);
    let additive = model.c4.gcd_ref(&singular).complete();
    let correction = |m: Integer| {
        let [e, n, c] = [&singular, discriminant, &third].map(|k| u64::from(valuation(k, &m)));
        let fraction = if !additive.is_divisible(&m) {
            (e * (2 * n - e), 4 * n)
        } else if 2 * c >= 3 * e {
            (e, 3)
        } else {
            (c, 4)
        };
        (m, fraction.into())
    };
    coprime_base(&singular, [discriminant, &third, &additive]).into_iter().map(correction).collect()
}

/// The corrections on any integral model, by the method of Müller and Stoll (*Computing canonical
/// heights on elliptic curves in quasi-linear time*, 2016).
///
/// Σ μ_p·log p = Σ 4^(−n−1)·log gₙ, where gₙ is what cancels on doubling 2ⁿP. If the primes of g₀
/// make up B bits of Δ, each μ has a denominator of at most B², so O(log B) terms settle it.
pub(super) fn on_any_model(
    model: &IntegralModel,
    x: &Rational,
    context: &Context,
) -> Result<Corrections> {
    let reduced = |modulus: &Integer| [x.numer(), x.denom()].map(|n| (n % modulus).complete());
    let [top, bottom] = doubled(model, &reduced(&model.discriminant));
    let singular = top.gcd(&model.discriminant).gcd(&bottom);
    if singular == 1 {
        return Ok(Vec::new());
    }
    let part = part_on(&model.discriminant, &singular);
    let bits = Integer::from(part.significant_bits());
    let terms = bits.clone().pow(5_u32).significant_bits().div_ceil(2);
    let mut modulus = part.clone().pow(terms);
    let mut x = reduced(&modulus);
    let mut cancelled = Vec::new();
    for _ in 0..terms {
        context.check()?;
        let double = doubled(model, &x);
        let common = double.iter().fold(part.clone(), Integer::gcd);
        modulus.div_exact_mut(&part);
        x = double.map(|n| n.div_exact(&common) % &modulus);
        cancelled.push(common);
    }
    let width = Rational::from((1, bits.pow(4_u32)));
    let correction = |m: Integer| {
        let tail = |tail: Rational, g| (tail + valuation(g, &m)) / 4_u32;
        let low = cancelled.iter().rev().fold(Rational::new(), tail);
        (m, simplest_between(low.clone(), low + &width))
    };
    Ok(coprime_base(&singular, &cancelled).into_iter().map(correction).collect())
}

/// The numerator and denominator of x(2P), uncancelled, for x(P) = n/z.
fn doubled(model: &IntegralModel, [n, z]: &[Integer; 2]) -> [Integer; 2] {
    let [b2, b4, b6, b8] = &model.b;
    let (nn, nz, zz) = (n.square_ref().complete(), (n * z).complete(), z.square_ref().complete());
    let low = (b4 * &nn).complete() + (b6 * &nz).complete() * 2_u32 + b8 * &zz;
    let top = nn.square_ref().complete() - low * &zz;
    let low = (b2 * &nn).complete() + (b4 * &nz).complete() * 2_u32 + b6 * &zz;
    [top, nn * nz * 4_u32 + low * zz]
}

/// z⁴·ψ₃(n/z).
fn third_division_value(model: &IntegralModel, [n, z]: &[Integer; 2]) -> Integer {
    let [b2, b4, b6, b8] = &model.b;
    let (nn, nz, zz) = (n.square_ref().complete(), (n * z).complete(), z.square_ref().complete());
    let low = ((b4 * &nn).complete() + b6 * &nz) * 3_u32 + b8 * &zz;
    ((&nn * 3_u32).complete() + b2 * &nz) * nn + low * zz
}

/// The fraction of least denominator in \[low, high\], for 0 ≤ low ≤ high.
fn simplest_between(low: Rational, high: Rational) -> Rational {
    let ceiling = low.clone().ceil();
    if ceiling <= high {
        return ceiling;
    }
    let floor = ceiling - 1_u32;
    simplest_between((high - &floor).recip(), (low - &floor).recip()).recip() + floor
}
