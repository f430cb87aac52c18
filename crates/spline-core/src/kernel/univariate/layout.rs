//! The sizes, places and scales of the matrices of step 2.

use std::ops::Range;

use crate::knots::product::Multiplicities;
use crate::numeric::binomial::normaliser;

/// Where the matrices Sᵣ lie, one after another, once some breakpoints have been dealt.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    d1: usize,
    pub d2: usize,
    /// The copies dealt so far: all of them, f's own, and the free ones.
    copies: usize,
    own_first: usize,
    free: usize,
}

impl Layout {
    pub(super) fn new(d1: usize, d2: usize) -> Self {
        Self { d1, d2, copies: 0, own_first: 0, free: 0 }
    }

    #[inline(always)]
    pub(super) fn after(self, point: Multiplicities) -> Self {
        let [mu1, mu2] = point.factors();
        Self {
            copies: self.copies + point.product(),
            own_first: self.own_first + mu1,
            free: self.free + point.product() - mu1 - mu2,
            ..self
        }
    }

    /// The values of r that give neither factor too many knots.
    #[inline(always)]
    pub(super) fn range(self) -> Range<usize> {
        self.free.saturating_sub(self.d2)..self.free.min(self.d1) + 1
    }

    #[inline(always)]
    pub(super) fn rows(self, r: usize) -> usize {
        self.d1 + 1 - r
    }

    #[inline(always)]
    pub(super) fn columns(self, r: usize) -> usize {
        self.d2 + 1 + r - self.free
    }

    /// The sum of rows × columns over the matrices before Sᵣ, in closed form.
    #[inline(always)]
    pub(super) fn offset(self, r: usize) -> usize {
        let first = self.range().start;
        let (n, rows, columns) = (r - first, self.rows(first), self.columns(first));
        let (sum, squares) = ((n * n - n) / 2, (2 * n * n * n + n - 3 * n * n) / 6);
        n * rows * columns + rows * sum - columns * sum - squares
    }

    #[inline(always)]
    pub(super) fn size(self) -> usize {
        self.offset(self.range().end)
    }

    /// What Sᵣ is stored multiplied by.
    #[inline(always)]
    pub(super) fn normaliser(self, r: usize) -> f64 {
        normaliser(self.copies, self.own_first + r)
    }
}
