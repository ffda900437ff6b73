//! What is known of a Mordell-Weil group at one moment.

use rug::Integer;

use crate::curve::Point;

/// What a stated rank rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grounds {
    Proved,
    /// A Selmer group is complete if the generalised Riemann hypothesis holds.
    Grh,
    /// The conjecture of Birch and Swinnerton-Dyer, or the parity of the rank that it implies.
    Bsd,
}

/// A rank, with the reason for it as a clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rank {
    pub value: usize,
    pub grounds: Grounds,
    pub reason: String,
}

/// Each `None` stands for something not computed, whether for lack of time or of need.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Unconditional.
    pub rank_lower: usize,
    /// Unconditional.
    pub rank_upper: Option<usize>,
    pub rank: Option<Rank>,
    /// Independent points of the given model, LLL-reduced.
    pub generators: Vec<Point>,
    pub heights: Vec<f64>,
    pub height_matrix: Vec<Vec<f64>>,
    /// Of `generators`; 1 for none.
    pub regulator: f64,
    /// Whether `generators` and torsion are proved to span every point of which they span a multiple.
    pub saturated: bool,
    /// Whether their index in that group is proved to be odd.
    pub odd_index: bool,
    /// The method that found the last generator.
    pub method: Option<&'static str>,
    pub conductor: Option<Integer>,
    pub root_number: Option<i8>,
    pub torsion_order: Option<u32>,
    /// In rank 1: the height of a generator times the order of Sha, by BSD, to about 1%.
    pub bsd_height: Option<f64>,
    /// The least such estimate in the isogeny class.
    pub least_height: Option<f64>,
    /// The order of Sha by BSD, once the generators are complete and saturated.
    pub sha: Option<u64>,
    /// While a generator may be missing: about how high the search has been, on the curve of the
    /// class where it is expected to be least. The search is heuristic, and this proves nothing.
    pub searched_height: Option<f64>,
    /// While one generator is missing: the predicted time to find it on one core, with the least Sha
    /// that descent allows. It is at most 10^11.
    pub seconds_to_finish: Option<f64>,
    /// The predicted time on one core of the steps taken so far, to hold against the clock.
    pub seconds_of_steps: f64,
}

impl Report {
    /// Whether the generators are as many as the rank, whatever that rests on.
    pub fn is_complete(&self) -> bool {
        self.rank.as_ref().is_some_and(|rank| rank.value == self.generators.len())
    }
}
