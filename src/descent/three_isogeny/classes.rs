//! The Selmer classes of one curve, E or E′, above which a new generator may lie.

use rug::Integer;

use super::eisenstein::{conjugate, kummer_element, product};
use super::flex::Flex;
use super::local::cubic_character;
use super::second::{ThreeCovers, TraceForm};
use super::{Selmer, ThreeIsogenyDescent};
use crate::arith::f_l::{Digits, independent, member, relations, size};
use crate::arith::factor::factor;
use crate::arith::poly::Poly;
use crate::curve::{MinimalCurve, Point};
use crate::descent::twists::probe_primes;
use crate::field::NumberField;
use crate::{Context, Result};

/// No list of classes is longer.
const MAX_CLASSES: usize = 1 << 12;

/// The classes outside those of the known points, modulo torsion and sign.
///
/// That leaves out the points that come from the isogenous curve, where they are lower.
pub struct ThreeClasses {
    /// Whether the curve is E′.
    is_quotient: bool,
    form: TraceForm,
    bad_primes: Vec<Integer>,
    /// The primes on which a class has its exponents.
    primes: Vec<Integer>,
    /// A complement to the classes of the known points and the torsion.
    fresh: Vec<Digits>,
    /// The classes of the known points, modulo the torsion.
    old: Vec<Digits>,
}

impl ThreeClasses {
    /// Whether the curve has a subgroup Z/3 or μ3, and so has such classes.
    pub fn exist(curve: &MinimalCurve) -> bool {
        Flex::find(curve).is_some()
    }

    /// The classes of a curve with these bad primes, generators of its torsion and known points;
    /// `None` unless they [exist](ThreeClasses::exist).
    pub fn new(
        curve: &MinimalCurve,
        bad_primes: &[Integer],
        [torsion, known]: [&[Point]; 2],
        context: &Context,
    ) -> Result<Option<Self>> {
        let Some(flex) = Flex::find(curve) else { return Ok(None) };
        let ThreeIsogenyDescent { model, classes, characters } =
            flex.descent(bad_primes, context)?;
        let is_quotient = flex.twist != 1;
        let (selmer, form) = if is_quotient {
            (characters, TraceForm { d: model.a1, m: model.a3 })
        } else {
            (classes, TraceForm { m: model.cofactor(), d: model.a1 * 3_u32 })
        };
        let [torsion, known] =
            [torsion, known].map(|points| classes_of(points, curve, &flex, &selmer));
        let complement = |base: &[Digits], vectors: &[Digits]| -> Vec<Digits> {
            let flagged = vectors.iter().zip(independent(base, vectors, 3));
            flagged.filter(|&(_, is_new)| is_new).map(|(v, _)| v.clone()).collect()
        };
        Ok(Some(Self {
            is_quotient,
            form,
            bad_primes: [bad_primes, &[3.into()]].concat(),
            fresh: complement(&[&torsion[..], &known].concat(), &selmer.basis),
            old: complement(&torsion, &known),
            primes: selmer.primes,
        }))
    }

    pub fn count(&self) -> usize {
        self.cosets().saturating_mul(size(self.old.len(), 3)).min(MAX_CLASSES)
    }

    fn cosets(&self) -> usize {
        size(self.fresh.len(), 3) / 2
    }

    /// The class with this index, which also names it: its first non-zero exponent is 1. All the
    /// cosets of the known classes come once before any comes again.
    pub fn class(&self, index: usize) -> Vec<u32> {
        let (coset, within) = (index % self.cosets(), index / self.cosets());
        let top = (1..self.fresh.len()).take_while(|&top| size(top, 3) / 2 <= coset).count();
        let fresh = member(&self.fresh[top], &self.fresh[..top], coset - size(top, 3) / 2, 3);
        let class = member(&fresh, &self.old, within, 3);
        let sign = class.iter().copied().find(|&e| e != 0).unwrap_or(1);
        class.into_iter().map(|e| e * sign % 3).collect()
    }

    /// The second descent above a class; `None` if it finds no everywhere locally soluble cover.
    pub fn covers(&self, class: &[u32], context: &Context) -> Result<Option<ThreeCovers>> {
        let factors = self.primes.iter().zip(class).filter(|&(_, &e)| e != 0);
        let mut primes = self.bad_primes.clone();
        let lower = if self.is_quotient {
            let alpha = factors.fold([1.into(), 0.into()], |alpha, (p, &e)| {
                let prime = kummer_element(p);
                product(&alpha, &if e == 1 { prime } else { conjugate(&prime) })
            });
            // A root is the trace of a cube root of α²ᾱ.
            let [norm, _] = product(&alpha, &conjugate(&alpha));
            let [a, b] = alpha;
            primes.extend(factor(&b, context)?.into_iter().map(|(p, _)| p));
            [(b - a * 2_u32) * &norm, norm * -3_i32]
        } else {
            let t: Integer =
                factors.flat_map(|(p, &e)| std::iter::repeat_n(p, e as usize)).product();
            [-t, 0.into()]
        };
        let poly = Poly::new(lower.into_iter().chain([0.into(), 1.into()]));
        ThreeCovers::new(NumberField::new(&poly, &primes, context)?, self.form.clone(), context)
    }
}

/// The classes of the points up to sign, recognised by their characters at auxiliary primes.
fn classes_of(points: &[Point], curve: &MinimalCurve, flex: &Flex, selmer: &Selmer) -> Vec<Digits> {
    let count = if points.is_empty() { 0 } else { selmer.primes.len() + 16 };
    let probes: Vec<Integer> = probe_primes().take(count).map(Integer::from).collect();
    let character =
        |p, q| if flex.twist == 1 { cubic_character(p, q) } else { cubic_character(q, p) };
    let signature = |p| probes.iter().map(|q| character(p, q)).collect();
    let generators: Vec<Digits> = selmer.primes.iter().map(signature).collect();
    let class = |point: &Point| {
        let signature = flex.signature(&curve.curve, point, &probes)?;
        let mut relation = relations(&[&generators[..], &[signature]].concat(), 3).pop()?;
        (relation.pop() == Some(1)).then_some(relation)
    };
    points.iter().filter_map(class).collect()
}
