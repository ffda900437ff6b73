//! Tate's algorithm: the reduction of a minimal model at one prime.

use std::fmt;

use rug::{Complete, Integer};

use super::MinimalCurve;
use super::root_number::additive_root_number;
use crate::arith::integer::valuation;
use crate::arith::poly::Poly;
use crate::arith::poly_mod::roots_mod;

/// The type of the special fibre of the Néron model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kodaira {
    I(u32),
    II,
    III,
    IV,
    IStar(u32),
    IVStar,
    IIIStar,
    IIStar,
}

impl Kodaira {
    /// The number of irreducible components of a singular fibre, over the algebraic closure.
    pub fn components(self) -> u32 {
        match self {
            Self::I(n) => n,
            Self::II => 1,
            Self::III => 2,
            Self::IV => 3,
            Self::IStar(n) => n + 5,
            Self::IVStar => 7,
            Self::IIIStar => 8,
            Self::IIStar => 9,
        }
    }
}

impl fmt::Display for Kodaira {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::I(n) => write!(f, "I{n}"),
            Self::II => write!(f, "II"),
            Self::III => write!(f, "III"),
            Self::IV => write!(f, "IV"),
            Self::IStar(n) => write!(f, "I{n}*"),
            Self::IVStar => write!(f, "IV*"),
            Self::IIIStar => write!(f, "III*"),
            Self::IIStar => write!(f, "II*"),
        }
    }
}

/// A curve at a prime of bad reduction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reduction {
    pub prime: Integer,
    pub kodaira: Kodaira,
    pub conductor_exponent: u32,
    pub discriminant_valuation: u32,
    /// The index in E(Q_p) of the points with non-singular reduction.
    pub tamagawa: u32,
    /// a_p: 1 if split multiplicative, −1 if non-split, 0 if additive.
    pub trace: i8,
    pub root_number: i8,
}

impl Reduction {
    /// The reduction at `p`, or `None` if it is good. Primality is assumed.
    pub fn new(curve: &MinimalCurve, p: &Integer) -> Option<Self> {
        let n = valuation(&curve.discriminant, p);
        if n == 0 {
            return None;
        }
        let ((kodaira, tamagawa), trace, root_number) = if curve.c4.is_divisible(p) {
            let fibre = match p.to_u32() {
                Some(p @ (2 | 3)) => LocalModel { a: curve.ainvs.clone(), p }.fibre(),
                _ => tame_fibre(curve, p, n),
            };
            (fibre, 0, additive_root_number(curve, p))
        } else {
            // The tangents at the node are defined over Q_p(√−c6).
            let trace = curve.c6.as_neg().kronecker(p) as i8;
            ((Kodaira::I(n), if trace == 1 { n } else { 2 - n % 2 }), trace, -trace)
        };
        Some(Self {
            prime: p.clone(),
            kodaira,
            // Ogg's formula.
            conductor_exponent: n + 1 - kodaira.components(),
            discriminant_valuation: n,
            tamagawa,
            trace,
            root_number,
        })
    }
}

/// Type and Tamagawa number of additive reduction at p ≥ 5, where v(Δ) = n.
fn tame_fibre(curve: &MinimalCurve, p: &Integer, n: u32) -> (Kodaira, u32) {
    let is_square = |x: &Integer| x.remove_factor_ref(p).complete().0.jacobi(p) == 1;
    let if_square = |x: &Integer, yes, no| if is_square(x) { yes } else { no };
    let MinimalCurve { c4, c6, discriminant, .. } = curve;
    match n {
        7.. if valuation(c4, p) == 2 => {
            let twist = if n % 2 == 1 { c6 } else { Integer::ONE };
            (Kodaira::IStar(n - 6), if_square(&(discriminant * twist).complete(), 4, 2))
        }
        2 => (Kodaira::II, 1),
        3 => (Kodaira::III, 2),
        4 => (Kodaira::IV, if_square(&(c6 * -6_i32).complete(), 3, 1)),
        // A cubic whose discriminant is not a square has exactly one root.
        6 if !is_square(discriminant) => (Kodaira::IStar(0), 2),
        6 => {
            let square = p.square_ref().complete();
            let (a, b) = ((c4 / &square).complete() * -3, c6 / (square * p) * -2);
            let cubic = Poly::new([b, a, 0.into(), 1.into()]);
            (Kodaira::IStar(0), 1 + roots_mod(&cubic, p).len() as u32)
        }
        8 => (Kodaira::IVStar, if_square(&(c6 * -6_i32).complete(), 3, 1)),
        9 => (Kodaira::IIIStar, 2),
        _ => (Kodaira::IIStar, 1),
    }
}

/// The roots in F_p of a polynomial of degree 2 or 3.
enum Roots {
    /// There is no multiple root, and this many simple ones.
    Simple(u32),
    Multiple(u32),
}

/// A minimal model with additive reduction at p = 2 or 3, as Tate's algorithm moves it.
struct LocalModel {
    a: [Integer; 5],
    p: u32,
}

impl LocalModel {
    /// Type and Tamagawa number. Each step moves a multiple root to 0, and reads further digits.
    fn fibre(mut self) -> (Kodaira, u32) {
        self.move_cusp_to_origin();
        if self.digit(6, 1) != 0 {
            return (Kodaira::II, 1);
        }
        if self.digit(4, 1) != 0 {
            return (Kodaira::III, 2);
        }
        if let Some(roots) = self.resolve_y(1) {
            return (Kodaira::IV, 1 + roots);
        }
        match self.roots(&[1, self.digit(2, 1), self.digit(4, 2), self.digit(6, 3)]) {
            Roots::Simple(roots) => return (Kodaira::IStar(0), 1 + roots),
            Roots::Multiple(root) => self.shift_x(&(root * self.p).into()),
        }
        if self.digit(2, 1) != 0 {
            return self.star_fibre();
        }
        match self.resolve_y(2) {
            Some(roots) => (Kodaira::IVStar, 1 + roots),
            None if self.digit(4, 3) != 0 => (Kodaira::IIIStar, 2),
            None => (Kodaira::IIStar, 1),
        }
    }

    /// The chain of type Iₙ*, n > 0: quadratics in y and in x by turns, until one is separable.
    fn star_fibre(mut self) -> (Kodaira, u32) {
        let mut n = 1;
        loop {
            let k = n / 2 + 1;
            if let Some(roots) = if n % 2 == 1 { self.resolve_y(k + 1) } else { self.resolve_x(k) }
            {
                return (Kodaira::IStar(n), 2 + roots);
            }
            n += 1;
        }
    }

    /// Makes p divide every coefficient: the cusp is then (0, 0), with tangent y = 0.
    fn move_cusp_to_origin(&mut self) {
        let p = self.p;
        let [a1, a2, a3, a4, a6] = self.a.each_ref().map(|a| a.mod_u(p));
        let (r, s, t) = if p == 2 {
            (a4, a2 + a4, a4 * a2 + a6)
        } else {
            let r = 2 * (a3 * a3 + a6) % 3;
            (r, a1, a1 * r + a3)
        };
        self.shift_x(&r.into());
        self.shift_y(s, &t.into());
    }

    /// The number of roots of the equation in y/pᵏ if it is separable; else its root moves to 0.
    fn resolve_y(&mut self, k: u32) -> Option<u32> {
        match self.roots(&[1, self.digit(3, k), self.p - self.digit(6, 2 * k)]) {
            Roots::Simple(roots) => return Some(roots),
            Roots::Multiple(root) => self.shift_y(0, &(self.power(k) * root)),
        }
        None
    }

    /// The same for the quadratic in x/pᵏ.
    fn resolve_x(&mut self, k: u32) -> Option<u32> {
        match self.roots(&[self.digit(2, 1), self.digit(4, k + 1), self.digit(6, 2 * k + 1)]) {
            Roots::Simple(roots) => return Some(roots),
            Roots::Multiple(root) => self.shift_x(&(self.power(k) * root)),
        }
        None
    }

    /// The roots modulo p of the polynomial with these coefficients, the leading one first.
    fn roots(&self, coefficients: &[u32]) -> Roots {
        let mut simple = 0;
        for x in 0..self.p {
            let (value, slope) =
                coefficients.iter().fold((0, 0), |(f, d), c| (f * x + c, d * x + f));
            match (value % self.p, slope % self.p) {
                (0, 0) => return Roots::Multiple(x),
                (0, _) => simple += 1,
                _ => {}
            }
        }
        Roots::Simple(simple)
    }

    fn power(&self, k: u32) -> Integer {
        Integer::u_pow_u(self.p, k).complete()
    }

    /// aᵢ/pᵏ modulo p, where pᵏ divides aᵢ.
    fn digit(&self, i: usize, k: u32) -> u32 {
        let a = &self.a[i.min(5) - 1];
        match self.p.checked_pow(k + 1) {
            Some(modulus) => a.mod_u(modulus) / (modulus / self.p),
            None => (a / self.power(k)).mod_u(self.p),
        }
    }

    /// Substitutes x + r for x.
    fn shift_x(&mut self, r: &Integer) {
        let [a1, a2, a3, a4, a6] = &mut self.a;
        *a3 += &*a1 * r;
        *a2 += r;
        *a4 += &*a2 * r;
        *a6 += &*a4 * r;
        *a2 += r;
        *a4 += &*a2 * r;
        *a2 += r;
    }

    /// Substitutes y + s·x + t for y.
    fn shift_y(&mut self, s: u32, t: &Integer) {
        let [a1, a2, a3, a4, a6] = &mut self.a;
        *a1 += s;
        *a3 += t;
        *a2 -= &*a1 * s;
        *a4 -= &*a1 * t;
        *a4 -= &*a3 * s;
        *a6 -= &*a3 * t;
        *a1 += s;
        *a3 += t;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::curve::Curve;

    #[test]
    fn every_type_agrees_with_pari() {
        // The curve, the prime, then type, conductor exponent, Tamagawa number and root number.
        let cases = [
            ([0, 0, 0, -4, 0], 2, "I2*", 6, 4, -1),
            ([0, 0, 0, 1, 2], 2, "I1*", 3, 4, -1),
            ([0, 1, 0, 3, -1], 2, "IV*", 2, 3, -1),
            ([0, -1, 0, 0, -4], 2, "III*", 3, 2, 1),
            ([0, -1, 0, 11, -3], 2, "II*", 4, 1, -1),
            ([0, 0, 0, 1, -2], 2, "I0*", 4, 2, 1),
            ([0, 0, 0, 1, 0], 2, "II", 6, 1, -1),
            ([0, 0, 0, -1, 0], 2, "III", 5, 2, -1),
            ([0, 0, 0, 0, 1], 2, "IV", 2, 3, -1),
            ([0, 0, 0, -21, 20], 3, "I2*", 2, 4, -1),
            ([0, 0, 0, 6, -7], 3, "I1*", 2, 4, -1),
            ([0, 0, 0, 27, -27], 3, "IV*", 3, 3, -1),
            ([0, 0, 0, -27, 0], 3, "III*", 2, 2, 1),
            ([0, 0, 0, 54, -54], 3, "II*", 3, 1, 1),
            ([0, 0, 0, -9, 0], 3, "I0*", 2, 4, -1),
            ([0, 0, 0, 0, 2], 3, "II", 3, 1, 1),
            ([0, 0, 0, 0, -1], 3, "III", 2, 2, 1),
            ([0, 0, 0, 6, 2], 3, "IV", 3, 3, 1),
            ([0, 1, 0, 4, -6], 3, "I4", 1, 4, -1),
            ([0, 1, 0, -8, 238], 5, "I2*", 2, 4, 1),
            ([0, -1, 1, 117, -82], 5, "I1*", 2, 4, 1),
            ([0, 1, 0, 42, -287], 5, "IV*", 2, 3, -1),
            ([0, -1, 0, -83, -88], 5, "III*", 2, 2, -1),
            ([0, 0, 0, 0, 3125], 5, "II*", 2, 1, 1),
            ([0, 0, 0, -25, 0], 5, "I0*", 2, 4, 1),
            ([0, 1, 0, 2, -2], 5, "II", 2, 1, 1),
            ([0, -1, 0, -3, 2], 5, "III", 2, 2, -1),
            ([1, 0, 1, -1, -2], 5, "IV", 2, 3, -1),
        ];
        for (ainvs, p, kodaira, exponent, tamagawa, sign) in cases {
            let curve = MinimalCurve::new(&Curve::new(ainvs).unwrap(), &Context::default());
            let r = Reduction::new(&curve.unwrap().0, &p.into()).unwrap();
            let found = (r.kodaira.to_string(), r.conductor_exponent, r.tamagawa, r.root_number);
            assert_eq!(found, (kodaira.into(), exponent, tamagawa, sign), "{ainvs:?}");
        }
    }
}
