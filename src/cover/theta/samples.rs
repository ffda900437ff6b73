//! Points of a cover over Q_p, on every component of its reduction.

use fastrand::Rng;
use rug::Integer;

use super::Models;
use super::lattices::{Components, Span};
use crate::arith::integer::valuation;
use crate::arith::padic::{Padic, Padics};
use crate::arith::ring::Ring;
use crate::cover::flow::{Frame, Jet, VectorField};
use crate::cover::local::{Vector, component_samples};
use crate::cover::model::{Model, known_digits};
use crate::curve::MinimalCurve;
use crate::{Context, Result};

/// How often the digits are doubled before the components that lack them are left out.
const MAX_DOUBLINGS: u32 = 3;

/// Takes a point of the cubic or pencil that is sampled to a point of the cover.
type Lifting<'a> = Box<dyn Fn(Vec<Padic>) -> Option<Vec<Padic>> + 'a>;

impl Models {
    /// The lattices of the components at p.
    pub(super) fn components(
        &self,
        curve: &MinimalCurve,
        p: &Integer,
        context: &Context,
    ) -> Result<Components> {
        let (spans, depth) = self.spans(curve, p, 0, context)?;
        Ok(Components::new(spans.into_iter().map(|span| span.basis).collect(), p, depth))
    }

    /// The lattice of each component at p, with the primitive points that span it, and a power of p
    /// that takes Zⁿ into all of them. The points have so many digits to `spare`.
    pub fn spans(
        &self,
        curve: &MinimalCurve,
        p: &Integer,
        spare: u32,
        context: &Context,
    ) -> Result<(Vec<Span>, u32)> {
        let (n, exponent) = (self.degree(), valuation(&curve.discriminant, p));
        // Few residue discs span a smaller lattice, and need more points to show all of it.
        let (depth, count) =
            if *p < 13 { (2 * exponent + n as u32, n + 10) } else { (2 * exponent, n + 3) };
        let lost = if n > 4 { 3 * exponent + 4 + 48 / p.significant_bits() } else { 0 };
        let mut spans = Vec::new();
        for doublings in 0..=MAX_DOUBLINGS {
            let padics = Padics::new(p, (depth + lost + spare) << doublings);
            let Some(lifting) = self.lifting(curve, &padics, doublings) else { continue };
            let samples = self.samples(curve, &padics, count, context)?;
            spans.clear();
            for points in &samples {
                context.check()?;
                let lifted: Vec<_> =
                    points.iter().filter_map(|v| lifting(known_digits(&padics, v))).collect();
                spans.extend(Span::new(&lifted, &padics, depth, spare, count - 2));
            }
            if spans.len() == samples.len() {
                break;
            }
        }
        Ok((spans, depth))
    }

    /// `count` points on each component of the cubic, or else of the pencil.
    fn samples(
        &self,
        curve: &MinimalCurve,
        padics: &Padics,
        count: usize,
        context: &Context,
    ) -> Result<Vec<Vec<Vector>>> {
        let (p, size) = (padics.prime(), (count, padics.digits() as u32));
        match self {
            Self::Four(pencil) => component_samples(pencil, p, size, curve, context),
            Self::Three(cubic) | Self::Six(_, cubic) | Self::Twelve { cubic, .. } => {
                component_samples(cubic, p, size, curve, context)
            }
        }
    }

    /// For degree 6 and 12, the projection that matches the flow from a point of the cubic with
    /// that from one fixed point of the other model.
    fn lifting<'a>(
        &self,
        curve: &MinimalCurve,
        padics: &'a Padics,
        seed: u32,
    ) -> Option<Lifting<'a>> {
        let rng = &mut Rng::with_seed(u64::from(seed) + 1);
        Some(match self {
            Self::Three(_) | Self::Four(_) => Box::new(Some),
            Self::Six(quartic, cubic) => {
                let fixed = Flow::new(quartic, curve, padics, 1, 5)?
                    .jet(&quartic.padic_point(padics, rng)?)?;
                let flow = Flow::new(cubic, curve, padics, 1, 5)?;
                Box::new(move |v| {
                    Some(by_rows(&Frame::new(padics, &flow.jet(&v)?)?.projection(padics, &fixed)?))
                })
            }
            Self::Twelve { cubic, pencil, reversed } => {
                let upper = Flow::new(pencil, curve, padics, if *reversed { -1 } else { 1 }, 6)?;
                let fixed = Frame::new(padics, &upper.jet(&pencil.padic_point(padics, rng)?)?)?;
                let flow = Flow::new(cubic, curve, padics, 1, 6)?;
                Box::new(move |u| Some(by_rows(&fixed.projection(padics, &flow.jet(&u)?)?)))
            }
        })
    }
}

/// The entries of a matrix, row by row.
fn by_rows(columns: &[Vec<Padic>]) -> Vec<Padic> {
    let row = |i: usize| columns.iter().map(move |column| column[i].clone());
    (0..columns[0].len()).flat_map(row).collect()
}

/// A vector field over Q_p, ready to give series of some number of terms.
struct Flow<'a> {
    padics: &'a Padics,
    field: VectorField,
    steps: Vec<Padic>,
}

impl<'a> Flow<'a> {
    fn new(
        model: &impl Model,
        curve: &MinimalCurve,
        padics: &'a Padics,
        speed: i32,
        terms: usize,
    ) -> Option<Self> {
        let field = model.vector_field(curve)?;
        Some(Self {
            padics,
            steps: field.steps(padics, &padics.integer(&speed.into()), terms)?,
            field,
        })
    }

    fn jet(&self, point: &[Padic]) -> Option<Jet<Padic>> {
        self.field.jet(self.padics, point, &self.steps)
    }
}
