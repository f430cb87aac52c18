//! The knots of a derivative.

use crate::memory::try_collect;
use crate::{KnotVector, Result};

impl KnotVector {
    /// The indices i for which the derivative has a B-spline on the knots tᵢ to tᵢ₊ₚ. At a jump one
    /// of those supports is empty, and it goes with its first knot.
    #[inline]
    pub(crate) fn slope_indices(&self) -> impl Iterator<Item = usize> {
        let p = self.degree();
        let t = self.knots();
        (1..self.dimension()).filter(move |&i| t[i] < t[i + p])
    }

    /// The knots of those B-splines, for a degree of at least 1.
    pub(crate) fn differentiated(&self) -> Result<Self> {
        let p = self.degree();
        let t = self.knots();
        let n = self.dimension();
        let knots = self.slope_indices().map(|i| t[i]).chain(t[n..n + p].iter().copied());
        Ok(Self::trusted(p - 1, try_collect(n + p, knots)?))
    }
}
