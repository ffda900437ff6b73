//! Elimination modulo 2 or 3, on 64 entries at a time.

/// A vector as the places of its ones and, modulo 3, of its twos.
#[derive(Clone, Debug)]
pub struct Row {
    ones: Vec<u64>,
    twos: Vec<u64>,
}

impl Row {
    /// The vector modulo l with these entries, at distinct places below `length`.
    pub fn new(l: u32, length: usize, entries: impl Iterator<Item = (usize, u32)>) -> Self {
        let words = length.div_ceil(64);
        let mut row = Self { ones: vec![0; words], twos: vec![0; words * (l as usize - 2)] };
        for (i, value) in entries {
            match value % l {
                0 => {}
                1 => row.ones[i / 64] |= 1 << (i % 64),
                _ => row.twos[i / 64] |= 1 << (i % 64),
            }
        }
        row
    }

    pub fn get(&self, i: usize) -> u32 {
        let bit = |words: &[u64]| words.get(i / 64).map_or(0, |word| (word >> (i % 64)) as u32 & 1);
        bit(&self.ones) + 2 * bit(&self.twos)
    }

    /// The last non-zero place, after dropping the words beyond it.
    fn leading(&mut self) -> Option<usize> {
        loop {
            let word = self.ones.last()? | self.twos.last().unwrap_or(&0);
            if word != 0 {
                return Some(64 * (self.ones.len() - 1) + word.ilog2() as usize);
            }
            self.ones.pop();
            self.twos.pop();
        }
    }

    /// Clears the entry at `place` by a multiple of `other`, which is not 0 there.
    fn eliminate(&mut self, other: &Self, place: usize) {
        if self.twos.is_empty() {
            return self.ones.iter_mut().zip(&other.ones).for_each(|(a, b)| *a ^= b);
        }
        let mut added = [&other.ones, &other.twos];
        if self.get(place) == other.get(place) {
            added.reverse();
        }
        let own = self.ones.iter_mut().zip(&mut self.twos);
        for ((a1, a2), (b1, b2)) in own.zip(added[0].iter().zip(added[1])) {
            let differ = (*a1 | b2) ^ (*a2 | b1);
            (*a1, *a2) = ((*a2 | b2) ^ differ, (*a1 | b1) ^ differ);
        }
    }
}

/// Rows with distinct last non-zero places, none before `first`. The entries before `first` are
/// carried along, to record where a row came from.
#[derive(Debug)]
pub struct Echelon {
    first: usize,
    rows: Vec<Option<Row>>,
}

impl Echelon {
    pub fn new(first: usize, length: usize) -> Self {
        Self { first, rows: vec![None; length - first] }
    }

    /// The row that ends at this place.
    pub fn row(&self, place: usize) -> Option<&Row> {
        self.rows[place - self.first].as_ref()
    }

    /// Adds the row, and tells whether it was independent of the others from `first` on.
    pub fn insert(&mut self, mut row: Row) -> bool {
        while let Some(place) = row.leading().filter(|&place| place >= self.first) {
            match &mut self.rows[place - self.first] {
                Some(other) => row.eliminate(other, place),
                empty => {
                    *empty = Some(row);
                    return true;
                }
            }
        }
        false
    }
}
