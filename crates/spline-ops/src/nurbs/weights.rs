//! Checking, scaling and comparing weights.

use std::ops::Range;

use spline_core::Spline;
use spline_core::internal::memory::try_collect;
use spline_core::internal::numeric::{largest, power_of_two_near, range};
use spline_core::internal::rounding::rounding_bound;

use crate::limits::MAX_WEIGHT_RATIO;
use crate::{Error, Result};

/// Points and weights of these sizes are left alone: even a fourth power of their product, as in the
/// Jacobian determinant of a volume, is within the range of a double.
const ORDINARY_POINTS: Range<f64> = 1e-50..1e50;
const ORDINARY_WEIGHTS: Range<f64> = 1e-20..1e20;

/// The largest weight that tiny points are given. Its fourth power is in range too.
const HEAVIEST: f64 = 1e60;

/// The index of the first weight that is not positive, if the weights are valid otherwise.
pub(super) fn check(points: &Spline, weights: &[f64]) -> Result<Option<usize>> {
    let expected = points.coefficients().len() / points.components();
    let found = weights.len();
    if expected != found {
        return Err(Error::WeightCount { expected, found });
    }
    if let Some(index) = weights.iter().position(|w| !w.is_finite()) {
        return Err(Error::BadWeight { index, value: weights[index] });
    }
    let [least, greatest] = range(weights.iter().copied());
    if least > 0.0 && greatest / least > MAX_WEIGHT_RATIO {
        return Err(Error::WeightRatio { least, greatest });
    }
    Ok(weights.iter().position(|&w| w <= 0.0))
}

/// Positive weights times a power of two, which changes nothing, such that products of two
/// numerators and of two denominators stay in range wherever their quotient does.
pub(super) fn in_range(points: &[f64], weights: &[f64]) -> Result<Vec<f64>> {
    let size = largest(points);
    let heaviest = power_of_two_near(weights);
    let is_ordinary = size == 0.0 || ORDINARY_POINTS.contains(&size);
    // Small points get large weights, so that the numerator and denominator share the range.
    let target = match is_ordinary {
        true if ORDINARY_WEIGHTS.contains(&heaviest) => heaviest,
        true => 1.0,
        false => power_of_two_near(&[size.sqrt().recip().clamp(ORDINARY_WEIGHTS.start, HEAVIEST)]),
    };
    Ok(try_collect(weights.len(), weights.iter().map(|w| w / heaviest * target))?)
}

/// Whether a positive spline is constant up to rounding.
pub(super) fn is_constant(w: &Spline) -> bool {
    let first = w.coefficients()[0];
    let rounding = rounding(w);
    w.coefficients().iter().all(|c| (c - first).abs() <= rounding * first)
}

/// The factor that takes one positive spline to another, up to rounding, if there is one. So a
/// curve and a refined, elevated or rescaled copy of it count as having one weight function.
pub(super) fn ratio(v: &Spline, w: &Spline) -> Result<Option<f64>> {
    let (v, w) = v.reconcile(w)?;
    let pairs = || v.coefficients().iter().zip(w.coefficients());
    let fits = |ratio: f64, by: f64| pairs().all(|(a, b)| (a - ratio * b).abs() <= by * a);
    // A computed ratio brings the rounding of its two coefficients along.
    let first = v.coefficients()[0] / w.coefficients()[0];
    let rounding = rounding(&v);
    Ok(if fits(1.0, rounding) { Some(1.0) } else { fits(first, 2.0 * rounding).then_some(first) })
}

/// The relative error of writing a positive spline on these knots.
pub(super) fn rounding(w: &Spline) -> f64 {
    rounding_bound(w.bases().iter().map(|basis| basis.degree()))
}
