//! Elliptic curves over Q, and what can be read off one curve without a search.

mod change;
mod division_points;
mod elliptic_log;
mod function;
mod height;
mod height_corrections;
mod integral;
mod isogeny;
mod isogeny_class;
mod kernels;
mod local_data;
mod minimal;
mod model;
mod periods;
mod point;
mod real;
mod real_locus;
mod root_number;
mod tate;
mod torsion;
mod velu;

pub use change::ModelChange;
pub use elliptic_log::EllipticLog;
pub use function::{Function, FunctionField};
pub use height::{Heights, MAX_HEIGHT_BITS};
pub use isogeny::Isogeny;
pub use isogeny_class::{IsogenousCurve, IsogenyClass};
pub use local_data::LocalData;
pub use minimal::MinimalCurve;
pub use model::Curve;
pub use periods::{Periods, QuickPeriods};
pub use point::Point;
pub use real_locus::Component;
pub use tate::{Kodaira, Reduction};
pub use torsion::Torsion;
