//! Valuations, exact roots and logarithms of big numbers.

use rug::{Complete, Integer, Rational};

/// The valuation of 0: larger than any other, and safe to add to or to multiply by 12.
pub const INFINITE_VALUATION: u32 = 1 << 27;

/// The exponent of the prime `p` in `n`, or [`INFINITE_VALUATION`] for 0.
pub fn valuation(n: &Integer, p: &Integer) -> u32 {
    if n.is_zero() {
        INFINITE_VALUATION
    } else if n.is_divisible(p) {
        n.remove_factor_ref(p).complete().1
    } else {
        0
    }
}

/// |n| divided by the `primes` as often as they go, for n ≠ 0.
pub fn without_primes(mut n: Integer, primes: &[Integer]) -> Integer {
    for p in primes {
        n.remove_factor_mut(p);
    }
    n.abs()
}

/// The non-negative integer whose square is `n`.
pub fn square_root(n: &Integer) -> Option<Integer> {
    n.is_perfect_square().then(|| n.sqrt_ref().complete())
}

/// The non-negative rational whose square is `x`.
pub fn rational_square_root(x: &Rational) -> Option<Rational> {
    Some(Rational::from((square_root(x.numer())?, square_root(x.denom())?)))
}

/// ln |n| as a double, at any size; −∞ for 0.
pub fn ln_abs(n: &Integer) -> f64 {
    let (mantissa, exponent) = n.to_f64_exp();
    mantissa.abs().ln() + f64::from(exponent) * std::f64::consts::LN_2
}

/// The bits of the largest of the numbers; 0 if there are none.
pub fn largest_bits<'a>(numbers: impl IntoIterator<Item = &'a Integer>) -> u32 {
    numbers.into_iter().map(Integer::significant_bits).max().unwrap_or(0)
}

/// The non-negative greatest common divisor; 0 if all are 0.
pub fn content<'a>(numbers: impl IntoIterator<Item = &'a Integer>) -> Integer {
    numbers.into_iter().fold(Integer::new(), Integer::gcd)
}

/// Divides the numbers by their content, and returns it. Zeros are left alone.
pub fn make_primitive(numbers: &mut [Integer]) -> Integer {
    let divisor = content(&*numbers);
    if divisor > 1 {
        for n in numbers {
            n.div_exact_mut(&divisor);
        }
    }
    divisor
}

/// The least positive `d` that makes every `d·x` an integer, and those integers.
pub fn clear_denominators(numbers: &[Rational]) -> (Integer, Vec<Integer>) {
    let d = numbers.iter().fold(Integer::from(1), |d, x| d.lcm(x.denom()));
    let scaled = numbers.iter().map(|x| d.div_exact_ref(x.denom()).complete() * x.numer());
    let scaled = scaled.collect();
    (d, scaled)
}

/// The exponent of `m` in `x`; very large for 0.
pub fn order(x: &Rational, m: &Integer) -> i32 {
    valuation(x.numer(), m) as i32 - valuation(x.denom(), m) as i32
}

#[inline]
pub fn are_coprime(mut a: u64, mut b: u64) -> bool {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a == 1
}
