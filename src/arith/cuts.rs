//! The points at which polynomials cut the real line, as exact intervals that can be narrowed.

use rug::{Complete, Integer, Rational};

use super::poly::Poly;
use super::real_roots::separators;
use crate::{Context, Result};

/// One real root: strictly between `low` and `high`, or equal to both.
#[derive(Clone, Debug)]
pub struct RealRoot {
    /// A squarefree polynomial with no other root between the two ends.
    polynomial: Poly,
    pub low: Rational,
    pub high: Rational,
    /// Whether the polynomial is negative just left of the root.
    rising: bool,
}

impl RealRoot {
    pub fn width(&self) -> Rational {
        (&self.high - &self.low).complete()
    }

    /// Halves the interval.
    pub fn bisect(&mut self) {
        let middle = (&self.low + &self.high).complete() >> 1_u32;
        let f = &self.polynomial;
        let sign = f.at_homogeneous(middle.numer(), middle.denom(), f.degree()).cmp0();
        if sign.is_eq() || sign.is_lt() == self.rising {
            self.low.clone_from(&middle);
        }
        if sign.is_eq() || sign.is_gt() == self.rising {
            self.high = middle;
        }
    }
}

/// The distinct real roots of the non-zero `polynomials`, increasing, in closed intervals that
/// do not meet.
pub fn real_roots(polynomials: &[Poly], context: &Context) -> Result<Vec<RealRoot>> {
    let mut roots: Vec<_> =
        coprime_radicals(polynomials, context)?.iter().flat_map(isolate).collect();
    loop {
        context.check()?;
        roots.sort_by(|a, b| a.low.cmp(&b.low));
        let touching = (1..roots.len()).filter(|&i| roots[i - 1].high >= roots[i].low);
        let touching: Vec<usize> = touching.collect();
        if touching.is_empty() {
            return Ok(roots);
        }
        for i in touching {
            roots[i - 1].bisect();
            roots[i].bisect();
        }
    }
}

/// One rational in each of the open intervals into which sorted `roots` cut the line, from left
/// to right: the simplest one between the roots' intervals.
pub fn samples_between(roots: &[RealRoot]) -> Vec<Rational> {
    let (Some(first), Some(last)) = (roots.first(), roots.last()) else { return vec![0.into()] };
    let inner = roots.windows(2).map(|pair| simplest_between(&pair[0].high, &pair[1].low));
    let (left, right) = (first.low.clone().ceil() - 1_u32, last.high.clone().floor() + 1_u32);
    [left].into_iter().chain(inner).chain([right]).collect()
}

/// A rational of least denominator strictly between `low` and a greater `high`.
fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let (mut low, mut high) = (low.clone(), Some(high.clone()));
    let mut quotients = Vec::new();
    while let Some(top) = high.filter(|high| low.clone().floor() + 1_u32 >= *high) {
        let (fraction, whole) = low.fract_floor(Integer::new());
        (low, high) = ((top - &whole).recip(), (!fraction.is_zero()).then(|| fraction.recip()));
        quotients.push(whole);
    }
    quotients.into_iter().rev().fold(low.floor() + 1_u32, |tail, whole| tail.recip() + whole)
}

/// Squarefree, pairwise coprime polynomials that have the same roots as the given ones.
fn coprime_radicals(polynomials: &[Poly], context: &Context) -> Result<Vec<Poly>> {
    let mut sorted: Vec<&Poly> = polynomials.iter().filter(|f| f.degree() > 0).collect();
    sorted.sort_by_key(|f| f.degree());
    let mut radicals: Vec<Poly> = Vec::new();
    for f in sorted {
        context.check()?;
        let without = |f: Poly, g: &Poly| f.clone().divided_exactly(&f.gcd(g));
        let new = radicals.iter().fold(without(f.clone().primitive(), &f.derivative()), without);
        if new.degree() > 0 {
            radicals.push(new);
        }
    }
    Ok(radicals)
}

/// The real roots of a squarefree `f`.
fn isolate(f: &Poly) -> Vec<RealRoot> {
    let ends: Vec<_> = separators(f).into_iter().map(|x| (f.at_rational(&x) < 0, x)).collect();
    let changes = ends.windows(2).filter(|pair| pair[0].0 != pair[1].0);
    let root = |pair: &[(bool, Rational)]| {
        let ((rising, low), (_, high)) = (pair[0].clone(), pair[1].clone());
        RealRoot { polynomial: f.clone(), low, high, rising }
    };
    changes.map(root).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn planted_roots_are_found_and_separated(
            planted in prop::collection::vec((-40..40_i32, 1..9_i32), 1..9),
            split in 0..9_usize,
        ) {
            let product = |roots: &[(i32, i32)]| {
                roots.iter().fold(Poly::new([1, 1, 1]), |f, &(p, q)| &f * &Poly::new([-p, q]))
            };
            let (left, right) = planted.split_at(split.min(planted.len()));
            let found = real_roots(&[product(left), product(right)], &Context::default()).unwrap();
            let mut expected: Vec<Rational> = planted.iter().map(|&x| x.into()).collect();
            expected.sort();
            expected.dedup();
            prop_assert_eq!(found.len(), expected.len());
            let samples = samples_between(&found);
            for (i, (mut root, x)) in found.into_iter().zip(expected).enumerate() {
                prop_assert!(samples[i] < x && x < samples[i + 1]);
                (0..20).for_each(|_| root.bisect());
                prop_assert!(root.low <= x && x <= root.high);
            }
        }
    }

    #[test]
    fn the_simplest_fraction_avoids_both_ends() {
        let between = |a: (i32, i32), b: (i32, i32)| simplest_between(&a.into(), &b.into());
        assert_eq!(between((1, 3), (1, 2)), Rational::from((2, 5)));
        assert_eq!(between((-1, 1), (0, 1)), Rational::from((-1, 2)));
    }
}
