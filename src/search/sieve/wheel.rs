//! The classes of x in each row that can give squares modulo 2ᵏw, for a small odd w.
//!
//! A modulus that divides the stride removes whole classes, where one that is sieved with only
//! clears bits. So long rows are split as finely as the cost of starting a class allows.

use super::block::BLOCK_BITS;
use super::form::Form;
use super::modulus::{Modulus, ODD_MODULI, window};

/// The odd parts to choose from, as their prime powers.
#[rustfmt::skip]
const WHEELS: [&[u32]; 18] = [
    &[], &[3], &[5], &[7], &[9], &[3, 5], &[3, 7], &[5, 7], &[5, 9], &[5, 11], &[7, 9], &[7, 11],
    &[3, 5, 7], &[3, 5, 11], &[3, 7, 11], &[5, 7, 9], &[5, 7, 11], &[5, 7, 13],
];
/// Starting a class and overrunning its end, in blocks; measured at heights 10⁴ to 10⁶.
const CLASS_BLOCKS: f64 = 1.0;
/// The time of one entry of the odd table, in blocks.
const ENTRY_BLOCKS: f64 = 0.1;

/// The x ≡ `residue` modulo 2ᵏ; bit t of `word` is set if `residue` + 2ᵏwt passes modulo 64.
#[derive(Clone, Copy)]
pub struct Class {
    pub residue: u8,
    pub word: u64,
}

/// The choice of strides, before any table is built.
pub struct Strides<'a> {
    pub odd: Vec<&'a Modulus>,
    /// k, for each z modulo 64.
    pub twos: [u8; 64],
    /// The mean cost of a span, in blocks.
    pub blocks: f64,
}

impl<'a> Strides<'a> {
    /// The cheapest strides for that many spans, each of about `length` values of x.
    pub fn new(form: &'a Form, spans: f64, length: f64) -> Self {
        let length = length / BLOCK_BITS as f64;
        let mut best = Self { odd: Vec::new(), twos: [0; 64], blocks: length + CLASS_BLOCKS };
        if length <= 2.0 * CLASS_BLOCKS {
            return best;
        }
        // The 64 rows have few different counts; each comes with the set of its rows.
        let mut kinds: Vec<([u32; 7], u64)> = Vec::new();
        for (z, counts) in form.two_adic().patterns().iter().map(|&m| counts(m as u64)).enumerate()
        {
            match kinds.iter_mut().find(|kind| kind.0 == counts) {
                Some((_, rows)) => *rows |= 1 << z,
                None => kinds.push((counts, 1 << z)),
            }
        }
        for powers in WHEELS {
            let w = f64::from(powers.iter().product::<u32>());
            if w > 2.0 * length {
                continue;
            }
            let index = |q: &u32| ODD_MODULI.iter().position(|modulus| modulus.0 == *q);
            let odd: Vec<_> =
                powers.iter().filter_map(index).map(|i| form.odd_modulus(i)).collect();
            let classes: f64 = odd.iter().map(|m| m.density * f64::from(m.q)).product();
            let (mut twos, mut blocks) = ([0; 64], w * w * ENTRY_BLOCKS / spans);
            let runs: [f64; 7] =
                std::array::from_fn(|k| (length / w / f64::from(1 << k)).max(0.5) + CLASS_BLOCKS);
            for &(counts, rows) in &kinds {
                let cost = |k: usize| f64::from(counts[k]) * runs[k];
                let k = (1..=6).fold(0, |best, k| if cost(k) < cost(best) { k } else { best });
                blocks += classes * cost(k) * f64::from(rows.count_ones()) / 64.0;
                (0..64).filter(|z| rows >> z & 1 == 1).for_each(|z| twos[z] = k as u8);
            }
            if blocks < best.blocks {
                best = Self { odd, twos, blocks };
            }
        }
        best
    }
}

/// For each k, the number of classes modulo 2ᵏ that meet a set of residues modulo 64.
fn counts(mut mask: u64) -> [u32; 7] {
    let mut counts = [mask.count_ones(); 7];
    for k in (0..6).rev() {
        mask = (mask | mask >> (1 << k)) & ((1 << (1 << k)) - 1);
        counts[k] = mask.count_ones();
    }
    counts
}

pub struct Wheel {
    pub w: u32,
    /// 1/w modulo 64.
    pub inverse: u32,
    twos: [u8; 64],
    even: Lists<Class>,
    odd: Lists<u16>,
}

impl Wheel {
    pub fn new(form: &Form, strides: &Strides) -> Self {
        let w: u32 = strides.odd.iter().map(|modulus| modulus.q).product();
        let masks = form.two_adic().patterns();
        let even = Lists::new(64, |z, classes| {
            let (mask, k) = (masks[z] as u64, strides.twos[z]);
            for residue in 0..1 << k {
                let bit = |t: u32| u128::from(mask >> ((residue + ((w * t) << k)) % 64) & 1) << t;
                let word = match w << k {
                    1 => mask,
                    _ => window((0..64 >> k).map(bit).sum(), 64 >> k, 0),
                };
                if word != 0 {
                    classes.push(Class { residue: residue as u8, word });
                }
            }
        });
        let filters: Vec<_> = strides.odd.iter().map(|modulus| modulus.filter()).collect();
        let odd = Lists::new(w as usize, |z, residues| {
            let passes = |x: &u16| filters.iter().all(|f| f.passes((*x).into(), z as u64));
            residues.extend((0..w as u16).filter(passes));
        });
        Self { w, inverse: w.wrapping_pow(15) % 64, twos: strides.twos, even, odd }
    }

    /// k, and the classes modulo 2ᵏ of row z.
    #[inline(always)]
    pub fn even(&self, z: u64) -> (u8, &[Class]) {
        let z = (z % 64) as usize;
        (self.twos[z], self.even.get(z))
    }

    /// The x modulo w that pass with this z modulo w.
    #[inline(always)]
    pub fn odd(&self, z: u32) -> &[u16] {
        self.odd.get(z as usize)
    }
}

/// Short lists, end to end.
struct Lists<T> {
    items: Vec<T>,
    starts: Vec<usize>,
}

impl<T> Lists<T> {
    fn new(count: usize, append: impl Fn(usize, &mut Vec<T>)) -> Self {
        let (mut items, mut starts) = (Vec::with_capacity(count), vec![0; count + 1]);
        for index in 0..count {
            append(index, &mut items);
            starts[index + 1] = items.len();
        }
        Self { items, starts }
    }

    #[inline(always)]
    fn get(&self, index: usize) -> &[T] {
        &self.items[self.starts[index]..self.starts[index + 1]]
    }
}
