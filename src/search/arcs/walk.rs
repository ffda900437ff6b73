//! One job: eight subtrees, walked in step.

use std::ops::ControlFlow;

use rug::Integer;

use super::arc::Arc;
use super::dimension::{self, Dimension};
use super::forms::Forms;
use super::jobs::{Jobs, Subtree};
use super::lattice::{Lattice, common_zero};
use super::limbs::split_into_limbs;
use super::reduce::reduce;
use super::{candidate, root};
use crate::arith::matrix::Matrix;
use crate::simd::pack::{LANES, Pack};
use crate::{Context, Result};

/// The context is checked at nodes with at least this many levels below them.
const CHECKED_HEIGHT: u32 = 4;

/// Takes a candidate, its subtree and its depth, and says whether to stop.
pub type Report<'a> = dyn FnMut(&[Integer], Subtree, u32) -> ControlFlow<()> + 'a;

/// The buffers for the jobs of one depth. They stop growing after the first few nodes.
pub struct Walker<'a, V> {
    dimension: &'a Dimension,
    arcs: &'a [Arc],
    lattices: &'a [Lattice],
    jobs: Jobs,
    context: &'a Context,
    subtrees: [Subtree; LANES],
    /// The reduced forms on the way from the end of the stem to the present node, with their tails.
    nodes: Vec<(Forms<V>, V)>,
    /// The changes of basis that reduced the root, and those at each depth from 1 on.
    root_changes: Vec<Vec<V>>,
    changes: Vec<V>,
    /// The present node before its reduction.
    halved: Forms<V>,
    rows: Vec<V>,
    change_limbs: Vec<V>,
}

impl<'a, V: Pack> Walker<'a, V> {
    pub fn new(
        dimension: &'a Dimension,
        arcs: &'a [Arc],
        lattices: &'a [Lattice],
        jobs: Jobs,
        context: &'a Context,
    ) -> Self {
        let (n, zero) = (dimension.n, V::splat(0.0));
        Self {
            dimension,
            arcs,
            lattices,
            jobs,
            context,
            subtrees: jobs.lanes(0).0,
            nodes: (jobs.stem..=jobs.depth).map(|_| (Forms::new(n), zero)).collect(),
            root_changes: Vec::new(),
            changes: vec![zero; jobs.depth as usize * n * n],
            halved: Forms::new(n),
            rows: vec![zero; n * (n + 1)],
            change_limbs: Vec::new(),
        }
    }

    /// Reports the candidates of a job in a fixed order, until `report` says to stop.
    pub fn run(&mut self, job: u64, report: &mut Report) -> Result<ControlFlow<()>> {
        let (subtrees, used) = self.jobs.lanes(job);
        self.subtrees = subtrees;
        self.start()?;
        let Jobs { stem, depth: deepest, .. } = self.jobs;
        for depth in 1..=stem {
            self.context.check()?;
            let (mut sign, mut tested) = (V::splat(1.0), 0);
            for (lane, subtree) in subtrees.iter().enumerate() {
                let below = stem - depth;
                sign.lanes_mut()[lane] = if subtree.path >> below & 1 == 0 { 1.0 } else { -1.0 };
                // A node of the stem is tested by the first subtree below it.
                tested |= u8::from(subtree.path.trailing_zeros() >= below) << lane;
            }
            if self.visit(depth, sign, used & tested, report).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        // Depth first: the way to each leaf leaves that to the one before at its lowest set bit.
        let (height, signs) = (deepest - stem, [V::splat(1.0), V::splat(-1.0)]);
        for leaf in 0..1u64 << height {
            for below in (0..height.min(leaf.trailing_zeros() + 1)).rev() {
                if below >= CHECKED_HEIGHT {
                    self.context.check()?;
                }
                let sign = signs[(leaf >> below & 1) as usize];
                if self.visit(deepest - below, sign, used, report).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn start(&mut self) -> Result<()> {
        let (dimension, depth) = (self.dimension, self.jobs.depth);
        let arcs = self.subtrees.map(|subtree| self.arcs[subtree.arc].truncated(depth));
        let lattices = self.subtrees.map(|subtree| &self.lattices[subtree.lattice]);
        let (forms, tail) = &mut self.nodes[0];
        root::load(dimension.n, &arcs, lattices, forms, &mut self.halved);
        self.root_changes = root::reduce_skew(dimension, forms, &mut self.halved, self.context)?;
        *tail = V::compiled(
            #[inline(always)]
            || forms.trim(dimension, dimension::bits(dimension.n, depth)),
        );
        Ok(())
    }

    /// Goes to a child of the last node visited at `depth` − 1, and tests it in those lanes.
    fn visit(&mut self, depth: u32, sign: V, lanes: u8, report: &mut Report) -> ControlFlow<()> {
        let mut found = V::compiled(
            #[inline(always)]
            || self.descend(depth, sign, lanes),
        );
        while found != 0 {
            let lane = found.trailing_zeros() as usize;
            found &= found - 1;
            if let Some(point) = self.point(depth, lane) {
                report(&point, self.subtrees[lane], depth)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Reduces the child. Returns those of `lanes` in which its forms share a zero.
    #[inline(always)]
    fn descend(&mut self, depth: u32, sign: V, lanes: u8) -> u8 {
        let (dimension, n) = (self.dimension, self.dimension.n);
        let slot = |depth: u32| depth.saturating_sub(self.jobs.stem) as usize;
        let (parent, tail) = &self.nodes[slot(depth - 1)];
        let (tail, levels) = (*tail, self.jobs.depth - depth);
        self.halved.halve(parent, sign);
        self.halved.weigh(dimension, &mut self.rows, n + 1);
        if levels == 0 {
            // A leaf needs its change of basis only if it may hold a point.
            let last = reduce(dimension, &mut self.rows, None);
            if candidate::filter(dimension, &last, tail).0 & lanes == 0 {
                return 0;
            }
            self.halved.weigh(dimension, &mut self.rows, n + 1);
        }
        let mut change = &mut self.changes[(depth as usize - 1) * n * n..][..n * n];
        let last = reduce(dimension, &mut self.rows, Some(change));
        if self.halved.limbs() > 1 {
            split_into_limbs(change, &mut self.change_limbs);
            change = &mut self.change_limbs;
        }
        let (forms, new_tail) = &mut self.nodes[slot(depth)];
        forms.combine(&self.halved, change);

        let (likely, tau) = candidate::filter(dimension, &last, tail);
        let (mut likely, mut found) = (likely & lanes, 0);
        while likely != 0 {
            let lane = likely.trailing_zeros() as usize;
            likely &= likely - 1;
            let confirmed = candidate::confirm(dimension, forms.doubles(), lane, tau.lanes()[lane]);
            found |= u8::from(confirmed) << lane;
        }
        *new_tail = forms.trim(dimension, dimension::bits(n, levels));
        found
    }

    /// The vector at which the first n − 1 forms of the present node vanish, exactly.
    fn point(&self, depth: u32, lane: usize) -> Option<Vec<Integer>> {
        let n = self.dimension.n;
        let in_tree = self.changes.chunks(n * n).take(depth as usize);
        let changes = self.root_changes.iter().map(Vec::as_slice).chain(in_tree);
        let mut forms = Matrix::from_fn(n - 1, n, |i, j| u32::from(i == j));
        for change in changes.rev() {
            let entry = |i: usize, j: usize| Integer::from_f64(change[j * n + i].lanes()[lane]);
            forms = &forms * &Matrix::from_fn(n, n, |i, j| entry(i, j).unwrap_or_default());
        }
        common_zero(&forms * &self.lattices[self.subtrees[lane].lattice].forms)
    }
}
