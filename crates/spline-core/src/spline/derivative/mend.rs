//! Differentiating as if a sliver were not there.

use std::iter::repeat_n;

use super::gaps::{self, THIN};
use super::rise::{Course, Rise};
use crate::memory::{copied, reserve};
use crate::{Result, Spline};

/// The spline with knots that differ by rounding made equal, wherever that changes it by no more
/// than rounding; or nothing, if it has no such knots.
///
/// All directions are merged, because after one derivative the rounding is no longer known.
pub(super) fn merge_rounded_knots(f: &Spline) -> Result<Option<Spline>> {
    let mut merged: Option<Spline> = None;
    for (direction, basis) in f.bases().iter().enumerate() {
        if basis.degree() == 0 || gaps::find(basis, THIN, basis.rounding())?.is_empty() {
            continue;
        }
        let (history, domain) = (f.history, basis.domain());
        let f = Spline { history, ..merged.as_ref().unwrap_or(f).restrict(direction, domain)? };
        let basis = &f.bases()[direction];
        let mut knots = copied(basis.knots())?;
        for gap in gaps::find(basis, THIN, basis.rounding())? {
            if Rise::across(&f, direction, gap)?.courses.iter().all(|course| course.is_tame()) {
                // At a jump the value is from the right, so both knots then get that of the piece
                // beyond the sliver. The domain stays as it is.
                let kept = if gap.ends[1] == domain[1] { domain[1] } else { gap.ends[0] };
                knots[gap.knots[0]..=gap.knots[1]].fill(kept);
            }
        }
        let moved = f.on_moved_knots(direction, knots, copied(f.coefficients())?)?;
        merged = Some(Spline { history, ..moved });
    }
    Ok(merged)
}

/// Replaces a derivative across each gap by the tangent line of the piece beside it, in the fibres
/// that are tame there.
///
/// The gap is first cut off by a jump at each end. The next derivative then finds it tame again,
/// where it would have found this one's rounding error.
pub(super) fn bridge(slopes: Spline, direction: usize, rises: &[Rise]) -> Result<Spline> {
    let rises = || rises.iter().filter(|rise| rise.courses.iter().any(|course| course.is_tame()));
    let basis = &slopes.bases()[direction];
    let (p, mut inserted) = (basis.degree(), Vec::new());
    for x in rises().flat_map(|rise| rise.gap.ends) {
        reserve(&mut inserted, p + 1)?;
        inserted.extend(repeat_n(x, p + 1 - basis.copies_of(x).len()));
    }
    let slopes = if inserted.is_empty() { slopes } else { slopes.refine(direction, &inserted)? };

    let (basis, stride) = (slopes.bases()[direction].clone(), slopes.stride(direction));
    let (t, n) = (basis.knots(), basis.dimension());
    let mut values = copied(slopes.coefficients())?;
    for Rise { gap, courses } in rises() {
        let [first, end] = gap.ends.map(|x| basis.copies_of(x).start);
        for (fibre, course) in courses.iter().enumerate() {
            let c = &mut values[fibre / stride * n * stride + fibre % stride..];
            // The coefficient at the near end of the piece, and the index of its slope there.
            let (x, near, i) = match course {
                Course::AsLeft => (gap.ends[0], first - 1, first - 1),
                Course::AsRight => (gap.ends[1], end, end + 1),
                _ => continue,
            };
            let slope = if p == 0 {
                0.0
            } else {
                (c[i * stride] - c[(i - 1) * stride]) / (t[i + p] - t[i])
            };
            for k in first..end {
                let offsets: f64 = t[k + 1..=k + p].iter().map(|knot| knot - x).sum();
                c[k * stride] = c[near * stride] + slope * offsets;
            }
        }
    }
    Spline::computed(slopes.bases().to_vec(), slopes.components(), values)
}
