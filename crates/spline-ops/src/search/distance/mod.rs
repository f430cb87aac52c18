//! The global minimum distance between curves, by branch and bound.
//!
//! Boxes around groups of Bézier pieces discard what is far apart. A pair of pieces is then
//! bounded from below by the coefficients of its squared distance, a spline in both parameters,
//! and from above by pairs of points. The pair with the lowest bound is halved until the two meet.

mod bound;
mod curve;
mod search;
mod squared;

use spline_core::{KnotVector, Spline};

use self::curve::Curve;
use crate::error::expect_variables;
use crate::{Nurbs, Result};
use spline_core::internal::power_of_two_near;

/// The tolerance that the command line and Python use unless given one.
pub const DEFAULT_TOLERANCE: f64 = 1e-9;

/// The nearest pair of points that was found, and bounds on the true minimum.
#[derive(Clone, Debug, PartialEq)]
pub struct Distance {
    distance: f64,
    bounds: [f64; 2],
    parameters: Vec<f64>,
    converged: bool,
}

impl Distance {
    /// The distance between the nearest pair of points that was found.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// No two points are nearer than this. It allows for rounding.
    pub fn lower(&self) -> f64 {
        self.bounds[0]
    }

    /// The minimum is at most this. It allows for rounding.
    pub fn upper(&self) -> f64 {
        self.bounds[1]
    }

    /// The parameter of that point on each curve: two, or one for the distance to a point.
    ///
    /// Rounding a parameter moves its point by the curve's speed times an ulp. On a domain far
    /// from zero, or with extreme weights, that can be more than the tolerance.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// Whether the bounds are within the tolerance of each other.
    ///
    /// They are not if the tolerance is below the rounding of the coordinates, or if the search
    /// used up its fixed budget of a few seconds, as curved parallels and long tangles can make it
    /// do. The bounds hold either way.
    pub fn converged(&self) -> bool {
        self.converged
    }
}

/// The minimum distance between two curves, to an absolute `tolerance`.
///
/// # Errors
/// If either has more than one variable, their components differ, or the tolerance is not
/// positive and finite.
pub fn distance(f: &Nurbs, g: &Nurbs, tolerance: f64) -> Result<Distance> {
    if !(tolerance > 0.0 && tolerance.is_finite()) {
        let (name, expected) = ("the tolerance", "positive and finite");
        return Err(spline_core::Error::InvalidArgument { name, expected, value: tolerance }.into());
    }
    let (first, second) = (f.points().components(), g.points().components());
    expect_variables(1, f.points().variables())?;
    expect_variables(1, g.points().variables())?;
    if first != second {
        return Err(spline_core::Error::ComponentMismatch {
            operation: "a distance",
            first,
            second,
        }
        .into());
    }

    // With the origin on a curve and coordinates below 2, rounding is relative to the size of the
    // scene wherever it lies, and squares stay in range.
    let shift: Vec<f64> = g.points().coefficients()[..first].iter().map(|x| -x).collect();
    let (f, g) = (f.translate(&shift)?, g.translate(&shift)?);
    let unit = power_of_two_near(f.points().coefficients())
        .max(power_of_two_near(g.points().coefficients()));
    let curves = [Curve::new(&f.scale(unit.recip())?)?, Curve::new(&g.scale(unit.recip())?)?];
    // Bézier extraction and two subdivisions are each `degree` convex combinations deep.
    let rounding = 4.0
        * (curves[0].degree + curves[1].degree + 2) as f64
        * f64::EPSILON
        * (first as f64).sqrt();

    let gap = (tolerance / unit - 3.0 * rounding).max(rounding);
    let (nearest, lower) = search::minimise(&curves, gap)?;
    let bounds = [(lower - rounding).max(0.0) * unit, (nearest.distance + rounding) * unit];
    if !bounds[1].is_finite() {
        return Err(spline_core::Error::Overflow { index: 0 }.into());
    }
    let (distance, converged) = (nearest.distance * unit, bounds[1] - bounds[0] <= tolerance);
    Ok(Distance { distance, bounds, parameters: nearest.parameters.to_vec(), converged })
}

/// The minimum distance from a point to a curve, as for [`distance`].
pub fn distance_to_point(curve: &Nurbs, point: &[f64], tolerance: f64) -> Result<Distance> {
    let point = Spline::tensor([KnotVector::uniform(0, 1)?], point.len(), point)?;
    let mut found = distance(&point.into(), curve, tolerance)?;
    found.parameters.remove(0);
    Ok(found)
}
