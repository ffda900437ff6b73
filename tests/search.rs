//! The two searches on reference data: covers with a known point, and curves of high rank.

mod common;

use ecrec::Context;
use ecrec::arith::integer::ln_abs;
use ecrec::arith::matrix::Matrix;
use ecrec::curve::{Heights, Point};
use ecrec::search::{ArcSearch, CubicSieve};
use rug::{Float, Integer, Rational};

const BITS: u32 = 600;
const TERMS: usize = 70;

/// A curve given by forms of one degree, and a point on it.
struct Cover {
    /// The variables of each monomial.
    monomials: Vec<Vec<usize>>,
    equations: Vec<Vec<Integer>>,
    point: Vec<Integer>,
}

/// The integers in the JSON array under `key`, however it is nested.
fn integers(text: &str, key: &str) -> Option<Vec<Integer>> {
    let (_, rest) = text.split_once(&format!("\"{key}\":"))?;
    let mut depth = 0;
    let end = rest.find(|c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ']' && depth == 0
    })?;
    let words = rest[..end].split(|c: char| c != '-' && !c.is_ascii_digit());
    Some(words.filter_map(|word| word.parse().ok()).collect())
}

/// The monomials of that degree in the variables `first..n`, in lexicographic order.
fn monomials(first: usize, n: usize, degree: usize) -> Vec<Vec<usize>> {
    if degree == 0 {
        return vec![Vec::new()];
    }
    let from =
        |i| monomials(i, n, degree - 1).into_iter().map(move |rest| [vec![i], rest].concat());
    (first..n).flat_map(from).collect()
}

/// The covers in a file that come with their equations. Quadrics are `square` matrices, or lists.
fn covers(text: &str, square: bool) -> Vec<Cover> {
    let cover = |text: &str| {
        let point = integers(text, "point")?;
        let n = point.len();
        let (monomials, numbers) = match n {
            3 => (monomials(0, n, 3), integers(text, "cubic")?),
            _ if square => {
                let pairs = (0..n * n).map(|k| vec![k / n, k % n]);
                (pairs.collect(), integers(text, "quadrics")?)
            }
            _ => (monomials(0, n, 2), integers(text, "quadrics")?),
        };
        let equations = numbers.chunks(monomials.len()).map(<[_]>::to_vec).collect();
        Some(Cover { monomials, equations, point })
    };
    text.split_once("\"covers\"").unwrap().1.split("\"ainvs\"").filter_map(cover).collect()
}

fn sum(terms: impl Iterator<Item = Float>) -> Float {
    terms.fold(Float::new(BITS), |sum, term| sum + term)
}

/// The coefficient of tᵏ in a product of coordinates; `series[j][i]` is that of tʲ in xᵢ.
fn coefficient(series: &[Vec<Float>], variables: &[usize], k: usize) -> Float {
    match variables {
        [i] => series[k][*i].clone(),
        [i, rest @ ..] => sum((0..=k).map(|j| coefficient(series, rest, k - j) * &series[j][*i])),
        [] => unreachable!(),
    }
}

/// The solution of a consistent system of full column rank, whose last column is the constant.
fn solve(mut rows: Vec<Vec<Float>>) -> Vec<Float> {
    let n = rows[0].len() - 1;
    for j in 0..n {
        let largest = (j..rows.len()).max_by(|&a, &b| rows[a][j].cmp_abs(&rows[b][j]).unwrap());
        rows.swap(j, largest.unwrap());
        let pivot: Vec<_> = rows[j].iter().map(|entry| entry.clone() / &rows[j][j]).collect();
        for row in &mut rows {
            let factor = row[j].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= &factor * above);
        }
        rows[j] = pivot;
    }
    rows[..n].iter().map(|row| -row[n].clone()).collect()
}

impl Cover {
    /// The coefficient of tᵏ in each equation.
    fn residuals(&self, series: &[Vec<Float>], k: usize) -> Vec<Float> {
        let values: Vec<_> = self.monomials.iter().map(|m| coefficient(series, m, k)).collect();
        let residual =
            |equation: &Vec<_>| sum(values.iter().zip(equation).map(|(v, c)| v.clone() * c));
        self.equations.iter().map(residual).collect()
    }

    /// The curve near the point, with x₀ constant and x₁ linear in t.
    fn series(&self) -> Vec<Vec<Float>> {
        let (n, float) = (self.point.len(), |value: i32| Float::with_val(BITS, value));
        let unit = |i| (0..n).map(|j| float((i == j).into())).collect::<Vec<_>>();
        let mut series =
            vec![self.point.iter().map(|c| float(1) * c / &self.point[0]).collect::<Vec<_>>()];
        let jacobian: Vec<_> =
            (2..n).map(|i| self.residuals(&[series[0].clone(), unit(i)], 1)).collect();
        for k in 1..TERMS {
            series.push(unit(if k == 1 { 1 } else { n }));
            let row = |(e, residual): (usize, Float)| {
                jacobian.iter().map(|column| column[e].clone()).chain([residual]).collect()
            };
            let rows = self.residuals(&series, k).into_iter().enumerate().map(row).collect();
            series[k].splice(2.., solve(rows));
        }
        series
    }

    /// An arc well inside the disc of convergence, with the point at z = 1/3.
    fn arc(&self) -> Matrix {
        let series = self.series();
        let size = series[TERMS - 1].iter().filter_map(Float::get_exp).max().unwrap();
        let shrink = size / TERMS as i32 + 6;
        let coordinate = |i: usize| {
            let mut c: Vec<_> =
                (0..TERMS).map(|j| series[j][i].clone() << (500 - shrink * j as i32)).collect();
            for j in (1..TERMS).flat_map(|first| (first..TERMS).rev()) {
                c[j - 1] = c[j - 1].clone() - c[j].clone() / 3;
            }
            c.into_iter().map(|c| c.to_integer().unwrap())
        };
        Matrix::from_rows((0..self.point.len()).map(coordinate))
    }
}

#[test]
fn the_lattice_search_finds_the_points_of_known_covers() {
    let Some((two, three)) = common::data("covers_two.json").zip(common::data("covers_three.json"))
    else {
        return;
    };
    let (context, z) = (Context::default(), Rational::from((1, 3)));
    let mut dimensions = Vec::new();
    for cover in covers(&two, true).into_iter().chain(covers(&three, false)) {
        let (n, point) = (cover.point.len(), &cover.point);
        let search = ArcSearch::new(&[cover.arc()], &[Matrix::identity(n)], &context).unwrap();
        let size = point.iter().map(ln_abs).fold(0.0, f64::max);
        let depth = 2 + (1..60).find(|&depth| search.ln_size_reached(depth) > size).unwrap();
        let job = search.job_holding(depth, 0, 0, &z);
        let same = |x: &[Integer]| {
            (0..n).all(|i| x[i].clone() * &point[0] == x[0].clone() * &point[i]).then_some(())
        };
        let hit = search.search(depth, &mut (job..job + 1), same, &context).unwrap();
        assert!(hit.is_some(), "{point:?} at depth {depth}");
        dimensions.push(n);
    }
    assert_eq!(dimensions, [4, 4, 4, 4, 4, 8, 8, 3, 3, 6, 12]);
}

#[test]
fn a_millisecond_of_sieving_finds_the_rank_of_small_curves() {
    let (rows, context) =
        (common::table("eclib_ranks.csv").unwrap_or_default(), Context::default());
    // The one curve of rank 15 has coefficients of 58 digits, and no small point.
    for row in rows.iter().filter(|row| row.get::<usize>("rank") <= 8) {
        let curve = row.curve();
        let ([a1, _, a3, ..], heights) = (curve.ainvs(), Heights::of_model(&curve));
        let [b2, b4, b6, _] = curve.b_invariants().map(|b| b.into_numer_denom().0);
        let sieve = CubicSieve::new(&[b2, b4, b6]);
        let mut independent = Vec::new();
        for point in sieve.points(0, sieve.height_within(1e-3), &context).unwrap().iter().take(40) {
            let x = Rational::from((point.m, point.d * point.d));
            let y = (Rational::from((&point.w, point.d.pow(3))) - a1 * x.clone() - a3) / 2;
            independent.push(Point::new(x, y));
            if heights.regulator(&independent, &context).unwrap() < 1e-3 {
                independent.pop();
            }
        }
        assert_eq!(independent.len(), row.get::<usize>("rank"), "{row:?}");
    }
}
