//! What the lattice search needs to know of a cover.

use std::f64::consts::LN_2;

use rug::Integer;

use crate::arith::matrix::Matrix;
use crate::curve::Point;
use crate::search::{ArcSearch, Precision};
use crate::{Context, Result};

/// The usual bits by which an arc's coefficients shrink from each term to the next.
pub(super) const USUAL_DECAY: f64 = 4.0;

/// The n coordinates of a cover and its degree d over the curve.
///
/// A point above one of height h has coordinates of about n·h/2d natural digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Embedding {
    pub dimension: usize,
    pub degree: u32,
}

impl Embedding {
    /// The gain in height from one more level of the search, which doubles its time.
    pub fn height_per_level(self) -> f64 {
        let n = self.dimension as f64;
        LN_2 * f64::from(self.degree) * (n - 1.0) / n
    }
}

/// A cover of an elliptic curve in Pⁿ⁻¹, for [`ArcSearch`].
///
/// Its coordinates need be neither minimal nor reduced: the lattices make up for that.
pub trait ArcCover: Send + Sync {
    fn embedding(&self) -> Embedding;

    /// A guess at what the arcs need for a search to this depth; it is raised if it falls short.
    fn precision(&self, depth: u32) -> Precision {
        Precision::for_depth(self.embedding().dimension, depth, USUAL_DECAY)
    }

    /// Arcs that make up the real curve, as far as rational automorphisms do not repeat it, in the
    /// form that [`ArcSearch::new`] takes. Their number and order do not depend on the precision.
    /// `None` if they cannot be computed.
    fn arcs(&self, precision: Precision, context: &Context) -> Result<Option<Vec<Matrix>>>;

    /// Bases of lattices, such that each rational point is short in one of them.
    fn lattices(&self, context: &Context) -> Result<Vec<Matrix>>;

    /// The point of the minimal curve below a vector, if there is one. The check is exact, and may
    /// pass a vector that is not on the cover, but never returns a point that is not on the curve.
    fn image(&self, vector: &[Integer]) -> Option<Point>;

    /// Whether [`ArcCover::split`] has anything left to offer.
    fn can_split(&self) -> bool {
        false
    }

    /// Changes to the lattices, `most` at most, that make a deep search shortest. True if they
    /// differ from the last. Each lattice has a fixed cost, so a shallow search wants few.
    fn split(&mut self, _most: usize, _context: &Context) -> Result<bool> {
        Ok(false)
    }

    /// The height of a typical point that first shows at this depth of the `search` on the cover.
    fn height_at(&self, search: &ArcSearch, depth: u32) -> f64;

    /// The depth at which a typical point above one of this height first shows.
    fn depth_for(&self, search: &ArcSearch, height: f64) -> f64 {
        1.0 + (height - self.height_at(search, 1)) / self.embedding().height_per_level()
    }
}
