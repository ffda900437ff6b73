//! Covers of degree 3, 4, 6 and 12, as matrices on theta functions.
//!
//! The cover of degree n(n + 1) is the set of n × (n + 1) matrices that project a cover of degree
//! n + 1 onto one of degree n. The kernel of such a matrix is a point of the former, so the curve
//! needs no equations: its real arcs come from theta functions, and its points over Q_p from the
//! series of the two models.

mod arcs;
mod chart;
mod cover;
mod fit;
mod lattices;
mod samples;
#[cfg(test)]
mod tests;

use rug::Integer;

pub use self::chart::Chart;
pub use self::cover::ThetaCover;
pub(super) use self::fit::reduced_basis;
pub use self::lattices::Span;
use super::{Cubic, Embedding, Pencil, Quartic};
use crate::arith::matrix::Matrix;
use crate::curve::{MinimalCurve, Point};

/// The models that make a cover, minimised and reduced.
#[derive(Clone, Debug)]
pub enum Models {
    Three(Cubic),
    Four(Pencil),
    Six(Quartic, Cubic),
    /// With the direction of the pencil `reversed` or not, the two curves differ, and only one of
    /// them has the small point.
    Twelve {
        cubic: Cubic,
        pencil: Pencil,
        reversed: bool,
    },
}

impl Models {
    pub fn degree(&self) -> usize {
        match self {
            Self::Three(_) => 3,
            Self::Four(_) => 4,
            Self::Six(..) => 6,
            Self::Twelve { .. } => 12,
        }
    }

    /// A cover of degree n is an n-covering in n coordinates.
    pub fn embedding(n: usize) -> Embedding {
        Embedding { dimension: n, degree: (n * n) as u32 }
    }

    /// The image of `v` on the Jacobian `curve`, up to sign; `None` if it gives no point.
    pub fn image(&self, curve: &MinimalCurve, v: &[Integer]) -> Option<Point> {
        match self {
            Self::Three(cubic) | Self::Six(_, cubic) => cubic.image(curve, &self.below(v)),
            Self::Four(pencil) | Self::Twelve { pencil, .. } => pencil.image(curve, &self.below(v)),
        }
    }

    /// The point of the cubic, or of the pencil if there is one, below `v`: for degree 6 and 12,
    /// the largest minors of its matrix.
    pub fn below(&self, v: &[Integer]) -> Vec<Integer> {
        let width = match self {
            Self::Three(_) | Self::Four(_) => return v.to_vec(),
            Self::Six(..) => 3,
            Self::Twelve { .. } => 4,
        };
        let minor = |column: usize| {
            let entry = |i: usize, j: usize| &v[i * width + j + usize::from(j >= column)];
            Matrix::from_fn(width - 1, width - 1, entry).determinant() * [1, -1][column % 2]
        };
        (0..width).map(minor).collect()
    }
}
