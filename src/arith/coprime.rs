//! What gcds and roots alone reveal of a factorisation.

use rug::{Complete, Integer};

/// (m, k) with n = m^k and k greatest, for n > 1.
pub fn perfect_power(mut n: Integer) -> (Integer, u32) {
    let mut exponent = 1;
    let mut k = 2;
    while n.is_perfect_power() {
        loop {
            let (root, remainder) = n.root_rem_ref(k).complete();
            if remainder.is_zero() {
                (n, exponent) = (root, exponent * k);
                break;
            }
            k += 1 + k % 2;
        }
    }
    (n, exponent)
}

/// Pairwise coprime integers above 1, increasing and none a perfect power, whose primes are those
/// of `support` ≠ 0. The part on those primes of `support`, and of each non-zero number in
/// `others`, is a product of their powers.
pub fn coprime_base<'a>(
    support: &Integer,
    others: impl IntoIterator<Item = &'a Integer>,
) -> Vec<Integer> {
    let mut pending: Vec<_> = others.into_iter().map(|n| part_on(n, support)).collect();
    pending.push(support.abs_ref().complete());
    let mut base: Vec<Integer> = Vec::new();
    while let Some(mut n) = pending.pop() {
        if n <= 1 {
            continue;
        }
        let mut gcds = base.iter().map(|m| m.gcd_ref(&n).complete()).enumerate();
        if let Some((i, common)) = gcds.find(|(_, common)| *common > 1) {
            let m = base.swap_remove(i).remove_factor(&common).0;
            n.remove_factor_mut(&common);
            pending.extend([m, n, common]);
        } else {
            base.push(n);
        }
    }
    let mut base: Vec<_> = base.into_iter().map(|m| perfect_power(m).0).collect();
    base.sort();
    base
}

/// The largest divisor of `n` whose primes divide `support`; 1 for n = 0.
pub fn part_on(n: &Integer, support: &Integer) -> Integer {
    let mut part = Integer::from(1);
    let mut rest = n.clone();
    let mut common = n.gcd_ref(support).complete();
    while common > 1 && !rest.is_zero() {
        rest.div_exact_mut(&common);
        part *= &common;
        common = common.square().gcd(&rest);
    }
    part
}

#[cfg(test)]
mod tests {
    use rug::ops::Pow;

    use super::*;

    #[test]
    fn the_greatest_exponent_is_found() {
        for k in 1..40 {
            assert_eq!(perfect_power(Integer::from(12).pow(k)), (12.into(), k));
        }
    }

    #[test]
    fn primes_are_separated_just_when_their_exponents_differ() {
        let others = [0, -2 * 3 * 25 * 13, 7 * 7 * 7 * 17].map(Integer::from);
        assert_eq!(coprime_base(&(36 * 5 * 7 * 121).into(), &others), [5, 6, 7, 11]);
    }
}
