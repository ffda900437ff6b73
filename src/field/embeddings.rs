//! The real and complex embeddings, in fixed point at any precision.
//!
//! An element has one *coordinate* for each real place, in the order of the roots, and then
//! Re + Im and Re − Im for each complex place. The sum of their squares is Σ |σx|².

use std::borrow::Cow;
use std::ops::Range;

use rug::{Complete, Integer};

use super::order::Order;
use super::short_vectors::reduce;
use super::{MAX_DEGREE, NumberField};
use crate::arith::integer::{largest_bits, ln_abs};
use crate::arith::matrix::Matrix;
use crate::arith::poly::Poly;
use crate::{Context, Result};

/// Binary places of the embeddings that are kept; a call that needs more computes them.
const PRECISION: u32 = 96;

/// The roots are within 2 to this power of the true ones, in units of their last place.
const ROOT_ERROR: u32 = 5;

/// The coordinates of the basis of an order.
#[derive(Clone, Debug)]
pub(super) struct Embeddings {
    /// The number of real places.
    pub real: usize,
    roots: Roots,
    /// A row for each member of the basis, times 2^[`PRECISION`].
    matrix: Matrix,
}

impl Embeddings {
    /// The same order on a reduced basis that starts with 1, and its embeddings.
    pub fn with_reduced_basis(order: &Order, context: &Context) -> Result<(Order, Self)> {
        let n = order.degree();
        // The change of basis has entries below 2^(n(n − 1)(size + 1)).
        let precision = PRECISION.max(32 + (n * (n - 1)) as u32 * (root_bits(order.poly()) + 1));
        let mut roots = Roots::estimate(order.poly(), precision + guard_bits(order) + 16);
        while !roots.improve(order.poly()) {
            context.check()?;
        }
        let rough = roots.matrix(order, precision);
        let (numerators, denominator) = order.basis();
        let numerators = &reduction_after_one(&rough, precision) * numerators;
        let order = Order::on_basis(order.poly(), numerators, denominator.clone());
        let matrix = roots.matrix(&order, PRECISION);
        Ok((order, Self { real: roots.places().0, roots, matrix }))
    }
}

/// A change of basis that keeps the first row, which is 1, and reduces the others modulo it.
fn reduction_after_one(coordinates: &Matrix, precision: u32) -> Matrix {
    let n = coordinates.height();
    let means: Vec<Integer> =
        coordinates.rows().skip(1).map(|row| row.iter().sum::<Integer>() / n as u32).collect();
    let change = reduce(Matrix::from_fn(n - 1, n, |i, j| &coordinates[i + 1][j] - &means[i]));
    let half = Integer::from(1) << (precision - 1);
    let shifts = change.apply(&means);
    Matrix::from_fn(n, n, |i, j| match (i, j) {
        (0, _) => Integer::from(j == 0),
        (_, 0) => -((&shifts[i - 1] + &half).complete() >> precision),
        _ => change[i - 1][j - 1].clone(),
    })
}

impl NumberField {
    /// The coordinates of the basis times 2^precision, each within 4, for a precision of at least
    /// `wanted`.
    fn coordinates(&self, wanted: u32) -> (Cow<'_, Matrix>, u32) {
        if wanted <= PRECISION {
            return (Cow::Borrowed(&self.embeddings.matrix), PRECISION);
        }
        (Cow::Owned(self.embeddings.roots.matrix(&self.order, wanted)), wanted)
    }

    /// For each place, the indices of its coordinates.
    fn places(&self) -> impl Iterator<Item = Range<usize>> {
        let real = self.embeddings.real;
        (0..real).map(|i| i..i + 1).chain((real..self.degree()).step_by(2).map(|i| i..i + 2))
    }

    /// The coordinates of x ≠ 0 times 2^precision, with 8 correct bits at each place.
    fn conjugates(&self, x: &[Integer]) -> (Vec<Integer>, u32) {
        let error = largest_bits(x) + 4;
        assert!(error > 4, "0 has no sign and no logarithm");
        let mut wanted = PRECISION;
        loop {
            let (matrix, precision) = self.coordinates(wanted);
            let values = matrix.combine_rows(x);
            if self.places().all(|place| largest_bits(&values[place]) > error + 8) {
                return (values, precision);
            }
            wanted *= 2;
        }
    }

    /// Bit i tells whether x ≠ 0 is negative at the i-th real place, in the order of the roots.
    pub fn signs(&self, x: &[Integer]) -> u64 {
        let values = self.conjugates(x).0;
        (0..self.embeddings.real).map(|i| u64::from(values[i] < 0) << i).sum()
    }

    /// ln |σx| to about 0.01 for x ≠ 0: first at the real places, in the order of the roots, and
    /// then twice at each complex place.
    pub fn logarithms(&self, x: &[Integer]) -> Vec<f64> {
        let (values, precision) = self.conjugates(x);
        let logarithm = |place: Range<usize>| {
            let squares: Integer = values[place.clone()].iter().map(Integer::square_ref).sum();
            let scaled = (ln_abs(&squares) - (place.len() as f64).ln()) / 2.0;
            place.map(move |_| scaled - f64::from(precision) * std::f64::consts::LN_2)
        };
        self.places().flat_map(logarithm).collect()
    }

    /// A basis of the span of the independent `rows` that is reduced for Σ |exp(weight)·σx|², with
    /// `weights` in the order of [`NumberField::logarithms`], rounded to multiples of ln 2.
    pub fn reduced_basis(&self, rows: &Matrix, weights: &[f64]) -> Matrix {
        let least = weights.iter().copied().fold(f64::INFINITY, f64::min);
        let shift = |weight: &f64| ((weight - least) / std::f64::consts::LN_2).round() as u32;
        let shifts: Vec<u32> = weights.iter().map(shift).collect();
        let mut vectors = rows * &self.coordinates(shifts.iter().max().unwrap_or(&0) + 32).0;
        for (entry, shift) in vectors.entries_mut().iter_mut().zip(shifts.iter().cycle()) {
            *entry <<= shift;
        }
        &reduce(vectors) * rows
    }

    /// The coordinates of the `rows` divided by 2^shift, each good to 2^-50 of its row's largest.
    pub(super) fn float_coordinates(&self, rows: &Matrix, shift: u32) -> Vec<[f64; MAX_DEGREE]> {
        let floats = |row: &[Integer]| {
            let values = self.embeddings.matrix.combine_rows(row);
            std::array::from_fn(|j| values.get(j).map_or(0.0, |x| scaled(x, PRECISION + shift)))
        };
        rows.rows().map(floats).collect()
    }
}

/// x/2^shift as a double.
pub(super) fn scaled(x: &Integer, shift: u32) -> f64 {
    let (mantissa, exponent) = x.to_f64_exp();
    mantissa * 2_f64.powi(exponent as i32 - shift as i32)
}

/// The roots of the monic f are less than 2 to this power (Fujiwara).
fn root_bits(f: &Poly) -> u32 {
    let bits = |k: usize| f.coefficient(f.degree() - k).significant_bits().div_ceil(k as u32);
    (1..=f.degree()).map(bits).max().unwrap_or(0) + 1
}

/// The binary places that are lost from the roots to the basis of the order.
fn guard_bits(order: &Order) -> u32 {
    let (numerators, denominator) = order.basis();
    let size = largest_bits(numerators.entries()) + 1 - denominator.significant_bits();
    size + (order.degree() as u32 - 1) * root_bits(order.poly()) + ROOT_ERROR + 6
}

/// A Gaussian integer.
#[derive(Clone, Debug, Default)]
struct Gaussian {
    re: Integer,
    im: Integer,
}

impl Gaussian {
    fn times(&self, other: &Self) -> Self {
        let re = (&self.re * &other.re).complete() - &self.im * &other.im;
        Self { re, im: (&self.re * &other.im).complete() + &self.im * &other.re }
    }

    fn minus(&self, other: &Self) -> Self {
        Self { re: (&self.re - &other.re).complete(), im: (&self.im - &other.im).complete() }
    }

    /// The quotient, rounded towards 0; `None` if the divisor is 0.
    fn over(&self, divisor: Self) -> Option<Self> {
        let norm = divisor.re.square_ref().complete() + divisor.im.square_ref();
        let product = self.times(&Self { re: divisor.re, im: -divisor.im });
        (!norm.is_zero()).then(|| Self { re: product.re / &norm, im: product.im / &norm })
    }
}

/// All complex roots of a monic squarefree polynomial, times 2^bits.
///
/// There are always enough bits for distinct roots to differ in far more than the last
/// [`ROOT_ERROR`], as the discriminant is at least 1.
#[derive(Clone, Debug)]
struct Roots {
    values: Vec<Gaussian>,
    bits: u32,
}

impl Roots {
    /// A start for [`Roots::improve`], from the same iteration in doubles.
    fn estimate(f: &Poly, bits: u32) -> Self {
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
        let value = |i: usize| Gaussian { re: fixed(z[i][0], i), im: fixed(z[i][1], 1 + i * i) };
        Self { values: (0..n).map(value).collect(), bits }
    }

    /// One round of Weierstrass's iteration; `true` if it had nothing left to change. Each value
    /// is then within the degree times its correction of a root of its own (Gershgorin).
    fn improve(&mut self, f: &Poly) -> bool {
        let n = f.degree();
        let mut settled = true;
        for i in 0..n {
            let one = || Gaussian { re: 1.into(), im: 0.into() };
            let z = &self.values[i];
            let value = (0..n).rev().fold(one(), |value, k| {
                let mut value = value.times(z);
                value.re += (f.coefficient(k) << (self.bits * (n - k) as u32)).complete();
                value
            });
            let gaps = (0..n).filter(|&j| j != i).map(|j| z.minus(&self.values[j]));
            let slope = gaps.reduce(|a, b| a.times(&b)).unwrap_or_else(one);
            let step = value.over(slope).unwrap_or(Gaussian { re: 2.into(), im: 3.into() });
            if step.re.significant_bits().max(step.im.significant_bits()) > 1 {
                self.values[i] = z.minus(&step);
                settled = false;
            }
        }
        settled
    }

    /// The number of real roots, and a root for each place, with the real ones first, increasing.
    fn places(&self) -> (usize, Vec<&Gaussian>) {
        let is_real = |z: &&Gaussian| z.im.significant_bits() <= ROOT_ERROR;
        let (mut roots, mut others): (Vec<_>, Vec<_>) = self.values.iter().partition(is_real);
        roots.sort_by_key(|z| &z.re);
        others.retain(|z| z.im > 0);
        (roots.len(), [roots, others].concat())
    }

    /// The coordinates of the basis of `order`, times 2^precision, each within 4.
    fn matrix(&self, order: &Order, precision: u32) -> Matrix {
        let (n, needed) = (order.degree(), precision + guard_bits(order));
        if needed > self.bits {
            let widen = |x: &Integer| (x << (needed - self.bits)).complete();
            let values =
                self.values.iter().map(|z| Gaussian { re: widen(&z.re), im: widen(&z.im) });
            let mut finer = Self { values: values.collect(), bits: needed };
            while !finer.improve(order.poly()) {}
            return finer.matrix(order, precision);
        }
        let (real, roots) = self.places();
        let mut powers =
            vec![Gaussian { re: Integer::from(1) << self.bits, im: 0.into() }; roots.len()];
        let mut rows = Vec::new();
        for _ in 0..n {
            let pair = |z: &Gaussian| [(&z.re + &z.im).complete(), (&z.re - &z.im).complete()];
            let reals = powers[..real].iter().map(|z| z.re.clone());
            rows.push(reals.chain(powers[real..].iter().flat_map(pair)).collect::<Vec<_>>());
            for (power, root) in powers.iter_mut().zip(&roots).filter(|_| rows.len() < n) {
                let product = power.times(root);
                *power = Gaussian { re: product.re >> self.bits, im: product.im >> self.bits };
            }
        }
        let (numerators, denominator) = order.basis();
        let mut matrix = numerators * &Matrix::from_rows(rows);
        for entry in matrix.entries_mut() {
            *entry >>= self.bits - precision;
            *entry /= denominator;
        }
        matrix
    }
}
