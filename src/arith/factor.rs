//! Factoring of integers.

use std::sync::LazyLock;

use rug::integer::IsPrime;
use rug::{Complete, Integer};

use super::coprime::coprime_base;
use super::integer::valuation;
use crate::{Context, Result};

/// Primes in increasing order, with their exponents.
pub type Factorisation = Vec<(Integer, u32)>;

/// [`trial_divide`] removes every prime below 2 to this power.
pub const TRIAL_BITS: u32 = 10;

static SMALL_PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| {
    primal::Primes::all().map(|p| p as u32).take_while(|p| p >> TRIAL_BITS == 0).collect()
});

/// The factorisation of |n|, for n ≠ 0.
pub fn factor(n: &Integer, context: &Context) -> Result<Factorisation> {
    let (mut factors, rest) = trial_divide(n);
    let mut pending = coprime_base(&rest, []);
    while let Some(m) = pending.pop() {
        if let Some(divisor) = find_divisor(&m, context)? {
            pending.extend(coprime_base(&m, [&divisor]));
        } else {
            let exponent = valuation(&rest, &m);
            factors.push((m, exponent));
        }
    }
    factors.sort();
    Ok(factors)
}

/// Some prime powers of n ≠ 0, and the rest of |n|, which has no prime below 2^[`TRIAL_BITS`].
pub fn trial_divide(n: &Integer) -> (Factorisation, Integer) {
    let mut rest = n.abs_ref().complete();
    let mut factors = Factorisation::new();
    for &p in SMALL_PRIMES.iter() {
        if rest.is_divisible_u(p) {
            factors.push((p.into(), rest.remove_factor_mut(&p.into())));
        }
    }
    (factors, rest)
}

/// A proper divisor of n > 1, or `None` if n is prime. `n` must not be a perfect power, nor have a
/// prime that [`trial_divide`] removes.
pub fn find_divisor(n: &Integer, context: &Context) -> Result<Option<Integer>> {
    if n.is_probably_prime(25) != IsPrime::No {
        return Ok(None);
    }
    for c in 1_u32.. {
        let step = |x: Integer| (x.square() + c) % n;
        let (mut slow, mut fast, mut divisor) = (Integer::new(), Integer::new(), Integer::from(1));
        while divisor == 1 {
            context.check()?;
            (slow, fast) = (step(slow), step(step(fast)));
            divisor = (&slow - &fast).complete().gcd(n);
        }
        if divisor != *n {
            return Ok(Some(divisor));
        }
    }
    unreachable!("some walk separates two primes")
}
