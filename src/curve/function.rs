//! Rational functions on v² = f(u), for a monic cubic f without repeated roots.

use std::cmp::Ordering;

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Point;
use crate::arith::formula::{Algebra, Evaluated, NoValue};
use crate::arith::integer::{clear_denominators, content};
use crate::arith::poly::Poly;
use crate::arith::roots::rational_roots;

/// Past this degree in u, the gcds of a function cost seconds, and it is called opaque.
const MAX_DEGREE: usize = 256;

/// (a(u) + b(u)·w) / c(u) in lowest terms, where w is a fixed positive multiple of v.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    a: Poly,
    b: Poly,
    /// Its leading coefficient is positive.
    c: Poly,
}

/// The field Q(u, v).
#[derive(Clone, Debug)]
pub struct FunctionField {
    /// w = scale·v.
    scale: Integer,
    /// w², which has integer coefficients.
    cubic: Poly,
}

impl Function {
    fn new(mut parts: [Poly; 3]) -> Evaluated<Self> {
        if parts.iter().any(|part| part.degree() > MAX_DEGREE) {
            return Err(NoValue::Opaque);
        }
        let [a, b, c] = &parts;
        if c.coefficients() == [1] {
            let [a, b, c] = parts;
            return Ok(Self { a, b, c });
        }
        let shrink = |g: Poly, part| if g.degree() > 0 { g.gcd(part) } else { g };
        let common = [a, b].into_iter().fold(c.clone(), shrink);
        if common.degree() > 0 {
            parts = parts.map(|part| part.divided_exactly(&common));
        }
        let divisor = content(parts.iter().flat_map(Poly::coefficients));
        let divisor = Poly::new([divisor * parts[2].leading().clone().signum()]);
        let [a, b, c] = parts.map(|part| part.divided_exactly(&divisor));
        Ok(Self { a, b, c })
    }

    /// The quotient of two polynomials in u, the second of them non-zero.
    pub fn of_u([top, bottom]: [Poly; 2]) -> Evaluated<Self> {
        Self::new([top, Poly::default(), bottom])
    }

    /// The numerator and denominator of a function of u alone.
    pub fn in_u(&self) -> Evaluated<[&Poly; 2]> {
        if self.b.is_zero() { Ok([&self.a, &self.c]) } else { Err(NoValue::Opaque) }
    }

    pub fn is_zero(&self) -> bool {
        self.a.is_zero() && self.b.is_zero()
    }
}

impl FunctionField {
    /// The functions on v² = u³ + a·u² + b·u + c.
    pub fn new([a, b, c]: [&Rational; 3]) -> Self {
        let (scale, cubic) = clear_denominators(&[c.clone(), b.clone(), a.clone(), 1.into()]);
        Self { cubic: &Poly::new(cubic) * &scale, scale }
    }

    /// The functions u and v.
    pub fn coordinates(&self) -> [Function; 2] {
        let (zero, one) = (Poly::default, || Poly::new([1]));
        let u = Function { a: Poly::new([0, 1]), b: zero(), c: one() };
        [u, Function { a: zero(), b: one(), c: Poly::new([&self.scale]) }]
    }

    /// A positive multiple of f.
    pub fn cubic(&self) -> &Poly {
        &self.cubic
    }

    /// (a + b·w)·(a − b·w).
    fn norm(&self, Function { a, b, .. }: &Function) -> Poly {
        &(a * a) - &(&(b * b) * &self.cubic)
    }

    /// Polynomials in u, one of which vanishes at each zero or pole of a non-zero `x` other than
    /// the identity.
    pub fn critical_polynomials(&self, x: &Function) -> [Poly; 2] {
        [if x.b.is_zero() { x.a.clone() } else { self.norm(x) }, x.c.clone()]
    }

    /// The sign of `x` at the real point above `u` whose v has the sign `side`; 0 at a pole.
    pub fn sign_at(&self, x: &Function, u: &Rational, side: Ordering) -> Ordering {
        let times = |s: Ordering, t: Ordering| (s as i8 * t as i8).cmp(&0);
        let sign = |f: &Poly| f.at_rational(u).cmp0();
        let (a, b) = (sign(&x.a), times(sign(&x.b), side));
        let top = if times(a, b).is_lt() { times(a, sign(&self.norm(x))) } else { a.then(b) };
        times(top, sign(&x.c))
    }

    /// (n, c) with x = c·tⁿ + … for a local parameter t that depends only on the point; `None`
    /// for the zero function.
    pub fn leading_term(&self, x: &Function, point: &Point) -> Option<(i64, Rational)> {
        // The leading term of a non-zero polynomial in u.
        let term = |f: &Poly| match point.xy() {
            None => (-2 * f.degree() as i64, Rational::from(f.leading())),
            Some((u, v)) => {
                let (order, c) = order_at(f, u);
                if !v.is_zero() {
                    return (order.into(), c);
                }
                // t = w, so that u − u₀ = t²/f′(u₀) + ….
                (2 * i64::from(order), c / self.cubic.derivative().at_rational(u).pow(order))
            }
        };
        let w = match point.xy() {
            None => (-3, Rational::from(&self.scale)),
            Some((_, v)) if v.is_zero() => (1, 1.into()),
            Some((_, v)) => (0, v.clone() * &self.scale),
        };
        let even = (!x.a.is_zero()).then(|| term(&x.a));
        let odd = (!x.b.is_zero()).then(|| term(&x.b)).map(|(n, c)| (n + w.0, c * w.1));
        let (order, top) = match (even, odd) {
            (Some((m, a)), Some((n, b))) if m == n && a == -b.clone() => {
                let (order, norm) = term(&self.norm(x));
                (order - m, norm / (a - b))
            }
            (Some((m, a)), Some((n, b))) if m == n => (m, a + b),
            (even, odd) => even.into_iter().chain(odd).min()?,
        };
        let (poles, bottom) = term(&x.c);
        Some((order - poles, top / bottom))
    }

    /// Whether `x` is visibly a constant times a square times factors of f, with no other rational
    /// zero. The class of its value in Q*/Q*² then depends only on the point's in E(Q)/2E(Q).
    pub fn is_descent_function(&self, x: &Function) -> bool {
        let divides_cubic = |odd: Poly| odd.gcd(&self.cubic).degree() == odd.degree();
        x.b.is_zero()
            && !x.a.is_zero()
            && divides_cubic(odd_part(&x.a * &x.c))
            && rational_roots(&x.a).iter().all(|u| self.cubic.at_rational(u).is_zero())
    }
}

/// (n, c) with f = c·(u − root)ⁿ + …, for a non-zero f.
fn order_at(f: &Poly, root: &Rational) -> (u32, Rational) {
    let (mut f, mut order, mut factorial) = (f.clone(), 0, Integer::from(1));
    loop {
        let value = f.at_rational(root);
        if !value.is_zero() {
            return (order, value / factorial);
        }
        order += 1;
        factorial *= order;
        f = f.derivative();
    }
}

/// The product of the irreducible factors that divide a non-zero f an odd number of times.
fn odd_part(f: Poly) -> Poly {
    if f.degree() == 0 {
        return Poly::new([1]);
    }
    let repeated = f.gcd(&f.derivative());
    f.primitive().divided_exactly(&repeated).divided_exactly(&odd_part(repeated))
}

impl Algebra for FunctionField {
    type Element = Function;

    fn embed(&self, x: Rational) -> Function {
        let (top, bottom) = x.into_numer_denom();
        Function { a: Poly::new([top]), b: Poly::default(), c: Poly::new([bottom]) }
    }

    fn constant(&self, Function { a, b, c }: &Function) -> Option<Rational> {
        let constant = b.is_zero() && a.degree() == 0 && c.degree() == 0;
        constant.then(|| Rational::from((a.leading(), c.leading())))
    }

    fn add(&self, x: Function, y: &Function) -> Evaluated<Function> {
        if x.c == y.c {
            return Function::new([&x.a + &y.a, &x.b + &y.b, x.c]);
        }
        let cross = |p: &Poly, q: &Poly| &(p * &y.c) + &(q * &x.c);
        Function::new([cross(&x.a, &y.a), cross(&x.b, &y.b), &x.c * &y.c])
    }

    fn multiply(&self, x: Function, y: &Function) -> Evaluated<Function> {
        if x.b.is_zero() && y.b.is_zero() {
            return Function::new([&x.a * &y.a, x.b, &x.c * &y.c]);
        }
        let a = &(&x.a * &y.a) + &(&(&x.b * &y.b) * &self.cubic);
        Function::new([a, &(&x.a * &y.b) + &(&x.b * &y.a), &x.c * &y.c])
    }

    fn negate(&self, x: Function) -> Evaluated<Function> {
        Ok(Function { a: -&x.a, b: -&x.b, c: x.c })
    }

    fn invert(&self, x: Function) -> Evaluated<Function> {
        match (x.a.is_zero(), x.b.is_zero()) {
            (true, true) => Err(NoValue::Undefined),
            (_, true) => Function::new([x.c, x.b, x.a]),
            _ => Function::new([&x.a * &x.c, -&(&x.b * &x.c), self.norm(&x)]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The functions on v² = u³ − 25u, with u and v.
    fn field() -> (FunctionField, Function, Function) {
        let field = FunctionField::new([&0.into(), &(-25).into(), &0.into()]);
        let [u, v] = field.coordinates();
        (field, u, v)
    }

    fn plus(field: &FunctionField, x: &Function, n: i32) -> Function {
        field.add(field.embed(n.into()), x).unwrap()
    }

    #[test]
    fn a_function_times_its_inverse_is_one() {
        let (field, u, v) = field();
        let x = field.add(field.invert(plus(&field, &u, 3)).unwrap(), &v).unwrap();
        let product = field.multiply(field.invert(x.clone()).unwrap(), &x).unwrap();
        assert_eq!(field.constant(&product), Some(1.into()));
    }

    #[test]
    fn a_chord_tends_to_the_tangent() {
        let (field, u, v) = field();
        let run = field.invert(plus(&field, &u, 4)).unwrap();
        let slope = field.multiply(plus(&field, &v, -6), &run).unwrap();
        let term = |point| field.leading_term(&slope, &point);
        assert_eq!(term(Point::new(-4, 6)), Some((0, (23, 12).into())));
        assert_eq!(term(Point::new(-4, -6)), Some((-1, (-12).into())));
        assert_eq!(term(Point::Identity), Some((-1, 1.into())));
        assert_eq!(field.leading_term(&u, &Point::new(0, 0)), Some((2, (-1, 25).into())));
    }

    #[test]
    fn signs_are_exact_at_irrational_points() {
        // At u = 6, v = ±√66 lies between 8 and 9 in size.
        let (field, _, v) = field();
        let sign = |n, side| field.sign_at(&plus(&field, &v, n), &6.into(), side) as i8;
        assert_eq!([-9, -8, 8].map(|n| sign(n, Ordering::Greater)), [-1, 1, 1]);
        assert_eq!([-8, 8, 9].map(|n| sign(n, Ordering::Less)), [-1, -1, 1]);
    }

    #[test]
    fn descent_functions_are_recognised() {
        let (field, u, _) = field();
        let square = field.power(field.invert(plus(&field, &u, 1)).unwrap(), 2).unwrap();
        assert!(field.is_descent_function(&field.multiply(plus(&field, &u, 5), &square).unwrap()));
        assert!(!field.is_descent_function(&plus(&field, &u, 1)));
    }
}
