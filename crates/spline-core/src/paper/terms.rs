//! The number of terms in Algorithms 3 and 4, without listing them.

use super::binomial;
use crate::{KnotVector, Result};

/// Counting the terms of this many coefficients takes no noticeable time.
const ALWAYS_COUNTED: usize = 1 << 16;

/// How many terms the sums of a product have. Counts are exact up to 2⁵³, and rounded beyond.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TermCounts {
    coefficients: usize,
    naive: f64,
    distinct: f64,
}

impl TermCounts {
    /// The counts for a product of splines on these knots.
    pub fn new(f: &KnotVector, g: &KnotVector) -> Result<Self> {
        Ok(Self::on(&f.product(g)?, f.degree(), f64::INFINITY))
    }

    /// Once a long product is seen to have more than `enough` terms, the rest are extrapolated.
    pub(super) fn on(product: &KnotVector, p1: usize, enough: f64) -> Self {
        let (p, t, m) = (product.degree(), product.knots(), product.dimension());
        let (mut distinct, mut scratch) = (0.0, Vec::new());
        for i in 0..m {
            if i >= ALWAYS_COUNTED && distinct > enough {
                distinct *= m as f64 / i as f64;
                break;
            }
            distinct += count_combinations(&t[i + 1..=i + p], p1, &mut scratch);
        }
        Self { coefficients: m, naive: binomial(p, p1), distinct }
    }

    /// The number m of coefficients.
    pub fn coefficients(&self) -> usize {
        self.coefficients
    }

    /// The terms of each coefficient in Algorithm 3: C(p, p₁).
    pub fn naive(&self) -> f64 {
        self.naive
    }

    /// The terms of all coefficients in Algorithm 4: ν.
    pub fn total(&self) -> f64 {
        self.distinct
    }

    /// The mean terms of a coefficient in Algorithm 4: ν̄ = ν/m.
    pub fn mean(&self) -> f64 {
        self.distinct / self.coefficients as f64
    }
}

/// The number of distinct ways to choose `p1` knots from a sorted window: the coefficient of
/// x^p₁ in the product of 1 + x + ⋯ + xᵐ over its multiplicities m.
pub(super) fn count_combinations(window: &[f64], p1: usize, ways: &mut Vec<f64>) -> f64 {
    // Choosing the knots to leave gives the same count, and the smaller number rounds less.
    let p1 = p1.min(window.len() - p1);
    ways.clear();
    ways.resize(p1 + 1, 0.0);
    ways[0] = 1.0;
    for copies in window.chunk_by(|a, b| a == b) {
        // 1 + x + ⋯ + xᵐ = (1 − xᵐ⁺¹)/(1 − x)
        for k in (copies.len() + 1..=p1).rev() {
            ways[k] -= ways[k - copies.len() - 1];
        }
        for k in 1..=p1 {
            ways[k] += ways[k - 1];
        }
    }
    ways[p1]
}
