//! The points τ = (−B + √D)/2A of a Heegner sum, each as high as Atkin and Lehner can move it.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::base::{Base, LevelPrime};
use crate::arith::modular::{inverse_mod, kronecker, mul_mod, sqrt_mod};
use crate::{Context, Result};

/// The most classes of forms in a sum.
const MAX_CLASSES: usize = 1 << 16;

/// The form with A = `multiple`·level and this B. Its conjugate is included in the weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    pub multiple: u64,
    pub b: u64,
    pub weight: i32,
}

/// The search for the forms of one fundamental discriminant D < −4.
pub struct Forms {
    discriminant: i64,
    /// The result of [`Forms::local_roots`] for each (p, k) met so far.
    local: HashMap<(u64, u32), Vec<u64>>,
    /// The predicted time of the work so far, fitted to one core of an AMD Zen 5.
    pub seconds: f64,
}

impl Forms {
    pub fn new(discriminant: i64) -> Self {
        Self { discriminant, local: HashMap::new(), seconds: 0.0 }
    }

    /// A form for each class, by increasing A; `None` if that needs a multiple above `limit`.
    ///
    /// The sum is that of weight·φ(τ)/√d, and only its real part is right. Every root B for every
    /// A is looked at, which covers all the involutions: with Q the part of the level at which B
    /// differs from a fixed root, (A, B, C) stands for the class of (A/Q, B, C·Q).
    pub fn of_level(
        &mut self,
        base: &Base,
        limit: u64,
        context: &Context,
    ) -> Result<Option<Vec<Form>>> {
        let classes = self.class_number(context)?;
        let limit = if classes > MAX_CLASSES { 0 } else { limit.min((1 << 62) / base.level) };
        let (mut seen, mut weights, mut fixed) = (HashSet::new(), BTreeMap::new(), None);
        for multiple in 1..=limit {
            context.check()?;
            let a = multiple * base.level;
            for b in self.roots(&base.primes, multiple) {
                self.seconds += 5e-7;
                let (part, sign) = involution(&base.primes, b.abs_diff(*fixed.get_or_insert(b)));
                let class = reduce(a / part, b, self.discriminant);
                if seen.insert(class) {
                    let turn = if base.twist < 0 && b > a { -1 } else { 1 };
                    let weight = sign * turn * base.genus(class[0] as u64, class[2] as u64);
                    *weights.entry((multiple, b.min(2 * a - b))).or_insert(0) += weight;
                }
            }
            if seen.len() == classes {
                let forms =
                    weights.into_iter().map(|((multiple, b), weight)| Form { multiple, b, weight });
                return Ok(Some(forms.filter(|form| form.weight != 0).collect()));
            }
        }
        Ok(None)
    }

    /// The number of reduced forms, or anything above [`MAX_CLASSES`].
    fn class_number(&mut self, context: &Context) -> Result<usize> {
        let (size, mut count) = (self.discriminant.unsigned_abs(), 0);
        for a in 1..=(size / 3).isqrt() {
            context.check()?;
            let is_reduced = |&b: &u64| match (b.min(2 * a - b).pow(2) + size) / (4 * a) {
                c if c == a => b <= a,
                c => c > a,
            };
            count += self.roots(&[], a).into_iter().filter(is_reduced).count();
            if count > MAX_CLASSES {
                break;
            }
        }
        Ok(count)
    }

    /// Every B in `0..2A` with B² ≡ D (mod 4A), for A = `multiple` times the `level`.
    fn roots(&mut self, level: &[LevelPrime], mut multiple: u64) -> Vec<u64> {
        self.seconds += 2e-7;
        let mut factors = vec![(2, 0)];
        let mut include = |p, k| match factors.iter_mut().find(|factor| factor.0 == p) {
            Some(factor) => factor.1 += k,
            None => factors.push((p, k)),
        };
        let mut p = 2;
        while multiple > 1 {
            if multiple.is_multiple_of(p) {
                include(p, 1);
                multiple /= p;
            } else {
                p = if p * p > multiple { multiple } else { (p + 1) | 1 };
            }
        }
        for factor in level {
            include(factor.prime, factor.exponent);
        }

        let (mut roots, mut modulus) = (vec![0], 1);
        for (p, k) in factors {
            let local = self.local.entry((p, k)).or_insert_with(|| {
                self.seconds += 1e-6;
                Self::local_roots(self.discriminant, p, k)
            });
            if local.is_empty() {
                return Vec::new();
            }
            let power = p.pow(k + u32::from(p == 2));
            let inverse = inverse_mod(modulus, power).expect("the primes are distinct");
            let join = |root: u64, r: u64| {
                root + modulus * mul_mod(r + power - root % power, inverse, power)
            };
            roots =
                local.iter().flat_map(|&r| roots.iter().map(move |&root| join(root, r))).collect();
            modulus *= power;
        }
        roots
    }

    /// The B modulo pᵏ with B² ≡ D, or for p = 2 those modulo 2ᵏ⁺¹ with B² ≡ D (mod 2ᵏ⁺²).
    fn local_roots(discriminant: i64, p: u64, k: u32) -> Vec<u64> {
        let excess = |b: u64, modulus: u64| {
            (i128::from(b).pow(2) - i128::from(discriminant)).rem_euclid(modulus.into()) as u64
        };
        if p == 2 {
            let lift = |roots: Vec<u64>, j: u32| {
                let lifts = roots.into_iter().flat_map(|b| [b, b + (1 << j)]);
                lifts.filter(|&b| excess(b, 4 << j) == 0).collect()
            };
            return (0..=k).fold(vec![0], lift);
        }
        match kronecker(discriminant, p) {
            0 if k == 1 => vec![0],
            1 => {
                let root = sqrt_mod(&discriminant.into(), &p.into()).expect("D is a square");
                let (root, power) = (root.to_u64_wrapping(), p.pow(k));
                let lift = |b: u64, _| {
                    let inverse = inverse_mod(2 * b, power).expect("the root is a unit");
                    (b + power - mul_mod(excess(b, power), inverse, power)) % power
                };
                let root = (1..k).fold(root, lift);
                vec![root, power - root]
            }
            _ => Vec::new(),
        }
    }
}

/// The part Q of the level at which two roots with this difference differ, and the eigenvalue of
/// its involution.
fn involution(level: &[LevelPrime], difference: u64) -> (u64, i32) {
    level.iter().fold((1, 1), |(part, sign), &LevelPrime { prime, exponent, root_number }| {
        if difference.is_multiple_of(prime.pow(exponent + u32::from(prime == 2))) {
            (part, sign)
        } else {
            (part * prime.pow(exponent), sign * root_number)
        }
    })
}

/// The reduced form equivalent to the one with this a, b and discriminant.
fn reduce(a: u64, b: u64, discriminant: i64) -> [i64; 3] {
    let (mut a, mut b) = (i128::from(a), i128::from(b));
    loop {
        b = a - (a - b).rem_euclid(2 * a);
        let c = (b * b - i128::from(discriminant)) / (4 * a);
        if a < c || (a == c && b >= 0) {
            return [a, b, c].map(|x| x as i64);
        }
        (a, b) = (c, -b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are PARI's `qfbclassno`.
    #[test]
    fn class_numbers() {
        for (discriminant, classes) in
            [(-7, 1), (-15, 2), (-84, 4), (-120, 4), (-983, 27), (-163, 1)]
        {
            assert_eq!(Forms::new(discriminant).class_number(&Context::default()), Ok(classes));
        }
    }

    #[test]
    fn roots_agree_with_trying_every_residue() {
        for discriminant in [-7, -20, -24, -71, -120, -231] {
            let mut forms = Forms::new(discriminant);
            for a in 1..300 {
                let mut roots = forms.roots(&[], a);
                roots.sort_unstable();
                let is_root = |b: &u64| (b * b + discriminant.unsigned_abs()).is_multiple_of(4 * a);
                assert_eq!(roots, (0..2 * a).filter(is_root).collect::<Vec<_>>());
            }
        }
    }
}
