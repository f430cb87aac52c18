//! What a computed spline remembers of its rounding errors.

use crate::numeric::scale::largest;

/// Rounding error is usually in proportion to the coefficients. After a difference or a derivative
/// it is larger, and only the operation knew by how much. This is no part of a spline's value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct History {
    /// The size of the terms that this spline is a difference of, or zero.
    pub cancelled: f64,
    /// How often it has been differentiated in `direction`.
    pub derivatives: u16,
    direction: u16,
    /// The size of the coefficients before the first of those derivatives.
    pub original: f64,
}

impl PartialEq for History {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl History {
    pub(crate) fn cancelled_from(scale: f64) -> Self {
        Self { cancelled: scale, ..Self::default() }
    }

    /// The history of the derivative of a spline with this history and these coefficients.
    pub(crate) fn differentiated(self, direction: usize, coefficients: &[f64]) -> Self {
        let direction = direction as u16;
        if self.derivatives > 0 && self.direction == direction {
            return Self { derivatives: self.derivatives + 1, ..self };
        }
        let original = largest(coefficients).max(self.cancelled);
        Self { cancelled: 0.0, derivatives: 1, direction, original }
    }
}
