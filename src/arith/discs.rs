//! The discs of Z_p about the roots of a polynomial, from which local points are sampled.
//!
//! The square class of f(x) depends only on how near x is to each root. So a few random x from each
//! disc meet every class, and every component of y² = f(x).

use fastrand::Rng;
use rug::{Complete, Integer};

use super::poly::Poly;
use super::poly_mod::roots_mod;

/// centre + radius·Z_p, with the primitive part of f(centre + radius·t).
pub struct Disc {
    centre: Integer,
    radius: Integer,
    zoomed: Poly,
}

impl Disc {
    pub fn sample(&self, random: &mut Rng) -> Integer {
        (&self.radius * random.u32(..)).complete() + &self.centre
    }
}

/// Z_p, and ever smaller discs in which f has a root, in Z_p or in a ramified extension.
pub struct Discs {
    p: Integer,
    /// The largest first.
    pub all: Vec<Disc>,
    /// Where the smallest begin.
    smallest: usize,
}

impl Discs {
    pub fn new(f: &Poly, p: &Integer) -> Self {
        let whole = Disc { centre: 0.into(), radius: 1.into(), zoomed: f.clone() };
        Self { p: p.clone(), all: vec![whole], smallest: 0 }
    }

    /// Adds the discs of the next size.
    pub fn deepen(&mut self) {
        let (p, mut children) = (&self.p, Vec::new());
        for Disc { centre, radius, zoomed } in &self.all[self.smallest..] {
            children.extend(roots_mod(zoomed, p).into_iter().map(|root| Disc {
                zoomed: zoomed.zoomed(&root, p).primitive(),
                centre: root * radius + centre,
                radius: (radius * p).complete(),
            }));
        }
        self.smallest = self.all.len();
        self.all.extend(children);
    }
}
