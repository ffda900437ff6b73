//! Finding, in each lane, the one baby step and giant step with equal keys.

use crate::simd::{Doubles, Isa, Level, MAX_LANES};

/// One step's key in each lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Keys([u32; MAX_LANES]);

impl Keys {
    pub const ZERO: Self = Self([0; MAX_LANES]);

    /// `key(l)` in each lane l of `V`.
    #[inline(always)]
    pub fn from_fn<V: Doubles>(key: impl Fn(usize) -> u32) -> Self {
        let mut keys = Self::ZERO;
        for l in 0..V::LANES {
            keys.0[l] = key(l);
        }
        keys
    }
}

/// For each lane, the number of equal pairs (0, 1, or more), and the pair if there is only one.
pub struct Collisions {
    count: [u32; MAX_LANES],
    baby: [u32; MAX_LANES],
    giant: [u32; MAX_LANES],
}

/// The space for a hash table with chaining, empty between uses. Links count from 1.
#[derive(Default)]
pub struct HashSpace {
    heads: Vec<u16>,
    next: Vec<u16>,
}

impl Collisions {
    const NONE: Self = Self { count: [0; _], baby: [0; _], giant: [0; _] };

    #[inline(always)]
    pub fn find<I: Isa>(babies: &[Keys], giants: &[Keys], space: &mut HashSpace) -> Self {
        // Where the two methods took the same time on an AMD Zen 5.
        let hash_from = match I::LEVEL {
            Level::Portable => 12,
            Level::Avx2 => 48,
            Level::Avx512 => 320,
        };
        if babies.len() < hash_from {
            Self::of_all_pairs(babies, giants, I::Doubles::LANES)
        } else {
            Self::by_hashing(babies, giants, I::Doubles::LANES, space)
        }
    }

    /// The indices (baby, giant) of the equal pair in this lane, if there is exactly one.
    #[inline(always)]
    pub fn unique(&self, lane: usize) -> Option<(usize, usize)> {
        (self.count[lane] == 1).then_some((self.baby[lane] as usize, self.giant[lane] as usize))
    }

    /// Quadratic, but with two vector instructions for a pair of steps and no branch.
    #[inline(always)]
    fn of_all_pairs(babies: &[Keys], giants: &[Keys], lanes: usize) -> Self {
        let mut found = Self::NONE;
        let (mut giant_count, mut key) = ([0_u32; MAX_LANES], [0; MAX_LANES]);
        for (i, Keys(giant)) in giants.iter().enumerate() {
            let mut least = [u32::MAX; MAX_LANES];
            // Pairs of babies halve the chain of dependent minima. A repeated baby is harmless.
            for j in 0..babies.len().div_ceil(2) {
                let (Keys(front), Keys(back)) = (&babies[j], &babies[babies.len() - 1 - j]);
                for l in 0..lanes {
                    least[l] = least[l].min((front[l] ^ giant[l]).min(back[l] ^ giant[l]));
                }
            }
            for l in 0..lanes {
                let mask = 0_u32.wrapping_sub(u32::from(least[l] == 0));
                giant_count[l] = giant_count[l].wrapping_sub(mask);
                found.giant[l] |= mask & i as u32;
                key[l] |= mask & giant[l];
            }
        }
        for (j, Keys(baby)) in babies.iter().enumerate() {
            for l in 0..lanes {
                let mask = 0_u32.wrapping_sub(u32::from(baby[l] == key[l]));
                found.count[l] = found.count[l].wrapping_add(mask & giant_count[l]);
                found.baby[l] |= mask & j as u32;
            }
        }
        found
    }

    /// Linear, one lane at a time. The table is sparse so that its branches are predicted.
    fn by_hashing(babies: &[Keys], giants: &[Keys], lanes: usize, space: &mut HashSpace) -> Self {
        let mut found = Self::NONE;
        let size = (32 * babies.len()).next_power_of_two();
        space.heads.resize(size, 0);
        space.next.resize(babies.len(), 0);
        let (heads, next) = (&mut space.heads[..], &mut space.next[..]);
        let slot = |key: u32| key as usize & (size - 1);
        for l in 0..lanes {
            for (j, Keys(baby)) in babies.iter().enumerate() {
                next[j] = std::mem::replace(&mut heads[slot(baby[l])], j as u16 + 1);
            }
            for (i, Keys(giant)) in giants.iter().enumerate() {
                let mut link = heads[slot(giant[l])];
                while let Some(j) = usize::from(link).checked_sub(1) {
                    if babies[j].0[l] == giant[l] {
                        found.count[l] += 1;
                        (found.baby[l], found.giant[l]) = (j as u32, i as u32);
                    }
                    link = next[j];
                }
            }
            for Keys(baby) in babies {
                heads[slot(baby[l])] = 0;
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_methods_find_exactly_the_unique_pairs() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut space = HashSpace::default();
        for steps in 1..40 {
            // About one equal pair in a lane, and many keys that share a slot.
            let mut keys = || Keys(std::array::from_fn(|_| random.u32(..steps * steps) << 5));
            let keys: Vec<Keys> = (0..2 * steps).map(|_| keys()).collect();
            let (babies, giants) = keys.split_at(steps as usize);
            let by_pairs = Collisions::of_all_pairs(babies, giants, MAX_LANES);
            let hashed = Collisions::by_hashing(babies, giants, MAX_LANES, &mut space);
            for l in 0..MAX_LANES {
                let pairs = (0..babies.len()).flat_map(|j| (0..giants.len()).map(move |i| (j, i)));
                let equal: Vec<_> =
                    pairs.filter(|&(j, i)| babies[j].0[l] == giants[i].0[l]).collect();
                let expected = (equal.len() == 1).then(|| equal[0]);
                assert_eq!((by_pairs.unique(l), hashed.unique(l)), (expected, expected));
            }
        }
    }
}
