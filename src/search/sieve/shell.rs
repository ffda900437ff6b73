//! The region of one search, and its division into jobs.

use std::ops::RangeInclusive;

/// The pairs in one job: a few milliseconds of sieving.
pub const JOB_PAIRS: u64 = 1 << 30;

#[derive(Clone, Copy, Hash)]
pub enum Denominators {
    /// Row z holds the pairs (x, z), of height max(|x|, z).
    All,
    /// Row d holds the pairs (x, d²), of height max(|x|, weight·d²), or max(|x|, 1) for d = 1.
    Squares { weight: u64 },
}

/// The pairs with z > 0 and `above` < height ≤ `up_to`. Assumes `above` < `up_to`.
#[derive(Clone, Copy, Hash)]
pub struct Shell {
    pub denominators: Denominators,
    pub above: u64,
    pub up_to: u64,
}

/// A rectangle, of which the part inside the shell is searched.
pub struct Tile {
    pub rows: RangeInclusive<u64>,
    pub x: [i64; 2],
}

impl Denominators {
    #[inline(always)]
    pub fn of_row(self, row: u64) -> u64 {
        match self {
            Self::All => row,
            Self::Squares { .. } => row * row,
        }
    }

    /// The number of rows that hold a pair of at most this height.
    pub fn rows(self, height: u64) -> u64 {
        match self {
            Self::All => height,
            Self::Squares { weight } => (height / weight).isqrt().max(height.min(1)),
        }
    }

    #[inline(always)]
    pub fn height(self, x: i64, z: u64) -> u64 {
        x.unsigned_abs().max(match self {
            Self::Squares { weight } if z > 1 => weight * z,
            _ => z.max(1),
        })
    }
}

impl Shell {
    pub fn rows(&self) -> u64 {
        self.denominators.rows(self.up_to)
    }

    /// Whether the pairs of lower height are worth skipping, rather than sieving and ignoring.
    #[inline(always)]
    pub fn has_hole(&self) -> bool {
        self.above > 512
    }

    pub fn pairs(&self) -> f64 {
        let within = |height: u64| self.denominators.rows(height) as f64 * (2 * height + 1) as f64;
        within(self.up_to) - within(self.above)
    }

    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        let (rows, bound) = (self.rows(), self.up_to as i64);
        let step = (JOB_PAIRS / (2 * self.up_to + 1)).max(1);
        (1..=rows).step_by(step as usize).flat_map(move |first| {
            (-bound..=bound).step_by(JOB_PAIRS as usize).map(move |x| Tile {
                rows: first..=rows.min(first + step - 1),
                x: [x, bound.min(x + JOB_PAIRS as i64 - 1)],
            })
        })
    }
}
