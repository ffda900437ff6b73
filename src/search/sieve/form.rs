//! A binary quartic with its tables, and the search of one shell.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rug::{Assign, Integer};

use super::kernel::Scan;
use super::modulus::{Modulus, ODD_MODULI};
use super::plan::{self, Plan};
use super::shell::{Denominators, JOB_PAIRS, Shell, Tile};
use super::{QuarticPoint, denominators, positivity};
use crate::arith::integer::{are_coprime, content};
use crate::simd::Level;
use crate::{Context, Error, Result};

/// The most points that one search returns; more are an [`Error::Limit`].
pub const MAX_POINTS: usize = 1_000_000;
/// Below this many rows, forbidden denominators cost more to find than to sieve.
const FEW_ROWS: u64 = 64;
/// The tiles that each thread takes between two meetings.
const TILES_PER_THREAD: usize = 8;

pub struct Form {
    /// The given form divided by `factor`², so that no small prime divides it twice.
    coefficients: [Integer; 5],
    factor: Integer,
    denominators: Denominators,
    pub slopes: Vec<[f64; 2]>,
    /// The share of pairs at which the form may be non-negative.
    pub real_share: f64,
    two_adic: OnceLock<Modulus>,
    odd: [OnceLock<Box<Modulus>>; ODD_MODULI.len()],
    pub level: Level,
}

impl Form {
    pub fn new(mut coefficients: [Integer; 5], denominators: Denominators) -> Self {
        let factor = small_square_part(content(&coefficients));
        if factor != 1 {
            let square = factor.clone().square();
            coefficients = coefficients.map(|c| c.div_exact(&square));
        }
        let scale = match denominators {
            Denominators::All => 0,
            Denominators::Squares { weight } => weight.ilog2(),
        };
        let slopes = positivity::slopes(&coefficients, scale);
        Self {
            coefficients,
            factor,
            denominators,
            real_share: positivity::share(&slopes, scale),
            slopes,
            two_adic: OnceLock::new(),
            odd: [const { OnceLock::new() }; ODD_MODULI.len()],
            level: Level::detected(),
        }
    }

    pub fn two_adic(&self) -> &Modulus {
        self.two_adic.get_or_init(|| Modulus::new(&self.coefficients, 64, 2))
    }

    /// The modulus with that index in [`ODD_MODULI`].
    pub fn odd_modulus(&self, index: usize) -> &Modulus {
        let (q, p) = ODD_MODULI[index];
        self.odd[index].get_or_init(|| Box::new(Modulus::new(&self.coefficients, q, p)))
    }

    /// About the share of the shell's rows that are not forbidden.
    pub fn denominator_share(&self, shell: &Shell) -> f64 {
        let ([a, b, ..], rows) = (&self.coefficients, shell.rows() as f64);
        if !self.has_forbidden_rows(shell) {
            1.0
        } else if a.is_zero() && !b.is_zero() {
            4.0 / rows.sqrt()
        } else if a.is_perfect_square() {
            1.0
        } else {
            // Half of all primes are forbidden.
            1.0 / rows.ln().sqrt()
        }
    }

    fn has_forbidden_rows(&self, shell: &Shell) -> bool {
        matches!(self.denominators, Denominators::All) && shell.rows() >= FEW_ROWS
    }

    pub fn seconds(&self, above: u64, up_to: u64) -> f64 {
        let shell = Shell { denominators: self.denominators, above, up_to: up_to.min(1 << 62) };
        if above < shell.up_to { plan::seconds(self, &shell) } else { 0.0 }
    }

    /// The points with `above` < height ≤ `up_to` ≤ 2⁴⁴, by height, then z, then x.
    pub fn points(&self, above: u64, up_to: u64, context: &Context) -> Result<Vec<QuarticPoint>> {
        let mut points = Vec::new();
        if above >= up_to || self.slopes.is_empty() {
            return Ok(points);
        }
        if above == 0 && matches!(self.denominators, Denominators::All) {
            points.extend(self.point(1, 0, &mut Default::default()));
        }
        let shell = Shell { denominators: self.denominators, above, up_to };
        let forbidden = if self.has_forbidden_rows(&shell) {
            denominators::forbidden(&self.coefficients, up_to, context)?
        } else {
            Vec::new()
        };
        let plan = Plan::new(self, &shell);

        let count = AtomicUsize::new(points.len());
        let search = |tile: &Tile| {
            let (mut points, mut scratch) = (Vec::new(), Default::default());
            let found = &mut |x, z| {
                context.check()?;
                let Some(point) = self.point(x, z, &mut scratch) else { return Ok(()) };
                points.push(point);
                if count.fetch_add(1, Ordering::Relaxed) < MAX_POINTS {
                    return Ok(());
                }
                Err(Error::Limit(format!("more than {MAX_POINTS} points; lower the bound")))
            };
            let (shell, slopes, forbidden) = (&shell, &self.slopes, &forbidden);

            self.level.run(Scan { shell, tile, slopes, forbidden, plan: &plan, found })?;
            Ok(points)
        };
        // The journal holds no points, so it has the tiles up to the first with one.
        let work = || ("sieve", &self.coefficients, shell, JOB_PAIRS);
        let bookmark = context.bookmark(|| plan::seconds(self, &shell), work);
        let mut done = bookmark.position();
        let mut tiles = shell.tiles().skip(done as usize).peekable();
        while tiles.peek().is_some() {
            let batch: Vec<_> = tiles.by_ref().take(TILES_PER_THREAD * context.threads()).collect();
            points.extend(context.map(&batch, search)?.into_iter().flatten());
            done += batch.len() as u64;
            if points.is_empty() {
                bookmark.write(done, String::new);
            }
        }
        points.sort_unstable_by_key(|p| (self.denominators.height(p.x, p.z), p.z, p.x));
        Ok(points)
    }

    /// The first of [`Form::points`] for which `accept` gives a value, and that value.
    pub fn find_map<T>(
        &self,
        mut above: u64,
        up_to: u64,
        mut accept: impl FnMut(QuarticPoint) -> Option<T>,
        context: &Context,
    ) -> Result<Option<T>> {
        while above < up_to {
            // Small shells cost mostly their set-up; large ones should not overshoot the point.
            let next = match above {
                0..64 => 64,
                64..1024 => 1024,
                1024..16384 => 4 * above,
                _ => above + above / 2,
            };
            for point in self.points(above, next.min(up_to), context)? {
                context.check()?;
                if let Some(value) = accept(point) {
                    return Ok(Some(value));
                }
            }
            above = next;
        }
        Ok(None)
    }

    /// The point at (x, z), if they are coprime and the value is a square.
    fn point(&self, x: i64, z: u64, [value, power]: &mut [Integer; 2]) -> Option<QuarticPoint> {
        if !are_coprime(x.unsigned_abs(), z) {
            return None;
        }
        value.assign(&self.coefficients[0]);
        power.assign(1);
        for coefficient in &self.coefficients[1..] {
            *power *= z;
            *value *= x;
            *value += coefficient * &*power;
        }
        let root = || Integer::from(value.sqrt_ref()) * &self.factor;
        value.is_perfect_square().then(|| QuarticPoint { x, z, y: root() })
    }
}

/// The largest product of sieving primes whose square divides `content`; 1 for 0.
fn small_square_part(mut content: Integer) -> Integer {
    let mut root = Integer::from(1);
    for p in std::iter::once(2).chain(ODD_MODULI.map(|(_, p)| p)) {
        if content > 1 && content.is_divisible_u(p * p) {
            let exponent = content.remove_factor_mut(&Integer::from(p * p));
            root *= Integer::from(Integer::u_pow_u(p, exponent));
        }
    }
    root
}

/// Refuses a bound on the height above `limit`.
pub fn check_height(up_to: u64, limit: u64) -> Result<()> {
    if up_to > limit {
        return Err(Error::Limit(format!("the sieve's bound on the height is at most {limit}")));
    }
    Ok(())
}
