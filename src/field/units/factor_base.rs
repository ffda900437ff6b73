//! The ideals of T, and trial division by the primes below them.

use rug::Integer;

use crate::arith::primes::primes_in;
use crate::field::{Element, NumberField, SmallIdeal};
use crate::{Context, Error, Result};

/// With about 23000 ideals below this, the matrix of relations takes 100 MB.
const MAX_BOUND: u64 = 1 << 18;

/// T: the ideals above S, which come first in the numbering, and then ideals of degree 1.
#[derive(Clone, Debug, Default)]
pub struct FactorBase {
    /// T has every ideal of degree 1 above the primes below this, and above the `extra` ones.
    pub bound: u64,
    pub extra: Vec<u64>,
    /// The number of ideals above S.
    pub in_s: usize,
    /// The ideals outside S.
    pub small: Vec<SmallIdeal>,
    /// The odd primes below T that fit a word, increasing.
    divisors: Vec<Divisor>,
    has_two: bool,
}

/// An odd prime q. It divides n exactly when n·inverse ≤ limit, and that product is then n/q.
#[derive(Clone, Copy, Debug)]
struct Divisor {
    q: u64,
    inverse: u64,
    limit: u64,
}

/// The inverse of an odd number modulo 2^128, by Newton's method.
pub fn wrapping_inverse(n: u128) -> u128 {
    let low = n as u64;
    let step = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(low.wrapping_mul(x)));
    let half = u128::from((0..4).fold(low.wrapping_mul(3) ^ 2, step));
    half.wrapping_mul(2_u128.wrapping_sub(n.wrapping_mul(half)))
}

impl FactorBase {
    /// The `extra` primes must be increasing.
    pub fn new(field: &NumberField, bound: u64, extra: &[u64], context: &Context) -> Result<Self> {
        if bound > MAX_BOUND {
            return Err(Error::Limit(format!("the field needs primes beyond {MAX_BOUND}")));
        }
        let extra: Vec<u64> = extra.iter().copied().filter(|&q| q >= bound).collect();
        let mut small = Vec::new();
        for q in primes_in(0..bound).into_iter().chain(extra.iter().copied()) {
            context.check()?;
            small.extend(field.small_ideals(q));
        }
        let in_s = field.primes().iter().filter_map(Integer::to_u64);
        let mut primes: Vec<u64> = in_s.chain(small.iter().map(|ideal| ideal.q)).collect();
        primes.sort_unstable();
        primes.dedup();
        let divisor = |&q: &u64| Divisor {
            q,
            inverse: wrapping_inverse(q.into()) as u64,
            limit: u64::MAX / q,
        };
        let divisors = primes.iter().filter(|&&q| q != 2).map(divisor).collect();
        let has_two = primes.first() == Some(&2);
        Ok(Self { bound, extra, in_s: field.ideals().len(), small, divisors, has_two })
    }

    /// The number of ideals.
    pub fn len(&self) -> usize {
        self.in_s + self.small.len()
    }

    /// (τ, p) such that (1, τ/p) is the inverse of the ideal with this index.
    pub fn inverse(&self, field: &NumberField, index: usize) -> (Element, Integer) {
        match index.checked_sub(self.in_s) {
            Some(i) => (self.small[i].tau(field), self.small[i].q.into()),
            None => (field.ideals()[index].tau().to_vec(), field.ideals()[index].p.clone()),
        }
    }

    /// Whether dividing n > 0 by primes below T leaves less than `rest`. They are appended to
    /// `primes`, as often as they divide. A number that starts badly is given up early.
    pub fn divide(&self, n: u128, rest: u64, primes: &mut Vec<u64>) -> bool {
        /// A large base is tried in full only if its first sixteenth removes 30% of the digits.
        /// Most smooth numbers pass, and about one in eight of the others.
        const LARGE: usize = 256;
        let twos = if self.has_two { n.trailing_zeros() } else { 0 };
        primes.extend(std::iter::repeat_n(2, twos as usize));
        let count = self.divisors.len();
        let (first, later) = self.divisors.split_at(if count < LARGE { count } else { count / 16 });
        let left = divide_by(first, n >> twos, rest, primes);
        let promising = 10 * (left / u128::from(rest)).max(1).ilog2() <= 7 * n.ilog2();
        (if promising { divide_by(later, left, rest, primes) } else { left }) < u128::from(rest)
    }

    /// The valuations on T of an x whose norm is the product of the `primes` and of `also`, a
    /// prime of S to a power. `None` if an ideal outside T divides x, or might.
    pub fn valuations(
        &self,
        field: &NumberField,
        x: &[Integer],
        primes: &mut [u64],
        also: Option<(&Integer, usize)>,
    ) -> Option<Vec<(usize, u32)>> {
        primes.sort_unstable();
        let mut valuations = self.valuations_outside_s(field, x, primes)?;
        let mut first = 0;
        for above in field.ideals().chunk_by(|a, b| a.p == b.p) {
            let p = &above[0].p;
            let listed = p.to_u64().map_or(0, |p| primes.iter().filter(|&&q| q == p).count());
            let mut left =
                listed + also.filter(|&(q, _)| q == p).map_or(0, |(_, exponent)| exponent);
            for (k, ideal) in above.iter().enumerate() {
                // The last ideal has what the others leave of the norm.
                let most = left / ideal.degree;
                let v = if most == 0 || k + 1 == above.len() {
                    most as u32
                } else {
                    ideal.valuation(x)
                };
                left -= v as usize * ideal.degree;
                valuations.extend((v > 0).then_some((first + k, v)));
            }
            first += above.len();
        }
        Some(valuations)
    }

    /// The part of [`FactorBase::valuations`] at the small ideals, for increasing `primes`.
    fn valuations_outside_s(
        &self,
        field: &NumberField,
        x: &[Integer],
        primes: &[u64],
    ) -> Option<Vec<(usize, u32)>> {
        let mut valuations = Vec::with_capacity(primes.len() + 1);
        for run in primes.chunk_by(|p, q| p == q) {
            let first = self.small.partition_point(|ideal| ideal.q < run[0]);
            let above = self.small[first..].iter().take_while(|ideal| ideal.q == run[0]);
            let (count, before) = (above.clone().count(), valuations.len());
            let dividing =
                above.zip(self.in_s + first..).filter(|(ideal, _)| ideal.residue(x) == 0);
            valuations.extend(dividing.map(|(_, index)| (index, 1)));
            match &mut valuations[before..] {
                found if count == 0 || found.len() == run.len() => {}
                // No ideal of higher degree has a share in the norm.
                [(_, v)] if run.len() == 2 || count == field.degree() => *v = run.len() as u32,
                _ => return None,
            }
        }
        Some(valuations)
    }
}

/// n without the `divisors`, which are appended to `primes`. It may stop once below `rest`.
fn divide_by(mut divisors: &[Divisor], mut n: u128, rest: u64, primes: &mut Vec<u64>) -> u128 {
    while n >> 64 != 0 {
        let Some(k) = divisors.iter().position(|divisor| divisor.divides_wide(n)) else { return n };
        divisors = &divisors[k..];
        n /= u128::from(divisors[0].q);
        primes.push(divisors[0].q);
    }
    let mut n = n as u64;
    while n >= rest {
        let divides = |divisor: &Divisor| n.wrapping_mul(divisor.inverse) <= divisor.limit;
        let Some(k) = divisors.iter().position(divides) else { break };
        divisors = &divisors[k..];
        n = n.wrapping_mul(divisors[0].inverse);
        primes.push(divisors[0].q);
    }
    n.into()
}

impl Divisor {
    /// Whether q divides n, by one step of Montgomery's reduction.
    #[inline]
    fn divides_wide(&self, n: u128) -> bool {
        let multiple = u128::from((n as u64).wrapping_mul(self.inverse)) * u128::from(self.q);
        ((n >> 64) as u64).abs_diff((multiple >> 64) as u64).wrapping_mul(self.inverse)
            <= self.limit
    }
}
