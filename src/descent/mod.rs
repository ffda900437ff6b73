//! Selmer groups, the bounds on the rank that they prove, and the covers that they give.

pub mod four;
pub mod three_isogeny;
pub mod tower;
mod twists;
pub mod two_isogeny;
pub mod two_selmer;
