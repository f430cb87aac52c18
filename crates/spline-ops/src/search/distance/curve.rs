//! A curve as Bézier pieces in a tree of boxes.

use std::ops::Range;

use crate::{Nurbs, Result};

pub(super) struct Curve {
    pub degree: usize,
    pub components: usize,
    /// For each piece, degree + 1 points (w·P, w).
    points: Vec<f64>,
    /// For each piece, its first and last parameter.
    spans: Vec<[f64; 2]>,
    /// The tree, with the root last.
    pub groups: Vec<Group>,
}

/// Consecutive pieces, and the box around their control points.
pub(super) struct Group {
    pub first_piece: usize,
    pub halves: Option<[usize; 2]>,
    sides: Vec<[f64; 2]>,
}

impl Group {
    pub(super) fn distance(&self, other: &Self) -> f64 {
        let gaps = self
            .sides
            .iter()
            .zip(&other.sides)
            .map(|(a, b)| (a[0] - b[1]).max(b[0] - a[1]).max(0.0));
        gaps.map(|gap| gap * gap).sum::<f64>().sqrt()
    }

    pub(super) fn size(&self) -> f64 {
        self.sides.iter().map(|side| side[1] - side[0]).sum()
    }
}

impl Curve {
    pub(super) fn new(curve: &Nurbs) -> Result<Self> {
        let (basis, bezier) = (curve.points().basis()?, curve.to_bezier(0)?);
        let (degree, components) = (basis.degree(), curve.points().components());
        let cartesian = bezier.points().coefficients();
        let mut points = Vec::with_capacity(cartesian.len() / components * (components + 1));
        for (i, point) in cartesian.chunks(components).enumerate() {
            let weight = bezier.weights().map_or(1.0, |weights| weights[i]);
            points.extend(point.iter().map(|x| x * weight).chain([weight]));
        }
        // At a jump the value belongs to the next piece, so this one stops just short of it.
        let (breakpoints, knots) = (basis.breakpoints(), basis.knots());
        let spans = breakpoints.windows(2).map(|span| {
            let first_copy = knots.partition_point(|&t| t < span[1]);
            let jumps = knots[first_copy + degree] == span[1] && span[1] < basis.domain()[1];
            [span[0], if jumps { span[1].next_down() } else { span[1] }]
        });
        let mut curve =
            Self { degree, components, points, spans: spans.collect(), groups: Vec::new() };
        curve.add_group(0..curve.spans.len(), cartesian);
        Ok(curve)
    }

    fn add_group(&mut self, pieces: Range<usize>, cartesian: &[f64]) -> usize {
        let widen = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let (n, middle) = (self.components, pieces.start.midpoint(pieces.end));
        let (halves, sides) = if pieces.len() == 1 {
            let points =
                &cartesian[pieces.start * (self.degree + 1) * n..][..(self.degree + 1) * n];
            let side = |c: usize| {
                points.chunks(n).fold([points[c]; 2], |side, point| widen(side, [point[c]; 2]))
            };
            (None, (0..n).map(side).collect())
        } else {
            let halves = [pieces.start..middle, middle..pieces.end]
                .map(|half| self.add_group(half, cartesian));
            let [a, b] = halves.map(|half| &self.groups[half].sides);
            (Some(halves), a.iter().zip(b).map(|(a, b)| widen(*a, *b)).collect())
        };
        self.groups.push(Group { first_piece: pieces.start, halves, sides });
        self.groups.len() - 1
    }

    /// The parameter of the curve at `t` in [0, 1] on a piece.
    pub(super) fn parameter(&self, piece: usize, t: f64) -> f64 {
        let [start, end] = self.spans[piece];
        ((1.0 - t) * start + t * end).clamp(start, end)
    }

    /// The weighted Bézier points of a part of a piece, by de Casteljau's algorithm.
    pub(super) fn arc(&self, piece: usize, [start, end]: [f64; 2], points: &mut Vec<f64>) {
        let (n, size) = (self.components + 1, (self.degree + 1) * (self.components + 1));
        points.clear();
        points.extend_from_slice(&self.points[piece * size..][..size]);
        for level in 1..=self.degree {
            for i in (level * n..size).rev() {
                points[i] = (1.0 - end) * points[i - n] + end * points[i];
            }
        }
        let (stay, go) = ((end - start) / end, start / end);
        for level in 1..=self.degree {
            for i in 0..size - level * n {
                points[i] = stay * points[i] + go * points[i + n];
            }
        }
    }
}

/// Replaces weighted Bézier points by the Cartesian point at `t` in [0, 1], followed by the
/// tangent there divided by the degree.
pub(super) fn point_and_tangent(points: &mut Vec<f64>, components: usize, t: f64) {
    let n = components + 1;
    if points.len() == n {
        points.extend_from_within(..);
    }
    for len in (2 * n..points.len()).rev().step_by(n) {
        for i in 0..len + 1 - n {
            points[i] = (1.0 - t) * points[i] + t * points[i + n];
        }
    }
    let (w0, w1) = (points[components], points[n + components]);
    let weight = (1.0 - t) * w0 + t * w1;
    for c in 0..components {
        let (a, b) = (points[c], points[n + c]);
        points[c] = ((1.0 - t) * a + t * b) / weight;
        points[components + c] = (b - a - points[c] * (w1 - w0)) / weight;
    }
    points.truncate(2 * components);
}
