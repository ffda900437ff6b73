//! Saturation at one prime p: either a proof that the index of the points is prime to p, or a
//! rational point outside their span.
//!
//! A combination of the points and the torsion that is divisible by p lies in the kernel of every
//! character modulo p. Characters shrink the common kernel to nothing, or until division succeeds.

use rug::Integer;

use super::characters::character;
use super::division::divide;
use super::lattice::Lattice;
use super::point_counts::{PointCounts, divisible_by};
use crate::curve::{FiniteCurve, MinimalCurve, Point, Torsion};
use crate::{Context, Result};

/// Division is first tried after this many characters in a row leave the kernel unchanged.
const PATIENCE: u32 = 12;

/// A point Q outside the span of `lattice` and `torsion`, with p·Q inside it, if there is one.
pub(super) fn missing_point(
    curve: &MinimalCurve,
    torsion: &Torsion,
    lattice: &Lattice,
    counts: &mut PointCounts,
    p: u32,
    context: &Context,
) -> Result<Option<Point>> {
    let orders = torsion.generators.iter().zip(&torsion.structure);
    let p_torsion = orders.filter(|(_, order)| order.is_multiple_of(p)).map(|(point, _)| point);
    let points: Vec<&Point> = lattice.points.iter().chain(p_torsion).collect();
    let mut kernel = Kernel::whole(points.len(), p.into());
    let mut random = fastrand::Rng::with_seed(p.into());
    let (mut idle, mut patience) = (0, PATIENCE);
    for index in 0.. {
        for count in divisible_by(counts.block(index, curve, context)?, p) {
            context.check()?;
            let Some(reduced) = FiniteCurve::new(curve, count.prime) else { continue };
            let images: Vec<_> = points.iter().map(|point| reduced.reduce(point)).collect();
            let values = character(&reduced, count.order.into(), p.into(), &images, &mut random);
            let Some(values) = values else { continue };
            idle = if kernel.restrict(&values) { 0 } else { idle + 1 };
            let Some(suspect) = kernel.outside_torsion(lattice.points.len()) else {
                return Ok(None);
            };
            if idle == patience {
                let coefficients = least_multiple(suspect, p.into(), lattice);
                let points: Vec<Point> = points.iter().copied().cloned().collect();
                let sum = curve.curve.combine(&points, &coefficients, context)?;
                if let Some(quotient) = divide(curve, &sum, p, context)?.pop() {
                    return Ok(Some(quotient));
                }
                patience *= 2;
            }
        }
    }
    unreachable!("the blocks end with an error")
}

/// Of the non-zero multiples of `vector` modulo p, with entries centred on 0, that of least height.
fn least_multiple(vector: &[u64], p: u64, lattice: &Lattice) -> Vec<Integer> {
    let centred = |c: u64| (c + p / 2) as i64 % p as i64 - (p / 2) as i64;
    let multiples = (1..=p / 2).map(|k| vector.iter().map(|c| centred(k * c)).collect::<Vec<_>>());
    let least = multiples.min_by(|a, b| lattice.height_of(a).total_cmp(&lattice.height_of(b)));
    least.into_iter().flatten().map(Integer::from).collect()
}

/// A subspace of vectors modulo p.
struct Kernel {
    basis: Vec<Vec<u64>>,
    p: u64,
}

impl Kernel {
    fn whole(dimension: usize, p: u64) -> Self {
        let unit = |i| (0..dimension).map(|j| u64::from(i == j)).collect();
        Self { basis: (0..dimension).map(unit).collect(), p }
    }

    /// Keeps the vectors orthogonal to `row`, and tells whether any were lost.
    fn restrict(&mut self, row: &[u64]) -> bool {
        let p = self.p;
        let value = |v: &[u64]| v.iter().zip(row).map(|(a, b)| a * b).sum::<u64>() % p;
        let Some(place) = self.basis.iter().position(|v| value(v) != 0) else { return false };
        let pivot = self.basis.swap_remove(place);
        let scale = value(&pivot);
        for v in &mut self.basis {
            let multiple = p - value(v);
            v.iter_mut().zip(&pivot).for_each(|(a, b)| *a = (*a * scale + b * multiple) % p);
        }
        true
    }

    /// A vector that is not 0 in the first `rank` places.
    fn outside_torsion(&self, rank: usize) -> Option<&[u64]> {
        self.basis.iter().map(Vec::as_slice).find(|v| v[..rank].iter().any(|&c| c != 0))
    }
}
