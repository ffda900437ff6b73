//! The search through the twists of each stage for the towers that are everywhere locally soluble.

use std::sync::Arc;

use rug::{Complete, Integer};

use super::identities::Identities;
use super::jacobians::{Jacobians, has_full_two_torsion};
use super::lift::{Forms, Stages};
use super::local::{LocalPoint, Site};
use super::{forms, sixth::sixth};
use crate::arith::f2::{Bits, Span};
use crate::curve::MinimalCurve;
use crate::descent::two_isogeny::{FirstCover, TwoIsogenyDescent};
use crate::{Context, Result};

/// What all the towers over one curve share.
#[derive(Debug)]
pub struct Ground {
    pub curve: MinimalCurve,
    pub descent: TwoIsogenyDescent,
    pub jacobians: Jacobians,
    /// The real place, then the bad primes.
    pub sites: Vec<Site>,
}

/// An everywhere locally soluble chain of covers.
#[derive(Clone, Debug)]
pub struct Tower {
    pub ground: Arc<Ground>,
    pub stages: Stages,
    /// The class of d₁.
    pub class: Bits,
    /// One for each site.
    pub points: Vec<LocalPoint>,
    first_cover: Arc<FirstCover>,
    /// d₁, d₂, ….
    pub twists: Vec<Integer>,
}

/// The elements of a coset in turn.
#[derive(Debug)]
struct Coset {
    origin: Bits,
    basis: Vec<Bits>,
    taken: u64,
}

impl Coset {
    fn current(&self) -> Option<Bits> {
        let dimension = self.basis.len().min(62);
        (self.taken >> dimension == 0).then(|| {
            let mut element = Bits::from(self.taken).combine(&self.basis);
            element ^= &self.origin;
            element
        })
    }
}

/// The towers one stage above a tower.
#[derive(Debug)]
struct Fork {
    /// Its points carry their obstructions.
    below: Tower,
    forms: Arc<Forms>,
    /// What the row of the forms is too large by.
    divisor: Integer,
    twists: Coset,
}

/// The towers up to some stage, modulo torsion and sign, depth first.
#[derive(Debug)]
pub struct Branches {
    pub ground: Arc<Ground>,
    top: usize,
    first_twists: Coset,
    forks: Vec<Fork>,
    /// A tower whose cover an error left unfinished.
    waiting: Option<Tower>,
}

impl Branches {
    /// Stage 6 must exist if it is the `top`.
    pub fn new(
        curve: &MinimalCurve,
        descent: &TwoIsogenyDescent,
        top: usize,
        context: &Context,
    ) -> Result<Self> {
        let jacobians = Jacobians::new(descent, top, context)?;
        let basis = descent.liftable(&descent.side, &jacobians.governors[0].torsion, context)?;
        let places = descent.classes.places.iter().enumerate().filter(|_| !basis.is_empty());
        let sites = places.map(|(index, place)| {
            context.check()?;
            let sides = jacobians.governors.iter().map(|governor| &governor.side);
            let ranks: Vec<_> =
                sides.map(|side| side.local_rank(&descent.classes, index)).collect();
            Ok(Site::new(place.clone(), &jacobians.models, &ranks))
        });
        let sites = sites.collect::<Result<_>>()?;
        let ground = Ground { curve: curve.clone(), descent: descent.clone(), jacobians, sites };
        let first_twists = Coset { origin: Bits::default(), basis, taken: 1 };
        Ok(Self { ground: Arc::new(ground), top, first_twists, forks: Vec::new(), waiting: None })
    }

    pub fn is_exhausted(&self) -> bool {
        self.waiting.is_none() && self.forks.is_empty() && self.first_twists.current().is_none()
    }

    /// What `build` makes of the tower on the next branch, if that reaches the top. After an error
    /// the same call goes on from where it stopped.
    pub fn advance<T>(
        &mut self,
        known: &Span,
        build: impl FnOnce(&Tower) -> Option<T>,
        context: &Context,
    ) -> Result<Option<T>> {
        if self.waiting.is_none() {
            self.waiting = self.follow(known, context)?;
        }
        let cover = self.waiting.as_ref().and_then(build);
        if cover.is_none() {
            context.check()?;
        }
        if let (Some(tower), None) = (self.waiting.take(), &cover) {
            context.note(|| format!("the cover with twists {:?} is given up", tower.twists));
        }
        Ok(cover)
    }

    /// Follows the next branch whose d₁ is not among the `known` classes, until it dies or
    /// reaches the top.
    fn follow(&mut self, known: &Span, context: &Context) -> Result<Option<Tower>> {
        if self.forks.first().is_some_and(|fork| known.contains(&fork.below.class)) {
            self.forks.clear();
        }
        while self.forks.is_empty()
            && self.first_twists.current().is_some_and(|d| known.contains(&d))
        {
            context.check()?;
            self.first_twists.taken += 1;
        }
        loop {
            let first = || Tower::first(&self.ground, self.first_twists.current()?);
            let tower = self.forks.last().map_or_else(first, Fork::current);
            let is_whole = |tower: &Tower| tower.stages.top() == self.top;
            let fork = tower.as_ref().filter(|t| !is_whole(t)).and_then(|t| t.fork(context));
            let tower = tower.filter(is_whole);
            context.check()?;
            self.forks.last_mut().map_or(&mut self.first_twists, |fork| &mut fork.twists).taken +=
                1;
            if let Some(fork) = fork {
                self.forks.push(fork);
                continue;
            }
            while self.forks.pop_if(|fork| fork.twists.current().is_none()).is_some() {}
            return Ok(tower);
        }
    }
}

impl Fork {
    fn current(&self) -> Option<Tower> {
        let mut tower = self.below.clone();
        let twist = tower.ground.descent.classes.value(&self.twists.current()?);
        let scaled = (&twist * &self.divisor).complete();
        for (point, site) in tower.points.iter_mut().zip(&self.below.ground.sites) {
            point.defect ^= site.place.class(&scaled);
        }
        tower.stages.upper.push((self.forms.clone(), scaled));
        tower.twists.push(twist);
        Some(tower)
    }
}

impl Tower {
    fn first(ground: &Arc<Ground>, class: Bits) -> Option<Self> {
        let TwoIsogenyDescent { side, classes, .. } = &ground.descent;
        let cover = FirstCover::new(side, classes, &class);
        let first_twist = cover.twist.clone();
        Some(Self {
            ground: ground.clone(),
            points: ground
                .sites
                .iter()
                .map(|site| site.first_point(&first_twist))
                .collect::<Option<_>>()?,
            twists: vec![first_twist.clone()],
            stages: Stages { model: side.model.clone(), first_twist, upper: Vec::new() },
            class,
            first_cover: Arc::new(cover),
        })
    }

    /// The next stage. `None` if it has no soluble twist, as this tower then lies in Sha; and also
    /// if the context has ended, or the stage cannot be computed.
    fn fork(&self, context: &Context) -> Option<Fork> {
        let Ground { descent, jacobians, sites, .. } = &*self.ground;
        let stage = self.stages.top() + 1;
        let found = self.next_forms(context).and_then(|(forms, divisor)| {
            let points = sites.iter().zip(&self.points).map(|(site, point)| {
                context.check().ok()?;
                site.obstruction(jacobians, &self.stages, point, &forms)
            });
            Some((points.collect::<Option<Vec<_>>>()?, forms, divisor))
        });
        let Some((points, forms, divisor)) = found else {
            context.check().ok()?;
            context
                .note(|| format!("stage {stage} above the twists {:?} is given up", self.twists));
            return None;
        };
        // The conics of stage 3 must be soluble, so stage 2 takes its classes from exact points.
        let offsets = if stage == 2 {
            self.first_cover.offsets.clone()
        } else {
            points.iter().map(|point| point.defect).collect()
        };
        let governor = &jacobians.governors[jacobians.governing(stage)];
        let origin = governor.side.twist(&descent.classes, &offsets)?;
        // Negating a point multiplies d₃ by d₁.
        let basis = governor.freedom((stage == 3).then(|| self.class.clone()));
        Some(Fork {
            below: Self { points, ..self.clone() },
            forms: Arc::new(forms),
            divisor,
            twists: Coset { origin, basis, taken: 0 },
        })
    }

    fn next_forms(&self, context: &Context) -> Option<(Forms, Integer)> {
        let primes = &self.ground.descent.classes.primes;
        let identities = &mut Identities::new(&self.stages, context);
        let forms = match self.stages.top() {
            1 => return forms::second(&self.first_cover),
            2 => forms::third(&self.first_cover, &self.twists[1], primes),
            3 => forms::fourth(identities, primes),
            4 => forms::fifth(identities, primes),
            _ => sixth(identities, has_full_two_torsion(&self.stages.model), primes),
        };
        Some((forms?, Integer::from(1)))
    }
}
