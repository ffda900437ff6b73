//! Roots of integer polynomials in Z_p and in Q.

use rug::{Integer, Rational};

use super::poly::Poly;
use super::poly_mod::roots_mod;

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
    fn planted_rational_roots_are_found_once_each() {
        let roots = [(-7, 3), (0, 1), (1, 11), (1, 11), (i64::MAX, 2)];
        let found = rational_roots(&with_roots(&roots, Poly::new([-2, 0, 1])));
        assert_eq!(found, [roots[0], roots[1], roots[2], roots[4]].map(Rational::from));
        assert!(rational_roots(&Poly::new([5])).is_empty());
    }
}
