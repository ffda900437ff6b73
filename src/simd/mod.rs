//! One source for each kernel, compiled for several instruction sets and chosen at run time.

mod doubles;
pub(crate) mod pack;

use std::sync::LazyLock;

pub use doubles::{Doubles, MAX_LANES};

/// 1.5·2^52. Adding it to a double below 2^51 rounds that to an integer, left in the low bits.
pub const ROUND: f64 = 6_755_399_441_055_744.0;

/// An instruction set, in order of width. Every level gives the same answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// What every processor of the target has.
    Portable,
    /// 256 bits: AVX2, FMA, BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// 512 bits: all of those, and AVX-512 F, BW, DQ and VL.
    Avx512,
}

const LEVELS: [Level; 3] = [Level::Portable, Level::Avx2, Level::Avx512];

static HARDWARE: LazyLock<Level> = LazyLock::new(|| {
    #[cfg(target_arch = "x86_64")]
    {
        macro_rules! has {
            ($($feature:tt),+) => { $(is_x86_feature_detected!($feature))&&+ };
        }
        if has!("avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt") {
            let wide = has!("avx512f", "avx512bw", "avx512dq", "avx512vl");
            return if wide { Level::Avx512 } else { Level::Avx2 };
        }
    }
    Level::Portable
});

impl Level {
    /// The widest level of this processor, or a lower one that `ECREC_SIMD` names.
    pub fn detected() -> Self {
        static DETECTED: LazyLock<Level> = LazyLock::new(|| {
            let wanted = std::env::var("ECREC_SIMD").unwrap_or_default();
            let named = |level: &Level| level.name().eq_ignore_ascii_case(wanted.trim());
            Level::available().find(named).unwrap_or(*HARDWARE)
        });
        *DETECTED
    }

    /// Every level that this processor has, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        LEVELS.into_iter().filter(|level| *level <= *HARDWARE)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// Runs `kernel` as compiled for this level, or for the processor's if that is lower.
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.min(*HARDWARE) {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => run_with::<Avx512, K>(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => run_with::<Avx2, K>(kernel),
            _ => run_with::<Portable, K>(kernel),
        }
    }
}

/// The processor must have the instructions of `I`.
fn run_with<I: Isa, K: Kernel>(kernel: K) -> K::Output {
    I::Doubles::outlined(
        #[inline(always)]
        || kernel.run::<I>(),
    )
}

/// A computation and its arguments, for [`Level::run`].
///
/// Only inlined code is compiled for the wider instruction set: mark `run`, and every function in
/// its inner loops, `#[inline(always)]`. Loops over arrays of fixed length are then vectorised.
pub trait Kernel {
    type Output;

    fn run<I: Isa>(self) -> Self::Output;
}

/// What a [`Kernel`] knows of its instruction set at compile time.
pub trait Isa {
    const LEVEL: Level;

    type Doubles: Doubles;
}

// These types are private, so that a kernel meets one only through `Level::run`.
struct Portable;
#[cfg(target_arch = "x86_64")]
struct Avx2;
#[cfg(target_arch = "x86_64")]
struct Avx512;

impl Isa for Portable {
    const LEVEL: Level = Level::Portable;
    type Doubles = doubles::PortableDoubles;
}

#[cfg(target_arch = "x86_64")]
impl Isa for Avx2 {
    const LEVEL: Level = Level::Avx2;
    type Doubles = doubles::Avx2Doubles;
}

#[cfg(target_arch = "x86_64")]
impl Isa for Avx512 {
    const LEVEL: Level = Level::Avx512;
    type Doubles = doubles::Avx512Doubles;
}

#[inline(never)]
fn with_portable<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
#[inline(never)]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    align_stack();
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512dq,avx512vl")]
#[inline(never)]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    align_stack();
    work()
}

/// Makes the compiler align the caller's frame. Otherwise it may spill registers across cache lines.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn align_stack() {
    #[repr(align(64))]
    struct CacheLine(#[expect(dead_code)] u8);
    std::hint::black_box(&mut CacheLine(0));
}

#[cfg(test)]
mod tests {
    use super::*;

    struct WhichLevel;

    impl Kernel for WhichLevel {
        type Output = Level;

        fn run<I: Isa>(self) -> Level {
            I::LEVEL
        }
    }

    #[test]
    fn a_kernel_runs_at_the_level_asked_for() {
        for level in Level::available() {
            assert_eq!(level.run(WhichLevel), level);
        }
        assert_eq!(Some(Level::Avx512.run(WhichLevel)), Level::available().last());
    }
}
