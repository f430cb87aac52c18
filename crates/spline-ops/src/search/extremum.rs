//! The least and the greatest value of a scalar function.

use spline_core::internal::check::{check_components, check_tolerance};
use spline_core::internal::numeric::{largest, power_of_two_near};

use super::branch::Frontier;
use super::minimise::{Buffers, Goal, Minimiser};
use super::shape::Shape;
use super::tolerance::{Accuracy, DEFAULT_TOLERANCE};
use crate::nurbs::Frame;
use crate::{Nurbs, Result};

/// Once the tolerance is met, this many more steps may bring the bounds down to rounding. An
/// isolated extremum needs a few for each halving of each variable.
const STEPS_TO_TIGHTEN: usize = 400;

/// The best value that was found, and bounds on the true extremum.
#[derive(Clone, Debug, PartialEq)]
pub struct Extremum {
    value: f64,
    bounds: [f64; 2],
    parameters: Vec<f64>,
    converged: bool,
}

impl Extremum {
    /// The value at [`Extremum::parameters`].
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The extremum is at least this. It allows for rounding.
    pub fn lower(&self) -> f64 {
        self.bounds[0]
    }

    /// The extremum is at most this. It allows for rounding.
    pub fn upper(&self) -> f64 {
        self.bounds[1]
    }

    /// One for each variable, with full accuracy where the extremum is regular. If it is the limit
    /// from the left at a jump, this is the last number before the jump.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// Whether the bounds are within the tolerance of each other. They are not if it is below
    /// rounding, or if the search used up its budget of a few seconds. They hold either way.
    pub fn converged(&self) -> bool {
        self.converged
    }
}

impl Nurbs {
    /// The global minimum of a scalar function of one to three variables, with bounds that are
    /// within 10⁻⁹ of its largest coefficient, and usually within rounding.
    pub fn minimum(&self) -> Result<Extremum> {
        self.minimum_within(self.default_tolerance())
    }

    /// The global maximum, as for [`Nurbs::minimum`].
    pub fn maximum(&self) -> Result<Extremum> {
        self.maximum_within(self.default_tolerance())
    }

    /// [`Nurbs::minimum`] to an absolute tolerance.
    pub fn minimum_within(&self, tolerance: f64) -> Result<Extremum> {
        self.extremum(1.0, tolerance)
    }

    /// [`Nurbs::maximum`] to an absolute tolerance.
    pub fn maximum_within(&self, tolerance: f64) -> Result<Extremum> {
        self.extremum(-1.0, tolerance)
    }

    fn default_tolerance(&self) -> f64 {
        (DEFAULT_TOLERANCE * largest(self.points().coefficients())).max(f64::MIN_POSITIVE)
    }

    /// The minimum of `sign` times the function, with that sign taken out again.
    fn extremum(&self, sign: f64, tolerance: f64) -> Result<Extremum> {
        check_tolerance(tolerance)?;
        check_components(1, self.points().components())?;
        let unit = power_of_two_near(self.points().coefficients());
        let shape = Shape::new(self, &Frame::scaled(sign * unit, 1))?;
        let mut buffers = Buffers::default();
        let mut frontier = Frontier::default();
        let mut search = Minimiser::new(&shape, Goal::Value, &mut buffers, &mut frontier);
        let accuracy = Accuracy::new(tolerance, search.rounding, unit);
        let steps = search.budget();
        search.gap = accuracy.gap();
        if frontier.run(&mut search, steps)? {
            search.gap = search.rounding;
            frontier.run(&mut search, steps.min(STEPS_TO_TIGHTEN))?;
        }
        let best = search.finish();
        let ([near, far], converged) = accuracy.bounds(frontier.lower(), best.value);
        let bounds = if sign > 0.0 { [near, far] } else { [-far, -near] };
        // Adding zero turns −0 into 0.
        let bounds = bounds.map(|x| x.clamp(f64::MIN, f64::MAX) + 0.0);
        let value = sign * best.value * unit + 0.0;
        Ok(Extremum { value, bounds, parameters: shape.parameters(best.place)?, converged })
    }
}
