//! Arithmetic that knows nothing of curves.

pub mod coprime;
pub mod f2;
pub mod factor;
pub mod formula;
pub mod integer;
pub mod lll;
pub mod matrix;
pub mod modular;
pub mod place;
pub mod poly;
pub mod primes;
pub mod real_roots;
pub mod roots;
pub mod split_forms;
