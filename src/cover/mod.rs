//! Curves of genus one that cover an elliptic curve: their models and their maps down.

mod arc_cover;
mod cubic;
mod deepening;
mod flow;
mod local;
mod model;
mod pencil;
mod quartic;
mod theta;
mod zoom;

pub use arc_cover::{ArcCover, Embedding};
pub use cubic::Cubic;
pub use deepening::{Deepening, Outcome};
pub use local::Equations;
pub use pencil::{Pencil, PencilHeights};
pub use quartic::Quartic;
pub use theta::{Chart, Models, Span, ThetaCover};
