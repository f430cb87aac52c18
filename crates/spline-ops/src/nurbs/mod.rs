//! Rational splines: a *numerator* N = Σ wᵢ Pᵢ Bᵢ over a *denominator* w = Σ wᵢ Bᵢ.
//!
//! The bound on rounding belongs to the control points P, and the numerator has it times the weights.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`weights`], [`sign`] | checking weights, and making those of a denominator positive |
//! | [`arithmetic`], [`compose`] | sums, products, quotients and composition |
//! | [`calculus`], [`fields`] | derivatives, normals and Jacobian determinants |
//! | [`shifted`] | the form in which those two differentiate N and w |
//! | [`homogeneous`] | N and w as one polynomial spline |

mod arithmetic;
mod calculus;
mod compose;
mod fields;
mod homogeneous;
mod shifted;
mod sign;
mod weights;

pub use fields::{jacobian_determinant, normal};
pub use homogeneous::{Frame, Homogeneous};

use std::sync::Arc;

use spline_core::internal::check::{check_components, check_finite};
use spline_core::internal::knots::is_clamped;
use spline_core::internal::memory::{copied, try_collect, with_capacity};
use spline_core::internal::numeric::power_of_two_near;
use spline_core::internal::rounding::{carried, inherited, multiply_carrying, widened};
use spline_core::internal::spline::{clamped, computed_spline, trusted_spline};
use spline_core::{Outside, RightHandSide, Roots, Spline};

use self::calculus::DerivativeOf;
use crate::{Error, Result};

/// A spline that may have weights: Σ wᵢ Pᵢ Bᵢ / Σ wᵢ Bᵢ, in any number of variables.
///
/// Control points are Cartesian, not premultiplied, and weights are positive. Without weights, or
/// with equal ones, every operation is the polynomial one, and its result has no weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Nurbs {
    points: Spline,
    weights: Option<Arc<Vec<f64>>>,
    /// The numerator and denominator, if the weights are not all equal.
    fraction: Option<[Spline; 2]>,
    derivative_of: DerivativeOf,
}

impl From<Spline> for Nurbs {
    fn from(points: Spline) -> Self {
        Self { points, weights: None, fraction: None, derivative_of: DerivativeOf::default() }
    }
}

impl Nurbs {
    /// Gives each coefficient of `points` a weight.
    ///
    /// Weights need not be positive if Σ wᵢ Bᵢ keeps one sign. The result is then the same function
    /// with positive ones, as from [`Nurbs::from_quotient`].
    ///
    /// # Errors
    /// If the weights are not one for each point, are not finite, give a denominator that may
    /// vanish, or differ by a factor above 10¹⁰⁰.
    pub fn new(points: Spline, weights: impl Into<Vec<f64>>) -> Result<Self> {
        let weights = weights.into();
        if let Some(index) = weights::check(&points, &weights)? {
            let unit = power_of_two_near(&weights);
            let weighted = each_with_weight(&points, &weights, |x, w| x * (w / unit))?;
            return Self::from_signed(&weighted, &weights, unit, index);
        }
        if weights.iter().all(|&w| w == weights[0]) {
            return Ok(Self { weights: Some(Arc::new(weights)), ..points.into() });
        }
        let scaled = weights::in_range(points.coefficients(), &weights)?;
        let weighted = each_with_weight(&points, &scaled, |x, w| x * w)?;
        let fraction = [weighted, trusted_spline(points.bases().to_vec(), 1, scaled)];
        Ok(Self { weights: Some(Arc::new(weights)), fraction: Some(fraction), ..points.into() })
    }

    /// The same from points that are already multiplied by their weights, as MATLAB and Octave
    /// store them.
    pub fn from_premultiplied(points: &Spline, weights: impl Into<Vec<f64>>) -> Result<Self> {
        let weights = weights.into();
        match weights::check(points, &weights)? {
            Some(index) => Self::from_signed(points, &weights, 1.0, index),
            None => Self::new(each_with_weight(points, &weights, |x, w| x / w)?, weights),
        }
    }

    /// For weights in some unit, of which the one at `index` is the first that is not positive.
    fn from_signed(numerator: &Spline, weights: &[f64], unit: f64, index: usize) -> Result<Self> {
        let scaled = try_collect(weights.len(), weights.iter().map(|w| w / unit))?;
        match Self::from_quotient(numerator, &Spline::tensor(numerator.bases(), 1, scaled)?) {
            Err(Error::VanishingDenominator) => {
                Err(Error::BadWeight { index, value: weights[index] })
            }
            quotient => quotient,
        }
    }

    /// The quotient of a spline and a scalar spline.
    ///
    /// If the denominator keeps one sign but its coefficients do not, knots are inserted until
    /// they do, so that the weights are positive. If it is constant up to rounding, the result has
    /// no weights.
    ///
    /// # Errors
    /// [`Error::VanishingDenominator`] if it has a zero, or comes within rounding of one.
    pub fn from_quotient(numerator: &Spline, denominator: &Spline) -> Result<Self> {
        check_components(1, denominator.components())?;
        if let &[divisor] = denominator.coefficients() {
            if divisor == 0.0 {
                return Err(Error::VanishingDenominator);
            }
            let one = Spline::tensor(denominator.bases(), 1, [1.0])?;
            return Ok(multiply_carrying(numerator, &one)?.divide_by(divisor)?.into());
        }
        let (finer, denominator) = numerator.reconcile(denominator)?;
        let (sign, denominator) = sign::with_positive_coefficients(&denominator)?;
        let (finer, denominator) = finer.reconcile(&denominator)?;
        let numerator = inherited(finer, numerator)?.scale(sign)?;
        if weights::is_constant(&denominator) {
            return Ok(numerator.divide_by(denominator.coefficients()[0])?.into());
        }
        Self::from_premultiplied(&numerator, copied(denominator.coefficients())?)
    }

    /// The knots and the Cartesian control points.
    pub fn points(&self) -> &Spline {
        &self.points
    }

    /// One weight for each control point, if there are weights.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref().map(Vec::as_slice)
    }

    /// The control points and weights, copied only if a clone shares them.
    pub fn into_parts(self) -> (Spline, Option<Vec<f64>>) {
        (self.points, self.weights.map(Arc::unwrap_or_clone))
    }

    /// The same function as a polynomial spline.
    ///
    /// # Errors
    /// [`Error::NotPolynomial`] if the weights are not all equal.
    pub fn as_spline(&self) -> Result<&Spline> {
        if self.fraction.is_none() { Ok(&self.points) } else { Err(Error::NotPolynomial) }
    }

    /// The values at any number of points, laid out as for [`Spline::evaluate`].
    pub fn evaluate(&self, points: &[f64]) -> Result<Vec<f64>> {
        self.evaluate_beyond(points, Outside::Error)
    }

    /// See [`Spline::evaluate_beyond`].
    pub fn evaluate_beyond(&self, points: &[f64], outside: Outside) -> Result<Vec<f64>> {
        Ok(self.numerator().evaluate_over(self.denominator(), points, outside)?)
    }

    /// See [`Spline::on_grid`].
    pub fn on_grid(&self, axes: &[&[f64]]) -> Result<Vec<f64>> {
        self.on_grid_beyond(axes, Outside::Error)
    }

    /// See [`Spline::on_grid_beyond`].
    pub fn on_grid_beyond(&self, axes: &[&[f64]], outside: Outside) -> Result<Vec<f64>> {
        Ok(self.numerator().on_grid_over(self.denominator(), axes, outside)?)
    }

    /// See [`Spline::roots`].
    pub fn roots(&self) -> Result<Roots> {
        Ok(self.numerator_with_bound()?.roots()?)
    }

    /// See [`Spline::solve`].
    pub fn solve<'a>(&self, y: impl Into<RightHandSide<'a, Self>>) -> Result<Roots> {
        check_components(1, self.points.components())?;
        match y.into() {
            RightHandSide::Number(y) => {
                check_finite("the right-hand side", &[y])?;
                self.translate(&[-y])?.roots()
            }
            RightHandSide::Spline(g) => self.subtract(g)?.roots(),
        }
    }

    /// See [`Spline::reverse`].
    pub fn reverse(&self, direction: usize) -> Result<Self> {
        self.map_each(|f| f.reverse(direction))
    }

    /// See [`Spline::remap`].
    pub fn remap(&self, direction: usize, interval: [f64; 2]) -> Result<Self> {
        self.map_each(|f| f.remap(direction, interval))
    }

    /// See [`Spline::section`].
    pub fn section(&self, direction: usize, at: f64) -> Result<Self> {
        self.map_both(|f| f.section(direction, at))
    }

    /// See [`Spline::elevate`].
    pub fn elevate(&self, direction: usize, by: usize) -> Result<Self> {
        self.map_both(|f| f.elevate(direction, by))
    }

    /// See [`Spline::refine`].
    pub fn refine(&self, direction: usize, knots: &[f64]) -> Result<Self> {
        self.map_both(|f| f.refine(direction, knots))
    }

    /// See [`Spline::restrict`].
    pub fn restrict(&self, direction: usize, interval: [f64; 2]) -> Result<Self> {
        self.map_both(|f| f.restrict(direction, interval))
    }

    /// See [`Spline::to_bezier`].
    pub fn to_bezier(&self, direction: usize) -> Result<Self> {
        self.map_both(|f| f.to_bezier(direction))
    }

    /// See [`Spline::snap_to`].
    pub fn snap_to(&self, other: &Self, tolerance: f64) -> Result<Self> {
        self.with_points(self.points.snap_to(&other.points, tolerance)?)
    }

    /// See [`Spline::component`].
    pub fn component(&self, index: usize) -> Result<Self> {
        self.with_points(self.points.component(index)?)
    }

    /// See [`Spline::scale`].
    pub fn scale(&self, factor: f64) -> Result<Self> {
        self.with_points(self.points.scale(factor)?)
    }

    /// See [`Spline::translate`].
    pub fn translate(&self, offset: &[f64]) -> Result<Self> {
        self.with_points(self.points.translate(offset)?)
    }

    /// See [`Spline::transform`].
    pub fn transform(&self, matrix: &[f64], offset: &[f64]) -> Result<Self> {
        self.with_points(self.points.transform(matrix, offset)?)
    }

    /// The spline Σ wᵢ Pᵢ Bᵢ, up to a factor that the denominator shares.
    pub fn numerator(&self) -> &Spline {
        self.fraction.as_ref().map_or(&self.points, |fraction| &fraction[0])
    }

    /// The spline Σ wᵢ Bᵢ, on the same knots, unless the weights are all equal.
    pub fn denominator(&self) -> Option<&Spline> {
        self.fraction.as_ref().map(|fraction| &fraction[1])
    }

    /// The same function on open knots, with what it remembers of its rounding.
    #[doc(hidden)]
    pub fn clamped(&self) -> Result<Self> {
        if self.points.bases().iter().all(is_clamped) {
            Ok(self.clone())
        } else {
            self.map_both(clamped)
        }
    }

    /// The numerator with the bound of the control points. A bound from its own coefficients would
    /// take a small weight for a small value.
    fn numerator_with_bound(&self) -> Result<Spline> {
        let Some(w) = self.denominator() else { return Ok(self.points.clone()) };
        each_with_weight(&widened(&self.points)?, w.coefficients(), |x, w| x * w)
    }

    fn from_fraction(numerator: Spline, denominator: Option<&Spline>) -> Result<Self> {
        match denominator {
            Some(denominator) => Self::from_quotient(&numerator, denominator),
            None => Ok(numerator.into()),
        }
    }

    /// Does the same to the numerator and the denominator.
    fn map_both(&self, map: impl Fn(&Spline) -> spline_core::Result<Spline>) -> Result<Self> {
        let denominator = self.denominator().map(&map).transpose()?;
        Self::from_fraction(map(self.numerator())?, denominator.as_ref())
    }

    /// Does the same to the control points and the weights, which rounds neither.
    fn map_each(&self, map: impl Fn(&Spline) -> spline_core::Result<Spline>) -> Result<Self> {
        let Some(weights) = self.weights() else { return Ok(map(&self.points)?.into()) };
        let weights = map(&trusted_spline(self.points.bases().to_vec(), 1, copied(weights)?))?;
        Self::new(map(&self.points)?, weights.into_parts().2)
    }

    /// Other control points with these weights, unless the weights are all equal.
    pub(crate) fn with_points(&self, points: Spline) -> Result<Self> {
        match self.weights().filter(|_| self.fraction.is_some()) {
            Some(weights) => Self::new(points, copied(weights)?),
            None => Ok(points.into()),
        }
    }
}

/// The spline with each coefficient combined with the weight of its point.
fn each_with_weight(
    f: &Spline,
    weights: &[f64],
    combine: impl Fn(f64, f64) -> f64,
) -> Result<Spline> {
    Ok(carried(f, |f| {
        let mut values = with_capacity(f.coefficients().len())?;
        for (point, &w) in f.coefficients().chunks(f.components()).zip(weights) {
            values.extend(point.iter().map(|&x| combine(x, w)));
        }
        computed_spline(f.bases().to_vec(), f.components(), values)
    })?)
}
