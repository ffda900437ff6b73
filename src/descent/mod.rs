//! Selmer groups, the bounds on the rank that they prove, and the covers that they give.

pub mod three_isogeny;
pub mod tower;
pub mod two_isogeny;
pub mod two_selmer;
