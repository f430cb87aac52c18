//! Knots that repeat with the length of the domain.

use std::ops::Range;

use crate::check::checked_size;
use crate::memory::try_collect;
use crate::{KnotVector, Result};

/// The unclamped knots that repeat those inside the domain, with `copies` of each seam. Their
/// domain is a range of `periods`, of which period 0 is that of `basis`.
pub fn periodic_knots(
    basis: &KnotVector,
    copies: usize,
    periods: Range<isize>,
) -> Result<KnotVector> {
    let [start, end] = basis.domain();
    let inside = basis.between([start, end]);
    let length = end - start;
    let per_period = copies + inside.len();
    let knot = |index: isize| {
        let place = index.rem_euclid(per_period as isize) as usize;
        let x = place.checked_sub(copies).map_or(start, |i| inside[i]);
        // From the nearer end, which is then exact, and which no other knot may round to.
        match index.div_euclid(per_period as isize) {
            0 => x,
            1 if x == start => end,
            j @ 1.. => (end + ((j - 1) as f64 * length + (x - start))).max(end.next_up()),
            j => (start - ((-j - 1) as f64 * length + (end - x))).min(start.next_down()),
        }
    };
    let beyond = (basis.degree() + 1).saturating_sub(copies);
    let count = checked_size([periods.len(), per_period])? + copies + 2 * beyond;
    let first = periods.start * per_period as isize - beyond as isize;
    let mut knots = try_collect(count, (first..).take(count).map(knot))?;
    // A knot within rounding of a later seam can have passed it.
    knots.sort_unstable_by(f64::total_cmp);
    KnotVector::new(basis.degree(), knots)
}
