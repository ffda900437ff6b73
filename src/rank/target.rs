//! One curve of an isogeny class, with what the descents have learnt of it.

use std::sync::OnceLock;

use super::Basis;
use crate::arith::f2::{Bits, Span};
use crate::curve::{IsogenousCurve, LocalData, MinimalCurve, Point, Torsion};
use crate::descent::three_isogeny::ThreeClasses;
use crate::descent::two_isogeny::TwoIsogenyDescent;
use crate::descent::two_selmer::TwoSelmer;
use crate::heegner::RankOne;
use crate::lseries::Bsd;
use crate::{Context, Result};

pub struct Target {
    /// The curve, and the isogeny to it from the given one.
    pub member: IsogenousCurve,
    pub local: LocalData,
    pub torsion: Torsion,
    pub bsd: Bsd,
    /// Independent points, saturated at 2, 3 and the primes of the degree. The list is up to date
    /// whenever a hunt that asks for it takes a step, and changes only by growing in length.
    pub known: Vec<Point>,
    /// The regulator of `known`.
    pub regulator: f64,
    /// BSD's height for the one missing generator, times Sha, once there is an L-value.
    pub expected_height: Option<f64>,
    /// Set on the first curve of the class with the least expected height, once the class is known,
    /// and on any that Sha is found to make lower: the largest torsion order in the class.
    pub(super) lowest: Option<u32>,
    has_three_covers: OnceLock<bool>,
    two_selmer: Option<TwoSelmer>,
    two_selmer_seconds: OnceLock<f64>,
    pairing_kernel: Option<Vec<Bits>>,
}

impl Target {
    pub(super) fn new(member: IsogenousCurve, local: LocalData, torsion: Torsion) -> Self {
        Self {
            bsd: Bsd::new(&member.curve, &local),
            member,
            local,
            torsion,
            known: Vec::new(),
            regulator: 1.0,
            expected_height: None,
            lowest: None,
            has_three_covers: OnceLock::new(),
            two_selmer: None,
            two_selmer_seconds: OnceLock::new(),
            pairing_kernel: None,
        }
    }

    pub fn curve(&self) -> &MinimalCurve {
        &self.member.curve
    }

    /// Brings `known` up to date with the points of the given curve.
    pub(super) fn follow(&mut self, basis: &mut Basis, context: &Context) -> Result<()> {
        if self.known.len() == basis.rank() {
            return Ok(());
        }
        basis.saturate_at(2, context)?;
        basis.saturate_at(3, context)?;
        let mut image;
        let own = if self.member.steps.is_empty() {
            &*basis
        } else {
            image = Basis::new(self.curve(), &self.torsion);
            for point in basis.points() {
                image.insert(self.member.forward(point, context)?, context)?;
            }
            for step in &self.member.steps {
                image.saturate_at(step.degree(), context)?;
            }
            &image
        };
        (self.known, self.regulator) = (own.points().to_vec(), own.regulator());
        Ok(())
    }

    /// The expected height, if the analytic rank is 1, no point is known, and this is a curve of
    /// the class on which the L-series is best used to find one.
    pub fn rank_one_height(&self) -> Option<f64> {
        self.expected_height.filter(|_| self.lowest.is_some() && self.known.is_empty())
    }

    /// The curve as the methods of rank 1 take it.
    pub fn rank_one(&self) -> RankOne {
        let divisor = self.lowest.unwrap_or(self.torsion.order());
        RankOne::new(self.curve(), &self.local, &self.torsion, divisor)
    }

    /// Generators of the torsion, and then the known points.
    pub fn generators(&self) -> Vec<Point> {
        [&self.torsion.generators[..], &self.known].concat()
    }

    /// The torsion points of this prime order, one from each subgroup.
    pub fn points_of_order(&self, order: u32) -> Vec<&Point> {
        let curve = &self.curve().curve;
        let wanted =
            |point: &&Point| curve.order(point) == Some(order) && **point <= curve.negate(point);
        let possible = self.torsion.order().is_multiple_of(order);
        self.torsion.points.iter().filter(|point| possible && wanted(point)).collect()
    }

    /// Whether the curve has a subgroup Z/3 or μ3.
    pub fn has_three_covers(&self) -> bool {
        let exist = || self.torsion.order().is_multiple_of(3) || ThreeClasses::exist(self.curve());
        *self.has_three_covers.get_or_init(exist)
    }

    /// The descent for each isogeny of degree 2 from this curve, computed as it is asked for.
    pub fn two_isogeny_descents(&self) -> impl Iterator<Item = TwoIsogenyDescent> {
        let primes = self.local.primes();
        let kernels = self.points_of_order(2).into_iter().filter_map(Point::xy);
        kernels.map(move |(x, _)| TwoIsogenyDescent::new(self.curve(), x, &primes))
    }

    /// The predicted time of [`Target::two_selmer`], which is 0 after the first call.
    pub fn two_selmer_seconds(&self) -> f64 {
        let predict = || TwoSelmer::predicted_seconds(self.curve(), &self.local.primes());
        if self.two_selmer.is_some() { 0.0 } else { *self.two_selmer_seconds.get_or_init(predict) }
    }

    /// The 2-Selmer group, complete at least under GRH.
    pub fn two_selmer(&mut self, context: &Context) -> Result<&mut TwoSelmer> {
        let group = match self.two_selmer.take() {
            Some(group) => group,
            None => TwoSelmer::new(self.curve(), &self.local.primes(), context)?,
        };
        Ok(self.two_selmer.insert(group))
    }

    pub fn computed_two_selmer(&self) -> Option<&TwoSelmer> {
        self.two_selmer.as_ref()
    }

    /// Removes the need for GRH from the 2-Selmer group.
    pub(super) fn certify(&mut self, context: &Context) -> Result<()> {
        let kernel = self.pairing_kernel.take();
        let group = self.two_selmer(context)?;
        let dimension = group.dimension();
        let outcome = group.certify(context);
        self.pairing_kernel = kernel.filter(|_| group.dimension() == dimension);
        outcome
    }

    /// A basis of the kernel of the Cassels-Tate pairing on the 2-Selmer group. It holds the
    /// classes of all rational points.
    pub fn pairing_kernel(&mut self, context: &Context) -> Result<&[Bits]> {
        let kernel = if let Some(kernel) = self.pairing_kernel.take() {
            kernel
        } else {
            let generators = self.generators();
            let group = self.two_selmer(context)?;
            let known: Span = generators.iter().map(|point| group.class_of(point)).collect();
            group.pairing_kernel(&known, context)?
        };
        Ok(self.pairing_kernel.insert(kernel))
    }

    pub fn computed_pairing_kernel(&self) -> Option<&[Bits]> {
        self.pairing_kernel.as_deref()
    }
}
