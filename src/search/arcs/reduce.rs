//! LLL in doubles, on eight lattices at once.
//!
//! The lanes share one schedule: the odd and the even neighbours are compared in turn, and each
//! lane exchanges those that it needs to.

use super::dimension::{Dimension, in_dimension};
use crate::simd::pack::Pack;

/// The leading coefficients that are followed through a reduction.
pub const PROBES: usize = 4;
/// Lovász's constant. With planted points, values from 0.5 to 0.9 differ by under 10% in the
/// time to a hit.
const DELTA: f64 = 0.9;
/// The sweeps between two full size reductions. For n = 16, 8 is no faster and 16 loses points.
const SWEEPS: u32 = 4;
/// Far more than any lattice in the range of doubles needs.
const MAX_SWEEPS: u32 = 4096;

/// Reduces the forms whose weighted coefficients are the n rows of `rows`, which it destroys.
///
/// Returns the first weighted coefficients of the last Gram-Schmidt vector of the result. With a
/// `change`, also sets its entry j·n + i to the multiple of old form j in new form i.
pub fn reduce<V: Pack>(
    dimension: &Dimension,
    rows: &mut [V],
    change: Option<&mut [V]>,
) -> [V; PROBES] {
    in_dimension!(dimension.n, reduce_in::<V>(dimension, rows, change))
}

#[inline(always)]
fn reduce_in<V: Pack, const N: usize, const FIXED: bool>(
    dimension: &Dimension,
    rows: &mut [V],
    change: Option<&mut [V]>,
) -> [V; PROBES] {
    let zero = V::splat(0.0);
    let mut state = Reduction::<V, N, FIXED> {
        n: dimension.n,
        whole: change.is_some(),
        mu: [[zero; N]; N],
        norms: [zero; N],
        followed: [[zero; N]; N],
    };
    let n = state.n();
    let (width, probes) = (rows.len() / n, PROBES.min(n));
    let mut leading = [[zero; PROBES]; N];
    for i in 0..n {
        for c in 0..probes {
            leading[i][c] = rows[i * width + c];
        }
        if state.whole {
            state.followed[i][i] = V::splat(1.0);
        } else {
            for c in 0..probes {
                state.followed[i][c] = leading[i][c];
            }
        }
    }
    state.orthogonalise(rows, width);
    state.sweep();

    let (last, mut probe) = (state.last_vector(), [zero; PROBES]);
    let Some(change) = change else {
        for c in 0..probes {
            probe[c] = last[c];
        }
        return probe;
    };
    for j in 0..n {
        for c in 0..probes {
            probe[c] = probe[c] + last[j] * leading[j][c];
        }
        for i in 0..n {
            change[j * n + i] = state.followed[i][j];
        }
    }
    probe
}

struct Reduction<V, const N: usize, const FIXED: bool> {
    n: usize,
    /// Whether `followed` is the whole change of basis, or only the first coefficients.
    whole: bool,
    mu: [[V; N]; N],
    /// The squared norms of the Gram-Schmidt vectors.
    norms: [V; N],
    followed: [[V; N]; N],
}

/// Runs `$body` for each followed column `$c`.
macro_rules! for_followed {
    ($state:expr, $c:ident => $body:expr) => {
        let probes = PROBES.min($state.n());
        for $c in 0..probes {
            $body;
        }
        if $state.whole {
            for $c in probes..$state.n() {
                $body;
            }
        }
    };
}

impl<V: Pack, const N: usize, const FIXED: bool> Reduction<V, N, FIXED> {
    #[inline(always)]
    fn n(&self) -> usize {
        if FIXED { N } else { self.n.min(N) }
    }

    /// Modified Gram-Schmidt.
    #[inline(always)]
    fn orthogonalise(&mut self, rows: &mut [V], width: usize) {
        for j in 0..self.n() {
            let (done, rest) = rows.split_at_mut((j + 1) * width);
            let star = &done[j * width..][..width];
            self.norms[j] = dot(star, star);
            let inverse = V::splat(1.0) / self.norms[j];
            for i in j + 1..self.n() {
                let row = &mut rest[(i - j - 1) * width..][..width];
                let mu = dot(row, star) * inverse;
                self.mu[i][j] = mu;
                for c in 0..width {
                    row[c] = row[c] - mu * star[c];
                }
            }
        }
    }

    #[inline(always)]
    fn sweep(&mut self) {
        let delta = V::splat(DELTA);
        let mut quiet_turns = 0;
        for turn in 0..2 * MAX_SWEEPS {
            let mut exchanged = false;
            let mut k = 1 + turn as usize % 2;
            while k < self.n() {
                exchanged |= self.exchange(k, delta);
                k += 2;
            }
            // A pair that was just exchanged may need another exchange, so both turns must be quiet.
            quiet_turns = if exchanged { 0 } else { quiet_turns + 1 };
            let done = quiet_turns == 2;
            // Exchanges look only at neighbours, and let the other coefficients grow.
            let due = if done { self.whole } else { (turn + 1).is_multiple_of(2 * SWEEPS) };
            if due {
                self.size_reduce();
            }
            if done {
                break;
            }
        }
    }

    /// Exchanges forms k − 1 and k in the lanes where Lovász's condition fails, if there are any.
    #[inline(always)]
    fn exchange(&mut self, k: usize, delta: V) -> bool {
        let (before, after, mu) = (self.norms[k - 1], self.norms[k], self.mu[k][k - 1]);
        let q = mu.round();
        let reduced = mu - q;
        let shorter = after + reduced * reduced * before;
        let mask = shorter.less(delta * before);
        if V::bits(mask) == 0 {
            return false;
        }
        let ratio = before / shorter;
        let new_mu = reduced * ratio;
        self.norms[k - 1] = V::select(mask, shorter, before);
        self.norms[k] = V::select(mask, after * ratio, after);
        self.mu[k][k - 1] = V::select(mask, new_mu, mu);
        for_followed!(self, c => exchange_entries(&mut self.followed, k, c, q, mask));
        for j in 0..k - 1 {
            exchange_entries(&mut self.mu, k, j, q, mask);
        }
        for i in k + 1..self.n() {
            let (left, right) = (self.mu[i][k - 1], self.mu[i][k]);
            let new_right = left - reduced * right;
            self.mu[i][k - 1] = V::select(mask, right + new_mu * new_right, left);
            self.mu[i][k] = V::select(mask, new_right, right);
        }
        true
    }

    #[inline(always)]
    fn size_reduce(&mut self) {
        for k in 1..self.n() {
            let mut row = self.followed[k];
            let mut j = k;
            while j > 0 {
                j -= 1;
                let q = self.mu[k][j].round();
                self.mu[k][j] = self.mu[k][j] - q;
                for c in 0..j {
                    self.mu[k][c] = self.mu[k][c] - q * self.mu[j][c];
                }
                for_followed!(self, c => row[c] = row[c] - q * self.followed[j][c]);
            }
            self.followed[k] = row;
        }
    }

    /// The followed columns of the last Gram-Schmidt vector.
    #[inline(always)]
    fn last_vector(&self) -> [V; N] {
        let n = self.n();
        let (mut last, mut along) = (self.followed[n - 1], self.mu[n - 1]);
        let mut i = n - 1;
        while i > 0 {
            i -= 1;
            let x = along[i];
            for j in 0..i {
                along[j] = along[j] - x * self.mu[i][j];
            }
            for_followed!(self, c => last[c] = last[c] - x * self.followed[i][c]);
        }
        last
    }
}

/// In column c and the masked lanes, (row k − 1, row k) becomes (row k − q·row k − 1, row k − 1).
#[inline(always)]
fn exchange_entries<V: Pack, const N: usize>(
    rows: &mut [[V; N]; N],
    k: usize,
    c: usize,
    q: V,
    mask: V::Mask,
) {
    let (upper, lower) = (rows[k - 1][c], rows[k][c]);
    rows[k - 1][c] = V::select(mask, lower - q * upper, upper);
    rows[k][c] = V::select(mask, upper, lower);
}

#[inline(always)]
fn dot<V: Pack>(a: &[V], b: &[V]) -> V {
    let mut sum = a[0] * b[0];
    for c in 1..a.len() {
        sum = sum + a[c] * b[c];
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Level;
    use crate::simd::pack::{LANES, Task, with_packs};

    /// Reduces random skew lattices, and checks the result against the definition.
    struct Check(usize);

    impl Task for Check {
        type Output = ();

        fn run<V: Pack>(self) {
            let (n, mut rng) = (self.0, fastrand::Rng::with_seed(1));
            let mut rows = vec![V::splat(0.0); n * n];
            for (k, entry) in rows.iter_mut().enumerate() {
                let scale = (-20.0 * (k % n) as f64 / n as f64).exp2();
                entry.lanes_mut().fill_with(|| (rng.f64() - 0.5) * scale);
            }
            let mut change = rows.clone();
            let probe = reduce(&Dimension::new(n), &mut rows.clone(), Some(&mut change));
            for lane in 0..LANES {
                let at = |packs: &[V], k: usize| packs[k].lanes()[lane];
                let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
                let mut stars: Vec<Vec<f64>> = Vec::new();
                for i in 0..n {
                    let entry =
                        |c| (0..n).map(|j| at(&change, j * n + i) * at(&rows, j * n + c)).sum();
                    let (mut star, mut mu): (Vec<f64>, _) = ((0..n).map(entry).collect(), 0.0);
                    for earlier in &stars {
                        mu = dot(&star, earlier) / dot(earlier, earlier);
                        assert!(mu.abs() < 0.501);
                        star.iter_mut().zip(earlier).for_each(|(a, b)| *a -= mu * b);
                    }
                    let before = stars.last().map_or(0.0, |earlier| dot(earlier, earlier));
                    assert!(dot(&star, &star) > (DELTA - mu * mu - 0.001) * before);
                    stars.push(star);
                }
                let last = &stars[n - 1];
                assert!((at(&probe, 1) - last[1]).abs() < 1e-4 * dot(last, last).sqrt());
            }
        }
    }

    #[test]
    fn the_result_is_reduced() {
        for level in Level::available() {
            (3..=16).for_each(|n| with_packs(level, Check(n)));
        }
    }
}
