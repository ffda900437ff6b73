//! The generator of a curve of rank 1 from its L-series.
//!
//! A Heegner sum gives the elliptic logarithm of a known multiple of the generator, and so a short
//! list of candidates for its own. An error of exp(−ν) takes about ν·N/90 terms at conductor N, so
//! the ways to recognise the point from a candidate compete on ν:
//!
//! | the point of height h is recognised | ν    | nats of h needed |
//! |-------------------------------------|------|------------------|
//! | by the continued fraction of x      | 2h   |                  |
//! | by the denominator of x             | h/2  | h                |
//! | on a 2-covering                     | h/3  |                  |
//! | on a 4-covering                     | h/12 |                  |
//! | on a 4-covering, with 5 forms       | h/20 | h/4              |
//! | on a 4-covering, with 13 forms      | h/31 | 5h/12            |
//! | on a 3-, 6- or 12-covering          | h/6, h/30 or h/132 |    |
//! | on a cover of degree 32 or 64       | h/28 or h/60 |          |
//!
//! Silverman's method makes no sum, and searches exp(h/31) arcs of a 4-covering or exp(h/156) of
//! a 12-covering in its place.
//!
//! The index of the sum and the height rest on the formula of Birch and Swinnerton-Dyer, but every
//! point is checked exactly.

mod abscissa;
mod base;
mod denominator;
mod forms;
mod logarithms;
mod on_covers;
mod on_towers;
mod plan;
mod rank_one;
mod scaled;
mod silverman;
mod sum;

pub use abscissa::Abscissa;
pub use denominator::Denominator;
pub use logarithms::{Demand, Logarithms, Recogniser};
pub use on_covers::OnCovers;
pub use on_towers::{Gauge, OnTowers};
pub use rank_one::RankOne;
pub use scaled::Degree;
pub use silverman::{SilvermanCover, Sought};
pub use sum::HeegnerSum;
