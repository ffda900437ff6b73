//! The numbering of the subtrees at one depth, eight to a job.

use rug::Rational;

use super::dimension::Dimension;
use crate::simd::pack::LANES;

/// The longest that a job should take. Changing it renumbers the jobs.
const JOB_SECONDS: f64 = 0.05;

/// The part of the tree of one arc and one lattice that lies below one node.
#[derive(Clone, Copy)]
pub struct Subtree {
    pub arc: usize,
    pub lattice: usize,
    /// The way from the root, highest bit first. A node has the parameter 2|z| − 1 in terms of
    /// its parent's, and a set bit stands for z < 0.
    pub path: u64,
}

#[derive(Clone, Copy)]
pub struct Jobs {
    arcs: usize,
    /// The number of pairs of an arc and a lattice.
    trees: u64,
    pub depth: u32,
    /// The length of each path.
    pub stem: u32,
}

impl Jobs {
    pub fn new(dimension: &Dimension, arcs: usize, lattices: usize, depth: u32) -> Self {
        let trees = arcs as u64 * lattices as u64;
        let height = ((JOB_SECONDS / dimension.node_seconds()) as u64 / (2 * LANES as u64)).ilog2();
        // Few trees are split further, to leave no lanes idle.
        let filling =
            if trees < 4 * LANES as u64 { 3u32.saturating_sub(trees.trailing_zeros()) } else { 0 };
        Self { arcs, trees, depth, stem: depth.saturating_sub(height).max(filling).min(depth) }
    }

    pub fn count(&self) -> u128 {
        self.subtrees().div_ceil(LANES as u128)
    }

    fn subtrees(&self) -> u128 {
        u128::from(self.trees) << self.stem
    }

    /// The predicted time of one job.
    pub fn seconds(&self, dimension: &Dimension) -> f64 {
        let nodes = (2u64 << (self.depth - self.stem)) - 2 + u64::from(self.stem);
        let start = dimension.start_seconds(self.depth, self.stem);
        LANES as f64 * (start + nodes as f64 * dimension.node_seconds())
    }

    /// The subtree in each lane, and a bit for each lane that is not a copy to fill the last job.
    pub fn lanes(&self, job: u64) -> ([Subtree; LANES], u8) {
        let first = u128::from(job) * LANES as u128;
        let used = (self.subtrees() - first).min(LANES as u128) as usize;
        let subtree = |lane: usize| {
            let index = first + lane.min(used - 1) as u128;
            let (path, tree) = (index / u128::from(self.trees), index % u128::from(self.trees));
            let (lattice, arc) = (tree as usize / self.arcs, tree as usize % self.arcs);
            Subtree { arc, lattice, path: path as u64 }
        };
        (std::array::from_fn(subtree), u8::MAX >> (LANES - used))
    }

    /// The job with the leaf that holds the parameter z.
    pub fn holding(&self, arc: usize, lattice: usize, mut z: Rational) -> u64 {
        let mut path = 0;
        for _ in 0..self.stem {
            path = 2 * path + u128::from(z.is_negative());
            z = z.abs() * 2u32 - 1u32;
        }
        let tree = (lattice * self.arcs + arc) as u128;
        ((path * u128::from(self.trees) + tree) / LANES as u128) as u64
    }
}
