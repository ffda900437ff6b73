//! Points on y² = ax⁴ + bx³z + cx²z² + dxz³ + ez⁴.

use rug::Integer;

use super::form::{Form, check_height};
use super::shell::Denominators;
use crate::{Context, Result};

/// A solution with x and z coprime and y ≥ 0. The only one with z = 0 has x = 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuarticPoint {
    pub x: i64,
    pub z: u64,
    pub y: Integer,
}

impl QuarticPoint {
    /// max(|x|, z).
    pub fn height(&self) -> u64 {
        Denominators::All.height(self.x, self.z)
    }
}

/// The sieve for one quartic. Its tables are built as searches need them, and kept (under 1 MB).
pub struct QuarticSieve(pub(super) Form);

impl QuarticSieve {
    /// The largest bound on the height; a search to it takes months.
    pub const MAX_HEIGHT: u64 = 10_000_000_000;

    /// The sieve for `[a, b, c, d, e]`, which may be any integers.
    pub fn new(coefficients: &[Integer; 5]) -> Self {
        Self(Form::new(coefficients.clone(), Denominators::All))
    }

    /// Every point with `above` < height ≤ `up_to`, by height, then z, then x.
    ///
    /// Refuses a bound over [`Self::MAX_HEIGHT`], and more than [`MAX_POINTS`](super::MAX_POINTS).
    pub fn points(&self, above: u64, up_to: u64, context: &Context) -> Result<Vec<QuarticPoint>> {
        check_height(up_to, Self::MAX_HEIGHT)?;
        self.0.points(above, up_to, context)
    }

    /// The first value that `accept` gives on [`Self::points`], without searching far beyond it.
    pub fn find_map<T>(
        &self,
        above: u64,
        up_to: u64,
        accept: impl FnMut(QuarticPoint) -> Option<T>,
        context: &Context,
    ) -> Result<Option<T>> {
        check_height(up_to, Self::MAX_HEIGHT)?;
        self.0.find_map(above, up_to, accept, context)
    }

    /// The predicted time of [`Self::points`] on one core; it depends on the input alone.
    pub fn seconds(&self, above: u64, up_to: u64) -> f64 {
        self.0.seconds(above, up_to)
    }
}
