//! Single B-splines, grouped by where they overlap an interval.
//!
//! B-splines with the same overlap give products with the same knots. As components of one spline
//! they share a collocation matrix and the weights of Algorithm 4, and keep their own results.

use std::ops::Range;

use anyhow::Result;
use spline_core::{KnotVector, Spline, checked_size};

/// The support of B-spline `i`.
pub(super) fn support(basis: &KnotVector, i: usize) -> [f64; 2] {
    [basis.knots()[i], basis.knots()[i + basis.degree() + 1]]
}

/// Each range of B-splines that overlap `interval` in the same part of positive length, and a
/// spline on just that part with those B-splines as its components.
pub(super) fn groups(
    basis: &KnotVector,
    interval: [f64; 2],
) -> Result<Vec<(Range<usize>, Spline)>> {
    let overlap =
        |j: usize| [support(basis, j)[0].max(interval[0]), support(basis, j)[1].min(interval[1])];
    let indices: Vec<usize> =
        (0..basis.dimension()).filter(|&j| overlap(j)[0] < overlap(j)[1]).collect();
    let groups = indices.chunk_by(|&a, &b| overlap(a) == overlap(b)).map(|group| {
        let range = group[0]..group[0] + group.len();
        Ok((range.clone(), b_splines(basis, range, overlap(group[0]))?))
    });
    groups.collect()
}

/// Some B-splines on an interval between knots. Leaving out the knots that do not matter there
/// makes it the domain, and rounds nothing.
pub(super) fn b_splines(
    basis: &KnotVector,
    range: Range<usize>,
    [start, end]: [f64; 2],
) -> Result<Spline> {
    let p = basis.degree();
    let t = basis.knots();
    let first = basis.span(start)? - p;
    let last = t.partition_point(|&knot| knot < end);
    checked_size([last - first, range.len()])?;
    let units: Vec<f64> =
        (first..last).flat_map(|i| range.clone().map(move |j| f64::from(i == j))).collect();
    Ok(Spline::tensor([KnotVector::new(p, &t[first..=last + p])?], range.len(), units)?)
}
