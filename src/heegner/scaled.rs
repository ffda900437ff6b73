//! The forms of all degrees up to 1 or 2 on a 4- or 12-covering, at the scale that the height fixes.
//!
//! The height gives the size of the coprime coordinates of the point, and not just their ratios,
//! but for a few choices at the bad primes. So 1, the coordinates and their products are all
//! integers that lie on a known real curve, and a lattice of them sees more of the point.

use std::f64::consts::LN_2;

use rug::{Complete, Float, Integer, Rational};

use super::RankOne;
use crate::arith::hermite::Hermite;
use crate::arith::integer::{ln_abs, make_primitive, valuation};
use crate::arith::matrix::Matrix;
use crate::cover::{ArcCover, Models, PencilHeights, Span, ThetaCover};
use crate::curve::Point;
use crate::search::ArcSearch;
use crate::{Context, Error, Result};

/// The most choices at the bad primes.
const MAX_CHOICES: usize = 4096;

/// The bits at the end of a product of two series that are wrong.
const ROUNDING_BITS: u32 = 10;

/// The forms, and the cover that they are on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Degree {
    /// Up to degree 1 on a 4-covering.
    Linear,
    /// Up to degree 2 on a 4-covering.
    Quadratic,
    /// Up to degree 1 on a 12-covering.
    Twelve,
}

impl Degree {
    /// The number of independent forms.
    pub fn dimension(self) -> usize {
        match self {
            Self::Linear => 5,
            Self::Quadratic | Self::Twelve => 13,
        }
    }

    /// The height below a point, over the logarithm of its coordinates.
    fn weight(self) -> u32 {
        if self == Self::Twelve { 24 } else { 8 }
    }

    /// The mean logarithm of the forms at a point, over the height below it.
    pub fn size_per_height(self) -> f64 {
        let degrees = match self {
            Self::Linear => 4,
            Self::Quadratic => 20,
            Self::Twelve => 12,
        };
        f64::from(degrees) / f64::from(self.weight()) / self.dimension() as f64
    }

    /// A point of height h shows on an arc of length exp(−h/this).
    pub fn height_per_nat(self) -> f64 {
        (self.dimension() - 1) as f64 / 2.0 / self.size_per_height()
    }
}

/// The points of some components at a prime: their r_p, and their lattice unless it is taken as Zⁿ.
struct Place {
    defect: Rational,
    lattice: Option<Matrix>,
}

/// Arcs have the coordinates 1, x/2ᵏ and x·x/4ᵏ, with one k for all. The lattice makes up for that.
pub struct ScaledForms {
    models: Models,
    degree: Degree,
    heights: PencilHeights,
    /// The bad primes, with the places that a point may have at each.
    sites: Vec<(Integer, Vec<Place>)>,
    /// Each choice of a place at every prime, by increasing Σ r_p·log p.
    choices: Vec<Vec<usize>>,
    /// k.
    shift: u32,
    /// The products that are coordinates, and their lattice; the two quadrics give the others.
    products: (Vec<[usize; 2]>, Matrix),
}

impl ScaledForms {
    /// For a point above one of about this `height`.
    pub fn new(
        cover: &ThetaCover,
        curve: &RankOne,
        degree: Degree,
        height: f64,
        context: &Context,
    ) -> Result<Self> {
        let refused = |why: &str| Error::Limit(why.into());
        let (models, minimal) = (cover.models().clone(), &curve.curve);
        let (Models::Four(pencil) | Models::Twelve { pencil, .. }) = &models else {
            return Err(refused("the cover has no pencil"));
        };
        let heights = PencilHeights::new(pencil, minimal)
            .ok_or_else(|| refused("the cover is of another curve"))?;
        let places = |p: &Integer| -> Result<Vec<Place>> {
            let exponent = valuation(&minimal.discriminant, p);
            if degree != Degree::Twelve || (*p > 3 && exponent <= 1) {
                let place = |defect| Place { defect, lattice: None };
                return Ok(heights.defects(p, context)?.into_iter().map(place).collect());
            }
            let spare = 8 * exponent + 8 + 96 / p.significant_bits();
            let spans = models.spans(minimal, p, spare, context)?.0.into_iter();
            // At a base point of the reduction, a primitive vector is smaller than the others.
            let place = |span: Span| {
                let defects =
                    span.points.iter().filter_map(|v| heights.defect(&models.below(v), p));
                Some(Place { defect: defects.max()?, lattice: Some(span.basis) })
            };
            Ok(spans.filter_map(place).collect())
        };
        let odd = curve.local.primes().into_iter().filter(|p| *p > 3);
        let primes: Vec<Integer> = [2, 3].map(Integer::from).into_iter().chain(odd).collect();
        let sites = context.map(&primes, |p| Ok((p.clone(), places(p)?)))?;
        let count = sites.iter().fold(1_usize, |n, (_, places)| n.saturating_mul(places.len()));
        if !(1..=MAX_CHOICES).contains(&count) {
            return Err(refused(&format!("the cover has {count} choices of components")));
        }
        let products = match degree {
            Degree::Quadratic => free_products(&pencil.0),
            _ => (Vec::new(), Matrix::identity(0)),
        };
        let shift = (height / f64::from(degree.weight()) / LN_2) as u32;
        Ok(Self { choices: all_choices(&sites), models, degree, heights, sites, shift, products })
    }

    pub fn choices(&self) -> usize {
        self.choices.len()
    }

    fn places(&self, choice: usize) -> impl Iterator<Item = &Place> {
        self.sites.iter().zip(&self.choices[choice]).map(|((_, places), &index)| &places[index])
    }

    /// h + Σ r_p·log p, less the height that the shift stands for, for each choice. The `height`
    /// needs the bits of the arcs.
    pub fn totals(&self, height: &Float) -> Vec<Float> {
        let log = |n: &Integer| Float::with_val(height.prec(), n).ln();
        let logs: Vec<Float> = self.sites.iter().map(|(p, _)| log(p)).collect();
        let least = height - log(&2.into()) * (self.degree.weight() * self.shift);
        let total = |choice| {
            let terms =
                self.places(choice).zip(&logs).map(|(place, log)| log.clone() * &place.defect);
            terms.fold(least.clone(), |total, term| total + term)
        };
        (0..self.choices()).map(total).collect()
    }

    /// The lattice of a choice. On a 4-covering all have the same.
    pub fn lattice(&self, choice: usize) -> Matrix {
        let n = self.models.degree();
        let local = self.places(choice).filter_map(|place| place.lattice.as_ref());
        let linear = local.fold(Matrix::identity(n), |old, new| Hermite::intersection(&old, new));
        Matrix::from_fn(self.degree.dimension(), self.degree.dimension(), |i, j| match (i, j) {
            (0, 0) => Integer::from(1) << (2 * self.shift),
            _ if i.min(j) > n => self.products.1[i - n - 1][j - n - 1].clone(),
            _ if i.min(j) > 0 && i.max(j) <= n => linear[i - 1][j - 1].clone() << self.shift,
            _ => Integer::new(),
        })
    }

    /// The arc of the forms for each of the `totals`, from an arc of the cover. Its centre must not lie
    /// above a point of order 1 or 2, where the forms hyperosculate.
    pub fn lift(&self, arc: &Matrix, totals: &[Float], context: &Context) -> Result<Vec<Matrix>> {
        let point: Vec<Integer> = arc.rows().map(|row| row[0].clone()).collect();
        let bits = point.iter().map(Integer::significant_bits).fold(1, u32::max);
        let real = self.heights.real(&self.models.below(&point), bits)?;
        let real = real.ok_or_else(|| Error::Limit("an arc is degenerate".into()))?;
        let n = point.len();
        let product = |&[i, j]: &[usize; 2]| {
            let term = |k: usize| {
                Integer::from(Integer::dot(arc[i].iter().zip(arc[j][..=k].iter().rev()))) >> bits
            };
            (0..arc.width()).map(term).collect()
        };
        let products: Vec<Vec<Integer>> = self.products.0.iter().map(product).collect();
        let scaled = |total: &Float| {
            context.check()?;
            let scale =
                (Float::with_val(bits + 32, total - &real) / self.degree.weight()).exp() << bits;
            // The scale must not magnify rounding errors, which the search would take for terms.
            let lost = ROUNDING_BITS + 2 * scale.get_exp().unwrap_or(0).max(0) as u32;
            let fixed = |x: Float| (x << (2 * bits)).to_integer().unwrap_or_default();
            let factors = [Float::with_val(2, 1), scale.clone(), scale.square()].map(fixed);
            let entry = |i: usize, k: usize| match i {
                0 => (&factors[0] * u32::from(k == 0)).complete() << bits,
                _ if i <= n => (&factors[1] * &arc[i - 1][k]).complete(),
                _ => (&factors[2] * &products[i - n - 1][k]).complete(),
            };
            let rows = 1 + n + products.len();
            Ok(Matrix::from_fn(rows, arc.width(), |i, k| entry(i, k) >> (2 * bits + lost)))
        };
        totals.iter().map(scaled).collect()
    }

    /// The mean logarithm of the largest coordinate of a point at the centre of these lifted arcs,
    /// to compare with [`ArcSearch::ln_size_reached`].
    pub fn ln_size(&self, arcs: &[Matrix]) -> f64 {
        let size = |arc: &Matrix| {
            arc.rows().map(|row| ln_abs(&row[0])).fold(0.0, f64::max) - ln_abs(&arc[0][0])
        };
        arcs.iter().map(size).sum::<f64>() / arcs.len() as f64 + f64::from(2 * self.shift) * LN_2
    }

    /// The depth at which a typical point shows in the `search` of these arcs.
    pub fn depth(&self, arcs: &[Matrix], search: &ArcSearch) -> f64 {
        let per_level = (self.degree.dimension() - 1) as f64 / 2.0 * LN_2;
        1.0 + (self.ln_size(arcs) - search.ln_size_reached(1)) / per_level
    }

    /// The point of the curve below a vector of the forms.
    pub fn image(cover: &ThetaCover, vector: &[Integer]) -> Option<Point> {
        let mut coordinates = vector[1..=cover.models().degree()].to_vec();
        make_primitive(&mut coordinates);
        cover.image(&coordinates)
    }
}

/// Eight products that are independent on two quadrics, and the lattice of their integer values.
fn free_products(quadrics: &[Matrix; 2]) -> (Vec<[usize; 2]>, Matrix) {
    let pairs: Vec<[usize; 2]> = (0..4).flat_map(|i| (i..4).map(move |j| [i, j])).collect();
    let relations = Matrix::from_fn(10, 2, |k, q| {
        let [i, j] = pairs[k];
        &quadrics[q][i][j] << u32::from(i != j)
    });
    let minor =
        |&(a, b): &(usize, usize)| Matrix::from_rows([&relations[a], &relations[b]]).determinant();
    let places = (0..10).flat_map(|a| (0..a).map(move |b| (a, b)));
    let (a, b) = places.max_by_key(|place| minor(place).abs()).expect("there are pairs");
    let kept: Vec<usize> = (0..10).filter(|&k| k != a && k != b).collect();
    let kernel = relations.left_kernel();
    (kept.iter().map(|&k| pairs[k]).collect(), Matrix::from_fn(8, 8, |i, j| &kernel[i][kept[j]]))
}

/// Each choice of a place at every prime, by increasing Σ r_p·log p.
fn all_choices(sites: &[(Integer, Vec<Place>)]) -> Vec<Vec<usize>> {
    let mut choices = vec![(0.0, Vec::new())];
    for (p, places) in sites {
        let longer = |(size, chosen): &(f64, Vec<usize>)| {
            let with = |(index, place): (usize, &Place)| {
                (size + place.defect.to_f64() * ln_abs(p), [&chosen[..], &[index]].concat())
            };
            places.iter().enumerate().map(with).collect::<Vec<_>>()
        };
        choices = choices.iter().flat_map(longer).collect();
    }
    choices.sort_by(|a, b| a.0.total_cmp(&b.0));
    choices.into_iter().map(|(_, chosen)| chosen).collect()
}
