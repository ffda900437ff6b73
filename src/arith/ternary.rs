//! Counting the representations of an odd number by x² + a·y² + 8z², for a = 2 or 4.

use rug::Integer;

use super::factor::factor;
use crate::{Context, Error, Result};

/// The count factors about √(m/8) numbers, which takes hours at this size.
const LIMIT: u64 = 10_u64.pow(18);
/// The values of z in one job, and the jobs between two checks of the context.
const RUN: u64 = 128;
const JOBS: usize = 16;

/// The numbers of integer triples with x² + a·y² + 8z² = m in which z is even, and odd.
///
/// `m` must be odd and positive, and `a` 2 or 4.
pub fn representations(m: &Integer, a: u32, context: &Context) -> Result<[u64; 2]> {
    if m.is_even() || *m < 0 || !matches!(a, 2 | 4) {
        return Err(Error::Invalid("the count needs an odd m > 0, and a = 2 or 4".into()));
    }
    if ![1, 1 + a].contains(&m.mod_u(8)) {
        return Ok([0, 0]);
    }
    let refusal = || Error::Limit("representations are counted only up to 10^18".into());
    let m = m.to_u64().filter(|&m| m <= LIMIT).ok_or_else(refusal)?;
    let end = (m / 8).isqrt() + 1;
    let run = |&start: &u64| {
        let mut counts = [0, 0];
        for z in start..end.min(start + RUN) {
            let signs = if z == 0 { 1 } else { 2 };
            counts[z as usize % 2] += signs * binary(m - 8 * z * z, a, context)?;
        }
        Ok(counts)
    };
    let starts: Vec<u64> = (0..end).step_by(RUN as usize).collect();
    starts.chunks(JOBS).try_fold([0, 0], |total, jobs| {
        let counts = context.map(jobs, run)?.into_iter();
        Ok(counts.fold(total, |[even, odd], counts| [even + counts[0], odd + counts[1]]))
    })
}

/// The number of integer pairs with x² + a·y² = n, for odd n. Each form is alone in its genus, so
/// this is 2·Σ (−a/d) over the divisors d of n.
fn binary(n: u64, a: u32, context: &Context) -> Result<u64> {
    let minus_a = -Integer::from(a);
    let local = |(p, exponent): (Integer, u32)| match minus_a.jacobi(&p) {
        1 => u64::from(exponent + 1),
        _ => u64::from(exponent.is_multiple_of(2)),
    };
    Ok(2 * factor(&n.into(), context)?.into_iter().map(local).product::<u64>())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_listing(m: i64, a: i64) -> [u64; 2] {
        let (mut counts, reach) = ([0, 0], m.isqrt());
        for (y, z) in (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |z| (y, z))) {
            let rest = m - a * y * y - 8 * z * z;
            if rest > 0 && rest.isqrt().pow(2) == rest {
                counts[z.rem_euclid(2) as usize] += 2;
            }
        }
        counts
    }

    #[test]
    fn divisor_sums_agree_with_listing_the_triples() {
        for m in (1..400).step_by(2).chain([200_001, 300_003]) {
            for a in [2, 4] {
                let counts = representations(&m.into(), a, &Context::default());
                assert_eq!(counts, Ok(by_listing(m, a.into())), "{m} {a}");
            }
        }
    }
}
