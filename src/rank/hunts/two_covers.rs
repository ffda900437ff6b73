//! The 2-coverings of a curve on which a new generator may lie, listed lazily.

use std::collections::BTreeMap;

use crate::arith::f2::{Bits, Span};
use crate::cover::Quartic;
use crate::descent::two_isogeny::{FirstCover, TwoIsogenyDescent};
use crate::rank::target::Target;
use crate::{Context, Result};

/// No list goes past 2 to this power.
const MAX_DIMENSION: usize = 16;

/// Names a cover: its class, and in the descent by isogeny the choice of its second twist.
pub type CoverClass = [Bits; 2];

/// The classes outside those of the known points, modulo torsion.
pub struct TwoCovers {
    /// The first `fresh` span a complement to the known classes.
    basis: Vec<CoverClass>,
    fresh: usize,
    isogeny: Option<(TwoIsogenyDescent, BTreeMap<Bits, FirstCover>)>,
}

impl TwoCovers {
    /// From the descent by 2-isogeny, if there is one. This leaves out the points that come from
    /// the isogenous curve, where they have half the height.
    pub fn by_isogeny(target: &Target, context: &Context) -> Result<Option<Self>> {
        let Some(descent) = target.two_isogeny_descents().next() else { return Ok(None) };
        let known = descent.known_classes(target.curve(), &target.generators());
        let torsion = descent.known_classes(target.curve(), &target.torsion.generators);
        let fresh = descent.liftable(&descent.side, &known.side, context)?;
        let first = torsion.side.complement(&[&fresh[..], &known.side.basis()].concat());
        let first = first.into_iter().map(|class| [class, Bits::default()]);
        let second = torsion.dual.complement(descent.dual.selmer());
        let basis = first.chain(second.into_iter().map(|class| [Bits::default(), class])).collect();
        Ok(Some(Self { basis, fresh: fresh.len(), isogeny: Some((descent, BTreeMap::new())) }))
    }

    /// From the 2-Selmer group, or from the kernel of its pairing if that has been computed.
    pub fn by_selmer_group(target: &mut Target, context: &Context) -> Result<Self> {
        let (generators, kernel) =
            (target.generators(), target.computed_pairing_kernel().map(<[_]>::to_vec));
        let count = target.torsion.generators.len();
        let group = target.two_selmer(context)?;
        let classes: Vec<Bits> = generators.iter().map(|point| group.class_of(point)).collect();
        let whole = kernel.unwrap_or_else(|| (0..group.dimension()).map(Bits::unit).collect());
        let fresh = classes.iter().cloned().collect::<Span>().complement(&whole);
        let torsion: Span = classes[..count].iter().cloned().collect();
        let basis = torsion.complement(&[&fresh[..], &classes].concat());
        let basis = basis.into_iter().map(|class| [class, Bits::default()]).collect();
        Ok(Self { basis, fresh: fresh.len(), isogeny: None })
    }

    pub fn is_by_isogeny(&self) -> bool {
        self.isogeny.is_some()
    }

    /// The number of covers.
    pub fn count(&self) -> usize {
        let size = |dimension: usize| 1_usize << dimension.min(MAX_DIMENSION);
        ((size(self.fresh) - 1) * size(self.basis.len() - self.fresh)).min(size(MAX_DIMENSION))
    }

    /// The class with this index, below [`TwoCovers::count`]. All the cosets of the known classes
    /// come once before any comes again.
    pub fn class(&self, index: usize) -> CoverClass {
        let cosets = (1 << self.fresh.min(MAX_DIMENSION)) - 1;
        let (coset, within) =
            (Bits::from((index % cosets + 1) as u64), Bits::from((index / cosets) as u64));
        let mut sum = CoverClass::default();
        for i in coset.ones().chain(within.ones().map(|i| i + self.fresh)) {
            sum.iter_mut().zip(&self.basis[i]).for_each(|(sum, part)| *sum ^= part);
        }
        sum
    }

    /// The minimised and reduced model of a class.
    pub fn quartic(
        &mut self,
        class: &CoverClass,
        target: &mut Target,
        context: &Context,
    ) -> Result<Quartic> {
        context.check()?;
        let [first, second] = class;
        let Some((descent, covers)) = &mut self.isogeny else {
            return target.two_selmer(context)?.cover(first, context);
        };
        let TwoIsogenyDescent { classes, side, dual, .. } = &*descent;
        let cover =
            covers.entry(first.clone()).or_insert_with(|| FirstCover::new(side, classes, first));
        let mut twist = dual.twist(classes, &cover.offsets).expect("the class is liftable");
        twist ^= second;
        Ok(cover.quartic(&classes.value(&twist), &classes.primes))
    }
}
