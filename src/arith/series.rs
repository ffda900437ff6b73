//! Power series in z, cut after a fixed number of terms, over a field.

use rug::Integer;

use super::ring::Ring;

/// An element is its coefficients, constant term first, and always has `terms` of them.
/// Products, inverses and square roots cost O(terms²).
#[derive(Debug)]
pub struct Series<'a, R> {
    pub base: &'a R,
    pub terms: usize,
}

impl<'a, R: Ring> Series<'a, R> {
    pub fn new(base: &'a R, terms: usize) -> Self {
        Self { base, terms }
    }

    /// The series that begins with these coefficients and goes on with zeros.
    pub fn polynomial(&self, leading: impl IntoIterator<Item = R::Element>) -> Vec<R::Element> {
        let zeros = std::iter::repeat_with(|| self.base.integer(&Integer::ZERO));
        leading.into_iter().chain(zeros).take(self.terms).collect()
    }

    /// d/dz. Its last term is unknown, and set to 0.
    pub fn derivative(&self, f: &[R::Element]) -> Vec<R::Element> {
        self.polynomial((1..self.terms).map(|k| self.base.scale(&k.into(), &f[k])))
    }

    /// The coefficient of f·g whose index is the last of f and of g.
    pub fn convolution(&self, f: &[R::Element], g: &[R::Element]) -> R::Element {
        self.base.dot(f.iter().zip(g.iter().rev()))
    }

    /// The series g with g(0) = `start` and g′ = f·g, if the index of each term is a unit.
    pub fn with_logarithmic_derivative(
        &self,
        start: R::Element,
        f: &[R::Element],
    ) -> Option<Vec<R::Element>> {
        let mut g = vec![start];
        for k in 1..self.terms {
            g.push(self.base.div(&self.convolution(&f[..k], &g), &self.base.integer(&k.into()))?);
        }
        Some(g)
    }
}

impl<R: Ring> Ring for Series<'_, R> {
    type Element = Vec<R::Element>;

    fn integer(&self, n: &Integer) -> Self::Element {
        self.polynomial([self.base.integer(n)])
    }

    fn combination<'a>(
        &self,
        terms: impl Iterator<Item = (&'a Integer, &'a Self::Element)> + Clone,
    ) -> Self::Element {
        let coefficient = |k: usize| self.base.combination(terms.clone().map(|(n, f)| (n, &f[k])));
        (0..self.terms).map(coefficient).collect()
    }

    fn dot<'a>(
        &self,
        terms: impl Iterator<Item = (&'a Self::Element, &'a Self::Element)> + Clone,
    ) -> Self::Element {
        let pairs = |k: usize| {
            terms.clone().flat_map(move |(f, g)| f[..=k].iter().zip(g[..=k].iter().rev()))
        };
        (0..self.terms).map(|k| self.base.dot(pairs(k))).collect()
    }

    fn inverse(&self, f: &Self::Element) -> Option<Self::Element> {
        let mut g = vec![self.base.inverse(&f[0])?];
        let factor = self.base.neg(&g[0]);
        for k in 1..self.terms {
            g.push(self.base.mul(&self.convolution(&f[1..=k], &g), &factor));
        }
        Some(g)
    }

    fn sqrt(&self, f: &Self::Element) -> Option<Self::Element> {
        let base = self.base;
        let mut g = vec![base.sqrt(&f[0])?];
        let factor = base.inverse(&base.add(&g[0], &g[0]))?;
        for term in &f[1..] {
            g.push(base.mul(&base.sub(term, &self.convolution(&g[1..], &g[1..])), &factor));
        }
        Some(g)
    }

    fn mul_by_constant(&self, f: &Self::Element, g: &Self::Element) -> Self::Element {
        f.iter().map(|term| self.base.mul(term, &g[0])).collect()
    }

    fn constant(&self, f: &Self::Element) -> Self::Element {
        self.polynomial([f[0].clone()])
    }
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;
    use crate::arith::ring::Rationals;

    #[test]
    fn the_catalan_numbers_and_the_exponential_appear() {
        let series = Series::new(&Rationals, 6);
        let root = series.sqrt(&series.polynomial([1, -4].map(Rational::from))).unwrap();
        assert_eq!(root, [1, -2, -2, -4, -10, -28]);
        assert_eq!(series.derivative(&root), [-2, -4, -12, -40, -140, 0]);
        let exponential = series.with_logarithmic_derivative(120.into(), &series.one()).unwrap();
        assert_eq!(exponential, [120, 120, 60, 20, 5, 1]);
    }
}
