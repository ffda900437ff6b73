//! Roots of integer polynomials modulo a prime, in Z_p and in Q.

use rug::{Complete, Integer, Rational};

use super::modular::{residue, sqrt_mod};
use super::poly::Poly;
use super::word_roots::{self, WordModulus};

/// Below this prime, trying every residue beats the gcd with x^p − x.
const TRIAL_LIMIT: u32 = 2000;

/// The distinct roots of `f` modulo the prime `p`, increasing in `0..p`.
///
/// `f` must not vanish modulo `p`. Costs O(deg² · log p) products modulo p.
pub fn roots_mod(f: &Poly, p: &Integer) -> Vec<Integer> {
    let mut roots = Vec::new();
    if let Some(small) = p.to_u32().filter(|&p| p < TRIAL_LIMIT && (p < 50 || f.degree() > 4)) {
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

/// Lifts a simple root modulo `p` by Newton's method: the root modulo some power of `p` that
/// exceeds `bound`, and that power.
pub fn lift_root(f: &Poly, mut root: Integer, p: &Integer, bound: &Integer) -> (Integer, Integer) {
    let derivative = f.derivative();
    let mut modulus = p.clone();
    while modulus <= *bound {
        let inverse = derivative.at_mod(&root, &modulus).invert(&modulus);
        modulus.square_mut();
        let step = f.at_mod(&root, &modulus) * inverse.expect("the root is simple");
        root = (root - step).modulo(&modulus);
    }
    (root, modulus)
}

/// The distinct rational roots of a non-zero `f`, increasing. Nothing is factored: the roots
/// modulo a small prime are lifted past Cauchy's bound and tried.
pub fn rational_roots(f: &Poly) -> Vec<Rational> {
    /// After this many primes with a multiple root, f is made squarefree.
    const PATIENCE: usize = 8;
    let mut f = f.clone().primitive();
    for (tries, p) in (11_u64..).filter(|&p| primal::is_prime(p)).enumerate() {
        if tries == PATIENCE {
            let repeated = f.gcd(&f.derivative());
            f = f.divided_exactly(&repeated);
        }
        let (p, derivative) = (Integer::from(p), f.derivative());
        if f.leading().is_divisible(&p) {
            continue;
        }
        let residues = roots_mod(&f, &p);
        if residues.iter().all(|root| !derivative.at_mod(root, &p).is_zero()) {
            let mut roots: Vec<_> =
                residues.into_iter().filter_map(|root| rational_lift(&f, root, &p)).collect();
            roots.sort();
            return roots;
        }
    }
    unreachable!("a squarefree polynomial has only simple roots modulo almost every prime")
}

/// The rational root above a simple root modulo `p`, if the p-adic root there is rational.
fn rational_lift(f: &Poly, root: Integer, p: &Integer) -> Option<Rational> {
    // leading · root is an integer, at most twice the largest coefficient in size.
    let bits = f.coefficients().iter().map(Integer::significant_bits).max()?;
    let (root, modulus) = lift_root(f, root, p, &(Integer::from(4) << bits));
    let numerator = (root * f.leading()).div_rem_round(modulus).1;
    let vanishes = f.at_homogeneous(&numerator, f.leading(), f.degree()).is_zero();
    vanishes.then(|| Rational::from((numerator, f.leading())))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_roots(roots: &[(i64, i64)], cofactor: Poly) -> Poly {
        roots.iter().fold(cofactor, |f, &(top, bottom)| &f * &Poly::new([-top, bottom]))
    }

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
        let f = with_roots(&[(5, 1), (5, 1), (9, 1), (1 << 40, 1), (0, 1)], Poly::new([1, 0, 1]));
        assert_eq!(roots_mod(&f, &p), [0_i64, 5, 9, 1 << 40]);
    }

    #[test]
    fn planted_rational_roots_are_found_once_each() {
        let roots = [(-7, 3), (0, 1), (1, 11), (1, 11), (i64::MAX, 2)];
        let found = rational_roots(&with_roots(&roots, Poly::new([-2, 0, 1])));
        assert_eq!(found, [roots[0], roots[1], roots[2], roots[4]].map(Rational::from));
        assert!(rational_roots(&Poly::new([5])).is_empty());
    }
}
