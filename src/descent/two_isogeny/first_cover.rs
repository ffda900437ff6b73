//! The double cover that belongs to a Selmer class, and the 2-coverings above it.

use rug::{Complete, Integer};

use super::{Classes, Model, Side};
use crate::arith::f2::Bits;
use crate::arith::matrix::Matrix;
use crate::arith::place::SquareClass;
use crate::arith::poly::Poly;
use crate::arith::split_forms::conic;
use crate::cover::Quartic;

/// w² = d·u⁴ + a·u²v² + (b/d)·v⁴, which maps to the points with x = d·u²/v².
///
/// As a conic in (u², v², w) it is rational: (u², v², w) = d₂·M·(l², lm, m²) for some twist d₂.
/// The first two rows of M are quadratic forms q₁ and q₂, and the curve d₂·q₁ = u², d₂·q₂ = v² is a
/// 2-covering.
#[derive(Clone, Debug)]
pub struct FirstCover {
    /// d.
    pub twist: Integer,
    /// M.
    pub conic: Matrix,
    /// The class of q₁ at one point over each place. A 2-covering is soluble there exactly when
    /// its d₂ is this times a class of x on the dual curve.
    pub offsets: Vec<SquareClass>,
}

impl FirstCover {
    /// The cover of a `class` in the Selmer group of `side`.
    pub fn new(side: &Side, classes: &Classes, class: &Bits) -> Self {
        let Model { a, b } = &side.model;
        let twist = classes.value(class);
        let form = [twist.clone(), a.clone(), b.div_exact_ref(&twist).complete()];
        let conic =
            square_values(&form, &classes.primes).expect("a Selmer class has a soluble conic");
        let [first, second] = [0, 1].map(|i| Poly::new(conic[i].iter().rev()));
        let product = Quartic::from_poly(&(&first * &second));
        let offsets = classes.places.iter().map(|place| {
            let (l, m) = product.local_point(place).expect("a Selmer class is locally soluble");
            place.class(&first.at_homogeneous(&l, &m, 2))
        });
        Self { offsets: offsets.collect(), twist, conic }
    }

    /// Cassels's pairing with another class of the same Selmer group: true for −1.
    pub fn pairing(&self, classes: &Classes, other: &Bits) -> bool {
        let places = classes.places.iter().zip(&self.offsets).enumerate();
        places.fold(false, |sum, (i, (place, &offset))| {
            sum ^ place.hilbert(offset, classes.at(other, i))
        })
    }

    /// The parametrisation (l, m, u) of d₂·q₁ = u² for `row` 0, or (l, m, v) of d₂·q₂ = v² for
    /// `row` 1. The twist must come from [`Side::twist`] of the dual side at these offsets.
    pub fn half(&self, row: usize, second_twist: &Integer, primes: &[Integer]) -> Matrix {
        let form = [0, 1, 2].map(|j| (&self.conic[row][j] * second_twist).complete());
        square_values(&form, primes).expect("a locally soluble twist has soluble conics")
    }

    /// The 2-covering with that twist, as a minimised and reduced quartic.
    pub fn quartic(&self, second_twist: &Integer, primes: &[Integer]) -> Quartic {
        let half = self.half(0, second_twist, primes);
        let [l, m] = [0, 1].map(|i| Poly::new(half[i].iter().rev()));
        let [ll, lm, mm] = [0, 1, 2].map(|j| &self.conic[1][j]);
        let value = &(&(&(&l * ll) + &(&m * lm)) * &l) + &(&(&m * mm) * &m);
        Quartic::from_poly(&(&value * second_twist)).minimised(primes).reduced()
    }
}

/// The parametrisation (x, z, y) of y² = A·x² + B·xz + C·z².
fn square_values([a, b, c]: &[Integer; 3], primes: &[Integer]) -> Option<Matrix> {
    let (a, c, zero) = ((a * 2_u32).complete(), (c * 2_u32).complete(), Integer::new());
    let rows = [[&a, b, &zero], [b, &c, &zero], [&zero, &zero, &Integer::from(-2)]];
    conic(&Matrix::from_rows(rows), primes)
}
