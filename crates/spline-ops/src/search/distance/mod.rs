//! The least distance between two [`curves`], or from [`points`] to a shape.

mod curves;
mod points;

pub use curves::distance;
pub use points::{distance_to_point, distance_to_points};

use spline_core::internal::check::check_overflow;

use super::tolerance::Accuracy;
use crate::Result;

/// The nearest pair of points that was found, and bounds on the true minimum.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Distance {
    distance: f64,
    bounds: [f64; 2],
    parameters: Vec<f64>,
    converged: bool,
}

impl Distance {
    /// From a lower bound and the best value, both in the unit of the search.
    fn new(accuracy: Accuracy, lower: f64, best: f64, parameters: Vec<f64>) -> Result<Self> {
        let ([lower, upper], converged) = accuracy.bounds(lower.max(accuracy.rounding), best);
        check_overflow(&[upper])?;
        let bounds = [lower.max(0.0), upper];
        Ok(Self { distance: best * accuracy.unit, bounds, parameters, converged })
    }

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

    /// The parameter of that point on each of two curves; or for the distance to a point, one for
    /// each variable of the shape. They have full accuracy where the minimum is regular.
    ///
    /// Rounding a parameter moves its point by the curve's speed times an ulp. On a domain far
    /// from zero, or with extreme weights, that can be more than the tolerance.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// Whether the bounds are within the tolerance of each other.
    ///
    /// They are not if the tolerance is below both the default and the rounding of the coordinates,
    /// or if the search used up its budget of a few seconds. The bounds hold either way.
    pub fn converged(&self) -> bool {
        self.converged
    }
}
