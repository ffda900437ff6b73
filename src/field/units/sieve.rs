//! Relations in a cubic field, by a line sieve on the index form of its order.
//!
//! The norms in a reduced ideal are about √|d| times its own. But the order holds a plane on which
//! the norm is a constant times the index form, a binary cubic of discriminant d. Its coefficients
//! are about |d|^¼ unless it is skew, and millions of its values are no larger than those norms.

use rug::{Complete, Integer};

use super::Factor;
use super::factor_base::FactorBase;
use crate::arith::integer::{are_coprime, ln_abs};
use crate::arith::matrix::Matrix;
use crate::arith::modular::inverse_mod;
use crate::field::{NumberField, Order, SmallIdeal};
use crate::{Context, Result};

/// The digits of the discriminant from which the sieve is used. On random fields it breaks even at
/// 16 digits, and divides the time by 1.5 at 20 or 30 digits and by 4 at 40 or 46.
const LEAST_DIGITS: f64 = 18.0;

/// The least cells of a tile, for each ideal of T, and the most tiles that are sieved.
const TILE_CELLS: usize = 32;
const TILES: usize = 512;

/// So many tiles are sieved between two counts of the relations, at any number of threads.
const BATCH: usize = 8;

/// The sieve stops at this many relations for each ideal of T. Of 1 to 4, this is the fastest at
/// 40 digits.
const SURPLUS: usize = 2;

/// Smaller primes take the most time and tell the least. They are left to trial division.
const LEAST_PRIME: u64 = 16;

/// The size of the form is taken to be constant on so many cells.
const BLOCK: usize = 32;

/// A smooth value to lead the form is sought at coordinates below this.
const LEADING_RANGE: i64 = 128;

/// Whether the field of this order is cubic, and large enough for the sieve to pay.
pub fn applies(order: &Order) -> bool {
    order.degree() == 3 && ln_abs(order.discriminant()) >= LEAST_DIGITS * 10_f64.ln()
}

/// T-units of a cubic field: as a rule enough to span nine tenths of them, but none if its form is
/// too large or has no small value to lead it.
pub fn relations(field: &NumberField, base: &FactorBase, context: &Context) -> Result<Vec<Factor>> {
    let mut found = Vec::new();
    let Some(sieve) = Sieve::new(field, base, context)? else { return Ok(found) };
    for tiles in (0..TILES).collect::<Vec<_>>().chunks(BATCH) {
        if found.len() >= SURPLUS * base.len() {
            break;
        }
        found.extend(context.map(tiles, |&k| sieve.tile(k, context))?.into_iter().flatten());
    }
    Ok(found)
}

/// The coefficients of x³, x²y, xy² and y³.
#[derive(Clone, Copy)]
struct Form([i128; 4]);

impl Form {
    /// Up to sign, the index of Z\[x·e₁ + y·e₂\] in the cubic order with basis 1, e₁, e₂. `None`
    /// if a coefficient is too large.
    fn of_index(field: &NumberField) -> Option<Self> {
        let [xx, xy, yy] = [(1, 1), (1, 2), (2, 2)].map(|(i, j)| field.basis_product(i, j));
        let less_twice = |a: &Integer, b: &Integer| a - (b * 2_u32).complete();
        let (b, c) = (less_twice(&xx[1], &xy[2]), -less_twice(&yy[2], &xy[1]));
        let [a, b, c, d] = [&(-&xx[2]).complete(), &b, &c, &yy[1]].map(Integer::to_i128);
        Some(Self([a?, b?, c?, d?]))
    }

    /// |F(x, y)|, where [`Form::bound`] is below 2¹²⁷.
    fn size_at(self, x: i64, y: i64) -> u128 {
        let ([a, b, c, d], x, y) = (self.0, i128::from(x), i128::from(y));
        (((a * x + b * y) * x + c * y * y) * x + d * y * y * y).unsigned_abs()
    }

    /// A bound for the form where |x| and |y| are at most these.
    fn bound(self, x: usize, y: usize) -> f64 {
        let (x, y) = (x as f64, y as f64);
        (0..).zip(self.0).map(|(i, c)| (c as f64).abs() * x.powi(3 - i) * y.powi(i)).sum()
    }

    /// The width of the box with this area, a power of 2, on which the form is smallest. A form
    /// such as x³ + ax + b is so skew that the box is one line.
    fn best_width(self, area: usize) -> usize {
        let size = |width: usize| self.bound(width / 2, area / width);
        let widths = (BLOCK.ilog2()..=area.ilog2()).map(|k| 1 << k);
        widths.min_by(|&v, &w| size(v).total_cmp(&size(w))).unwrap_or(BLOCK)
    }
}

/// Elements b₁ and b₂ with N(x·b₁ + y·b₂) = ±a²·F(x, y), for the index form F and a T-unit a.
struct Plane {
    basis: Matrix,
    /// The prime factors of a².
    primes: Vec<u64>,
}

impl Plane {
    /// The plane of the first value a of the form that is a T-unit.
    fn new(
        field: &NumberField,
        base: &FactorBase,
        form: Form,
        context: &Context,
    ) -> Result<Option<Self>> {
        for size in 1..LEADING_RANGE {
            context.check()?;
            for (p, q) in (-size..=size).flat_map(|k| [(k, size), (size, k)]) {
                let (a, mut primes) = (form.size_at(p, q), Vec::new());
                if are_coprime(p.unsigned_abs(), q.unsigned_abs())
                    && base.divide(a, 2, &mut primes)
                    && base
                        .valuations(field, &field.integer(a), &mut primes.repeat(3), None)
                        .is_some()
                {
                    return Ok(Some(Self {
                        basis: Self::basis(field, p, q),
                        primes: primes.repeat(2),
                    }));
                }
            }
        }
        Ok(None)
    }

    /// Complete ω = p·e₁ + q·e₂ to a basis 1, ω, θ, and shift ω by an integer so that ωθ has no
    /// term in θ. If ω² has the term −aθ, then a·x + ω·y has norm a² times the index form of that
    /// basis (Delone and Faddeev). The result is in the coordinates of e₁ and e₂ again.
    fn basis(field: &NumberField, p: i64, q: i64) -> Matrix {
        let (_, s, minus_r) = Integer::from(p).extended_gcd(q.into(), Integer::new());
        let mut omega = [0, p, q].map(Integer::from);
        let theta = [Integer::new(), (-&minus_r).complete(), s.clone()];
        let times_omega = field.times(&omega);
        let theta_term = |x: &[Integer]| {
            let product = times_omega.combine_rows(x);
            (&product[2] * p).complete() - &product[1] * q
        };
        let a = -theta_term(&omega);
        omega[0] -= theta_term(&theta);
        let change = Matrix::from_rows([[s, (-q).into()], [minus_r, p.into()]]);
        &change * &Matrix::from_rows([field.integer(a), omega.to_vec()])
    }
}

/// An ideal of norm q, which divides x·b₁ + y·b₂ when x ≡ root·y.
struct Progression {
    q: usize,
    root: usize,
    /// log₂ q, rounded.
    log: u8,
}

impl Progression {
    fn new(ideal: &SmallIdeal, plane: &Plane) -> Option<Self> {
        let (q, [first, second]) = (ideal.q, [0, 1].map(|i| ideal.residue(&plane.basis[i])));
        let root = (q - second) * inverse_mod(first, q)? % q;
        Some(Self { q: q as usize, root: root as usize, log: (q as f64).log2().round() as u8 })
    }
}

/// The lines y = 1, 2, … around x = 0, cut into tiles.
struct Sieve<'a> {
    field: &'a NumberField,
    base: &'a FactorBase,
    form: Form,
    plane: Plane,
    progressions: Vec<Progression>,
    /// The values of x and of y in a tile.
    width: usize,
    lines: usize,
    /// The tiles that lie side by side.
    columns: usize,
}

impl<'a> Sieve<'a> {
    fn new(
        field: &'a NumberField,
        base: &'a FactorBase,
        context: &Context,
    ) -> Result<Option<Self>> {
        let Some(form) = Form::of_index(field) else { return Ok(None) };
        let cells = (TILE_CELLS * base.len()).next_power_of_two();
        let whole = form.best_width(cells * TILES / 4);
        let width = whole.min(cells);
        let (lines, columns) = (cells / width, whole / width);
        let [x, y] = [whole, lines * TILES / columns].map(|n| n.max(LEADING_RANGE as usize));
        if form.bound(x, y) > 1e38 {
            return Ok(None);
        }
        let Some(plane) = Plane::new(field, base, form, context)? else { return Ok(None) };
        let sieved = base.small.iter().filter(|ideal| ideal.q >= LEAST_PRIME);
        let progressions = sieved.filter_map(|ideal| Progression::new(ideal, &plane)).collect();
        Ok(Some(Self { field, base, form, plane, progressions, width, lines, columns }))
    }

    /// The relations in the tile with this index. Each row of tiles goes outwards from x = 0.
    fn tile(&self, index: usize, context: &Context) -> Result<Vec<Factor>> {
        let (below, column) = (index / self.columns * self.lines, (index % self.columns) as i64);
        let outwards = if column % 2 == 0 { column } else { -column - 1 };
        let left = (outwards - 1) * self.width as i64 / 2;
        let start =
            |p: &Progression| ((p.root * below) as i64 - left).rem_euclid(p.q as i64) as usize;
        let mut starts: Vec<usize> = self.progressions.iter().map(start).collect();
        let (mut logs, mut found) = (vec![0_u8; self.width], Vec::new());
        for y in (below + 1..=below + self.lines).map(|y| y as i64) {
            logs.fill(0);
            for (&Progression { q, root, log }, start) in self.progressions.iter().zip(&mut starts)
            {
                *start = (*start + root).min((*start + root).wrapping_sub(q));
                let mut cell = *start;
                while let Some(sum) = logs.get_mut(cell) {
                    *sum = sum.wrapping_add(log);
                    cell += q;
                }
            }
            for x in self.survivors(&logs, left, y) {
                context.check()?;
                found.extend(self.relation(x, y));
            }
        }
        Ok(found)
    }

    /// The x from `left` on, prime to y, at which the sieve leaves less of the form than the bound of T. What is
    /// left is then smooth, but for rounding.
    fn survivors(&self, logs: &[u8], left: i64, y: i64) -> impl Iterator<Item = i64> {
        let slack = self.base.bound.ilog2();
        let needed = move |x: i64| self.form.size_at(x, y).ilog2().saturating_sub(slack) as u8;
        let blocks = (left..).step_by(BLOCK).zip(logs.as_chunks::<BLOCK>().0);
        let promising = blocks.filter_map(move |(first, block)| {
            let least = needed(first + BLOCK as i64 / 2);
            (block.iter().fold(0, |most, &log| log.max(most)) >= least).then(|| {
                (first..).zip(block).filter(move |&(_, &log)| log >= least).map(|(x, _)| x)
            })
        });
        promising.flatten().filter(move |&x| are_coprime(x.unsigned_abs(), y.unsigned_abs()))
    }

    /// x·b₁ + y·b₂, if exact division shows it to be a T-unit.
    fn relation(&self, x: i64, y: i64) -> Option<Factor> {
        let mut primes = self.plane.primes.clone();
        let is_smooth = self.base.divide(self.form.size_at(x, y), 2, &mut primes);
        let element = is_smooth.then(|| self.plane.basis.combine_rows(&[x.into(), y.into()]))?;
        let valuations = self.base.valuations(self.field, &element, &mut primes, None)?;
        Some(Factor { element, valuations, root: None })
    }
}
