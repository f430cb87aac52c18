//! The choices that Algorithms 3 to 5 leave open.

use crate::MAX_DEGREE;

/// The most work that the naive and improved products take on unless told otherwise, in de Boor
/// steps (convex combinations of two numbers). It is some tens of seconds.
pub const DEFAULT_BUDGET: f64 = 2e10;

/// How binomials are computed, and how much work is too much.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub(super) binomial: fn(usize, usize) -> f64,
    pub(super) budget: f64,
}

impl Default for Options {
    /// Correctly rounded binomials, and [`DEFAULT_BUDGET`].
    fn default() -> Self {
        Self { binomial, budget: DEFAULT_BUDGET }
    }
}

impl Options {
    /// Computes C(n, k) with this function, such as [`binomial_by_product`].
    #[must_use]
    pub fn binomial(self, binomial: fn(usize, usize) -> f64) -> Self {
        Self { binomial, ..self }
    }

    /// Refuses products that take more de Boor steps than this.
    #[must_use]
    pub fn budget(self, budget: f64) -> Self {
        Self { budget, ..self }
    }
}

/// C(n, k), correctly rounded for n ≤ [`MAX_DEGREE`], and by [`binomial_by_product`] beyond.
pub fn binomial(n: usize, k: usize) -> f64 {
    if n > MAX_DEGREE {
        return binomial_by_product(n, k);
    }
    crate::numeric::binomial::row(n).get(k).copied().unwrap_or(0.0)
}

/// C(n, k) as the running product of (n − k + j)/j, the paper's first strategy.
pub fn binomial_by_product(n: usize, k: usize) -> f64 {
    let Some(rest) = n.checked_sub(k) else { return 0.0 };
    let k = k.min(rest);
    (1..=k).map(|j| (n - k + j) as f64 / j as f64).product()
}
