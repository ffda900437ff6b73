//! The forms of all degrees up to 1 or 2 on a 4-covering, at the scale that the height fixes.
//!
//! The height gives the size of the coprime coordinates of the point, and not just their ratios,
//! but for a few choices at the bad primes. So 1, the coordinates and their products are all
//! integers that lie on a known real curve, and a lattice of them sees more of the point.

use std::f64::consts::LN_2;

use rug::{Complete, Float, Integer, Rational};

use super::RankOne;
use crate::arith::integer::{ln_abs, make_primitive};
use crate::arith::matrix::Matrix;
use crate::cover::{ArcCover, Models, PencilHeights, ThetaCover};
use crate::curve::Point;
use crate::search::ArcSearch;
use crate::{Context, Error, Result};

/// The most choices at the bad primes.
const MAX_CHOICES: usize = 4096;

/// The bits at the end of a product of two series that are wrong.
const ROUNDING_BITS: u32 = 10;

/// The highest degree of the forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Degree {
    Linear,
    Quadratic,
}

impl Degree {
    /// The number of independent forms.
    pub fn dimension(self) -> usize {
        match self {
            Self::Linear => 5,
            Self::Quadratic => 13,
        }
    }

    /// The mean degree of those forms.
    pub fn mean(self) -> f64 {
        match self {
            Self::Linear => 4.0 / 5.0,
            Self::Quadratic => 20.0 / 13.0,
        }
    }

    /// A point of height h shows on an arc of length exp(−h/this).
    pub fn height_per_nat(self) -> f64 {
        4.0 * (self.dimension() - 1) as f64 / self.mean()
    }
}

/// Arcs have the coordinates 1, x/2ᵏ and x·x/4ᵏ, with one k for all. The lattice makes up for that.
pub struct ScaledForms {
    heights: PencilHeights,
    /// The bad primes, with the values of r_p at each.
    defects: Vec<(Integer, Vec<Rational>)>,
    /// k.
    shift: u32,
    /// The products that are coordinates; the two quadrics give the others.
    products: Vec<[usize; 2]>,
    lattice: Matrix,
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
        let Models::Four(pencil) = cover.models() else {
            return Err(refused("the cover is no pencil"));
        };
        let heights = PencilHeights::new(pencil, &curve.curve)
            .ok_or_else(|| refused("the cover is of another curve"))?;
        let shift = (height / 8.0 / LN_2) as u32;
        let odd = curve.local.primes().into_iter().filter(|p| *p > 3);
        let primes = [2, 3].map(Integer::from).into_iter().chain(odd);
        let defects = primes.map(|p| heights.defects(&p, context).map(|values| (p, values)));
        let defects = defects.collect::<Result<Vec<_>>>()?;
        let choices = defects.iter().fold(1_usize, |n, (_, values)| n.saturating_mul(values.len()));
        if !(1..=MAX_CHOICES).contains(&choices) {
            return Err(refused(&format!("the cover has {choices} choices of components")));
        }
        let (products, quadratic) = match degree {
            Degree::Linear => (Vec::new(), Matrix::identity(0)),
            Degree::Quadratic => free_products(&pencil.0),
        };
        let lattice =
            Matrix::from_fn(degree.dimension(), degree.dimension(), |i, j| match i.min(j) {
                5.. => quadratic[i - 5][j - 5].clone(),
                _ => Integer::from(i == j) << (if i == 0 { 2 * shift } else { shift }),
            });
        Ok(Self { heights, defects, shift, products, lattice })
    }

    pub fn choices(&self) -> usize {
        self.defects.iter().map(|(_, values)| values.len()).product()
    }

    /// h + Σ r_p·log p − 8k·log 2 for each choice, increasing. The `height` needs the bits of the
    /// arcs.
    pub fn totals(&self, height: &Float) -> Vec<Float> {
        let log = |n: &Integer| Float::with_val(height.prec(), n).ln();
        let mut totals = vec![height - log(&2.into()) * (8 * self.shift)];
        for (p, values) in &self.defects {
            let log = log(p);
            let terms = values.iter().map(|r| log.clone() * r);
            totals = terms
                .flat_map(|term| totals.iter().map(move |total| term.clone() + total))
                .collect();
        }
        totals.sort_by(Float::total_cmp);
        totals
    }

    pub fn lattice(&self) -> &Matrix {
        &self.lattice
    }

    /// The arc of the forms for each of the `totals`, from an arc of the cover. Its centre must not lie
    /// above a point of order 1 or 2, where the forms hyperosculate.
    pub fn lift(&self, arc: &Matrix, totals: &[Float], context: &Context) -> Result<Vec<Matrix>> {
        let point: Vec<Integer> = arc.rows().map(|row| row[0].clone()).collect();
        let bits = point.iter().map(Integer::significant_bits).fold(1, u32::max);
        let real = self.heights.real(&point, bits)?;
        let real = real.ok_or_else(|| Error::Limit("an arc is degenerate".into()))?;
        let product = |&[i, j]: &[usize; 2]| {
            let term = |k: usize| {
                Integer::from(Integer::dot(arc[i].iter().zip(arc[j][..=k].iter().rev()))) >> bits
            };
            (0..arc.width()).map(term).collect()
        };
        let products: Vec<Vec<Integer>> = self.products.iter().map(product).collect();
        let scaled = |total: &Float| {
            context.check()?;
            let scale = (Float::with_val(bits + 32, total - &real) / 8_u32).exp() << bits;
            // The scale must not magnify rounding errors, which the search would take for terms.
            let lost = ROUNDING_BITS + 2 * scale.get_exp().unwrap_or(0).max(0) as u32;
            let fixed = |x: Float| (x << (2 * bits)).to_integer().unwrap_or_default();
            let factors = [Float::with_val(2, 1), scale.clone(), scale.square()].map(fixed);
            let entry = |i: usize, k: usize| match i {
                0 => (&factors[0] * u32::from(k == 0)).complete() << bits,
                1..5 => (&factors[1] * &arc[i - 1][k]).complete(),
                _ => (&factors[2] * &products[i - 5][k]).complete(),
            };
            let rows = 5 + products.len();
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
        arcs.iter().map(size).sum::<f64>() / arcs.len() as f64 + ln_abs(&self.lattice[0][0])
    }

    /// The depth at which a typical point shows in the `search` of these arcs.
    pub fn depth(&self, arcs: &[Matrix], search: &ArcSearch) -> f64 {
        let per_level = (self.lattice.height() - 1) as f64 / 2.0 * LN_2;
        1.0 + (self.ln_size(arcs) - search.ln_size_reached(1)) / per_level
    }

    /// The point of the curve below a vector of the forms.
    pub fn image(cover: &ThetaCover, vector: &[Integer]) -> Option<Point> {
        let mut coordinates = vector[1..5].to_vec();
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
