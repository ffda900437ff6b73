//! The cost of one lattice in the search along arcs, on one core: `cargo bench --bench lattice`.
#![allow(clippy::print_stdout)]

mod common;

use common::cpu_seconds;
use ecrec::arith::matrix::Matrix;
use ecrec::search::{ArcSearch, Precision};
use ecrec::simd::Level;
use ecrec::{Context, Result};
use fastrand::Rng;
use rug::Integer;

/// The dimension, a depth that takes some 20 ms, and the microseconds for each lattice of a C
/// program that reduces one lattice at a time, on an AMD EPYC with AVX-512.
const CASES: [(usize, u32, f64); 3] = [(4, 15, 0.4), (8, 12, 4.1), (16, 8, 110.0)];
/// Bits by which the coefficients shrink from term to term, as on the arcs of a cover.
const DECAY: u32 = 4;
const ARCS: usize = 8;
const RUNS: u32 = 20;

fn random_arc(rng: &mut Rng, n: usize, depth: u32) -> Matrix {
    let Precision { bits, terms } = Precision::for_depth(n, depth, DECAY.into());
    let words = bits / 64;
    Matrix::from_fn(n, terms, |_, j| {
        let long = (0..words).fold(Integer::from(rng.i64(..)), |x, _| (x << 64u32) + rng.u64(..));
        long >> (DECAY * j as u32)
    })
}

fn main() -> Result<()> {
    let (context, mut rng) = (Context::default().with_threads(1), Rng::with_seed(1));
    println!(
        "Microseconds for one lattice, start of each tree included ({})",
        Level::detected().name()
    );
    println!("{:>3} {:>8} {:>10} {:>10} {:>8}", "n", "ecrec", "predicted", "prototype", "ratio");
    for (n, depth, prototype) in CASES {
        let arcs: Vec<_> = (0..ARCS).map(|_| random_arc(&mut rng, n, depth)).collect();
        let search = ArcSearch::new(&arcs, &[Matrix::identity(n)], &context)?;
        let start = cpu_seconds();
        for _ in 0..RUNS {
            search.search(depth, &mut search.jobs(depth)?, |_| None::<()>, &context)?;
        }
        let seconds = (cpu_seconds() - start) / f64::from(RUNS);
        let lattices = (ARCS * ((2 << depth) - 2)) as f64;
        let [measured, predicted] = [seconds, search.seconds(depth)].map(|s| 1e6 * s / lattices);
        let ratio = prototype / measured;
        println!("{n:>3} {measured:>8.3} {predicted:>10.3} {prototype:>10.1} {ratio:>7.1}x");
    }
    Ok(())
}
