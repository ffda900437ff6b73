//! Independent points, LLL-reduced under the height pairing.
//!
//! Reduction acts on the points themselves, one exact subtraction at a time. So the span modulo
//! torsion never changes, and a relation is accepted only when a point has become torsion.

use rug::Integer;

use crate::arith::float_lll::{Vectors, determinant, reduce};
use crate::curve::{Curve, Heights, Point};
use crate::{Context, Error, Result};

const LOVASZ: f64 = 0.99;
/// The highest rank known is about half of this.
const MAX_POINTS: usize = 64;
/// The pairings of a point are measured again once cancellation has cost them this factor.
const MAX_LOSS: f64 = 256.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Lattice {
    pub points: Vec<Point>,
    pub gram: Vec<Vec<f64>>,
    /// The rounding error of `gram[i][j]` is about 2^−53·sizes\[i\]·sizes\[j\].
    sizes: Vec<f64>,
}

/// A lattice with what it takes to work on its points.
struct Reduction<'a> {
    lattice: Lattice,
    curve: &'a Curve,
    heights: &'a Heights,
    context: &'a Context,
}

impl Vectors for Reduction<'_> {
    type Stop = Error;

    fn count(&self) -> usize {
        self.lattice.points.len()
    }

    fn product(&self, i: usize, j: usize) -> f64 {
        self.lattice.gram[i][j]
    }

    fn subtract(&mut self, k: usize, multiple: f64, j: usize) -> Result<()> {
        let Self { lattice, curve, heights, context } = self;
        lattice.subtract(k, multiple, j, curve, context)?;
        if lattice.sizes[k].powi(2) > MAX_LOSS * lattice.gram[k][k] {
            lattice.measure(k, curve, heights, context)?;
        }
        Ok(())
    }

    fn exchange(&mut self, k: usize) -> Result<()> {
        self.lattice.swap(k - 1, k);
        Ok(())
    }
}

impl Lattice {
    /// A reduced basis of the span of these points and `point`, modulo torsion.
    pub fn with(
        &self,
        point: Point,
        curve: &Curve,
        heights: &Heights,
        context: &Context,
    ) -> Result<Self> {
        let mut lattice = self.clone();
        lattice.push(point);
        lattice.measure(self.points.len(), curve, heights, context)?;
        if lattice.points.len() > MAX_POINTS {
            return Err(Error::Limit(format!("a basis has at most {MAX_POINTS} points")));
        }
        let mut reduction = Reduction { lattice, curve, heights, context };
        reduce::<MAX_POINTS, _>(&mut reduction, LOVASZ)?;
        Ok(reduction.lattice)
    }

    /// The determinant of the Gram matrix; 1 with no points.
    pub fn regulator(&self) -> f64 {
        determinant::<MAX_POINTS>(self.points.len(), |i, j| self.gram[i][j])
    }

    /// The height of Σ cᵢ·Pᵢ.
    pub fn height_of(&self, c: &[i64]) -> f64 {
        let dot = |row: &[f64]| row.iter().zip(c).map(|(g, &c)| g * c as f64).sum::<f64>();
        self.gram.iter().zip(c).map(|(row, &c)| dot(row) * c as f64).sum()
    }

    /// Computes the pairings of point k afresh, or removes it if it is torsion.
    fn measure(
        &mut self,
        k: usize,
        curve: &Curve,
        heights: &Heights,
        context: &Context,
    ) -> Result<()> {
        let height = heights.height(&self.points[k], context)?;
        if height == 0.0 {
            self.remove(k);
            return Ok(());
        }
        (self.gram[k][k], self.sizes[k]) = (height, height.sqrt());
        for j in (0..self.points.len()).filter(|&j| j != k) {
            let sum = heights.height(&curve.add(&self.points[k], &self.points[j]), context)?;
            let pairing = (sum - height - self.gram[j][j]) / 2.0;
            (self.gram[k][j], self.gram[j][k]) = (pairing, pairing);
        }
        Ok(())
    }

    /// Subtracts m times point j from point k, for a whole number m.
    fn subtract(
        &mut self,
        k: usize,
        m: f64,
        j: usize,
        curve: &Curve,
        context: &Context,
    ) -> Result<()> {
        let multiple = curve.multiply(&self.points[j], &Integer::from(-m as i64), context)?;
        self.points[k] = curve.add(&self.points[k], &multiple);
        for i in 0..self.points.len() {
            self.gram[k][i] -= m * self.gram[j][i];
        }
        for row in &mut self.gram {
            row[k] -= m * row[j];
        }
        self.sizes[k] += m.abs() * self.sizes[j];
        Ok(())
    }

    fn push(&mut self, point: Point) {
        self.points.push(point);
        self.sizes.push(0.0);
        self.gram.iter_mut().for_each(|row| row.push(0.0));
        self.gram.push(vec![0.0; self.points.len()]);
    }

    fn remove(&mut self, k: usize) {
        self.points.remove(k);
        self.sizes.remove(k);
        self.gram.remove(k);
        for row in &mut self.gram {
            row.remove(k);
        }
    }

    fn swap(&mut self, i: usize, j: usize) {
        self.points.swap(i, j);
        self.sizes.swap(i, j);
        self.gram.swap(i, j);
        self.gram.iter_mut().for_each(|row| row.swap(i, j));
    }
}
