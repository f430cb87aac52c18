//! The distance from points to a curve, surface or volume.

use spline_core::Error;
use spline_core::internal::check::{check_overflow, check_same_components, check_tolerance};
use spline_core::internal::memory::try_collect;
use spline_core::internal::numeric::power_of_two_near;
use spline_core::internal::threads::Workers;

use super::Distance;
use crate::nurbs::Frame;
use crate::search::branch::Frontier;
use crate::search::minimise::{Buffers, Goal, Minimiser, ShapeRegion};
use crate::search::shape::Shape;
use crate::search::squared_distance::SquaredDistance;
use crate::search::tolerance::Accuracy;
use crate::{Nurbs, Result};

/// A point beyond this many units is searched in a larger unit of its own, so that its square stays
/// in range. The shape is left as it is, since from there all of it is far below rounding.
const FARTHEST: f64 = (1u128 << 80) as f64;

/// The points in one job of a thread.
const POINTS_IN_A_JOB: usize = 64;

/// A curve takes about one step for each point, and each further variable this many times more. It
/// only decides on threads.
const STEPS_PER_VARIABLE: f64 = 30.0;

/// The minimum distance from a point to a curve, surface or volume, to an absolute `tolerance`.
///
/// # Errors
/// If the point is not finite or has not the shape's number of components, the shape has more than
/// three variables, or the tolerance is not positive and finite.
pub fn distance_to_point(shape: &Nurbs, point: &[f64], tolerance: f64) -> Result<Distance> {
    check_same_components("a distance", point.len(), shape.points().components())?;
    Ok(distance_to_points(shape, point, tolerance)?.swap_remove(0))
}

/// [`distance_to_point`] for one point after another in `points`. The shape is prepared once, and
/// threads share out the points.
pub fn distance_to_points(shape: &Nurbs, points: &[f64], tolerance: f64) -> Result<Vec<Distance>> {
    check_tolerance(tolerance)?;
    let n = shape.points().components();
    if !points.len().is_multiple_of(n) {
        return Err(Error::CoordinateCount { variables: n, found: points.len() }.into());
    }
    if let Some(index) = points.iter().position(|x| !x.is_finite()) {
        return Err(Error::NonFiniteCoefficient { index, value: points[index] }.into());
    }
    let frame = Frame::around(&[shape.points().coefficients()], n)?;
    let shape = Shape::new(shape, &frame)?;
    let squares = SquaredDistance::new(&shape)?;

    let nearest = |given: &[f64], PointMemory { buffers, frontier, point }: &mut PointMemory| {
        point.clear();
        point.extend(given.iter().zip(&frame.origin).map(|(x, origin)| x - origin));
        let unit = frame.unit.max(power_of_two_near(point) / FARTHEST);
        check_overflow(&[unit])?;
        point.iter_mut().for_each(|x| *x /= unit);
        let goal = Goal::Distance { point, squares: &squares };
        let mut search = Minimiser::new(&shape, goal, buffers, frontier);
        let accuracy = Accuracy::of_distance(tolerance, search.rounding, unit);
        search.gap = accuracy.gap();
        let steps = search.budget();
        frontier.run(&mut search, steps)?;
        let best = search.finish();
        Distance::new(accuracy, frontier.lower(), best.value, shape.parameters(best.place)?)
    };
    let count = points.len() / n;
    let mut distances = try_collect(count, (0..count).map(|_| Distance::default()))?;
    let jobs = points.chunks(POINTS_IN_A_JOB * n).zip(distances.chunks_mut(POINTS_IN_A_JOB));
    let steps = STEPS_PER_VARIABLE.powi(shape.form().variables as i32 - 1);
    let nanoseconds = shape.operations() as f64 * steps;
    Workers::for_work(count as f64 * nanoseconds).for_each(
        jobs,
        |memory, (points, distances)| {
            for (point, distance) in points.chunks(n).zip(distances) {
                *distance = nearest(point, memory)?;
            }
            Ok::<(), crate::Error>(())
        },
    )?;
    Ok(distances)
}

/// What a thread keeps from one point to the next.
#[derive(Default)]
struct PointMemory {
    buffers: Buffers,
    frontier: Frontier<ShapeRegion>,
    point: Vec<f64>,
}
