//! The L² inner product and its norm.

use spline_core::Spline;

use crate::Result;
use spline_core::internal::power_of_two_near;

/// ∫ f·g over the common domain, summed over the components.
pub fn inner_product(f: &Spline, g: &Spline) -> Result<f64> {
    Ok(f.dot(g)?.integral()?[0])
}

/// The square root of ∫ f·f.
pub fn norm(f: &Spline) -> Result<f64> {
    // A power of two rounds nothing, and keeps the square from overflowing or underflowing.
    let scale = power_of_two_near(f.coefficients());
    let f = f.scale(scale.recip())?;
    let norm = inner_product(&f, &f)?.max(0.0).sqrt() * scale;
    if norm.is_finite() { Ok(norm) } else { Err(spline_core::Error::Overflow { index: 0 }.into()) }
}
