//! Linear equations over R, C and Q_p.

use super::ring::{Normed, Ring};

type Rows<R> = Vec<Vec<<R as Ring>::Element>>;

/// The X with A·X = B, given the rows of (A | B), by Gauss-Jordan elimination on the largest pivots.
///
/// A has `unknowns` columns. Further equations are assumed to agree, and are ignored. `None` if
/// the columns of A cannot be told from dependent ones.
pub fn solve<R: Normed>(ring: &R, rows: Rows<R>, unknowns: usize) -> Option<Rows<R>> {
    Some(eliminate(ring, rows, unknowns)?.0)
}

/// The X of [`solve`], and the logarithm of the least pivot.
pub fn eliminate<R: Normed>(
    ring: &R,
    mut rows: Rows<R>,
    unknowns: usize,
) -> Option<(Rows<R>, f64)> {
    let (one, mut least) = (ring.one(), f64::INFINITY);
    for k in 0..unknowns {
        let sizes = rows.iter().enumerate().skip(k).map(|(i, row)| (i, ring.ln_abs(&row[k])));
        let (largest, size) = sizes.max_by(|a, b| a.1.total_cmp(&b.1))?;
        least = least.min(size);
        rows.swap(k, largest);
        let mut pivot = std::mem::take(&mut rows[k]);
        let inverse = ring.inverse(&pivot[k])?;
        pivot[k + 1..].iter_mut().for_each(|x| *x = ring.mul(x, &inverse));
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            let factor = ring.neg(&row[k]);
            for (x, y) in row.iter_mut().zip(&pivot).skip(k + 1) {
                *x = ring.dot([(&*x, &one), (y, &factor)].into_iter());
            }
        }
        rows[k] = pivot;
    }
    Some((rows.into_iter().take(unknowns).map(|mut row| row.split_off(unknowns)).collect(), least))
}

/// The inverse of the square matrix with these rows.
pub fn invert<R: Normed>(ring: &R, rows: &[Vec<R::Element>]) -> Option<Vec<Vec<R::Element>>> {
    let n = rows.len();
    let unit = |i: usize| (0..n).map(move |j| ring.integer(&u32::from(i == j).into()));
    let beside = |(i, row): (usize, &Vec<R::Element>)| row.iter().cloned().chain(unit(i)).collect();
    solve(ring, rows.iter().enumerate().map(beside).collect(), n)
}

/// v·M: the combination of the `rows` with the coefficients v.
pub fn combine_rows<R: Normed>(
    ring: &R,
    v: &[R::Element],
    rows: &[Vec<R::Element>],
) -> Vec<R::Element> {
    let width = rows.first().map_or(0, Vec::len);
    (0..width).map(|j| ring.dot(v.iter().zip(rows.iter().map(|row| &row[j])))).collect()
}
