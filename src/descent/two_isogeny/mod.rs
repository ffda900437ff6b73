//! Descent by 2-isogeny, and the second descent to 2-coverings.
//!
//! E is y² = x³ + ax² + bx and E′ is the curve with (−2a, a² − 4b). The class of x modulo squares,
//! with b standing for x = 0, is a homomorphism on E(Q) whose kernel is the image of E′(Q), and
//! the other way round. The two images have dimensions that add up to the rank plus 2.

mod first_cover;
mod selmer;

use rug::{Complete, Integer, Rational};

pub use first_cover::FirstCover;
pub use selmer::{Classes, Model, Side};

use crate::arith::f2::{Bits, LinearMap, Span};
use crate::arith::integer::rational_square_root;
use crate::curve::{MinimalCurve, Point};
use crate::{Context, Result};

/// The two Selmer groups of a 2-isogeny E → E′.
#[derive(Clone, Debug)]
pub struct TwoIsogenyDescent {
    pub classes: Classes,
    /// The classes of x on E.
    pub side: Side,
    /// The classes of x on E′.
    pub dual: Side,
    /// x on E is (x on the minimal model − `origin`)·`scale`.
    origin: Rational,
    scale: u32,
}

/// The classes on E of a subgroup of E(Q), and those on E′ of the points that map into it.
#[derive(Clone, Debug, Default)]
pub struct KnownClasses {
    pub side: Span,
    pub dual: Span,
}

impl TwoIsogenyDescent {
    /// The descent for the isogeny whose kernel is the point of order 2 with this x on `curve`.
    /// `bad_primes` has every prime of the discriminant. The result is unconditional.
    pub fn new(curve: &MinimalCurve, origin: &Rational, bad_primes: &[Integer]) -> Self {
        // With w = 4x the curve is a square = w³ + b2·w² + 8·b4·w + 16·b6.
        let [b2, b4, ..] = &curve.b;
        let root = (origin * 4_u32).complete().into_numer_denom().0;
        let a = (&root * 3_u32).complete() + b2;
        let b = (&a + b2).complete() * root + b4 * 8_u32;
        let (model, scale) = if a.is_divisible_u(4) && b.is_divisible_u(16) {
            (Model { a: a >> 2, b: b >> 4 }, 1)
        } else {
            (Model { a, b }, 4)
        };
        let classes = Classes::new(bad_primes);
        let [side, dual] = Side::pair(model, &classes);
        Self { classes, side, dual, origin: origin.clone(), scale }
    }

    /// x on the minimal model, from x on E.
    pub fn x_on_minimal_model(&self, x: Rational) -> Rational {
        x / self.scale + &self.origin
    }

    /// The bound on the rank from the two Selmer groups alone.
    pub fn first_bound(&self) -> usize {
        self.side.selmer().len() + self.dual.selmer().len() - 2
    }

    /// The bound on the rank from the classes that lift to 2-coverings, on both curves.
    pub fn second_bound(&self, known: &KnownClasses, context: &Context) -> Result<usize> {
        let unknown = self.liftable(&self.side, &known.side, context)?.len()
            + self.liftable(&self.dual, &known.dual, context)?.len();
        Ok(unknown + known.side.dimension() + known.dual.dimension() - 2)
    }

    /// The classes of the group that these points of the minimal `curve` generate. The point of
    /// order 2 must be in that group.
    pub fn known_classes(&self, curve: &MinimalCurve, generators: &[Point]) -> KnownClasses {
        let Model { a, b } = &self.side.model;
        let x_on_model =
            |point: &Point| Some((point.xy()?.0 - &self.origin).complete() * self.scale);
        let class = |x: Option<Rational>| {
            x.map_or_else(Bits::default, |x| {
                self.classes.of(if x.is_zero() { b } else { x.numer() })
            })
        };
        let images: Vec<Bits> = generators.iter().map(|point| class(x_on_model(point))).collect();
        let mut dual: Span = [self.classes.of(&self.dual.model.b)].into_iter().collect();
        for relation in LinearMap::new(images.clone()).kernel() {
            let sum = relation
                .ones()
                .fold(Point::Identity, |sum, i| curve.curve.add(&sum, &generators[i]));
            // A point whose x is a square comes from a + 2x ± 2·√(x² + ax + b) on E′.
            let above = x_on_model(&sum).and_then(|x| {
                let root = rational_square_root(&((&x + a).complete() * &x + b))?;
                Some((root + x) * 2_u32 + a)
            });
            dual.insert(above.map_or_else(Bits::default, |x| self.classes.of(x.numer())));
        }
        KnownClasses { side: images.into_iter().collect(), dual }
    }

    /// A basis, modulo the `known` classes of points, of the Selmer classes on one `side` that lift
    /// to an everywhere locally soluble 2-covering.
    ///
    /// They are the kernel of Cassels's pairing. That is alternating and vanishes on points, so
    /// all but one of the other basis elements need a conic.
    pub fn liftable(&self, side: &Side, known: &Span, context: &Context) -> Result<Vec<Bits>> {
        let basis = known.complement(side.selmer());
        let mut pairing = vec![Bits::default(); basis.len()];
        for (i, class) in basis.iter().enumerate().skip(1) {
            context.check()?;
            let cover = FirstCover::new(side, &self.classes, class);
            for j in (0..i).filter(|&j| cover.pairing(&self.classes, &basis[j])) {
                pairing[i].flip(j);
                pairing[j].flip(i);
            }
        }
        Ok(LinearMap::new(pairing).kernel().iter().map(|v| v.combine(&basis)).collect())
    }
}
