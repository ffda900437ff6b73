//! The images of E(R) and E(Q_p), and the subgroup of A(S, 2) that they cut out.

use rug::Integer;

use super::algebra::{Algebra, image};
use crate::arith::discs::Discs;
use crate::arith::f2::{Bits, LinearMap, Span};
use crate::arith::integer::valuation;
use crate::arith::place::Place;
use crate::arith::poly::Poly;
use crate::field::SquareClasses;
use crate::{Context, Result};

/// A basis of the Selmer group, on that of A(S, 2).
pub fn selmer_basis(algebra: &Algebra, context: &Context) -> Result<Vec<Bits>> {
    let dimension = algebra.components.iter().map(|component| component.units.dimension()).sum();
    let mut basis: Vec<Bits> = (0..dimension).map(Bits::unit).collect();
    for place in Place::list(&algebra.primes) {
        context.check()?;
        let classes = LocalClasses::new(algebra, &place);
        let allowed = match &place {
            Place::Real => classes.real_image(),
            Place::Prime(p) => classes.p_adic_image(p, context)?,
        };
        let images = algebra.on_basis(|i, x| classes.class(i, x));
        let obstruction = |class: &Bits| allowed.reduce(image(class, &images).into());
        let map = LinearMap::new(basis.iter().map(obstruction));
        basis = map.kernel().iter().map(|combination| combination.combine(&basis)).collect();
        if basis.is_empty() {
            break;
        }
    }
    Ok(basis)
}

/// The square classes of A at one place of Q, as words.
struct LocalClasses<'a> {
    algebra: &'a Algebra,
    place: &'a Place,
    /// For each component, the position of its bits and its completions at a prime.
    parts: Vec<(u32, Vec<SquareClasses<'a>>)>,
}

impl<'a> LocalClasses<'a> {
    fn new(algebra: &'a Algebra, place: &'a Place) -> Self {
        let mut position = 0;
        let mut parts = Vec::new();
        for field in algebra.components.iter().map(|component| &component.field) {
            let above = field
                .ideals()
                .iter()
                .filter(|ideal| matches!(place, Place::Prime(p) if *p == ideal.p));
            let completions: Vec<_> = above.map(|ideal| SquareClasses::new(field, ideal)).collect();
            let bits = match place {
                Place::Real => field.signature().0 as u32,
                Place::Prime(_) => completions.iter().map(SquareClasses::bits).sum(),
            };
            parts.push((position, completions));
            position += bits;
        }
        Self { algebra, place, parts }
    }

    /// The class of x ≠ 0 in the i-th component.
    fn class(&self, i: usize, x: &[Integer]) -> u64 {
        let (position, completions) = &self.parts[i];
        let class = match self.place {
            Place::Real => self.algebra.components[i].field.signs(x),
            Place::Prime(_) => completions.iter().fold(0, |word, c| word << c.bits() | c.class(x)),
        };
        class << position
    }

    /// The class of g(w), taking 0 in a component as trivial.
    fn class_of_poly(&self, g: &Poly) -> u64 {
        let values = self.algebra.components.iter().map(|component| component.field.element(g));
        let non_zero = values.enumerate().filter(|(_, x)| x.iter().any(|c| !c.is_zero()));
        non_zero.map(|(i, x)| self.class(i, &x)).sum()
    }

    /// With three real roots, the egg gives the class that is negative at the larger two. They
    /// are the roots at which f′ < 0 or f″ > 0. With one real root the image is trivial.
    fn real_image(&self) -> Span {
        let slope = self.algebra.cubic.derivative();
        let middle = self.class_of_poly(&slope);
        let egg = (middle != 0).then(|| middle | self.class_of_poly(&-&slope.derivative()));
        egg.map(Bits::from).into_iter().collect()
    }

    /// Samples points until their classes reach the dimension of E(Q_p)/2, which proves the image
    /// complete. Each round goes one step deeper into the discs about the roots of f.
    fn p_adic_image(&self, p: &Integer, context: &Context) -> Result<Span> {
        let completions: usize = self.parts.iter().map(|(_, completions)| completions.len()).sum();
        let dimension = completions - usize::from(*p != 2);
        let f = &self.algebra.cubic;
        let mut random = fastrand::Rng::with_seed(0);
        let (mut discs, mut span) = (Discs::new(f, p), Span::default());
        // Past v(disc f) + 4, a disc is so close to its root that it adds no class.
        let mut steps = valuation(&self.algebra.discriminant, p) + if *p == 2 { 12 } else { 4 };
        while span.dimension() < dimension {
            context.check()?;
            if steps > 0 {
                steps -= 1;
                discs.deepen();
            }
            // A point with w in Z₂/4 is (4t − w)/4, whose class is that of 4t − 4w.
            let near_identity = (*p == 2).then(|| (Integer::from(random.u32(..) >> 24), 4));
            let samples = discs.all.iter().rev().map(|disc| (disc.sample(&mut random), 1));
            let samples: Vec<_> = samples.chain(near_identity).collect();
            for (t, z) in samples {
                let z = Integer::from(z);
                if span.dimension() < dimension
                    && self.place.is_square(&f.at_homogeneous(&t, &z, 3))
                {
                    span.insert(self.class_of_poly(&Poly::new([t, -z])).into());
                }
            }
        }
        Ok(span)
    }
}
