//! p-adic numbers that know how many of their digits are right.

use rug::ops::Pow;
use rug::{Assign, Complete, Integer, Rational};

use super::integer::ln_abs;
use super::modular::sqrt_mod;
use super::ring::{Completion, Normed, Ring};

/// The valuation of an exact 0; sums of two stay within an `i32`.
const INFINITE: i32 = 1 << 28;

/// unit·p^valuation + O(p^(valuation + digits)). With no digits it is O(p^valuation).
#[derive(Clone, Debug)]
pub struct Padic {
    unit: Integer,
    valuation: i32,
    digits: i32,
}

impl Padic {
    /// The valuation, or a lower bound for what cannot be told from 0.
    pub fn valuation(&self) -> i32 {
        self.valuation
    }

    /// The e of the error O(p^e).
    pub fn precision(&self) -> i32 {
        self.valuation + self.digits
    }
}

/// Q_p, keeping at most a fixed number of digits after the first non-zero one.
#[derive(Clone, Debug)]
pub struct Padics {
    /// 1, p, …, p^digits.
    powers: Vec<Integer>,
    is_dyadic: bool,
}

impl Padics {
    /// The primality of p is assumed.
    pub fn new(p: &Integer, digits: u32) -> Self {
        let powers = std::iter::successors(Some(Integer::from(1)), |q| Some((q * p).complete()));
        Self { powers: powers.take(digits.max(1) as usize + 1).collect(), is_dyadic: *p == 2 }
    }

    pub fn prime(&self) -> &Integer {
        &self.powers[1]
    }

    pub fn digits(&self) -> i32 {
        self.powers.len() as i32 - 1
    }

    /// p^exponent, for an exponent in `0..=digits`.
    pub fn power(&self, exponent: i32) -> &Integer {
        &self.powers[exponent as usize]
    }

    /// n + O(p^digits).
    pub fn residue_class(&self, n: &Integer) -> Padic {
        self.sum(std::iter::once(([n, Integer::ONE], 0, self.digits())))
    }

    /// x/p^shift, which must be integral, as an integer that is right modulo p^digits as far as x
    /// is known.
    pub fn shifted(&self, x: &Padic, shift: i32) -> Integer {
        let power = self.powers.get((x.valuation - shift) as usize);
        power.map_or_else(Integer::new, |power| (&x.unit * power).complete())
    }

    fn reduce(&self, n: &mut Integer, digits: i32) {
        if self.is_dyadic {
            n.keep_bits_mut(digits as u32);
        } else {
            n.modulo_mut(self.power(digits));
        }
    }

    /// Divides n ≠ 0 by its power of p, and returns the exponent.
    fn remove_prime(&self, n: &mut Integer) -> i32 {
        if self.is_dyadic {
            let zeros = n.find_one(0).unwrap_or(0);
            *n >>= zeros;
            zeros as i32
        } else if n.is_divisible(self.prime()) {
            n.remove_factor_mut(self.prime()) as i32
        } else {
            0
        }
    }

    /// Σ m·n·p^valuation, each term being right to that many digits past its valuation.
    fn sum<'a>(&self, terms: impl Iterator<Item = ([&'a Integer; 2], i32, i32)> + Clone) -> Padic {
        let (least, precision) =
            terms.clone().fold((INFINITE, INFINITE), |(least, precision), (_, v, digits)| {
                (least.min(v), precision.min(v + digits))
            });
        let (mut unit, mut scratch) = (Integer::new(), Integer::new());
        for ([m, n], valuation, _) in terms.filter(|term| term.1 < precision) {
            if valuation == least {
                unit += m * n;
            } else {
                scratch.assign(m * n);
                unit += &scratch * self.power(valuation - least);
            }
        }
        self.reduce(&mut unit, precision - least);
        let valuation =
            if unit.is_zero() { precision } else { least + self.remove_prime(&mut unit) };
        Padic { unit, valuation, digits: precision - valuation }
    }
}

impl Ring for Padics {
    type Element = Padic;

    fn integer(&self, n: &Integer) -> Padic {
        let mut unit = n.clone();
        if n.is_zero() {
            return Padic { unit, valuation: INFINITE, digits: 0 };
        }
        let valuation = self.remove_prime(&mut unit);
        self.reduce(&mut unit, self.digits());
        Padic { unit, valuation, digits: self.digits() }
    }

    fn combination<'a>(
        &self,
        terms: impl Iterator<Item = (&'a Integer, &'a Padic)> + Clone,
    ) -> Padic {
        self.sum(terms.map(|(n, x)| ([n, &x.unit], x.valuation, x.digits)))
    }

    fn dot<'a>(&self, terms: impl Iterator<Item = (&'a Padic, &'a Padic)> + Clone) -> Padic {
        self.sum(
            terms.map(|(x, y)| {
                ([&x.unit, &y.unit], x.valuation + y.valuation, x.digits.min(y.digits))
            }),
        )
    }

    fn inverse(&self, x: &Padic) -> Option<Padic> {
        let unit = x.unit.invert_ref(self.power(x.digits)).filter(|_| x.digits > 0)?.into();
        Some(Padic { unit, valuation: -x.valuation, digits: x.digits })
    }

    /// Newton's method for the inverse root, which needs no division.
    fn sqrt(&self, x: &Padic) -> Option<Padic> {
        let (p, lost) = (self.prime(), i32::from(self.is_dyadic));
        if x.valuation % 2 != 0 || x.digits <= 2 * lost {
            return None;
        }
        let (mut inverse, mut right) = if self.is_dyadic {
            (x.unit.mod_u(8) == 1).then(|| (Integer::from(1), 3))?
        } else {
            (sqrt_mod(&x.unit, p)?.invert(p).ok()?, 1)
        };
        while right < x.digits && x.unit != 1 {
            right = (2 * (right - lost)).min(x.digits);
            let mut factor = 3_u32 - inverse.square_ref().complete() * &x.unit;
            if factor.is_odd() {
                factor += self.power(right);
            }
            inverse *= factor >> 1_u32;
            self.reduce(&mut inverse, right);
        }
        let (mut unit, digits) = (inverse * &x.unit, x.digits - lost);
        self.reduce(&mut unit, digits);
        Some(Padic { unit, valuation: x.valuation / 2, digits })
    }
}

impl Completion for Padics {
    fn approximation(&self, x: &Padic) -> Option<Rational> {
        (x.digits > 2 * i32::from(self.is_dyadic))
            .then(|| Rational::from(self.prime()).pow(x.valuation) * &x.unit)
    }
}

impl Normed for Padics {
    fn ln_abs(&self, x: &Padic) -> f64 {
        -f64::from(x.valuation) * ln_abs(self.prime())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::valuation;
    use crate::arith::place::Place;

    #[test]
    fn exactly_the_squares_have_roots_and_the_claimed_digits_are_right() {
        for p in [2, 3, 5, 13].map(Integer::from) {
            let (short, long) = (Padics::new(&p, 12), Padics::new(&p, 40));
            for n in (-300..300).map(Integer::from) {
                let [rough, fine] = [&short, &long].map(|ring| {
                    let root = ring.sqrt(&ring.integer(&n))?;
                    Some(ring.sub(&ring.inverse(&root)?, &ring.integer(&7.into())))
                });
                assert_eq!(rough.is_some(), Place::Prime(p.clone()).is_square(&n));
                let Some((rough, fine)) = rough.zip(fine) else { continue };
                let error = long.shifted(&rough, -5) - long.shifted(&fine, -5);
                assert!(rough.precision() > 5);
                assert!(valuation(&error, &p) as i32 - 5 >= rough.precision());
            }
        }
    }
}
