//! Theta functions of any level on the period lattice Z + τZ.
//!
//! With e(s) = exp(2πis), those of level n are
//!
//! θᵣ(s) = Σ e(τm²/2n + ms) over m ≡ r (mod n), for r in `0..n`.
//!
//! They embed C/(Z + τZ) in Pⁿ⁻¹ as a curve of degree n, and are orthonormal for the Hermitian
//! form that its translations preserve. The map s ↦ n·s − n(1 + τ)/2 makes it an n-covering.

use std::f64::consts::{E, LN_2, PI, TAU};

use rug::float::Constant;
use rug::{Float, Integer};

use super::Periods;
use crate::arith::complex::{Complex, Complexes};
use crate::arith::ring::{Reals, Ring};

/// The theta functions of one level on the line Im s = `line`·Im τ/2n.
///
/// They are taken at s = t + i·Im s for real t, and all multiplied by one factor that makes them
/// Σ e(Re τ·m²/2n)·exp(−π·Im τ·f²/n)·e(ft), with f = m + `line`/2. So their size is about 1 on
/// every line, and a real curve through the line has a constant phase along it.
#[derive(Clone, Debug)]
pub struct ThetaLine {
    level: usize,
    line: i32,
    aspect: Float,
    /// Whether Re τ is 1/2 rather than 0.
    is_rhombic: bool,
}

impl ThetaLine {
    pub fn new(periods: &Periods, level: usize, line: i32) -> Self {
        Self { level, line, aspect: periods.aspect(), is_rhombic: periods.components() == 1 }
    }

    /// The number of Taylor coefficients on an arc of this `radius` that exceed 2^−`bits`, or a
    /// few more.
    pub fn terms_needed(&self, radius: f64, bits: u32) -> usize {
        // The largest summand of the k-th is about (`scale`/k)^(k/2).
        let scale = TAU * E * radius * radius * self.level as f64 / self.aspect.to_f64();
        let mut k = self.level + 2;
        while k as f64 * (k as f64 / scale).log2() < 2.0 * f64::from(bits) {
            k += 1;
        }
        k
    }

    /// The first `terms` Taylor coefficients in z at t = `centre` + `radius`·z, each with an entry
    /// for every r, and with an absolute error near 2^−`bits` if the periods are as precise.
    ///
    /// The sum has about √(level·bits/Im τ) terms, and each costs a word product per coefficient.
    pub fn taylor(
        &self,
        centre: &Float,
        radius: &Float,
        terms: usize,
        bits: u32,
    ) -> Vec<Vec<Complex>> {
        let spread = self.level as f64 / self.aspect.to_f64();
        let peak = spread * radius.to_f64();
        let reach = peak + (peak * peak + spread * f64::from(bits + 8) * LN_2 / PI).sqrt();
        let bits = bits + 24 + (TAU * reach * radius.to_f64() / LN_2) as u32;
        let middle = -f64::from(self.line) / 2.0;
        let range = (middle - reach).floor() as i32..=(middle + reach).ceil() as i32;
        let mut sums = vec![vec![[Integer::new(), Integer::new()]; self.level]; terms];
        for (m, term) in range.clone().zip(self.summands(*range.start(), centre, bits)) {
            let mut parts =
                [term.re, term.im].map(|x| (x << bits).to_integer().unwrap_or_default());
            for sums in &mut sums {
                let sum = &mut sums[m.rem_euclid(self.level as i32) as usize];
                for (sum, part) in sum.iter_mut().zip(&mut parts) {
                    *sum += &*part;
                    *part *= 2 * m + self.line;
                }
            }
        }
        // The k-th sum has the factor (2f)^k, and lacks (iπ·radius)^k/k!.
        let step = Float::with_val(bits, Constant::Pi) * radius;
        let mut scale = Float::with_val(bits, 1) >> bits;
        let coefficient = |(k, sums): (usize, Vec<[Integer; 2]>)| {
            let rotated = |[re, im]: [Integer; 2]| {
                let [re, im] = (0..k % 4).fold([re, im], |[re, im], _| [-im, re]);
                Complex {
                    re: Float::with_val(bits, &scale * &re),
                    im: Float::with_val(bits, &scale * &im),
                }
            };
            let values = sums.into_iter().map(rotated).collect();
            scale *= &step;
            scale /= k + 1;
            values
        };
        sums.into_iter().enumerate().map(coefficient).collect()
    }

    /// The summands at t from m = `first` on. Their ratios are in geometric progression.
    fn summands(&self, first: i32, t: &Float, bits: u32) -> impl Iterator<Item = Complex> {
        let n = self.level as u32;
        let exponent = |m: i32| {
            let f = Float::with_val(bits, 2 * m + self.line) >> 1_u32;
            let twist = Float::with_val(bits, i64::from(m).pow(2) * i64::from(self.is_rhombic));
            let im = f.clone().square() * &self.aspect / (2 * n);
            Complex { re: twist / (4 * n) + f * t, im }
        };
        let ring = Complexes(Reals { bits });
        let [a, b, c] = [0, 1, 2].map(|k| exponent(first + k));
        let (rise, next_rise) = (ring.sub(&b, &a), ring.sub(&c, &b));
        let growth = ring.sub(&next_rise, &rise).e();
        let next = move |(term, ratio): &(Complex, Complex)| {
            Some((ring.mul(term, ratio), ring.mul(ratio, &growth)))
        };
        std::iter::successors(Some((a.e(), rise.e())), next).map(|(term, _)| term)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::elimination::combine_rows;
    use crate::arith::ring::Normed;
    use crate::curve::Curve;

    const RING: Complexes = Complexes(Reals { bits: 200 });

    fn values(line: &ThetaLine, t: f64) -> Vec<Complex> {
        line.taylor(&Float::with_val(200, t), &Float::new(53), 1, 200).remove(0)
    }

    fn lattices() -> [Periods; 2] {
        [[0, 0, 1, -1, 0], [0, -1, 1, -10, -20]].map(|a| Periods::new(&Curve::new(a).unwrap(), 250))
    }

    #[test]
    fn level_three_runs_through_a_cubic_of_hesse() {
        for periods in lattices() {
            let ratio = |line: i32, t: f64| {
                let v = values(&ThetaLine::new(&periods, 3, line), t);
                let cubes =
                    RING.dot(v.iter().map(|x| RING.mul(x, x)).collect::<Vec<_>>().iter().zip(&v));
                RING.div(&cubes, &RING.mul(&RING.mul(&v[0], &v[1]), &v[2])).unwrap()
            };
            assert!(RING.ln_abs(&RING.sub(&ratio(0, 0.1), &ratio(-7, 0.71))) < -120.0);
        }
    }

    #[test]
    fn the_series_sums_to_the_value_at_the_end_of_the_arc() {
        for periods in lattices() {
            let line = ThetaLine::new(&periods, 12, 5);
            let series =
                line.taylor(&Float::with_val(200, 0.25), &Float::with_val(53, 0.0625), 90, 200);
            let sums = combine_rows(&RING, &vec![RING.one(); 90], &series);
            for (sum, value) in sums.iter().zip(values(&line, 0.3125)) {
                assert!(RING.ln_abs(&RING.sub(sum, &value)) < -130.0);
            }
        }
    }
}
