//! The caller's curves: checking them, and cutting them into straight panels.

use spline_core::KnotVector;
use spline_core::internal::bezier::to_bezier;
use spline_core::internal::check::{check_argument, check_components};
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::memory::try_push;
use spline_core::internal::numeric::{Step, largest};
use spline_core::internal::rounding::rounding_bound;
use spline_core::internal::seam::component_ranges;

use super::location::{Location, Offset, length};
use super::panel::{BezierCurve, ControlPoint, Panel};
use super::piece::BezierPiece;
use crate::{Error, Intersections, Nurbs, Result, Side, intersections, self_intersections};

/// The largest coordinate, and the size below which a part of a curve is left out. Between them,
/// the squares of all lengths are in range, even those of negligible parts.
const LARGEST: f64 = 1e100;
const SHORTEST: f64 = 1e-130;

/// Ends are one point if they are within this many bounds on rounding: one for how each was
/// computed, and one for the extraction of each.
const ROUNDINGS: f64 = 4.0;

/// An end that overshoots another curve by this share of the coordinates still just lies on it.
/// That is too little to change an integral at the default tolerance.
const OVERSHOOT: f64 = 1e-12;

/// Refuses coordinates whose squares may overflow.
pub(super) fn check_coordinates(coordinates: &[f64]) -> Result<()> {
    let check = |&x: &f64| check_argument("a coordinate", "within ±1e100", x, x.abs() <= LARGEST);
    Ok(coordinates.iter().try_for_each(check)?)
}

/// A curve in the plane, as Bézier pieces that share their ends exactly. A gap of one rounding would
/// be seen by a point that is about as near.
#[derive(Clone)]
pub(super) struct PlaneCurve<'a> {
    nurbs: &'a Nurbs,
    /// Its largest coordinate.
    magnitude: f64,
    /// The distance within which two of its points are one.
    rounding: f64,
    /// Those of x and y over a box that holds it.
    ranges: Vec<[f64; 2]>,
    /// Each with its interval. Those that are points are left out, but one at least is not.
    pieces: Vec<([f64; 2], BezierCurve)>,
}

/// The curves, with ends that meet made one point.
///
/// # Errors
/// If one is no curve in the plane, or they meet other than at an end of an open one.
pub(super) fn plane_curves<'a>(given: &[&'a Nurbs]) -> Result<Vec<PlaneCurve<'a>>> {
    let mut curves: Vec<PlaneCurve> = Vec::new();
    for (index, nurbs) in given.iter().enumerate() {
        let mut curve = PlaneCurve::new(nurbs, index)?;
        for side in Side::BOTH {
            curves.iter().flat_map(PlaneCurve::ends).for_each(|end| curve.weld(side, end));
        }
        curve.weld(Side::End, curve.ends()[0]);
        try_push(&mut curves, curve)?;
    }
    for (second, b) in curves.iter().enumerate() {
        checkpoint()?;
        check_meetings(&self_intersections(b.nurbs, b.rounding)?, &curves, [second; 2])?;
        for (first, a) in curves[..second].iter().enumerate().filter(|(_, a)| a.may_meet(b)) {
            let meetings = intersections(a.nurbs, b.nurbs, a.rounding.max(b.rounding))?;
            check_meetings(&meetings, &curves, [first, second])?;
        }
    }
    Ok(curves)
}

/// Refuses the meetings of the two curves with these indices, but for those at an open end.
fn check_meetings(found: &Intersections, all: &[PlaneCurve], curves: [usize; 2]) -> Result<()> {
    let [a, b] = curves.map(|index| &all[index]);
    let crossing = |parameters| Err(Error::CurvesCross { curves, parameters });
    if let Some(overlap) = found.overlaps().first() {
        return crossing(overlap.map(|[start, end]| start.midpoint(end)));
    }
    for &[s, t] in found.points() {
        if !a.has_open_end_at(s)? && !b.has_open_end_at(t)? {
            return crossing([s, t]);
        }
    }
    if found.converged() { Ok(()) } else { Err(Error::CurvesTooClose { curves }) }
}

impl<'a> PlaneCurve<'a> {
    fn new(nurbs: &'a Nurbs, index: usize) -> Result<Self> {
        let basis = nurbs.points().basis()?;
        let coordinates = nurbs.points().coefficients();
        check_components(2, nurbs.points().components())?;
        check_coordinates(coordinates)?;
        let magnitude = largest(coordinates);
        let rounding = ROUNDINGS * rounding_bound([basis.degree()]) * magnitude;
        let mut pieces: Vec<([f64; 2], BezierCurve)> = Vec::new();
        for &interval in basis.try_breakpoints()?.array_windows() {
            checkpoint()?;
            let Some(mut piece) = piece_of_curve(nurbs, interval)? else { continue };
            if let Some((_, before)) = pieces.last() {
                weld(&mut piece.0[0], before.end(Side::End), rounding);
            }
            try_push(&mut pieces, (interval, piece))?;
        }
        if pieces.is_empty() {
            return Err(Error::CurveWithoutLength { curve: index });
        }
        let ranges = component_ranges(nurbs.points())?;
        Ok(Self { nurbs, magnitude, rounding, ranges, pieces })
    }

    fn ends(&self) -> [Location; 2] {
        [self.pieces[0].1.end(Side::Start), self.pieces[self.pieces.len() - 1].1.end(Side::End)]
    }

    /// Moves one of its ends onto a point, if it is there to rounding.
    fn weld(&mut self, side: Side, point: Location) {
        let end = match side {
            Side::Start => self.pieces.first_mut().and_then(|(_, piece)| piece.0.first_mut()),
            Side::End => self.pieces.last_mut().and_then(|(_, piece)| piece.0.last_mut()),
        };
        weld(end.expect("a curve has a piece"), point, self.rounding);
    }

    fn may_meet(&self, other: &Self) -> bool {
        let mut ranges = self.ranges.iter().zip(&other.ranges);
        ranges.all(|(a, b)| (a[0] - b[1]).max(b[0] - a[1]) <= self.rounding + other.rounding)
    }

    fn has_open_end_at(&self, parameter: f64) -> Result<bool> {
        let point = self.nurbs.evaluate(&[parameter])?;
        let point = Location::from(Offset::new(point[0], point[1]));
        let [start, end] = self.ends();
        let distance = length(start - point).min(length(end - point));
        Ok(start != end && distance <= OVERSHOOT * self.magnitude)
    }

    /// Straight panels that cover the curve in order, each with the interval that it came from.
    ///
    /// `functions` gives those of a panel, on an interval within a span of `basis`. A part that is
    /// the share `negligible` of such an interval's is never halved.
    pub(super) fn panels(
        &self,
        basis: &KnotVector,
        negligible: f64,
        functions: impl Fn([f64; 2]) -> Result<BezierPiece>,
    ) -> Result<Vec<([f64; 2], Panel)>> {
        let patch = self.nurbs.points().basis()?.domain();
        if basis.domain() != patch {
            return Err(Error::PatchDomain { direction: 0, space: basis.domain(), patch });
        }
        let mut panels = Vec::new();
        for ([first, last], piece) in &self.pieces {
            let mut start = *first;
            let mut rest = piece.clone();
            let knots = basis.between([*first, *last]).chunk_by(f64::eq).map(|copies| copies[0]);
            for end in knots.chain([*last]) {
                let [curve, later] = rest.cut(Step::at(start, end, *last));
                let interval = [start, end];
                let least_radius = negligible * curve.size();
                let mut pending = vec![Panel::new(curve, functions(interval)?, least_radius)];
                while let Some(panel) = pending.pop() {
                    checkpoint()?;
                    if panel.radius < SHORTEST {
                        continue;
                    } else if panel.is_straight() {
                        try_push(&mut panels, (interval, panel))?;
                    } else if panel.is_negligible() {
                        pending.push(panel.straightened());
                    } else {
                        pending.extend(panel.halves().into_iter().rev());
                    }
                }
                start = end;
                rest = later;
            }
        }
        Ok(panels)
    }
}

fn weld(end: &mut ControlPoint, point: Location, rounding: f64) {
    if length(end.location - point) <= rounding {
        end.location = point;
    }
}

/// A curve on one of its spans, unless it is a point there to rounding.
///
/// It is extracted about one of the span's control points, so that its rounding is relative to the
/// distances between these, wherever they lie.
fn piece_of_curve(curve: &Nurbs, interval: [f64; 2]) -> Result<Option<BezierCurve>> {
    let basis = curve.points().basis()?;
    let p = basis.degree();
    let span = basis.span(interval[0])?;
    let point = |i: usize| {
        let coordinates = &curve.points().coefficients()[2 * i..];
        Offset::new(coordinates[0], coordinates[1])
    };
    let origin = point(span);
    let mut extent: f64 = 0.0;
    let mut homogeneous = Vec::with_capacity(3 * (p + 1));
    for i in span - p..=span {
        let weight = curve.denominator().map_or(1.0, |w| w.coefficients()[i]);
        let offset = point(i) - origin;
        extent = extent.max(length(offset));
        homogeneous.extend([weight * offset.re, weight * offset.im, weight]);
    }
    to_bezier(basis, span, interval, &mut homogeneous, 3);
    let control_point = |&[x, y, weight]: &[f64; 3]| ControlPoint {
        location: Location::from(origin) + Offset::new(x, y) / weight,
        weight,
    };
    let piece = BezierCurve(homogeneous.as_chunks().0.iter().map(control_point).collect());
    Ok((piece.size() > SHORTEST.max(rounding_bound([p]) * extent)).then_some(piece))
}
