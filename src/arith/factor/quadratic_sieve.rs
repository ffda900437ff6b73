//! The self-initialising quadratic sieve, with one large prime.
//!
//! For b² ≡ N (mod a), where N is a small multiple of n, (a·x + b)² − N = a·g(x). A sieve finds
//! the x at which g(x) has only small primes, and a product of such values that is a square gives
//! X² ≡ Y² (mod n). One `a` with s primes has 2^(s−1) values of b, each one addition from the last.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use rug::{Complete, Integer};

use crate::arith::f2::{Bits, LinearMap};
use crate::arith::integer::ln_abs;
use crate::arith::modular::{inverse_mod, sqrt_mod};
use crate::{Context, Result};

/// Below this size there are too few choices of `a`, and curves are as fast.
pub(super) const MIN_BITS: u32 = 90;

/// The x run over `-LENGTH/2..LENGTH/2`; a byte for each fits the first-level cache.
const LENGTH: usize = 1 << 15;
/// The primes below this are most of the sieve's work and tell it little, so it skips them.
const LEAST_SIEVED: u32 = 40;
/// Bits allowed for the skipped primes, for prime powers, and for g(x) being below its maximum.
/// On semiprimes of 100 to 200 bits, 7 and 11 take the same time and 15 takes longer.
const SLACK: f64 = 9.0;
/// The bound on the large prime, as a multiple of the largest prime of the base.
const LARGE_PRIME_RATIO: u32 = 64;
/// Relations beyond the size of the base. Each splits n with probability at least 1/2.
const SURPLUS: usize = 16;

/// root² ≡ ± the product of `primes` (mod n), repeats included.
#[derive(Clone)]
struct Relation {
    root: Integer,
    negative: bool,
    primes: Vec<u32>,
}

/// A proper divisor of `n`, which must be odd, composite and not a perfect power.
pub(super) fn find_divisor(n: &Integer, context: &Context) -> Result<Integer> {
    let base = FactorBase::new(n);
    if let Some(&p) = base.primes.iter().find(|&&p| n.is_divisible_u(p)) {
        return Ok(p.into());
    }
    let mut random = fastrand::Rng::with_seed(0);
    let mut used = HashSet::new();
    let mut choices = std::iter::repeat_with(|| base.choose_a(&mut random))
        .filter(|places| used.insert(places.clone()));
    let (mut relations, mut partial) = (Vec::new(), HashMap::new());
    let mut wanted = base.primes.len() + SURPLUS;
    loop {
        let jobs: Vec<_> = choices.by_ref().take(context.threads()).collect();
        let found = context.map(&jobs, |places| Family::new(&base, places).relations(context))?;
        for (mut relation, large_prime) in found.into_iter().flatten() {
            match partial.entry(large_prime) {
                _ if large_prime == 1 => relations.push(relation),
                Entry::Vacant(entry) => drop(entry.insert(relation)),
                Entry::Occupied(entry) => {
                    relation.root *= &entry.get().root;
                    relation.negative ^= entry.get().negative;
                    relation.primes.extend(entry.get().primes.iter().chain(&[large_prime; 2]));
                    relations.push(relation);
                }
            }
        }
        if relations.len() >= wanted {
            if let Some(divisor) = combine(n, &base, &relations, context)? {
                return Ok(divisor);
            }
            wanted = relations.len() + SURPLUS;
        }
    }
}

/// A proper divisor of `n` from some product of the relations that is a square.
fn combine(
    n: &Integer,
    base: &FactorBase,
    relations: &[Relation],
    context: &Context,
) -> Result<Option<Integer>> {
    // The rarest primes come first, so that elimination starts sparse.
    let size = base.primes.len();
    let parities = relations.iter().take_while(|_| context.check().is_ok()).map(|relation| {
        let mut bits = if relation.negative { Bits::unit(size) } else { Bits::default() };
        let places = relation.primes.iter().filter_map(|p| base.primes.binary_search(p).ok());
        places.for_each(|place| bits.flip(size - 1 - place));
        bits
    });
    for square in LinearMap::new(parities).kernel() {
        context.check()?;
        let chosen = || square.ones().map(|i| &relations[i]);
        let mut primes: Vec<u32> = chosen().flat_map(|r| r.primes.iter().copied()).collect();
        primes.sort_unstable();
        let x = chosen().fold(Integer::from(1), |x, relation| x * &relation.root % n);
        let y = primes.iter().step_by(2).fold(Integer::from(1), |y, p| y * p % n);
        let divisor = (x - y).gcd(n);
        if divisor > 1 && divisor < *n {
            return Ok(Some(divisor));
        }
    }
    Ok(None)
}

/// The least primes modulo which N is a square.
struct FactorBase {
    /// N.
    multiple: Integer,
    primes: Vec<u32>,
    /// √N modulo each prime.
    roots: Vec<u32>,
}

impl FactorBase {
    fn new(n: &Integer) -> Self {
        let multiple = n.clone() * multiplier(n);
        // On semiprimes of 100 to 200 bits, a factor of 1.4 either way gains nothing.
        let size = (f64::from(n.significant_bits()) / 21.5 + 2.3).exp2() as usize;
        let with_root = |p: usize| Some((p as u32, sqrt_mod(&multiple, &p.into())?.to_u32()?));
        let (primes, roots) = primal::Primes::all().filter_map(with_root).take(size).unzip();
        Self { multiple, primes, roots }
    }

    /// The places, increasing, of random primes with product near √(2N)/(LENGTH/2). That value
    /// of `a` makes the largest |g(x)| least.
    fn choose_a(&self, random: &mut fastrand::Rng) -> Vec<usize> {
        let mut rest = ln_abs(&self.multiple) / 2.0 - (LENGTH as f64 / 8_f64.sqrt()).ln();
        let ln_prime = |place: usize| f64::from(self.primes[place]).ln();
        let place_of = |ln: f64| {
            let bound = ln.exp();
            self.primes.partition_point(|&p| f64::from(p) < bound).min(self.primes.len() - 1)
        };
        let count = (rest / ln_prime((self.primes.len() / 2).min(200))).ceil();
        let centre = place_of(rest / count);
        let mut places = Vec::new();
        while places.len() < count as usize {
            let last = places.len() + 1 == count as usize;
            let mut place =
                if last { place_of(rest) } else { random.usize(centre * 2 / 3..centre * 3 / 2) };
            while self.roots[place] == 0 || place == 0 || places.contains(&place) {
                place = (place + 1) % self.primes.len();
            }
            rest -= ln_prime(place);
            places.push(place);
        }
        places.sort_unstable();
        places
    }
}

/// The k for which small primes contribute most to values of x² − k·n (Knuth and Schroeppel).
fn multiplier(n: &Integer) -> u32 {
    let score = |k: u32| {
        let multiple = (n * k).complete();
        let twos = [2.0, 0.5, 1.0, 0.5][multiple.mod_u(8) as usize / 2];
        let odd = super::SMALL_PRIMES[1..40].iter().map(|&p| {
            let roots = 1 + multiple.jacobi(&p.into());
            f64::from(roots) * f64::from(p).log2() / f64::from(p - 1)
        });
        twos + odd.sum::<f64>() - f64::from(k).log2() / 2.0
    };
    let candidates = (1..LEAST_SIEVED).step_by(2).filter(|k| k % 9 != 0 && k % 25 != 0);
    candidates.map(|k| (score(k), k)).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(1, |(_, k)| k)
}

/// The polynomials g with one `a`.
struct Family<'a> {
    base: &'a FactorBase,
    a: Integer,
    /// b is a sum of these with signs; each is ±√N modulo one prime of `a` and 0 modulo the rest.
    terms: Vec<Integer>,
    b: Integer,
    /// For each term, 2·term/a modulo each prime: how far a change of its sign moves the roots.
    shifts: Vec<Vec<u32>>,
    /// The two roots of g modulo each prime, as places in the sieve.
    starts: [Vec<u32>; 2],
    /// What the sieve adds for each prime: its length in bits, or 0 if it divides a·N.
    weights: Vec<u8>,
    places: &'a [usize],
}

impl<'a> Family<'a> {
    /// The family whose `a` has the primes at these places of the base.
    fn new(base: &'a FactorBase, places: &'a [usize]) -> Self {
        let a = places.iter().fold(Integer::from(1), |a, &place| a * base.primes[place]);
        let inverse = |x: &Integer, p: u32| inverse_mod(x.mod_u(p).into(), p.into());
        let term = |&place: &usize| {
            let (p, root) = (base.primes[place], u64::from(base.roots[place]));
            let others = (&a / p).complete();
            let scale = inverse(&others, p).expect("the primes differ") * root % u64::from(p);
            others * scale
        };
        let terms: Vec<Integer> = places.iter().map(term).collect();
        let b: Integer = terms.iter().sum();
        let mut shifts = vec![Vec::new(); terms.len()];
        let (mut starts, mut weights) = ([Vec::new(), Vec::new()], Vec::new());
        for (&p, &root) in base.primes.iter().zip(&base.roots) {
            let inverse = inverse(&a, p).filter(|_| root != 0);
            let over_a = |x: u32| (u64::from(x) * inverse.unwrap_or(0) % u64::from(p)) as u32;
            for (shifts, term) in shifts.iter_mut().zip(&terms) {
                shifts.push(over_a(2 * term.mod_u(p)));
            }
            let minus_b = p - b.mod_u(p);
            for (starts, root) in starts.iter_mut().zip([root, p - root]) {
                starts.push((over_a(root + minus_b) + LENGTH as u32 / 2) % p);
            }
            weights.push(inverse.map_or(0, |_| (p + p / 2).ilog2() as u8));
        }
        Self { base, a, terms, b, shifts, starts, weights, places }
    }

    /// The relations from every polynomial, each with its large prime (left out of it) or 1.
    fn relations(mut self, context: &Context) -> Result<Vec<(Relation, u32)>> {
        let large_bound = self.base.primes[self.base.primes.len() - 1] * LARGE_PRIME_RATIO;
        let largest = f64::from(self.base.multiple.significant_bits() - self.a.significant_bits());
        let threshold = (largest - f64::from(large_bound).log2() - SLACK) as u8;
        let mut sieve = vec![0; LENGTH];
        let mut found = Vec::new();
        for index in 1..=1_u32 << (self.terms.len() - 1) {
            context.check()?;
            self.sift(&mut sieve);
            for (block, bytes) in sieve.chunks_exact(64).enumerate() {
                if bytes.iter().fold(0, |most, &byte| byte.max(most)) >= threshold {
                    let hits = (0..64).filter(|&i| bytes[i] >= threshold);
                    found.extend(hits.filter_map(|i| self.relation(64 * block + i, large_bound)));
                }
            }
            // The signs run through a Gray code.
            let term = index.trailing_zeros();
            self.change_sign(term as usize, index >> term & 2 == 0);
        }
        Ok(found)
    }

    /// Sets each byte to about log₂ of the part of g(x) on the sieved primes.
    fn sift(&self, sieve: &mut [u8]) {
        sieve.fill(0);
        let skipped = self.base.primes.partition_point(|&p| p < LEAST_SIEVED);
        let starts = self.starts[0].iter().zip(&self.starts[1]);
        for ((&p, &weight), (&r, &s)) in
            self.base.primes.iter().zip(&self.weights).zip(starts).skip(skipped)
        {
            let (mut low, mut high) = (r.min(s) as usize, r.max(s) as usize);
            while high < sieve.len() {
                sieve[low] = sieve[low].wrapping_add(weight);
                sieve[high] = sieve[high].wrapping_add(weight);
                (low, high) = (low + p as usize, high + p as usize);
            }
            if let Some(byte) = sieve.get_mut(low) {
                *byte = byte.wrapping_add(weight);
            }
        }
    }

    fn change_sign(&mut self, term: usize, to_negative: bool) {
        self.b += &self.terms[term] * if to_negative { -2 } else { 2 };
        for starts in &mut self.starts {
            let steps = self.shifts[term].iter().zip(&self.base.primes);
            for (start, (&shift, &p)) in starts.iter_mut().zip(steps) {
                let sum =
                    start.wrapping_add(if to_negative { shift } else { p.wrapping_sub(shift) });
                *start = sum.min(sum.wrapping_sub(p));
            }
        }
    }

    /// The relation at this place of the sieve, if what the base leaves of g(x) is below the bound.
    fn relation(&self, place: usize, large_bound: u32) -> Option<(Relation, u32)> {
        let root = self.a.clone() * (place as i32 - LENGTH as i32 / 2) + &self.b;
        let mut value = (root.square_ref() - &self.base.multiple).complete().div_exact(&self.a);
        let mut primes: Vec<u32> = self.places.iter().map(|&i| self.base.primes[i]).collect();
        let starts = self.starts[0].iter().zip(&self.starts[1]);
        for ((&p, &weight), (&r, &s)) in self.base.primes.iter().zip(&self.weights).zip(starts) {
            let residue = place as u32 % p;
            if residue == r || residue == s || weight == 0 {
                while value.is_divisible_u(p) {
                    value.div_exact_u_mut(p);
                    primes.push(p);
                }
            }
        }
        let large_prime = value.as_abs().to_u32().filter(|&rest| rest < large_bound)?;
        Some((Relation { root, negative: value < 0, primes }, large_prime))
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::random_prime;
    use super::*;

    #[test]
    fn semiprimes_are_split() {
        let mut random = fastrand::Rng::with_seed(7);
        for bits in [MIN_BITS + 1; 30].into_iter().chain((MIN_BITS + 1..140).step_by(3)) {
            let primes = [bits / 2, bits - bits / 2].map(|bits| random_prime(bits, &mut random));
            let divisor = find_divisor(&primes.iter().product(), &Context::default()).unwrap();
            assert!(primes.contains(&divisor));
        }
    }
}
