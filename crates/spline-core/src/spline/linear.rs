//! Linear operations on values: sums, scaling, shifting and stacking.

use crate::check::checked_size;
use crate::{Error, Result, Spline};

impl Spline {
    /// The sum, in the space of [`Spline::reconcile`].
    ///
    /// # Errors
    /// If the variables or components do not match, or the domains do not overlap.
    pub fn add(&self, other: &Self) -> Result<Self> {
        self.combine(other, "a sum", |a, b| a + b)
    }

    /// The difference, in the space of [`Spline::reconcile`].
    pub fn subtract(&self, other: &Self) -> Result<Self> {
        self.combine(other, "a difference", |a, b| a - b)
    }

    /// The spline times a number.
    pub fn scale(&self, factor: f64) -> Result<Self> {
        check_finite("the factor", factor)?;
        self.with_coefficients(self.coefficients().iter().map(|c| c * factor).collect())
    }

    /// The spline plus a constant, which has one entry for each component.
    pub fn translate(&self, offset: &[f64]) -> Result<Self> {
        let (first, second) = (self.components(), offset.len());
        if first != second {
            return Err(Error::ComponentMismatch { operation: "a translation", first, second });
        }
        offset.iter().try_for_each(|&x| check_finite("the offset", x))?;
        let shifted = self.coefficients().iter().zip(offset.iter().cycle()).map(|(c, x)| c + x);
        self.with_coefficients(shifted.collect())
    }

    /// The spline with the components of `self` followed by those of `other`.
    pub fn stack(&self, other: &Self) -> Result<Self> {
        let (f, g) = self.reconcile(other)?;
        checked_size([f.coefficients().len() + g.coefficients().len()])?;
        let points = f.coefficients().chunks(f.components());
        let points = points.zip(g.coefficients().chunks(g.components()));
        let coefficients = points.flat_map(|(a, b)| a.iter().chain(b)).copied().collect();
        Ok(Self::trusted(f.bases().to_vec(), f.components() + g.components(), coefficients))
    }

    fn combine(
        &self,
        other: &Self,
        operation: &'static str,
        combine: impl Fn(f64, f64) -> f64,
    ) -> Result<Self> {
        let (first, second) = (self.components(), other.components());
        if first != second {
            return Err(Error::ComponentMismatch { operation, first, second });
        }
        let (f, g) = self.reconcile(other)?;
        let pairs = f.coefficients().iter().zip(g.coefficients());
        f.with_coefficients(pairs.map(|(&a, &b)| combine(a, b)).collect())
    }

    fn with_coefficients(&self, coefficients: Vec<f64>) -> Result<Self> {
        Self::computed(self.bases().to_vec(), self.components(), coefficients)
    }
}

fn check_finite(name: &'static str, value: f64) -> Result<()> {
    if value.is_finite() {
        return Ok(());
    }
    Err(Error::InvalidArgument { name, expected: "finite", value })
}
