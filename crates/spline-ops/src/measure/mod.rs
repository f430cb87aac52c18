//! Lengths, areas and volumes.
//!
//! The *element* of a shape is the spline whose Euclidean length, integrated over the domain, is the
//! measure: the derivative of a curve, the normal of a surface, or the Jacobian determinant.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`estimate`] | the integral over one part of a piece, and its error |
//! | [`halving`] | halves the parts until their errors meet the tolerance |
//! | [`inverse`] | the parameters at which a curve has given lengths |

mod estimate;
mod halving;
mod inverse;

pub use inverse::{parameters_at_lengths, parameters_at_lengths_within};

use spline_core::internal::check::check_overflow;
use spline_core::internal::numeric::Sum;

use self::halving::Element;
use crate::galerkin::MAPPED_TOLERANCE;
use crate::{Nurbs, Result};

/// The length of a curve, the area of a surface or the volume of a solid, to 10⁻¹⁰ of itself.
///
/// Cusps and poles are allowed. What is covered twice counts twice, and a jump counts for nothing.
///
/// # Errors
/// [`Error::PatchShape`](crate::Error::PatchShape) for a surface or solid with the wrong number of
/// components. [`Error::NotConverged`](crate::Error::NotConverged) if the work passes a fixed budget,
/// as it can along a fold.
pub fn measure(shape: &Nurbs) -> Result<f64> {
    measure_within(shape, MAPPED_TOLERANCE)
}

/// [`measure`] to a relative tolerance from 10⁻¹⁴ to below 1.
///
/// The error is estimated, not bounded. A shape that is flat to rounding has its measure to the
/// rounding of its size.
pub fn measure_within(shape: &Nurbs, tolerance: f64) -> Result<f64> {
    let element = Element::new(shape)?;
    let mut sum = Sum::default();
    element.integrate(tolerance, |part| {
        sum.add(part.estimate.value);
        Ok(())
    })?;
    let measure = element.in_callers_units(sum.value());
    check_overflow(&[measure])?;
    Ok(measure)
}
