//! The formula of Birch and Swinnerton-Dyer: L^(r)(1)/r! = (Ω·∏c_p/|T|²)·regulator·|Sha|.
//!
//! Ω is the least real period times the number of real components. All that is drawn from the
//! formula is conjectural.

use super::Estimate;
use crate::arith::integer::ln_abs;
use crate::curve::{IsogenyClass, LocalData, MinimalCurve, QuickPeriods};

/// The part of the formula that needs neither a series nor a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bsd {
    pub torsion_order: u32,
    /// log(Ω·∏c_p/|T|²), as Ω can underflow.
    ln_factor: f64,
}

impl Bsd {
    pub fn new(curve: &MinimalCurve, local: &LocalData) -> Self {
        let (periods, torsion_order) = (QuickPeriods::new(curve), curve.torsion_order());
        let ratio = f64::from(periods.components) / f64::from(torsion_order.pow(2));
        let ln_factor = periods.ln_real + ln_abs(&local.tamagawa_product) + ratio.ln();
        Self { torsion_order, ln_factor }
    }

    /// Ω·∏c_p/|T|².
    pub fn factor(&self) -> f64 {
        self.ln_factor.exp()
    }

    /// The regulator times |Sha|, from the leading coefficient at s = 1. In rank 1 this is the
    /// height expected of a generator, too high by the order of Sha.
    pub fn expected_regulator(&self, leading: f64) -> f64 {
        leading / self.factor()
    }

    /// The analytic order of Sha, from the leading coefficient and the regulator (1 in rank 0).
    ///
    /// `None` unless exactly one positive square lies within the error. The regulator is taken
    /// to have 10 digits. That of a subgroup of index k gives |Sha|/k², if that is an integer.
    pub fn sha(&self, leading: Estimate, regulator: f64) -> Option<u64> {
        let order = |coefficient| self.expected_regulator(coefficient) / regulator;
        let error = leading.error + 1e-10 * leading.value.abs();
        let least = order(leading.value - error).max(1.0).sqrt().ceil();
        let most = order(leading.value + error).sqrt().floor();
        (least..least + 1.0).contains(&most).then_some((least * least) as u64)
    }
}

/// The formula on every curve of an isogeny class. They share one L-series.
#[derive(Clone, Debug, PartialEq)]
pub struct BsdClass {
    /// In the order of the members of the class.
    pub members: Vec<Bsd>,
}

impl BsdClass {
    /// `local` belongs to the first member.
    pub fn new(class: &IsogenyClass, local: &LocalData) -> Self {
        let primes = local.primes();
        let first = Bsd::new(&class.members[0].curve, local);
        let others = class.members[1..]
            .iter()
            .map(|member| Bsd::new(&member.curve, &LocalData::at_primes(&member.curve, &primes)));
        Self { members: std::iter::once(first).chain(others).collect() }
    }

    /// The largest torsion order, which divides #E(F_p) at every odd good prime.
    pub fn torsion_divisor(&self) -> u32 {
        self.members.iter().map(|member| member.torsion_order).max().unwrap_or(1)
    }

    /// The first member on which the expected regulator is least.
    pub fn best(&self) -> usize {
        // Two factors are equal, or differ by a ratio of small integers.
        let is_better =
            |i: usize, j: usize| self.members[i].ln_factor > self.members[j].ln_factor + 1e-6;
        (1..self.members.len()).fold(0, |best, i| if is_better(i, best) { i } else { best })
    }

    /// The largest factor: the least that L(E,1) can be if it is not zero.
    pub fn floor(&self) -> f64 {
        self.members[self.best()].factor()
    }

    /// The height expected of a generator on each member, from L'(1), with Sha taken as trivial.
    pub fn heights(&self, derivative: f64) -> Vec<f64> {
        self.members.iter().map(|member| member.expected_regulator(derivative)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::lseries::tests::minimal;
    use crate::lseries::{Accuracy, LSeries};

    fn analyse(ainvs: [i64; 5], order: u32, accuracy: Accuracy) -> (BsdClass, Estimate) {
        let (curve, context) = (minimal(ainvs), Context::default());
        let local = LocalData::new(&curve, &context).unwrap();
        let bsd = BsdClass::new(&IsogenyClass::new(&curve, &context).unwrap(), &local);
        let mut series = LSeries::new(&curve, &local, bsd.torsion_divisor());
        (bsd, series.coefficient(order, accuracy, &context).unwrap())
    }

    /// Cremona's curves 571a1 and 681b1.
    #[test]
    fn sha_needs_one_square_within_the_error() {
        for (ainvs, order) in [([0, -1, 1, -929, -10595], 4), ([1, 1, 0, -1154, -15345], 9)] {
            let (class, leading) = analyse(ainvs, 0, Accuracy::Full);
            let bsd = class.members[0];
            assert_eq!(bsd.sha(leading, 1.0), Some(order));
            assert_eq!(bsd.sha(leading, 2.0), None);
            assert_eq!(bsd.sha(Estimate { error: leading.value, ..leading }, 1.0), None);
            assert_eq!(bsd.sha(Estimate { value: 0.0, ..leading }, 1.0), None);
        }
    }

    /// The height is PARI's, of the point that gives Zagier's triangle of area 157.
    #[test]
    fn heights_in_the_class_of_a_congruent_number() {
        let (class, derivative) = analyse([0, 0, 0, -157 * 157, 0], 1, Accuracy::Full);
        let heights = class.heights(derivative.value);
        assert!((heights[0] - 54.600_889_294_017).abs() < 1e-10, "{heights:?}");
        assert!((heights[0] / heights[class.best()] - 2.0).abs() < 1e-10, "{heights:?}");
        assert!((class.floor() * heights[class.best()] - derivative.value).abs() < 1e-10);
        assert_eq!(class.torsion_divisor(), 4);
    }
}
