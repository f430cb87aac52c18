//! Derivatives of rational splines.

use spline_core::Spline;
use spline_core::internal::two_sum;

use super::{Nurbs, computed};
use crate::Result;

impl Nurbs {
    /// The partial derivative (N′w − Nw′)/w², which has twice the degree if there are weights.
    pub fn derivative(&self, direction: usize) -> Result<Self> {
        let Some(w) = self.denominator() else {
            return Ok(self.points.derivative(direction)?.into());
        };
        let [n, rounding] = self.shifted_numerator(w)?;
        let slope = n.derivative(direction)?.add(&rounding.derivative(direction)?)?;
        let numerator = slope.multiply(w)?.subtract(&n.multiply(&w.derivative(direction)?)?)?;
        Self::from_quotient(&numerator, &w.multiply(w)?)
    }

    /// The numerator w·(P − P₀), and what rounding it lost.
    ///
    /// The shift leaves the derivative alone, and keeps its two terms from cancelling for a shape
    /// far from the origin. The rounding matters because a short span magnifies it.
    fn shifted_numerator(&self, w: &Spline) -> Result<[Spline; 2]> {
        let (points, n) = (self.points.coefficients(), self.points.components());
        let parts = points.iter().enumerate().map(|(i, &x)| {
            let (origin, weight) = (points[i % n], w.coefficients()[i / n]);
            // Knuth's two-sum and a fused product give both rounding errors exactly.
            let [shifted, lost] = two_sum(x, -origin);
            let product = shifted * weight;
            (product, shifted.mul_add(weight, -product) + lost * weight)
        });
        let (rounded, lost) = parts.unzip();
        Ok([computed(&self.points, rounded)?, computed(&self.points, lost)?])
    }
}
