//! Selmer groups, the bounds on the rank that they prove, and the covers that they give.

pub mod two_isogeny;
