//! Removing primes from the level of a quartic.

use rug::ops::Pow;
use rug::{Complete, Integer};

use super::Quartic;
use crate::arith::integer::valuation;
use crate::arith::poly::Poly;
use crate::arith::poly_mod::{gcd_mod, roots_mod};

/// Substitutions that can be needed before the level drops. Cremona, Fisher and Stoll
/// ("Minimisation and reduction of 2-, 3- and 4-coverings of elliptic curves") need two; one more
/// makes up for having no cross term in y at the prime 2.
const MAX_STEPS: u32 = 3;

impl Quartic {
    /// An equivalent quartic of lower level at each of the primes. If the curve has a point over
    /// Q_p, its level ends as a unit there, or as 1/2 or 1 at 2.
    pub fn minimised(mut self, primes: &[Integer]) -> Self {
        let [i, j] = self.invariants();
        for p in primes {
            for _ in 0..(valuation(&i, p) / 4).min(valuation(&j, p) / 6) {
                let Some(lower) = self.lowered(p, 0) else { break };
                self = lower;
            }
        }
        self
    }

    /// A model whose level is less by a factor p. This one is `steps` substitutions of
    /// determinant p from the start, each divided by p² and multiplied back to stay integral.
    fn lowered(&self, p: &Integer, steps: u32) -> Option<Self> {
        let content = self.0.iter().map(|c| valuation(c, p)).min()?;
        let divided = |exponent: u32| {
            let divisor = p.pow(exponent).complete();
            Self(self.0.each_ref().map(|c| c.div_exact_ref(&divisor).complete()))
        };
        if content >= 2 * steps + 2 {
            return Some(divided(2 * steps + 2));
        }
        let slack = if *p == 2 { 2 } else { 0 };
        if steps == MAX_STEPS || content + slack < 2 * steps {
            return None;
        }
        let (affine, primitive) = (self.affine(), divided(content));
        let roots = multiple_roots(&primitive.affine(), p);
        let finite = roots.iter().map(|root| affine.zoomed(root, p));
        // After a step, the root at infinity would lead back.
        let at_infinity = steps == 0 && (*p == 2 || primitive.0[0].is_divisible(p));
        let infinite = at_infinity.then(|| self.at_infinity().zoomed(&Integer::new(), p));
        finite.chain(infinite).find_map(|f| Self::from_poly(&f).lowered(p, steps + 1))
    }
}

/// The multiple roots modulo p; at 2, both residues.
fn multiple_roots(f: &Poly, p: &Integer) -> Vec<Integer> {
    if *p == 2 {
        return vec![0.into(), 1.into()];
    }
    roots_mod(&gcd_mod(f, &f.derivative(), p), p)
}
