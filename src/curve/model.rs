//! Weierstrass models and their invariants.

use rug::{Complete, Rational};

use crate::{Error, Result};

/// y² + a1·xy + a3·y = x³ + a2·x² + a4·x + a6 over Q, with non-zero discriminant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Curve {
    pub a1: Rational,
    pub a2: Rational,
    pub a3: Rational,
    pub a4: Rational,
    pub a6: Rational,
}

impl Curve {
    /// The curve \[a1, a2, a3, a4, a6\]; an error if it is singular.
    pub fn new<C: Into<Rational>>(ainvs: [C; 5]) -> Result<Self> {
        let [a1, a2, a3, a4, a6] = ainvs.map(Into::into);
        let curve = Self { a1, a2, a3, a4, a6 };
        if curve.discriminant().is_zero() {
            return Err(Error::Invalid("the curve is singular: its discriminant is 0".into()));
        }
        Ok(curve)
    }

    /// y² = x³ + a·x² + b·x + c; an error if it is singular.
    pub fn from_cubic<C: Into<Rational>>([a, b, c]: [C; 3]) -> Result<Self> {
        Self::new([Rational::new(), a.into(), Rational::new(), b.into(), c.into()])
    }

    pub fn ainvs(&self) -> [&Rational; 5] {
        [&self.a1, &self.a2, &self.a3, &self.a4, &self.a6]
    }

    /// \[b2, b4, b6, b8\]: (2y + a1·x + a3)² = 4x³ + b2·x² + 2·b4·x + b6, and 4·b8 = b2·b6 − b4².
    pub fn b_invariants(&self) -> [Rational; 4] {
        let Self { a1, a2, a3, a4, a6 } = self;
        let b2 = a1.square_ref().complete() + (a2 * 4_u32).complete();
        let b4 = (a1 * a3).complete() + (a4 * 2_u32).complete();
        let b6 = a3.square_ref().complete() + (a6 * 4_u32).complete();
        let b8 = ((&b2 * &b6).complete() - b4.square_ref().complete()) / 4_u32;
        [b2, b4, b6, b8]
    }

    /// \[c4, c6\]: the curve is isomorphic to y² = x³ − 27·c4·x − 54·c6.
    pub fn c_invariants(&self) -> [Rational; 2] {
        let [b2, b4, b6, _] = self.b_invariants();
        let c4 = b2.square_ref().complete() - (&b4 * 24_u32).complete();
        let c6 = (b4 * 12_u32 - &c4) * b2 - b6 * 216_u32;
        [c4, c6]
    }

    pub fn discriminant(&self) -> Rational {
        let [c4, c6] = self.c_invariants();
        (c4.square_ref().complete() * c4 - c6.square()) / 1728_u32
    }

    pub fn j_invariant(&self) -> Rational {
        let [c4, _] = self.c_invariants();
        c4.square_ref().complete() * c4 / self.discriminant()
    }
}
