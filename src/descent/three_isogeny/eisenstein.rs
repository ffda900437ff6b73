//! The elements of Z\[ω\] whose cube roots give the fields of the cubic characters.

use rug::{Complete, Integer};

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
    // The shortest vector of the ideal (p, ω − root), by Gauss's reduction.
    let form = |[a, b]: &Eisenstein, [c, d]: &Eisenstein| {
        ((a * c).complete() + b * d) * 2_u32 - a * d - b * c
    };
    let (mut long, mut short) = ([p.clone(), 0.into()], [-smaller_cube_root(p), 1.into()]);
    while form(&short, &short) != (p * 2_u32).complete() {
        let quotient = form(&long, &short).div_rem_round(form(&short, &short)).0;
        long.iter_mut().zip(&short).for_each(|(x, y)| *x -= &quotient * y);
        std::mem::swap(&mut long, &mut short);
    }
    while !short[1].is_divisible_u(3) {
        short = product(&short, &omega);
    }
    short
}
