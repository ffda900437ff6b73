//! Pollard's rho method, in Brent's form.

use rug::Integer;

use super::ring::Ring;
use crate::{Context, Result};

/// The longest cycle sought. It finds most primes below 2^20; curves are faster above that.
const LONGEST_CYCLE: usize = 1024;
/// Steps between two gcds.
const STRIDE: usize = 128;

/// A proper divisor of the modulus, if a short walk by x ↦ x² + `round` + 1 meets one.
pub(super) fn find_divisor(
    ring: &impl Ring,
    round: usize,
    context: &Context,
) -> Result<Option<Integer>> {
    let c = ring.element((round + 1).into());
    let step = |x: &_| ring.add(&ring.mul(x, x), &c);
    let mut x = step(&c);
    let mut anchor = c.clone();
    for strides in 1..=2 * LONGEST_CYCLE / STRIDE {
        context.check()?;
        let mut start = x.clone();
        let mut product = ring.sub(&x, &anchor);
        for _ in 0..STRIDE {
            x = step(&x);
            product = ring.mul(&product, &ring.sub(&x, &anchor));
        }
        let mut divisor = ring.gcd(&product);
        if divisor == *ring.modulus() {
            // Every prime came round within the stride: retrace it to the first.
            divisor = ring.gcd(&ring.sub(&start, &anchor));
            while divisor == 1 {
                start = step(&start);
                divisor = ring.gcd(&ring.sub(&start, &anchor));
            }
        }
        if divisor > 1 {
            return Ok((divisor < *ring.modulus()).then_some(divisor));
        }
        if strides.is_power_of_two() {
            anchor = x;
            x = step(&anchor);
        }
    }
    Ok(None)
}
