//! Derivatives, also where knots nearly coincide.
//!
//! A derivative divides differences of coefficients by differences of knots, and the bound on their
//! rounding with them. A *cluster* is a run of spans that together are far shorter than the spans
//! beside it. A B-spline of the derivative may lie *inside* one, and its coefficient is then mostly
//! rounding. No other coefficient depends on those, in this derivative or a later one.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`clusters`] | finds the clusters, and the B-splines inside them |
//! | [`merge`] | makes knots that differ by rounding equal |
//! | [`continuation`] | replaces the coefficients inside wider clusters |
//! | [`warning`] | says when the bound is too large for the result |

mod clusters;
mod continuation;
mod merge;
mod warning;

pub use warning::Sliver;

use super::rounding::{Rounding, bounds};
use crate::check::check_overflow;
use crate::interrupt::checkpoint;
use crate::memory::{with_capacity, zeros};
use crate::simd::{dispatch, level};
use crate::{KnotVector, Result, Spline};

/// What is within this many times its bound of zero may still be rounding. A fresh spline's bound is
/// that of one operation, and this leaves room for a chain of them, or for a fit.
const NOISE_IN_BOUNDS: f64 = 32.0;

impl Spline {
    /// The partial derivative in one direction, taken piece by piece across a jump.
    ///
    /// The degree drops by one. The derivative of degree 0 is zero, on the same knots.
    ///
    /// Where knots nearly coincide and the spline only goes on between them as it does on one
    /// side, up to rounding, so does the derivative. Knots that differ by rounding are then merged.
    /// A spline that really rises there keeps its exact slope. See also [`Spline::doubtful_sliver`].
    pub fn derivative(&self, direction: usize) -> Result<Self> {
        self.nth_derivative(direction, 1)
    }

    /// [`Spline::derivative`], `nu` times.
    pub fn nth_derivative(&self, direction: usize, nu: usize) -> Result<Self> {
        // From there on every derivative is the same zero.
        let nu = nu.min(self.direction(direction)?.degree() + 1);
        (0..nu).try_fold(self.clone(), |f, _| differentiate(&f, direction))
    }

    /// Two knots between which [`Spline::nth_derivative`] may be off by more than 10⁻⁶ of its largest
    /// coefficient, by the bound on its rounding. Python and the command line warn of them.
    pub fn doubtful_sliver(&self, direction: usize, nu: usize) -> Result<Option<Sliver>> {
        Ok(checked_derivative(self, direction, nu)?.1)
    }
}

/// [`Spline::nth_derivative`] and [`Spline::doubtful_sliver`], for the work of one.
pub fn checked_derivative(
    f: &Spline,
    direction: usize,
    nu: usize,
) -> Result<(Spline, Option<Sliver>)> {
    let mut f = f.clone();
    let mut sliver = None;
    for _ in 0..nu.min(f.direction(direction)?.degree() + 1) {
        let slopes = differentiate(&f, direction)?;
        if sliver.is_none() {
            sliver = warning::of_derivative(&f, &slopes, direction)?;
        }
        f = slopes;
    }
    Ok((f, sliver))
}

fn differentiate(f: &Spline, direction: usize) -> Result<Spline> {
    checkpoint()?;
    // In all directions, so that products of derivatives inherit no knots that differ by rounding.
    let f = (0..f.variables()).try_fold(f.clone(), merge::rounded_knots)?;
    let slopes = continuation::across_clusters(slopes_of(&f, direction)?, direction)?;
    check_overflow(slopes.coefficients())?;
    Ok(slopes)
}

/// The difference quotients of the coefficients as they stand, whatever the knots are, and fresh.
pub fn plain_derivative(f: &Spline, direction: usize) -> Result<Spline> {
    let slopes = slopes_of(f, direction)?;
    check_overflow(slopes.coefficients())?;
    Ok(Spline { rounding: Rounding::Fresh, ..slopes })
}

/// The same with their rounding. They may have overflowed.
fn slopes_of(f: &Spline, direction: usize) -> Result<Spline> {
    let basis = f.direction(direction)?;
    if basis.degree() == 0 {
        let zeros = zeros(f.coefficients().len())?;
        return Ok(Spline::trusted(f.bases().to_vec(), f.components(), zeros));
    }
    let bases = f.bases_with(direction, basis.differentiated()?);
    let slopes = quotients(f, direction, f.coefficients(), |a, b| b - a)?;
    let rounding = Rounding::Slopes { of: f.clone().into(), direction };
    Ok(Spline { rounding, ..Spline::trusted(bases, f.components(), slopes) })
}

/// The bounds of the derivative of `f`. They dwarf the rounding of the quotients themselves.
pub(super) fn slope_bounds(f: &Spline, direction: usize) -> Result<Vec<f64>> {
    let mut bounds = quotients(f, direction, &bounds(f)?, |a, b| a + b)?;
    bounds.iter_mut().for_each(|bound| *bound = bound.min(f64::MAX));
    Ok(bounds)
}

/// The most that a derivative on these knots has magnified an error by.
pub(super) fn gain(basis: &KnotVector) -> f64 {
    let q = basis.degree() + 1;
    let supports = basis.knots().iter().zip(&basis.knots()[q..]).map(|(start, end)| end - start);
    2.0 * q as f64 / supports.fold(f64::INFINITY, f64::min)
}

/// p·difference(cᵢ₋₁, cᵢ)/(tᵢ₊ₚ − tᵢ), for `values` c that are laid out as the coefficients of `f`.
fn quotients(
    f: &Spline,
    direction: usize,
    values: &[f64],
    difference: impl Fn(f64, f64) -> f64,
) -> Result<Vec<f64>> {
    let basis = &f.bases()[direction];
    let p = basis.degree();
    let t = basis.knots();
    let n = basis.dimension();
    let stride = f.stride(direction);
    let mut quotients = with_capacity(values.len())?;
    dispatch!(level(), _simd => for c in values.chunks(n * stride) {
        for i in basis.slope_indices() {
            let length = t[i + p] - t[i];
            let pairs = c[(i - 1) * stride..i * stride].iter().zip(&c[i * stride..]);
            quotients.extend(pairs.map(|(&a, &b)| difference(a, b) / length * p as f64));
        }
    });
    Ok(quotients)
}
