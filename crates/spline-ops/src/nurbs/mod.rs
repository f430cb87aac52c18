//! Rational splines.

mod arithmetic;
mod calculus;
mod fields;
mod sign;

pub use fields::{jacobian_determinant, normal};

use spline_core::Spline;

use crate::error::expect_components;
use crate::limits::MAX_WEIGHT_RATIO;
use crate::{Error, Result};
use spline_core::internal::power_of_two_near;

/// A spline that may have weights: Σ wᵢ Pᵢ Bᵢ / Σ wᵢ Bᵢ, in any number of variables.
///
/// Control points are Cartesian, not premultiplied, and weights are positive. Without weights, or
/// with equal ones, every operation is the polynomial one, and its result has no weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Nurbs {
    points: Spline,
    weights: Option<Vec<f64>>,
    /// The numerator and denominator, if the weights are not all equal.
    fraction: Option<[Spline; 2]>,
}

impl From<Spline> for Nurbs {
    fn from(points: Spline) -> Self {
        Self { points, weights: None, fraction: None }
    }
}

impl Nurbs {
    /// Gives each coefficient of `points` a weight.
    ///
    /// # Errors
    /// If the weights are not one for each point, are not all positive and finite, or differ by a
    /// factor above 10¹⁰⁰.
    pub fn new(points: Spline, weights: impl Into<Vec<f64>>) -> Result<Self> {
        let (weights, components) = (weights.into(), points.components());
        check_weights(&points, &weights)?;
        if weights.iter().all(|&w| w == weights[0]) {
            return Ok(Self { points, weights: Some(weights), fraction: None });
        }
        // A common factor changes nothing, so take out one that would overflow in products.
        let scale = power_of_two_near(&weights);
        let scale = if (1e-20..1e20).contains(&scale) { 1.0 } else { scale };
        let scaled: Vec<f64> = weights.iter().map(|w| w / scale).collect();
        let weighted = points.coefficients().chunks(components).zip(&scaled);
        let weighted: Vec<f64> =
            weighted.flat_map(|(point, w)| point.iter().map(move |x| x * w)).collect();
        let fraction = [computed(&points, weighted)?, Spline::tensor(points.bases(), 1, scaled)?];
        Ok(Self { points, weights: Some(weights), fraction: Some(fraction) })
    }

    /// The same from points that are already multiplied by their weights, as MATLAB and Octave
    /// store them.
    pub fn from_premultiplied(points: &Spline, weights: impl Into<Vec<f64>>) -> Result<Self> {
        let weights = weights.into();
        check_weights(points, &weights)?;
        Self::new(computed(points, divide(points.coefficients(), &weights))?, weights)
    }

    /// The quotient of a spline and a scalar spline.
    ///
    /// If the denominator keeps one sign but its coefficients do not, knots are inserted until
    /// they do, so that the weights are positive.
    ///
    /// # Errors
    /// [`Error::VanishingDenominator`] if it has a zero, or comes within rounding of one.
    pub fn from_quotient(numerator: &Spline, denominator: &Spline) -> Result<Self> {
        expect_components(1, denominator.components())?;
        let (numerator, denominator) = numerator.reconcile(denominator)?;
        let (sign, denominator) = sign::with_positive_coefficients(&denominator)?;
        let (numerator, denominator) = numerator.scale(sign)?.reconcile(&denominator)?;
        let quotient = Self::from_premultiplied(&numerator, denominator.into_parts().2)?;
        Ok(if quotient.fraction.is_some() { quotient } else { quotient.points.into() })
    }

    /// The knots and the Cartesian control points.
    pub fn points(&self) -> &Spline {
        &self.points
    }

    /// One weight for each control point, if there are weights.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The control points and weights, without copying.
    pub fn into_parts(self) -> (Spline, Option<Vec<f64>>) {
        (self.points, self.weights)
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
        let values = self.numerator().evaluate(points)?;
        match self.denominator() {
            Some(denominator) => Ok(divide(&values, &denominator.evaluate(points)?)),
            None => Ok(values),
        }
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
        self.map_points(|points| points.snap_to(&other.points, tolerance))
    }

    /// See [`Spline::component`].
    pub fn component(&self, index: usize) -> Result<Self> {
        self.map_points(|points| points.component(index))
    }

    /// See [`Spline::scale`].
    pub fn scale(&self, factor: f64) -> Result<Self> {
        self.map_points(|points| points.scale(factor))
    }

    /// See [`Spline::translate`].
    pub fn translate(&self, offset: &[f64]) -> Result<Self> {
        self.map_points(|points| points.translate(offset))
    }

    /// The spline Σ wᵢ Pᵢ Bᵢ, up to a factor that the denominator shares.
    pub fn numerator(&self) -> &Spline {
        self.fraction.as_ref().map_or(&self.points, |fraction| &fraction[0])
    }

    /// The spline Σ wᵢ Bᵢ, on the same knots, unless the weights are all equal.
    pub fn denominator(&self) -> Option<&Spline> {
        self.fraction.as_ref().map(|fraction| &fraction[1])
    }

    fn from_fraction(numerator: Spline, denominator: Option<&Spline>) -> Result<Self> {
        match denominator {
            Some(denominator) => Self::from_quotient(&numerator, denominator),
            None => Ok(numerator.into()),
        }
    }

    /// Does the same to the numerator and the denominator.
    fn map_both(&self, map: impl Fn(&Spline) -> spline_core::Result<Spline>) -> Result<Self> {
        Self::from_fraction(
            map(self.numerator())?,
            self.denominator().map(map).transpose()?.as_ref(),
        )
    }

    /// Changes the control points and keeps the weights.
    fn map_points(&self, map: impl Fn(&Spline) -> spline_core::Result<Spline>) -> Result<Self> {
        match self.weights().filter(|_| self.fraction.is_some()) {
            Some(weights) => Self::new(map(&self.points)?, weights),
            None => Ok(map(&self.points)?.into()),
        }
    }
}

fn check_weights(points: &Spline, weights: &[f64]) -> Result<()> {
    let (expected, found) = (points.coefficients().len() / points.components(), weights.len());
    if expected != found {
        return Err(Error::WeightCount { expected, found });
    }
    if let Some(index) = weights.iter().position(|&w| !(w > 0.0 && w.is_finite())) {
        return Err(Error::BadWeight { index, value: weights[index] });
    }
    let [least, greatest] =
        [f64::min, f64::max].map(|pick| weights.iter().copied().fold(weights[0], pick));
    if greatest / least > MAX_WEIGHT_RATIO {
        return Err(Error::WeightRatio { least, greatest });
    }
    Ok(())
}

/// Each point over its weight.
fn divide(points: &[f64], weights: &[f64]) -> Vec<f64> {
    let points = points.chunks((points.len() / weights.len().max(1)).max(1)).zip(weights);
    points.flat_map(|(point, w)| point.iter().map(move |x| x / w)).collect()
}

/// A spline like `model`, with coefficients that may have overflowed.
fn computed(model: &Spline, coefficients: Vec<f64>) -> Result<Spline> {
    if let Some(index) = coefficients.iter().position(|x| !x.is_finite()) {
        return Err(spline_core::Error::Overflow { index }.into());
    }
    Ok(Spline::tensor(model.bases(), model.components(), coefficients)?)
}
