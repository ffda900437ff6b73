//! Points of y² = g(x, z) over R and Q_p.

use std::collections::VecDeque;

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::Quartic;
use crate::arith::integer::valuation;
use crate::arith::place::Place;
use crate::arith::poly::Poly;
use crate::arith::poly_mod::{monic_mod, reduced_mod, roots_mod};
use crate::arith::real_roots::separators;

/// Past this prime, Weil's bound gives a non-zero square among the values of any quartic that is
/// not a constant times a square.
const WEIL_LIMIT: u32 = 23;

impl Quartic {
    /// Integers (x, z) at which g is a non-zero square at the place. `None` proves that the curve
    /// has no point there, as such points are dense.
    pub fn local_point(&self, place: &Place) -> Option<(Integer, Integer)> {
        let (zero, one) = (Integer::new(), Integer::from(1));
        if place.is_square(&self.0[0]) {
            return Some((one, zero));
        }
        let Place::Prime(p) = place else {
            let points = separators(&self.affine()).into_iter();
            return points.map(rug::Rational::into_numer_denom).find(|(x, z)| self.at(x, z) > 0);
        };
        if let Some(x) = square_value(self.affine(), place, p) {
            return Some((x, one));
        }
        square_value(self.at_infinity().zoomed(&zero, p), place, p).map(|z| (one, z * p))
    }
}

/// What is known of the values of a polynomial on Z_p.
enum Verdict {
    SquareAt(Integer),
    /// Only these residues modulo p can give a square.
    Within(Vec<Integer>),
}

/// An integer at which the squarefree `f` is a non-zero square in Q_p, if Z_p has one.
///
/// Discs are taken widest first. Those without a root of f die out, and those about a simple root
/// soon hold a square, so the depth is at most about the valuation of the discriminant.
fn square_value(f: Poly, place: &Place, p: &Integer) -> Option<Integer> {
    let mut discs = VecDeque::from([(f, Integer::new(), Integer::from(1))]);
    while let Some((f, centre, radius)) = discs.pop_front() {
        if place.is_square(f.coefficient(0)) {
            return Some(centre);
        }
        match if *p == 2 { examine_at_two(&f, place) } else { examine(&f, place, p) } {
            Verdict::SquareAt(t) => return Some(centre + t * radius),
            Verdict::Within(residues) => discs.extend(
                residues
                    .into_iter()
                    .map(|t| (f.zoomed(&t, p), t * &radius + &centre, (&radius * p).complete())),
            ),
        }
    }
    None
}

/// For f(0) not a non-zero square in Q_2.
fn examine_at_two(f: &Poly, place: &Place) -> Verdict {
    let order = |c: &Integer| c.find_one(0);
    // The class of f(0) shows in one more of its bits for each of its own that is 0.
    let settled = order(f.coefficient(0)).is_some_and(|v| {
        let needed = v + 1 + place.class(f.coefficient(0)).trailing_zeros();
        f.coefficients()[1..].iter().filter_map(order).all(|w| w >= needed)
    });
    Verdict::Within(if settled { Vec::new() } else { vec![0.into(), 1.into()] })
}

fn examine(f: &Poly, place: &Place, p: &Integer) -> Verdict {
    let content = f.coefficients().iter().map(|c| valuation(c, p)).min().unwrap_or(0);
    let divisor = p.pow(content).complete();
    let unit = Poly::new(f.coefficients().iter().map(|c| c.div_exact_ref(&divisor)));
    let unit = reduced_mod(&unit, p);
    if content % 2 == 0 {
        let hopeless =
            || !place.is_square(unit.leading()) && is_square_mod(&monic_mod(&unit, p), p);
        let tries = if *p > WEIL_LIMIT && hopeless() { 0 } else { p.to_u32().unwrap_or(u32::MAX) };
        if let Some(t) = (1..tries).map(Integer::from).find(|t| unit.at(t).jacobi(p) == 1) {
            return Verdict::SquareAt(t);
        }
    }
    Verdict::Within(roots_mod(&unit, p))
}

/// Whether a monic f of degree at most 4 is a square modulo the odd prime p.
fn is_square_mod(f: &Poly, p: &Integer) -> bool {
    let gap = |b: &Integer, c: &Integer| (c * 4_u32).complete() - b.square_ref().complete();
    match f.coefficients() {
        [_] => true,
        [c, b, _] => gap(b, c).is_divisible(p),
        // The root would be x² + (b/2)·x + gap/8.
        [e, d, c, b, _] => {
            (gap(b, c) * b - d * 8_u32).is_divisible(p)
                && (gap(b, c).square() - e * 64_u32).is_divisible(p)
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solubility_agrees_with_trying_every_residue() {
        let mut random = fastrand::Rng::with_seed(10);
        for (p, depth) in [(2_u32, 11), (3, 7), (5, 5), (29, 2)] {
            let place = Place::Prime(p.into());
            let mut insoluble = 0;
            for _ in 0..250 {
                let mut draw = || Integer::from(random.i32(-9..10) * p.pow(random.u32(..3)) as i32);
                let quartic = Quartic([(); 5].map(|()| draw()));
                let [i, j] = quartic.invariants();
                if i.pow(3) * 4 == j.square() {
                    continue;
                }
                if let Some((x, z)) = quartic.local_point(&place) {
                    assert!(place.is_square(&quartic.at(&x, &z)));
                    continue;
                }
                insoluble += 1;
                for t in (0..p.pow(depth)).map(Integer::from) {
                    assert!(!place.is_square(&quartic.at(&t, Integer::ONE)), "{quartic:?}");
                    assert!(!place.is_square(&quartic.at(Integer::ONE, &t)), "{quartic:?}");
                }
            }
            assert!(insoluble > 0);
        }
    }

    #[test]
    fn a_narrow_real_arc_is_found() {
        let narrow = &Poly::new([-1, 0, -1]) * &Poly::new([1_000_001_000_000_i64, -2_000_001, 1]);
        let (x, z) = Quartic::from_poly(&narrow).local_point(&Place::Real).unwrap();
        assert_eq!(x / z, 1_000_000);
        assert_eq!(Quartic([-1, 0, 1, 0, -1].map(Integer::from)).local_point(&Place::Real), None);
    }
}
