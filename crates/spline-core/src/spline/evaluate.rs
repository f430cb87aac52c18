//! Values of a spline at points and on grids.

use std::borrow::Cow;

use crate::check::{check_components, check_overflow, check_variables, checked_size};
use crate::knots::locate::Locator;
pub use crate::knots::locate::Outside;
use crate::memory::zeros;
use crate::numeric::lanes::{room, with_small_constant};
use crate::simd::{dispatch, level};
use crate::stencils::{StencilSums, Stencils, cost, map_along, rows_at_once};
use crate::threads::Workers;
use crate::tile::{Axis, Tile, cuts};
use crate::{Error, Result, Spline};

/// What one thread reuses from one block of points to the next.
#[derive(Default)]
struct BlockBuffers {
    stencils: Vec<Stencils>,
    sums: StencilSums,
    divisors: Vec<f64>,
}

impl Spline {
    /// The value of a scalar function of one variable.
    pub fn value(&self, x: f64) -> Result<f64> {
        self.expect_variables(1)?;
        check_components(1, self.components())?;
        Ok(self.evaluate(&[x])?[0])
    }

    /// The values at any number of points.
    ///
    /// `points` holds the coordinates of one point after another, and the result the components
    /// of one value after another. At a jump the value is the limit from the right. A value's bits
    /// depend neither on the other points nor on the number of threads.
    ///
    /// # Errors
    /// If a point is outside the domain, whose ends are part of it. See [`Self::evaluate_beyond`].
    pub fn evaluate(&self, points: &[f64]) -> Result<Vec<f64>> {
        self.evaluate_beyond(points, Outside::Error)
    }

    /// [`Self::evaluate`], with a rule for coordinates outside the domain.
    ///
    /// ```
    /// use spline_core::{Outside, Spline};
    ///
    /// let hat = Spline::new(1, [0.0, 0.0, 1.0, 2.0, 2.0], [0.0, 1.0, 0.0])?;
    /// assert_eq!(hat.evaluate_beyond(&[2.5], Outside::Extrapolate)?, [-0.5]);
    /// assert_eq!(hat.evaluate_beyond(&[2.5], Outside::Periodic)?, [0.5]);
    /// # Ok::<(), spline_core::Error>(())
    /// ```
    pub fn evaluate_beyond(&self, points: &[f64], outside: Outside) -> Result<Vec<f64>> {
        self.evaluate_over(None, points, outside)
    }

    /// The values at every combination of one coordinate from each axis, in row-major order with
    /// the component last.
    ///
    /// It works one variable at a time, so a value costs degree + 1 terms, and may differ by
    /// rounding from that of [`Self::evaluate`].
    ///
    /// # Errors
    /// If there is not one axis for each variable, or a coordinate is outside the domain.
    pub fn on_grid(&self, axes: &[&[f64]]) -> Result<Vec<f64>> {
        self.on_grid_beyond(axes, Outside::Error)
    }

    /// [`Self::on_grid`], with a rule for coordinates outside the domain.
    pub fn on_grid_beyond(&self, axes: &[&[f64]], outside: Outside) -> Result<Vec<f64>> {
        let variables = self.variables();
        check_variables(variables, axes.len())?;
        if checked_size(axes.iter().map(|axis| axis.len()).chain([self.components()]))? == 0 {
            return Ok(Vec::new());
        }
        // The variables that shrink the array most go first, so that no array on the way is larger
        // than both the first and the last. Among equals, the final one has the longest stride.
        let mut shape: Vec<usize> = self.bases().iter().map(|basis| basis.dimension()).collect();
        let mut sequence: Vec<usize> = (0..variables).rev().collect();
        sequence.sort_by_key(|&d| axes[d].len() > shape[d]);
        let mut values = Cow::Borrowed(self.coefficients());
        for d in sequence {
            let basis = &self.bases()[d];
            let points = axes[d];
            let locator = Locator::new(basis, points.len())?;
            let stride = shape[d + 1..].iter().product::<usize>() * self.components();
            let axis = Axis { len: shape[d], stride };
            let mapped =
                map_along(&values, axis, points.len(), basis.degree() + 1, |rows, stencils| {
                    locator.fill_values(&points[rows], 1, outside, stencils)
                });
            values = Cow::Owned(mapped?);
            shape[d] = points.len();
        }
        Ok(values.into_owned())
    }

    /// [`Self::evaluate_beyond`], divided by a scalar spline on the same knots.
    #[doc(hidden)]
    pub fn evaluate_over(
        &self,
        denominator: Option<&Self>,
        points: &[f64],
        outside: Outside,
    ) -> Result<Vec<f64>> {
        let variables = self.variables();
        let components = self.components();
        if !points.len().is_multiple_of(variables) {
            return Err(Error::CoordinateCount { variables, found: points.len() });
        }
        let count = points.len() / variables;
        let mut values = zeros(checked_size([count, components])?)?;
        let locators = self.bases().iter().map(|basis| Locator::new(basis, count));
        let locators = locators.collect::<Result<Vec<_>>>()?;
        let strides = |f: &Self| (0..variables).map(|d| f.stride(d)).collect::<Vec<_>>();
        let own_strides = strides(self);
        let denominator = denominator.map(|w| (w, strides(w)));

        let work = |scratch: &mut BlockBuffers, block: std::ops::Range<usize>, tile: &mut Tile| {
            let BlockBuffers { stencils, sums, divisors } = scratch;
            let points = &points[block.start * variables..block.end * variables];
            stencils.resize_with(variables, Stencils::default);
            for (d, (locator, stencils)) in locators.iter().zip(&mut *stencils).enumerate() {
                locator.fill_values(&points[d..], variables, outside, stencils)?;
            }
            sums.apply(stencils, &own_strides, self.coefficients(), tile.line(0))?;
            if let Some((denominator, strides)) = &denominator {
                let divisors = room(divisors, block.len())?;
                sums.apply(stencils, strides, denominator.coefficients(), divisors)?;
                divide(tile.line(0), divisors);
            }
            Ok(())
        };
        let widths = self.bases().iter().map(|basis| basis.degree() + 1);
        let terms = values.len() as f64 * widths.clone().product::<usize>() as f64;
        let workers = Workers::for_work(cost(count, widths.sum(), terms));
        let axis = Axis { len: count, stride: components };
        workers.fill(&mut values, axis, cuts(count, rows_at_once(components)), work)?;
        Ok(values)
    }

    /// [`Self::on_grid_beyond`], divided by a scalar spline.
    #[doc(hidden)]
    pub fn on_grid_over(
        &self,
        denominator: Option<&Self>,
        axes: &[&[f64]],
        outside: Outside,
    ) -> Result<Vec<f64>> {
        let mut values = self.on_grid_beyond(axes, outside)?;
        if let Some(denominator) = denominator.filter(|_| !values.is_empty()) {
            divide(&mut values, &denominator.on_grid_beyond(axes, outside)?);
            check_overflow(&values)?;
        }
        Ok(values)
    }
}

/// Divides the components of each point by its divisor.
fn divide(points: &mut [f64], divisors: &[f64]) {
    // With the components unrolled, a rational surface on a grid takes two thirds of the time.
    dispatch!(level(), _simd => with_small_constant!(components = points.len() / divisors.len() => {
        for (point, divisor) in points.chunks_exact_mut(components).zip(divisors) {
            point.iter_mut().for_each(|x| *x /= divisor);
        }
    }, 1 2 3));
}
