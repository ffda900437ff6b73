//! The powers of one q = exp(2πiτ).

use std::f64::consts::{LN_2, TAU};

use rug::Float;
use rug::float::Constant;

use super::Term;
use super::digits::{Converter, DIGIT_BITS};
use super::kernel::STRIDE;
use crate::arith::gaussian::Gaussian;

/// Digits of the baby steps, and what carries their sums to any place in the series.
pub struct Nome {
    pub weight: i32,
    /// The terms from this one on are left out.
    pub end: u64,
    pub is_real: bool,
    /// The bits that qⁿ loses at each step.
    pub decay: f64,
    /// The bits after the point in `squares`.
    point: u32,
    /// q, q², q⁴, …
    squares: Vec<Gaussian>,
    /// Row j holds the digits of q^(j·[`STRIDE`]), the first in units of 2^(1 − [`DIGIT_BITS`]):
    /// real and imaginary parts by turns, or for a real q one zero and then the digits.
    pub table: Vec<f64>,
    pub width: usize,
}

impl Nome {
    /// The term at which qⁿ has fallen by `nats`.
    pub fn end(term: &Term, nats: f64) -> u64 {
        ((nats / (TAU * term.im.to_f64())) as u64).saturating_add(2)
    }

    /// With an even number of `digits`, at most `rows` rows, and `point` bits for the powers.
    pub fn new(term: &Term, nats: f64, digits: usize, rows: usize, point: u32) -> Self {
        let (end, is_real) = (Self::end(term, nats), term.re.is_zero());
        let turn = Float::with_val(point, Constant::Pi) * 2_u32;
        let size = (-(turn.clone() * &term.im)).exp() << point;
        let (sin, cos) = (turn * &term.re).sin_cos(Float::new(point));
        let q = Gaussian([cos, sin].map(|x| (x * &size).to_integer().unwrap_or_default()));
        let mut spare = Gaussian::default();
        let square = |power: &Gaussian| {
            let mut square = power.clone();
            square.multiply(power, point, &mut spare);
            Some(square)
        };
        let count = end.max(STRIDE as u64).ilog2() as usize + 1;
        let mut nome = Self {
            weight: term.weight,
            end,
            is_real,
            decay: TAU * term.im.to_f64() / LN_2,
            point,
            squares: std::iter::successors(Some(q), square).take(count).collect(),
            table: Vec::new(),
            width: if is_real { digits + 1 } else { 2 * digits },
        };
        nome.tabulate(digits, rows.min(end.div_ceil(STRIDE as u64) as usize));
        nome
    }

    fn tabulate(&mut self, digits: usize, rows: usize) {
        let step = &self.squares[STRIDE.ilog2() as usize];
        let shift = self.point + 1 - DIGIT_BITS * digits as u32;
        let (mut power, mut spare) = (Gaussian::power_of_two(self.point), Gaussian::default());
        let mut converter = Converter::default();
        self.table = vec![0.0; rows * self.width];
        for row in self.table.chunks_exact_mut(self.width) {
            if self.is_real {
                converter.split(&power.0[0], shift, row[1..].iter_mut());
            } else {
                converter.split(&power.0[0], shift, row.iter_mut().step_by(2));
                converter.split(&power.0[1], shift, row[1..].iter_mut().step_by(2));
            }
            power.multiply(step, self.point, &mut spare);
        }
    }

    /// q^start·Σ q^l·(the number in lane l of `sums`), whose digits are laid out as in a row.
    pub fn join(&self, sums: &[[f64; STRIDE]], start: u64, converter: &mut Converter) -> Gaussian {
        let (mut total, mut spare) = (Gaussian::default(), Gaussian::default());
        let parts = if self.is_real { 1 } else { 2 };
        for lane in (0..STRIDE).rev() {
            total.multiply(&self.squares[0], self.point, &mut spare);
            for (part, sum) in total.0.iter_mut().enumerate().take(parts) {
                converter.add_joined(sum, sums[part..].iter().step_by(parts).map(|sum| sum[lane]));
            }
        }
        // What the last digit holds must not be rounded away as the total shrinks.
        total.0.iter_mut().for_each(|part| *part <<= self.point);
        for (_, power) in self.squares.iter().enumerate().filter(|(k, _)| start >> k & 1 == 1) {
            total.multiply(power, self.point, &mut spare);
        }
        total
    }
}
