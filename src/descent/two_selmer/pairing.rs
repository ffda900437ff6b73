//! The Cassels-Tate pairing, by Fisher's formula ("On binary quartics and the Cassels-Tate
//! pairing") with its square root known in advance.
//!
//! Let δ₃ = δ₁δ₂ exactly, take points η₂ and η₃ on their conics, and put
//!
//! a = −\[w\] δ₂η₂², γ(s, t) = \[w²\] δ₃·η₁(s, t)·η₂·η₃.
//!
//! Then ⟨δ₁, δ₂⟩ is the product over all places of the Hilbert symbols (a, γ(P)), for any local
//! points P of the covering of δ₁. For a primitive γ the symbol is trivial away from R, 3, 5, 7,
//! S and the primes of a.

use rug::integer::IsPrime;
use rug::{Complete, Integer};

use super::TwoSelmer;
use super::algebra::Algebra;
use super::covering::{Conic, Covering};
use crate::arith::f2::{Bits, LinearMap};
use crate::arith::factor::{factor, trial_divide};
use crate::arith::integer::{make_primitive, without_primes};
use crate::arith::matrix::dot;
use crate::arith::place::{Place, SquareClass};
use crate::cover::Quartic;
use crate::field::{Element, NumberField, Representative};
use crate::{Context, Result};

/// A composite of up to this many bits is factored sooner than another value of a is tried. Each
/// try allows one more, as a reducible quartic may have no prime values.
const EASY_BITS: u32 = 32;

/// A basis of the combinations of `classes` that pair trivially with all of them.
pub fn radical(group: &TwoSelmer, classes: &[Bits], context: &Context) -> Result<Vec<Bits>> {
    let mut rows = vec![Bits::default(); classes.len()];
    if classes.len() > 1 {
        let argument = |class| Argument::new(group, class, context);
        let arguments = classes.iter().map(argument).collect::<Result<Vec<_>>>()?;
        for (i, first) in arguments.iter().enumerate() {
            for (j, second) in arguments[..i].iter().enumerate() {
                context.check()?;
                if first.pair(second, &group.algebra) {
                    rows[i].flip(j);
                    rows[j].flip(i);
                }
            }
        }
    }
    Ok(LinearMap::new(rows).kernel().to_vec())
}

/// A class, ready for either side of the pairing.
pub struct Argument {
    covering: Covering,
    /// A point η of the conic.
    point: Vec<Element>,
    /// The places where the value a of the quartic at η is no square and the symbol can be −1,
    /// with the class of a.
    places: Vec<(Place, SquareClass)>,
}

impl Argument {
    pub fn new(group: &TwoSelmer, class: &Bits, context: &Context) -> Result<Self> {
        let covering = group.covering(class, context)?.reduced();
        let mut primes = group.algebra.primes.clone();
        primes.extend(
            [3, 5, 7].map(Integer::from).into_iter().filter(|p| !group.algebra.primes.contains(p)),
        );
        let (s, t, others) = easy_value(&covering.quartic, &primes, context)?;
        primes.extend(others);
        let a = covering.quartic.at(&s, &t);
        // If a = 0, the class is that of a rational point.
        let classes = Place::list(&primes).into_iter().filter(|_| !a.is_zero()).map(|place| {
            let class = place.class(&a);
            (place, class)
        });
        let places = classes.filter(|&(_, class)| class != 0).collect();
        Ok(Self { point: covering.conic.point(&s, &t), covering, places })
    }

    /// Whether the pairing of the two classes is −1.
    pub fn pair(&self, other: &Self, algebra: &Algebra) -> bool {
        if self.places.is_empty() || other.places.is_empty() {
            return false;
        }
        let gamma = self.gamma(other, algebra);
        let symbol = |(place, a): &&(Place, SquareClass)| {
            place.hilbert(*a, place.class(&local_value(&self.covering.quartic, &gamma, place)))
        };
        other.places.iter().filter(symbol).count() % 2 == 1
    }

    /// The coefficients of s², st and t² in the primitive multiple of γ.
    fn gamma(&self, other: &Self, algebra: &Algebra) -> [Integer; 3] {
        let fields = || algebra.components.iter().map(|component| &component.field);
        let (first, second) = (&self.covering.conic, &other.covering.conic);
        let product =
            |(field, (a, b)): (&NumberField, (&Representative, &Representative))| Representative {
                element: field.multiply(&a.element, &b.element),
                lattice: a.lattice.product(&b.lattice, field),
            };
        let third = Conic::new(
            algebra,
            fields().zip(first.twist.iter().zip(&second.twist)).map(product).collect(),
        );
        let third_point = third.point(&1.into(), &0.into());
        let constant = |(i, field): (usize, &NumberField)| {
            let points = field.multiply(&other.point[i], &third_point[i]);
            let denominators =
                [first, second, &third].map(|conic| &conic.twist[i].lattice.denominator);
            (field.multiply(&third.twist[i].element, &points), denominators.into_iter().product())
        };
        let constants: Vec<(Element, Integer)> = fields().enumerate().map(constant).collect();
        let [a, sum, c] = [(1, 0), (1, 1), (0, 1)].map(|(s, t)| {
            let parts = fields().zip(first.point(&s.into(), &t.into())).zip(&constants);
            let product = parts.flat_map(|((field, point), (constant, denominator))| {
                field.multiply(&point, constant).into_iter().map(|c| c.div_exact(denominator))
            });
            dot(&product.collect::<Vec<_>>(), &algebra.coefficients[2])
        });
        let b = sum - &a - &c;
        let mut gamma = [a, b, c];
        make_primitive(&mut gamma);
        gamma
    }
}

/// Small (s, t) at which g is 0 or easy to factor, and the primes outside `known` that divide the
/// value to an odd power.
fn easy_value(
    g: &Quartic,
    known: &[Integer],
    context: &Context,
) -> Result<(Integer, Integer, Vec<Integer>)> {
    let points = (1_i32..).flat_map(|size| (0..size).flat_map(move |k| [(size, k), (-k, size)]));
    for ((s, t), easy) in points.zip(EASY_BITS..) {
        context.check()?;
        let (s, t) = (Integer::from(s), Integer::from(t));
        let value = g.at(&s, &t);
        if value.is_zero() {
            return Ok((s, t, Vec::new()));
        }
        let (mut factors, rest) = trial_divide(&without_primes(value, known));
        if rest.significant_bits() <= easy || rest.is_probably_prime(1) != IsPrime::No {
            factors.extend(factor(&rest, context)?);
            return Ok((
                s,
                t,
                factors.into_iter().filter(|(_, e)| e % 2 == 1).map(|(p, _)| p).collect(),
            ));
        }
    }
    unreachable!("the search has no end")
}

/// A non-zero value of γ at a point of y² = g over the completion.
fn local_value(g: &Quartic, [a, b, c]: &[Integer; 3], place: &Place) -> Integer {
    let gamma =
        |s: &Integer, t: &Integer| ((a * s).complete() + b * t) * s + (c * t).complete() * t;
    let (s, t) = g.local_point(place).expect("a Selmer class has points everywhere locally");
    let mut value = gamma(&s, &t);
    assert!(![a, b, c].iter().all(|c| c.is_zero()), "γ is the tangent to a conic");
    // At a zero of γ, move by less and less until g keeps its class.
    let (mut along, mut across) = (Integer::from(1), Integer::from(1));
    while value.is_zero() {
        match place {
            Place::Real => along *= 2,
            Place::Prime(p) => across *= p,
        }
        let near_s = (&s * &along).complete() - &t * &across;
        let near_t = (&t * &along).complete() + &s * &across;
        if place.is_square(&g.at(&near_s, &near_t)) {
            value = gamma(&near_s, &near_t);
        }
    }
    value
}
