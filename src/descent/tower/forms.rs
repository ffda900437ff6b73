//! The forms of stages 2 to 5. Each is `None` if it cannot be found, or if the context has ended.

use rug::{Complete, Integer};

use super::halving::halve;
use super::identities::Identities;
use super::lift::{Forms, Shape};
use crate::arith::matrix::Matrix;
use crate::descent::two_isogeny::FirstCover;

/// (u², v², w) = d₂·M·(l², lm, m²). With M⁻¹ = N/e, the row comes from N and the twist is e·d₂:
/// e is returned too.
pub fn second(cover: &FirstCover) -> Option<(Forms, Integer)> {
    let (inverse, divisor) = cover.conic.inverse()?;
    let mut down = cover.conic.with_rows(0..2);
    down[0].iter_mut().for_each(|entry| *entry *= &cover.twist);
    let shape = Shape::Single { kept: 2 };
    Some((Forms { row: inverse.with_rows(0..2), shape, down: Some(down) }, divisor))
}

/// (l, m, u) = M₁·(s², st, t²) and (l, m, v) = d₃·M₂·(s′², s′t′, t′²).
pub fn third(cover: &FirstCover, second_twist: &Integer, primes: &[Integer]) -> Option<Forms> {
    let conics = [0, 1].map(|row| cover.half(row, second_twist, primes));
    let inverses = [conics[0].inverse()?, conics[1].inverse()?];
    let scale = inverses[0].1.lcm_ref(&inverses[1].1).complete();
    let [untwisted, row] = [0, 1].map(|half| {
        let (inverse, divisor) = &inverses[half];
        let picked = Matrix::identity(4).with_rows([2, 3, half]);
        let mut row = &inverse.with_rows(0..2) * &picked;
        let factor = scale.div_exact_ref(divisor).complete();
        row.entries_mut().iter_mut().for_each(|entry| *entry *= &factor);
        row
    });
    let down = Some(conics[0].with_rows(0..2));
    Some(Forms { row, shape: Shape::Pair { row: untwisted, scale }, down })
}

/// y halves the system (u, v, l, m, ss′, st′, ts′, tt′), and its Wronskians omit u and v.
pub fn fourth(identities: &mut Identities, primes: &[Integer]) -> Option<Forms> {
    let system = Matrix::identity(8);
    let products = halve(identities, &system, &system.with_rows(2..8), primes)?;
    Some(Forms { row: products.with_rows(0..4), shape: Shape::Single { kept: 4 }, down: None })
}

/// The products of the coordinates x of the 4-covering, as forms in (s, t, s′, t′, y).
pub fn four_covering(identities: &mut Identities, primes: &[Integer]) -> Option<Matrix> {
    let system = Matrix::identity(8);
    halve(identities, &system, &system.with_rows(2..8), primes)
}

/// x and x′ halve the system (s, t, s′, t′, y), and their Wronskians omit s, t and s′, t′.
pub fn fifth(identities: &mut Identities, primes: &[Integer]) -> Option<Forms> {
    let system = Matrix::identity(8);
    let untwisted = four_covering(identities, primes)?;
    let twisted = halve(identities, &system, &system.with_rows([0, 1, 4, 5, 6, 7]), primes)?;
    Some(Forms {
        row: twisted.with_rows(0..4),
        shape: Shape::Pair { row: untwisted.with_rows(0..4), scale: Integer::from(1) },
        down: Some(untwisted.left_inverse()?.0.with_rows(0..2).primitive()),
    })
}
