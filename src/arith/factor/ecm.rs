//! Lenstra's elliptic curve method, on Montgomery curves with Suyama's parameters.
//!
//! A curve finds the prime p if its order modulo p is a product of prime powers up to B1 (stage 1)
//! and at most one more prime, up to B2 (stage 2). The cost depends mainly on p.

use std::sync::OnceLock;

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::ring::Ring;
use crate::{Context, Result};

/// B2/B1. Stage 1 takes 14·B1 products, and stage 2 then about half as many.
const STAGE_RATIO: usize = 80;

/// A number of curves with one bound B1.
pub(super) struct Level {
    b1: usize,
    curves: usize,
    /// For a number with fewer bits than this, the sieve takes at most a few times as long.
    pub sieve_below: u32,
    plan: OnceLock<Plan>,
}

/// The levels aim at primes of about 8, 11, 14, 17, 20, 25, 30 and 35 digits.
pub(super) static LEVELS: [Level; 8] = [
    Level::new(125, 5, 0),
    Level::new(400, 10, 110),
    Level::new(1200, 20, 140),
    Level::new(3500, 40, 168),
    Level::new(11_000, 90, 194),
    Level::new(50_000, 300, 232),
    Level::new(250_000, 700, 250),
    Level::new(1_000_000, 1800, 250),
];

impl Level {
    const fn new(b1: usize, curves: usize, sieve_below: u32) -> Self {
        Self { b1, curves, sieve_below, plan: OnceLock::new() }
    }

    /// The proper divisor of the modulus from the first curve that finds one.
    pub fn find_divisor(
        &self,
        ring: &impl Ring,
        seed: u64,
        context: &Context,
    ) -> Result<Option<Integer>> {
        let plan = self.plan.get_or_init(|| Plan::new(self.b1));
        let mut random = fastrand::Rng::with_seed(seed);
        let sigmas: Vec<u32> = (0..self.curves).map(|_| random.u32(6..)).collect();
        // Below this bound a curve takes little longer than waking a thread.
        let batch = if self.b1 < 1000 { 1 } else { context.threads() };
        for sigmas in sigmas.chunks(batch) {
            let gcds = context.map(sigmas, |&sigma| try_curve(ring, sigma, plan, context))?;
            if let Some(divisor) = gcds.into_iter().find(|d| *d > 1 && d < ring.modulus()) {
                return Ok(Some(divisor));
            }
        }
        Ok(None)
    }
}

/// What all curves of a level share.
struct Plan {
    /// The product of the largest powers of primes that are at most B1.
    multiplier: Integer,
    /// Stage 2 writes each prime as i·wheel ± j, with i ≥ 1 and j odd, below wheel/2.
    wheel: usize,
    /// At place i − 1, each ⌊j/2⌋ that gives a prime; one test serves both signs.
    pairs: Vec<Vec<u16>>,
}

impl Plan {
    fn new(b1: usize) -> Self {
        let wheel = if b1 < 3000 { 210 } else { 2310 };
        let b2 = STAGE_RATIO * b1;
        let sieve = primal::Sieve::new(b2 + wheel);
        let mut multiplier = Integer::primorial(b1 as u32).complete();
        for p in sieve.primes_from(2).take_while(|p| p * p <= b1) {
            multiplier *= p.pow(b1.ilog(p) - 1);
        }
        let wanted = |n: usize| n > b1 && sieve.is_prime(n);
        let offsets: Vec<usize> =
            (1..wheel / 2).filter(|&j| Integer::from(j).gcd_u(wheel as u32) == 1).collect();
        let pairs = (wheel..b2).step_by(wheel).map(|centre| {
            let useful = offsets.iter().filter(|&j| wanted(centre - j) || wanted(centre + j));
            useful.map(|j| (j / 2) as u16).collect()
        });
        Self { multiplier, wheel, pairs: pairs.collect() }
    }
}

/// The divisor of the modulus, often trivial, that the curve with parameter `sigma` reveals.
fn try_curve<R: Ring>(ring: &R, sigma: u32, plan: &Plan, context: &Context) -> Result<Integer> {
    let (u, v) = (Integer::from(sigma).square() - 5_u32, Integer::from(sigma) * 4_u32);
    let cube = |x: &Integer| x.pow(3_u32).complete();
    let a24 = [cube(&(&v - &u).complete()) * (u.clone() * 3 + &v), cube(&u) * &v * 16];
    let fractions = [a24, [cube(&u), cube(&v)]].map(|pair| pair.map(|x| ring.element(x)));
    let (curve, start) = match quotients(ring, &fractions) {
        Ok(values) => (MontgomeryCurve { ring, a24: values[0].clone() }, values[1].clone()),
        Err(divisor) => return Ok(divisor),
    };
    let point = curve.multiple(&start, &plan.multiplier, context)?;
    match quotients(ring, &[point]) {
        Ok(x) => curve.stage_2(&x[0], plan, context),
        Err(divisor) => Ok(divisor),
    }
}

/// X/Z for each \[X, Z\], by one inversion; or the gcd of the modulus with the product of the Z.
fn quotients<R: Ring>(
    ring: &R,
    points: &[Projective<R>],
) -> std::result::Result<Vec<R::Element>, Integer> {
    let mut product = ring.element(1.into());
    let mut values = Vec::with_capacity(points.len());
    for [x, z] in points {
        values.push(ring.mul(x, &product));
        product = ring.mul(&product, z);
    }
    let inverse = ring.lift(&product).invert(ring.modulus()).map_err(|_| ring.gcd(&product))?;
    let mut inverse = ring.element(inverse);
    for (value, [_, z]) in values.iter_mut().zip(points).rev() {
        *value = ring.mul(value, &inverse);
        inverse = ring.mul(&inverse, z);
    }
    Ok(values)
}

/// \[X, Z\] with x = X/Z: a point up to sign.
type Projective<R> = [<R as Ring>::Element; 2];

/// B·y² = x³ + A·x² + x, with a24 = (A + 2)/4.
struct MontgomeryCurve<'a, R: Ring> {
    ring: &'a R,
    a24: R::Element,
}

impl<R: Ring> MontgomeryCurve<'_, R> {
    fn double(&self, [x, z]: &Projective<R>) -> Projective<R> {
        let r = self.ring;
        let (sum, difference) = (r.add(x, z), r.sub(x, z));
        let (sum, difference) = (r.mul(&sum, &sum), r.mul(&difference, &difference));
        let cross = r.sub(&sum, &difference);
        [r.mul(&sum, &difference), r.mul(&cross, &r.add(&difference, &r.mul(&self.a24, &cross)))]
    }

    /// x(P + Q)·x(P − Q), as a fraction.
    fn sum_times_difference(&self, p: &Projective<R>, q: &Projective<R>) -> Projective<R> {
        let r = self.ring;
        let u = r.mul(&r.sub(&p[0], &p[1]), &r.add(&q[0], &q[1]));
        let v = r.mul(&r.add(&p[0], &p[1]), &r.sub(&q[0], &q[1]));
        let (sum, difference) = (r.add(&u, &v), r.sub(&u, &v));
        [r.mul(&sum, &sum), r.mul(&difference, &difference)]
    }

    /// k·P for k ≥ 1, by Montgomery's ladder: ten products a bit.
    fn multiple(&self, x: &R::Element, k: &Integer, context: &Context) -> Result<Projective<R>> {
        let point = [x.clone(), self.ring.element(1.into())];
        let mut pair = [point.clone(), self.double(&point)];
        for bit in (0..k.significant_bits() - 1).rev() {
            if bit % 256 == 255 {
                context.check()?;
            }
            let [top, bottom] = self.sum_times_difference(&pair[0], &pair[1]);
            let doubled = usize::from(k.get_bit(bit));
            pair[doubled] = self.double(&pair[doubled]);
            pair[1 - doubled] = [top, self.ring.mul(&bottom, x)];
        }
        let [multiple, _] = pair;
        Ok(multiple)
    }

    /// The endless progression with these first two terms, which differ by `step`.
    fn progression(
        &self,
        mut terms: [Projective<R>; 2],
        step: Projective<R>,
    ) -> impl Iterator<Item = Projective<R>> {
        std::iter::repeat_with(move || {
            let [top, bottom] = self.sum_times_difference(&terms[1], &step);
            let next = [self.ring.mul(&top, &terms[0][1]), self.ring.mul(&bottom, &terms[0][0])];
            terms.swap(0, 1);
            std::mem::replace(&mut terms[1], next)
        })
    }

    /// The gcd of the modulus with the product of x(i·wheel·P) − x(j·P) over the pairs of the plan.
    fn stage_2(&self, x: &R::Element, plan: &Plan, context: &Context) -> Result<Integer> {
        /// Giant steps that share an inversion.
        const BLOCK: usize = 128;
        let ring = self.ring;
        let multiple = |k: usize| self.multiple(x, &k.into(), context);
        let odd_multiples = self.progression([multiple(1)?, multiple(3)?], multiple(2)?);
        let babies: Vec<_> = odd_multiples.take(plan.wheel / 4).collect();
        let babies = match quotients(ring, &babies) {
            Ok(babies) => babies,
            Err(divisor) => return Ok(divisor),
        };
        let stride = multiple(plan.wheel)?;
        let mut giants = self.progression([stride.clone(), self.double(&stride)], stride);
        // Two running products hide the latency of one.
        let mut products = [ring.element(1.into()), ring.element(1.into())];
        for block in plan.pairs.chunks(BLOCK) {
            let giants: Vec<_> = giants.by_ref().take(block.len()).collect();
            let giants = match quotients(ring, &giants) {
                Ok(giants) => giants,
                Err(divisor) => return Ok(divisor),
            };
            for (giant, partners) in giants.iter().zip(block) {
                context.check()?;
                for &j in partners {
                    let [first, second] = products;
                    products =
                        [second, ring.mul(&first, &ring.sub(giant, &babies[usize::from(j)]))];
                }
            }
        }
        Ok(ring.gcd(&ring.mul(&products[0], &products[1])))
    }
}

#[cfg(test)]
mod tests {
    use super::super::ring::Montgomery;
    use super::super::tests::random_prime;
    use super::*;

    #[test]
    fn stage_2_multiplies_the_yield() {
        let mut random = fastrand::Rng::with_seed(6);
        let p = random_prime(38, &mut random);
        let n = random_prime(85, &mut random) * &p;
        let (ring, context) = (Montgomery::<2>::new(&n), Context::default());
        let successes = |plan: &Plan| {
            (6..306).filter(|&sigma| try_curve(&ring, sigma, plan, &context).unwrap() == p).count()
        };
        let stage_1 = successes(&Plan { pairs: Vec::new(), ..Plan::new(400) });
        let both = successes(&Plan::new(400));
        assert!(stage_1 > 0 && both > 3 * stage_1, "{stage_1} and {both}");
    }
}
