//! The one point that stands for a crossing or a tangency.

use super::contact::Contact;
use super::gather::Gatherer;
use crate::search::newton::{Best, Objective, Place, polish};
use crate::search::shape::dot;

/// Curves that meet at a smaller angle than this, in radians, may be tangent nearby.
const GRAZING: f64 = 1e-2;

impl Gatherer<'_> {
    /// The one place that stands for a group.
    pub(super) fn representative(&mut self, group: &[Contact]) -> Place {
        let ends = group.iter().flat_map(|contact| contact.ends);
        // Among points that are equally near up to rounding, the first; so a seam is at its start.
        let order =
            |end: &Best| (end.value.max(self.pair.rounding()), end.place.piece, end.place.at);
        let nearest =
            ends.reduce(|a, b| if order(&b) < order(&a) { b } else { a }).unwrap_or(Best::NONE);
        let crossing = if nearest.value <= self.pair.rounding() && nearest.is_settled {
            nearest
        } else {
            polish(self.pair, nearest.place, [true, true, false])
        };
        self.tangency(crossing.place).unwrap_or(crossing.place)
    }

    /// The place nearby where the tangents agree, if the curves graze and are together there. The
    /// distance would give it only to √ε, where the angle gives it in full.
    fn tangency(&mut self, start: Place) -> Option<Place> {
        let (mut place, mut previous) = (start, f64::INFINITY);
        loop {
            self.pair.local(&place);
            let [f, g] = &self.pair.jets;
            let (u, v) = (f.first(0), g.first(0));
            let (uu, uv) = (dot(u, u), dot(u, v));
            // The parts across u of g's slope and of the difference in curvature, for a step of f.
            let across = |x: &[f64], c: usize| x[c] - dot(x, u) / uu * u[c];
            let slope: Vec<f64> = (0..u.len()).map(|c| across(v, c) * uu / uv).collect();
            let bend: Vec<f64> = (0..u.len())
                .map(|c| across(g.second(0, 0), c) * (uu / uv).powi(2) - across(f.second(0, 0), c))
                .collect();
            let step = -dot(&slope, &bend) / dot(&bend, &bend);
            let grazes = dot(&slope, &slope) <= GRAZING * GRAZING * uu;
            if !(grazes && step.abs() < previous.min(1.0) * 0.95) {
                break;
            }
            let guess = self.moved(self.moved(place, 0, step), 1, step * uu / uv);
            let foot = polish(self.pair, guess, [false, true, false]);
            if foot.value > 2.0 * self.reach {
                return None;
            }
            (place, previous) = (foot.place, step.abs());
            if previous <= f64::EPSILON {
                break;
            }
        }
        (place != start && self.stay_together([start, place])).then_some(place)
    }
}
