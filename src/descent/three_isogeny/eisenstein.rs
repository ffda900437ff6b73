//! The elements of Z\[ω\] whose cube roots give the fields of the cubic characters.

use rug::{Complete, Integer};

use crate::arith::lll::reduce_gram;
use crate::arith::matrix::Matrix;
use crate::arith::modular::sqrt_mod;

/// The smaller primitive cube root of unity modulo a prime p ≡ 1 (mod 3).
pub fn smaller_cube_root(p: &Integer) -> Integer {
    let root = sqrt_mod(&Integer::from(-3), p).expect("the prime is 1 modulo 3");
    (if root.is_odd() { root } else { p - root }) >> 1_u32
}

/// a + b·ω, where ω² + ω + 1 = 0.
pub type Eisenstein = [Integer; 2];

pub fn product([a, b]: &Eisenstein, [c, d]: &Eisenstein) -> Eisenstein {
    let bd = (b * d).complete();
    [(a * c).complete() - &bd, (a * d).complete() + b * c - bd]
}

pub fn conjugate([a, b]: &Eisenstein) -> Eisenstein {
    [(a - b).complete(), (-b).complete()]
}

/// The α for which α/ᾱ is a Kummer generator of the cubic character at p: a prime above p that is
/// ±1 modulo 3, or at 3 a cube root of unity.
pub fn kummer_element(p: &Integer) -> Eisenstein {
    let omega = [0.into(), 1.into()];
    if *p == 3 {
        return omega;
    }
    // The shortest vector of the ideal (p, ω − root). The next has three times its norm, so LLL finds it.
    let basis = Matrix::from_rows([[p.clone(), 0.into()], [-smaller_cube_root(p), 1.into()]]);
    let gram = &(&basis * &Matrix::from_rows([[2, -1], [-1, 2]])) * &basis.transpose();
    let reduced = &reduce_gram(&gram).expect("the norm is definite") * &basis;
    let mut short = [0, 1].map(|j| reduced[0][j].clone());
    while !short[1].is_divisible_u(3) {
        short = product(&short, &omega);
    }
    short
}
