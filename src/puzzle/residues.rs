//! What a formula's value can be modulo a prime, when signs are left open.

use rug::Rational;

use crate::arith::formula::{Algebra, Evaluated, Exact, NoValue};
use crate::arith::modular::{inverse_mod, jacobi, pow_mod, residue, sqrt_mod};

/// What is known of a rational.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Residue {
    Exactly(Rational),
    /// It is integral at the prime, and congruent to this.
    One(u64),
    /// It is integral at the prime, and congruent to one of these.
    Among(Vec<u64>),
}

/// The rationals as seen modulo an odd prime below 2³².
///
/// Whatever might not be integral at the prime is [`NoValue::Opaque`]. So is the numerator or the
/// denominator of a value that is not known exactly.
pub struct Residues(pub u64);

impl Residues {
    pub fn reduce(&self, x: &Rational) -> Option<u64> {
        let p = self.0;
        Some(residue(x.numer(), p) * inverse_mod(residue(x.denom(), p), p)? % p)
    }

    /// x or −x.
    pub fn either_sign(&self, x: &Residue) -> Evaluated<Residue> {
        self.image(x, |r| Ok([r, (self.0 - r) % self.0]))
    }

    /// False only if x is not 0.
    pub fn may_vanish(&self, x: &Residue) -> bool {
        self.choices(x).map_or(true, |choices| choices.contains(&0))
    }

    /// False only if x is not a square.
    pub fn may_be_square(&self, x: &Residue) -> bool {
        self.choices(x).map_or(true, |choices| choices.iter().any(|&r| jacobi(r, self.0) >= 0))
    }

    fn choices(&self, x: &Residue) -> Evaluated<Vec<u64>> {
        Ok(match x {
            Residue::Exactly(x) => vec![self.reduce(x).ok_or(NoValue::Opaque)?],
            Residue::One(r) => vec![*r],
            Residue::Among(choices) => choices.clone(),
        })
    }

    /// All that `outcomes` makes of the choices for x. If that is nothing, x has no square root.
    fn image<I: IntoIterator<Item = u64>>(
        &self,
        x: &Residue,
        outcomes: impl Fn(u64) -> Evaluated<I>,
    ) -> Evaluated<Residue> {
        let mut all = Vec::new();
        for r in self.choices(x)? {
            all.extend(outcomes(r)?);
        }
        all.sort_unstable();
        all.dedup();
        match all[..] {
            [] => Err(NoValue::Irrational),
            [r] => Ok(Residue::One(r)),
            _ => Ok(Residue::Among(all)),
        }
    }

    fn join(&self, x: &Residue, y: &Residue, join: fn(u64, u64) -> u64) -> Evaluated<Residue> {
        if let (Residue::One(r), Residue::One(s)) = (x, y) {
            return Ok(Residue::One(join(*r, *s) % self.0));
        }
        let others = self.choices(y)?;
        self.image(x, |r| Ok(others.iter().map(move |&s| join(r, s) % self.0)))
    }
}

impl Algebra for Residues {
    type Element = Residue;

    fn embed(&self, x: Rational) -> Residue {
        Residue::Exactly(x)
    }

    fn constant(&self, x: &Residue) -> Option<Rational> {
        if let Residue::Exactly(x) = x { Some(x.clone()) } else { None }
    }

    fn add(&self, x: Residue, y: &Residue) -> Evaluated<Residue> {
        match (x, y) {
            (Residue::Exactly(x), Residue::Exactly(y)) => Exact.add(x, y).map(Residue::Exactly),
            (x, y) => self.join(&x, y, |r, s| r + s),
        }
    }

    fn multiply(&self, x: Residue, y: &Residue) -> Evaluated<Residue> {
        match (x, y) {
            (Residue::Exactly(x), Residue::Exactly(y)) => {
                Exact.multiply(x, y).map(Residue::Exactly)
            }
            (x, y) => self.join(&x, y, |r, s| r * s),
        }
    }

    fn invert(&self, x: Residue) -> Evaluated<Residue> {
        match x {
            Residue::Exactly(x) => Exact.invert(x).map(Residue::Exactly),
            x => self.image(&x, |r| inverse_mod(r, self.0).map(|s| [s]).ok_or(NoValue::Opaque)),
        }
    }

    fn power(&self, x: Residue, n: u32) -> Evaluated<Residue> {
        match x {
            Residue::Exactly(x) => Exact.power(x, n).map(Residue::Exactly),
            x => self.image(&x, |r| Ok([pow_mod(r, n.into(), self.0)])),
        }
    }

    fn square_root(&self, x: &Residue) -> Evaluated<Residue> {
        let root = |r: u64| sqrt_mod(&r.into(), &self.0.into())?.to_u64();
        self.either_sign(&self.image(x, |r| Ok(root(r)))?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::arith::formula::Formula::{self, *};

    fn random_formula(random: &mut fastrand::Rng, depth: u32) -> Formula {
        let kind = random.u8(..if depth == 0 { 2 } else { 9 });
        let (small, bottom) = (random.u8(..4), random.i32(1..9));
        let mut part = || random_formula(random, depth - 1);
        match kind {
            0 => Number((small, bottom).into()),
            1 => Variable(usize::from(small % 2)),
            2 => Sum(vec![part(), part()]),
            3 => Product(vec![part(), part()]),
            4 => Negative(part().into()),
            5 => Inverse(part().into()),
            6 => Power(part().into(), small.into()),
            7 => Numerator(part().into()),
            _ => SquareRoot(part().into()),
        }
    }

    #[test]
    fn the_true_value_is_always_among_the_choices() {
        let (mut random, context) = (fastrand::Rng::with_seed(4), Context::default());
        let (field, mut compared) = (Residues(7), 0);
        for _ in 0..20_000 {
            let formula = random_formula(&mut random, 3);
            let [x, y] = [(); 2].map(|()| Rational::from((random.i32(-9..30), random.i32(1..5))));
            let [r, s] = [&x, &y].map(|x| Residue::One(field.reduce(x).unwrap()));
            let seen = formula.evaluate(&field, &[r, field.either_sign(&s).unwrap()], &context);
            let exact = formula.value(&[x, y.abs()], &context);
            match seen.and_then(|seen| field.choices(&seen)) {
                Ok(choices) if exact != Err(NoValue::Irrational) => {
                    assert!(choices.contains(&field.reduce(&exact.unwrap()).unwrap()));
                    compared += 1;
                }
                Err(NoValue::Irrational) => assert_eq!(exact, Err(NoValue::Irrational)),
                _ => {}
            }
        }
        assert!(compared > 10_000);
    }
}
