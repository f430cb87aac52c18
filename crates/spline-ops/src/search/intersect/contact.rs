//! How two arcs meet: in one point if their tangents never agree, or all along a stretch.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::search::newton::{Best, Place};
use crate::search::pair::{Arcs, Pair};
use crate::search::shape::dot;

/// The widest cone of a straight arc, in radians. Two such cones that touch stay within a right
/// angle of either axis, so both arcs advance along it.
const STRAIGHT: f64 = 0.5;

/// A cone that holds every tangent of an arc, because it holds the legs of its polygon.
pub(super) struct Cone {
    /// The chord, at length 1; or empty for an arc that is no more than a point.
    axis: Vec<f64>,
    angle: f64,
}

impl Cone {
    /// Legs no longer than `rounding` have no direction.
    pub(super) fn of(polygon: &[f64], n: usize, is_point: bool, rounding: f64) -> Self {
        if is_point {
            return Self { axis: Vec::new(), angle: 0.0 };
        }
        let mut axis: Vec<f64> =
            (0..n).map(|c| polygon[polygon.len() - n + c] - polygon[c]).collect();
        let chord = dot(&axis, &axis).sqrt().max(f64::MIN_POSITIVE);
        axis.iter_mut().for_each(|x| *x /= chord);
        let mut angle: f64 = 0.0;
        for (p, q) in polygon.chunks_exact(n).zip(polygon[n..].chunks_exact(n)) {
            let leg = || p.iter().zip(q).map(|(p, q)| q - p);
            let along: f64 = leg().zip(&axis).map(|(x, a)| x * a).sum();
            let across = leg().zip(&axis).map(|(x, a)| (x - along * a).powi(2)).sum::<f64>().sqrt();
            if across.max(-along) > rounding {
                // The tangent of the angle is a little more than the angle, and cheaper.
                angle = angle.max(if along > 0.0 { across / along } else { PI });
            }
        }
        Self { axis, angle }
    }

    pub(super) fn is_straight(&self) -> bool {
        self.angle <= STRAIGHT
    }

    pub(super) fn cosine(&self, other: &Self) -> f64 {
        dot(&self.axis, &other.axis)
    }

    /// Whether no chord of one arc is parallel to a chord of the other, so that they cannot meet
    /// twice. The margin keeps arcs that are parallel up to rounding out.
    pub(super) fn is_clear_of(&self, other: &Self) -> bool {
        let is_point = self.axis.is_empty() || other.axis.is_empty();
        let between = if is_point { FRAC_PI_2 } else { self.cosine(other).abs().min(1.0).acos() };
        between > self.angle + other.angle + 1e-6
    }
}

/// A point where two arcs meet, or a stretch.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    /// Its first and last point along the first curve.
    pub ends: [Best; 2],
    /// The greatest distance that was seen along it.
    pub widest: f64,
    /// Whether it is all that two whole pieces, or their largest straight parts, have in common.
    /// Pieces that coincide anywhere do so up to an end of one, and tangent ones part before.
    pub is_whole: bool,
}

impl Contact {
    pub(super) fn point(found: Best) -> Self {
        Self { ends: [found; 2], widest: found.value, is_whole: false }
    }

    /// The stretch on which two straight arcs lie side by side, if they are within `reach` of each
    /// other all along it. It runs from where the later one starts to where the earlier one ends.
    ///
    /// Between those, twice as many points are tested as the two degrees add up to. They crowd
    /// towards the ends as Chebyshev's do, which leaves a polynomial no room to stray between them.
    pub(super) fn along(
        pair: &mut Pair,
        arcs: &Arcs,
        forwards: bool,
        reach: f64,
        is_whole: bool,
    ) -> Option<Self> {
        let mut end = |fraction: f64| {
            let guess = arcs.place([fraction, if forwards { fraction } else { 1.0 - fraction }]);
            let feet = [0, 1].map(|fixed| pair.foot(arcs, guess, fixed));
            let nearer = feet[usize::from(feet[1].value < feet[0].value)];
            (nearer.value <= reach).then_some(nearer)
        };
        let ends = [end(0.0)?, end(1.0)?];
        let samples = 2 * (pair.curves[0].form().degrees[0] + pair.curves[1].form().degrees[0]);
        let mut widest = ends[0].value.max(ends[1].value);
        for k in 1..samples {
            let fraction = (1.0 - (PI * k as f64 / samples as f64).cos()) / 2.0;
            let [from, to] = ends.map(|end| end.place.at);
            let at = [0, 1, 2].map(|i| {
                (from[i] + fraction * (to[i] - from[i])).clamp(arcs.cell[i][0], arcs.cell[i][1])
            });
            widest = widest.max(pair.foot(arcs, Place { piece: arcs.pieces, at }, 0).value);
            if widest > reach {
                return None;
            }
        }
        Some(Self { ends, widest, is_whole })
    }
}
