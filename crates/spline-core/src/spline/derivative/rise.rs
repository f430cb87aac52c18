//! What a spline does across a sliver.

use std::ops::Range;

use super::gaps::Gap;
use crate::interrupt::checkpoint;
use crate::memory::with_capacity;
use crate::numeric::scale::largest;
use crate::{Result, Spline};

/// The rounding in a coefficient, in units of (degree + 2)·ε times the largest one nearby. One
/// product takes up to 2, and this leaves room for a chain of operations.
const ROUNDINGS: f64 = 64.0;

/// A rise by this much of the coefficients is not the rounding of an earlier derivative: that
/// one would have been in doubt itself.
const REAL: f64 = 1e-3;

/// What one fibre does: one component, along the direction, at one index of the other directions.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Course {
    /// It goes on with the slope that it has on the left, up to rounding.
    AsLeft,
    AsRight,
    /// It really rises or falls.
    Steep,
    Unclear,
}

/// The course of each fibre across one gap.
pub(super) struct Rise {
    pub gap: Gap,
    pub courses: Vec<Course>,
}

impl Rise {
    /// For a clamped spline of degree 1 or more. If the gap has too few knots for the first
    /// derivative to divide by its width, this is about the last derivative before one does.
    pub(super) fn across(f: &Spline, direction: usize, gap: Gap) -> Result<Self> {
        checkpoint()?;
        let (basis, stride) = (&f.bases()[direction], f.stride(direction));
        let (p, t, n) = (basis.degree(), basis.knots(), basis.dimension());
        let levels = (p + 1).saturating_sub(gap.copies());
        let q = p - levels;
        // Slope i is the difference of coefficients i and i − 1 over the distance from tᵢ to tᵢ₊q.
        let inside = gap.knots[0].max(1)..(gap.knots[1] + 1 - q).min(n);
        let rows = inside.start.saturating_sub(2 + levels)..(inside.end + 1).min(n);
        let blocks = || f.coefficients().chunks(n * stride);

        // All fibres share a scale, since one that should be zero holds nothing but rounding. It
        // comes from the spans on both sides, since the spline may cross zero here.
        let nearby = rows.start.saturating_sub(p) * stride..(rows.end + p).min(n) * stride;
        let scale = blocks().map(|block| largest(&block[nearby.clone()])).fold(0.0, f64::max);
        let mut growth = vec![1.0; rows.len()];
        differences(&mut growth, &rows, t, p, levels, |a, b| a + b);
        let growth = largest(&growth[levels..]);
        let noise =
            ROUNDINGS * (p + 2) as f64 * f64::EPSILON * scale.max(f.history.cancelled) * growth;

        let jumps_on_right = gap.knots[1] > p && t[gap.knots[1] - p] == gap.ends[1];
        let mut courses = with_capacity(f.coefficients().len() / n)?;
        let mut c = vec![0.0; rows.len()];
        for fibre in blocks().flat_map(|block| (0..stride).map(move |k| &block[k..])) {
            c.iter_mut().zip(rows.clone()).for_each(|(c, i)| *c = fibre[i * stride]);
            differences(&mut c, &rows, t, p, levels, |a, b| b - a);
            let change = |i: usize| c[i - rows.start] - c[i - 1 - rows.start];
            let slope = |i: usize| (1..n).contains(&i).then(|| change(i) / (t[i + q] - t[i]));
            let slopes = [slope(inside.start - 1), slope(inside.end)];
            // Knots that differ by rounding move the values by as much, whichever slope holds.
            let steepest = slopes.iter().flatten().fold(0.0, |most: f64, s| most.max(s.abs()));
            let allowed = noise + if gap.is_rounding { 4.0 * steepest * gap.width() } else { 0.0 };
            let [off_left, off_right] = slopes.map(|slope| {
                let open = inside.clone().filter(|&i| t[i] < t[i + q]);
                let off = |s: f64| open.map(move |i| (change(i) - s * (t[i + q] - t[i])).abs());
                slope.map_or(f64::INFINITY, |s| off(s).fold(0.0, f64::max))
            });
            // A jump on the right alone leaves the sliver with the piece on its left.
            let prefers_left = jumps_on_right && t[gap.knots[0] + p] != gap.ends[0];
            courses.push(match (off_left <= allowed, off_right <= allowed) {
                (true, right) if prefers_left || !right => Course::AsLeft,
                (_, true) => Course::AsRight,
                _ if off_left.min(off_right) >= REAL * scale * growth => Course::Steep,
                _ => Course::Unclear,
            });
        }
        Ok(Self { gap, courses })
    }
}

impl Course {
    /// Whether the sliver makes no difference to this fibre.
    pub(super) fn is_tame(self) -> bool {
        matches!(self, Self::AsLeft | Self::AsRight)
    }
}

/// Differentiates the coefficients `rows` of degree p so many times, in place and from the back.
fn differences(
    c: &mut [f64],
    rows: &Range<usize>,
    t: &[f64],
    p: usize,
    levels: usize,
    difference: impl Fn(f64, f64) -> f64,
) {
    for level in 0..levels {
        for k in (level + 1..c.len()).rev() {
            let i = rows.start + k;
            c[k] = difference(c[k - 1], c[k]) / (t[i + p - level] - t[i]) * (p - level) as f64;
        }
    }
}
