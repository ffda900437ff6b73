//! What depends on the number of coordinates alone: the norm, the precision and the cost.

pub const MAX_DIMENSION: usize = 16;
/// The norm measures forms on the disc of this radius r. The time to find a point at z goes as
/// (1 + r²z²)/r, whose mean is least at √3; 4/3 is within 4% of that and needs fewer bits.
pub const RADIUS: f64 = 4.0 / 3.0;

/// What the arcs must carry for a search to some depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Precision {
    /// Bits in the largest coefficient.
    pub bits: u32,
    /// Coefficients in each polynomial.
    pub terms: usize,
}

impl Precision {
    /// With what is `lacking`, and a margin.
    pub fn raised(self, lacking: Self) -> Self {
        Self {
            bits: self.bits + lacking.bits + self.bits / 8,
            terms: self.terms + lacking.terms + 2,
        }
    }

    /// Enough for n reduced coordinates whose coefficients shrink by `decay` bits from each term
    /// to the next. Skew coordinates need more, which [`shortfall`](super::ArcSearch::shortfall)
    /// measures.
    pub fn for_depth(n: usize, depth: u32, decay: f64) -> Self {
        let n = n.max(3);
        // The n-th coefficient is the least that counts, and 24 bits allow for some skew.
        let bits = bits(n, depth) + (decay * n as f64) as u32 + 24;
        Self { bits, terms: (f64::from(bits) / decay.max(0.25)).ceil() as usize + 2 }
    }
}

/// The relative accuracy, in bits, that is left at a leaf. A chance agreement of n − 1 forms
/// must meet n − 2 conditions, so few coordinates need more bits to tell it from a point.
fn guard_bits(n: usize) -> u32 {
    14 + 20 / (n as u32 - 2)
}

/// The accuracy, relative to the smallest form, that so many further levels need.
///
/// On polynomials of degree n − 1, zooming in by 2ʳ has a condition number of at most about
/// (2ʳ·(1 + RADIUS²))ⁿ⁻¹, which it reaches at the ends of the interval.
pub fn bits(n: usize, levels: u32) -> u32 {
    (n as u32 - 1) * (2 * levels + 3) / 2 + guard_bits(n)
}

#[derive(Clone)]
pub struct Dimension {
    pub n: usize,
    /// The norm of a form is that of its first n + 1 coefficients times these: Bombieri's
    /// RADIUS⁻ʲ/√C(n − 1, j), and one more to keep the forms independent where the arc
    /// hyperosculates.
    pub weights: [f64; MAX_DIMENSION + 1],

    /// How nearly forms of norm 1 must vanish together.
    pub tolerance: f64,
}

impl Dimension {
    /// Assumes 3 ≤ n ≤ [`MAX_DIMENSION`].
    pub fn new(n: usize) -> Self {
        let mut weights = [1.0; MAX_DIMENSION + 1];
        for j in 1..=n {
            let ratio = if j < n { j as f64 / (n - j) as f64 } else { 1.0 };
            weights[j] = weights[j - 1] * ratio.sqrt() / RADIUS;
        }
        let tolerance = 1.0 / (1u64 << (guard_bits(n) - 6)) as f64;
        Self { n, weights, tolerance }
    }

    /// The time for one node of a tree, fitted for n = 3, 4, 6, 8, 12, 13 and 16 on an AMD EPYC with
    /// AVX-512. The other dimensions share one kernel, and take up to twice as long.
    pub fn node_seconds(&self) -> f64 {
        let n = self.n as f64;
        1e-9 * (20.0 + n * n * n * (0.35 + 0.0045 * n * n))
    }

    /// The time to reduce the root of a tree of that depth, and to go down `levels` from it.
    pub fn start_seconds(&self, depth: u32, levels: u32) -> f64 {
        let limbs = 2.0 + f64::from(bits(self.n, depth)) / 24.0;
        let product = 1e-10 * limbs * (self.n as f64 + 6.0 * limbs) * (self.n * self.n) as f64;
        10.0 * self.node_seconds() + (10.0 + f64::from(levels)) * product
    }
}

/// Evaluates `$function::<$pack, N, FIXED>(..)` with the instructions of the pack: with N = `$n`
/// and `FIXED` for the common dimensions, and otherwise with room for any.
macro_rules! in_dimension {
    ($n:expr, $function:ident::<$pack:ty>$arguments:tt) => {
        in_dimension!($n, $function, $pack, $arguments, 3 4 6 8 12 13 16)
    };
    ($n:expr, $function:ident, $pack:ty, $arguments:tt, $($fixed:literal)+) => {'chosen: {
        if const { <$pack>::SPECIALISED } {
            match $n {
                $($fixed => break 'chosen <$pack>::compiled(
                    #[inline(always)]
                    || $function::<$pack, $fixed, true>$arguments,
                ),)+
                _ => {}
            }
        }
        <$pack>::compiled(
            #[inline(always)]
            || $function::<$pack, { super::dimension::MAX_DIMENSION }, false>$arguments,
        )
    }};
}
pub(super) use in_dimension;
