//! Polynomials modulo a prime: arithmetic, roots and factors.

use rug::{Complete, Integer};

use super::modular::{residue, sqrt_mod};
use super::poly::Poly;
use super::word_roots::{self, WordModulus};

/// Below these primes, trying every residue beats the gcd with x^p − x: to degree 4, and above.
const TRIAL_LIMITS: [u32; 2] = [50, 2000];

/// The distinct roots of `f` modulo the prime `p`, increasing in `0..p`.
///
/// `f` must not vanish modulo `p`. Costs O(deg² · log p) products modulo p.
pub fn roots_mod(f: &Poly, p: &Integer) -> Vec<Integer> {
    let mut roots = Vec::new();
    if let Some(small) = p.to_u32().filter(|&p| p < TRIAL_LIMITS[usize::from(f.degree() > 4)]) {
        return small_roots(f, small).map(Integer::from).collect();
    }
    let f = monic_mod(f, p);
    if f.degree() <= 2 {
        split(&f, p, &mut roots);
    } else if let Some(p) = p.to_u64().filter(|&p| p < 1 << 31 && f.degree() <= 4) {
        let lower: Vec<u64> =
            f.coefficients()[..f.degree()].iter().map(|c| residue(c, p)).collect();
        roots.extend(word_roots::roots(&lower, WordModulus::new(p)).into_iter().map(Integer::from));
    } else {
        let x = Poly::new([0, 1]);
        split(&gcd_mod(&f, &(&power_mod(&x, p, &f, p) - &x), p), p, &mut roots);
    }
    roots.sort();
    roots.dedup();
    roots
}

/// The roots of `f` modulo a prime below 2^16, by trial.
fn small_roots(f: &Poly, p: u32) -> impl Iterator<Item = u32> {
    let c: Vec<u32> = f.coefficients().iter().map(|c| residue(c, p.into()) as u32).collect();
    (0..p).filter(move |x| c.iter().rev().fold(0, |value, c| (value * x + c) % p) == 0)
}

/// Appends the roots of a monic `f` that is of degree at most 2, or a product of distinct linear
/// factors, modulo an odd prime (Cantor and Zassenhaus).
fn split(f: &Poly, p: &Integer, roots: &mut Vec<Integer>) {
    match f.coefficients() {
        [] | [_] => {}
        [c, _] => roots.push((-c).complete().modulo(p)),
        [c, b, _] => {
            if let Some(root) = sqrt_mod(&(b.square_ref().complete() - c * 4_u32), p) {
                let half = (p + 1_u32).complete() >> 1_u32;
                roots.extend([-root.clone(), root].map(|root| ((root - b) * &half).modulo(p)));
            }
        }
        _ => {
            let half = (p >> 1_u32).complete();
            for shift in 0_u32.. {
                let character = power_mod(&Poly::new([shift, 1]), &half, f, p);
                let part = gcd_mod(f, &(&character - &Poly::new([1])), p);
                if (1..f.degree()).contains(&part.degree()) {
                    split(&divide_mod(f, &part, p).0, p, roots);
                    return split(&part, p, roots);
                }
            }
        }
    }
}

/// f with coefficients in `0..p`.
pub fn reduced_mod(f: &Poly, p: &Integer) -> Poly {
    Poly::new(f.coefficients().iter().map(|c| c.modulo_ref(p)))
}

/// The monic multiple of f modulo the prime p, or 0.
pub fn monic_mod(f: &Poly, p: &Integer) -> Poly {
    let f = reduced_mod(f, p);
    match f.leading().clone().invert(p) {
        Ok(inverse) if inverse != 1 => reduced_mod(&(&f * &inverse), p),
        _ => f,
    }
}

/// Quotient and remainder of f by a monic `divisor`, modulo p.
pub fn divide_mod(f: &Poly, divisor: &Poly, p: &Integer) -> (Poly, Poly) {
    let mut c = f.coefficients().to_vec();
    let degree = divisor.degree();
    for top in (degree..c.len()).rev() {
        let (low, high) = c.split_at_mut(top);
        high[0].modulo_mut(p);
        for (c, d) in low[top - degree..].iter_mut().zip(divisor.coefficients()) {
            *c -= d * &high[0];
        }
    }
    let quotient = c.split_off(degree.min(c.len()));
    (Poly::new(quotient), Poly::new(c.into_iter().map(|c| c.modulo(p))))
}

/// The monic greatest common divisor modulo the prime p.
pub fn gcd_mod(f: &Poly, g: &Poly, p: &Integer) -> Poly {
    let (mut f, mut g) = (monic_mod(f, p), monic_mod(g, p));
    while !g.is_zero() {
        let remainder = monic_mod(&divide_mod(&f, &g, p).1, p);
        (f, g) = (g, remainder);
    }
    f
}

/// base^exponent modulo p and the monic `modulus`.
pub fn power_mod(base: &Poly, exponent: &Integer, modulus: &Poly, p: &Integer) -> Poly {
    (0..exponent.significant_bits()).rev().fold(Poly::new([1]), |power, bit| {
        let square = &power * &power;
        let product = if exponent.get_bit(bit) { &square * base } else { square };
        divide_mod(&product, modulus, p).1
    })
}

/// The distinct monic irreducible factors modulo p of a monic f of degree at most 4.
pub fn irreducible_factors(f: &Poly, p: &Integer) -> Vec<Poly> {
    let (mut rest, mut factors) = (reduced_mod(f, p), Vec::new());
    for root in roots_mod(f, p) {
        let factor = Poly::new([(-root.clone()).modulo(p), 1.into()]);
        while rest.at_mod(&root, p).is_zero() {
            rest = divide_mod(&rest, &factor, p).0;
        }
        factors.push(factor);
    }
    if let Some(factor) = (rest.degree() == 4).then(|| quadratic_factor(&rest, p)).flatten() {
        rest = divide_mod(&rest, &factor, p).0;
        factors.extend((factor != rest).then_some(factor));
    }
    factors.extend((rest.degree() > 0).then_some(rest));
    factors
}

/// A monic quadratic factor of a monic quartic that has no root modulo p.
fn quadratic_factor(f: &Poly, p: &Integer) -> Option<Poly> {
    // From this prime on, some shift separates two irreducible quadratics (Weil's bound).
    if let Some(small) = p.to_u32().filter(|&p| p < 11) {
        let mut quadratics = (0..small * small).map(|k| Poly::new([k % small, k / small, 1]));
        return quadratics.find(|g| divide_mod(f, g, p).1.is_zero());
    }
    let repeated = gcd_mod(f, &f.derivative(), p);
    if repeated.degree() == 2 {
        return Some(repeated);
    }
    let (x, square) = (Poly::new([0, 1]), p.square_ref().complete());
    if power_mod(&x, &square, f, p) != x {
        return None;
    }
    let half = square >> 1_u32;
    let character = |shift: u32| &power_mod(&Poly::new([shift, 1]), &half, f, p) - &Poly::new([1]);
    (0..u32::MAX).map(|shift| gcd_mod(f, &character(shift), p)).find(|g| g.degree() == 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_modulo_a_prime_agree_with_trial() {
        let mut random = fastrand::Rng::with_seed(2);
        for p in [2_u32, 3, 53, 2003, 7681] {
            for degree in (1..=6).cycle().take(60) {
                let f = Poly::new((0..degree).map(|_| random.i32(-4..5)).chain([1]));
                let expected: Vec<Integer> = small_roots(&f, p).map(Into::into).collect();
                assert_eq!(roots_mod(&f, &p.into()), expected, "{f:?} mod {p}");
            }
        }
    }

    #[test]
    fn planted_roots_are_found_modulo_a_large_prime() {
        let p = (Integer::from(1) << 127) - 1;
        let planted = [5_i64, 5, 9, 1 << 40, 0].iter();
        let f = planted.fold(Poly::new([1, 0, 1]), |f, root| &f * &Poly::new([-root, 1]));
        assert_eq!(roots_mod(&f, &p), [0_i64, 5, 9, 1 << 40]);
    }
}
