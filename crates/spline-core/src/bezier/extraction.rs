//! Bézier extraction: from B-spline coefficients to the Bézier points on any part of a span.
//!
//! The part [x, z] takes the p + 1 coefficients that are alive on its span, and inserts x and then
//! z until each is there p times. That is at most p² convex steps.

use fearless_simd::prelude::*;

use crate::check::{check_overflow, checked_size};
use crate::interrupt::Pace;
use crate::memory::{with_capacity, zeros};
use crate::numeric::blend::{Blend, Step};
use crate::numeric::lanes::{LANES, Lanes, room};
use crate::numeric::transpose::{evenly, gather, scatter};
use crate::simd::{dispatch, level};
use crate::{KnotVector, Result, Spline};

/// The Bézier points between each two `breakpoints` in turn, in place of the coefficients along one
/// direction, whose neighbours are `stride` apart.
///
/// The breakpoints ascend within the domain, and include all the knots that lie between them.
pub fn extract(
    basis: &KnotVector,
    breakpoints: &[f64],
    coefficients: &[f64],
    stride: usize,
) -> Result<Vec<f64>> {
    let p = basis.degree();
    let lines = coefficients.len() / basis.dimension();
    let size = (p + 1) * stride;
    let parts = breakpoints.len() - 1;
    let mut points = zeros(checked_size([lines, parts, p + 1])?)?;
    let mut buffer = Vec::new();
    let mut pace = Pace::default();
    let blocks = coefficients.chunks_exact(basis.dimension() * stride);
    for (block, pieces) in blocks.zip(points.chunks_exact_mut((parts * size).max(1))) {
        let mut span = p;
        let mut span_of = |start: f64| {
            span = basis.span_near(start, span);
            span
        };
        let mut eights = pieces.chunks_exact_mut(LANES * size);
        let mut later = breakpoints;
        for pieces in &mut eights {
            pace.advance((p + 1) * pieces.len())?;
            let spans = std::array::from_fn(|lane| span_of(later[lane]));
            let eight = EightParts { basis, spans, breakpoints: later };
            let buffer = room(&mut buffer, 2 * p + size)?;
            dispatch!(level(), simd => eight.extract(simd, block, stride, buffer, pieces));
            later = &later[LANES..];
        }
        for (piece, &part) in eights.into_remainder().chunks_mut(size).zip(later.array_windows()) {
            pace.advance((p + 1) * size)?;
            let span = span_of(part[0]);
            piece.copy_from_slice(&block[(span - p) * stride..][..size]);
            to_bezier(basis, span, part, piece, stride);
        }
    }
    check_overflow(&points)?;
    Ok(points)
}

/// Consecutive parts, one in each lane, with the span that each lies in.
struct EightParts<'a> {
    basis: &'a KnotVector,
    spans: [usize; LANES],
    breakpoints: &'a [f64],
}

impl EightParts<'_> {
    /// The same as [`to_bezier`] on each, since a step that a part does not need changes nothing.
    #[inline(always)]
    fn extract<S: Simd>(
        &self,
        simd: S,
        coefficients: &[f64],
        stride: usize,
        buffer: &mut [Lanes],
        pieces: &mut [f64],
    ) {
        let p = self.basis.degree();
        let (knots, points) = buffer.split_at_mut(2 * p);
        gather(simd, self.basis.knots(), &self.spans.map(|span| (span + 1 - p) as u32), 1, knots);
        gather(simd, coefficients, &self.spans.map(|span| ((span - p) * stride) as u32), 1, points);
        let ends = [0, 1].map(|side| Lanes(std::array::from_fn(|i| self.breakpoints[i + side])));
        let missing = [
            knots[..p].iter().filter(|knot| knot.0 != ends[0].0).count(),
            knots[p..].iter().filter(|knot| knot.0 != ends[1].0).count(),
        ];
        insert_ends(
            knots,
            ends,
            missing,
            #[inline(always)]
            |[low, x, high], left, target| {
                let blend = Blend::at(low.load(simd), x.load(simd), high.load(simd));
                for j in 0..stride {
                    let left = left * stride + j;
                    let mixed =
                        blend.mix(points[left].load(simd), points[left + stride].load(simd));
                    points[target * stride + j].store(mixed);
                }
            },
        );
        scatter(simd, points, &evenly(points.len(), LANES), 1, pieces);
    }
}

/// The Bézier points of a spline on a box that lies within one span of each variable, in row-major
/// order with the component last.
pub fn piece_on(f: &Spline, intervals: &[[f64; 2]]) -> Result<Vec<f64>> {
    let bases = f.bases();
    let spans = bases.iter().zip(intervals).map(|(basis, [start, _])| basis.span(*start));
    let spans = spans.collect::<Result<Vec<_>>>()?;
    let mut stride = bases.iter().fold(f.components(), |n, basis| n * (basis.degree() + 1));
    let mut points = with_capacity(stride)?;
    push_alive(f.coefficients(), bases, &spans, &mut points);
    for ((basis, span), &interval) in bases.iter().zip(spans).zip(intervals) {
        stride /= basis.degree() + 1;
        to_bezier(basis, span, interval, &mut points, stride);
    }
    Ok(points)
}

/// Appends the coefficients of the B-splines that are alive on one span of each variable.
fn push_alive(coefficients: &[f64], bases: &[KnotVector], spans: &[usize], out: &mut Vec<f64>) {
    let stride = coefficients.len() / bases[0].dimension();
    let alive = &coefficients[(spans[0] - bases[0].degree()) * stride..(spans[0] + 1) * stride];
    if bases.len() == 1 {
        return out.extend_from_slice(alive);
    }
    alive.chunks(stride).for_each(|slab| push_alive(slab, &bases[1..], &spans[1..], out));
}

/// Turns the coefficients that are alive on a span into the Bézier points on a part of it, along
/// the middle axis of an array of shape (any, p + 1, `stride`).
#[inline]
pub fn to_bezier(
    basis: &KnotVector,
    span: usize,
    [start, end]: [f64; 2],
    points: &mut [f64],
    stride: usize,
) {
    let p = basis.degree();
    let knots = &basis.knots()[span + 1 - p..=span + p];
    let missing = [
        knots[..p].iter().filter(|&&knot| knot < start).count(),
        knots[p..].iter().filter(|&&knot| knot > end).count(),
    ];
    let mut rest = points;
    while let Some((block, later)) = rest.split_at_mut_checked((p + 1) * stride) {
        insert_ends(knots, [start, end], missing, |[low, x, high], left, target| {
            let step = Step::at(low, x, high);
            for j in 0..stride {
                let left = left * stride + j;
                block[target * stride + j] = step.mix(block[left], block[left + stride]);
            }
        });
        rest = later;
    }
}

/// The steps of an extraction, for knots that are single numbers or vectors of them.
///
/// `knots` are the p on each side of the span, and `missing` counts those on each side that differ
/// from that end of the part. `mix([low, x, high], left, target)` must combine the points `left`
/// and `left + 1` as `low` and `high` combine to give x, and store that as the point `target`.
#[inline(always)]
pub(crate) fn insert_ends<K: Copy>(
    knots: &[K],
    [start, end]: [K; 2],
    missing: [usize; 2],
    mut mix: impl FnMut([K; 3], usize, usize),
) {
    let p = knots.len() / 2;
    for level in 0..missing[0] {
        for i in 0..missing[0] - level {
            mix([knots[level + i], start, knots[p + i]], i, i);
        }
    }
    for level in 0..missing[1] {
        for i in (p - missing[1] + level..p).rev() {
            mix([start, end, knots[p + i - level]], i, i + 1);
        }
    }
}
