//! Maps of one variable k, evaluated in the field Q(k).

use rug::{Integer, Rational};

use super::Map;
use super::symbolic::Extended;
use crate::Context;
use crate::arith::formula::{Evaluated, NoValue};
use crate::arith::integer::square_root;
use crate::arith::poly::Poly;
use crate::curve::{Function, FunctionField};

impl Map {
    /// The numerator and denominator of each output, coprime in Z\[k\], when the only input is k.
    ///
    /// den() is the denominator in Z\[k\]. A square root has a positive leading coefficient, and
    /// is [`NoValue::Irrational`] if it is not in Q(k).
    pub fn in_one_variable(&self, context: &Context) -> Evaluated<Vec<[Poly; 2]>> {
        // The functions of u alone, on any curve, are a copy of Q(k).
        let field = &FunctionField::new([Rational::ZERO, Rational::ZERO, Rational::ONE]);
        let denominator = &|x: &Function| Function::of_u([x.in_u()?[1].clone(), Poly::new([1])]);
        let square_root = &|x: &Function| {
            let [top, bottom] = x.in_u()?;
            let root = polynomial_root(&(top * bottom)).ok_or(NoValue::Irrational)?;
            Function::of_u([root, bottom.clone()])
        };
        let [k, _] = field.coordinates();
        let outputs =
            self.evaluate(&Extended { field, denominator, square_root }, vec![k], context)?;
        outputs.iter().map(|x| Ok(x.in_u()?.map(Poly::clone))).collect()
    }
}

/// The g with g² = f and a positive leading coefficient, for a non-zero f.
fn polynomial_root(f: &Poly) -> Option<Poly> {
    let n = f.degree() / 2;
    let mut root = vec![Integer::new(); n + 1];
    root[n] = square_root(f.leading())?;
    for i in (0..n).rev() {
        let cross: Integer = (i + 1..n).map(|j| &root[j] * &root[n + i - j]).sum();
        root[i] = (f.coefficient(n + i) - cross) / &root[n] / 2;
    }
    Some(Poly::new(root)).filter(|root| root * root == *f)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::formula::Formula::*;

    #[test]
    fn squares_and_only_squares_have_roots() {
        let g = Poly::new([-7, 0, 5, -1, 3]);
        assert_eq!(polynomial_root(&(&g * &g)), Some(g.clone()));
        for error in [Poly::new([1]), Poly::new([0, 0, 0, 0, 0, 1]), Poly::new(0..10)] {
            assert_eq!(polynomial_root(&(&(&g * &g) + &error)), None);
        }
    }

    #[test]
    fn roots_and_denominators_are_taken_in_lowest_terms() {
        // x = c·k²/(k + 1)², its root, and the denominator of that.
        let at = |c: (i32, i32)| {
            let shifted = Inverse(Sum(vec![Variable(0), Number(1.into())]).into());
            let square = Power(Product(vec![Variable(0), shifted]).into(), 2);
            let x = Product(vec![Number(c.into()), square]);
            let steps = vec![SquareRoot(x.into()), Denominator(Variable(1).into())];
            Map { steps, outputs: vec![1, 2] }.in_one_variable(&Context::default())
        };
        let bottom = Poly::new([3, 3]);
        let expected = vec![[Poly::new([0, 2]), bottom.clone()], [bottom, Poly::new([1])]];
        assert_eq!(at((4, 9)), Ok(expected));
        assert_eq!(at((2, 9)), Err(NoValue::Irrational));
    }
}
