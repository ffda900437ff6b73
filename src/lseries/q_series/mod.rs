//! Sums of φ(τ) = Σ (a_n/n)·exp(2πinτ) over many τ, at any precision, in one pass over the a_n.

mod digits;
#[allow(clippy::range_plus_one, reason = "inclusive ranges compile to slower loops")]
mod kernel;
mod nome;
#[cfg(test)]
mod tests;

use std::f64::consts::LN_2;

use rug::float::OrdFloat;
use rug::{Float, Integer};

use self::digits::{Converter, DIGIT_BITS};
use self::kernel::{Products, STRIDE};
use self::nome::Nome;
use super::coefficients::{Coefficients, MAX_TERMS};
use crate::arith::gaussian::Gaussian;
use crate::simd::Level;
use crate::{Context, Error, Result};

/// The highest precision of a sum, about 8700 digits.
pub const MAX_NATS: f64 = 20_000.0;

/// The tables of powers take at most this many doubles, 256 MB, and are shortened to take an
/// eighth of it if they can.
const TABLE_LIMIT: usize = 1 << 25;

/// The most products in one sum of the kernel; see [`DIGIT_BITS`].
const MAX_PRODUCTS: usize = 1 << 17;

/// So many series share one long division, and have their sums in the cache together.
const GROUP: usize = 48;

/// weight·φ(re + i·im), for im > 0.
#[derive(Clone, Debug)]
pub struct Term {
    pub weight: i32,
    pub re: Float,
    pub im: Float,
}

/// A sum of [`Term`]s, and how far it has got.
pub struct QSeries {
    /// The longest first.
    nomes: Vec<Nome>,
    /// The bits that a chunk's sum needs after the point, but for the size of its terms.
    bits: f64,
    point: u32,
    /// The terms in a chunk.
    chunk: usize,
    level: Level,
    /// The terms before `next`, times 2^`point`.
    total: Gaussian,
    next: u64,
    /// What the sum depends on, but for the a_n.
    identity: Vec<(i32, [OrdFloat; 2])>,
}

impl QSeries {
    /// The bits that each τ needs, and that the result has.
    pub fn precision(nats: f64) -> u32 {
        (nats / LN_2) as u32 + 96
    }

    /// Each φ will have an error of about exp(−`nats`): its series ends where qⁿ is that small.
    pub fn new(terms: &[Term], nats: f64, context: &Context) -> Result<Self> {
        let ends = || terms.iter().map(|term| Nome::end(term, nats));
        let end = ends().max().unwrap_or(1);
        if end > MAX_TERMS {
            return Err(Coefficients::too_long());
        }
        let bits = nats / LN_2 + (end as f64).log2() / 2.0 + 3.0;
        let digits = digits_for(bits + 1.0).next_multiple_of(2);
        let mean = ends().sum::<u64>() / terms.len().max(1) as u64;
        let rows = table_rows(mean as f64, terms.len(), digits);
        let parts = |term: &Term| if term.re.is_zero() { 1 } else { 2 };
        if nats > MAX_NATS || terms.iter().map(parts).sum::<usize>() * rows * digits > TABLE_LIMIT {
            let count = terms.len();
            return Err(Error::Limit(format!("{count} series of {nats:.0} nats are too large")));
        }
        let point = Self::precision(nats);
        let groups: Vec<_> = terms.chunks(GROUP).collect();
        let tabulate = |group: &&[Term]| -> Result<Vec<_>> {
            let nome = |term| context.check().map(|()| Nome::new(term, nats, digits, rows, point));
            group.iter().map(nome).collect()
        };
        let mut nomes: Vec<_> = context.map(&groups, tabulate)?.into_iter().flatten().collect();
        nomes.sort_by_key(|nome| std::cmp::Reverse(nome.end));
        let (level, total) = (Level::detected(), Gaussian::default());
        let exactly = |term: &Term| (term.weight, [&term.re, &term.im].map(|x| x.clone().into()));
        let identity = terms.iter().map(exactly).collect();
        Ok(Self { nomes, bits, point, chunk: rows * STRIDE, level, total, next: 1, identity })
    }

    /// The predicted time on one core for `count` series with `length` terms in all, without
    /// their a_n. Fitted to an AMD Zen 5 with AVX-512.
    pub fn seconds(nats: f64, count: f64, length: f64, is_real: bool) -> f64 {
        let digits = digits_for(nats / LN_2 + 10.0);
        let (k, parts) = (digits as f64, if is_real { 1.0 } else { 2.0 });
        let rows = table_rows(length / count, count as usize, digits) as f64;
        if nats > MAX_NATS || parts * count * rows * k > TABLE_LIMIT as f64 {
            return f64::INFINITY;
        }
        let product = parts * (40.0 + 6.0 * k + 0.1 * k * k);
        let products = count * (rows + 100.0) + length / rows;
        1e-9 * products * product + length * parts * term_seconds(digits)
    }

    /// The terms in the longest series.
    pub fn length(&self) -> u64 {
        self.nomes.first().map_or(0, |nome| nome.end - 1)
    }

    /// The real and imaginary parts of the sum. They depend on neither the threads nor the SIMD
    /// level. After an error, a second call goes on from where the first stopped, as does a new
    /// sum with the same journal.
    ///
    /// Each a_n is multiplied by `character[n % character.len()]`.
    pub fn sum(
        &mut self,
        coefficients: &mut Coefficients,
        character: &[i8],
        context: &Context,
    ) -> Result<[Float; 2]> {
        let end = self.length() + 1;
        let sum = || {
            let (curve, bits) = (coefficients.invariants(), self.bits.to_bits());
            ("q-series", curve, character, &self.identity, end, bits, self.point)
        };
        let bookmark = context.bookmark(|| coefficients.seconds(end), sum);
        let saved = bookmark.read().filter(|mark| mark.position > self.next).and_then(|mark| {
            let (re, im) = mark.state.split_once(' ')?;
            let [re, im] = [re, im].map(|part| Integer::from_str_radix(part, 16).ok());
            Some((Gaussian([re?, im?]), mark.position))
        });
        let (mut total, mut next) = saved.unwrap_or((self.total.clone(), self.next));
        let work = |start: u64, a: &mut [i32]| {
            if character != [1] {
                let signs =
                    character.iter().cycle().skip((start % character.len() as u64) as usize);
                a.iter_mut().zip(signs).for_each(|(a, &sign)| *a *= i32::from(sign));
            }
            Ok((self.block(start, a, context)?, start + a.len() as u64))
        };
        let outcome = coefficients.map(next..end, context, work, |(sum, end)| {
            total.add(&sum);
            next = end;
            bookmark.write(next, || format!("{:x} {:x}", total.0[0], total.0[1]));
        });
        (self.total, self.next) = (total, next);
        let real = |part| Float::with_val(self.point, part) >> self.point;
        outcome.map(|()| self.total.0.each_ref().map(real))
    }

    /// The part of the sum that has these a_n, times 2^`point`.
    fn block(&self, first: u64, a: &[i32], context: &Context) -> Result<Gaussian> {
        let (mut total, mut converter) = (Gaussian::default(), Converter::default());
        for (start, a) in (first..).step_by(self.chunk).zip(a.chunks(self.chunk)) {
            let largest = a.iter().fold(1, |largest, a| a.unsigned_abs().max(largest));
            let top = (largest.ilog2() as i32 + 1 - start.ilog2() as i32).min(1);
            let live = self.nomes.iter().take_while(|nome| nome.end > start).map(|nome| {
                let digits = digits_for(self.bits + f64::from(top) - nome.decay * start as f64);
                (nome, digits.next_multiple_of(if nome.is_real { 2 } else { 1 }))
            });
            for nomes in live.collect::<Vec<_>>().chunks(GROUP) {
                context.check()?;
                let sums = self.level.run(Products { start, a, top, nomes, context })?;
                for (&(nome, digits), sums) in nomes.iter().zip(sums) {
                    let shift = (DIGIT_BITS * (digits as u32 + 1)) as i32 - 2 - top;
                    let parts = nome.join(&sums, start, &mut converter).0;
                    total.add(&Gaussian(parts.map(|part| (part * nome.weight) >> shift)));
                }
            }
        }
        let live = self.nomes.iter().filter(|nome| nome.end > first);
        let parts: usize = live.map(|nome| if nome.is_real { 1 } else { 2 }).sum();
        context.work((parts * a.len()) as f64 * term_seconds(digits_for(self.bits)));
        Ok(total)
    }
}

/// The predicted time of one real term with so many digits in the longest.
fn term_seconds(digits: usize) -> f64 {
    4e-12 * ((digits + 1) * (digits + 2)) as f64
}

fn digits_for(bits: f64) -> usize {
    (bits / f64::from(DIGIT_BITS)).ceil().max(1.0) as usize
}

/// The baby steps for `count` series of this mean length. A step costs one long product, as does
/// each lane of each chunk, so the square root is best.
fn table_rows(mean_length: f64, count: usize, digits: usize) -> usize {
    let most = (MAX_PRODUCTS / digits).min(TABLE_LIMIT / (16 * digits * count.max(1)));
    1 << (mean_length.sqrt() as usize).min(most).clamp(8, 4096).ilog2()
}
