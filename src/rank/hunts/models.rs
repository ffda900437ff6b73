//! The cubics, quartics and pencils of a curve on which a new generator may lie, built as they
//! are asked for. The hunts of degree 3, 4, 6 and 12 share them.

use std::collections::btree_map::{BTreeMap, Entry};

use rug::Integer;

use super::two_covers::TwoCovers;
use crate::arith::f2::Span;
use crate::cover::{Cubic, Pencil, Quartic};
use crate::descent::four::FourCovers;
use crate::descent::three_isogeny::{ThreeClasses, ThreeCovers};
use crate::descent::tower::TowerPencils;
use crate::rank::target::Target;
use crate::{Context, Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Quartic,
    Cubic,
    Pencil,
}

/// The models so far, and the place in the list of the classes below them.
struct List<M> {
    models: Vec<M>,
    class: usize,
    /// The next cover above that class.
    cover: usize,
    is_complete: bool,
}

impl<M> Default for List<M> {
    fn default() -> Self {
        Self { models: Vec::new(), class: 0, cover: 0, is_complete: false }
    }
}

impl<M> List<M> {
    /// Takes the next of the `count` covers above the present class from `build`.
    fn extend(
        &mut self,
        count: usize,
        build: impl FnOnce(usize) -> Result<Option<M>>,
    ) -> Result<()> {
        if self.cover < count {
            self.models.extend(build(self.cover)?);
        }
        (self.class, self.cover) =
            if self.cover + 1 < count { (self.class, self.cover + 1) } else { (self.class + 1, 0) };
        Ok(())
    }
}

/// What depends on the known points.
#[derive(Default)]
struct Lists {
    known: usize,
    two_classes: Option<TwoCovers>,
    three_classes: Option<ThreeClasses>,
    /// With a point of order 2: the source of the pencils, and the known classes of x.
    towers: Option<(TowerPencils, Span)>,
    quartics: List<Quartic>,
    cubics: List<Cubic>,
    pencils: List<Pencil>,
}

#[derive(Default)]
pub struct Stock {
    lists: Lists,
    /// The second descents so far, which outlast the lists.
    three_covers: BTreeMap<Vec<u32>, Option<ThreeCovers>>,
    four_covers: BTreeMap<[Integer; 5], Option<FourCovers>>,
}

/// A descent that is past a limit gives no covers.
pub fn within_limits<T>(outcome: Result<Option<T>>, context: &Context) -> Result<Option<T>> {
    if let Err(Error::Limit(why)) = &outcome {
        context.note(|| format!("a descent is given up: {why}"));
        return Ok(None);
    }
    outcome
}

impl Stock {
    /// Starts the lists again if points have been found.
    pub fn follow(&mut self, target: &Target) {
        if self.lists.known != target.known.len() {
            self.lists = Lists { known: target.known.len(), ..Lists::default() };
        }
    }

    pub fn quartic(&self, index: usize) -> Quartic {
        self.lists.quartics.models[index].clone()
    }

    pub fn cubic(&self, index: usize) -> Cubic {
        self.lists.cubics.models[index].clone()
    }

    pub fn pencil(&self, index: usize) -> Pencil {
        self.lists.pencils.models[index].clone()
    }

    /// The number of models of a kind so far, and whether that is all.
    pub fn count(&self, kind: Kind) -> (usize, bool) {
        let Lists { quartics, cubics, pencils, .. } = &self.lists;
        match kind {
            Kind::Quartic => (quartics.models.len(), quartics.is_complete),
            Kind::Cubic => (cubics.models.len(), cubics.is_complete),
            Kind::Pencil => (pencils.models.len(), pencils.is_complete),
        }
    }

    /// Makes at most one more descent and one more model of a kind.
    pub fn grow(&mut self, kind: Kind, target: &mut Target, context: &Context) -> Result<()> {
        match kind {
            Kind::Quartic => self.grow_quartics(target, context),
            Kind::Cubic => self.grow_cubics(target, context),
            Kind::Pencil if target.torsion.order().is_multiple_of(2) => {
                self.grow_pencils_by_tower(target, context)
            }
            Kind::Pencil => self.grow_pencils(target, context),
        }
    }

    fn grow_quartics(&mut self, target: &mut Target, context: &Context) -> Result<()> {
        let Lists { two_classes, quartics, .. } = &mut self.lists;
        if two_classes.is_none() {
            *two_classes = within_limits(two_classes_of(target, context).map(Some), context)?;
        }
        let count = two_classes.as_ref().map_or(0, TwoCovers::count);
        if let Some(classes) = two_classes.as_mut().filter(|_| quartics.class < count) {
            let class = classes.class(quartics.class);
            quartics.extend(1, |_| classes.quartic(&class, target, context).map(Some))?;
        }
        quartics.is_complete = quartics.class >= count;
        Ok(())
    }

    fn grow_cubics(&mut self, target: &Target, context: &Context) -> Result<()> {
        let (Lists { three_classes, cubics, .. }, curve) = (&mut self.lists, target.curve());
        if three_classes.is_none() {
            let points = [&target.torsion.generators[..], &target.known];
            *three_classes = ThreeClasses::new(curve, &target.local.primes(), points, context)?;
        }
        let count = three_classes.as_ref().map_or(0, ThreeClasses::count);
        if let Some(classes) = three_classes.as_ref().filter(|_| cubics.class < count) {
            let covers = match self.three_covers.entry(classes.class(cubics.class)) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    let covers = within_limits(classes.covers(entry.key(), context), context)?;
                    entry.insert(covers)
                }
            };
            let build =
                |index| covers.as_ref().map_or(Ok(None), |c| c.cover(index, curve, context));
            cubics.extend(covers.as_ref().map_or(0, ThreeCovers::count), build)?;
        }
        cubics.is_complete = cubics.class >= count;
        Ok(())
    }

    fn grow_pencils_by_tower(&mut self, target: &Target, context: &Context) -> Result<()> {
        let (Lists { towers, pencils, .. }, curve) = (&mut self.lists, target.curve());
        let (towers, known) = if let Some(towers) = towers {
            towers
        } else {
            let descent = target.two_isogeny_descents().next().expect("the torsion has even order");
            let known = descent.known_classes(curve, &target.generators()).side;
            towers.insert((TowerPencils::new(curve, &descent, context)?, known))
        };
        pencils.models.extend(towers.advance(known, context)?);
        pencils.is_complete = towers.is_exhausted();
        Ok(())
    }

    fn grow_pencils(&mut self, target: &mut Target, context: &Context) -> Result<()> {
        if self.count(Kind::Quartic) == (self.lists.pencils.class, false) {
            self.grow_quartics(target, context)?;
        }
        let (Lists { quartics, pencils, .. }, curve) = (&mut self.lists, target.curve());
        if let Some(quartic) = quartics.models.get(pencils.class) {
            let covers = match self.four_covers.entry(quartic.0.clone()) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    let covers = FourCovers::new(quartic, &target.local.primes(), context);
                    entry.insert(within_limits(covers, context)?)
                }
            };
            let build =
                |index| covers.as_ref().map_or(Ok(None), |c| c.cover(index, curve, context));
            pencils.extend(covers.as_ref().map_or(0, FourCovers::count), build)?;
        }
        pencils.is_complete = quartics.is_complete && pencils.class >= quartics.models.len();
        Ok(())
    }
}

/// The classes of the 2-coverings, without those that the Cassels-Tate pairing shows to have no
/// point: it costs far less than a search on one of them.
fn two_classes_of(target: &mut Target, context: &Context) -> Result<TwoCovers> {
    if let Some(classes) = TwoCovers::by_isogeny(target, context)? {
        return Ok(classes);
    }
    target.pairing_kernel(context)?;
    TwoCovers::by_selmer_group(target, context)
}
