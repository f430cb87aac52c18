//! Values of a spline at points.

use crate::check::{check_overflow, checked_size};
use crate::{BasisValues, Error, Result, Spline};

/// Points whose B-spline values are held at once: few enough to stay in cache.
const BLOCK: usize = 256;

impl Spline {
    /// The value of a scalar function of one variable.
    pub fn value(&self, x: f64) -> Result<f64> {
        self.expect_variables(1)?;
        match self.components() {
            1 => Ok(self.evaluate(&[x])?[0]),
            found => Err(Error::ComponentCount { expected: 1, found }),
        }
    }

    /// The values at any number of points.
    ///
    /// `points` holds the coordinates of one point after another, and the result the components
    /// of one value after another. At a jump the value is the limit from the right.
    ///
    /// # Errors
    /// If a point is outside the domain, whose ends are part of it. Nothing is extrapolated.
    pub fn evaluate(&self, points: &[f64]) -> Result<Vec<f64>> {
        let (variables, components) = (self.variables(), self.components());
        if !points.len().is_multiple_of(variables) {
            return Err(Error::CoordinateCount { variables, found: points.len() });
        }
        let mut values = vec![0.0; checked_size([points.len() / variables, components])?];
        let blocks = points.chunks(BLOCK * variables).zip(values.chunks_mut(BLOCK * components));
        for (points, values) in blocks {
            let directions = self.bases().iter().enumerate().map(|(d, basis)| {
                let xs: Vec<f64> = points[d..].iter().step_by(variables).copied().collect();
                Ok((basis.basis_functions(&xs)?, self.stride(d)))
            });
            let directions = directions.collect::<Result<Vec<_>>>()?;
            for (point, value) in values.chunks_mut(components).enumerate() {
                accumulate(&directions, point, 1.0, self.coefficients(), value);
            }
        }
        check_overflow(&values)?;
        Ok(values)
    }
}

/// Adds `weight` times the value, at one point, of the spline in the remaining directions.
fn accumulate(
    directions: &[(BasisValues, usize)],
    point: usize,
    weight: f64,
    coefficients: &[f64],
    value: &mut [f64],
) {
    let ((basis, stride), rest) = (&directions[0], &directions[1..]);
    let (first, b_splines) = basis.at(point);
    for (i, b) in b_splines.iter().enumerate() {
        let (block, weight) = (&coefficients[(first + i) * stride..], weight * b);
        if rest.is_empty() {
            value.iter_mut().zip(block).for_each(|(sum, c)| *sum += weight * c);
        } else {
            accumulate(rest, point, weight, block, value);
        }
    }
}
