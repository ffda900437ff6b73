//! Bounds on the rank, and the steps that tighten them.

use super::Basis;
use super::report::{Grounds, Rank};
use super::target::Target;
use crate::descent::three_isogeny::ThreeIsogenyDescent;
use crate::lseries::{Accuracy, Estimate, LSeries};
use crate::{Context, Result};

/// Predicted times on one core, from profiles of the survey's families for parameters to 999.
const ISOGENY_DESCENT_SECONDS: f64 = 1.2e-4;
/// With a point of order 2, and without.
const PAIRING_SECONDS: [f64; 2] = [1.3e-4, 7e-4];
/// The analytic rank takes a fixed time, and this many times that of the shortest sum.
const ANALYTIC_SECONDS: [f64; 2] = [5e-5, 1.3];

/// An L-value that costs less than this in full is not cut short.
const NEGLIGIBLE_SECONDS: f64 = 1e-4;

/// A computation that may lower the upper bound; the index is that of a [`Target`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    TwoIsogeny(usize),
    ThreeIsogeny(usize),
    TwoSelmer(usize),
    Pairing(usize),
    /// Frees a 2-Selmer group from GRH.
    Certify(usize),
    /// The analytic rank, and the leading coefficient of the L-series.
    Analytic,
}

impl Step {
    pub fn activity(self) -> &'static str {
        if self == Self::Analytic { "L-value" } else { "rank bound" }
    }
}

/// An upper bound on the rank, and the method that gave it.
#[derive(Clone, Copy, Debug)]
struct Bound {
    value: usize,
    source: &'static str,
}

/// The leading term of the L-series at s = 1.
#[derive(Clone, Copy, Debug)]
pub struct Analytic {
    pub rank: usize,
    pub coefficient: Estimate,
}

/// `found` is always the number of independent points in hand.
pub struct Bounds {
    odd_sign: bool,
    proved: Option<Bound>,
    /// The least bound of all, whether or not it needs GRH.
    under_grh: Option<Bound>,
    pub analytic: Option<Analytic>,
    /// Set once the torsion of the whole class is known.
    pub series: Option<LSeries>,
    done: Vec<Step>,
}

impl Bounds {
    pub fn new(root_number: i8) -> Self {
        let odd_sign = root_number < 0;
        Self {
            odd_sign,
            proved: None,
            under_grh: None,
            analytic: None,
            series: None,
            done: Vec::new(),
        }
    }

    /// An analytic rank of 0 or 1 is the rank, by Gross, Zagier and Kolyvagin.
    pub fn lower(&self, found: usize) -> usize {
        found.max(usize::from(self.analytic.is_some_and(|analytic| analytic.rank == 1)))
    }

    pub fn upper(&self) -> Option<usize> {
        self.proved.map(|bound| bound.value)
    }

    /// The least rank that BSD allows. No upper bound will ever be below it.
    fn least(&self, found: usize) -> usize {
        let least = found.max(self.analytic.map_or(0, |analytic| analytic.rank));
        least + usize::from((least % 2 == 1) != self.odd_sign)
    }

    /// The rank, on the firmest grounds that there are.
    pub fn rank(&self, found: usize) -> Option<(usize, Grounds)> {
        let (lower, least) = (self.lower(found), self.least(found));
        let conditional = self.under_grh.map(|bound| bound.value);
        if self.upper() == Some(lower) {
            Some((lower, Grounds::Proved))
        } else if conditional == Some(lower) {
            Some((lower, Grounds::Grh))
        } else {
            let settled = self.analytic.is_some() || conditional.is_some_and(|n| n <= least + 1);
            settled.then_some((least, Grounds::Bsd))
        }
    }

    /// [`Bounds::rank`] with its reason.
    pub fn explain(&self, found: usize) -> Option<Rank> {
        let (value, grounds) = self.rank(found)?;
        let met = |Bound { value, source }| match value {
            0 => format!("{source} proves that the rank is 0"),
            _ if value > found => format!("{source} proves that the rank is {value}"),
            _ => format!("{source} bounds the rank by {value}, which the points found attain"),
        };
        let reason = match (grounds, self.analytic) {
            (Grounds::Proved, _) => met(self.proved?),
            (Grounds::Grh, _) => format!("under GRH, {}", met(self.under_grh?)),
            (Grounds::Bsd, Some(_)) => {
                format!(
                    "the L-series vanishes to order {value} numerically, which is the rank under BSD"
                )
            }
            (Grounds::Bsd, None) => {
                let Bound { value: bound, source } = self.under_grh?;
                let caveat = if self.upper() == Some(bound) { "" } else { " under GRH" };
                format!(
                    "{source} bounds the rank by {bound}{caveat}, and the root number makes it {value} under BSD"
                )
            }
        };
        Some(Rank { value, grounds, reason })
    }

    /// The cheapest step that may still tell something, with its predicted time on one core.
    /// `planning` asks for the L-value even where it can prove nothing more.
    pub fn next_step(
        &self,
        targets: &[Target],
        found: usize,
        planning: bool,
    ) -> Option<(Step, f64)> {
        let least = self.least(found);
        let loose = |bound: Option<Bound>| bound.is_none_or(|bound| bound.value > least + 1);
        let mut steps = Vec::new();
        for (i, target) in targets.iter().enumerate().filter(|_| loose(self.proved)) {
            let (order, degree) = (target.torsion.order(), target.member.degree);
            if order % 3 == 0 && degree % 2 == 1 {
                steps.push((Step::ThreeIsogeny(i), 1.5 * ISOGENY_DESCENT_SECONDS));
            }
            // An isogeny of odd degree leaves every 2-Selmer group as it is.
            if !degree.is_power_of_two() {
                continue;
            }
            if order % 2 == 0 {
                steps.push((Step::TwoIsogeny(i), ISOGENY_DESCENT_SECONDS));
            }
            if loose(self.under_grh) {
                steps.push((Step::TwoSelmer(i), target.two_selmer_seconds()));
            }
            let Some(group) = target.computed_two_selmer() else { continue };
            if loose(self.under_grh) {
                let unknown = group.dimension().saturating_sub(found) as f64;
                steps.push((
                    Step::Pairing(i),
                    PAIRING_SECONDS[order as usize % 2] * unknown * unknown / 4.0,
                ));
            } else if selmer_bound(target).is_some_and(|bound| bound.value <= least + 1) {
                steps.push((Step::Certify(i), group.seconds_to_certify()));
            }
        }
        let proves = found <= 1 && least <= 1 && self.upper() != Some(found);
        let wanted = planning || proves || self.rank(found).is_none();
        if let Some(series) = self.series.as_ref().filter(|_| wanted) {
            let [fixed, sums] = ANALYTIC_SECONDS;
            steps.push((Step::Analytic, fixed + sums * series.seconds(Accuracy::Planning)));
        }
        steps.retain(|(step, seconds)| seconds.is_finite() && !self.done.contains(step));
        steps.into_iter().min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub fn run(
        &mut self,
        step: Step,
        targets: &mut [Target],
        basis: &mut Basis,
        context: &Context,
    ) -> Result<()> {
        let found = basis.rank();
        match step {
            Step::TwoIsogeny(i) => self.two_isogeny(&targets[i], found, context)?,
            Step::ThreeIsogeny(i) => self.three_isogeny(&targets[i], context)?,
            Step::TwoSelmer(i) => drop(targets[i].two_selmer(context)?),
            Step::Pairing(i) => {
                targets[i].follow(basis, context)?;
                targets[i].pairing_kernel(context)?;
            }
            Step::Certify(i) => targets[i].certify(context)?,
            Step::Analytic => self.analyse(targets, found, context)?,
        }
        self.skip(step);
        self.gather(targets, context);
        Ok(())
    }

    /// Never offers this step again.
    pub fn skip(&mut self, step: Step) {
        self.done.push(step);
    }

    /// Takes in the bounds from all 2-Selmer groups, whoever computed them.
    pub fn gather(&mut self, targets: &[Target], context: &Context) {
        for target in targets {
            if let (Some(bound), Some(group)) = (selmer_bound(target), target.computed_two_selmer())
            {
                self.tighten(bound, !group.needs_grh(), context);
            }
        }
    }

    fn tighten(&mut self, bound: Bound, proved: bool, context: &Context) {
        let improves = |old: Option<Bound>| old.is_none_or(|old| bound.value < old.value);
        let (firm, conditional) = (proved && improves(self.proved), improves(self.under_grh));
        if firm {
            self.proved = Some(bound);
        }
        if conditional {
            self.under_grh = Some(bound);
        }
        if firm || conditional {
            let caveat = if proved { "" } else { " under GRH" };
            context.note(|| format!("rank at most {}{caveat}, by {}", bound.value, bound.source));
        }
    }

    fn two_isogeny(&mut self, target: &Target, found: usize, context: &Context) -> Result<()> {
        let enough = self.least(found) + 1;
        for descent in target.two_isogeny_descents() {
            let first = Bound { value: descent.first_bound(), source: "descent by 2-isogeny" };
            self.tighten(first, true, context);
            if first.value > enough {
                let known = descent.known_classes(target.curve(), &target.generators());
                let value = descent.second_bound(&known, context)?;
                self.tighten(
                    Bound { value, source: "the second descent by 2-isogeny" },
                    true,
                    context,
                );
            }
            if self.upper().is_some_and(|upper| upper <= enough) {
                break;
            }
        }
        Ok(())
    }

    fn three_isogeny(&mut self, target: &Target, context: &Context) -> Result<()> {
        for kernel in target.points_of_order(3) {
            let descent =
                ThreeIsogenyDescent::new(target.curve(), kernel, &target.local.primes(), context)?;
            self.tighten(
                Bound { value: descent.rank_bound(), source: "descent by 3-isogeny" },
                true,
                context,
            );
        }
        Ok(())
    }

    fn analyse(&mut self, targets: &[Target], found: usize, context: &Context) -> Result<()> {
        let Some(series) = &mut self.series else { return Ok(()) };
        let floor = targets.iter().map(|target| target.bsd.factor()).fold(0.0, f64::max);
        let (order, mut coefficient) = series.analytic_rank(found as u32, floor, context)?;
        if series.seconds(Accuracy::Full) < NEGLIGIBLE_SECONDS {
            coefficient = series.coefficient(order, Accuracy::Full, context)?;
        }
        context.note(|| {
            format!("analytic rank {order}, leading coefficient {:.4}", coefficient.value)
        });
        self.analytic = Some(Analytic { rank: order as usize, coefficient });
        let source = match order {
            0 => "L(E,1) ≠ 0, with Kolyvagin's theorem,",
            1 => "L′(E,1) ≠ 0, with the theorems of Gross, Zagier and Kolyvagin,",
            _ => return Ok(()),
        };
        self.tighten(Bound { value: order as usize, source }, true, context);
        Ok(())
    }
}

/// The bound from the target's 2-Selmer group and its pairing, as far as they are computed.
fn selmer_bound(target: &Target) -> Option<Bound> {
    let group = target.computed_two_selmer()?;
    let (dimension, torsion) = (group.dimension(), group.torsion_dimension());
    Some(match target.computed_pairing_kernel().filter(|kernel| kernel.len() < dimension) {
        Some(kernel) => Bound {
            value: kernel.len() - torsion,
            source: "2-descent with the Cassels-Tate pairing",
        },
        None => Bound { value: dimension - torsion, source: "2-descent" },
    })
}
