//! The choice of moduli for a search of a given size, and its predicted cost.

use super::form::Form;
use super::modulus::{Filter, Modulus, ODD_MODULI};
use super::phases::{LANES, Phases};
use super::shell::Shell;
use super::wheel::{Strides, Wheel};

// Nanoseconds, from profiles on an AMD EPYC with AVX-512. They decide speed, never an answer.
/// One modulus on one block.
const BLOCK_NS: f64 = 2.2;
/// One survivor of the blocks, through the further moduli.
const SURVIVOR_NS: f64 = 25.0;
/// One exact square root.
const EXACT_NS: f64 = 120.0;

fn density_ns(q: u32) -> f64 {
    100.0 + 4.0 * f64::from(q)
}

fn patterns_ns(q: u32) -> f64 {
    60.0 + 0.4 * f64::from(q * q)
}

fn table_ns(q: u32) -> f64 {
    patterns_ns(q) + 30.0 * f64::from(q)
}

pub struct Plan<'a> {
    pub wheel: Wheel,
    /// The moduli for whole blocks.
    pub first: Phases<'a>,
    /// The moduli for each survivor of the first.
    second: Vec<Filter<'a>>,
}

/// The work in a shell, once its rows are split into classes.
struct Load<'a> {
    strides: Strides<'a>,
    candidates: f64,
    blocks: f64,
}

impl<'a> Load<'a> {
    fn new(form: &'a Form, shell: &Shell) -> Self {
        let pieces = form.slopes.len().max(1) as f64 * if shell.has_hole() { 1.5 } else { 1.0 };
        let spans = shell.rows() as f64 * form.denominator_share(shell) * pieces;
        let pairs = shell.pairs() * form.real_share * form.denominator_share(shell);
        let strides = Strides::new(form, spans, pairs / spans);
        let density: f64 = strides.odd.iter().map(|modulus| modulus.density).product();
        let candidates = pairs * form.two_adic().density * density;
        Self { blocks: spans * strides.blocks, candidates, strides }
    }
}

/// The predicted time on one core, if each modulus halves the candidates.
pub fn seconds(form: &Form, shell: &Shell) -> f64 {
    let Load { candidates, blocks, .. } = Load::new(form, shell);
    let moduli = (1.0 + candidates / blocks * SURVIVOR_NS / BLOCK_NS).log2();
    let tables = 1.5e4 + (160.0 * candidates.sqrt()).min(2e5);
    1e-9 * (tables + blocks * (moduli + 4.0) * BLOCK_NS)
}

impl<'a> Plan<'a> {
    pub fn new(form: &'a Form, shell: &Shell) -> Self {
        let load = Load::new(form, shell);
        let cost = |modulus: &Modulus| load.blocks * BLOCK_NS + table_ns(modulus.q);
        let merit = |modulus: &Modulus| (1.0 - modulus.density) / cost(modulus);
        let mut moduli = worth_examining(form, &load);
        moduli.sort_by(|m, n| merit(n).total_cmp(&merit(m)));

        let (mut first, mut second) = (Vec::with_capacity(LANES), Vec::with_capacity(LANES));
        let mut survivors = load.candidates;
        for modulus in moduli {
            let removed = survivors * (1.0 - modulus.density);
            if first.len() < LANES && removed * SURVIVOR_NS > cost(modulus) {
                first.push(modulus);
            } else if removed * EXACT_NS > patterns_ns(modulus.q) {
                second.push(modulus.filter());
            } else {
                continue;
            }
            survivors -= removed;
        }
        let wheel = Wheel::new(form, &load.strides);
        Self { first: Phases::new(&first, wheel.w), second, wheel }
    }

    /// Whether a survivor of the first moduli passes the rest.
    #[inline(always)]
    pub fn passes(&self, x: i64, z: u64) -> bool {
        // Four at a time, as a mispredicted branch costs more than a test.
        let mut passes = true;
        for i in 0..self.second.len() {
            passes &= self.second[i].passes(x, z);
            if i % 4 == 3 && !passes {
                break;
            }
        }
        passes
    }
}

/// The smallest moduli, one for each prime outside the wheel: enough to thin the candidates, and
/// more to choose from while that is cheap beside the sieving.
fn worth_examining<'a>(form: &'a Form, load: &Load) -> Vec<&'a Modulus> {
    let mut moduli: Vec<&Modulus> = Vec::with_capacity(ODD_MODULI.len());
    let (mut survivors, mut allowance) = (load.candidates, load.blocks * BLOCK_NS);
    for (index, &(q, p)) in ODD_MODULI.iter().enumerate() {
        if load.strides.odd.iter().any(|modulus| modulus.p == p) {
            continue;
        }
        allowance -= density_ns(q);
        if allowance < 0.0 && survivors * EXACT_NS < 2.0 * (density_ns(q) + patterns_ns(q)) {
            break;
        }
        let known = moduli.iter().position(|known| known.p == p);
        if known.is_some() && allowance < 0.0 && q > 9 {
            continue;
        }
        let modulus = form.odd_modulus(index);
        if let Some(known) = known {
            let gain = 1.0 - modulus.density / moduli[known].density;
            if gain * load.blocks * BLOCK_NS > table_ns(q) {
                moduli[known] = modulus;
            }
        } else {
            survivors *= modulus.density;
            moduli.push(modulus);
        }
    }
    moduli
}
