//! Zeros of quadratic forms whose determinant has known primes, by minimisation and lattice
//! reduction (Simon's method). Nothing is searched for and nothing is factored.

use rug::{Complete, Integer};

use super::integer::{make_primitive, valuation};
use super::lll::{reduce_gram, reduce_rows};
use super::matrix::{Matrix, dot};
use super::modular::sqrt_mod;

/// A matrix M such that M·(s², st, t²) runs over the conic xᵀGx = 0, or `None` if the conic has
/// no rational point.
///
/// G is symmetric and 3 × 3, and `primes` has every prime of det G ≠ 0 once its content is
/// removed. Then det M has no other prime but 2.
pub fn conic(gram: &Matrix, primes: &[Integer]) -> Option<Matrix> {
    let lattice = Lattice::unimodular(gram, primes)?;
    let gram = &lattice.gram;
    let e = lattice.zero()?;
    let e_dual = gram.apply(&e);
    let f = with_unit_product(&e_dual);
    let f_dual = gram.apply(&f);
    let c = [(1, 2), (2, 0), (0, 1)]
        .map(|(i, j)| (&e_dual[i] * &f_dual[j]).complete() - &e_dual[j] * &f_dual[i]);
    // With e·f = 1 and c orthogonal to both, c·c = ±1 and 2f − (f·f)e is a second zero.
    let (ff, cc) = (dot(&f, &f_dual), dot(&c, &gram.apply(&c)));
    let frame = Matrix::from_fn(3, 3, |i, j| match i {
        0 => e[j].clone(),
        1 => (&c[j] * 2_u32).complete(),
        _ => ((&ff * &e[j]).complete() - &f[j] * 2_u32) * &cc,
    });
    Some((&frame * &lattice.basis).transpose().primitive())
}

/// Rows e₁, f₁, e₂, f₂, … on which G has eᵢ·fᵢ all equal and every other product 0, or `None` if
/// there are none.
///
/// G is symmetric of size 2, 4 or 6, with `primes` as for [`conic`]. The determinant of the result
/// has no other prime but 2.
pub fn hyperbolic_basis(gram: &Matrix, primes: &[Integer]) -> Option<Matrix> {
    let mut lattice = Lattice::unimodular(gram, primes)?;
    lattice = lattice.restricted(&reduce_rows(&lattice.basis)?);
    let mut rows = Vec::new();
    loop {
        let (Ok(change) | Err((change, _))) = reduce_gram(&lattice.gram);
        lattice = lattice.restricted(&change);
        let e = lattice.zero()?;
        let e_dual = lattice.gram.apply(&e);
        let f = with_unit_product(&e_dual);
        if dot(&f, &e_dual) != 1 {
            return None;
        }
        let ff = dot(&f, &lattice.gram.apply(&f));
        let f: Vec<_> = f.into_iter().zip(&e).map(|(f, e)| f * 2_u32 - &ff * e).collect();
        rows.extend([&e, &f].map(|v| lattice.basis.combine_rows(v)));
        if rows.len() == gram.height() {
            return Some(Matrix::from_rows(rows).primitive());
        }
        let plane = Matrix::from_rows([e_dual, lattice.gram.apply(&f)]);
        lattice = lattice.restricted(&plane.transpose().left_kernel());
    }
}

/// Some f with v·f = 1, for a primitive v.
fn with_unit_product(v: &[Integer]) -> Vec<Integer> {
    let (mut divisor, mut f) = (Integer::new(), Vec::<Integer>::new());
    for entry in v {
        let (next, old, new) = divisor.extended_gcd_ref(entry).complete();
        f = f.into_iter().map(|c| c * &old).chain([new]).collect();
        divisor = next;
    }
    f
}

/// A lattice in a quadratic space: `gram` is a multiple of the form on the rows of `basis`.
struct Lattice {
    basis: Matrix,
    gram: Matrix,
}

impl Lattice {
    /// A lattice on which `gram` has determinant ±1, or `None` if one of the primes forbids it.
    fn unimodular(gram: &Matrix, primes: &[Integer]) -> Option<Self> {
        let n = gram.height();
        let mut lattice = Self { basis: Matrix::identity(n), gram: gram.clone().primitive() };
        let determinant = lattice.gram.determinant();
        for p in primes {
            let mut exponent = valuation(&determinant, p);
            if exponent % 2 == 1 {
                lattice.gram.entries_mut().iter_mut().for_each(|entry| *entry *= p);
                exponent += n as u32;
            }
            for _ in 0..exponent.div_ceil(2) {
                let x = lattice.enlarging_vector(p)?;
                lattice.enlarge(&x, p);
            }
        }
        lattice.basis = lattice.basis.primitive();
        Some(lattice)
    }

    /// The lattice of these combinations of the basis.
    fn restricted(&self, rows: &Matrix) -> Self {
        Self { basis: rows * &self.basis, gram: self.gram.on_basis(rows) }
    }

    /// Some x with Gx ≡ 0 mod p and xᵀGx ≡ 0 mod p², whose last non-zero entry is 1.
    fn enlarging_vector(&self, p: &Integer) -> Option<Vec<Integer>> {
        let kernel = Matrix::from_rows(self.gram.kernel_mod(p).into_iter().take(3));
        let mut form = self.gram.on_basis(&kernel);
        form.entries_mut().iter_mut().for_each(|entry| entry.div_exact_mut(p));
        let x = kernel.combine_rows(&zero_mod(&form, p)?);
        Some(x.into_iter().map(|entry| entry % p).collect())
    }

    /// Adds x/p to the lattice, which divides the determinant by p².
    fn enlarge(&mut self, x: &[Integer], p: &Integer) {
        let i = x.iter().rposition(|entry| !entry.is_zero()).expect("x is not 0");
        let mut products = self.gram.apply(x);
        products[i] = dot(&products, x).div_exact(p);
        for (j, mut product) in products.into_iter().enumerate() {
            product.div_exact_mut(p);
            self.gram[i][j].clone_from(&product);
            self.gram[j][i] = product;
        }
        let row = self.basis.combine_rows(x);
        self.basis.entries_mut().iter_mut().for_each(|entry| *entry *= p);
        self.basis[i].clone_from_slice(&row);
    }

    /// A primitive zero of the form, if it is unimodular, indefinite and of size at most 6.
    ///
    /// Reduction then meets a zero on its way, or ends with one whose entries are in −2..=2: up
    /// to size 5 the reduced form is a diagonal of ±1.
    fn zero(&self) -> Option<Vec<Integer>> {
        let (change, mut zero) = match reduce_gram(&self.gram) {
            Ok(change) => {
                let reduced = self.gram.on_basis(&change);
                let n = reduced.height() as u32;
                let small = |k: u32| -> Vec<Integer> {
                    (0..n)
                        .map(|i| [0, 1, -1, 2, -2][(k / 5_u32.pow(i) % 5) as usize].into())
                        .collect()
                };
                let is_zero = |x: &Vec<Integer>| dot(x, &reduced.apply(x)).is_zero();
                (change, (1..5_u32.pow(n)).map(small).find(is_zero)?)
            }
            Err((change, size)) => {
                let reduced = self.gram.on_basis(&change);
                let cofactor = |column: usize| {
                    let entry = |i: usize, j: usize| &reduced[i][j + usize::from(j >= column)];
                    let minor = Matrix::from_fn(size - 1, size - 1, entry).determinant();
                    if column % 2 == 1 { -minor } else { minor }
                };
                (change, (0..size).map(cofactor).collect::<Vec<_>>())
            }
        };
        make_primitive(&mut zero);
        Some(change.combine_rows(&zero))
    }
}

/// A zero modulo p, with last non-zero entry 1, of a form in at most three variables.
fn zero_mod(form: &Matrix, p: &Integer) -> Option<Vec<Integer>> {
    let n = form.height();
    let vector = |entries: [Integer; 3]| entries.into_iter().take(n).collect::<Vec<_>>();
    let is_zero = |x: &Vec<Integer>| dot(x, &form.apply(x)).is_divisible(p);
    let tries = if *p == 2 { 1 << n } else { 2.min(1 << n) };
    let mut small = (1..tries).map(|bits| vector([0, 1, 2].map(|i| (bits >> i & 1).into())));
    let found = small.find(is_zero);
    if found.is_some() || n < 2 || *p == 2 {
        return found;
    }
    // Completes (0, x₁, x₂) to a zero, by solving for the first coordinate.
    let inverse = form[0][0].clone().invert(p).ok()?;
    let complete = |second: u32, third: u32| {
        let mut x = vector([0, second, third].map(Integer::from));
        let dual = form.apply(&x);
        let root = sqrt_mod(&(dual[0].square_ref().complete() - dot(&x, &dual) * &form[0][0]), p)?;
        x[0] = ((root - &dual[0]) * &inverse).modulo(p);
        Some(x)
    };
    complete(1, 0).or_else(|| form.kernel_mod(p).pop()).or_else(|| {
        // A smooth conic has p + 1 points, so about half of these succeed.
        let count = if n == 3 { p.to_u32().unwrap_or(u32::MAX) } else { 0 };
        (0..count).find_map(|second| complete(second, 1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::place::Place;

    #[test]
    fn split_forms_get_a_hyperbolic_basis() {
        let primes = [2, 3, 5, 101, 65537].map(Integer::from);
        let mut random = fastrand::Rng::with_seed(7);
        for n in [2, 4, 6].into_iter().cycle().take(150) {
            let mut gram = Matrix::from_fn(n, n, |i, j| u32::from(i ^ 1 == j));
            for _ in 0..4 * n {
                let (mut step, i, j) = (Matrix::identity(n), random.usize(..n), random.usize(..n));
                step[i][j] = primes[random.usize(..primes.len())].clone();
                gram = gram.on_basis(&step);
            }
            let basis = hyperbolic_basis(&gram, &primes).unwrap();
            let split = gram.on_basis(&basis);
            assert_eq!(split, Matrix::from_fn(n, n, |i, j| &split[0][1] * u32::from(i ^ 1 == j)));
            let rest = primes.iter().fold(basis.determinant(), |d, p| d.remove_factor(p).0);
            assert_eq!(rest.abs(), 1);
        }
        let anisotropic = Matrix::from_fn(4, 4, |i, j| [1, 1, -3, -3][i] * i32::from(i == j));
        assert_eq!(hyperbolic_basis(&anisotropic, &primes), None);
    }

    #[test]
    fn exactly_the_locally_soluble_conics_are_parametrised() {
        let large = (Integer::from(1) << 89) - 1;
        let mut primes = [2, 3, 5, 7, 17, 10007].map(Integer::from).to_vec();
        primes.push(large);
        let mut random = fastrand::Rng::with_seed(6);
        let mut solved = 0;
        for _ in 0..1500 {
            let [a, b] = [(); 2].map(|()| {
                let sign = Integer::from(if random.bool() { 1 } else { -1 });
                (0..random.u8(..6)).fold(sign, |n, _| n * &primes[random.usize(..primes.len())])
            });
            let soluble = Place::list(&primes).iter().all(|v| !v.hilbert(v.class(&a), v.class(&b)));
            let diagonal = [a, b, Integer::from(-1)];
            let mut gram = Matrix::from_fn(3, 3, |i, j| &diagonal[i] * u32::from(i == j));
            for (i, j) in [(0, 1), (2, 0), (1, 2)] {
                let mut shear = Matrix::identity(3);
                shear[i][j] += random.i32(-50..50);
                gram = gram.on_basis(&shear);
            }
            let parametrisation = conic(&gram, &primes);
            assert_eq!(parametrisation.is_some(), soluble, "{gram:?}");
            let Some(m) = parametrisation else { continue };
            for t in -2..3 {
                let x = m.apply(&[1, t, t * t].map(Integer::from));
                assert_eq!(dot(&x, &gram.apply(&x)), 0);
            }
            let rest = primes.iter().fold(m.determinant(), |d, p| d.remove_factor(p).0);
            assert_eq!(rest.abs(), 1);
            solved += 1;
        }
        assert!(solved > 200);
    }
}
