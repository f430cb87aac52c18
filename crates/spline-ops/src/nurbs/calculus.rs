//! Derivatives of rational splines, at the least degree that the quotient rule needs.

use spline_core::internal::{binomials, power_of_two_near, two_sum, with_capacity};
use spline_core::{MAX_DEGREE, Sliver, Spline};

use super::Nurbs;
use crate::Result;

impl Nurbs {
    /// The partial derivative (N′w − Nw′)/w², which has twice the degree if there are weights.
    /// See [`Spline::derivative`] for knots that nearly coincide.
    pub fn derivative(&self, direction: usize) -> Result<Self> {
        self.nth_derivative(direction, 1)
    }

    /// Derivative `nu`, which has nu + 1 times the degree if there are weights. Repeating
    /// [`Nurbs::derivative`] would double it each time.
    pub fn nth_derivative(&self, direction: usize, nu: usize) -> Result<Self> {
        let Some(w) = self.denominator().filter(|_| nu > 0) else {
            return self.map_points(|points| points.nth_derivative(direction, nu));
        };
        for basis in w.bases() {
            let degree = basis.degree().saturating_mul(nu.saturating_add(1));
            if degree > MAX_DEGREE {
                return Err(spline_core::Error::DegreeTooHigh { degree }.into());
            }
        }
        if w.bases().get(direction).is_none_or(|basis| basis.degree() == 0) {
            return self.map_points(|points| points.derivative(direction));
        }

        // Derivative k is Nₖ/wᵏ⁺¹. Leibniz's rule on N = w·(N/w) gives, by Horner's rule in w,
        //     Nₖ = N⁽ᵏ⁾wᵏ − Σⱼ C(k, j)·w⁽ʲ⁾·Nₖ₋ⱼ·wʲ⁻¹    for j = 1, …, k,
        // which differentiates only N and w, and never a product with its rounding.
        let shifted = Shifted::new(self, w)?;
        let parts =
            (0..=nu).map(|k| shifted.derivative(direction, k)).collect::<Result<Vec<_>>>()?;
        let w = &parts[0].weight;
        let (mut numerators, mut power) = (vec![parts[0].numerator.clone()], w.clone());
        for k in 1..=nu {
            let mut sum = parts[k].numerator.multiply(w)?;
            for j in (1..=k).rev() {
                let term = numerators[k - j].multiply(&parts[j].weight.scale(binomials(k)[j])?)?;
                sum = sum.subtract(&term)?;
                if j > 1 {
                    sum = sum.multiply(w)?;
                }
            }
            numerators.push(sum);
            power = power.multiply(w)?;
        }
        Self::from_quotient(&numerators[nu], &power)?.scale(shifted.unit)
    }

    /// See [`Spline::doubtful_sliver`].
    pub fn doubtful_sliver(&self, direction: usize, nu: usize) -> Result<Option<Sliver>> {
        Ok(match self.denominator() {
            Some(w) => Shifted::new(self, w)?.all.doubtful_sliver(direction, nu)?,
            None => self.points.doubtful_sliver(direction, nu)?,
        })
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
    pub(super) fn new(f: &Nurbs, w: &Spline) -> Result<Self> {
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

    pub(super) fn derivative(&self, direction: usize, nu: usize) -> Result<Parts> {
        let (all, n) = (self.all.nth_derivative(direction, nu)?, self.all.components() / 2);
        let mut numerator = with_capacity(all.coefficients().len() / (2 * n + 1) * n)?;
        for point in all.coefficients().chunks(2 * n + 1) {
            numerator.extend((0..n).map(|c| point[c] + point[n + c]));
        }
        let numerator = Spline::tensor(all.bases(), n, numerator)?;
        Ok(Parts { numerator, weight: all.component(2 * n)? })
    }
}
