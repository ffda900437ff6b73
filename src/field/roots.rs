//! The complex roots of a field's polynomial, in fixed point.

use rug::{Complete, Integer};

use crate::arith::fixed_point::scaled;
use crate::arith::gaussian::Gaussian;
use crate::arith::poly::Poly;

/// The roots are within 2 to this power of the true ones, in units of their last place.
pub const ROOT_ERROR: u32 = 5;

/// The roots of the monic f are less than 2 to this power (Fujiwara).
pub fn root_bits(f: &Poly) -> u32 {
    let bits = |k: usize| f.coefficient(f.degree() - k).significant_bits().div_ceil(k as u32);
    (1..=f.degree()).map(bits).max().unwrap_or(0) + 1
}

/// All complex roots of a monic squarefree polynomial, times 2^bits.
///
/// There are always enough bits for distinct roots to differ in far more than the last
/// [`ROOT_ERROR`], as the discriminant is at least 1.
#[derive(Clone, Debug)]
pub struct Roots {
    values: Vec<Gaussian>,
    pub bits: u32,
}

impl Roots {
    /// A start for [`Roots::improve`], from the same iteration in doubles.
    pub fn estimate(f: &Poly, bits: u32) -> Self {
        let (n, size) = (f.degree(), root_bits(f));
        let times =
            |a: [f64; 2], b: [f64; 2]| [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
        let c: Vec<f64> = (0..n).map(|k| scaled(f.coefficient(k), size * (n - k) as u32)).collect();
        let mut z = [[0.31, 0.12], [-0.17, 0.26], [-0.23, -0.19], [0.08, -0.34]];
        for _ in 0..64 {
            let mut largest = 0_f64;
            for i in 0..n {
                let value = c.iter().rev().fold([1.0, 0.0], |value, c| {
                    let product = times(value, z[i]);
                    [product[0] + c, product[1]]
                });
                let gaps =
                    (0..n).filter(|&j| j != i).map(|j| [z[i][0] - z[j][0], z[i][1] - z[j][1]]);
                let [re, im] = gaps.fold([1.0, 0.0], times);
                let step = times(value, [re, -im]).map(|x| x / (re * re + im * im + 1e-200));
                z[i] = [z[i][0] - step[0], z[i][1] - step[1]];
                largest = largest.max(step[0].abs() + step[1].abs());
            }
            if largest < 1e-14 {
                break;
            }
        }
        // The nudges keep the starts apart, and off the real line, which the iteration preserves.
        let fixed = |x: f64, nudge: usize| {
            (Integer::from((x.clamp(-1.0, 1.0) * 2_f64.powi(60)) as i64) + nudge)
                << (bits + size - 60)
        };
        let value = |i: usize| Gaussian([fixed(z[i][0], i), fixed(z[i][1], 1 + i * i)]);
        Self { values: (0..n).map(value).collect(), bits }
    }

    /// One round of Weierstrass's iteration; `true` if it had nothing left to change. Each value
    /// is then within the degree times its correction of a root of its own (Gershgorin).
    pub fn improve(&mut self, f: &Poly) -> bool {
        let n = f.degree();
        let mut settled = true;
        for i in 0..n {
            let one = || Gaussian([1.into(), 0.into()]);
            let z = &self.values[i];
            let value = (0..n).rev().fold(one(), |value, k| {
                let mut value = value.times(z);
                value.0[0] += (f.coefficient(k) << (self.bits * (n - k) as u32)).complete();
                value
            });
            let gaps = (0..n).filter(|&j| j != i).map(|j| z.minus(&self.values[j]));
            let slope = gaps.reduce(|a, b| a.times(&b)).unwrap_or_else(one);
            let step = value.over(slope).unwrap_or(Gaussian([2.into(), 3.into()]));
            if step.0[0].significant_bits().max(step.0[1].significant_bits()) > 1 {
                self.values[i] = z.minus(&step);
                settled = false;
            }
        }
        settled
    }

    /// The number of real roots, and a root for each place, with the real ones first, increasing.
    pub fn places(&self) -> (usize, Vec<&Gaussian>) {
        let is_real = |z: &&Gaussian| z.0[1].significant_bits() <= ROOT_ERROR;
        let (mut roots, mut others): (Vec<_>, Vec<_>) = self.values.iter().partition(is_real);
        roots.sort_by_key(|z| &z.0[0]);
        others.retain(|z| z.0[1] > 0);
        (roots.len(), [roots, others].concat())
    }

    /// The same roots of f, to more `bits`.
    pub fn refined(&self, f: &Poly, bits: u32) -> Self {
        let widen = |z: &Gaussian| Gaussian(z.0.clone().map(|x| x << (bits - self.bits)));
        let mut finer = Self { values: self.values.iter().map(widen).collect(), bits };
        while !finer.improve(f) {}
        finer
    }
}
