//! Derivatives of rational splines, at the least degree that the quotient rule needs.

use std::sync::Arc;

use spline_core::internal::{Grid, binomials, power_of_two_near, two_sum, with_capacity};
use spline_core::{MAX_DEGREE, Sliver, Spline};

use super::{Derivative, Nurbs, Origin};
use crate::Result;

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
            return self.map_points(|points| points.nth_derivative(direction, 0));
        }
        // In a direction of degree 0 the derivative is zero, and needs no weights.
        let varies = self.points.bases().get(direction).is_some_and(|basis| basis.degree() > 0);
        if self.denominator().is_none() || !varies {
            return Ok(self.points.nth_derivative(direction, nu)?.into());
        }
        let mut derivative = self.as_derivative();
        derivative.counts[direction] = derivative.counts[direction].saturating_add(nu);
        let result = derivative.quotient()?;
        Ok(Self { origin: Origin(Some(Arc::new(derivative))), ..result })
    }

    /// See [`Spline::doubtful_sliver`].
    pub fn doubtful_sliver(&self, direction: usize, nu: usize) -> Result<Option<Sliver>> {
        if self.denominator().is_none() {
            return Ok(self.points.doubtful_sliver(direction, nu)?);
        }
        let Derivative { of, counts } = self.as_derivative();
        let total = nu.saturating_add(counts.get(direction).copied().unwrap_or(0));
        Ok(Shifted::new(&of)?.all.doubtful_sliver(direction, total)?)
    }

    fn as_derivative(&self) -> Derivative {
        let itself = || Derivative { of: self.clone(), counts: vec![0; self.points.variables()] };
        self.origin.0.as_deref().cloned().unwrap_or_else(itself)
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
        for basis in self.of.points.bases() {
            let degree = basis.degree().saturating_mul(total.saturating_add(1));
            if degree > MAX_DEGREE {
                return Err(spline_core::Error::DegreeTooHigh { degree }.into());
            }
        }
        let shifted = Shifted::new(&self.of)?;
        let lower = Grid::new(self.counts.iter().map(|count| count + 1));
        let parts =
            (0..lower.size()).map(|alpha| shifted.derivative(lower.coordinates(alpha).enumerate()));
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
                sum = sum.multiply(w)?;
                for beta in (1..=alpha).filter(|&beta| count(beta) == j && ways(alpha, beta) > 0.0)
                {
                    let weight = parts[beta].weight.scale(ways(alpha, beta))?;
                    sum = sum.subtract(&numerators[alpha - beta].multiply(&weight)?)?;
                }
            }
            numerators.push(sum);
        }
        let power = (0..total).try_fold(w.clone(), |power, _| power.multiply(w))?;
        Nurbs::from_quotient(&numerators[lower.size() - 1], &power)?.scale(shifted.unit)
    }
}

/// A numerator N and a denominator w, or the same derivative of both.
pub(super) struct Parts {
    pub numerator: Spline,
    pub weight: Spline,
}

/// A rational spline less its first point, in units that make the points and weights about 1.
///
/// The shift leaves derivatives alone, and keeps their terms from cancelling for a shape far from
/// the origin.
pub(super) struct Shifted {
    /// The numerator, what rounding lost of it, and the weights, as the components of one spline,
    /// so that slivers are judged for all at once. A short span would magnify that rounding.
    all: Spline,
    pub unit: f64,
}

impl Shifted {
    /// For a spline that has a denominator.
    pub(super) fn new(f: &Nurbs) -> Result<Self> {
        let w = f.denominator().expect("the caller has checked");
        let (points, n) = (f.points.coefficients(), f.points.components());
        let (unit, heaviest) = (power_of_two_near(points), power_of_two_near(w.coefficients()));
        let mut all = with_capacity(w.coefficients().len() * (2 * n + 1))?;
        for (point, weight) in points.chunks(n).zip(w.coefficients()) {
            let weight = weight / heaviest;
            let shifts =
                || point.iter().zip(points).map(|(x, first)| two_sum(x / unit, -first / unit));
            all.extend(shifts().map(|[shifted, _]| shifted * weight));
            // A fused product gives the product's rounding error exactly.
            all.extend(shifts().map(|[x, lost]| x.mul_add(weight, -x * weight) + lost * weight));
            all.push(weight);
        }
        Ok(Self { all: Spline::tensor(w.bases(), 2 * n + 1, all)?, unit })
    }

    /// Takes so many derivatives in each of some directions.
    pub(super) fn derivative(
        &self,
        counts: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Parts> {
        let step = |f: Spline, (direction, nu)| f.nth_derivative(direction, nu);
        let all = counts.into_iter().try_fold(self.all.clone(), step)?;
        let n = all.components() / 2;
        let mut numerator = with_capacity(all.coefficients().len() / (2 * n + 1) * n)?;
        for point in all.coefficients().chunks(2 * n + 1) {
            numerator.extend((0..n).map(|c| point[c] + point[n + c]));
        }
        let numerator = Spline::tensor(all.bases(), n, numerator)?;
        Ok(Parts { numerator, weight: all.component(2 * n)? })
    }
}
