//! The Selmer groups of a 2-isogeny, from local solubility.

use rug::{Complete, Integer};

use crate::arith::f2::{Bits, LinearMap};
use crate::arith::integer::valuation;
use crate::arith::place::{Place, SquareClass, Subgroup};
use crate::cover::Quartic;

/// y² = x³ + ax² + bx.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    pub a: Integer,
    pub b: Integer,
}

impl Model {
    /// The quotient by (0, 0).
    pub fn dual(&self) -> Self {
        Self {
            a: (&self.a * -2_i32).complete(),
            b: self.a.square_ref().complete() - &self.b * 4_u32,
        }
    }

    /// Whether some point at the place has its x in this class: whether
    /// w² = d·u⁴ + a·u²v² + (b/d)·v⁴ is soluble.
    fn has_class(&self, place: &Place, class: SquareClass) -> bool {
        let d = place.representative(class);
        let dd = d.square_ref().complete();
        let (outer, middle) = ((&dd * &d).complete(), dd * &self.a);
        Quartic([outer, 0.into(), middle, 0.into(), d * &self.b]).local_point(place).is_some()
    }
}

/// The group that −1 and the bad primes, 2 among them, generate modulo squares. Bit 0 of an
/// element is its sign, and bit i belongs to `places[i]`.
#[derive(Clone, Debug)]
pub struct Classes {
    pub primes: Vec<Integer>,
    pub places: Vec<Place>,
    /// The class of each generator at each place.
    local: Vec<Vec<SquareClass>>,
}

impl Classes {
    pub fn new(bad_primes: &[Integer]) -> Self {
        let odd = bad_primes.iter().filter(|&p| *p != 2).cloned();
        let primes: Vec<Integer> = std::iter::once(Integer::from(2)).chain(odd).collect();
        let places = Place::list(&primes);
        let generators = std::iter::once(Integer::NEG_ONE).chain(&primes);
        let local = generators.map(|g| places.iter().map(|v| v.class(g)).collect()).collect();
        Self { primes, places, local }
    }

    /// The class of n ≠ 0, whose other primes must have even exponents.
    pub fn of(&self, n: &Integer) -> Bits {
        std::iter::once(*n < 0)
            .chain(self.primes.iter().map(|p| valuation(n, p) % 2 == 1))
            .collect()
    }

    /// The squarefree integer in the class.
    pub fn value(&self, class: &Bits) -> Integer {
        class
            .ones()
            .fold(Integer::from(1), |n, i| if i == 0 { -n } else { n * &self.primes[i - 1] })
    }

    /// The class at the place with this index.
    pub fn at(&self, class: &Bits, place: usize) -> SquareClass {
        class.ones().fold(0, |sum, i| sum ^ self.local[i][place])
    }
}

/// One curve of the isogeny, with the conditions on the class of its x.
#[derive(Clone, Debug)]
pub struct Side {
    pub model: Model,
    /// At each place, a basis of the classes on the other curve. Those on this one are their
    /// orthogonal complement under the Hilbert symbol.
    orthogonal: Vec<Vec<SquareClass>>,
    /// From a global class to the conditions that it breaks.
    conditions: LinearMap,
}

impl Side {
    /// The sides of `model` and of its dual.
    pub fn pair(model: Model, classes: &Classes) -> [Self; 2] {
        let dual = model.dual();
        let (own, other) =
            classes.places.iter().map(|place| local_images(&model, &dual, place).into()).unzip();
        [(model, other), (dual, own)].map(|(model, orthogonal)| {
            let mut side = Self { model, orthogonal, conditions: LinearMap::default() };
            side.conditions = LinearMap::new(classes.local.iter().map(|g| side.broken(classes, g)));
            side
        })
    }

    /// A basis of the classes that are the class of x on a local point at every place.
    pub fn selmer(&self) -> &[Bits] {
        self.conditions.kernel()
    }

    /// The dimension of the group of classes of x at the place with this index.
    pub fn local_rank(&self, classes: &Classes, place: usize) -> usize {
        classes.places[place].class_bits() as usize - self.orthogonal[place].len()
    }

    /// A global class that is, at each place, the given `offsets` times the class of a local point.
    /// The others are its products with the Selmer group.
    pub fn twist(&self, classes: &Classes, offsets: &[SquareClass]) -> Option<Bits> {
        self.conditions.preimage(self.broken(classes, offsets))
    }

    fn broken(&self, classes: &Classes, local: &[SquareClass]) -> Bits {
        let places = classes.places.iter().zip(local).zip(&self.orthogonal);
        places.flat_map(|((v, &x), basis)| basis.iter().map(move |&y| v.hilbert(x, y))).collect()
    }
}

/// Bases of the classes of x on the local points of both curves.
fn local_images(model: &Model, dual: &Model, place: &Place) -> [Vec<SquareClass>; 2] {
    let Place::Prime(p) = place else {
        let negative = dual.b > 0 && (model.b < 0 || model.a > 0);
        return if negative { [vec![1], vec![]] } else { [vec![], vec![1]] };
    };
    if *p == 2 || model.a.is_divisible(p) {
        return images_by_solubility(model, dual, place);
    }
    // Multiplicative reduction: the curve whose (0, 0) is the node has the larger image.
    let node_at_origin = model.b.is_divisible(p);
    let nodal = if node_at_origin { model } else { dual };
    if place.class(&nodal.a) != 0 && valuation(&nodal.b, p).is_multiple_of(2) {
        [vec![2], vec![2]]
    } else if node_at_origin {
        [vec![1, 2], vec![]]
    } else {
        [vec![], vec![1, 2]]
    }
}

/// The same from the definition, testing only the classes that duality leaves in doubt.
fn images_by_solubility(model: &Model, dual: &Model, place: &Place) -> [Vec<SquareClass>; 2] {
    let all = || 1..1 << place.class_bits();
    let mut own = Subgroup::default();
    own.insert(place.class(&model.b));
    let dual_torsion = place.class(&dual.b);
    for class in all().filter(|&class| !place.hilbert(class, dual_torsion)) {
        if !own.contains(class) && model.has_class(place, class) {
            own.insert(class);
        }
    }
    let mut other = Subgroup::default();
    for class in all().filter(|&y| own.0.iter().all(|&x| !place.hilbert(x, y))) {
        other.insert(class);
    }
    [own.0, other.0]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn local_images_are_the_soluble_classes() {
        let mut random = fastrand::Rng::with_seed(11);
        for _ in 0..600 {
            let p = [2, 3, 5, 7, 31][random.usize(..5)];
            let [a, b] = [(); 2].map(|()| random.i64(-60..60) * i64::pow(p, random.u32(..4)));
            let model = Model { a: a.into(), b: b.into() };
            let mut pair = [model.dual(), model];
            pair.rotate_left(random.usize(..2));
            let pair = [pair[0].clone(), pair[0].dual()];
            let discriminant = (&pair[0].b * &pair[1].b).complete();
            if discriminant.is_zero() || !(discriminant * 2_u32).is_divisible(&p.into()) {
                continue;
            }
            for place in [Place::Real, Place::Prime(p.into())] {
                for (model, basis) in pair.iter().zip(local_images(&pair[0], &pair[1], &place)) {
                    let mut image = Subgroup::default();
                    for class in basis {
                        image.insert(class);
                    }
                    for class in 0..1 << place.class_bits() {
                        assert_eq!(image.contains(class), model.has_class(&place, class));
                    }
                }
            }
        }
    }
}
