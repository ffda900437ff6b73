//! The points k₁·P₁ + … + kᵣ·Pᵣ + T in a region of the real curve, by height, without computing any.
//!
//! Shells of the height form are listed as by Fincke and Pohst, but for k₁: its values that land
//! in a window are found one after another by Euclid's algorithm. So in rank 1 the cost does not
//! grow with the multiple.

use std::cmp::Reverse;

use rug::ops::DivRounding;
use rug::{Complete, Integer};

use super::region::{POSITION_BITS, Region, Window};
use crate::curve::{Component, Curve, Point};
use crate::{Context, Error, Result};

/// Doubles hold every integer up to here, and so order such multiples rightly.
const MAX_MULTIPLE: f64 = 1e15;

/// A point of infinite order, in terms of the generators.
#[derive(Clone, Debug, PartialEq)]
pub struct Combination {
    pub multiples: Vec<i64>,
    /// The index of the torsion point that is added.
    pub torsion: usize,
    pub height: f64,
}

/// Where a point lies on the real curve.
#[derive(Clone)]
struct Place {
    on_egg: bool,
    position: Integer,
}

impl Place {
    fn plus(&self, k: i64, other: &Self) -> Self {
        let position = (&other.position * k).complete() + &self.position;
        Self { on_egg: self.on_egg ^ (other.on_egg && k % 2 != 0), position }
    }
}

pub struct Enumeration {
    region: Region,
    generators: Vec<Place>,
    torsion: Vec<Place>,
    gram: Vec<Vec<f64>>,
    /// The height is Σ qᵢᵢ·(kᵢ + Σ_(j>i) qᵢⱼ·kⱼ)².
    squares: Vec<Vec<f64>>,
    /// Every combination up to this height has been listed.
    reached: f64,
    /// Those listed and not yet handed out, the lowest last.
    waiting: Vec<Combination>,
}

impl Enumeration {
    /// `generators` must be independent, and `gram` the matrix of their height pairing.
    pub fn new(
        curve: &Curve,
        generators: &[Point],
        gram: Vec<Vec<f64>>,
        torsion: &[Point],
        region: Region,
    ) -> Self {
        let place = |point| Place {
            on_egg: curve.component(point) == Component::Egg,
            position: region.position(point),
        };
        let (generators, torsion) =
            (generators.iter().map(place).collect(), torsion.iter().map(place).collect());
        let squares = complete_squares(&gram);
        Self { region, generators, torsion, gram, squares, reached: 0.0, waiting: Vec::new() }
    }

    /// How many of the classes (k modulo 2, T) meet the region. The points of each are dense in
    /// their component.
    pub fn cosets(&self) -> f64 {
        if self.generators.is_empty() {
            return 0.0;
        }
        let all = self.torsion.len() as f64 * 2_f64.powi(self.generators.len() as i32);
        let mixed = self.generators.iter().chain(&self.torsion).any(|place| place.on_egg);
        let on_egg = if mixed { all / 2.0 } else { 0.0 };
        let counts = [(Component::Identity, all - on_egg), (Component::Egg, on_egg)];
        counts.iter().filter(|(component, _)| self.region.meets(*component)).map(|(_, n)| n).sum()
    }

    /// The next combination in the region, or `None` if it has none at all.
    pub fn next(&mut self, context: &Context) -> Result<Option<Combination>> {
        while self.waiting.is_empty() && self.cosets() > 0.0 {
            // Each shell has about as many points as all before it.
            let growth = 4_f64.powf(1.0 / self.generators.len() as f64);
            let bound = (self.reached * growth).max(self.gram[0][0]);
            let (mut shell, mut multiples) = (Vec::new(), vec![0; self.generators.len()]);
            let last = multiples.len() - 1;
            self.descend(last, &mut multiples, bound, &mut shell, context)?;
            shell.retain(|found| self.reached < found.height && found.height <= bound);
            shell.sort_by_key(|c| {
                (Reverse(c.height.to_bits()), c.multiples.clone(), Reverse(c.torsion))
            });
            shell.dedup();
            (self.waiting, self.reached) = (shell, bound);
        }
        Ok(self.waiting.pop())
    }

    /// Lists, with some excess, the ways to choose `multiples[..=level]` that add at most `room`
    /// to the height.
    fn descend(
        &self,
        level: usize,
        multiples: &mut [i64],
        room: f64,
        shell: &mut Vec<Combination>,
        context: &Context,
    ) -> Result<()> {
        context.check()?;
        let row = &self.squares[level];
        let centre: f64 = (level + 1..row.len()).map(|j| -row[j] * multiples[j] as f64).sum();
        let radius = (room.max(0.0) / row[level]).sqrt() * (1.0 + 1e-9) + 1e-3;
        if centre.abs() + radius > MAX_MULTIPLE {
            return Err(Error::Limit(
                "a solution needs a multiple of a generator beyond 10^15".into(),
            ));
        }
        let (low, high) = ((centre - radius).ceil() as i64, (centre + radius).floor() as i64);
        if level == 0 {
            self.list_line(multiples, low, high, shell);
            return Ok(());
        }
        for k in low..=high {
            multiples[level] = k;
            let rest = room - row[level] * (k as f64 - centre).powi(2);
            self.descend(level - 1, multiples, rest, shell, context)?;
        }
        Ok(())
    }

    /// Lists the combinations in the region with k₁ in `low..=high`, and the other `multiples`.
    fn list_line(&self, multiples: &mut [i64], low: i64, high: i64, shell: &mut Vec<Combination>) {
        for (torsion, place) in self.torsion.iter().enumerate() {
            let others = multiples.iter().zip(&self.generators).skip(1);
            let base = others.fold(place.clone(), |sum, (k, generator)| sum.plus(*k, generator));
            for window in &self.region.windows {
                let mut from = low;
                while let Some(k) = self.next_in(window, &base, from).filter(|&k| k <= high) {
                    (multiples[0], from) = (k, k + 1);
                    let height = self.height(multiples);
                    shell.push(Combination { multiples: multiples.to_vec(), torsion, height });
                }
            }
        }
    }

    /// The least k ≥ `from` with `base` + k·P₁ in the window.
    fn next_in(&self, window: &Window, base: &Place, from: i64) -> Option<i64> {
        let first = &self.generators[0];
        let stride = 1 + i64::from(first.on_egg);
        let on_egg = window.component == Component::Egg;
        let mut starts = (from..from + stride).map(|k| (k, base.plus(k, first)));
        let (from, start) = starts.find(|(_, place)| place.on_egg == on_egg)?;
        let offset = (start.position - &window.start).keep_bits(POSITION_BITS);
        if offset <= window.width {
            return Some(from);
        }
        let modulus = Integer::from(1) << POSITION_BITS;
        let step = (&first.position * stride).complete().keep_bits(POSITION_BITS);
        let low = (&modulus - &offset).complete();
        let steps =
            least_multiple_between(&step, &modulus, &low, &(&low + &window.width).complete())?;
        (steps * stride + from).to_i64()
    }

    fn height(&self, multiples: &[i64]) -> f64 {
        let times =
            |row: &Vec<f64>| row.iter().zip(multiples).map(|(g, &k)| g * k as f64).sum::<f64>();
        self.gram.iter().zip(multiples).map(|(row, &k)| times(row) * k as f64).sum()
    }
}

/// The qᵢⱼ, for i ≤ j, with which a positive definite form is Σ qᵢᵢ·(kᵢ + Σ_(j>i) qᵢⱼ·kⱼ)².
fn complete_squares(gram: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for (i, row) in gram.iter().enumerate() {
        let taken =
            |j: usize| rows.iter().enumerate().map(|(l, q)| q[l] * q[i] * q[j]).sum::<f64>();
        let diagonal = row[i] - taken(i);
        let entry = |j| if j == i { diagonal } else { (row[j] - taken(j)) / diagonal };
        rows.push((0..row.len()).map(entry).collect());
    }
    rows
}

/// The least x ≥ 0 with `low` ≤ a·x mod m ≤ `high`, for 0 < `low` ≤ `high` < m and 0 ≤ a < m.
fn least_multiple_between(
    a: &Integer,
    m: &Integer,
    low: &Integer,
    high: &Integer,
) -> Option<Integer> {
    if a.is_zero() {
        return None;
    }
    let x = low.clone().div_ceil(a);
    if (a * &x).complete() <= *high {
        return Some(x);
    }
    // No multiple of a is in the range, so a·x − m·y is there only if m·y mod a is in its mirror.
    let mirror = |end: &Integer| a - (end % a).complete();
    let wraps = least_multiple_between(&(m % a).complete(), a, &mirror(high), &mirror(low))?;
    Some((wraps * m + low).div_ceil(a))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Heights;

    #[test]
    fn euclid_agrees_with_trial() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let m = random.u32(2..300);
            let (a, low) = (random.u32(0..m), random.u32(1..m));
            let high = (low + random.u32(0..5)).min(m - 1);
            let expected = (0..m).find(|x| (low..=high).contains(&(a * x % m)));
            let found = least_multiple_between(&a.into(), &m.into(), &low.into(), &high.into());
            assert_eq!(found, expected.map(Integer::from), "{a} {m} {low} {high}");
        }
    }

    #[test]
    fn a_rank_three_lattice_is_listed_by_height() {
        let context = Context::default();
        let curve = Curve::new([0, 0, 1, -7, 6]).unwrap();
        let generators = [Point::new(-2, 3), Point::new(-1, 3), Point::new(0, 2)];
        let gram = Heights::of_model(&curve).matrix(&generators, &context).unwrap();
        let mut listing =
            Enumeration::new(&curve, &generators, gram, &[Point::Identity], Region::whole());
        let cube = (0..25 * 25 * 25).map(|n| [n % 25 - 12, n / 25 % 25 - 12, n / 625 - 12]);
        let mut expected: Vec<f64> = cube.map(|k| listing.height(&k)).collect();
        expected.sort_by(f64::total_cmp);
        let found: Vec<f64> =
            (0..300).map(|_| listing.next(&context).unwrap().unwrap().height).collect();
        assert_eq!(found, expected[1..=300]);
    }
}
