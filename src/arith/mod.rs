//! Arithmetic that knows nothing of curves.

pub mod factor;
pub mod integer;
pub mod modular;
pub mod poly;
pub mod roots;
