//! Arithmetic that knows nothing of curves.

pub mod complex;
pub mod coprime;
pub mod discs;
pub mod elimination;
pub mod f2;
pub mod factor;
pub mod float_lll;
pub mod formula;
pub mod hermite;
pub mod integer;
pub mod lll;
pub mod matrix;
pub mod modular;
pub mod padic;
pub mod place;
pub mod poly;
pub mod prime_field;
pub mod primes;
pub mod real_roots;
pub mod reconstruction;
pub mod ring;
pub mod roots;
pub mod series;
pub mod split_forms;
pub mod ternary;
pub mod word_roots;
