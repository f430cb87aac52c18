//! Linear operations on values: sums, scaling and shifting.

use super::rounding::{carried, inherited, is_fresh, widened};
use crate::check::{check_argument, check_finite, check_same_components};
use crate::memory::{try_collect, zeros};
use crate::numeric::lanes::with_small_constant;
use crate::{Result, Spline};

/// A term that gets more than this many times its coefficients in a sum brings its bounds along.
/// Near a root the new coefficients are then too small to show the rounding of the old ones.
const MOST_REFINEMENT: usize = 4;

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
        check_finite("the factor", &[factor])?;
        carried(self, |f| f.with_constant(&[factor], |c, factor| c * factor))
    }

    /// The spline over a number. It rounds once, where scaling by the reciprocal rounds twice.
    pub fn divide_by(&self, divisor: f64) -> Result<Self> {
        check_argument("the divisor", "finite and not zero", divisor, divisor != 0.0)?;
        carried(self, |f| f.with_constant(&[divisor], |c, divisor| c / divisor))
    }

    /// The spline plus a constant, which has one entry for each component.
    pub fn translate(&self, offset: &[f64]) -> Result<Self> {
        check_same_components("a translation", self.components(), offset.len())?;
        check_finite("the offset", offset)?;
        self.combine_with_constant(offset, |c, offset| c + offset)
    }

    /// A sum or a difference.
    fn combine(
        &self,
        other: &Self,
        operation: &'static str,
        combine: impl Fn(f64, f64) -> f64,
    ) -> Result<Self> {
        check_same_components(operation, self.components(), other.components())?;
        if let Some(value) = other.as_constant().filter(|_| is_fresh(other)) {
            return self.on_common_domain(other)?.combine_with_constant(value, combine);
        }
        if let Some(value) = self.as_constant().filter(|_| is_fresh(self)) {
            other.expect_variables(self.variables())?;
            return other
                .on_common_domain(self)?
                .combine_with_constant(value, |b, a| combine(a, b));
        }
        let (f, g) = self.reconcile(other)?;
        let size = f.coefficients().len();
        let is_much_finer = |term: &Self| size > MOST_REFINEMENT * term.coefficients().len();
        let widens = [self, other].iter().any(|term| term.is_widened() || is_much_finer(term));
        let with_errors = |finer, term| match widens {
            true => inherited(finer, &widened(term)?),
            false => inherited(finer, term),
        };
        let f = with_errors(f, self)?;
        let g = with_errors(g, other)?;

        let pairs = f.coefficients().iter().zip(g.coefficients());
        let values = try_collect(size, pairs.map(|(&a, &b)| combine(a, b)))?;
        let (f_errors, f_factor) = f.errors()?;
        let (g_errors, g_factor) = g.errors()?;
        let pairs = f_errors.iter().zip(g_errors.iter());
        let errors =
            try_collect(size, pairs.map(|(a, b)| f_factor * a.abs() + g_factor * b.abs()))?;
        Ok(Self::computed(f.bases().to_vec(), f.components(), values)?.remembering(errors, widens))
    }

    /// A sum or a difference with one number for each component, which is taken to be as uncertain
    /// as a value of the spline, since it often is one.
    fn combine_with_constant(
        &self,
        constant: &[f64],
        combine: impl Fn(f64, f64) -> f64,
    ) -> Result<Self> {
        let relative = self.relative_rounding();
        let (errors, factor) = self.errors()?;
        let errors = combined(&errors, constant, |e, c| factor * e.abs() + relative * c.abs())?;
        Ok(self.with_constant(constant, combine)?.remembering(errors, self.is_widened()))
    }

    /// The value, if this is a constant written as one: degree 0 on one span in each variable.
    pub(super) fn as_constant(&self) -> Option<&[f64]> {
        Some(self.coefficients()).filter(|all| all.len() == self.components())
    }

    /// Combines each coefficient with a constant, which is one number or one for each component.
    pub(super) fn with_constant(
        &self,
        constant: &[f64],
        combine: impl Fn(f64, f64) -> f64,
    ) -> Result<Self> {
        let coefficients = combined(self.coefficients(), constant, combine)?;
        Self::computed(self.bases().to_vec(), self.components(), coefficients)
    }
}

/// Each value combined with an entry of the constant, which repeats.
fn combined(
    values: &[f64],
    constant: &[f64],
    combine: impl Fn(f64, f64) -> f64,
) -> Result<Vec<f64>> {
    let mut results = zeros(values.len())?;
    // With its own copy of the loop, adding a number to a function takes a third of the time.
    with_small_constant!(n = constant.len() => {
        for (new, old) in results.chunks_exact_mut(n).zip(values.chunks_exact(n)) {
            (0..n).for_each(|i| new[i] = combine(old[i], constant[i]));
        }
    }, 1);
    Ok(results)
}
