//! The least box around a shape, from the extrema of its components.

use spline_core::internal::memory::with_capacity;
use spline_core::internal::numeric::range;

use crate::{Nurbs, Result};

/// A box along the axes that holds all of a shape.
#[derive(Clone, Debug, PartialEq)]
pub struct BoundingBox {
    lower: Vec<f64>,
    upper: Vec<f64>,
    converged: bool,
}

impl BoundingBox {
    /// The least corner: for each component, a number that it is nowhere below.
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// The greatest corner.
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// Whether every side is as tight as promised. If a search used up its budget, the box may be
    /// larger, and still holds the shape.
    pub fn converged(&self) -> bool {
        self.converged
    }
}

impl Nurbs {
    /// The least box around a curve, surface or volume. It is never too small, and each side is as
    /// tight as the bound of [`Nurbs::minimum`] or [`Nurbs::maximum`] on that component.
    pub fn bounding_box(&self) -> Result<BoundingBox> {
        let n = self.points().components();
        let mut found =
            BoundingBox { lower: with_capacity(n)?, upper: with_capacity(n)?, converged: true };
        for c in 0..n {
            let component = self.component(c)?;
            let least = component.minimum()?;
            let greatest = component.maximum()?;
            // The control points bound it too, and with no rounding, so a flat side comes out exact.
            let hull = range(component.points().coefficients().iter().copied());
            found.lower.push(least.lower().max(hull[0]));
            found.upper.push(greatest.upper().min(hull[1]));
            found.converged &= least.converged() && greatest.converged();
        }
        Ok(found)
    }
}
