//! Vectors of doubles, for kernels too long for the compiler to vectorise by itself.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;
use std::ops::{Add, Div, Mul, Sub};

/// The most lanes at any level.
pub const MAX_LANES: usize = 32;

/// Four registers of doubles. They are independent, which hides the latency of an operation.
pub trait Doubles:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    const LANES: usize;
    /// Whether [`Doubles::mul_add`] and [`Doubles::neg_mul_add`] round once, and not twice.
    const FUSED: bool;

    fn splat(value: f64) -> Self;
    fn lanes(&self) -> &[f64];
    fn lanes_mut(&mut self) -> &mut [f64];
    /// self·b + c.
    fn mul_add(self, b: Self, c: Self) -> Self;
    /// c − self·b.
    fn neg_mul_add(self, b: Self, c: Self) -> Self;
    /// `yes` in the lanes where self < bound, and `no` in the others.
    fn if_less(self, bound: Self, yes: Self, no: Self) -> Self;

    /// Runs `work`, a closure marked `#[inline(always)]`, as a function of its own with the
    /// instructions of this level. Callers then share one copy, which compiles much faster.
    fn outlined<R>(work: impl FnOnce() -> R) -> R;

    /// The vector with `value(l)` in lane l.
    #[inline(always)]
    fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut vector = Self::splat(0.0);
        for (l, lane) in vector.lanes_mut().iter_mut().enumerate() {
            *lane = value(l);
        }
        vector
    }
}

/// Applies `$body` to each of the four registers of the named vectors.
macro_rules! each_register {
    ([$($name:ident = $vector:expr),*] $body:expr) => {
        each_register!([$($name = $vector),*] $body; 0 1 2 3)
    };
    ($vectors:tt $body:expr; $($index:tt)+) => {
        Self([$(each_register!(@at $index $vectors $body)),+])
    };
    (@at $index:tt [$($name:ident = $vector:expr),*] $body:expr) => {{
        $(let $name = $vector.0[$index];)*
        // SAFETY: a vector type is named only by its `Isa`, which a kernel gets only from
        // `Level::run`, on a processor with these instructions.
        #[allow(unused_unsafe)]
        unsafe { $body }
    }};
}

macro_rules! operators {
    ($name:ident: $($operator:ident $method:ident $function:path),+) => {$(
        impl $operator for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_register!([a = self, b = other] $function(a, b))
            }
        }
    )+};
}

/// Defines a vector type from the operations on one register.
macro_rules! doubles {
    (
        $name:ident($register:ty), fused: $fused:expr, compiled_by: $outlined:path,
        $splat:path, $add:path, $sub:path, $mul:path, $div:path, $mul_add:path, $neg_mul_add:path,
        |$a:ident, $bound:ident, $yes:ident, $no:ident| $if_less:expr
    ) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name([$register; 4]);

        operators!($name: Add add $add, Sub sub $sub, Mul mul $mul, Div div $div);

        impl Doubles for $name {
            const LANES: usize = size_of::<Self>() / size_of::<f64>();
            const FUSED: bool = $fused;

            #[inline(always)]
            fn splat(value: f64) -> Self {
                each_register!([] $splat(value))
            }

            #[inline(always)]
            fn lanes(&self) -> &[f64] {
                // SAFETY: the registers are `LANES` doubles with no padding.
                unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), Self::LANES) }
            }

            #[inline(always)]
            fn lanes_mut(&mut self) -> &mut [f64] {
                // SAFETY: as in `lanes`, and any doubles make a valid register.
                unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), Self::LANES) }
            }

            #[inline(always)]
            fn mul_add(self, b: Self, c: Self) -> Self {
                each_register!([a = self, b = b, c = c] $mul_add(a, b, c))
            }

            #[inline(always)]
            fn neg_mul_add(self, b: Self, c: Self) -> Self {
                each_register!([a = self, b = b, c = c] $neg_mul_add(a, b, c))
            }

            #[inline(always)]
            fn if_less(self, bound: Self, yes: Self, no: Self) -> Self {
                each_register!([$a = self, $bound = bound, $yes = yes, $no = no] $if_less)
            }

            #[inline(always)]
            #[allow(unused_unsafe)]
            fn outlined<R>(work: impl FnOnce() -> R) -> R {
                // SAFETY: as in `each_register`.
                unsafe { $outlined(work) }
            }
        }
    };
}

/// Two doubles, which the compiler keeps in one SSE2 or NEON register.
mod pair {
    #[derive(Clone, Copy)]
    #[repr(C, align(16))]
    pub struct Pair([f64; 2]);

    pub const FUSED: bool = cfg!(target_arch = "aarch64");

    macro_rules! lanewise {
        ($($function:ident($($name:ident),+) = $body:expr;)+) => {$(
            #[inline(always)]
            pub fn $function($($name: Pair),+) -> Pair {
                let lane = |$($name: f64),+| $body;
                Pair([lane($($name.0[0]),+), lane($($name.0[1]),+)])
            }
        )+};
    }

    lanewise! {
        add(a, b) = a + b;
        sub(a, b) = a - b;
        mul(a, b) = a * b;
        div(a, b) = a / b;
        mul_add(a, b, c) = if FUSED { a.mul_add(b, c) } else { a * b + c };
        neg_mul_add(a, b, c) = if FUSED { a.mul_add(-b, c) } else { c - a * b };
        if_less(a, bound, yes, no) = if a < bound { yes } else { no };
    }

    #[inline(always)]
    pub fn splat(value: f64) -> Pair {
        Pair([value; 2])
    }
}

doubles!(
    PortableDoubles(pair::Pair), fused: pair::FUSED, compiled_by: super::with_portable,
    pair::splat, pair::add, pair::sub, pair::mul, pair::div, pair::mul_add, pair::neg_mul_add,
    |a, bound, yes, no| pair::if_less(a, bound, yes, no)
);

#[cfg(target_arch = "x86_64")]
doubles!(
    Avx2Doubles(x86::__m256d), fused: true, compiled_by: super::with_avx2,
    x86::_mm256_set1_pd, x86::_mm256_add_pd, x86::_mm256_sub_pd, x86::_mm256_mul_pd,
    x86::_mm256_div_pd, x86::_mm256_fmadd_pd, x86::_mm256_fnmadd_pd,
    |a, bound, yes, no| {
        x86::_mm256_blendv_pd(no, yes, x86::_mm256_cmp_pd::<{ x86::_CMP_LT_OQ }>(a, bound))
    }
);

#[cfg(target_arch = "x86_64")]
doubles!(
    Avx512Doubles(x86::__m512d), fused: true, compiled_by: super::with_avx512,
    x86::_mm512_set1_pd, x86::_mm512_add_pd, x86::_mm512_sub_pd, x86::_mm512_mul_pd,
    x86::_mm512_div_pd, x86::_mm512_fmadd_pd, x86::_mm512_fnmadd_pd,
    |a, bound, yes, no| {
        x86::_mm512_mask_blend_pd(x86::_mm512_cmp_pd_mask::<{ x86::_CMP_LT_OQ }>(a, bound), no, yes)
    }
);
