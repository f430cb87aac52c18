//! Cutting pairs of arcs until they are apart, cross once, or lie side by side.

use std::f64::consts::PI;

use spline_core::internal::memory::try_push;
use spline_core::internal::numeric::range;

use super::arc::{Cone, polygon_ends};
use super::overlap::{ExactPart, Stretch};
use super::{APART, Intersector, MEETING, POINT_LENGTH, SIDE_BY_SIDE};
use crate::Result;
use crate::numeric::distance::{box_distance, point_distance};
use crate::search::branch::{Frontier, Search};
use crate::search::curve_pair::{Arcs, PairRegion};
use crate::search::newton::{Objective, Sample, descend};

/// Arcs cross once if the angle between their cones is above this. The angle itself has an error
/// of √ε, from the cosine.
const LEAST_ANGLE: f64 = 1e-6;

/// At this angle, arcs lie side by side for no more than the length of a point.
const STEEP: f64 = 2.0 * SIDE_BY_SIDE / POINT_LENGTH;

/// A stop is sought in an arc that still turns back when it is this share of its piece. Wider ones
/// mostly just bend, and may hold several stops.
const NARROW: f64 = 1.0 / 16.0;

/// Two arcs that meet in one place, or along one stretch.
pub(super) struct Contact {
    pub arcs: Arcs,
    /// Where they are nearest.
    pub nearest: Sample,
    pub stretch: Option<Stretch>,
    /// Whether these are the largest straight arcs here. Polynomials that coincide anywhere do so
    /// up to an end or a stop, so arcs that had to be cut further are tangent, and no overlap.
    pub is_largest: bool,
    /// The same number for all the contacts of a group, once they are sorted into groups.
    pub group: usize,
}

impl Search for Intersector {
    /// Arcs come with whether they were cut from two straight ones.
    type Region = PairRegion<bool>;

    fn ceiling(&self) -> f64 {
        APART * self.tolerance
    }

    fn split(&mut self, region: Self::Region, frontier: &mut Frontier<Self::Region>) -> Result<()> {
        match region {
            PairRegion::Arcs(arcs, were_straight) => self.examine(arcs, were_straight, frontier),
            PairRegion::Boxes(boxes) => match self.pair.open(boxes, self.ceiling(), frontier) {
                Some(arcs) => self.examine(arcs, false, frontier),
                None => Ok(()),
            },
        }
    }
}

impl Intersector {
    /// Discards two arcs, records their contact, or cuts one of them.
    fn examine(
        &mut self,
        arcs: Arcs,
        were_straight: bool,
        frontier: &mut Frontier<PairRegion<bool>>,
    ) -> Result<()> {
        let apart = self.ceiling();
        let lengths = self.pair.load(&arcs);
        let n = self.pair.curves[0].components;
        let [f, g] = &self.pair.polygons;
        let side = |polygon: &[f64], c: usize| range(polygon[c..].iter().step_by(n).copied());
        if box_distance((0..n).map(|c| (side(f, c), side(g, c)))) >= apart {
            return Ok(());
        }
        let cones = [f, g].map(|polygon| Cone::around(polygon, n, self.rounding));
        let angle = cones[0].angle_to(&cones[1]);
        let are_straight = cones.iter().all(Cone::is_straight);
        let is_steep = angle > STEEP && lengths[0].min(lengths[1]) > POINT_LENGTH * self.tolerance;
        let longer = usize::from(lengths[1] > lengths[0]);

        let mut nearest = if angle > LEAST_ANGLE { self.crossing(&arcs) } else { None };
        let may_be_apart = are_straight && nearest.is_none();
        if may_be_apart && self.pair.bound(&arcs, longer, |_| apart)?.0 >= apart {
            return Ok(());
        }
        let mut stretch = None;
        if are_straight && !is_steep {
            stretch = self.side_by_side(&arcs, cones[0].cosine(&cones[1]) > 0.0, &mut nearest);
        }
        if let Some(nearest) = nearest {
            let contact = Contact { arcs, nearest, stretch, is_largest: !were_straight, group: 0 };
            return Ok(try_push(&mut self.contacts, contact)?);
        }

        let curve = if cones[longer].is_straight() && !are_straight { 1 - longer } else { longer };
        let [start, end] = arcs.cell[curve];
        let may_stop = cones[curve].may_turn_back() && end - start <= NARROW;
        let halves = match may_stop.then(|| self.slowest(&arcs, curve)).flatten() {
            Some(stop) => Some([[start, stop], [stop, end]].map(|side| arcs.with(curve, side))),
            None => arcs.halve(curve).or_else(|| arcs.halve(1 - curve)),
        };
        // Extreme weights can put a whole arc between two neighbouring parameters.
        if halves.is_none() {
            frontier.give_up();
        }
        for half in halves.into_iter().flatten() {
            frontier.add(0.0, apart, PairRegion::Arcs(half, were_straight || are_straight));
        }
        Ok(())
    }

    /// Where two arcs meet that can do so only once, if descent finds it.
    fn crossing(&mut self, arcs: &Arcs) -> Option<Sample> {
        let mut nearest = descend(&mut self.pair, arcs.place([0.5; 2]), &arcs.cell);
        if nearest.value > MEETING * self.tolerance {
            return None;
        }
        // Descent only creeps towards a stop, so an end that is as near takes its place.
        for (curve, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let point = self.pair.jets[curve].value();
            let end = polygon_ends(&self.pair.polygons[curve], point.len())[side];
            if point_distance(point, end) <= POINT_LENGTH * self.tolerance {
                let foot = self.foot(arcs, arcs.place([side as f64; 2]), 1 - curve);
                nearest = if foot.value <= nearest.value + self.rounding { foot } else { nearest };
                self.pair.expand(&nearest.place);
            }
        }
        Some(nearest)
    }

    /// The stretch from where the later of two straight arcs starts to where the earlier one ends,
    /// if they lie side by side all along it. It then sets `nearest`, unless that is known.
    ///
    /// Twice as many points are tested as the two degrees add up to. They crowd towards the ends as
    /// Chebyshev's do, which leaves a polynomial no room to stray between them.
    fn side_by_side(
        &mut self,
        arcs: &Arcs,
        is_forwards: bool,
        nearest: &mut Option<Sample>,
    ) -> Option<Stretch> {
        let limit = SIDE_BY_SIDE * self.tolerance;
        let nearer = |a: Sample, b: Sample| if b.value < a.value { b } else { a };
        let mut end = |side: f64| {
            let corner = arcs.place([side, if is_forwards { side } else { 1.0 - side }]);
            let end = nearer(self.foot(arcs, corner, 0), self.foot(arcs, corner, 1));
            (end.value <= limit).then_some(end)
        };
        let [first, last] = [end(0.0)?, end(1.0)?];
        let mut best = nearer(first, last);
        let mut widest = first.value.max(last.value);
        let samples = if first.place == last.place { 0 } else { 2 * self.degree_sum() };
        for k in 1..samples {
            let fraction = (1.0 - (PI * k as f64 / samples as f64).cos()) / 2.0;
            let mut place = first.place;
            place.at[0] += fraction * (last.place.at[0] - first.place.at[0]);
            let foot = self.foot(arcs, place, 1);
            if foot.value > limit {
                return None;
            }
            widest = widest.max(foot.value);
            best = if best.value > self.rounding { nearer(best, foot) } else { best };
        }
        if best.value > self.rounding {
            best = descend(&mut self.pair, best.place, &arcs.cell);
        }
        nearest.get_or_insert(best);

        let ends = [first.place, last.place];
        let start = self.pair.evaluate(0, arcs.pieces[0], ends[0].at[0]).value().to_vec();
        let end = self.pair.evaluate(0, arcs.pieces[0], ends[1].at[0]).value();
        let length = point_distance(&start, end);
        let exact = (widest <= self.rounding).then_some(ExactPart { ends, length });
        Some(Stretch { ends, is_forwards, length, exact })
    }

    pub(super) fn degree_sum(&self) -> usize {
        self.pair.curves.iter().map(|curve| curve.form().degrees[0]).sum()
    }
}
