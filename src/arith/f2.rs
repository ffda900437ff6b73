//! Linear algebra over the field of two elements.

use std::ops::BitXorAssign;

/// A vector of any length: the entries past the stored words are 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bits(Vec<u64>);

impl Bits {
    /// The i-th unit vector.
    pub fn unit(i: usize) -> Self {
        let mut bits = Self::default();
        bits.flip(i);
        bits
    }

    pub fn get(&self, i: usize) -> bool {
        self.0.get(i / 64).is_some_and(|word| word >> (i % 64) & 1 == 1)
    }

    pub fn flip(&mut self, i: usize) {
        self.0.resize(self.0.len().max(i / 64 + 1), 0);
        self.0[i / 64] ^= 1 << (i % 64);
        self.trim();
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The places of the non-zero entries, increasing.
    pub fn ones(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)))
                .take_while(|&word| word != 0)
                .map(move |word| 64 * index + word.trailing_zeros() as usize)
        })
    }

    /// The sum of the `vectors` at the places of the non-zero entries.
    pub fn combine(&self, vectors: &[Self]) -> Self {
        self.ones().fold(Self::default(), |mut sum, i| {
            sum ^= &vectors[i];
            sum
        })
    }

    fn trim(&mut self) {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}

impl From<u64> for Bits {
    /// The binary digits, lowest first.
    fn from(word: u64) -> Self {
        Self(if word == 0 { Vec::new() } else { vec![word] })
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(entries: I) -> Self {
        let mut bits = Self::default();
        entries.into_iter().enumerate().filter(|&(_, one)| one).for_each(|(i, _)| bits.flip(i));
        bits
    }
}

impl BitXorAssign<&Self> for Bits {
    fn bitxor_assign(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word ^= other);
        self.trim();
    }
}

/// A subspace, built one vector at a time.
#[derive(Clone, Debug, Default)]
pub struct Span {
    /// A pivot, and a vector that is 1 there and 0 at all earlier pivots.
    echelon: Vec<(usize, Bits)>,
}

impl Span {
    pub fn dimension(&self) -> usize {
        self.echelon.len()
    }

    pub fn basis(&self) -> Vec<Bits> {
        self.echelon.iter().map(|(_, row)| row.clone()).collect()
    }

    /// The one representative of `v` modulo the span that is 0 at every pivot. Linear in `v`.
    pub fn reduce(&self, mut v: Bits) -> Bits {
        for (pivot, row) in &self.echelon {
            if v.get(*pivot) {
                v ^= row;
            }
        }
        v
    }

    pub fn contains(&self, v: &Bits) -> bool {
        self.reduce(v.clone()).is_zero()
    }

    /// Adds `v`, and tells whether the span grew.
    pub fn insert(&mut self, v: Bits) -> bool {
        let v = self.reduce(v);
        let pivot = v.ones().next();
        self.echelon.extend(pivot.map(|pivot| (pivot, v)));
        pivot.is_some()
    }

    /// Those `vectors` that make a basis of their span modulo this one, the earliest preferred.
    pub fn complement(&self, vectors: &[Bits]) -> Vec<Bits> {
        let mut span = self.clone();
        vectors.iter().filter(|&v| span.insert(v.clone())).cloned().collect()
    }
}

impl FromIterator<Bits> for Span {
    fn from_iter<I: IntoIterator<Item = Bits>>(vectors: I) -> Self {
        let mut span = Self::default();
        for v in vectors {
            span.insert(v);
        }
        span
    }
}

/// The linear map that sends the i-th unit vector to the i-th of some images.
#[derive(Clone, Debug, Default)]
pub struct LinearMap {
    /// A pivot, an image in echelon form, and a vector with that image.
    echelon: Vec<(usize, Bits, Bits)>,
    kernel: Vec<Bits>,
}

impl LinearMap {
    pub fn new(images: impl IntoIterator<Item = Bits>) -> Self {
        let mut map = Self::default();
        for (i, image) in images.into_iter().enumerate() {
            let (image, source) = map.eliminate(image, Bits::unit(i));
            let pivot = image.ones().next();
            match pivot {
                Some(pivot) => map.echelon.push((pivot, image, source)),
                None => map.kernel.push(source),
            }
        }
        map
    }

    /// A basis of the kernel.
    pub fn kernel(&self) -> &[Bits] {
        &self.kernel
    }

    /// Some vector with this image.
    pub fn preimage(&self, image: Bits) -> Option<Bits> {
        let (rest, source) = self.eliminate(image, Bits::default());
        rest.is_zero().then_some(source)
    }

    fn eliminate(&self, mut image: Bits, mut source: Bits) -> (Bits, Bits) {
        for (pivot, row, row_source) in &self.echelon {
            if image.get(*pivot) {
                image ^= row;
                source ^= row_source;
            }
        }
        (image, source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rank_and_nullity_add_up() {
        let mut random = fastrand::Rng::with_seed(5);
        for (count, length) in [(5, 3), (70, 66), (40, 130), (130, 129)] {
            let images: Vec<Bits> =
                (0..count).map(|_| (0..length).map(|_| random.u8(..8) == 0).collect()).collect();
            let map = LinearMap::new(images.clone());
            let span: Span = images.iter().cloned().collect();
            assert_eq!(span.dimension() + map.kernel().len(), count);
            assert_eq!(Span::default().complement(map.kernel()), map.kernel());
            assert!(map.kernel().iter().all(|v| v.combine(&images).is_zero()));
            let image = Bits::from(0b10110).combine(&images);
            assert_eq!(map.preimage(image.clone()).unwrap().combine(&images), image);
            assert_eq!(map.preimage(Bits::unit(length)), None);
        }
    }
}
