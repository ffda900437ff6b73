//! Roots of polynomials of degree at most 4 modulo a prime below 2^31, in machine words.

/// Below this prime, trying every residue beats the gcd with x^p − x.
const TRIAL_LIMIT: u64 = 128;

/// A prime below 2^31, with its reciprocal for Barrett's reduction.
#[derive(Clone, Copy, Debug)]
pub struct WordModulus {
    pub p: u64,
    reciprocal: u64,
}

impl WordModulus {
    pub fn new(p: u64) -> Self {
        debug_assert!((2..1 << 31).contains(&p));
        Self { p, reciprocal: u64::MAX / p }
    }

    /// x mod p.
    #[inline]
    pub fn reduce(self, x: u64) -> u64 {
        let rest = x - ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64 * self.p;
        rest.min(rest.wrapping_sub(self.p))
    }
}

/// Coefficients in `0..p` from the constant term up, padded with zeros.
type Coefficients = [u64; 5];

/// The distinct roots, increasing, of the monic polynomial with these `lower` coefficients, which
/// are in `0..p` and start with the constant term.
pub fn roots(lower: &[u64], modulus: WordModulus) -> Vec<u64> {
    let mut f = [0; 5];
    f[..lower.len()].copy_from_slice(lower);
    f[lower.len()] = 1;
    if modulus.p < TRIAL_LIMIT {
        let value = |x: u64| f.iter().rev().fold(0, |value, c| value * x + c);
        return (0..modulus.p).filter(|&x| modulus.reduce(value(x)) == 0).collect();
    }
    let mut frobenius = shifted_power(0, modulus.p, &f, modulus);
    frobenius[1] = modulus.reduce(frobenius[1] + modulus.p - 1);
    let mut roots = Vec::new();
    split(&gcd(f, frobenius, modulus), 0, modulus, &mut roots);
    roots.sort_unstable();
    roots
}

fn degree(f: &Coefficients) -> Option<usize> {
    f.iter().rposition(|&c| c != 0)
}

/// Appends the roots of a monic product of distinct linear factors (Cantor and Zassenhaus).
fn split(f: &Coefficients, shift: u64, modulus: WordModulus, roots: &mut Vec<u64>) {
    let (p, n) = (modulus.p, degree(f).unwrap_or(0));
    if n < 2 {
        return roots.extend((n == 1).then(|| modulus.reduce(p - f[0])));
    }
    let mut character = shifted_power(shift, p / 2, f, modulus);
    character[0] = modulus.reduce(character[0] + p - 1);
    let part = gcd(*f, character, modulus);
    split(&part, shift + 1, modulus, roots);
    split(&quotient(*f, &part, modulus), shift + 1, modulus, roots);
}

/// (x + shift)^exponent modulo the monic f.
fn shifted_power(
    shift: u64,
    exponent: u64,
    f: &Coefficients,
    modulus: WordModulus,
) -> Coefficients {
    match degree(f) {
        Some(1) => power::<1>(shift, exponent, f, modulus),
        Some(2) => power::<2>(shift, exponent, f, modulus),
        Some(3) => power::<3>(shift, exponent, f, modulus),
        _ => power::<4>(shift, exponent, f, modulus),
    }
}

/// [`shifted_power`] for degree N. A word holds four products and a residue.
fn power<const N: usize>(
    shift: u64,
    exponent: u64,
    f: &Coefficients,
    modulus: WordModulus,
) -> Coefficients {
    let negated: [u64; N] = std::array::from_fn(|i| modulus.reduce(modulus.p - f[i]));
    let times = |a: &[u64; N], shift: u64| -> [u64; N] {
        let lower = |i: usize| if i == 0 { 0 } else { a[i - 1] };
        std::array::from_fn(|i| modulus.reduce(lower(i) + a[i] * shift + a[N - 1] * negated[i]))
    };
    // x^N, x^(N + 1), … modulo f.
    let mut high = [negated; N];
    for k in 1..N {
        high[k] = times(&high[k - 1], 0);
    }
    let mut power: [u64; N] = std::array::from_fn(|i| u64::from(i == 0));
    for bit in (0..=exponent.ilog2()).rev() {
        let mut square = [0; 8];
        for i in 0..N {
            for j in 0..N {
                square[i + j] += power[i] * power[j];
            }
        }
        square.iter_mut().take(2 * N - 1).skip(N - 1).for_each(|c| *c = modulus.reduce(*c));
        for (i, c) in power.iter_mut().enumerate() {
            let low = if i + N > 4 && i + 1 < N { modulus.reduce(square[i]) } else { square[i] };
            *c = modulus.reduce((0..N - 1).fold(low, |sum, k| sum + square[N + k] * high[k][i]));
        }
        if exponent >> bit & 1 == 1 {
            power = times(&power, shift);
        }
    }
    std::array::from_fn(|i| if i < N { power[i] } else { 0 })
}

/// The monic greatest common divisor of f ≠ 0 and g, with one inversion.
fn gcd(mut f: Coefficients, mut g: Coefficients, modulus: WordModulus) -> Coefficients {
    while let Some(low) = degree(&g) {
        while let Some(high) = degree(&f).filter(|&high| high >= low) {
            let top = modulus.p - f[high];
            for (i, c) in f[..=high].iter_mut().enumerate() {
                let below = (i + low).checked_sub(high).map_or(0, |j| g[j]);
                *c = modulus.reduce(*c * g[low] + top * below);
            }
        }
        (f, g) = (g, f);
    }
    match degree(&f) {
        Some(n @ 1..) => {
            let inverse = super::modular::inverse_mod(f[n], modulus.p).expect("p is prime");
            f.map(|c| modulus.reduce(c * inverse))
        }
        _ => [1, 0, 0, 0, 0],
    }
}

/// f divided by its monic `divisor`.
fn quotient(mut f: Coefficients, divisor: &Coefficients, modulus: WordModulus) -> Coefficients {
    let n = degree(divisor).unwrap_or(0);
    let mut quotient = [0; 5];
    for k in (0..5 - n).rev() {
        quotient[k] = f[k + n];
        for i in 0..n {
            f[k + i] = modulus.reduce(f[k + i] + (modulus.p - quotient[k]) * divisor[i]);
        }
    }
    quotient
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::poly::Poly;
    use crate::arith::poly_mod::roots_mod;

    #[test]
    fn agrees_with_roots_in_big_integers() {
        let mut random = fastrand::Rng::with_seed(1);
        for p in [2, 3, 127, 131, 257, 65537, (1 << 31) - 1] {
            for n in (1..=4).cycle().take(400) {
                let lower: Vec<u64> = (0..n).map(|_| random.u64(..p)).collect();
                let f = Poly::new(lower.iter().copied().chain([1]));
                assert_eq!(
                    roots_mod(&f, &p.into()),
                    roots(&lower, WordModulus::new(p)),
                    "{f:?} {p}"
                );
            }
        }
    }
}
