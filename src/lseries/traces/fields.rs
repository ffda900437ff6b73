//! Arithmetic in many prime fields at once, one in each SIMD lane.

use rug::Integer;
use rug::integer::Order;

use crate::simd::{Doubles, ROUND};

/// Below this, a sum of products of residues up to 8p² is exact in a double.
pub const NARROW_LIMIT: u64 = 1 << 25;

/// The integer nearest to x, for |x| < 2^51. Unlike a cast, this vectorises at every level.
#[inline(always)]
pub fn nearest_integer(x: f64) -> i64 {
    (x + ROUND).to_bits().wrapping_sub(ROUND.to_bits()) as i64
}

/// x − m·round(x/m), given 1/m.
#[inline(always)]
pub fn remainder<V: Doubles>(x: V, m: V, inverse: V) -> V {
    (x.mul_add(inverse, V::splat(ROUND)) - V::splat(ROUND)).neg_mul_add(m, x)
}

/// An integer of any size in base 2^16, highest digit first, each with the integer's sign.
pub struct Digits(Vec<f64>);

impl Digits {
    pub fn new(n: &Integer) -> Self {
        let sign = if n.is_negative() { -1.0 } else { 1.0 };
        Self(n.to_digits::<u16>(Order::Msf).into_iter().map(|d| sign * f64::from(d)).collect())
    }
}

/// The fields F_p for a vector of odd primes, below [`NARROW_LIMIT`] unless `WIDE`.
///
/// A residue is a double holding an integer. Without `WIDE` every result is within p/2 of 0.
/// With it, products are found from their high and low parts, and results are a few times p at most.
#[derive(Clone, Copy)]
pub struct Fields<V, const WIDE: bool> {
    pub p: V,
    inverse: V,
    /// The length in bits of the largest prime.
    bits: u32,
}

impl<V: Doubles, const WIDE: bool> Fields<V, WIDE> {
    /// The primes, which are increasing and at most `V::LANES`, repeated to fill the lanes.
    #[inline(always)]
    pub fn new(primes: &[u64]) -> Self {
        let p = if primes.len() == V::LANES {
            V::from_fn(|l| primes[l] as f64)
        } else {
            V::from_fn(|l| primes[l % primes.len()] as f64)
        };
        Self { p, inverse: V::splat(1.0) / p, bits: primes[primes.len() - 1].ilog2() + 1 }
    }

    /// The residue within p/2 of 0.
    #[inline(always)]
    pub fn reduce(&self, x: V) -> V {
        remainder(x, self.p, self.inverse)
    }

    /// [`Fields::reduce`] for the result of an operation, which may need nothing.
    #[inline(always)]
    pub fn canonical(&self, x: V) -> V {
        if WIDE { self.reduce(x) } else { x }
    }

    #[inline(always)]
    pub fn residue(&self, n: &Digits) -> V {
        let mut residue = V::splat(0.0);
        for &digit in &n.0 {
            residue = self.mul_add(residue, V::splat(65536.0), V::splat(digit));
        }
        self.canonical(residue)
    }

    #[inline(always)]
    pub fn mul(&self, a: V, b: V) -> V {
        let high = a * b;
        if !WIDE {
            return self.reduce(high);
        }
        if V::FUSED {
            return self.reduce(high) - a.neg_mul_add(b, high);
        }
        self.mul_in_words(&a, &b)
    }

    /// A wide product with no fused multiply-add. It is small, so wrapping words give it exactly.
    #[inline(never)]
    fn mul_in_words(&self, a: &V, b: &V) -> V {
        let quotient = *a * *b * self.inverse;
        V::from_fn(|l| {
            let word = |vector: &V| nearest_integer(vector.lanes()[l]);
            let multiple = word(&quotient).wrapping_mul(word(&self.p));
            word(a).wrapping_mul(word(b)).wrapping_sub(multiple) as f64
        })
    }

    /// a·b + c.
    #[inline(always)]
    pub fn mul_add(&self, a: V, b: V, c: V) -> V {
        if WIDE { self.mul(a, b) + c } else { self.reduce(a.mul_add(b, c)) }
    }

    /// a·b + c·d.
    #[inline(always)]
    pub fn dot(&self, a: V, b: V, c: V, d: V) -> V {
        if WIDE { self.mul(a, b) + self.mul(c, d) } else { self.mul_add(a, b, c * d) }
    }

    /// base^exponent, for exponents below half of the largest prime.
    #[inline(always)]
    pub fn power(&self, base: V, mut exponent: V) -> V {
        let mut power = V::splat(1.0);
        for place in (0..self.bits - 1).rev() {
            let bit = V::splat((1_u64 << place) as f64);
            power = self.mul(power, power);
            power = exponent.if_less(bit, power, self.mul(power, base));
            exponent = exponent.if_less(bit, exponent, exponent - bit);
        }
        power
    }

    /// ρ^k + ρ^−k from `trace` = ρ + 1/ρ, by Lucas's ladder; k as the exponent of `power`.
    #[inline(always)]
    pub fn lucas(&self, trace: V, mut k: V) -> V {
        let (mut low, mut high) = (V::splat(2.0), trace);
        let minus_trace = V::splat(0.0) - trace;
        for place in (0..self.bits - 1).rev() {
            let bit = V::splat((1_u64 << place) as f64);
            let half = k.if_less(bit, low, high);
            let even = self.mul_add(half, half, V::splat(-2.0));
            let odd = self.mul_add(low, high, minus_trace);
            (low, high) = (k.if_less(bit, even, odd), k.if_less(bit, odd, even));
            k = k.if_less(bit, k, k - bit);
        }
        self.reduce(low)
    }
}
