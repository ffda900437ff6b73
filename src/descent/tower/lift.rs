//! The stages of a tower, and the way up and down them in any ring.
//!
//! | stage | point | functions that the next stage's forms take |
//! |---|---|---|
//! | 1 | u, v, w | u², v², w |
//! | 2 | u, v, l, m | the same |
//! | 3 | s, t, s′, t′, then u, v, l, m | u, v, l, m, ss′, st′, ts′, tt′ |
//! | 4 | s, t, s′, t′, y | the same |
//! | 5 | x, x′, then the point of stage 4 | the point of stage 4, and the xᵢx′ⱼ |
//! | 6 | x, x′, x″, x‴ | |
//!
//! Each of y, x, x′, x″ and x‴ is a block of four coordinates. Linear forms in the functions give
//! a *row* d·(y₀², y₀y₁, …) of a new block, for the twist d; so the block is ±row/√(d·row₀).

use std::sync::Arc;

use rug::Integer;

use crate::arith::matrix::Matrix;
use crate::arith::ring::Ring;
use crate::descent::two_isogeny::Model;

/// What the twists of a stage have in common.
#[derive(Clone, Debug)]
pub struct Forms {
    /// The row of the twisted block.
    pub row: Matrix,
    pub shape: Shape,
    /// From the products of the stage's first new block to the two coordinates of a lower stage
    /// that fix x on the curve, or to (X, Z) itself. Stages 4 and 6 need none.
    pub down: Option<Matrix>,
}

/// What a point holds besides the twisted block.
#[derive(Clone, Debug)]
pub enum Shape {
    /// That many coordinates of the point below come before it.
    Single { kept: usize },
    /// An untwisted block with this `row` comes before it, and the point below after it. The
    /// functions are first scaled to make that row start with a square, and then by `scale`.
    Pair { row: Matrix, scale: Integer },
    /// The eight coordinates of stage 5 come before it. After it comes the first four of these
    /// forms, times its first coordinate, over the fifth.
    Companion { forms: Matrix },
}

/// The choices of sign that single out a point above x: bit 0 for u, bit 1 for w, and bit k for
/// the twisted block of stage k.
pub type Signs = u8;

/// Which of the points above x are wanted.
#[derive(Clone, Copy, Debug)]
pub struct Fibre {
    /// The signs to try first.
    pub first: Signs,
    /// The signs that may differ from those.
    pub free: Signs,
    pub limit: usize,
}

impl Fibre {
    pub const WHOLE: Self = Self { first: 0, free: Signs::MAX, limit: usize::MAX };
    pub const ANY: Self = Self { limit: 1, ..Self::WHOLE };

    pub fn only(signs: Signs) -> Self {
        Self { first: signs, free: 0, limit: 1 }
    }

    /// Whether to negate, for each value of one sign in turn.
    fn choices(self, bit: usize) -> impl Iterator<Item = bool> {
        let first = self.first >> bit & 1 == 1;
        [first, !first].into_iter().take(1 + usize::from(self.free >> bit & 1))
    }
}

/// A point of the top stage.
pub struct Lift<E> {
    pub signs: Signs,
    pub point: Vec<E>,
}

/// The equations of a chain of double covers of y² = x³ + ax² + bx.
#[derive(Clone, Debug)]
pub struct Stages {
    pub model: Model,
    /// d₁, for which x = d₁u²/v².
    pub first_twist: Integer,
    /// The forms and the twist of stage 2 and of each higher one.
    pub upper: Vec<(Arc<Forms>, Integer)>,
}

impl Stages {
    /// The number of the top stage, whose degree over the curve is 2 to that power.
    pub fn top(&self) -> usize {
        self.upper.len() + 1
    }

    /// The number of coordinates that embed stage 5 or 6. They come first in a point.
    pub fn dimension(&self) -> usize {
        1 << (self.top() - 2)
    }

    /// The size of the equations, which bounds what each step of a lift may lose by cancellation.
    pub fn bits(&self) -> u32 {
        let bits = |numbers: &[Integer]| numbers.iter().map(Integer::significant_bits).max();
        let rows = self.upper.iter().filter_map(|(forms, _)| bits(forms.row.entries()));
        rows.sum::<u32>() + self.model.a.significant_bits() + self.model.b.significant_bits() / 2
    }

    /// Points of the top stage above (X : Z), where Z is 1 or a series that starts with 1.
    ///
    /// A point at which a block starts with 0 is missed.
    pub fn lifts<R: Ring>(
        &self,
        ring: &R,
        [x, z]: &[R::Element; 2],
        fibre: Fibre,
    ) -> Vec<Lift<R::Element>> {
        let mut lifts = Vec::new();
        let Some([u, v, w]) = self.first_point(ring, x, z) else { return lifts };
        let signed = |x: &R::Element, negate: bool| if negate { ring.neg(x) } else { x.clone() };
        for (i, j) in fibre.choices(0).flat_map(|i| fibre.choices(1).map(move |j| (i, j))) {
            let point = vec![signed(&u, i), v.clone(), signed(&w, j)];
            let signs = Signs::from(i) | Signs::from(j) << 1;
            self.climb(ring, 1, Lift { signs, point }, fibre, &mut lifts);
        }
        lifts
    }

    fn first_point<R: Ring>(
        &self,
        ring: &R,
        x: &R::Element,
        z: &R::Element,
    ) -> Option<[R::Element; 3]> {
        let inverse = ring.inverse(&ring.integer(&self.first_twist))?;
        let u = ring.sqrt(&ring.mul_by_constant(x, &inverse))?;
        let w = ring.sqrt(&ring.mul_by_constant(&quadratic(ring, &self.model, x, z), &inverse))?;
        Some([u, ring.sqrt(z)?, w])
    }

    /// Adds to `lifts` the points of the top stage above a point of this `stage`.
    fn climb<R: Ring>(
        &self,
        ring: &R,
        stage: usize,
        below: Lift<R::Element>,
        fibre: Fibre,
        lifts: &mut Vec<Lift<R::Element>>,
    ) {
        if lifts.len() >= fibre.limit {
            return;
        }
        let Some((forms, twist)) = self.upper.get(stage - 1) else { return lifts.push(below) };
        let functions = functions(ring, stage, &below.point);
        let Some((point, block)) = forms.rise(ring, twist, &below.point, &functions) else {
            return;
        };
        for negate in fibre.choices(stage + 1) {
            let mut point = point.clone();
            if negate {
                point[block.clone()].iter_mut().for_each(|x| *x = ring.neg(x));
            }
            let signs = below.signs | Signs::from(negate) << (stage + 1);
            self.climb(ring, stage + 1, Lift { signs, point }, fibre, lifts);
        }
    }

    /// (X, Z) below a point of stage 5 or 6: forms of degree 8 in its first block, with no common
    /// zero on the cover modulo any good prime.
    pub fn down<R: Ring>(&self, ring: &R, point: &[R::Element]) -> Vec<R::Element> {
        let maps = self.upper.iter().rev().filter_map(|(forms, _)| forms.down.as_ref());
        maps.fold(point[..4].to_vec(), |v, map| ring.apply(map, &ring.squares(&v)))
    }
}

/// X² + aXZ + bZ².
pub fn quadratic<R: Ring>(ring: &R, model: &Model, x: &R::Element, z: &R::Element) -> R::Element {
    let linear = ring.combination([(&model.a, x), (&model.b, z)].into_iter());
    ring.dot([(x, x), (&linear, z)].into_iter())
}

/// The functions at a point of this `stage` that the forms of the next one take.
pub fn functions<R: Ring>(ring: &R, stage: usize, point: &[R::Element]) -> Vec<R::Element> {
    match stage {
        1 => vec![ring.mul(&point[0], &point[0]), ring.mul(&point[1], &point[1]), point[2].clone()],
        3 => [point[4..].to_vec(), ring.products(&point[..2], &point[2..4])].concat(),
        5 => [point[8..].to_vec(), ring.products(&point[..4], &point[4..8])].concat(),
        _ => point.to_vec(),
    }
}

impl Forms {
    /// The number that the twist must equal, up to a square, for a point with these `functions`
    /// to lift.
    pub fn obstruction<R: Ring>(&self, ring: &R, functions: &[R::Element]) -> R::Element {
        let first = ring.form(&self.row[0], functions);
        match &self.shape {
            Shape::Pair { row, .. } => {
                ring.mul_by_constant(&first, &ring.constant(&ring.form(&row[0], functions)))
            }
            _ => first,
        }
    }

    /// One of the two points above a point, and the coordinates to negate for the other.
    fn rise<R: Ring>(
        &self,
        ring: &R,
        twist: &Integer,
        below: &[R::Element],
        functions: &[R::Element],
    ) -> Option<(Vec<R::Element>, std::ops::Range<usize>)> {
        let times = |v: &[R::Element], factor: &R::Element| -> Vec<R::Element> {
            v.iter().map(|x| ring.mul(x, factor)).collect()
        };
        let root = ring.sqrt(&ring.scale(twist, &self.obstruction(ring, functions)))?;
        let (row, factor) = (ring.apply(&self.row, functions), ring.inverse(&root)?);
        let size = row.len();
        Some(match &self.shape {
            Shape::Single { kept } => {
                ([below[..*kept].to_vec(), times(&row, &factor)].concat(), *kept..kept + size)
            }
            Shape::Pair { row: untwisted, scale } => {
                let untwisted = ring.apply(untwisted, functions);
                let start = ring.constant(&untwisted[0]);
                let square = ring.mul_by_constant(&untwisted[0], &ring.inverse(&start)?);
                let scale = ring.scale(scale, &start);
                let point = [
                    times(&untwisted, &ring.inverse(&ring.sqrt(&square)?)?),
                    times(&row, &ring.mul_by_constant(&factor, &start)),
                    below.iter().map(|x| ring.mul_by_constant(x, &scale)).collect(),
                ];
                (point.concat(), size..2 * size)
            }
            Shape::Companion { forms } => {
                let (block, companion) = (times(&row, &factor), ring.apply(forms, functions));
                let companion = times(&companion[..4], &ring.div(&block[0], &companion[4])?);
                ([below[..8].to_vec(), block, companion].concat(), 8..16)
            }
        })
    }
}
