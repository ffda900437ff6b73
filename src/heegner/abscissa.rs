//! Recognition by the continued fraction of x.
//!
//! It takes four times the digits that the denominator does, but no precise height. That wins on a
//! twist, where the Heegner sum belongs to a small conductor and the height to a large one.

use std::f64::consts::LN_2;

use rug::{Float, Integer, Rational};

use super::{Demand, Logarithms, RankOne, Recogniser};
use crate::curve::{Periods, Point};
use crate::{Context, Result};

pub struct Abscissa;

impl Recogniser for Abscissa {
    fn name(&self) -> String {
        "by the continued fraction".into()
    }

    /// x = a/m² shows once its error is below 1/2m⁴, and m⁴·℘′(z) = exp(2h + 2·defect)·σ(2z).
    fn demand(&self, curve: &RankOne, height: f64) -> Demand {
        let sizes = 2.0 * curve.periods.ln_real + curve.ln_sigma_bound;
        let nats = (2.0 * (1.01 * height + curve.largest_defect) + sizes + 4.0).max(12.0);
        let share = curve.components.len() as f64 / f64::from(curve.real_torsion());
        let seconds_per_candidate = share * (1e-5 + 5e-8 * nats + 1e-11 * nats * nats);
        Demand { nats, seconds_per_candidate, setup_seconds: 3e-5 }
    }

    fn recognise(
        &self,
        curve: &mut RankOne,
        logarithms: &Logarithms,
        height: f64,
        _: u32,
        context: &Context,
    ) -> Result<Option<Point>> {
        let demand = self.demand(curve, height);
        let (model, bits) = (&curve.curve.curve, (demand.nats / LN_2) as u32 + 8);
        let periods = Periods::new(model, bits);
        let step = Float::with_val(53, curve.periods.ln_real - demand.nats).exp();
        logarithms.find_on_curve(curve, demand.seconds_per_candidate, context, |component, run| {
            let at = |j| {
                let (x, y) = periods.point_at(component, &logarithms.position(j, bits + 32))?;
                let slope = y * 2_u32 + x.clone() * &model.a1 + &model.a3;
                let point = model.lift_x(last_convergent(&x, &(slope.abs() * &step))?)?;
                model.order(&point).is_none().then_some(point)
            };
            Ok(run.into_iter().find_map(at))
        })
    }
}

/// The last convergent p/q of x with 2·`error`·q² < 1 or so, if q is a square.
fn last_convergent(x: &Float, error: &Float) -> Option<Rational> {
    let most_bits = (-error.get_exp()? / 2).max(1) as u32;
    let (mut top, mut bottom) = x.to_rational()?.into_numer_denom();
    let (mut previous, mut current) = (Integer::from(1), Integer::new());
    let mut quotient = Integer::new();
    while !bottom.is_zero() {
        std::mem::swap(&mut top, &mut quotient);
        rug::Assign::assign(&mut top, &bottom);
        quotient.div_rem_floor_mut(&mut bottom);
        previous += &quotient * &current;
        if previous.significant_bits() > most_bits {
            break;
        }
        std::mem::swap(&mut previous, &mut current);
    }
    let numerator = current.is_perfect_square().then(|| x.clone() * &current)?;
    Some(Rational::from((numerator.to_integer()?, current)))
}
