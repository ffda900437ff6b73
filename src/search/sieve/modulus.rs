//! The pairs (x, z) that can give a square modulo one small prime power.

use std::sync::OnceLock;

use rug::Integer;

use super::block::BLOCK_BYTES;

/// The odd moduli q with their primes, in increasing order. A pattern of q bits fits a `u128`.
#[rustfmt::skip]
pub const ODD_MODULI: [(u32, u32); 35] = [
    (3, 3), (5, 5), (7, 7), (9, 3), (11, 11), (13, 13), (17, 17), (19, 19), (23, 23), (25, 5),
    (29, 29), (31, 31), (37, 37), (41, 41), (43, 43), (47, 47), (49, 7), (53, 53), (59, 59),
    (61, 61), (67, 67), (71, 71), (73, 73), (79, 79), (81, 3), (83, 83), (89, 89), (97, 97),
    (101, 101), (103, 103), (107, 107), (109, 109), (113, 113), (121, 11), (127, 127),
];

pub struct Modulus {
    pub q: u32,
    pub p: u32,
    /// The share of all pairs modulo q that pass. Those with p dividing both never do.
    pub density: f64,
    /// Bit r: (r, 1) passes.
    finite: u128,
    /// Bit r: (1, r) passes, for p | r.
    infinite: u128,
    patterns: OnceLock<Vec<u128>>,
    table: OnceLock<Vec<u8>>,
}

impl Modulus {
    /// Assumes that q < 128 is a power of the prime p, and that p² does not divide the form.
    pub fn new(form: &[Integer; 5], q: u32, p: u32) -> Self {
        let mut residues = form.each_ref().map(|c| c.mod_u(p * q));
        // If p divides the form once, it must divide the value again.
        let imprimitive = residues.iter().all(|c| c % p == 0);
        let reciprocal = reciprocal(q);
        let mut squares = [false; 128];
        if imprimitive {
            residues = residues.map(|c| c / p);
            (0..q).step_by(p as usize).for_each(|r| squares[r as usize] = true);
        } else {
            (0..=q / 2).for_each(|r| squares[(r * r % q) as usize] = true);
        }
        let passing = |coefficients: [u32; 5], step: u32| {
            let [a, b, c, d, e] = coefficients.map(u64::from);
            let (mut bits, mut r) = (0, 0);
            while r < u64::from(q) {
                let value = (((a * r + b) * r + c) * r + d) * r + e;
                bits |= u128::from(squares[remainder(value, q.into(), reciprocal)]) << r;
                r += u64::from(step);
            }
            bits
        };
        let finite = passing(residues, 1);
        residues.reverse();
        let infinite = passing(residues, p);
        let pairs = (finite.count_ones() + infinite.count_ones()) * (q - q / p);
        let density = f64::from(pairs) / f64::from(q * q);
        Self { q, p, density, finite, infinite, patterns: OnceLock::new(), table: OnceLock::new() }
    }

    /// Bit x of entry z tells whether (x, z) passes, for x and z in 0..q.
    pub fn patterns(&self) -> &[u128] {
        self.patterns.get_or_init(|| {
            let (q, p) = (self.q, self.p);
            let (finite, infinite) = (set_bits(self.finite), set_bits(self.infinite));
            let mut patterns = vec![0; q as usize];
            let reciprocal = reciprocal(q);
            let product = |r: u32, unit: u32| remainder((r * unit).into(), q.into(), reciprocal);
            for unit in (1..q).filter(|unit| p == q || unit % p != 0) {
                if 2 * unit > q {
                    // (x, z) passes with (-x, -z).
                    let mirror: u128 = patterns[(q - unit) as usize];
                    patterns[unit as usize] =
                        (mirror & !1).reverse_bits() >> (127 - q) | mirror & 1;
                } else {
                    let mut bits = 0;
                    for &r in &finite {
                        bits |= 1 << product(r, unit);
                    }
                    patterns[unit as usize] = bits;
                }
                for &r in &infinite {
                    patterns[product(r, unit)] |= 1 << unit;
                }
            }
            patterns
        })
    }

    pub fn filter(&self) -> Filter<'_> {
        Filter { patterns: self.patterns(), reciprocal: reciprocal(self.q) }
    }

    /// The bytes in each row of [`Modulus::table`].
    fn stride(&self) -> usize {
        self.q as usize + BLOCK_BYTES
    }

    /// Each pattern, repeated to fill a row. As q is odd, every phase starts at a byte below q.
    pub fn table(&self) -> &[u8] {
        self.table.get_or_init(|| {
            let q = self.q as usize;
            let mut table = vec![0; q * self.stride()];
            for (row, &pattern) in table.chunks_exact_mut(self.stride()).zip(self.patterns()) {
                let mut phase = 0;
                for word in row[..q.next_multiple_of(8)].chunks_exact_mut(8) {
                    word.copy_from_slice(&window(pattern, q, phase).to_le_bytes());
                    phase = (phase + 64) % q;
                }
                let mut filled = q;
                while filled < row.len() {
                    let length = filled.min(row.len() - filled);
                    row.copy_within(..length, filled);
                    filled += length;
                }
            }
            table
        })
    }
}

/// The test of single pairs against one modulus.
pub struct Filter<'a> {
    patterns: &'a [u128],
    reciprocal: u64,
}

impl Filter<'_> {
    /// Assumes that |x| and z are below 2⁴⁵.
    #[inline(always)]
    pub fn passes(&self, x: i64, z: u64) -> bool {
        let q = self.patterns.len() as u64;
        let x = remainder((q << 45).wrapping_add_signed(x), q, self.reciprocal);
        self.patterns[remainder(z, q, self.reciprocal)] >> x & 1 == 1
    }
}

/// ⌈2⁶⁴/q⌉.
fn reciprocal(q: u32) -> u64 {
    u64::MAX / u64::from(q) + 1
}

/// n mod q, as q times the fractional part of n/q; exact for n < 2⁶⁴/q.
#[inline(always)]
fn remainder(n: u64, q: u64, reciprocal: u64) -> usize {
    ((u128::from(n.wrapping_mul(reciprocal)) * u128::from(q)) >> 64) as usize
}

fn set_bits(mut bits: u128) -> Vec<u32> {
    let count = bits.count_ones();
    let next = |_| {
        let position = bits.trailing_zeros();
        bits &= bits - 1;
        position
    };
    (0..count).map(next).collect()
}

/// The 64 bits from `phase` on of the endless repetition of a pattern of `period` bits.
pub fn window(pattern: u128, period: usize, phase: usize) -> u64 {
    let mut word = (pattern >> phase | pattern << (period - phase)) as u64;
    let mut filled = period;
    while filled < 64 {
        word |= word << filled;
        filled *= 2;
    }
    word
}
