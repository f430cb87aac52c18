//! Cutting the spans of a patch, for samples and for the knots of a space.

use std::iter::repeat_n;

use spline_core::internal::check::check_argument;
use spline_core::internal::memory::{reserve, try_push, with_capacity};
use spline_core::internal::numeric::Step;
use spline_core::{KnotVector, MAX_DEGREE, checked_size};

use crate::Result;

/// The parameters that lie at these shares of each span, from 0 at its start to 1 at its end.
pub(super) fn in_each_span(
    basis: &KnotVector,
    shares: impl ExactSizeIterator<Item = f64> + Clone,
) -> Result<Vec<f64>> {
    let breakpoints = basis.try_breakpoints()?;
    // There is room for the end of the domain too.
    let mut points = with_capacity(checked_size([breakpoints.len() - 1, shares.len()])? + 1)?;
    for &[start, end] in breakpoints.array_windows() {
        let point = |share: f64| Step::unit(share).mix(start, end).clamp(start, end);
        points.extend(shares.clone().map(point));
    }
    Ok(points)
}

/// The parameters that cut each span into equal parts, with the breakpoints among them.
pub(super) fn split_points(basis: &KnotVector, parts: usize) -> Result<Vec<f64>> {
    let mut points = in_each_span(basis, (0..parts).map(|k| k as f64 / parts as f64))?;
    points.push(basis.domain()[1]);
    Ok(points)
}

/// The clamped knots of a degree that are as smooth as a patch's at its breakpoints, as far as the
/// degree allows, but at least continuous. Simple knots cut each span into `splits` parts.
pub(super) fn split(of_patch: &KnotVector, degree: usize, splits: usize) -> Result<KnotVector> {
    let points = split_points(of_patch, splits)?;
    let is_fine = points.is_sorted_by(|a, b| a < b);
    let expected = "few enough that rounding keeps the knots of the shortest span apart";
    check_argument("splits", expected, splits as f64, is_fine)?;
    let [start, end] = of_patch.domain();
    let mut breakpoints = vec![start];
    for (k, &knot) in points[..points.len() - 1].iter().enumerate().skip(1) {
        let as_smooth =
            |copies: usize| degree.saturating_add(copies).saturating_sub(of_patch.degree());
        let copies = if k % splits == 0 { as_smooth(of_patch.copies_of(knot).len()) } else { 1 };
        // A degree past the limit is refused below.
        let copies = copies.clamp(1, degree.min(MAX_DEGREE));
        reserve(&mut breakpoints, copies)?;
        breakpoints.extend(repeat_n(knot, copies));
    }
    try_push(&mut breakpoints, end)?;
    Ok(KnotVector::open(degree, &breakpoints, 1)?)
}
