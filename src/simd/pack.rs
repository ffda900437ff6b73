//! Eight doubles, with the same arithmetic to the last bit on every instruction set.
//!
//! Unlike [`Doubles`](super::Doubles), the lanes do not vary with the level and no product
//! is fused with a sum, because the path that LLL takes depends on every rounding.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;
use std::ops::{Add, Div, Mul, Sub};

use super::{Isa, Kernel, Level};

pub const LANES: usize = 8;

pub trait Pack:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    type Mask: Copy;
    /// Whether to compile the kernels for each common dimension, and not only for all at once.
    const SPECIALISED: bool;

    fn splat(value: f64) -> Self;
    fn lanes(&self) -> &[f64; LANES];
    fn lanes_mut(&mut self) -> &mut [f64; LANES];
    /// The nearest integer, with ties to even.
    fn round(self) -> Self;
    fn abs(self) -> Self;
    /// False for NaN.
    fn less(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// Bit l for lane l.
    fn bits(mask: Self::Mask) -> u8;
    /// Runs `work`, a closure marked `#[inline(always)]`, with the instructions of this type.
    fn compiled<R>(work: impl FnOnce() -> R) -> R;

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::select(other.less(self), self, other)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::select(self.less(other), self, other)
    }
}

/// A computation for [`with_packs`].
pub trait Task {
    type Output;

    fn run<V: Pack>(self) -> Self::Output;
}

/// Runs the task with the packs of that level. There is no other way to name them.
pub fn with_packs<T: Task>(level: Level, task: T) -> T::Output {
    struct Choose<T>(T);

    impl<T: Task> Kernel for Choose<T> {
        type Output = T::Output;

        fn run<I: Isa>(self) -> T::Output {
            #[cfg(target_arch = "x86_64")]
            if const { matches!(I::LEVEL, Level::Avx512) } {
                return self.0.run::<Avx512>();
            } else if const { matches!(I::LEVEL, Level::Avx2) } {
                return self.0.run::<Avx2>();
            }
            self.0.run::<Portable>()
        }
    }

    level.run(Choose(task))
}

/// The array of `$body` on each register of the named arrays.
macro_rules! each {
    ([$($index:tt)+] $arrays:tt $body:expr) => { [$(each!(@at $index $arrays $body)),+] };
    (@at $index:tt [$($name:ident = $array:expr),*] $body:expr) => {{
        $(let $name = $array[$index];)*
        // SAFETY: `with_packs` hands out a type only on a processor with its instructions.
        #[allow(unused_unsafe)]
        unsafe { $body }
    }};
}

/// Defines a pack from the operations on one register.
macro_rules! pack {
    (
        $name:ident: [$register:ty; $count:literal], $all:tt, mask: $mask:ty,
        specialised: $specialised:literal, features: [$($features:literal)?],
        $($operator:ident $method:ident $function:path),+;
        splat: $splat:path,
        |$a:ident, $b:ident, $m:ident| round: $round:expr, abs: $abs:expr, less: $less:expr,
        select: $select:expr, bits: $bits:expr
    ) => {
        #[derive(Clone, Copy)]
        #[repr(C, align(64))]
        struct $name([$register; $count]);

        $(impl $operator for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each!($all [a = self.0, b = other.0] $function(a, b)))
            }
        })+

        impl Pack for $name {
            type Mask = [$mask; $count];
            const SPECIALISED: bool = $specialised;

            #[inline(always)]
            fn splat(value: f64) -> Self {
                Self(each!($all [] $splat(value)))
            }

            #[inline(always)]
            fn lanes(&self) -> &[f64; LANES] {
                // SAFETY: the registers are eight doubles with no padding.
                unsafe { &*self.0.as_ptr().cast() }
            }

            #[inline(always)]
            fn lanes_mut(&mut self) -> &mut [f64; LANES] {
                // SAFETY: as in `lanes`, and any doubles make a valid register.
                unsafe { &mut *self.0.as_mut_ptr().cast() }
            }

            #[inline(always)]
            fn round(self) -> Self {
                Self(each!($all [$a = self.0] $round))
            }

            #[inline(always)]
            fn abs(self) -> Self {
                Self(each!($all [$a = self.0] $abs))
            }

            #[inline(always)]
            fn less(self, other: Self) -> Self::Mask {
                each!($all [$a = self.0, $b = other.0] $less)
            }

            #[inline(always)]
            fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
                Self(each!($all [$m = mask, $a = yes.0, $b = no.0] $select))
            }

            #[inline(always)]
            fn bits(mask: Self::Mask) -> u8 {
                let parts: [u8; $count] = each!($all [$m = mask] $bits);
                let mut bits = 0;
                for i in 0..$count {
                    bits |= parts[i] << (i * LANES / $count);
                }
                bits
            }

            #[inline(always)]
            #[allow(unused_unsafe)]
            fn compiled<R>(work: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $features)])?
                #[inline(never)]
                fn call<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: as in `each`.
                unsafe { call(work) }
            }
        }
    };
}

/// `round_ties_even`, which before SSE4.1 is a library call.
#[inline(always)]
fn round(x: f64) -> f64 {
    const INTEGRAL: f64 = (1u64 << 52) as f64;
    if cfg!(target_arch = "x86_64") {
        let shift = if x.abs() < INTEGRAL { INTEGRAL } else { 0.0 };
        (x.abs() + shift - shift).copysign(x)
    } else {
        x.round_ties_even()
    }
}

pack!(
    Portable: [f64; 8], [0 1 2 3 4 5 6 7], mask: u64, specialised: false, features: [],
    Add add f64::add, Sub sub f64::sub, Mul mul f64::mul, Div div f64::div;
    splat: f64::from,
    |a, b, mask| round: round(a), abs: a.abs(), less: u64::from(a < b).wrapping_neg(),
    select: f64::from_bits(a.to_bits() & mask | b.to_bits() & !mask), bits: (mask >> 63) as u8
);

#[cfg(target_arch = "x86_64")]
const NEAREST: i32 = x86::_MM_FROUND_TO_NEAREST_INT | x86::_MM_FROUND_NO_EXC;

#[cfg(target_arch = "x86_64")]
pack!(
    Avx2: [x86::__m256d; 2], [0 1], mask: x86::__m256d, specialised: true, features: ["avx2,bmi1"],
    Add add x86::_mm256_add_pd, Sub sub x86::_mm256_sub_pd,
    Mul mul x86::_mm256_mul_pd, Div div x86::_mm256_div_pd;
    splat: x86::_mm256_set1_pd,
    |a, b, mask| round: x86::_mm256_round_pd::<NEAREST>(a),
    abs: x86::_mm256_andnot_pd(x86::_mm256_set1_pd(-0.0), a),
    less: x86::_mm256_cmp_pd::<{ x86::_CMP_LT_OQ }>(a, b),
    select: x86::_mm256_blendv_pd(b, a, mask), bits: x86::_mm256_movemask_pd(mask) as u8
);

#[cfg(target_arch = "x86_64")]
pack!(
    Avx512: [x86::__m512d; 1], [0], mask: x86::__mmask8, specialised: true,
    features: ["bmi1,avx512f,avx512dq,avx512vl"],
    Add add x86::_mm512_add_pd, Sub sub x86::_mm512_sub_pd,
    Mul mul x86::_mm512_mul_pd, Div div x86::_mm512_div_pd;
    splat: x86::_mm512_set1_pd,
    |a, b, mask| round: x86::_mm512_roundscale_pd::<NEAREST>(a), abs: x86::_mm512_abs_pd(a),
    less: x86::_mm512_cmp_pd_mask::<{ x86::_CMP_LT_OQ }>(a, b),
    select: x86::_mm512_mask_blend_pd(mask, b, a), bits: mask
);
