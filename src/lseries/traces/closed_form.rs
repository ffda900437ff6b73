//! a_p where the reduction has j = 0 or 1728, from p = u² + 3v² or p = u² + v².
//!
//! a_p is Hasse's invariant modulo p, a binomial coefficient times a power. By Gauss and Jacobi
//! that coefficient is 2u, so with the sign of u fixed by u ≡ 1 modulo 4 or 3,
//!
//! ```text
//! y² = x³ + a·x:  a_p ≡ 2u·a^((p − 1)/4),        y² = x³ + b:  a_p ≡ 2u·b^((p − 1)/6).
//! ```
//!
//! A prime with no such u is supersingular.

use super::fields::{Digits, Fields, nearest_integer};
use crate::simd::{Doubles, Isa, Kernel};

#[derive(Clone, Copy)]
pub enum Automorphisms {
    /// j = 1728.
    Four = 4,
    /// j = 0.
    Six = 6,
}

/// The a_p at increasing `primes` above 16, in time linear in their spread and in √p.
pub struct ClosedForm<'a> {
    pub automorphisms: Automorphisms,
    /// The a or b that is not 0.
    pub coefficient: &'a Digits,
    pub primes: &'a [u64],
}

impl Kernel for ClosedForm<'_> {
    type Output = Vec<i32>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Vec<i32> {
        let mut traces = vec![0; self.primes.len()];
        let (Some(&first), Some(&last)) = (self.primes.first(), self.primes.last()) else {
            return traces;
        };
        let table = representations(self.automorphisms, first, last);
        let u = |p: u64| table[((p - first) / 2) as usize];
        let slots: Vec<usize> = (0..traces.len()).filter(|&i| u(self.primes[i]) != 0).collect();
        let split: Vec<u64> = slots.iter().map(|&i| self.primes[i]).collect();

        let lanes = I::Doubles::LANES;
        let order = I::Doubles::splat(f64::from(self.automorphisms as u8));
        for (primes, slots) in split.chunks(lanes).zip(slots.chunks(lanes)) {
            let f = Fields::<I::Doubles, true>::new(primes);
            let unit = f.power(f.residue(self.coefficient), (f.p - Doubles::splat(1.0)) / order);
            let binomial =
                Doubles::from_fn(|l| primes.get(l).map_or(0.0, |&p| f64::from(2 * u(p))));
            for (&slot, &trace) in slots.iter().zip(f.reduce(f.mul(unit, binomial)).lanes()) {
                traces[slot] = nearest_integer(trace) as i32;
            }
        }
        traces
    }
}

/// For each odd n from `first` to `last`, a u of the right sign with n = u² + v² (u odd) or
/// n = u² + 3v², or else 0. Listing the lattice points is far cheaper than Cornacchia's method.
fn representations(automorphisms: Automorphisms, first: u64, last: u64) -> Vec<i32> {
    let (weight, modulus, v_step) = match automorphisms {
        Automorphisms::Four => (1, 4, 2),
        Automorphisms::Six => (3, 3, 1),
    };
    let mut table = vec![0; ((last - first) / 2 + 1) as usize];
    // The least u with u² + weight·v² ≥ first, which falls as v rises.
    let mut least = first.isqrt() + 1;
    for v in (v_step..=(last / weight).isqrt()).step_by(v_step as usize) {
        let base = weight * v * v;
        while least > 0 && (least - 1).pow(2) + base >= first {
            least -= 1;
        }
        let mut u = least + (least + v + 1) % 2;
        while u * u + base <= last {
            let sign = if u % modulus == 1 { 1 } else { -1 };
            table[((u * u + base - first) / 2) as usize] = sign * u as i32;
            u += 2;
        }
    }
    table
}
