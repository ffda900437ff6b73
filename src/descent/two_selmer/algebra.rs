//! The algebra Q\[w\]/f as a product of fields, and its group A(S, 2).

use rug::{Complete, Integer};

use crate::arith::f2::Bits;
use crate::arith::integer::without_primes;
use crate::arith::matrix::Matrix;
use crate::arith::poly::Poly;
use crate::arith::roots::rational_roots;
use crate::curve::MinimalCurve;
use crate::field::{NumberField, Representative, SUnits};
use crate::{Context, Error, Result};

/// A field K of the algebra, with K(S, 2).
#[derive(Clone, Debug)]
pub struct Component {
    pub field: NumberField,
    pub units: SUnits,
}

/// The basis of A(S, 2) is those of the components, one after another. So is that of the maximal
/// order.
#[derive(Clone, Debug)]
pub struct Algebra {
    pub cubic: Poly,
    /// Δ; that of f is 256Δ.
    pub discriminant: Integer,
    /// S, increasing.
    pub primes: Vec<Integer>,
    pub components: Vec<Component>,
    /// Row k is the coefficient of w^k as a linear form on the maximal order, times a square.
    pub coefficients: Matrix,
}

/// A class of A(S, 2), multiplied out in each component.
pub type Twist = Vec<Representative>;

/// f.
pub fn cubic(curve: &MinimalCurve) -> Poly {
    let [b2, b4, b6, _] = &curve.b;
    Poly::new([(b6 * 16_u32).complete(), (b4 * 8_u32).complete(), b2.clone(), 1.into()])
}

/// The irreducible factors of a monic cubic.
pub fn factors(cubic: &Poly) -> Vec<Poly> {
    let linear = |root: rug::Rational| Poly::new([-root.into_numer_denom().0, 1.into()]);
    let mut factors: Vec<Poly> = rational_roots(cubic).into_iter().map(linear).collect();
    let rest = factors.iter().fold(cubic.clone(), Poly::divided_exactly);
    factors.extend((rest.degree() > 0).then_some(rest));
    factors
}

/// The primes and 2, increasing.
pub fn with_two(primes: &[Integer]) -> Vec<Integer> {
    let mut primes = [primes, &[2.into()]].concat();
    primes.sort();
    primes.dedup();
    primes
}

impl Algebra {
    pub fn new(curve: &MinimalCurve, bad_primes: &[Integer], context: &Context) -> Result<Self> {
        let (cubic, primes) = (cubic(curve), with_two(bad_primes));
        if primes[0] < 2 || without_primes(curve.discriminant.clone(), &primes) != 1 {
            return Err(Error::Invalid("the bad primes are not those of the discriminant".into()));
        }
        let component = |factor: &Poly| {
            let field = NumberField::new(factor, &primes, context)?;
            Ok(Component { units: SUnits::new(&field, 2, context)?, field })
        };
        let components: Vec<_> = factors(&cubic).iter().map(component).collect::<Result<_>>()?;
        let power = |k: usize| {
            let monomial = Poly::new((0..=k).map(|i| u32::from(i == k)));
            components.iter().flat_map(move |component| component.field.element(&monomial))
        };
        let (mut inverse, index) = Matrix::from_rows((0..3).map(power)).adjugate();
        inverse.entries_mut().iter_mut().for_each(|entry| *entry *= &index);
        let discriminant = curve.discriminant.clone();
        Ok(Self { cubic, discriminant, primes, components, coefficients: inverse.transpose() })
    }

    /// The images of the basis of A(S, 2) under a homomorphism to words, which is given on the
    /// elements of each component, by its index.
    pub fn on_basis(&self, map: impl Fn(usize, &[Integer]) -> u64) -> Vec<u64> {
        let on_component = |(i, component): (usize, &Component)| {
            component.on_basis(&component.units.factors().map(|x| map(i, x)).collect::<Vec<_>>())
        };
        self.components.iter().enumerate().flat_map(on_component).collect()
    }

    /// A small representative of the class with these coordinates.
    pub fn twist(&self, class: &Bits, context: &Context) -> Result<Twist> {
        let mut coordinates = (0..).map(|i| u32::from(class.get(i)));
        let part = |Component { field, units }: &Component| {
            let exponents: Vec<u32> = coordinates.by_ref().take(units.dimension()).collect();
            units.representative(field, &exponents, context)
        };
        self.components.iter().map(part).collect()
    }
}

impl Component {
    /// The images of the basis of K(S, 2) under a homomorphism with these `values` on its factors.
    pub fn on_basis(&self, values: &[u64]) -> Vec<u64> {
        let image =
            |member: &Vec<(usize, u32)>| member.iter().fold(0, |sum, &(k, _)| sum ^ values[k]);
        self.units.basis().iter().map(image).collect()
    }
}

/// The image of a class under a homomorphism with these `images` of the basis, and then zeros.
pub fn image(class: &Bits, images: &[u64]) -> u64 {
    class.ones().filter_map(|i| images.get(i)).fold(0, |sum, image| sum ^ image)
}
