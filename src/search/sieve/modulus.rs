//! The pairs (x, z) that can give a square modulo one small prime power.

use std::sync::OnceLock;

use rug::Integer;

use super::kernel::BLOCK_BYTES;

/// The odd moduli q with their primes, in increasing order. A pattern of q bits fits a `u128`.
#[rustfmt::skip]
pub const ODD_MODULI: [(u32, u32); 34] = [
    (5, 5), (7, 7), (9, 3), (11, 11), (13, 13), (17, 17), (19, 19), (23, 23), (25, 5), (29, 29),
    (31, 31), (37, 37), (41, 41), (43, 43), (47, 47), (49, 7), (53, 53), (59, 59), (61, 61),
    (67, 67), (71, 71), (73, 73), (79, 79), (81, 3), (83, 83), (89, 89), (97, 97), (101, 101),
    (103, 103), (107, 107), (109, 109), (113, 113), (121, 11), (127, 127),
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
        let mut squares = [false; 128];
        if imprimitive {
            residues = residues.map(|c| c / p);
            (0..q).step_by(p as usize).for_each(|r| squares[r as usize] = true);
        } else {
            (0..=q / 2).for_each(|r| squares[(r * r % q) as usize] = true);
        }
        let passing = |coefficients: [u32; 5], step: u32| {
            let value = |r: u64| coefficients.iter().fold(0u64, |sum, &c| sum * r + u64::from(c));
            let passes = |r: u32| squares[(value(r.into()) % u64::from(q)) as usize];
            (0..q).step_by(step as usize).fold(0, |bits, r| bits | u128::from(passes(r)) << r)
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
            // Exact for a dividend below 2¹⁴.
            let reciprocal = (1 << 22) / q + 1;
            let reduced = |n: u32| n - ((u64::from(n) * u64::from(reciprocal)) >> 22) as u32 * q;
            for unit in (1..q).filter(|unit| p == q || unit % p != 0) {
                let multiples = finite.iter().map(|r| reduced(r * unit));
                patterns[unit as usize] = if q <= 64 {
                    multiples.fold(0, |bits, x| bits | 1u64 << x).into()
                } else {
                    multiples.fold(0, |bits, x| bits | 1 << x)
                };
                for r in &infinite {
                    patterns[reduced(r * unit) as usize] |= 1 << unit;
                }
            }
            patterns
        })
    }

    pub fn passes(&self, x: i64, z: u64) -> bool {
        let pattern = self.patterns()[(z % u64::from(self.q)) as usize];
        pattern >> x.rem_euclid(self.q.into()) & 1 == 1
    }

    /// The bytes in each row of [`Modulus::table`].
    pub fn stride(&self) -> usize {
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
