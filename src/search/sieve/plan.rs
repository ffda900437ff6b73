//! The choice of moduli for a search of a given size, and its predicted cost.

use super::form::Form;
use super::kernel::{BLOCK_BITS, LANES};
use super::modulus::{Modulus, ODD_MODULI, window};
use super::shell::Shell;

// Nanoseconds, from profiles on an AMD EPYC with AVX-512. They decide speed, never an answer.
/// One modulus on one block.
const BLOCK_NS: f64 = 1.0;
/// Starting a run of blocks.
const RUN_NS: f64 = 25.0;
/// One survivor of the blocks, through the further moduli.
const SURVIVOR_NS: f64 = 25.0;
/// One exact square root.
const EXACT_NS: f64 = 150.0;

fn density_ns(q: u32) -> f64 {
    100.0 + 4.0 * f64::from(q)
}

fn patterns_ns(q: u32) -> f64 {
    60.0 + 0.4 * f64::from(q * q)
}

fn table_ns(q: u32) -> f64 {
    patterns_ns(q) + 30.0 * f64::from(q)
}

/// The x = `residue` + 2^`log_stride`·t of a row; bit t mod 64 of `word` is set if x can pass.
#[derive(Clone, Copy)]
pub struct Class {
    pub residue: u8,
    pub log_stride: u8,
    pub word: u64,
}

pub struct Plan<'a> {
    /// At most [`LANES`] moduli, for whole blocks.
    pub first: Vec<&'a Modulus>,
    /// The moduli for each survivor of the first.
    pub second: Vec<&'a Modulus>,
    classes: Vec<Class>,
    /// Where the classes of each z modulo 64 start.
    starts: [u16; 65],
}

/// The work in a shell, before any odd modulus is used.
struct Load {
    candidates: f64,
    runs: f64,
    blocks: f64,
}

impl Load {
    fn new(form: &Form, shell: &Shell) -> Self {
        let pairs = shell.pairs() * form.real_share * form.denominator_share(shell);
        let candidates = pairs * form.two_adic().density;
        let runs = shell.rows() as f64 * form.denominator_share(shell);
        Self { candidates, runs, blocks: runs + candidates / BLOCK_BITS as f64 }
    }
}

/// The predicted time on one core, if each modulus halves the candidates.
pub fn seconds(form: &Form, shell: &Shell) -> f64 {
    let Load { candidates, runs, blocks } = Load::new(form, shell);
    let moduli = (1.0 + candidates / blocks * SURVIVOR_NS / BLOCK_NS).log2();
    let tables = 3e3 + (30.0 * candidates.sqrt()).min(2e5);
    1e-9 * (tables + runs * RUN_NS + blocks * (moduli + 3.0) * BLOCK_NS)
}

impl<'a> Plan<'a> {
    pub fn new(form: &'a Form, shell: &Shell) -> Self {
        let load = Load::new(form, shell);
        let cost = |modulus: &Modulus| load.blocks * BLOCK_NS + table_ns(modulus.q);
        let mut moduli = worth_examining(form, &load);
        // By the share removed for each unit of cost.
        moduli.sort_by(|m, n| {
            ((1.0 - n.density) * cost(m)).total_cmp(&((1.0 - m.density) * cost(n)))
        });

        let (mut first, mut second) = (Vec::new(), Vec::new());
        let mut survivors = load.candidates;
        for modulus in moduli {
            let removed = survivors * (1.0 - modulus.density);
            if first.len() < LANES && removed * SURVIVOR_NS > cost(modulus) {
                first.push(modulus);
            } else if removed * EXACT_NS > patterns_ns(modulus.q) {
                second.push(modulus);
            } else {
                continue;
            }
            survivors -= removed;
        }

        let mut plan = Self { first, second, classes: Vec::with_capacity(64), starts: [0; 65] };
        let length = shell.pairs() * form.real_share / shell.rows() as f64;
        for (z, &pattern) in form.two_adic().patterns().iter().enumerate() {
            plan.split(pattern as u64, length / BLOCK_BITS as f64);
            plan.starts[z + 1] = plan.classes.len() as u16;
        }
        plan
    }

    pub fn classes(&self, z: u64) -> &[Class] {
        let z = (z % 64) as usize;
        &self.classes[self.starts[z].into()..self.starts[z + 1].into()]
    }

    /// Appends the cheapest classes that hold the x in `mask`, for a row of that many blocks.
    fn split(&mut self, mask: u64, blocks: f64) {
        let (mut folded, mut best) = (mask, (f64::INFINITY, 0));
        for log_stride in (0..=6u8).rev().take_while(|_| blocks > 1.0) {
            let stride = 1u32 << log_stride;
            let count = (folded & u64::MAX >> (64 - stride)).count_ones();
            // Starting a class and overrunning its end cost about two blocks.
            let cost = f64::from(count) * (blocks / f64::from(stride) + 2.0);
            if cost <= best.0 {
                best = (cost, log_stride);
            }
            folded |= folded >> (stride / 2);
        }
        let log_stride = best.1;
        for residue in 0..1 << log_stride {
            let period = 64 >> log_stride;
            let bit = |t: usize| u128::from(mask >> residue >> (t << log_stride) & 1) << t;
            let word = match log_stride {
                0 => mask,
                _ => window((0..period).map(bit).sum(), period, 0),
            };
            if word != 0 {
                self.classes.push(Class { residue, log_stride, word });
            }
        }
    }
}

/// The smallest moduli, one for each prime: enough to thin the candidates, and more to choose from
/// while that is cheap beside the sieving.
fn worth_examining<'a>(form: &'a Form, load: &Load) -> Vec<&'a Modulus> {
    let mut moduli: Vec<&Modulus> = Vec::with_capacity(ODD_MODULI.len());
    let (mut survivors, mut allowance) = (load.candidates, load.blocks * BLOCK_NS);
    for (index, &(q, p)) in ODD_MODULI.iter().enumerate() {
        allowance -= density_ns(q);
        if allowance < 0.0 && survivors * EXACT_NS < 2.0 * (density_ns(q) + patterns_ns(q)) {
            break;
        }
        let modulus = form.odd_modulus(index);
        match moduli.iter_mut().find(|known| known.p == p) {
            Some(known) if (known.density - modulus.density) * load.blocks < table_ns(q) => {}
            Some(known) => *known = modulus,
            None => {
                survivors *= modulus.density;
                moduli.push(modulus);
            }
        }
    }
    moduli
}
