//! Integers as balanced digits held in doubles.

use rug::integer::Order;
use rug::{Assign, Integer};

/// A product of two balanced digits is at most 2^42, so 2^17 of them with random signs add up to
/// less than 2^53 by eight standard deviations.
pub const DIGIT_BITS: u32 = 22;

const MASK: u64 = (1 << DIGIT_BITS) - 1;

/// Converts between integers and digits, with buffers that are used again.
#[derive(Default)]
pub struct Converter {
    words: Vec<u64>,
    number: Integer,
}

impl Converter {
    /// Writes ⌊x/2^shift⌋ as balanced digits, highest first. The highest takes all that is left,
    /// and must be below 2^31.
    pub fn split<'a>(
        &mut self,
        x: &Integer,
        shift: u32,
        digits: impl DoubleEndedIterator<Item = &'a mut f64> + ExactSizeIterator,
    ) {
        let count = digits.len();
        self.number.assign(x >> shift);
        self.words.clear();
        self.words.resize(count * DIGIT_BITS as usize / 64 + 2, 0);
        self.number.write_digits(&mut self.words, Order::Lsf);
        let sign = if self.number.is_negative() { -1 } else { 1 };
        let mut carry = 0;
        for (k, digit) in digits.rev().enumerate() {
            let (word, bit) = (k * DIGIT_BITS as usize / 64, k * DIGIT_BITS as usize % 64);
            let pair = u128::from(self.words[word + 1]) << 64 | u128::from(self.words[word]);
            let bits = (pair >> bit) as u64;
            let is_highest = k + 1 == count;
            let value = carry + (if is_highest { bits } else { bits & MASK }) as i64;
            carry = i64::from(!is_highest && value >> (DIGIT_BITS - 1) != 0);
            *digit = (sign * (value - (carry << DIGIT_BITS))) as f64;
        }
    }

    /// Adds the integer with these digits, highest first, which may have any size below 2^53.
    pub fn add_joined(&mut self, sum: &mut Integer, digits: impl DoubleEndedIterator<Item = f64>) {
        self.words.clear();
        let (mut pending, mut filled) = (0_i128, 0);
        for digit in digits.rev() {
            pending += i128::from(digit as i64) << filled;
            filled += DIGIT_BITS;
            if filled >= 64 {
                self.words.push(pending as u64);
                (pending, filled) = (pending >> 64, filled - 64);
            }
        }
        self.words.extend([pending as u64, (pending >> 64) as u64]);
        if pending < 0 {
            // The words are the number's two's complement.
            self.words.iter_mut().for_each(|word| *word = !*word);
            self.number.assign_digits(&self.words, Order::Lsf);
            *sum -= &self.number;
            *sum -= 1_u32;
        } else {
            self.number.assign_digits(&self.words, Order::Lsf);
            *sum += &self.number;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_balanced_and_join_to_the_same_number() {
        let (mut random, mut converter) = (fastrand::Rng::with_seed(1), Converter::default());
        for count in (1..40).cycle().take(400) {
            let draw = |x: Integer, _| (x << DIGIT_BITS) + random.i32(-1 << 21..=1 << 21);
            let x = (0..count).fold(Integer::new(), draw);
            let mut digits = vec![0.0; count];
            converter.split(&(x.clone() << 5_u32), 5, digits.iter_mut());
            assert!(digits.iter().all(|digit| digit.abs() <= f64::from(1 << 21)));
            let mut sum = Integer::from(7);
            converter.add_joined(&mut sum, digits.iter().map(|digit| digit * f64::from(1 << 30)));
            assert_eq!(sum, (x << 30) + 7);
        }
    }
}
