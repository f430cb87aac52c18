//! One arc: the cone of its tangents, its stops, and its nearest point to a point of the other.

use std::f64::consts::{FRAC_PI_2, PI};

use spline_core::internal::numeric::dot;

use super::Intersector;
use crate::numeric::distance::point_distance;
use crate::search::curve_pair::{Arcs, CurvePair};
use crate::search::newton::{Objective, Place, Sample};

/// The widest cone of a straight arc, in radians. Two such cones that touch stay within a right
/// angle of either axis, so both arcs advance along it.
const STRAIGHT: f64 = 0.5;

/// Enough steps for a method that gains one bit in each, as Newton's does at a stop.
const MAX_STEPS: usize = 64;

/// A cone that holds every tangent of an arc, because it holds the legs of its polygon.
pub(super) struct Cone {
    /// The chord, at length 1; or empty for an arc that is a point.
    axis: Vec<f64>,
    angle: f64,
}

impl Cone {
    /// For a polygon of points in `n` dimensions. What is within `rounding` has no direction.
    pub(super) fn around(polygon: &[f64], n: usize, rounding: f64) -> Self {
        let points = polygon.chunks_exact(n);
        let [first, last] = polygon_ends(polygon, n);
        if points.clone().all(|point| point_distance(first, point) <= rounding) {
            return Self { axis: Vec::new(), angle: 0.0 };
        }
        let chord = point_distance(first, last).max(f64::MIN_POSITIVE);
        let axis: Vec<f64> = first.iter().zip(last).map(|(p, q)| (q - p) / chord).collect();
        let mut angle: f64 = 0.0;
        for (p, q) in points.clone().zip(points.skip(1)) {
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

    pub(super) fn may_turn_back(&self) -> bool {
        self.angle >= PI
    }

    /// The cosine of the angle between the axes, which is 0 for a point.
    pub(super) fn cosine(&self, other: &Self) -> f64 {
        dot(&self.axis, &other.axis)
    }

    /// The least angle between a tangent of each arc. If it is positive, no chord of one is
    /// parallel to a chord of the other, so they cannot meet twice.
    pub(super) fn angle_to(&self, other: &Self) -> f64 {
        FRAC_PI_2 - self.cosine(other).abs().min(1.0).asin() - self.angle - other.angle
    }
}

pub(super) fn polygon_ends(polygon: &[f64], n: usize) -> [&[f64]; 2] {
    [&polygon[..n], &polygon[polygon.len() - n..]]
}

impl Intersector {
    /// Where the arc of one curve is slowest, if it is under half as fast there as at either end.
    /// That is its stop if it has one, or the tip of a hairpin. The steps are Newton's for f′ = 0.
    pub(super) fn slowest(&mut self, arcs: &Arcs, curve: usize) -> Option<f64> {
        let [start, end] = arcs.cell[curve];
        let mut t = start.midpoint(end);
        for _ in 0..MAX_STEPS {
            let jet = self.pair.evaluate(curve, arcs.pieces[curve], t);
            let step =
                dot(jet.first(0), jet.second(0, 0)) / dot(jet.second(0, 0), jet.second(0, 0));
            if !(start..end).contains(&(t - step)) || t - step == t {
                break;
            }
            t -= step;
        }
        let [before, least, after] = [start, t, end].map(|t| {
            let jet = self.pair.evaluate(curve, arcs.pieces[curve], t);
            dot(jet.first(0), jet.first(0)).sqrt()
        });
        (2.0 * least < before.min(after)).then_some(t)
    }

    /// The nearest point on the loaded arc of curve `moving` to the other curve's point at `place`.
    ///
    /// Descent alone would stall at a stop. But the arc advances along its chord, so just one of its
    /// points is level with the given one, and a bracket finds that. An end within rounding of that
    /// level is taken as it is, since at a stop the level gives the parameter only to √ε.
    pub(super) fn foot(&mut self, arcs: &Arcs, mut place: Place, moving: usize) -> Sample {
        let fixed = 1 - moving;
        self.pair.evaluate(fixed, place.piece[fixed], place.at[fixed]);
        let CurvePair { curves, jets, polygons, .. } = &mut self.pair;
        let [first, last] = polygon_ends(&polygons[moving], curves[moving].components);
        let along = |v: &[f64]| (0..v.len()).map(|c| v[c] * (last[c] - first[c])).sum::<f64>();
        let level = along(jets[fixed].value());
        let noise = self.rounding * point_distance(first, last);
        let [before, after] = [first, last].map(|end| along(end) - level);
        let [mut low, mut high] = arcs.cell[moving];
        let t = &mut place.at[moving];
        if before >= -noise || after <= noise {
            *t = if before >= -noise { low } else { high };
        } else {
            *t = low + (high - low) * before / (before - after);
            for _ in 0..MAX_STEPS {
                let jet = &mut jets[moving];
                curves[moving].evaluate([place.piece[moving], 0, 0], [*t, 0.0, 0.0], jet);
                let height = along(jet.value()) - level;
                *(if height < 0.0 { &mut low } else { &mut high }) = *t;
                let next = *t - height / along(jet.first(0));
                if height.abs() <= noise {
                    *t = if (low..=high).contains(&next) { next } else { *t };
                    break;
                }
                *t = if low < next && next < high { next } else { low.midpoint(high) };
            }
        }
        let value = self.pair.expand(&place).value;
        if value <= self.rounding {
            return Sample { place, value, is_settled: true };
        }
        self.pair.descend_along(arcs, place, moving)
    }
}
