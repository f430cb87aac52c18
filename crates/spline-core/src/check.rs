//! Checks on sizes, shapes and numbers, made before anything is allocated or returned.

use crate::simd::{dispatch, level};
use crate::{Error, MAX_DEGREE, MAX_SIZE, Result, Spline};

/// The number of entries in an array with these dimensions.
///
/// # Errors
/// [`Error::TooLarge`] past [`MAX_SIZE`].
pub fn checked_size(dimensions: impl IntoIterator<Item = usize>) -> Result<usize> {
    let size = dimensions.into_iter().fold(1u128, |size, n| size.saturating_mul(n as u128));
    if size > MAX_SIZE as u128 { Err(Error::TooLarge { size }) } else { Ok(size as usize) }
}

/// The degree, unless it is above [`MAX_DEGREE`].
pub fn checked_degree(degree: usize) -> Result<usize> {
    if degree > MAX_DEGREE { Err(Error::DegreeTooHigh { degree }) } else { Ok(degree) }
}

/// Refuses a result of so many `times` the degrees of `f` before any work is done on it.
pub fn check_degrees(f: &Spline, times: usize) -> Result<()> {
    for basis in f.bases() {
        checked_degree(basis.degree().saturating_mul(times))?;
    }
    Ok(())
}

/// The index of the first infinity or NaN.
pub(crate) fn first_non_finite(values: &[f64]) -> Option<usize> {
    // The scan without an early exit vectorises, and nearly always finds nothing.
    if dispatch!(level(), _simd => values.iter().fold(true, |finite, x| finite & (x.abs() <= f64::MAX)))
    {
        return None;
    }
    values.iter().position(|x| !x.is_finite())
}

/// Refuses computed values that have overflowed.
pub fn check_overflow(values: &[f64]) -> Result<()> {
    first_non_finite(values).map_or(Ok(()), |index| Err(Error::Overflow { index }))
}

pub(crate) fn check_coefficients(expected: usize, values: &[f64]) -> Result<()> {
    check_length(expected, values.len())?;
    match first_non_finite(values) {
        Some(index) => Err(Error::NonFiniteCoefficient { index, value: values[index] }),
        None => Ok(()),
    }
}

/// Checks the number of coefficients.
pub fn check_length(expected: usize, found: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::CoefficientCount { expected, found }) }
}

/// Checks the number of variables.
pub fn check_variables(expected: usize, found: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::VariableCount { expected, found }) }
}

/// Checks the number of components.
pub fn check_components(expected: usize, found: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::ComponentCount { expected, found }) }
}

pub(crate) fn check_not_empty([start, end]: [f64; 2]) -> Result<()> {
    if start < end { Ok(()) } else { Err(Error::EmptyDomain { start, end }) }
}

/// Checks that two operands of `operation`, such as "a sum", have equally many components.
pub fn check_same_components(operation: &'static str, first: usize, second: usize) -> Result<()> {
    if first == second {
        Ok(())
    } else {
        Err(Error::ComponentMismatch { operation, first, second })
    }
}

/// Checks that a tolerance is positive and finite.
pub fn check_tolerance(value: f64) -> Result<()> {
    check_argument("the tolerance", "positive and finite", value, value > 0.0)
}

/// Checks a tolerance for which zero means "exactly".
pub fn check_tolerance_or_zero(value: f64) -> Result<()> {
    check_argument("the tolerance", "finite and not negative", value, value >= 0.0)
}

/// [`Error::InvalidArgument`], unless the value is finite and `is_valid`.
pub fn check_argument(
    name: &'static str,
    expected: &'static str,
    value: f64,
    is_valid: bool,
) -> Result<()> {
    if is_valid && value.is_finite() {
        return Ok(());
    }
    Err(Error::InvalidArgument { name, expected, value })
}

/// [`Error::InvalidArgument`] for the first of the values that is not finite.
pub fn check_finite(name: &'static str, values: &[f64]) -> Result<()> {
    values.iter().try_for_each(|&value| check_argument(name, "finite", value, true))
}
