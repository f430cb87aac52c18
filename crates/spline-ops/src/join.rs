//! One curve from several that meet.

use std::collections::VecDeque;

use spline_core::internal::check::{check_same_components, check_tolerance_or_zero};
use spline_core::internal::interrupt::Pace;
use spline_core::internal::memory::{copied, reserve};
use spline_core::internal::numeric::largest;
use spline_core::internal::rounding::rounding_bound;
use spline_core::{KnotVector, Spline};

use crate::{Error, Nurbs, Result, Side};

/// One curve through all of `curves`, whose ends meet within the absolute `tolerance`.
///
/// The first keeps its direction and its parameters. The others may come in any sequence and run
/// either way. Each keeps its parameters if they follow on, and is shifted if not.
///
/// The result has the greatest of the degrees. At each joint it has that many copies of the knot, and
/// passes midway between the two ends. [`Nurbs::remove_knots`] finds any more smoothness there.
///
/// # Errors
/// [`Error::NoCurves`], or [`Error::CurvesApart`] if one does not meet the chain of the others.
pub fn join(curves: &[Nurbs], tolerance: f64) -> Result<Nurbs> {
    check_tolerance_or_zero(tolerance)?;
    let components = curves.first().ok_or(Error::NoCurves)?.points().components();
    // A joint of degree 0 would have no control point to share.
    let mut degree = 1;
    for curve in curves {
        check_same_components("joining", components, curve.points().components())?;
        degree = degree.max(curve.points().basis()?.degree());
    }
    let elevated = curves.iter().map(|curve| {
        let own = curve.points().basis()?;
        let clamped = curve.clamped()?;
        if own.degree() < degree { clamped.elevate(0, degree - own.degree()) } else { Ok(clamped) }
    });
    concatenate(&chain(elevated.collect::<Result<_>>()?, tolerance)?)
}

/// Puts clamped curves in sequence, each running on from the one before in space and in parameter.
///
/// The chain grows from the first curve, forwards and then backwards. It always takes the earliest
/// curve that meets it, so curves that are in sequence already stay so, and cost one comparison each.
fn chain(curves: Vec<Nurbs>, tolerance: f64) -> Result<Vec<Nurbs>> {
    let mut waiting: VecDeque<(usize, Nurbs)> = curves.into_iter().enumerate().collect();
    let mut chain: Vec<Nurbs> = waiting.pop_front().into_iter().map(|(_, first)| first).collect();
    let mut pace = Pace::default();
    for (free, opposite) in [(Side::End, Side::Start), (Side::Start, Side::End)] {
        loop {
            let tip = &chain[chain.len() - 1];
            let meeting = waiting.iter().enumerate().find_map(|(place, (_, curve))| {
                let mut ends = [opposite, free].into_iter();
                Some((place, ends.find(|&end| gap((tip, free), (curve, end)) <= tolerance)?))
            });
            let Some((place, end)) = meeting else { break };
            pace.advance(place + 1)?;
            let Some((_, curve)) = waiting.remove(place) else { break };
            let curve = if end == opposite { curve } else { curve.reverse(0)? };
            chain.push(shifted(&curve, opposite, free.of(domain(tip)))?);
        }
        // This brings the other tip to the end of the list.
        chain.reverse();
    }
    let Some((index, apart)) = waiting.front() else { return Ok(chain) };
    let tips = [(&chain[0], Side::Start), (&chain[chain.len() - 1], Side::End)];
    let gaps = tips.map(|tip| gap(tip, (apart, Side::Start)).min(gap(tip, (apart, Side::End))));
    Err(Error::CurvesApart { curve: *index, gap: gaps[0].min(gaps[1]), tolerance })
}

fn domain(curve: &Nurbs) -> [f64; 2] {
    curve.points().bases()[0].domain()
}

/// The distance between the ends of two clamped curves, less what may be rounding.
fn gap(a: (&Nurbs, Side), b: (&Nurbs, Side)) -> f64 {
    let [x, y] = [a, b].map(|(curve, end)| {
        let mut points = curve.points().coefficients().chunks(curve.points().components());
        if end == Side::Start { points.next() } else { points.next_back() }.unwrap_or_default()
    });
    let distance = x.iter().zip(y).fold(0.0, |sum, (x, y)| libm::hypot(sum, x - y));
    distance - rounding_bound([a.0.points().bases()[0].degree()]) * largest(x)
}

/// The curve with its domain shifted, so that one end has the given parameter.
fn shifted(curve: &Nurbs, end: Side, parameter: f64) -> Result<Nurbs> {
    let old = domain(curve);
    let mut new = old.map(|t| t + (parameter - end.of(old)));
    new[end as usize] = parameter;
    curve.remap(0, new)
}

/// For clamped curves of one degree, each of which runs on from the one before.
fn concatenate(chain: &[Nurbs]) -> Result<Nurbs> {
    let first = chain[0].points();
    let degree = first.bases()[0].degree();
    let components = first.components();
    // Each curve takes one knot off what is there, and shares its last point and weight.
    let mut knots = vec![domain(&chain[0])[0]; degree + 2];
    let mut points = copied(&first.coefficients()[..components])?;
    let mut weights = vec![chain[0].weights().map_or(1.0, |weights| weights[0])];
    for curve in chain {
        let own_knots = &curve.points().bases()[0].knots()[degree + 1..];
        let (start, rest) = curve.points().coefficients().split_at(components);
        reserve(&mut knots, own_knots.len())?;
        reserve(&mut points, rest.len())?;
        reserve(&mut weights, own_knots.len())?;

        knots.pop();
        knots.extend(own_knots);
        let joint = points.len() - components;
        points[joint..].iter_mut().zip(start).for_each(|(x, y)| *x = x.midpoint(*y));
        points.extend(rest);
        // A common factor of its weights leaves a curve as it is.
        let weight = |i: usize| curve.weights().map_or(1.0, |weights| weights[i]);
        let factor = weights[weights.len() - 1] / weight(0);
        weights.extend((1..own_knots.len()).map(|i| factor * weight(i)));
    }
    let points = Spline::tensor([KnotVector::new(degree, knots)?], components, points)?;
    let is_rational = chain.iter().any(|curve| curve.denominator().is_some());
    if is_rational { Nurbs::new(points, weights) } else { Ok(points.into()) }
}
