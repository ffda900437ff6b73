//! a_p by counting points, in time linear in p.

use super::MinimalCurve;
use crate::arith::modular::residue;

/// p minus the number of affine points modulo p, which is a_p at good and bad primes alike.
pub fn count_trace(curve: &MinimalCurve, p: u64) -> i32 {
    if p == 2 {
        let [a1, a2, a3, a4, a6] = curve.ainvs.each_ref().map(|a| residue(a, 2));
        let on_curve = |&(x, y): &(u64, u64)| (y * (1 + a1 * x + a3) + x * (1 + a2 + a4)) % 2 == a6;
        return 2 - [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter(on_curve).count() as i32;
    }
    let add = |a: u64, b: u64| if a + b >= p { a + b - p } else { a + b };
    let mut character = vec![-1_i8; p as usize];
    character[0] = 0;
    let mut square = 0;
    for odd in (1..p).step_by(2) {
        square = add(square, odd);
        character[square as usize] = 1;
    }
    // The values of 4x³ + b2·x² + 2·b4·x + b6, by finite differences.
    let [b2, b4, mut value] = [0, 1, 2].map(|i| residue(&curve.b[i], p));
    let (mut first, mut second, third) = ((4 + b2 + 2 * b4) % p, (24 + 2 * b2) % p, 24 % p);
    let mut trace = 0;
    for _ in 0..p {
        trace -= i32::from(character[value as usize]);
        (value, first, second) = (add(value, first), add(first, second), add(second, third));
    }
    trace
}
