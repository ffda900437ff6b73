//! The subgroup of E(Q) found so far, and its saturation.

use std::collections::BTreeSet;

use super::index_bound::{IndexBound, component_counts};
use super::lattice::Lattice;
use super::point_counts::PointCounts;
use super::saturation::missing_point;
use crate::curve::{Heights, LocalData, MinimalCurve, Point, Torsion};
use crate::{Context, Error, Result};

/// The largest prime at which points are saturated. Time and memory grow about linearly: at rank
/// 3, the primes up to a quarter of this take 1.4 s and 20 MB.
pub const MAX_SATURATION_PRIME: u32 = 1 << 18;

/// Where the bound on the index is out of reach, saturation stops at this prime.
const FALLBACK_PRIME: u32 = 1000;

/// Independent points of a minimal model, LLL-reduced under the height pairing.
///
/// Their span is taken modulo torsion. A call that fails keeps whatever it has gained.
#[derive(Clone, Debug)]
pub struct Basis {
    curve: MinimalCurve,
    torsion: Torsion,
    heights: Heights,
    counts: PointCounts,
    lattice: Lattice,
    /// Primes proved not to divide the index.
    settled: BTreeSet<u32>,
    saturated: bool,
}

impl Basis {
    /// No points yet. `torsion` must be that of the minimal model.
    pub fn new(curve: &MinimalCurve, torsion: &Torsion) -> Self {
        Self {
            curve: curve.clone(),
            torsion: torsion.clone(),
            heights: Heights::new(curve),
            counts: PointCounts::new(torsion.order()),
            lattice: Lattice::default(),
            settled: BTreeSet::new(),
            saturated: true,
        }
    }

    /// As [`Basis::new`], for an integral model that may not be minimal. It must not be saturated
    /// but at single primes.
    pub(super) fn on_integral_model(curve: &MinimalCurve, torsion: &Torsion) -> Self {
        Self { heights: Heights::of_model(&curve.curve), ..Self::new(curve, torsion) }
    }

    pub fn points(&self) -> &[Point] {
        &self.lattice.points
    }

    pub fn rank(&self) -> usize {
        self.lattice.points.len()
    }

    /// The matrix of the height pairing on the points, to about 13 digits.
    pub fn height_matrix(&self) -> &[Vec<f64>] {
        &self.lattice.gram
    }

    /// The determinant of the height matrix; 1 with no points.
    pub fn regulator(&self) -> f64 {
        self.lattice.regulator()
    }

    /// Whether it is proved that each rational point with a multiple in the span is itself in it.
    /// This says nothing of the rank of the curve.
    pub fn is_saturated(&self) -> bool {
        self.saturated
    }

    /// Whether it is proved that the prime p does not divide the index.
    pub fn is_saturated_at(&self, p: u32) -> bool {
        self.saturated || self.settled.contains(&p)
    }

    /// Enlarges the span to hold `point`, and tells whether the rank grew. A dependent point can
    /// still lower the regulator. The point is assumed, without a check, to be on the curve.
    pub fn insert(&mut self, point: Point, context: &Context) -> Result<bool> {
        let rank = self.rank();
        self.lattice = self.lattice.with(point, &self.curve.curve, &self.heights, context)?;
        if self.rank() > rank {
            self.settled.clear();
            self.saturated = false;
        }
        Ok(self.rank() > rank)
    }

    /// Enlarges the span until its index is proved prime to p, and tells whether it grew. Needs
    /// no factoring. `p` must be a prime, at most [`MAX_SATURATION_PRIME`].
    pub fn saturate_at(&mut self, p: u32, context: &Context) -> Result<bool> {
        if p > MAX_SATURATION_PRIME {
            return Err(Error::Limit(format!("saturation stops at {MAX_SATURATION_PRIME}")));
        }
        if !primal::is_prime(p.into()) {
            return Err(Error::Invalid(format!("cannot saturate at {p}, which is not prime")));
        }
        let mut grew = false;
        while !self.saturated && !self.settled.contains(&p) {
            let Self { curve, torsion, lattice, counts, .. } = self;
            if let Some(point) = missing_point(curve, torsion, lattice, counts, p, context)? {
                self.insert(point, context)?;
                context.note(|| format!("saturation gains a factor of {p}"));
                grew = true;
            } else {
                self.settled.insert(p);
            }
        }
        Ok(grew)
    }

    /// Saturates at every prime that can divide the index. No conjecture is used.
    ///
    /// If the bound on those primes passes [`MAX_SATURATION_PRIME`], only the primes below 1000 are
    /// treated, and [`Basis::is_saturated`] stays false.
    pub fn saturate(&mut self, local: &LocalData, context: &Context) -> Result<()> {
        if self.saturated {
            return Ok(());
        }
        for count in component_counts(&self.curve, local) {
            for p in (2..=count).filter(|&p| count.is_multiple_of(p) && primal::is_prime(p.into()))
            {
                self.saturate_at(p, context)?;
            }
        }
        let curve = self.curve.clone();
        let index = IndexBound::new(&curve, local, self.counts.block(0, &curve, context)?);
        let mut bound = index.largest_prime(&self.lattice);
        for p in (2..=MAX_SATURATION_PRIME).filter(|&p| primal::is_prime(p.into())) {
            if f64::from(p) > bound {
                context.note(|| format!("saturated: the index had no prime above {bound:.0}"));
                self.saturated = true;
                return Ok(());
            }
            if p > FALLBACK_PRIME && bound > f64::from(MAX_SATURATION_PRIME) {
                break;
            }
            if self.saturate_at(p, context)? {
                bound = index.largest_prime(&self.lattice);
            }
        }
        context.note(|| format!("not proved saturated: the index may have primes to {bound:.1e}"));
        Ok(())
    }
}

#[cfg(test)]
pub(super) mod tests {
    use rug::Integer;

    use super::*;
    use crate::curve::Curve;

    /// Curves from Cremona's tables with their torsion, and generators modulo that.
    pub fn examples() -> Vec<(MinimalCurve, Torsion, Vec<Point>)> {
        let example = |ainvs: [i64; 5], generators: &[(i64, i64)]| {
            let (curve, context) = (Curve::new(ainvs).unwrap(), Context::default());
            let minimal = MinimalCurve::new(&curve, &context).unwrap().0;
            let generators: Vec<_> = generators.iter().map(|&(x, y)| Point::new(x, y)).collect();
            assert!(minimal.curve == curve && generators.iter().all(|p| curve.contains(p)));
            (minimal, Torsion::new(&curve, &context).unwrap(), generators)
        };
        vec![
            example([0, 0, 1, -1, 0], &[(0, 0)]),
            example([0, 0, 1, -7, 6], &[(1, 0), (2, 0), (0, 2)]),
            example([1, 0, 0, 0, 1], &[(0, 1), (-1, 1)]),
            example([0, 0, 0, -1156, 0], &[(-2, 48), (-16, 120)]),
            example([0, 0, 0, -17607, -889_490], &[(-82, 54)]),
            example([0, 1, 1, -7, 5], &[(-1, 3)]),
            example([0, 1, 1, -6070, 181_852], &[(44, 43)]),
        ]
    }

    fn span(curve: &MinimalCurve, torsion: &Torsion, points: &[Point]) -> Basis {
        let mut basis = Basis::new(curve, torsion);
        for point in points {
            basis.insert(point.clone(), &Context::default()).unwrap();
        }
        basis
    }

    fn assert_regulator(basis: &Basis, generators: &[Point], index: f64) {
        let expected = basis.heights.regulator(generators, &Context::default()).unwrap();
        assert_eq!(basis.rank(), generators.len());
        let ratio = basis.regulator() / (expected * index * index);
        assert!((ratio - 1.0).abs() < 1e-12, "{ratio} on {:?}", basis.curve.ainvs);
    }

    /// Σ cᵢ·Pᵢ plus a point of finite order, with random cᵢ from `coefficients`.
    fn combination(
        basis: &Basis,
        points: &[Point],
        coefficients: &[i32],
        random: &mut fastrand::Rng,
    ) -> Point {
        let curve = &basis.curve.curve;
        let c: Vec<Integer> =
            points.iter().map(|_| (*random.choice(coefficients).unwrap()).into()).collect();
        let sum = curve.combine(points, &c, &Context::default()).unwrap();
        curve.add(&sum, random.choice(&basis.torsion.points).unwrap())
    }

    #[test]
    fn dependent_points_fill_out_the_span() {
        let (context, mut random) = (Context::default(), fastrand::Rng::with_seed(9));
        for (curve, torsion, generators) in examples() {
            let mut basis = span(&curve, &torsion, &torsion.points);
            let mut gains = 0;
            for _ in 0..30 {
                let point = combination(&basis, &generators, &[-15, 0, 6, 10], &mut random);
                gains += usize::from(basis.insert(point, &context).unwrap());
            }
            assert_eq!(gains, generators.len());
            assert_regulator(&basis, &generators, 1.0);
        }
    }

    #[test]
    fn saturation_removes_a_planted_index() {
        let (context, mut random) = (Context::default(), fastrand::Rng::with_seed(10));
        for (curve, torsion, generators) in examples() {
            let local = LocalData::new(&curve, &context).unwrap();
            let whole = span(&curve, &torsion, &generators);
            for index in [1, 2, 3, 4, 5, 12, 23, 35] {
                let mut points = vec![combination(&whole, &generators[..1], &[index], &mut random)];
                for other in &generators[1..] {
                    let shift = combination(&whole, &generators[..1], &[-2, 1, 3], &mut random);
                    points.push(curve.curve.add(other, &shift));
                }
                let mut basis = span(&curve, &torsion, &points);
                assert_regulator(&basis, &generators, index.into());
                assert_eq!(basis.saturate_at(2, &context), Ok(index % 2 == 0));
                assert_regulator(&basis, &generators, (index >> index.trailing_zeros()).into());
                assert!(!basis.is_saturated());
                basis.saturate(&local, &context).unwrap();
                assert!(basis.is_saturated());
                assert_regulator(&basis, &generators, 1.0);
            }
        }
    }

    #[test]
    fn a_new_point_or_a_deadline_leaves_saturation_unproved() {
        let (curve, torsion, generators) = &examples()[1];
        let context = Context::default();
        let local = LocalData::new(curve, &context).unwrap();
        let mut basis = span(curve, torsion, &generators[..2]);
        basis.saturate(&local, &context).unwrap();
        assert!(basis.is_saturated());
        basis.insert(curve.curve.add(&generators[2], &generators[2]), &context).unwrap();
        assert_eq!(basis.saturate(&local, &context.with_timeout(0.0)), Err(Error::Deadline));
        assert!(!basis.is_saturated());
        assert_eq!(basis.saturate_at(2, &context), Ok(true));
        assert!(matches!(basis.saturate_at(6, &context), Err(Error::Invalid(_))));
    }
}
