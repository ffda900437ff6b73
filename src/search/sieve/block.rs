//! The AND of several bit patterns over one block, for each instruction set.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;

use crate::simd::{Isa, Level};

/// Four AVX-512 registers, or eight of AVX2.
pub const BLOCK_BYTES: usize = 256;
pub const BLOCK_BITS: i64 = 8 * BLOCK_BYTES as i64;
const BLOCK_WORDS: usize = BLOCK_BYTES / 8;

pub type Block = [u64; BLOCK_WORDS];

/// Sets each word of `block` to the AND of `word` and the tables' bytes from their offsets on.
/// Bit i of the result tells whether word i is non-zero.
///
/// # Safety
/// There is an offset for each table, and the table has [`BLOCK_BYTES`] bytes from there on.
#[inline(always)]
pub unsafe fn intersect<I: Isa>(
    tables: &[&[u8]],
    offsets: &[u32],
    word: u64,
    block: &mut Block,
) -> u32 {
    // SAFETY: the caller vouches for the offsets, and a kernel meets an instruction set only on a
    // processor that has it.
    unsafe {
        match I::LEVEL {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => in_registers::<x86::__m512i, 4>(tables, offsets, word, block),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => in_registers::<x86::__m256i, 8>(tables, offsets, word, block),
            Level::Portable => in_registers::<[u64; 2], 16>(tables, offsets, word, block),
            #[cfg(not(target_arch = "x86_64"))]
            _ => unreachable!("only x86-64 has wider levels"),
        }
    }
}

/// [`intersect`], with the block in `COUNT` registers.
#[inline(always)]
unsafe fn in_registers<R: Register, const COUNT: usize>(
    tables: &[&[u8]],
    offsets: &[u32],
    word: u64,
    block: &mut Block,
) -> u32 {
    const { assert!(size_of::<[R; COUNT]>() == BLOCK_BYTES) };
    // SAFETY: as for `intersect`; the registers have the size of a block.
    unsafe {
        let mut registers = [R::splat(word); COUNT];
        for i in 0..tables.len() {
            let pattern = tables[i].as_ptr().add(*offsets.get_unchecked(i) as usize).cast::<R>();
            for j in 0..COUNT {
                registers[j] = registers[j].and(pattern.add(j).read_unaligned());
            }
        }
        let mut occupied = 0;
        for j in 0..COUNT {
            occupied |= registers[j].occupied() << (j * BLOCK_WORDS / COUNT);
            block.as_mut_ptr().cast::<R>().add(j).write_unaligned(registers[j]);
        }
        occupied
    }
}

/// A few words. Each method needs the instruction set of its type.
trait Register: Copy {
    unsafe fn splat(word: u64) -> Self;
    /// The AND with little-endian words.
    unsafe fn and(self, bytes: Self) -> Self;
    /// A bit for each non-zero word.
    unsafe fn occupied(self) -> u32;
}

impl Register for [u64; 2] {
    #[inline(always)]
    unsafe fn splat(word: u64) -> Self {
        [word; 2]
    }

    #[inline(always)]
    unsafe fn and(self, bytes: Self) -> Self {
        [self[0] & u64::from_le(bytes[0]), self[1] & u64::from_le(bytes[1])]
    }

    #[inline(always)]
    unsafe fn occupied(self) -> u32 {
        u32::from(self[0] != 0) | u32::from(self[1] != 0) << 1
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_op_in_unsafe_fn)]
impl Register for x86::__m256i {
    #[inline(always)]
    unsafe fn splat(word: u64) -> Self {
        x86::_mm256_set1_epi64x(word as i64)
    }

    #[inline(always)]
    unsafe fn and(self, bytes: Self) -> Self {
        x86::_mm256_and_si256(self, bytes)
    }

    #[inline(always)]
    unsafe fn occupied(self) -> u32 {
        let empty = x86::_mm256_cmpeq_epi64(self, Self::splat(0));
        15 ^ x86::_mm256_movemask_pd(x86::_mm256_castsi256_pd(empty)) as u32
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_op_in_unsafe_fn)]
impl Register for x86::__m512i {
    #[inline(always)]
    unsafe fn splat(word: u64) -> Self {
        x86::_mm512_set1_epi64(word as i64)
    }

    #[inline(always)]
    unsafe fn and(self, bytes: Self) -> Self {
        x86::_mm512_and_si512(self, bytes)
    }

    #[inline(always)]
    unsafe fn occupied(self) -> u32 {
        x86::_mm512_test_epi64_mask(self, self).into()
    }
}
