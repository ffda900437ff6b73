//! The completions of Q: square classes and the Hilbert symbol.

use rug::{Complete, Integer};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    Real,
    Prime(Integer),
}

/// An element of Q_v*/squares as bits, so that a product is an exclusive or.
///
/// Over R: the sign. At odd p: the valuation, then whether the unit part is a non-residue.
/// At 2: the valuation, then (u − 1)/2 and (u² − 1)/8 for the unit part u.
pub type SquareClass = u8;

impl Place {
    /// The real place, and then these primes.
    pub fn list(primes: &[Integer]) -> Vec<Self> {
        std::iter::once(Self::Real).chain(primes.iter().cloned().map(Self::Prime)).collect()
    }

    /// The dimension of Q_v*/squares.
    pub fn class_bits(&self) -> u32 {
        match self {
            Self::Real => 1,
            Self::Prime(p) => 2 + u32::from(*p == 2),
        }
    }

    /// The class of n ≠ 0.
    pub fn class(&self, n: &Integer) -> SquareClass {
        match self {
            Self::Real => u8::from(*n < 0),
            Self::Prime(p) if *p == 2 => {
                let v = n.find_one(0).unwrap_or(0);
                let (second, third) = (n.get_bit(v + 1), n.get_bit(v + 2));
                (v & 1) as u8 | u8::from(second) << 1 | u8::from(second != third) << 2
            }
            Self::Prime(p) => match n.jacobi(p) {
                0 => {
                    let (unit, v) = n.remove_factor_ref(p).complete();
                    (v & 1) as u8 | u8::from(unit.jacobi(p) < 0) << 1
                }
                symbol => u8::from(symbol < 0) << 1,
            },
        }
    }

    /// Whether n is a non-zero square here.
    pub fn is_square(&self, n: &Integer) -> bool {
        !n.is_zero() && self.class(n) == 0
    }

    /// A small integer in the class.
    pub fn representative(&self, class: SquareClass) -> Integer {
        let Self::Prime(p) = self else { return Integer::from(1 - 2 * i32::from(class)) };
        let mut unit = Integer::from(1);
        while self.class(&unit) != class & !1 {
            unit += 1;
        }
        if class & 1 == 1 { unit * p } else { unit }
    }

    /// Whether the Hilbert symbol (a, b) is −1: whether a·x² + b·y² = 1 is insoluble here.
    pub fn hilbert(&self, a: SquareClass, b: SquareClass) -> bool {
        let exponent = match self {
            Self::Real => a & b,
            Self::Prime(p) if *p == 2 => (a & b) >> 1 ^ a & b >> 2 ^ b & a >> 2,
            Self::Prime(p) => a & b & u8::from(p.get_bit(1)) ^ a & b >> 1 ^ b & a >> 1,
        };
        exponent & 1 == 1
    }
}

/// Square classes at one place, as a basis with distinct leading bits.
#[derive(Default)]
pub struct Subgroup(pub Vec<SquareClass>);

impl Subgroup {
    fn reduce(&self, class: SquareClass) -> SquareClass {
        self.0.iter().fold(class, |class, element| class.min(class ^ element))
    }

    pub fn contains(&self, class: SquareClass) -> bool {
        self.reduce(class) == 0
    }

    /// Adds the class, and tells whether it was new.
    pub fn insert(&mut self, class: SquareClass) -> bool {
        let class = self.reduce(class);
        self.0.extend((class != 0).then_some(class));
        class != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hilbert_reciprocity_holds_and_norms_pair_trivially() {
        let places = Place::list(&[2, 3, 5, 7, 11, 13, 17, 19, 23].map(Integer::from));
        let symbol = |v: &Place, a: i32, b: i32| v.hilbert(v.class(&a.into()), v.class(&b.into()));
        let numbers = || (-28..=28).filter(|&n| n != 0);
        for (a, b) in numbers().flat_map(|a| numbers().map(move |b| (a, b))) {
            assert_eq!(places.iter().filter(|v| symbol(v, a, b)).count() % 2, 0);
            assert!(a == b * b || places.iter().all(|v| !symbol(v, a, b * b - a)));
        }
        assert!(symbol(&places[1], -1, -1) && symbol(&places[2], 2, 3));
        for place in &places {
            assert!(
                (0..1 << place.class_bits()).all(|c| place.class(&place.representative(c)) == c)
            );
        }
    }
}
