//! A cover of degree 3, 4, 6 or 12 as the lattice search takes it.

use rug::Integer;

use super::Models;
use super::arcs::Cutting;
use super::chart::Chart;
use super::lattices::{Components, LocalLattices};
use crate::arith::hermite::Hermite;
use crate::arith::integer::valuation;
use crate::arith::matrix::Matrix;
use crate::cover::{ArcCover, Embedding};
use crate::curve::{MinimalCurve, Point, QuickPeriods, Torsion};
use crate::lseries::Bsd;
use crate::search::{ArcSearch, Precision};
use crate::{Context, Result};

/// A point of height h shows when the leaves are this many times longer than exp(−h/n(n − 1)):
/// typical of the survey's generators, alike for n = 3, 4 and 6.
const LUCK: f64 = 4.0;

/// The lattices at one prime.
struct Site {
    components: Components,
    joined: LocalLattices,
    /// The best lattices for a deep search, once they have been asked for.
    split: Option<LocalLattices>,
    is_split: bool,
}

impl Site {
    fn lattices(&self) -> &LocalLattices {
        self.split.as_ref().filter(|_| self.is_split).unwrap_or(&self.joined)
    }

    /// The gain in time from splitting, for the same growth in the number of lattices.
    fn merit(&self) -> f64 {
        let split = self.split.iter().find(|split| split.bases.len() > 1);
        split.map_or(0.0, |split| {
            (self.joined.cost() / split.cost()).ln() / (split.bases.len() as f64).ln()
        })
    }
}

pub struct ThetaCover {
    models: Models,
    curve: MinimalCurve,
    cutting: Cutting,
    /// ln of the real period.
    ln_real: f64,
    sites: Vec<Site>,
}

impl ThetaCover {
    /// The cover that the `models` make of a curve with these bad primes and this torsion.
    pub fn new(
        models: Models,
        curve: &MinimalCurve,
        bad_primes: &[Integer],
        torsion: &Torsion,
        context: &Context,
    ) -> Result<Self> {
        // Elsewhere Zⁿ is the lattice of the one component. At 2 and 3, the few points span less.
        let reducible = |p: &&Integer| **p > 3 && valuation(&curve.discriminant, p) > 1;
        let primes = [2, 3]
            .map(Integer::from)
            .into_iter()
            .chain(bad_primes.iter().filter(reducible).cloned());
        let sites = context.map(&primes.collect::<Vec<_>>(), |p| {
            let components = models.components(curve, p, context)?;
            Ok(components.joined().map(|joined| Site {
                components,
                joined,
                split: None,
                is_split: false,
            }))
        })?;
        let cutting = Cutting::new(models.degree(), curve, torsion);
        Ok(Self {
            models,
            curve: curve.clone(),
            cutting,
            ln_real: QuickPeriods::new(curve).ln_real,
            sites: sites.into_iter().flatten().collect(),
        })
    }

    pub fn models(&self) -> &Models {
        &self.models
    }

    /// The real points to `bits` bits, by their logarithms; `None` if they cannot be computed.
    pub fn chart(&self, bits: u32) -> Option<Chart> {
        Chart::new(&self.models, &self.curve, &self.cutting, bits + 16)
    }

    /// ln of the number of leaves on a whole real component at which a typical point of this
    /// height shows, with the present lattices.
    pub fn ln_leaves(&self, height: f64) -> f64 {
        let n = self.models.degree();
        let loss: f64 = self.sites.iter().map(|site| site.lattices().loss).product();
        height / (n * (n - 1)) as f64 + (loss / LUCK).ln() + self.ln_real
    }

    /// The height of a typical point that shows within so many `leaves` on a cover of degree n of
    /// the curve, with a lattice for each component.
    pub fn height_reached(n: usize, curve: &Bsd, leaves: f64) -> f64 {
        height_at_density(n, leaves / (curve.factor() * f64::from(curve.torsion_order)))
    }
}

/// The height of a typical point that shows, in the lattice of its own components, when there are
/// so many leaves to each unit of length of the real period.
fn height_at_density(n: usize, density: f64) -> f64 {
    (LUCK * density).ln() * (n * (n - 1)) as f64
}

impl ArcCover for ThetaCover {
    fn embedding(&self) -> Embedding {
        Models::embedding(self.models.degree())
    }

    fn arcs(&self, precision: Precision, context: &Context) -> Result<Option<Vec<Matrix>>> {
        self.models.arcs(&self.curve, &self.cutting, precision, context)
    }

    fn lattices(&self, context: &Context) -> Result<Vec<Matrix>> {
        let mut lattices = vec![Matrix::identity(self.models.degree())];
        for site in &self.sites {
            context.check()?;
            let meet =
                |old| site.lattices().bases.iter().map(move |new| Hermite::intersection(old, new));
            lattices = lattices.iter().flat_map(meet).collect();
        }
        Ok(lattices)
    }

    fn image(&self, vector: &[Integer]) -> Option<Point> {
        self.models.image(&self.curve, vector)
    }

    fn can_split(&self) -> bool {
        self.sites.iter().any(|site| !site.is_split && (site.split.is_none() || site.merit() > 0.0))
    }

    fn split(&mut self, most: usize, context: &Context) -> Result<bool> {
        for site in &mut self.sites {
            if site.split.is_none() {
                site.split = Some(site.components.split(context)?);
            }
        }
        self.sites.sort_by(|a, b| b.merit().total_cmp(&a.merit()));
        let (mut count, mut changed) = (1, false);
        for site in &mut self.sites {
            let more = count * site.split.as_ref().map_or(1, |split| split.bases.len());
            let is_split = site.merit() > 0.0 && more <= most;
            changed |= std::mem::replace(&mut site.is_split, is_split) != is_split;
            count = if is_split { more } else { count };
        }
        Ok(changed)
    }

    fn height_at(&self, _: &ArcSearch, depth: u32) -> f64 {
        let n = self.models.degree();
        let leaves = f64::from(depth).exp2() / (2.0 * self.cutting.radius);
        (leaves.ln() - self.ln_leaves(0.0)) * (n * (n - 1)) as f64
    }
}
