//! The primes in an interval.

use std::ops::Range;
use std::sync::LazyLock;

/// [`primes_in`] takes intervals that end here or before.
pub const PRIME_LIMIT: u64 = 1 << 40;

const TABLE_END: u64 = PRIME_LIMIT.isqrt();

static TABLE: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let sieve = primal::Sieve::new(TABLE_END as usize);
    sieve.primes_from(0).map(|p| p as u32).take_while(|&p| u64::from(p) < TABLE_END).collect()
});

/// The primes in `range`, increasing. Takes a byte for every second number past 2^20.
pub fn primes_in(range: Range<u64>) -> Vec<u64> {
    assert!(range.end <= PRIME_LIMIT);
    let from_start = &TABLE[TABLE.partition_point(|&p| u64::from(p) < range.start)..];
    let listed = &from_start[..from_start.partition_point(|&p| u64::from(p) < range.end)];
    let mut primes: Vec<u64> = listed.iter().map(|&p| u64::from(p)).collect();
    let first = range.start.max(TABLE_END) | 1;
    if first < range.end {
        append_sieved(&mut primes, first, range.end);
    }
    primes
}

/// Eratosthenes on the odd numbers from `first`, which is odd and past the table, up to `end`.
fn append_sieved(primes: &mut Vec<u64>, first: u64, end: u64) {
    let count = (end - first).div_ceil(2) as usize;
    let mut prime = vec![1_u8; count];
    for p in TABLE[1..].iter().map(|&p| u64::from(p)).take_while(|p| p * p < end) {
        let mut index = (((first.div_ceil(p) | 1) * p - first) / 2) as usize;
        while index < count {
            prime[index] = 0;
            index += p as usize;
        }
    }
    // Every number is written and only a prime is kept: a branch would often be mispredicted.
    let mut kept = primes.len();
    primes.resize(kept + prime.iter().map(|&flag| usize::from(flag)).sum::<usize>() + 1, 0);
    for (index, &flag) in prime.iter().enumerate() {
        primes[kept] = first + 2 * index as u64;
        kept += usize::from(flag);
    }
    primes.truncate(kept);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_primality_test() {
        let square = 1_048_573 * 1_048_573;
        for start in [0, 2, 3, TABLE_END - 300, TABLE_END + 7, square - 300, PRIME_LIMIT - 601] {
            for range in [start..start, start..start + 1, start..start + 601] {
                let expected: Vec<u64> = range.clone().filter(|&n| primal::is_prime(n)).collect();
                assert_eq!(primes_in(range), expected);
            }
        }
    }
}
