//! Factoring of integers: trial division, Pollard's rho, elliptic curves and the quadratic sieve.
//!
//! "Prime" means passing the Baillie-PSW test, which is exact below 2^64 and has no known failure.

mod ecm;
mod quadratic_sieve;
mod rho;
mod ring;

use std::collections::VecDeque;
use std::sync::{LazyLock, Mutex};

use rug::integer::IsPrime;
use rug::{Complete, Integer};

use self::ring::{Montgomery, Plain, Ring};
use super::coprime::coprime_base;
use super::integer::valuation;
use crate::error::locked;
use crate::{Context, Error, Result};

/// Primes in increasing order, with their exponents.
pub type Factorisation = Vec<(Integer, u32)>;

/// [`trial_divide`] removes every prime below 2 to this power.
pub const TRIAL_BITS: u32 = 10;

/// A primality test cannot be interrupted, and at this size it takes a few tenths of a second.
const MAX_BITS: u32 = 8192;

static SMALL_PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| {
    primal::Primes::all().map(|p| p as u32).take_while(|p| p >> TRIAL_BITS == 0).collect()
});

/// The latest divisors that were costly to find. Descents and later questions on one curve meet
/// the same primes again.
static REMEMBERED: Mutex<VecDeque<Integer>> = Mutex::new(VecDeque::new());
const REMEMBERED_COUNT: usize = 128;

/// The factorisation of |n|, for n ≠ 0. [`find_divisor`] states the cost and the limit.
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
        let divides = match rest.to_u64() {
            Some(word) if word < u64::from(p * p) => {
                factors.extend((word > 1).then_some((rest, 1)));
                return (factors, 1.into());
            }
            Some(word) => word.is_multiple_of(p.into()),
            None => rest.is_divisible_u(p),
        };
        if divides {
            factors.push((p.into(), rest.remove_factor_mut(&p.into())));
        }
    }
    (factors, rest)
}

/// A proper divisor of n > 1, or `None` if n is prime. `n` must not be a perfect power, nor have a
/// prime that [`trial_divide`] removes.
///
/// Seconds suffice for any n of 60 digits, and for a prime of 20 digits in a larger n. Past 2466
/// digits only primes below 2^20 are sought, and it is an [`Error::Limit`] if there is none.
pub fn find_divisor(n: &Integer, context: &Context) -> Result<Option<Integer>> {
    let bits = n.significant_bits();
    if bits > 64 {
        context.check()?;
    }
    if bits > MAX_BITS {
        return smooth_divisor(n).map(Some);
    }
    // GMP runs Baillie-PSW alone when asked for at most 24 rounds.
    if bits <= 2 * TRIAL_BITS || n.is_probably_prime(24) != IsPrime::No {
        return Ok(None);
    }
    match bits {
        ..64 => search(&Montgomery::<1>::new(n), context),
        _ => recall_or_search(n, context),
    }
    .map(Some)
}

fn recall_or_search(n: &Integer, context: &Context) -> Result<Integer> {
    let remembered = || locked(&REMEMBERED);
    if let Some(divisor) = remembered().iter().find(|&d| d < n && n.is_divisible(d)) {
        return Ok(divisor.clone());
    }
    let divisor = match n.significant_bits() / 64 {
        1 => search(&Montgomery::<2>::new(n), context),
        2 => search(&Montgomery::<3>::new(n), context),
        3 => search(&Montgomery::<4>::new(n), context),
        4 | 5 => search(&Montgomery::<6>::new(n), context),
        _ => search(&Plain(n), context),
    }?;
    if divisor.significant_bits() > 32 {
        let mut remembered = remembered();
        remembered.truncate(REMEMBERED_COUNT - 2);
        remembered.push_front((n / &divisor).complete());
        remembered.push_front(divisor.clone());
    }
    Ok(divisor)
}

/// A proper divisor of the composite modulus. Ever larger factors are sought until the sieve,
/// whose cost depends on the modulus alone, is the better bet.
fn search(ring: &impl Ring, context: &Context) -> Result<Integer> {
    let n = ring.modulus();
    for round in 0.. {
        let level = &ecm::LEVELS[round.min(ecm::LEVELS.len() - 1)];
        if (quadratic_sieve::MIN_BITS..level.sieve_below).contains(&n.significant_bits()) {
            return quadratic_sieve::find_divisor(n, context);
        }
        // Curves find all the primes at once if all are small; rho then tells them apart.
        if let Some(divisor) = rho::find_divisor(ring, round, context)? {
            return Ok(divisor);
        }
        if let Some(divisor) = level.find_divisor(ring, round as u64, context)? {
            return Ok(divisor);
        }
    }
    unreachable!("the rounds never end")
}

/// A proper divisor of a huge `n`, from its primes below 2^20.
fn smooth_divisor(n: &Integer) -> Result<Integer> {
    let mut divisors =
        (TRIAL_BITS..=20).map(|bits| Integer::primorial(1 << bits).complete().gcd(n));
    match divisors.find(|divisor| *divisor > 1) {
        Some(divisor) if divisor < *n => Ok(divisor),
        Some(_) => {
            Ok((2..1 << 20).find(|&p| n.is_divisible_u(p)).expect("n has a small prime").into())
        }
        None => Err(Error::Limit(format!(
            "cannot factor a number of {} bits with no small prime: the limit is {MAX_BITS} bits",
            n.significant_bits()
        ))),
    }
}

#[cfg(test)]
mod tests {
    use rug::ops::Pow;

    use super::*;

    /// A prime of `bits` bits, or by chance one more.
    pub(super) fn random_prime(bits: u32, random: &mut fastrand::Rng) -> Integer {
        (1..bits).fold(Integer::from(1), |n, _| n * 2 + u32::from(random.bool())).next_prime()
    }

    #[test]
    fn planted_factorisations_are_recovered() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..400 {
            let mut planted = Factorisation::new();
            for most in [400, 36, 24, 12, 12, 12].into_iter().skip(random.usize(0..3)) {
                let bits = random.u32(1..=most);
                planted.push((random_prime(bits, &mut random), random.u32(1..=2)));
            }
            planted.sort();
            planted.dedup_by(|a, b| a.0 == b.0);
            let n: Integer = planted.iter().map(|(p, e)| p.pow(e).complete()).product();
            assert_eq!(factor(&-n, &Context::default()), Ok(planted));
        }
    }

    #[test]
    fn numbers_around_the_trial_bound_agree_with_a_sieve() {
        let sieve = primal::Sieve::new(2000);
        for n in (1..2000).chain(1_030_000..1_100_000) {
            let expected = sieve.factor(n).unwrap().into_iter().map(|(p, e)| (p.into(), e as u32));
            assert_eq!(factor(&n.into(), &Context::default()), Ok(expected.collect()));
        }
    }

    #[test]
    fn a_hard_number_ends_at_the_deadline() {
        let mersenne = |p: u32| (Integer::from(1) << p) - 1;
        for (p, q) in [(107, 127), (521, 607), (2281, 4423)] {
            let context = Context::default().with_timeout(0.05);
            assert_eq!(factor(&(mersenne(p) * mersenne(q)), &context), Err(Error::Deadline));
        }
    }

    #[test]
    fn a_huge_number_is_factored_only_if_smooth() {
        let context = Context::default();
        let factors = factor(&Integer::factorial(7500).complete(), &context).unwrap();
        assert_eq!(factors.len(), 950);
        let prime = (Integer::from(1) << 9689) - 1;
        assert!(matches!(factor(&prime, &context), Err(Error::Limit(_))));
    }
}
