//! A pencil of quadrics modulo p.
//!
//! A singular point lies in the kernel of some member, and for odd p every vector there is on that
//! member. So the singular points are the zeros of another member on such kernels.

use fastrand::Rng;
use rug::{Complete, Integer};

use super::{Pencil, Section, coefficients};
use crate::arith::matrix::{Matrix, dot};
use crate::arith::modular::sqrt_mod;
use crate::arith::poly_mod::{gcd_mod, reduced_mod, roots_mod};
use crate::cover::local::{Equations, LISTING_LIMIT, MAX_SECTIONS, Vector};
use crate::cover::zoom::{Zoom, projective_points, vanishes_mod};

impl Equations for Pencil {
    const VARIABLES: usize = 4;

    fn values(&self, v: &[Integer]) -> Vec<Integer> {
        self.0.iter().map(|form| dot(&form.apply(v), v) >> 1_u32).collect()
    }

    fn jacobian(&self, v: &[Integer]) -> Matrix {
        Matrix::from_rows(self.0.iter().map(|form| form.apply(v)))
    }

    fn zoomed(&self, basis: &Matrix) -> Self {
        Self::spanned_by(self.0.each_ref().map(|form| form.on_basis(basis)))
    }

    /// Above [`LISTING_LIMIT`], "no" may rest on [`MAX_SECTIONS`] seeded trials.
    fn has_smooth_point(&self, p: &Integer) -> bool {
        if let Some(p) = p.to_u32().filter(|&p| p < LISTING_LIMIT) {
            return self.listed_points(p).any(|(_, smooth)| smooth);
        }
        // On a double plane, or on two conjugate ones, every rational point is singular.
        let is_barren = |(member, _): &(Matrix, Matrix)| {
            member.kernel_mod(p).len() >= 2 && zero_subspaces(member, p).len() == 1
        };
        let mut rng = Rng::with_seed(0);
        !self.special_members(p).iter().any(is_barren)
            && (0..MAX_SECTIONS).any(|_| !self.smooth_points(p, &mut rng).is_empty())
    }

    fn smooth_points(&self, p: &Integer, rng: &mut Rng) -> Vec<Vector> {
        if let Some(p) = p.to_u32().filter(|&p| p < LISTING_LIMIT) {
            let smooth = self.listed_points(p).filter(|&(_, smooth)| smooth);
            return smooth.map(|(v, _)| v.map(Integer::from).into()).collect();
        }
        let plane = Matrix::from_fn(3, 4, |_, _| rng.u16(..));
        let points = Section::new(self, &plane).points_mod(p);
        let is_smooth = |v: &Vector| self.jacobian(v).kernel_mod(p).len() == 2;
        points.iter().map(|v| plane.combine_rows(v)).filter(is_smooth).collect()
    }

    fn singular_loci(&self, p: &Integer) -> Vec<Vec<Vector>> {
        let mut loci = if *p == 2 { self.dyadic_loci() } else { self.odd_loci(p) };
        let dimension = |points: &[Vector]| Zoom::on_span(points, 4, p).dimension;
        loci.retain(|locus| !locus.is_empty());
        if loci.len() > 1 {
            loci.sort_by_cached_key(|locus| std::cmp::Reverse(dimension(locus)));
        }
        let mut maximal: Vec<Vec<Vector>> = Vec::new();
        for locus in loci {
            let holds =
                |big: &Vec<Vector>| dimension(&[&big[..], &locus].concat()) == dimension(big);
            if !maximal.iter().any(holds) {
                maximal.push(locus);
            }
        }
        maximal
    }

    fn plane_pairs(&self, p: &Integer) -> Vec<Matrix> {
        let members = self.special_members(p).into_iter().map(|(member, _)| member);
        members.filter(|member| *p != 2 && member.kernel_mod(p).len() == 2).collect()
    }
}

impl Pencil {
    /// The points over a small field, and whether each is smooth.
    fn listed_points(&self, p: u32) -> impl Iterator<Item = ([u32; 4], bool)> {
        let forms = self.0.each_ref().map(|form| {
            std::array::from_fn::<_, 4, _>(|i| [0, 1, 2, 3].map(|j| form[i][j].mod_u(2 * p)))
        });
        projective_points(p).filter_map(move |v: [u32; 4]| {
            let at_v = |row: [u32; 4]| row.iter().zip(v).map(|(a, x)| a * x).sum::<u32>();
            let [a, b] = forms.map(|form| form.map(at_v));
            let independent = || (0..4).any(|i| (0..i).any(|j| a[i] * b[j] % p != a[j] * b[i] % p));
            (at_v(a) % (2 * p) == 0 && at_v(b) % (2 * p) == 0).then(|| (v, independent()))
        })
    }

    /// The singular points at 2, as one locus for each member that has more than two.
    fn dyadic_loci(&self) -> Vec<Vec<Vector>> {
        let singular = self.listed_points(2).filter(|&(_, smooth)| !smooth);
        let points: Vec<Vector> = singular.map(|(v, _)| v.map(Integer::from).into()).collect();
        let mut loci: Vec<_> = points.iter().map(|v| vec![v.clone()]).collect();
        for [x, z] in projective_points(2).filter(|_| points.len() > 2) {
            let member = self.member(&x.into(), &z.into());
            let on_vertex = |v: &&Vector| member.apply(v).iter().all(Integer::is_even);
            let locus: Vec<_> = points.iter().filter(on_vertex).cloned().collect();
            loci.extend((locus.len() > 2).then_some(locus));
        }
        loci
    }

    fn odd_loci(&self, p: &Integer) -> Vec<Vec<Vector>> {
        let loci_of = |(member, other): &(Matrix, Matrix)| -> Vec<Vec<Vector>> {
            let kernel = member.kernel_mod(p);
            let kernel = Matrix::from_fn(kernel.len(), 4, |i, j| &kernel[i][j]);
            let restored =
                |locus: Vec<Vector>| locus.iter().map(|v| kernel.combine_rows(v)).collect();
            zero_subspaces(&other.on_basis(&kernel), p).into_iter().map(restored).collect()
        };
        let mut loci: Vec<_> = self.special_members(p).iter().flat_map(loci_of).collect();
        if vanishes_mod(&self.quartic().0, p) {
            // Every member is singular, and the vertex may move along a curve.
            let some = (0..3).map(|x| (self.member(&x.into(), Integer::ONE), self.0[0].clone()));
            loci.push(some.flat_map(|pair| loci_of(&pair)).flatten().collect());
        }
        loci
    }

    /// A few members modulo p, each with another: A, and those of less than the usual rank whose
    /// kernels can hold a singular point.
    fn special_members(&self, p: &Integer) -> Vec<(Matrix, Matrix)> {
        let reduced = Self(self.0.each_ref().map(|form| {
            let small: Vec<_> = coefficients(form).into_iter().map(|c| c % p).collect();
            super::second_derivatives(&small)
        }));
        let determinant = reduced_mod(&reduced.minor(&[0, 1, 2, 3]), p);
        let witness = if determinant.is_zero() {
            let subsets = [7, 11, 13, 14, 3, 5, 6, 9, 10, 12, 1, 2, 4, 8].into_iter();
            let indices = |subset: u32| (0..4).filter(|i| subset >> i & 1 == 1).collect::<Vec<_>>();
            subsets
                .map(|subset| reduced_mod(&reduced.minor(&indices(subset)), p))
                .find(|f| !f.is_zero())
        } else {
            Some(gcd_mod(&determinant, &determinant.derivative(), p))
        };
        let [a, b] = &reduced.0;
        let roots = witness.iter().flat_map(|f| roots_mod(f, p));
        let finite = roots.map(|x| (reduced.member(&x, Integer::ONE), a.clone()));
        finite.chain([(a.clone(), b.clone())]).collect()
    }
}

/// The zeros of a quadratic form modulo an odd prime: its radical if it has no others, or two
/// hyperplanes, or else the whole space, which they then span.
fn zero_subspaces(form: &Matrix, p: &Integer) -> Vec<Vec<Vector>> {
    let (n, radical) = (form.height(), form.kernel_mod(p));
    let units = Matrix::identity(n);
    if n - radical.len() < 2 {
        return vec![radical];
    }
    if n - radical.len() > 2 {
        return vec![units.rows().map(<[Integer]>::to_vec).collect()];
    }
    let is_free = |j: &usize| radical.iter().all(|v| v.iter().rposition(|c| *c != 0) != Some(*j));
    let plane = Matrix::from_rows((0..n).filter(is_free).map(|j| &units[j]));
    let binary = form.on_basis(&plane);
    let (a, b, c) = (&binary[0][0], &binary[0][1], &binary[1][1]);
    let Some(root) = sqrt_mod(&(b.square_ref().complete() - a * c), p) else {
        return vec![radical];
    };
    let zeros = if a.is_divisible(p) {
        [[1.into(), 0.into()], [c.clone(), (b * -2_i32).complete()]]
    } else {
        [[(&root - b).complete(), a.clone()], [-root - b, a.clone()]]
    };
    zeros.iter().map(|zero| [&radical[..], &[plane.combine_rows(zero)]].concat()).collect()
}
