//! Arithmetic that knows nothing of curves.

pub mod coprime;
pub mod factor;
pub mod integer;
pub mod modular;
pub mod poly;
pub mod roots;
