//! Tolerances, and the result of a search for a distance.

use std::fmt;

use crate::Result;

/// The tolerance that the command line and Python use unless given one. On a scene so large that
/// its rounding is above this, it stands for that rounding.
pub const DEFAULT_TOLERANCE: f64 = 1e-9;

/// Up to three parameters, which need no allocation.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Parameters {
    values: [f64; 3],
    len: usize,
}

impl Parameters {
    pub(super) fn new(len: usize, value: impl Fn(usize) -> f64) -> Self {
        Self { values: std::array::from_fn(|i| if i < len { value(i) } else { 0.0 }), len }
    }

    pub(super) fn as_slice(&self) -> &[f64] {
        &self.values[..self.len]
    }
}

impl fmt::Debug for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}

/// The nearest pair of points that was found, and bounds on the true minimum.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Distance {
    distance: f64,
    bounds: [f64; 2],
    parameters: Parameters,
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

    /// The parameter of that point on each of two curves; or for the distance to a point, one for
    /// each variable of the shape. They have full accuracy where the minimum is regular.
    ///
    /// Rounding a parameter moves its point by the curve's speed times an ulp. On a domain far
    /// from zero, or with extreme weights, that can be more than the tolerance.
    pub fn parameters(&self) -> &[f64] {
        self.parameters.as_slice()
    }

    /// Whether the bounds are within the tolerance of each other.
    ///
    /// They are not if the tolerance is below the rounding of the coordinates, or if the search
    /// used up its fixed budget of a few seconds, as long tangles can make it do. The bounds hold
    /// either way.
    pub fn converged(&self) -> bool {
        self.converged
    }
}

pub(super) fn check_tolerance(tolerance: f64) -> Result<()> {
    if tolerance > 0.0 && tolerance.is_finite() {
        return Ok(());
    }
    let (name, expected) = ("the tolerance", "positive and finite");
    Err(spline_core::Error::InvalidArgument { name, expected, value: tolerance }.into())
}

/// A tolerance and the rounding error that it must leave room for, in the unit of a search.
#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    tolerance: f64,
    rounding: f64,
    unit: f64,
}

impl Accuracy {
    /// The least tolerance that a search can meet, in roundings: one on each side, one for the
    /// polish, and the rest for the gap.
    const FLOOR: f64 = 8.0;

    pub(super) fn new(tolerance: f64, rounding: f64, unit: f64) -> Self {
        Self { tolerance: tolerance / unit, rounding, unit }
    }

    /// The same, where [`DEFAULT_TOLERANCE`] yields to the rounding.
    pub(super) fn of_distance(tolerance: f64, rounding: f64, unit: f64) -> Self {
        let floor =
            if tolerance == DEFAULT_TOLERANCE { Self::FLOOR * rounding * unit } else { 0.0 };
        Self::new(tolerance.max(floor), rounding, unit)
    }

    /// How near the lower bound must come to the best value.
    pub(super) fn gap(self) -> f64 {
        (self.tolerance - 4.0 * self.rounding).max(Self::FLOOR / 2.0 * self.rounding).min(f64::MAX)
    }

    /// The lower and the upper bound in the caller's unit, and whether they meet the tolerance.
    pub(super) fn bounds(self, lower: f64, best: f64) -> ([f64; 2], bool) {
        let bounds = [lower.min(best) - self.rounding, best + self.rounding];
        (bounds.map(|bound| bound * self.unit), bounds[1] - bounds[0] <= self.tolerance)
    }

    pub(super) fn distance(
        self,
        lower: f64,
        best: f64,
        parameters: Parameters,
    ) -> Result<Distance> {
        let ([lower, upper], converged) = self.bounds(lower.max(self.rounding), best);
        if !upper.is_finite() {
            return Err(spline_core::Error::Overflow { index: 0 }.into());
        }
        Ok(Distance {
            distance: best * self.unit,
            bounds: [lower.max(0.0), upper],
            parameters,
            converged,
        })
    }
}
