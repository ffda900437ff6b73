//! What each refinement for the largest generators gains, on one core:
//! `cargo bench --bench frontier`.
#![allow(clippy::print_stdout)]

mod common;

use common::cpu_seconds;
use ecrec::arith::f2::Span;
use ecrec::cover::{ArcCover, Models, ThetaCover};
use ecrec::curve::{Curve, LocalData, MinimalCurve, Point, Torsion};
use ecrec::descent::tower::{Stage, TowerCover, TowerPencils, Towers};
use ecrec::descent::two_isogeny::TwoIsogenyDescent;
use ecrec::heegner::{Degree, Gauge, HeegnerSum, OnCovers, OnTowers, RankOne, Recogniser};
use ecrec::rank::{GroupSearch, Method};
use ecrec::search::ArcSearch;
use ecrec::{Context, Result};

/// The lowest curve for `altitude_base` 842, which has a point of order 4, and its height.
const ORDER_FOUR: ([i64; 5], f64) = ([1, -1, 1, -10_471_516_441, -412_431_146_564_920], 1490.0);
/// That for `sum_cubed_over_cubes` 863, of height 2914.
const ORDER_THREE: [i64; 5] = [0, 0, 0, -17_353_862_469, -2_769_088_345_007_188_059];

struct Example {
    curve: MinimalCurve,
    local: LocalData,
    torsion: Torsion,
    descent: TwoIsogenyDescent,
}

impl Example {
    fn new(ainvs: [i64; 5], context: &Context) -> Result<Self> {
        let curve = MinimalCurve::new(&Curve::new(ainvs)?, context)?.0;
        let (local, torsion) =
            (LocalData::new(&curve, context)?, Torsion::new(&curve.curve, context)?);
        let origin = torsion.points.iter().find(|point| curve.curve.order(point) == Some(2));
        let origin = origin.and_then(Point::xy).expect("there is a point of order 2").0;
        let descent = TwoIsogenyDescent::new(&curve, origin, &local.primes());
        Ok(Self { curve, local, torsion, descent })
    }

    /// The 4-coverings, with arcs up to translation by `torsion`.
    fn pencils(&self, torsion: &Torsion, context: &Context) -> Result<Vec<ThetaCover>> {
        let mut pencils = TowerPencils::new(&self.curve, &self.descent, context)?;
        let (mut covers, primes) = (Vec::new(), self.local.primes());
        while !pencils.is_exhausted() {
            if let Some(pencil) = pencils.advance(&Span::default(), context)? {
                let models = Models::Four(pencil);
                covers.push(ThetaCover::new(models, &self.curve, &primes, torsion, context)?);
            }
        }
        Ok(covers)
    }

    fn towers(&self, stage: Stage, context: &Context) -> Result<Vec<(TowerCover, Gauge)>> {
        let mut towers = Towers::new(&self.curve, &self.descent, stage, context)?;
        let mut covers = Vec::new();
        while !towers.is_exhausted() {
            if let Some(cover) = towers.advance(&Span::default(), context)? {
                covers.extend(Gauge::new(&cover, context)?.map(|gauge| (cover, gauge)));
            }
        }
        Ok(covers)
    }
}

fn timed(title: &str, work: impl FnOnce() -> Result<String>) -> Result<()> {
    let start = cpu_seconds();
    let note = work()?;
    println!("{title:<52} {:8.2} s   {note}", cpu_seconds() - start);
    Ok(())
}

/// The time to build every tower up to a stage.
fn set_up(example: &Example, context: &Context) -> Result<()> {
    for stage in [Stage::Fifth, Stage::Sixth] {
        timed(&format!("building the covers of degree {}", stage.embedding().degree), || {
            Ok(format!("{} covers", example.towers(stage, context)?.len()))
        })?;
    }
    Ok(())
}

/// One level of the search on a 4-covering, on all its arcs and on one of each orbit.
fn symmetry(example: &Example, context: &Context) -> Result<()> {
    let none = Torsion { points: vec![Point::Identity], generators: vec![], structure: vec![] };
    for (title, torsion) in [("all arcs", &none), ("up to torsion", &example.torsion)] {
        let cover = example.pencils(torsion, context)?.remove(0);
        let arcs = cover.arcs(cover.precision(40), context)?.unwrap_or_default();
        let search = ArcSearch::new(&arcs, &cover.lattices(context)?, context)?;
        let depth = cover.depth_for(&search, 200.0).round() as u32;
        timed(&format!("a 4-covering to height 200, {title}"), || {
            search.search(depth, &mut search.jobs(depth)?, |_| None::<()>, context)?;
            Ok(format!("height {:.0}", cover.height_at(&search, depth)))
        })?;
    }
    Ok(())
}

/// The Heegner sum and the recognition, for each kind of cover.
fn recognition(example: &Example, height: f64, context: &Context) -> Result<()> {
    let Example { curve, local, torsion, .. } = example;
    let run = |way: &dyn Recogniser| {
        timed(&way.name(), || {
            let mut curve = RankOne::new(curve, local, torsion, torsion.order());
            let demand = way.demand(&curve, height);
            let logarithms =
                HeegnerSum::new(&curve).logarithms(&mut curve, &demand, 1, false, context)?;
            let point = way.recognise(&mut curve, &logarithms, height, 1, context)?;
            assert!(point.is_some(), "the point is found");
            Ok(format!("{:.0} nats", demand.nats))
        })
    };
    let covers = &example.pencils(torsion, context)?;
    for forms in [None, Some(Degree::Quadratic)] {
        run(&OnCovers {
            covers,
            count: covers.len(),
            degree: 4,
            multiple: 1,
            forms,
            extra_levels: 0,
        })?;
    }
    for stage in [Stage::Fifth, Stage::Sixth] {
        let (covers, embedding) = (&example.towers(stage, context)?, stage.embedding());
        run(&OnTowers { covers, count: covers.len(), embedding, depth: 6, thorough: false })?;
    }
    Ok(())
}

/// The search on the 12-coverings, with a precise height and without.
fn precise_height(context: &Context) -> Result<()> {
    for (title, method) in [("with the height", Method::Silverman), ("alone", Method::Descent)] {
        timed(&format!("12-descent {title}"), || {
            let mut search = GroupSearch::new(Curve::new(ORDER_THREE)?, method);
            search.find_point(context)?;
            Ok(format!("height {:.0}", search.report().regulator))
        })?;
    }
    Ok(())
}

fn main() -> Result<()> {
    let context = &Context::default().with_threads(1);
    let example = Example::new(ORDER_FOUR.0, context)?;
    set_up(&example, context)?;
    symmetry(&example, context)?;
    recognition(&example, ORDER_FOUR.1, context)?;
    precise_height(context)
}
