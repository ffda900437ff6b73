//! The groups Q_p*/cubes, and the images of E(Q_p) in them.

use rug::{Complete, Integer};

use super::Model;
use crate::cover::Equations;

/// An element of Q_p*/cubes: the valuation and the [`cubic_character`] of the unit part, modulo 3.
pub type CubeClass = [u32; 2];

/// Whether the units of Z_p have a character of order 3.
pub fn has_character(p: &Integer) -> bool {
    p.mod_u(3) != 2
}

/// A homomorphism from the units of Z_p onto Z/3, or 0 if there is none.
///
/// For p ≡ 1 (mod 3) it is the logarithm of u^((p − 1)/3) to the smaller cube root of unity. At 3
/// it is the logarithm of ±u to the base 2, modulo 9.
pub fn cubic_character(unit: &Integer, p: &Integer) -> u32 {
    match p.mod_u(3) {
        0 => [0, 0, 1, 0, 2, 2, 0, 1, 0][unit.mod_u(9) as usize],
        1 => match unit.clone().pow_mod(&(p / 3_u32).complete(), p) {
            Ok(root) if root != 1 => 1 + u32::from(root * 2_u32 > *p),
            _ => 0,
        },
        _ => 0,
    }
}

/// The class of n ≠ 0.
pub fn cube_class(n: &Integer, p: &Integer) -> CubeClass {
    let (unit, valuation) = n.remove_factor_ref(p).complete();
    [valuation % 3, cubic_character(&unit, p)]
}

/// A basis of the image of E(Q_p) under y. The model must be minimal, and p bad or 3.
pub fn local_image(model: &Model, p: &Integer) -> Vec<CubeClass> {
    match (model.a1.is_divisible(p), model.a3.is_divisible(p)) {
        // A Tate curve, on which the dual isogeny is cubing.
        (false, true) if has_character(p) => vec![[1, 0], [0, 1]],
        (false, true) => vec![[1, 0]],
        _ if *p == 3 => tested_image(model, p),
        // Multiplicative, with E′ the curve of more components: the dual isogeny is onto.
        (_, false) => Vec::new(),
        // Additive, so that E(Q_p)/3 has order 3, and (0, 0) generates it.
        (true, true) => vec![cube_class(&model.a3, p)],
    }
}

/// The same at any prime, from the solubility of one cubic for each subgroup of order 3.
pub fn tested_image(model: &Model, p: &Integer) -> Vec<CubeClass> {
    let mut classes = vec![p.clone()];
    if has_character(p) {
        let mut units = (2_u32..u32::MAX).map(Integer::from);
        let unit = units.find(|u| cubic_character(u, p) != 0).expect("the character is not 0");
        classes.extend([(&unit * p).complete(), unit.square_ref().complete() * p, unit]);
    }
    let soluble = classes.iter().filter(|t| model.first_cubic(t).is_soluble_at(p));
    soluble.take(2).map(|t| cube_class(t, p)).collect()
}
