//! Derivatives of rational splines, at the least degree that the quotient rule needs.

use std::sync::Arc;

use spline_core::internal::check::check_degrees;
use spline_core::internal::numeric::{Grid, binomials};
use spline_core::internal::rounding::multiply_carrying;
use spline_core::internal::spline::checked_derivative;
use spline_core::{Sliver, Spline};

use super::Nurbs;
use super::shifted::Shifted;
use crate::Result;

/// What a rational spline is a derivative of, if anything. This is no part of its value.
///
/// A further derivative starts from there again. The quotient rule on the derivative itself would
/// square a denominator that is already a power, and magnify the rounding of its products.
#[derive(Clone, Debug, Default)]
pub(super) struct DerivativeOf(Option<Arc<Derivative>>);

impl PartialEq for DerivativeOf {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A spline with weights, and how often to differentiate it in each direction.
#[derive(Clone, Debug)]
struct Derivative {
    of: Shifted,
    counts: Vec<usize>,
}

impl Nurbs {
    /// The partial derivative (N′w − Nw′)/w², which has twice the degree if there are weights.
    /// See [`Spline::derivative`] for knots that nearly coincide.
    pub fn derivative(&self, direction: usize) -> Result<Self> {
        self.nth_derivative(direction, 1)
    }

    /// Derivative `nu`. If there are weights, k derivatives in all have k + 1 times the degree,
    /// whether they are taken at once or one straight after another, and in whichever directions.
    pub fn nth_derivative(&self, direction: usize, nu: usize) -> Result<Self> {
        if nu == 0 {
            return self.with_points(self.points.nth_derivative(direction, 0)?);
        }
        // In a direction of degree 0 the derivative is zero, and needs no weights.
        let varies = self.points.bases().get(direction).is_some_and(|basis| basis.degree() > 0);
        let Some(w) = self.denominator().filter(|_| varies) else {
            return Ok(self.points.nth_derivative(direction, nu)?.into());
        };
        let mut derivative = self.as_derivative(w)?;
        derivative.counts[direction] = derivative.counts[direction].saturating_add(nu);
        let result = derivative.quotient()?;
        Ok(Self { derivative_of: DerivativeOf(Some(Arc::new(derivative))), ..result })
    }

    /// See [`Spline::doubtful_sliver`].
    pub fn doubtful_sliver(&self, direction: usize, nu: usize) -> Result<Option<Sliver>> {
        let Some(w) = self.denominator() else {
            return Ok(self.points.doubtful_sliver(direction, nu)?);
        };
        let Derivative { of, counts } = self.as_derivative(w)?;
        let total = nu.saturating_add(counts.get(direction).copied().unwrap_or(0));
        Ok(of.numerator()?.doubtful_sliver(direction, total)?)
    }

    /// [`Nurbs::nth_derivative`] and [`Nurbs::doubtful_sliver`]; without weights, for the work of one.
    #[doc(hidden)]
    pub fn checked_derivative(
        &self,
        direction: usize,
        nu: usize,
    ) -> Result<(Self, Option<Sliver>)> {
        if self.fraction.is_some() {
            return Ok((self.nth_derivative(direction, nu)?, self.doubtful_sliver(direction, nu)?));
        }
        let (derivative, sliver) = checked_derivative(&self.points, direction, nu)?;
        Ok((derivative.into(), sliver))
    }

    /// See [`Spline::doubtful_extrapolation`].
    pub fn doubtful_extrapolation(
        &self,
        direction: usize,
        coordinates: &[f64],
    ) -> Result<Option<Sliver>> {
        Ok(self.numerator_with_bound()?.doubtful_extrapolation(direction, coordinates)?)
    }

    /// For a spline with the denominator `w`.
    fn as_derivative(&self, w: &Spline) -> Result<Derivative> {
        if let Some(known) = self.derivative_of.0.as_deref() {
            return Ok(known.clone());
        }
        Ok(Derivative { of: Shifted::new(&self.points, w)?, counts: vec![0; w.variables()] })
    }
}

impl Derivative {
    /// Derivative α is N_α/w^(|α| + 1). Leibniz's rule on N = w·(N/w) gives
    ///
    /// ```text
    /// N_α = DᵅN·w^|α| − Σ C(α, β)·Dᵝw·N_(α − β)·w^(|β| − 1)    over 0 < β ≤ α,
    /// ```
    ///
    /// which differentiates only N and w, and never a product with its rounding.
    fn quotient(&self) -> Result<Nurbs> {
        let total = self.counts.iter().fold(0, |sum: usize, &count| sum.saturating_add(count));
        check_degrees(&self.of.all, total.saturating_add(1))?;
        let lower = Grid::new(self.counts.iter().map(|count| count + 1));
        let parts =
            (0..lower.size()).map(|alpha| self.of.derivative(lower.coordinates(alpha).enumerate()));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        let count = |alpha| lower.coordinates(alpha).sum::<usize>();
        let ways = |alpha, beta| -> f64 {
            let pairs = lower.coordinates(alpha).zip(lower.coordinates(beta));
            pairs.map(|(a, b)| binomials(a).get(b).copied().unwrap_or(0.0)).product()
        };

        let w = &parts[0].weight;
        let mut numerators = vec![parts[0].numerator.clone()];
        for alpha in 1..lower.size() {
            // Horner's rule in w.
            let mut sum = parts[alpha].numerator.clone();
            for j in (1..=count(alpha)).rev() {
                sum = multiply_carrying(&sum, w)?;
                for beta in (1..=alpha).filter(|&beta| count(beta) == j && ways(alpha, beta) > 0.0)
                {
                    let weight = parts[beta].weight.scale(ways(alpha, beta))?;
                    sum = sum.subtract(&multiply_carrying(&numerators[alpha - beta], &weight)?)?;
                }
            }
            numerators.push(sum);
        }
        let power = (0..total).try_fold(w.clone(), |power, _| power.multiply(w))?;
        Nurbs::from_quotient(&numerators[lower.size() - 1], &power)?.scale(self.of.unit)
    }
}
