//! The lattices of a cover at a bad prime.
//!
//! The primitive points on one component of the Néron model span a lattice in which they look as
//! if the reduction were good. Nearby components may share the sum of their lattices: that makes
//! the search deeper, but there are fewer lattices to search. A wrong lattice costs only time.

use rug::ops::Pow;
use rug::{Complete, Integer};

use crate::arith::hermite::Hermite;
use crate::arith::integer::{ln_abs, valuation};
use crate::arith::matrix::Matrix;
use crate::arith::padic::{Padic, Padics};
use crate::{Context, Result};

/// Lattices at one prime, one of which holds each point.
#[derive(Clone, Debug)]
pub struct LocalLattices {
    /// Bases, as rows.
    pub bases: Vec<Matrix>,
    /// The mean factor by which a search in them is longer than in the lattice of the component.
    pub loss: f64,
}

impl LocalLattices {
    /// The mean time of a search in all of them, in units of that for one component.
    pub fn cost(&self) -> f64 {
        self.bases.len() as f64 * self.loss
    }
}

/// Primitive points of one component, rounded to integers, and their lattice.
pub struct Span {
    pub points: Vec<Vec<Integer>>,
    /// Triangular.
    pub basis: Matrix,
}

impl Span {
    /// What `points`, made primitive, span with p^`depth`·Zⁿ; `None` if fewer than `needed` are
    /// known to that depth with so many digits to `spare`.
    pub(super) fn new(
        points: &[Vec<Padic>],
        padics: &Padics,
        depth: u32,
        spare: u32,
        needed: usize,
    ) -> Option<Self> {
        let mut lattice = Hermite::new(points.first()?.len(), padics.power(depth as i32).clone());
        let primitive = |point: &Vec<Padic>| {
            let least = point.iter().map(Padic::valuation).min()?;
            let is_known = point.iter().all(|x| x.precision() >= least + (depth + spare) as i32);
            is_known.then(|| point.iter().map(|x| padics.shifted(x, least)).collect())
        };
        let points: Vec<Vec<Integer>> = points.iter().filter_map(primitive).collect();
        for point in &points {
            lattice.insert(point.clone());
        }
        (points.len() >= needed).then(|| Self { points, basis: lattice.basis() })
    }
}

/// Some components, and the sum of their lattices.
#[derive(Clone)]
struct Group {
    basis: Matrix,
    /// The valuations of the determinants of the components' lattices.
    members: Vec<u32>,
}

/// The lattices of the components at one prime, on a common scale.
pub struct Components {
    p: Integer,
    /// Every lattice holds this multiple of Zⁿ.
    modulus: Integer,
    singles: Vec<Group>,
}

impl Components {
    /// From triangular bases of lattices that hold p^`depth`·Zⁿ. They are scaled to nearly equal
    /// determinants, which keeps their sums small.
    pub fn new(mut bases: Vec<Matrix>, p: &Integer, depth: u32) -> Self {
        bases.dedup();
        let largest = bases.iter().map(|basis| volume(basis, p)).max().unwrap_or(0);
        let mut most = 0;
        let scaled = |mut basis: Matrix| {
            let n = basis.height() as u32;
            let exponent = (largest - volume(&basis, p) + n / 2) / n;
            let scale = p.pow(exponent).complete();
            basis.entries_mut().iter_mut().for_each(|entry| *entry *= &scale);
            most = most.max(exponent);
            Group { members: vec![volume(&basis, p)], basis }
        };
        let singles = bases.into_iter().map(scaled).collect();
        Self { p: p.clone(), modulus: p.pow(depth + most).complete(), singles }
    }

    /// One lattice for all components; `None` if there are none.
    pub fn joined(&self) -> Option<LocalLattices> {
        let all = self.singles.iter().cloned().reduce(|sum, next| self.sum(&sum, &next))?;
        Some(self.lattices(&[all]))
    }

    /// The cheaper of a lattice for each component and a greedy grouping of them.
    pub fn split(&self, context: &Context) -> Result<LocalLattices> {
        let share = |group: &Group| self.total_loss(group) / (group.members.len() as f64).powi(2);
        let mut groups: Vec<Group> = Vec::new();
        for single in &self.singles {
            context.check()?;
            let gains = groups.iter().enumerate().map(|(i, group)| {
                let sum = self.sum(group, single);
                (share(group) / share(&sum), i, sum)
            });
            match gains.max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((gain, i, sum)) if gain > 1.0 => groups[i] = sum,
                _ => groups.push(single.clone()),
            }
        }
        let [grouped, apart] = [&groups, &self.singles].map(|groups| self.lattices(groups));
        Ok(if grouped.cost() <= apart.cost() { grouped } else { apart })
    }

    fn sum(&self, a: &Group, b: &Group) -> Group {
        let mut lattice = Hermite::new(a.basis.height(), self.modulus.clone());
        a.basis.rows().chain(b.basis.rows()).for_each(|row| lattice.insert(row.to_vec()));
        Group { basis: lattice.basis(), members: [&a.members[..], &b.members].concat() }
    }

    /// Σ index^(2/n(n − 1)) over the members: the time of a search grows by that power.
    fn total_loss(&self, group: &Group) -> f64 {
        let (n, whole) = (group.basis.height() as f64, volume(&group.basis, &self.p));
        let rate = 2.0 * ln_abs(&self.p) / (n * (n - 1.0));
        group.members.iter().map(|part| (rate * f64::from(part - whole)).exp()).sum()
    }

    fn lattices(&self, groups: &[Group]) -> LocalLattices {
        let total: f64 = groups.iter().map(|group| self.total_loss(group)).sum();
        LocalLattices {
            bases: groups.iter().map(|group| group.basis.clone().primitive()).collect(),
            loss: total / self.singles.len() as f64,
        }
    }
}

/// The valuation of the determinant of a triangular basis.
fn volume(basis: &Matrix, p: &Integer) -> u32 {
    (0..basis.height()).map(|i| valuation(&basis[i][i], p)).sum()
}
