//! Bounds on the distance between two arcs.

use super::curve::{Curve, point_and_tangent};
use super::squared::SquaredDistance;
use crate::Result;

/// Gauss–Newton steps towards the foot of a perpendicular. They converge quadratically for
/// curves that meet, where halving would gain one bit at a time.
const PROJECTION_STEPS: usize = 3;

/// A part of one piece of each curve.
#[derive(Clone, Copy)]
pub(super) struct Arcs {
    pub pieces: [usize; 2],
    pub intervals: [[f64; 2]; 2],
}

/// The nearest pair of points so far.
#[derive(Clone, Copy)]
pub(super) struct Nearest {
    pub distance: f64,
    pub parameters: [f64; 2],
}

pub(super) struct Bounder<'a> {
    curves: &'a [Curve; 2],
    pub nearest: Nearest,
    /// The weighted and the Cartesian Bézier points of the two arcs.
    weighted: [Vec<f64>; 2],
    cartesian: [Vec<f64>; 2],
    /// A point and tangent on each arc.
    samples: [Vec<f64>; 2],
    squared: SquaredDistance,
}

impl<'a> Bounder<'a> {
    pub(super) fn new(curves: &'a [Curve; 2]) -> Self {
        Self {
            curves,
            nearest: Nearest { distance: f64::INFINITY, parameters: [0.0; 2] },
            weighted: Default::default(),
            cartesian: Default::default(),
            samples: Default::default(),
            squared: SquaredDistance::new(
                [curves[0].degree, curves[1].degree],
                curves[0].components,
            ),
        }
    }

    /// A lower bound on the distance between the arcs, and which of them is the longer. Pairs of
    /// points on them update `nearest`. The dearer bound is skipped if the cheaper one is already
    /// within `gap` of that.
    pub(super) fn examine(&mut self, arcs: &Arcs, gap: f64) -> Result<(f64, usize)> {
        let n = self.curves[0].components;
        for (i, curve) in self.curves.iter().enumerate() {
            curve.arc(arcs.pieces[i], arcs.intervals[i], &mut self.weighted[i]);
            self.cartesian[i].clear();
            for point in self.weighted[i].chunks(n + 1) {
                self.cartesian[i].extend(point[..n].iter().map(|x| x / point[n]));
            }
        }
        for ends in [[0, 0], [0, 1], [1, 0], [1, 1]] {
            let [p, q] =
                [0, 1].map(|i| &self.cartesian[i][ends[i] * self.curves[i].degree * n..][..n]);
            self.offer(arcs, ends.map(|end| end as f64), length(p, q));
        }
        self.project(arcs);

        let mut lower = self.separation();
        if lower < self.nearest.distance - gap {
            lower = lower.max(self.squared.lower_bound(&self.cartesian, &self.weighted)?);
        }
        let [a, b] = self.cartesian.each_ref().map(|points| {
            points.chunks(n).zip(points[n..].chunks(n)).map(|(p, q)| length(p, q)).sum::<f64>()
        });
        Ok((lower, usize::from(b > a)))
    }

    fn offer(&mut self, arcs: &Arcs, at: [f64; 2], distance: f64) {
        if distance < self.nearest.distance {
            let parameters = [0, 1].map(|i| {
                let [start, end] = arcs.intervals[i];
                self.curves[i].parameter(arcs.pieces[i], start + at[i] * (end - start))
            });
            self.nearest = Nearest { distance, parameters };
        }
    }

    /// Drops a perpendicular from the middle of the first arc onto the second.
    fn project(&mut self, arcs: &Arcs) {
        let (n, mut t) = (self.curves[0].components, 0.5);
        self.sample(0, 0.5);
        for _ in 0..=PROJECTION_STEPS {
            self.sample(1, t);
            let (p, (q, tangent)) = (&self.samples[0][..n], self.samples[1].split_at(n));
            let along: f64 = (0..n).map(|c| (p[c] - q[c]) * tangent[c]).sum();
            let step = along / (dot(tangent, tangent) * self.curves[1].degree as f64);
            self.offer(arcs, [0.5, t], length(p, q));
            if !step.is_finite() || (t + step).clamp(0.0, 1.0) == t {
                break;
            }
            t = (t + step).clamp(0.0, 1.0);
        }
    }

    fn sample(&mut self, curve: usize, t: f64) {
        self.samples[curve].clone_from(&self.weighted[curve]);
        point_and_tangent(&mut self.samples[curve], self.curves[curve].components, t);
    }

    /// The gap between the control points along the last perpendicular. It is exact for parallel
    /// lines, and unlike a squared distance it stays accurate when the arcs nearly touch.
    fn separation(&mut self) -> f64 {
        let n = self.curves[0].components;
        let [direction, foot] = &mut self.samples;
        let distance = length(&direction[..n], &foot[..n]);
        if distance == 0.0 {
            return 0.0;
        }
        direction.iter_mut().zip(&*foot).for_each(|(p, q)| *p = (*p - q) / distance);
        let [a, b] = self
            .cartesian
            .each_ref()
            .map(|points| points.chunks(n).map(|point| dot(point, direction)));
        (a.fold(f64::INFINITY, f64::min) - b.fold(f64::NEG_INFINITY, f64::max)).max(0.0)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn squared_length(p: &[f64], q: &[f64]) -> f64 {
    p.iter().zip(q).map(|(p, q)| (p - q) * (p - q)).sum()
}

fn length(p: &[f64], q: &[f64]) -> f64 {
    squared_length(p, q).sqrt()
}
