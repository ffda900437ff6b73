//! The real points of a curve, made into circles by the arithmetic-geometric mean.
//!
//! The coordinate is w = 12x + b2, in which 432·(2y + a1·x + a3)² = f(w) = w³ − 3·c4·w − 2·c6.
//! A translation, or an isogeny of degree 2 if Δ < 0, leads to Y² = X(X + a²)(X + b²). Each step
//! (a, b) → ((a + b)/2, √ab) of the mean is a further isogeny, one to one on X ≥ 0, and in the
//! limit a = b = M the curve is the circle X = M²·cot²θ (Landen; Bost and Mestre).

use rug::{Float, Integer};

use super::real::Real;

/// A connected component of E(R).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Component {
    /// The unbounded component, which holds the identity.
    Identity,
    /// The bounded component, which exists when Δ > 0.
    Egg,
}

/// a² ≥ b² at one step of the mean.
#[derive(Clone, Debug)]
struct Squares<R> {
    a: R,
    b: R,
}

#[derive(Clone, Debug)]
pub(super) struct RealLocus<R> {
    pub has_egg: bool,
    /// The largest real root of f. With an egg, the others are less by b² and by a².
    root: R,
    /// c² = a² − b², found without that subtraction.
    complement: R,
    /// The mean, from its start until a = b to the working precision.
    steps: Vec<Squares<R>>,
}

impl<R: Real> RealLocus<R> {
    /// No step subtracts close numbers, so nearly equal roots cost no precision.
    pub fn new([c4, c6, discriminant]: [R; 3]) -> Self {
        let has_egg = discriminant > 0.0;
        let far = isolated_root(&c4, &c6.clone().abs());
        let slope = (far.clone() * &far - &c4) * 3.0;
        // The other two roots are `gap` apart, and their mean is `reach` from the isolated one.
        let gap = discriminant.abs().sqrt() * 432.0 / &slope;
        let reach = far.clone() * 1.5;
        let (a, wide, narrow) = if has_egg {
            let a = gap.clone() * 0.5 + &reach;
            (a.clone(), a - &gap, gap)
        } else {
            let a = slope.sqrt();
            let wide = (reach + &a) * 0.5;
            (a, wide.clone(), gap.clone() * &gap * 0.0625 / &wide)
        };
        let (root, b, complement) = if c6 >= 0.0 {
            (far, wide, narrow)
        } else {
            (if has_egg { -far + &a } else { -far }, narrow, wide)
        };
        Self { has_egg, root, complement, steps: mean_steps(Squares { a, b }) }
    }

    /// M². The least real period is π·√12/M.
    pub fn mean_squared(&self) -> &R {
        &self.steps[self.steps.len() - 1].a
    }

    /// Im τ, where the lattice is a multiple of Z + τZ with Re τ = 0 or 1/2.
    pub fn aspect(&self) -> R {
        let other = mean_steps(Squares { a: self.steps[0].a.clone(), b: self.complement.clone() });
        let ratio = (self.mean_squared().clone() / &other[other.len() - 1].a).sqrt();
        if self.has_egg { ratio } else { ratio * 0.5 }
    }

    /// w and f(w) at a position in \[0, 1/2\] of a component, the identity itself excepted.
    pub fn point_at(&self, component: Component, position: R) -> (R, R) {
        let cotangent = if self.has_egg { position } else { position * 2.0 }.cot_pi();
        let mut x = cotangent.clone() * &cotangent * self.mean_squared();
        if x < f64::INFINITY {
            for Squares { a, b } in self.steps[1..].iter().rev() {
                x = (x.clone() + b) / &(x.clone() + a) * &x;
            }
        }
        let Squares { a, b } = &self.steps[0];
        if !self.has_egg {
            // The two offsets with (offset − a²)² = 4·x·offset have the product a⁴.
            let sum = (x.clone() + a).sqrt() + &x.sqrt();
            let large = sum.clone() * &sum;
            let offset = if cotangent >= 0.0 { large } else { a.clone() / &large * a };
            let excess = offset.clone() - a;
            let value = (excess.clone() * &excess + &(offset.clone() * b * 4.0)) * &offset;
            (offset + &self.root, value)
        } else if component == Component::Egg {
            let above_least = self.complement.clone() * a / &(x.clone() + a);
            let below_middle = self.complement.clone() / &(a.clone() / &x + 1.0);
            let value = (below_middle.clone() + b) * &below_middle * &above_least;
            (above_least + &self.root - a, value)
        } else {
            let value = (x.clone() + a) * &(x.clone() + b) * &x;
            (x + &self.root, value)
        }
    }
}

/// These read a point off its w, and so lose as many bits as two roots share. A w just outside
/// the real locus is taken as the nearest end of a component.
impl RealLocus<Float> {
    pub fn with_precision(invariants: [&Integer; 3], bits: u32) -> Self {
        Self::new(invariants.map(|n| Float::with_val(bits, n)))
    }

    pub fn precision(&self) -> u32 {
        self.root.prec()
    }

    pub fn component(&self, w: &Float) -> Component {
        let on_egg = self.has_egg && (self.root.clone() - w) * 2_u32 > self.steps[0].b;
        if on_egg { Component::Egg } else { Component::Identity }
    }

    /// The position in \[0, 1/2\] of the points above w. Within δ of an end of that interval its
    /// error is 1/δ times the rounding error.
    pub fn position(&self, w: &Float) -> Float {
        let (start, _) = self.first_step(w);
        let x = self.later_steps(start).last().expect("the mean takes a step");
        let (mean, cotangent) = (self.mean_squared().clone().sqrt(), x.sqrt());
        if self.has_egg {
            mean.atan2_pi(&cotangent)
        } else {
            let beyond_quarter = w.clone() - &self.root < self.steps[0].a;
            mean.atan2_pi(&if beyond_quarter { -cotangent } else { cotangent }) / 2_u32
        }
    }

    /// exp λ, for the local height λ at infinity with λ − log w → 0 at the identity.
    pub fn exp_height(&self, w: &Float) -> Float {
        let (start, offset) = self.first_step(w);
        // With tₙ = Xₙ + aₙ², the height of X₀ is log t₁ + Σ 2ⁿ·log(tₙ₊₁/tₙ).
        let t: Vec<_> =
            self.later_steps(start).zip(&self.steps[1..]).map(|(x, s)| x + &s.a).collect();
        let one = Float::with_val(self.precision(), 1);
        let series = t.windows(2).rev().fold(one, |tail, t| (tail * &t[1] / &t[0]).square());
        let height = series * &t[0];
        match offset {
            None => height,
            Some(offset) if self.has_egg => {
                height * offset / (self.complement.clone() * &self.steps[0].a).sqrt()
            }
            Some(offset) => (height * offset * 4_u32).sqrt(),
        }
    }

    /// X₀ ≥ 0. Unless that is a mere shift of w, it comes from the translation by the least root,
    /// or the isogeny that kills it, and the distance of w above that root is returned too.
    fn first_step(&self, w: &Float) -> (Float, Option<Float>) {
        let Squares { a, b } = &self.steps[0];
        let zero = Float::new(self.precision());
        let offset = Float::with_val(self.precision(), w - &self.root);
        if !self.has_egg {
            let offset = offset.max(&(a.clone() >> self.precision()));
            ((offset.clone() - a).square() / &offset / 4_u32, Some(offset))
        } else if self.component(w) == Component::Egg {
            let below_middle = (-offset.clone() - b).max(&zero);
            let offset = (offset + a).max(&(self.complement.clone() >> self.precision()));
            (below_middle * a / &offset, Some(offset))
        } else {
            (offset.max(&zero), None)
        }
    }

    /// X₁, X₂, …: the point on each later curve of the mean.
    fn later_steps(&self, start: Float) -> impl Iterator<Item = Float> {
        self.steps.windows(2).scan(start, |x, pair| {
            let (old, new) = (&pair[0], &pair[1]);
            let root = ((x.clone() + &old.a) * (x.clone() + &old.b)).sqrt();
            let shifted = (root + &*x + &new.b) >> 1_u32;
            *x *= (shifted.clone() - &new.b + &new.a) / shifted;
            Some(x.clone())
        })
    }
}

/// The largest root of w³ − 3·c4·w − 2·c6 for c6 ≥ 0, which is never close to another root.
/// Newton's method falls to it from above.
pub fn isolated_root<R: Real>(c4: &R, c6: &R) -> R {
    let (square_root, cube_root) = (c4.clone().abs().sqrt(), c6.clone().cbrt());
    let size = if square_root > cube_root { square_root } else { cube_root };
    let mut w = size.clone() * 2.0;
    loop {
        let square = w.clone() * &w;
        let next = (square.clone() * &w + c6) / &((square - c4) * 1.5);
        if (w - &next).is_half_negligible(&size) {
            return next;
        }
        w = next;
    }
}

/// The steps of the mean from `start`, which is the first of at least two.
fn mean_steps<R: Real>(start: Squares<R>) -> Vec<Squares<R>> {
    let mut steps = Vec::with_capacity(8);
    steps.push(start);
    loop {
        let Squares { a, b } = &steps[steps.len() - 1];
        let is_last = (a.clone() - b).is_half_negligible(a);
        let product = (a.clone() * b).sqrt();
        steps.push(Squares { a: (a.clone() + b + &product + &product) * 0.25, b: product });
        if is_last {
            return steps;
        }
    }
}
