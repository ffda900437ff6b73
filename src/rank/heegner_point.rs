//! The generator of a curve of analytic rank 1, by Heegner's method alone.

use super::{GroupSearch, Method};
use crate::curve::{Curve, Point};
use crate::{Context, Error, Result};

/// A point of `curve` that is proved to generate its rational points modulo torsion.
///
/// A curve whose analytic rank is not 1 is [`Error::Invalid`]; that the rank is 3 or more, and not
/// 1, is a numerical verdict. The time grows as the conductor times the height.
pub fn heegner_point(curve: &Curve, context: &Context) -> Result<Point> {
    let not_rank_one = |found: String| {
        Error::Invalid(format!("a Heegner point needs analytic rank 1, and this curve has {found}"))
    };
    let mut search = GroupSearch::new(curve.clone(), Method::Heegner);
    if search.root_number(context)? > 0 {
        return Err(not_rank_one("root number +1, so its analytic rank is even".into()));
    }
    search.analyse(context)?;
    match search.report().rank.map(|rank| rank.value) {
        Some(1) => search.complete(context)?,
        Some(rank) => return Err(not_rank_one(format!("analytic rank {rank}"))),
        None => {
            context.check()?;
            let why = "the conductor is too large for an L-value within the time or the limits";
            return Err(Error::Limit(why.into()));
        }
    }
    let mut report = search.report();
    let out_of_reach = || Error::Limit("the Heegner point of this curve is out of reach".into());
    report.generators.pop().filter(|_| report.saturated).ok_or_else(out_of_reach)
}
