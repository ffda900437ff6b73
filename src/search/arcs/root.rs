//! The reduced forms at the roots of eight trees.

use super::arc::Truncated;
use super::dimension::Dimension;
use super::forms::Forms;
use super::lattice::Lattice;
use super::limbs::{exponent, power_of_two, split_into_limbs};
use super::reduce::reduce;
use crate::simd::pack::{LANES, Pack};
use crate::{Context, Result};

/// Each form gets a coordinate of its own, this much smaller than itself. Then Gram-Schmidt in
/// doubles is accurate however skew the forms are, and a round removes about that many bits.
const SLACK: f64 = power_of_two(-26);
/// The least such coordinate; the ratio of two squared norms must not overflow.
const FLOOR: f64 = power_of_two(-450);
/// A round that shrinks the product of the forms' sizes by fewer bits was not held back.
const SETTLED_BITS: i32 = 10;

/// Sets `forms` to each lane's lattice of forms along its arc, exactly. Overwrites `spare`.
pub fn load<V: Pack>(
    n: usize,
    arcs: &[Truncated; LANES],
    lattices: [&Lattice; LANES],
    forms: &mut Forms<V>,
    spare: &mut Forms<V>,
) {
    let terms = arcs.iter().fold(0, |terms, arc| arc.terms.max(terms));
    let limbs = arcs.iter().fold(2, |limbs, arc| arc.limbs.max(limbs));
    let length = lattices.iter().fold(0, |length, lattice| lattice.limbs.len().max(length));
    V::compiled(
        #[inline(always)]
        || {
            let (data, mut matrix) = (spare.clear(terms, limbs), vec![V::splat(0.0); length]);
            for lane in 0..LANES {
                for limb in 0..arcs[lane].limbs {
                    set_lane(&mut data[limb * terms * n..], lane, arcs[lane].limb(limb, n));
                }
                set_lane(&mut matrix, lane, &lattices[lane].limbs);
            }
            forms.combine(spare, &matrix);
        },
    );
}

#[inline(always)]
fn set_lane<V: Pack>(packs: &mut [V], lane: usize, values: &[i32]) {
    let packs = &mut packs[..values.len()];
    for k in 0..values.len() {
        packs[k].lanes_mut()[lane] = values[k].into();
    }
}

/// Reduces forms that are too skew for doubles, in rounds. Returns each round's change of basis.
pub fn reduce_skew<V: Pack>(
    dimension: &Dimension,
    forms: &mut Forms<V>,
    spare: &mut Forms<V>,
    context: &Context,
) -> Result<Vec<Vec<V>>> {
    V::compiled(
        #[inline(always)]
        || {
            let (n, mut changes, mut limbs) = (dimension.n, Vec::new(), Vec::new());
            let mut rows = vec![V::splat(0.0); n * (2 * n + 1)];
            for _ in 0..8 + 4 * forms.limbs() {
                context.check()?;
                let (mut change, before) = (vec![V::splat(0.0); n * n], volumes(dimension, forms));
                pad(dimension, forms, &mut rows);
                reduce(dimension, &mut rows, Some(&mut change));
                split_into_limbs(&change, &mut limbs);
                spare.combine(forms, &limbs);
                std::mem::swap(forms, spare);
                changes.push(change);
                let after = volumes(dimension, forms);
                let gain = |lane: usize| before[lane] - after[lane] - n as i32 * forms.unit(lane);
                if (0..LANES).all(|lane| gain(lane) < SETTLED_BITS) {
                    break;
                }
            }
            Ok(changes)
        },
    )
}

/// Sets `rows` to the weighted coefficients, each row followed by a coordinate of its own.
#[inline(always)]
fn pad<V: Pack>(dimension: &Dimension, forms: &Forms<V>, rows: &mut [V]) {
    let (n, width) = (dimension.n, 2 * dimension.n + 1);
    forms.weigh(dimension, rows, width);
    for i in 0..n {
        let own = (forms.size(dimension, i) * V::splat(SLACK)).max(V::splat(FLOOR));
        for j in 0..n {
            rows[i * width + n + 1 + j] = if i == j { own } else { V::splat(0.0) };
        }
    }
}

/// About log₂ of the product of the forms' sizes, in each lane.
#[inline(always)]
fn volumes<V: Pack>(dimension: &Dimension, forms: &Forms<V>) -> [i32; LANES] {
    let mut bits = [0; LANES];
    for i in 0..dimension.n {
        let size = forms.size(dimension, i);
        for lane in 0..LANES {
            bits[lane] += exponent(size.lanes()[lane]);
        }
    }
    bits
}
