//! Small points on the Weierstrass model (2y + a₁x + a₃)² = 4x³ + b₂x² + 2b₄x + b₆.

use rug::Integer;

use super::QuarticPoint;
use super::form::{Form, check_height};
use super::shell::Denominators;
use crate::{Context, Result};

/// The point with x = m/d² in lowest terms and 2y + a₁x + a₃ = w/d³ ≥ 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CubicPoint {
    pub m: i64,
    pub d: u64,
    pub w: Integer,
}

impl From<QuarticPoint> for CubicPoint {
    fn from(QuarticPoint { x, z, y }: QuarticPoint) -> Self {
        let d = z.isqrt();
        Self { m: x, d, w: y / d }
    }
}

/// The sieve for the points of an integral Weierstrass model.
///
/// The height of m/d² is max(|m|, [`weight`](Self::weight)·d²), except that an integer m has
/// height max(|m|, 1). The chance that a pair gives a point falls as height^(-3/2), so this order
/// meets the likeliest pairs first. The cost grows as height^(3/2)/√weight.
pub struct CubicSieve {
    pub(super) form: Form,
    weight: u64,
}

impl CubicSieve {
    /// The largest bound on the height.
    pub const MAX_HEIGHT: u64 = 1 << 44;

    /// The sieve for `[b₂, b₄, b₆]`.
    pub fn new([b2, b4, b6]: &[Integer; 3]) -> Self {
        let size = |c: &Integer, divisor: u32, k| (c.clone().abs() / divisor).root(k);
        let roots = size(b2, 4, 1).max(size(b4, 2, 2)).max(size(b6, 4, 3));
        let weight = roots.to_u64().unwrap_or(u64::MAX).clamp(1, Self::MAX_HEIGHT);
        let form = [0.into(), 4.into(), b2.clone(), Integer::from(b4 * 2), b6.clone()];
        Self { form: Form::new(form, Denominators::Squares { weight }), weight }
    }

    /// About the size of the cubic's largest root, within 1..=[`Self::MAX_HEIGHT`].
    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// Every affine point with `above` < height ≤ `up_to`, up to sign, by height, then d, then m.
    ///
    /// Refuses a bound over [`Self::MAX_HEIGHT`], and more than [`MAX_POINTS`](super::MAX_POINTS).
    pub fn points(&self, above: u64, up_to: u64, context: &Context) -> Result<Vec<CubicPoint>> {
        check_height(up_to, Self::MAX_HEIGHT)?;
        Ok(self.form.points(above, up_to, context)?.into_iter().map(CubicPoint::from).collect())
    }

    /// The predicted time of [`Self::points`] on one core; it depends on the input alone.
    pub fn seconds(&self, above: u64, up_to: u64) -> f64 {
        self.form.seconds(above, up_to)
    }

    /// The largest power of 2 that a search from 0 is predicted to reach in `seconds`; at least 1.
    pub fn height_within(&self, seconds: f64) -> u64 {
        let fits = |&bits: &u32| self.seconds(0, 1 << bits) <= seconds;
        let exponents: Vec<u32> = (1..=Self::MAX_HEIGHT.ilog2()).collect();
        1 << exponents.partition_point(fits)
    }
}
