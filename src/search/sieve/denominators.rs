//! The z that no point can have, by their prime factors.

use rug::Integer;

use crate::arith::modular::jacobi;
use crate::{Context, Result};

/// Larger z are not examined. A search that reaches them takes minutes.
const MAX_DENOMINATOR: u64 = 1 << 23;

/// Entry z tells whether z is ruled out, for z up to `bound` or a limit.
///
/// If p | z then the value is ax⁴ modulo p, so a must be a square modulo p. If a = 0 and p ∤ b,
/// then the value has the valuation of z, which must be even.
pub fn forbidden([a, b, ..]: &[Integer; 5], bound: u64, context: &Context) -> Result<Vec<bool>> {
    let cubic = a.is_zero() && !b.is_zero();
    if !cubic && a.is_perfect_square() {
        return Ok(Vec::new());
    }
    let length = bound.min(MAX_DENOMINATOR) as usize + 1;
    let (mut forbidden, mut composite) = (vec![false; length], vec![false; length]);
    for p in 2..length {
        if composite[p] {
            continue;
        }
        if length > 1 << 12 {
            context.check()?;
        }
        composite.iter_mut().step_by(p).skip(p).for_each(|entry| *entry = true);
        if cubic && !b.is_divisible_u(p as u32) {
            for cofactor in (1..=(length - 1) / p).filter(|&n| has_even_valuation(n, p)) {
                forbidden[cofactor * p] = true;
            }
        } else if p > 2 && jacobi(a.mod_u(p as u32).into(), p as u64) < 0 {
            forbidden.iter_mut().step_by(p).for_each(|entry| *entry = true);
        }
    }
    Ok(forbidden)
}

fn has_even_valuation(n: usize, p: usize) -> bool {
    !n.is_multiple_of(p) || !has_even_valuation(n / p, p)
}
