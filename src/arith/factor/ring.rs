//! Arithmetic modulo the number being factored.

use rug::integer::Order;
use rug::{Complete, Integer};

/// The integers modulo an odd number.
pub(super) trait Ring: Sync {
    type Element: Clone;

    fn modulus(&self) -> &Integer;
    fn element(&self, x: Integer) -> Self::Element;
    /// The integer in `0..modulus` that `x` stands for.
    fn lift(&self, x: &Self::Element) -> Integer;
    fn add(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn sub(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn mul(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;

    fn gcd(&self, x: &Self::Element) -> Integer {
        self.lift(x).gcd(self.modulus())
    }
}

/// Any modulus, through GMP.
pub(super) struct Plain<'a>(pub &'a Integer);

impl Ring for Plain<'_> {
    type Element = Integer;

    fn modulus(&self) -> &Integer {
        self.0
    }

    fn element(&self, x: Integer) -> Integer {
        x % self.0
    }

    fn lift(&self, x: &Integer) -> Integer {
        x.modulo_ref(self.0).complete()
    }

    fn add(&self, x: &Integer, y: &Integer) -> Integer {
        (x + y).complete()
    }

    fn sub(&self, x: &Integer, y: &Integer) -> Integer {
        (x - y).complete()
    }

    fn mul(&self, x: &Integer, y: &Integer) -> Integer {
        (x * y).complete() % self.0
    }
}

/// A modulus n below 2^(64·N − 1). The residue x is held as x·2^(64·N) mod n, low word first.
pub(super) struct Montgomery<'a, const N: usize> {
    modulus: &'a Integer,
    words: [u64; N],
    /// −1/n modulo 2^64.
    inverse: u64,
}

impl<'a, const N: usize> Montgomery<'a, N> {
    pub fn new(modulus: &'a Integer) -> Self {
        let words = to_words(modulus);
        let newton = |x: u64, _| x.wrapping_mul(x.wrapping_mul(words[0]).wrapping_add(2));
        Self { modulus, words, inverse: (0..6).fold(1, newton) }
    }
}

fn to_words<const N: usize>(x: &Integer) -> [u64; N] {
    let mut words = [0; N];
    x.write_digits(&mut words, Order::Lsf);
    words
}

/// The low and high words of a·b + c + d.
#[inline]
fn multiply_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let sum = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(d);
    (sum as u64, (sum >> 64) as u64)
}

/// x + y or x − y modulo 2^(64·N), as `step` does it to words, and the last carry.
#[inline]
fn ripple<const N: usize>(
    x: &[u64; N],
    y: &[u64; N],
    step: impl Fn(u64, u64) -> (u64, bool),
) -> ([u64; N], bool) {
    let (mut words, mut carry) = ([0; N], false);
    for i in 0..N {
        let (partial, first) = step(x[i], y[i]);
        let (word, second) = step(partial, carry.into());
        (words[i], carry) = (word, first | second);
    }
    (words, carry)
}

impl<const N: usize> Ring for Montgomery<'_, N> {
    type Element = [u64; N];

    fn modulus(&self) -> &Integer {
        self.modulus
    }

    fn element(&self, x: Integer) -> [u64; N] {
        to_words(&(x << (64 * N)).modulo(self.modulus))
    }

    fn lift(&self, x: &[u64; N]) -> Integer {
        Integer::from_digits(&self.mul(x, &to_words(Integer::ONE)), Order::Lsf)
    }

    #[inline]
    fn add(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        self.sub(&ripple(x, y, u64::overflowing_add).0, &self.words)
    }

    /// Also right for x < 2n and y = n, which is how sums and products are reduced.
    #[inline]
    fn sub(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        let (difference, negative) = ripple(x, y, u64::overflowing_sub);
        let correction = std::hint::select_unpredictable(negative, self.words, [0; N]);
        ripple(&difference, &correction, u64::overflowing_add).0
    }

    /// The spare top bit of the modulus keeps every partial result within N words.
    #[inline]
    fn mul(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        let mut t = [0; N];
        for &y in y {
            let (low, mut carry) = multiply_add(x[0], y, t[0], 0);
            let m = low.wrapping_mul(self.inverse);
            let mut reduction_carry = multiply_add(m, self.words[0], low, 0).1;
            for j in 1..N {
                let word;
                (word, carry) = multiply_add(x[j], y, t[j], carry);
                (t[j - 1], reduction_carry) = multiply_add(m, self.words[j], word, reduction_carry);
            }
            t[N - 1] = carry + reduction_carry;
        }
        self.sub(&t, &self.words)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::random_prime;
    use super::*;

    fn orbit(ring: &impl Ring) -> Integer {
        let (mut x, mut y) = (ring.element((-1).into()), ring.element((-3).into()));
        for _ in 0..200 {
            (x, y) = (ring.mul(&ring.add(&x, &y), &x), ring.mul(&ring.sub(&x, &y), &y));
        }
        ring.lift(&x)
    }

    #[test]
    fn montgomery_form_agrees_with_gmp() {
        let fullest = |words: u32| (Integer::from(1) << (64 * words - 1)) - 19;
        let mut random = fastrand::Rng::with_seed(5);
        for n in [fullest(1), random_prime(21, &mut random)] {
            assert_eq!(orbit(&Montgomery::<1>::new(&n)), orbit(&Plain(&n)));
        }
        for n in [fullest(3), random_prime(128, &mut random)] {
            assert_eq!(orbit(&Montgomery::<3>::new(&n)), orbit(&Plain(&n)));
        }
    }
}
