//! Local root numbers at primes of additive reduction.
//!
//! For p ≥ 5 the formulas are Rohrlich's. At 2 and 3 the cases are those of Halberstadt, "Signes
//! locaux des courbes elliptiques en 2 et 3", and of Rizzo, "Average root numbers for a nonconstant
//! family of elliptic curves", on the minimal model.

use rug::{Complete, Integer};

use super::MinimalCurve;
use crate::arith::integer::INFINITE_VALUATION;

/// The root number at a prime `p` where the reduction is additive.
pub(super) fn additive_root_number(curve: &MinimalCurve, p: &Integer) -> i8 {
    let [c4, c6, discriminant] = [&curve.c4, &curve.c6, &curve.discriminant].map(|n| split(n, p));
    let valuations = (c4.0, c6.0, discriminant.0);
    let units = [c4.1, c6.1, discriminant.1];
    let positive = match p.to_u32() {
        Some(2) => is_positive_at_2(valuations, units),
        Some(3) => is_positive_at_3(valuations, units),
        _ => is_positive_if_tame(valuations, p),
    };
    if positive { 1 } else { -1 }
}

/// The valuation of `n`, and its unit part modulo 64·9.
fn split(n: &Integer, p: &Integer) -> (u32, i32) {
    if n.is_zero() {
        return (INFINITE_VALUATION, 0);
    }
    let (unit, valuation) = n.remove_factor_ref(p).complete();
    (valuation, unit.mod_u(64 * 9) as i32)
}

/// The sign is (−3/p), (−2/p) or (−1/p) as inertia acts through a group of order 3, 4 or other.
fn is_positive_if_tame(valuations: (u32, u32, u32), p: &Integer) -> bool {
    match valuations {
        (2, 3, _) | (_, _, 2 | 6 | 10) => p.mod_u(4) == 1,
        (_, _, 4 | 8) => p.mod_u(3) == 1,
        _ => p.mod_u(8) < 4,
    }
}

/// By the valuations of (c4, c6, Δ) and their unit parts.
#[expect(clippy::match_same_arms, reason = "the rows of a table, in order of v(Δ)")]
fn is_positive_at_3(valuations: (u32, u32, u32), [c4, c6, discriminant]: [i32; 3]) -> bool {
    // Types III and III*, where `least` is the least possible valuation of c4.
    let is_tame = |least| (c6 * c6 + 2) % 9 == if valuations.0 == least { 3 * c4 % 9 } else { 0 };
    match valuations {
        (_, 3, 3) => is_tame(2) || matches!(c6 % 9, 4 | 7 | 8),
        (2, 4, 3) => c4 % 3 != c6 % 3,
        (2, 5.., 3) | (2, 3, 4) => true,
        (2, 3, 5) => discriminant % 3 == c6 % 3,
        (3.., 4, 5) => c6 % 3 == 2,
        (2, 3, 6..) | (3, 6.., 6) => false,
        (3, 5, 6) => c4 % 3 == 2,
        (4.., 5, 7) => c6 % 3 == 2,
        (4, 6, 9) => is_tame(4) || matches!(c6 % 9, 4 | 8),
        (5.., 6, 9) => is_tame(4) || matches!(c6 % 9, 1 | 2),
        (4, 7, 9) => c6 % 3 == 2,
        (4, 8.., 9) => true,
        (4, 6, 10) => matches!(c6 % 9, 2 | 7),
        (_, _, 11) => c6 % 3 == 1,
        (5, 8, 12) => true,
        (6.., 8, 13) => c6 % 3 == 1,
        _ => unreachable!("{valuations:?} is not minimal and additive at 3"),
    }
}

/// By the valuations of (c4, c6, Δ) and their unit parts.
#[expect(clippy::match_same_arms, reason = "the rows of a table, in order of v(Δ)")]
fn is_positive_at_2(valuations: (u32, u32, u32), [c4, c6, discriminant]: [i32; 3]) -> bool {
    let (v4, v6, _) = valuations;
    let sum = c4 + 2 * c6;
    // c6/2^k modulo 4, where 2^k divides c6.
    let c6_over = |k: u32| (c6 << (v6 - k).min(2)) % 4;
    match valuations {
        (4, 5, 4) if c4 % 4 == 1 => c6 % 4 == 1 || c4 * c6 % 8 == 3,
        (5, 5, 4) => c6 % 8 != 1,
        (_, 5, 4) => false,
        (4, 7.., 6) if c4 % 4 == 1 => v6 == 7,
        (4, 7.., 6) => matches!((c4 + 12 * c6_over(7)) % 16, 7 | 11),
        (5, 6, 6) => c4 % 4 == 3,
        (6.., 6, 6) => c6 % 4 == 1,
        (4, 6, 7) => c6 % 8 == 5 || c6 % 8 == 5 * c4 % 8,
        (4, 6, 8) => sum % 16 == 3 || sum % 32 == 23,
        (5, 7, 8) => (2 * c4 + c6) % 8 == 7 || c6 % 8 == 3,
        (6.., 7, 8) => v4 == 6 && (c6 % 4 == 3 || (2 * c4 + c6) % 8 == 3),
        (4, 6, 9) => sum % 32 == 11 || c6 % 8 == 7,
        (5, 8, 9) => matches!(sum % 8, 1 | 7),
        (5, 9.., 9) => matches!(c4 % 8, 1 | 3),
        (4, 6, 10) => c6 % 4 == 1 || matches!((c4 + 62 * c6) % 64, 3 | 19),
        (6, 8, 10) => c4 * c6 % 4 == 3,
        (7.., 8, 10) => c6 % 4 == 1,
        (4, 6, 11) => c6 % 8 != 7,
        (4, 6, 12..) | (8.., 9, 12) => false,
        (6, 10.., 12) if c4 % 4 == 3 => v6 == 10,
        (6, 10, 12) => matches!((c4 + 4 * c6) % 16, 9 | 13),
        (6, 11.., 12) => matches!((c4 + 4 * c6_over(10)) % 16, 5 | 9),
        (7, 9, 12) => c6 % 8 == 1 || c6 % 8 == if c4 % 4 == 1 { 7 } else { 3 },
        (6, 9, 13) => (c4 + 4 * c6) % 16 == 3 || c4 % 16 == 11,
        (6, 9, 14) => discriminant % 4 == c6 % 4,
        (7, 10, 14) => matches!((c4 % 4, c4 * c6 % 8), (1, 5) | (3, 1) | (_, 7)),
        (8.., 10, 14) => c6 % 4 == 1,
        (6, 9, 15) => discriminant % 4 == 3,
        (7, 11, 15) => matches!(sum % 8, 1 | 3),
        (7, 12.., 15) => matches!(c4 % 8, 5 | 7),
        (6, 9, 16..) => c6 % 4 == 3,
        _ => unreachable!("{valuations:?} is not minimal and additive at 2"),
    }
}
