//! Merging breakpoints, which are distinct and in ascending order.

use spline_core::KnotVector;
use spline_core::internal::memory::reserve;
use spline_core::internal::numeric::sort_distinct;

use crate::Result;

/// Adds parameters, which may repeat and come in any order.
pub(crate) fn add_breakpoints(
    breakpoints: &mut Vec<f64>,
    more: impl Iterator<Item = f64>,
) -> Result<()> {
    reserve(breakpoints, more.size_hint().0)?;
    breakpoints.extend(more);
    sort_distinct(breakpoints);
    Ok(())
}

/// The ends of an interval, and all the distinct knots that some bases have inside it.
pub(crate) fn common_breakpoints(bases: &[&KnotVector], interval: [f64; 2]) -> Result<Vec<f64>> {
    let mut breakpoints = interval.to_vec();
    for basis in bases {
        add_breakpoints(&mut breakpoints, basis.between(interval).iter().copied())?;
    }
    Ok(breakpoints)
}
