//! a_p by baby steps and giant steps, one prime in each SIMD lane.
//!
//! For d = f(x0), the point P = (d·x0, d²) lies on the twist of y² = f(x) by d, which has
//! p + 1 − χ·a_p points, χ = (d/p). We know a_p modulo an even number 2h. The steps meet at every
//! candidate in Hasse's interval whose group order kills P, so a single meeting proves a_p.
//!
//! The baby steps are the odd multiples of H = h·P, and the giant steps fall halfway between
//! candidates, so that no step is at infinity unless P has small order. Each step's z is a multiple
//! of the one before; x-coordinates are compared over the last z, with no inversion.

use super::collisions::{Collisions, HashSpace, Keys};
use super::fields::{Digits, Fields, nearest_integer, remainder};
use super::points::{CoZ, Jacobian, Multiples};
use crate::simd::{Doubles, Isa, Kernel, MAX_LANES};
use crate::{Context, Result};

/// y² = x³ + a·x + b, whose number of points is divisible by `torsion` at each good p > 3.
pub struct ShortCurve {
    pub a: Digits,
    pub b: Digits,
    pub torsion: u32,
}

impl ShortCurve {
    /// The h such that a_p is known modulo 2h: its parity is found when the torsion is odd.
    pub fn half_modulus(&self) -> u32 {
        if self.torsion.is_multiple_of(2) { self.torsion / 2 } else { self.torsion }
    }
}

/// One attempt at each of the increasing `primes`, which exceed 100. Each `seed` tries other points.
///
/// It gives no answer where the point's order is too small, or p divides a or the discriminant.
pub struct Attempt<'a, const WIDE: bool> {
    pub curve: &'a ShortCurve,
    pub primes: &'a [u64],
    pub seed: u32,
    pub context: &'a Context,
}

impl<const WIDE: bool> Kernel for Attempt<'_, WIDE> {
    type Output = Result<Vec<Option<i32>>>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Self::Output {
        let lanes = I::Doubles::LANES;
        let first = f64::from(self.seed) * MAX_LANES as f64;
        let x0 = I::Doubles::from_fn(|l| first + l as f64);
        let mut traces = vec![None; self.primes.len()];
        let mut walk = Walk::default();
        for (primes, traces) in self.primes.chunks(lanes).zip(traces.chunks_mut(lanes)) {
            self.context.check()?;
            let fields = Fields::<_, WIDE>::new(primes);
            let plan = Plan::new(primes[primes.len() - 1], self.curve.half_modulus());
            let twist = I::Doubles::outlined(
                #[inline(always)]
                || Twist::new(&fields, self.curve, x0),
            );
            let (found, proof) = walk.traces::<I, WIDE>(&fields, &plan, &twist);
            // Spare lanes repeat the primes, with other points.
            for l in (0..lanes).filter(|&l| proof.lanes()[l] != 0.0) {
                let slot = if l < primes.len() { l } else { l % primes.len() };
                traces[slot] = Some(nearest_integer(found.lanes()[l]) as i32);
            }
        }
        Ok(traces)
    }
}

/// The numbers of steps that cover the traces from −radius to radius in one class modulo 2·half.
struct Plan {
    largest_prime: u64,
    radius: u32,
    half: u32,
    babies: usize,
    giants: usize,
}

impl Plan {
    fn new(largest_prime: u64, half: u32) -> Self {
        let radius = (4 * largest_prime).isqrt() as u32;
        let candidates = (radius / half + 1) as usize;
        let babies = (candidates / 2).isqrt() + 1;
        Self { largest_prime, radius, half, babies, giants: candidates.div_ceil(2 * babies) }
    }
}

/// A point on a quadratic twist, and what is known of the twist's trace.
struct Twist<V> {
    point: CoZ<V>,
    a: V,
    /// The twist's trace is this times a_p; 0 in a lane that must fail.
    character: V,
    /// a_p modulo the least common multiple of 2 and the torsion.
    class: V,
}

impl<V: Doubles> Twist<V> {
    #[inline(always)]
    fn new<const WIDE: bool>(f: &Fields<V, WIDE>, curve: &ShortCurve, x0: V) -> Self {
        let (a, b, x0) = (f.residue(&curve.a), f.residue(&curve.b), f.reduce(x0));
        let d = f.mul_add(f.mul_add(x0, x0, a), x0, b);
        let (aa, dd, minus_27bb) = (f.mul(a, a), f.mul(d, d), f.mul(V::splat(-27.0), f.mul(b, b)));
        let discriminant = f.canonical(f.mul_add(V::splat(-4.0) * a, aa, minus_27bb));
        // One power gives both χ and 1/a.
        let base = f.mul(d, aa);
        let power = f.power(base, (f.p - V::splat(3.0)) * V::splat(0.5));
        let character = f.canonical(f.mul(power, base));
        let mut class = f.p + V::splat(1.0);
        if !curve.torsion.is_multiple_of(2) {
            let inverse = f.mul(character * power, f.mul(d, a));
            let ratio = f.mul(f.mul(minus_27bb, inverse), f.mul(inverse, inverse));
            class = odd_order(f, ratio).mul_add(V::splat(f64::from(curve.torsion)), class);
        }
        Self {
            point: CoZ { x: f.mul(d, x0), y: dd },
            a: f.mul(a, dd),
            character: (discriminant * discriminant).if_less(
                V::splat(0.5),
                V::splat(0.0),
                character,
            ),
            class,
        }
    }
}

/// 1 where x³ + a·x + b has no root, so that the number of points is odd, and else 0.
///
/// `ratio` is −27b²/a³. The quotient ρ of Cardano's two cubes has ρ + 1/ρ = ratio − 2, and there
/// is no root exactly when ρ^k is a primitive cube root of 1, for the integer k nearest to p/3.
#[inline(always)]
fn odd_order<V: Doubles, const WIDE: bool>(f: &Fields<V, WIDE>, ratio: V) -> V {
    let three = V::splat(3.0);
    let k = (f.p - remainder(f.p, three, V::splat(1.0 / 3.0))) / three;
    let excess = f.lucas(f.reduce(ratio - V::splat(2.0)), k) + V::splat(1.0);
    (excess * excess).if_less(V::splat(0.5), V::splat(1.0), V::splat(0.0))
}

struct Step<V> {
    point: Jacobian<V>,
    /// The square of this z over the z of the step before.
    growth: V,
}

/// The baby steps and then the giant steps. Only the allocations last from one use to the next.
struct Walk<V> {
    steps: Vec<Step<V>>,
    keys: Vec<Keys>,
    space: HashSpace,
}

impl<V> Default for Walk<V> {
    fn default() -> Self {
        Self { steps: Vec::new(), keys: Vec::new(), space: HashSpace::default() }
    }
}

impl<V: Doubles> Walk<V> {
    /// The a_p, and a vector that is non-zero in the lanes where they are proved.
    #[inline(always)]
    fn traces<I: Isa<Doubles = V>, const WIDE: bool>(
        &mut self,
        f: &Fields<V, WIDE>,
        plan: &Plan,
        twist: &Twist<V>,
    ) -> (V, V) {
        let (half, babies) = (f64::from(plan.half), plan.babies as f64);
        let middle = V::splat(half - 0.5 - f64::from(plan.radius));
        let offset = twist.character * twist.class - middle;
        let least = middle + remainder(offset, V::splat(2.0 * half), V::splat(0.5 / half));
        let centre = least + V::splat((2.0 * babies - 1.0) * half);

        let multiples = Multiples::new(f, twist.point, twist.a);
        let h = multiples.times(f, V::splat(half), plan.half.into());
        let largest = plan.largest_prime + 1 + u64::from(plan.radius);
        let start = multiples.times(f, f.p + V::splat(1.0) - centre, largest);
        let last_z = self.take_steps(f, plan, h, start, multiples.a);
        self.make_keys(f);

        let (baby_keys, giant_keys) = self.keys.split_at(plan.babies);
        let collisions = V::outlined(
            #[inline(always)]
            || Collisions::find::<I>(baby_keys, giant_keys, &mut self.space),
        );
        let (distance, proof) = self.locate(f, plan, &collisions);
        let trace = twist.character * distance.mul_add(V::splat(half), centre);
        (trace, proof * twist.character * f.canonical(f.mul(last_z, multiples.scale)))
    }

    /// Stores H, 3H, ..., (2m − 1)H, then start − 4m·i·H for each giant i. Returns the last z.
    #[inline(always)]
    fn take_steps<const WIDE: bool>(
        &mut self,
        f: &Fields<V, WIDE>,
        plan: &Plan,
        h: Jacobian<V>,
        start: Jacobian<V>,
        a: V,
    ) -> V {
        self.steps.clear();
        let twice = f.double(h, a);
        let first = Step { point: twice.operand.with_z(twice.point.z), growth: V::splat(1.0) };
        let (step, last_baby) = self.progression(f, first, twice.point.co_z(), plan.babies);

        let (next, growth_1) = f.add(last_baby.co_z(), step.with_z(last_baby.z));
        let (stride, growth_2) = f.add(next.operand, next.point);
        let (step, growth_3) = f.rescale(stride.point.co_z().negated(), start.z);
        let first = Step {
            point: f.rescale(start.co_z(), stride.point.z).0.with_z(f.mul(start.z, stride.point.z)),
            growth: f.mul(f.mul(growth_1, growth_2), growth_3),
        };
        self.progression(f, first, step, plan.giants).1.z
    }

    /// Stores `count` terms. Returns the difference and the last term, which share their z.
    #[inline(always)]
    fn progression<const WIDE: bool>(
        &mut self,
        f: &Fields<V, WIDE>,
        first: Step<V>,
        mut difference: CoZ<V>,
        count: usize,
    ) -> (CoZ<V>, Jacobian<V>) {
        V::outlined(
            #[inline(always)]
            || {
                let mut point = first.point;
                self.steps.push(first);
                for _ in 1..count {
                    let (sum, growth) = f.add(difference, point);
                    (difference, point) = (sum.operand, sum.point);
                    self.steps.push(Step { point, growth });
                }
                (difference, point)
            },
        )
    }

    /// The low bits of each x over the last z. Equal keys of unequal x only cost another attempt.
    #[inline(always)]
    fn make_keys<const WIDE: bool>(&mut self, f: &Fields<V, WIDE>) {
        self.keys.resize(self.steps.len(), Keys::ZERO);
        let mut scale = V::splat(1.0);
        for (step, keys) in self.steps.iter().zip(&mut self.keys).rev() {
            let x = f.canonical(f.mul(step.point.x, scale));
            scale = f.mul(scale, step.growth);
            *keys = Keys::from_fn::<V>(|l| nearest_integer(x.lanes()[l]) as u32);
        }
    }

    /// The k with (first giant) = k·H, and a vector that is non-zero where there is only one.
    #[inline(always)]
    fn locate<const WIDE: bool>(
        &self,
        f: &Fields<V, WIDE>,
        plan: &Plan,
        collisions: &Collisions,
    ) -> (V, V) {
        let [mut baby_y, mut baby_z, mut giant_y, mut giant_z, mut near, mut far] =
            [V::splat(0.0); 6];
        for l in 0..V::LANES {
            let Some((j, i)) = collisions.unique(l) else { continue };
            let (baby, giant) = (&self.steps[j].point, &self.steps[plan.babies + i].point);
            baby_y.lanes_mut()[l] = baby.y.lanes()[l];
            baby_z.lanes_mut()[l] = baby.z.lanes()[l];
            giant_y.lanes_mut()[l] = giant.y.lanes()[l];
            giant_z.lanes_mut()[l] = giant.z.lanes()[l];
            near.lanes_mut()[l] = f64::from(2 * j as u32 + 1);
            far.lanes_mut()[l] = f64::from((4 * plan.babies * i) as u32);
        }
        let baby = f.canonical(f.mul(f.mul(baby_y, giant_z), f.mul(giant_z, giant_z)));
        let giant = f.canonical(f.mul(f.mul(giant_y, baby_z), f.mul(baby_z, baby_z)));
        // The two y are equal or opposite. If they are 0, both signs fit and nothing is proved.
        ((baby * giant).if_less(V::splat(0.0), far - near, far + near), baby)
    }
}
