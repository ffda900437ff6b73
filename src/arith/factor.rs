//! Factoring of integers.

use rug::{Complete, Integer};

use crate::{Context, Result};

/// Primes in increasing order, with their exponents.
pub type Factorisation = Vec<(Integer, u32)>;

/// The factorisation of |n|, for n ≠ 0.
pub fn factor(n: &Integer, context: &Context) -> Result<Factorisation> {
    let mut rest = n.abs_ref().complete();
    let mut factors = Factorisation::new();
    let mut p = Integer::from(2);
    while rest > 1 {
        context.check()?;
        if rest.is_probably_prime(25) != rug::integer::IsPrime::No {
            p.clone_from(&rest);
        }
        while !rest.is_divisible(&p) {
            p += 1;
        }
        factors.push((p.clone(), rest.remove_factor_mut(&p)));
    }
    Ok(factors)
}
