//! Where on the real curve a puzzle's conditions hold, by exact sign analysis.
//!
//! The real zeros and poles of the conditions cut the u-axis into intervals. Above each of them
//! every sign is constant, and is found at one rational u.

use std::cmp::Ordering;
use std::collections::btree_map::{BTreeMap, Entry};

use rug::{Complete, Rational};

use super::Puzzle;
use crate::arith::cuts::{RealRoot, real_roots, samples_between};
use crate::arith::formula::{Algebra, Evaluated, defined};
use crate::arith::poly::Poly;
use crate::curve::Function;
use crate::{Context, Result};

const SIDES: [Ordering; 2] = [Ordering::Greater, Ordering::Less];

/// The open piece of the real curve above one interval, on one side of the u-axis.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The interval lies left of the cut with this index.
    interval: usize,
    /// The sign of v.
    pub side: Ordering,
    /// Whether it is on the bounded component.
    pub on_egg: bool,
    /// Whether the conditions hold on it.
    pub holds: bool,
}

/// The whole real curve, cut into pieces on which the conditions hold or fail.
pub struct RealArcs {
    cuts: Vec<RealRoot>,
    pub pieces: Vec<Piece>,
}

impl RealArcs {
    /// The u of the two ends of a piece, `None` for infinity. They lie inside the piece, and are
    /// off by less than 2^−bits of the distance to any other cut.
    pub fn ends(&mut self, piece: &Piece, bits: u32) -> (Rational, Option<Rational>) {
        let left = self.inside(piece.interval - 1, bits).1;
        let bounded = piece.interval < self.cuts.len();
        (left, bounded.then(|| self.inside(piece.interval, bits).0))
    }

    /// Numbers just left and just right of a cut.
    fn inside(&mut self, i: usize, bits: u32) -> (Rational, Rational) {
        let gap = |j: usize| (&self.cuts[j].low - &self.cuts[j - 1].high).complete();
        let gaps = [i, i + 1].into_iter().filter(|j| (1..self.cuts.len()).contains(j)).map(gap);
        let tolerance = gaps.fold(Rational::from(1), Ord::min) >> (bits + 1);
        let cut = &mut self.cuts[i];
        while cut.width() > tolerance {
            cut.bisect();
        }
        ((&cut.low - &tolerance).complete(), tolerance + &cut.high)
    }
}

/// The `positive` conditions as functions, under each choice of signs that occurs.
struct Analysis<'a> {
    puzzle: &'a Puzzle,
    unknowns: Vec<Function>,
    /// Keyed by which unknowns are negated.
    conditions: BTreeMap<Vec<bool>, Vec<Function>>,
    cuts: Vec<RealRoot>,
}

impl<'a> Analysis<'a> {
    fn new(puzzle: &'a Puzzle, context: &Context) -> Evaluated<Self> {
        let unknowns = puzzle.signs_of(Ok, context)?;
        let mut analysis = Self { puzzle, unknowns, conditions: BTreeMap::new(), cuts: Vec::new() };
        analysis.cut(context)?;
        for u in samples_between(&analysis.cuts) {
            for negated in SIDES.map(|side| analysis.negations(&u, side)).concat() {
                if let Entry::Vacant(entry) = analysis.conditions.entry(negated) {
                    let functions = puzzle.conditions(entry.key(), context)?;
                    entry.insert(functions);
                }
            }
        }
        analysis.cut(context)?;
        Ok(analysis)
    }

    /// Cuts the line wherever the cubic, an unknown or a condition so far can change sign.
    fn cut(&mut self, context: &Context) -> Result<()> {
        let field = &self.puzzle.field;
        let functions = self.unknowns.iter().chain(self.conditions.values().flatten());
        let mut critical: Vec<Poly> = vec![field.cubic().clone()];
        for f in functions.flat_map(|x| field.critical_polynomials(x)).map(Poly::primitive) {
            if !critical.contains(&f) {
                critical.push(f);
            }
        }
        self.cuts = real_roots(&critical, context)?;
        Ok(())
    }

    /// The ways in which the unknowns at a real point may be negated to make a solution.
    fn negations(&self, u: &Rational, side: Ordering) -> Vec<Vec<bool>> {
        let Puzzle { system, field, .. } = self.puzzle;
        let mut negations = system.negations();
        for (i, x) in self.unknowns.iter().enumerate().filter(|(i, _)| system.absolute[*i]) {
            let negative = field.sign_at(x, u, side).is_lt();
            for negated in &mut negations {
                negated[i] = negative;
            }
        }
        negations
    }

    fn holds(&self, u: &Rational, side: Ordering) -> bool {
        let positive = |x| self.puzzle.field.sign_at(x, u, side).is_gt();
        self.negations(u, side).iter().any(|negated| self.conditions[negated].iter().all(positive))
    }
}

impl Puzzle {
    /// The `positive` conditions as functions, with the marked unknowns negated.
    fn conditions(&self, negated: &[bool], context: &Context) -> Evaluated<Vec<Function>> {
        let field = &self.field;
        let derive = |unknowns: Vec<Function>| {
            let signed = |(x, negated): (_, &bool)| if *negated { field.negate(x) } else { Ok(x) };
            let unknowns = unknowns.into_iter().zip(negated).map(signed);
            let values = self.variables(field, unknowns.collect::<Evaluated<Vec<_>>>()?);
            let conditions = self.system.positive.iter();
            conditions.map(|x| x.formula.evaluate(field, &values, context)).collect()
        };
        self.signs_of(derive, context)
    }

    /// Where the `positive` conditions hold; `None` if they are not rational functions.
    pub fn real_arcs(&self, context: &Context) -> Result<Option<RealArcs>> {
        let Some(analysis) = defined(Analysis::new(self, context))? else { return Ok(None) };
        let samples = samples_between(&analysis.cuts);
        let real: Vec<bool> =
            samples.iter().map(|u| self.field.cubic().at_rational(u) > 0).collect();
        let mut pieces = Vec::new();
        for (interval, u) in samples.iter().enumerate().filter(|(i, _)| real[*i]) {
            let on_egg = real[interval..].contains(&false);
            let piece = |side| Piece { interval, side, on_egg, holds: analysis.holds(u, side) };
            pieces.extend(SIDES.map(piece));
        }
        Ok(Some(RealArcs { cuts: analysis.cuts, pieces }))
    }

    /// For a family: a value of its variable in each interval on which the `positive` conditions
    /// hold; `None` if they are not rational functions.
    pub fn positive_parameters(&self, context: &Context) -> Result<Option<Vec<Rational>>> {
        let Some(analysis) = defined(Analysis::new(self, context))? else { return Ok(None) };
        let samples = samples_between(&analysis.cuts).into_iter();
        Ok(Some(samples.filter(|k| analysis.holds(k, Ordering::Greater)).collect()))
    }
}
