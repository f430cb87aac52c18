//! Products of Bernstein polynomials.

use crate::check::checked_degree;
use crate::numeric::binomial::row;
use crate::numeric::two_sum::Sum;
use crate::{MAX_DEGREE, Result};

/// The numbers m for which bₐ·b_b = m·bₐ₊_b, where bₐ has degree p and b_b has degree q.
#[derive(Clone, Debug)]
pub struct BernsteinProduct {
    width: usize,
    weights: Vec<f64>,
}

impl BernsteinProduct {
    /// For degrees p and q.
    pub fn new(p: usize, q: usize) -> Result<Self> {
        let (first, second) = (row(checked_degree(p)?), row(checked_degree(q)?));
        let n = p + q;
        if n <= MAX_DEGREE {
            let weight = |a: usize, b: usize| row(n - a - b)[p - a] * row(a + b)[a] / row(n)[p];
            let weights = (0..=p).flat_map(|a| (0..=q).map(move |b| weight(a, b))).collect();
            return Ok(Self { width: q + 1, weights });
        }
        // Beyond the table of binomials, the same number is C(p, a)·C(q, b) over the sum of all
        // such products with that a + b. C(1024, 512) still fits a double.
        let mut weights: Vec<f64> =
            first.iter().flat_map(|a| second.iter().map(move |b| a * b)).collect();
        let mut totals = vec![Sum::default(); p + q + 1];
        for (a, ways) in weights.chunks(q + 1).enumerate() {
            totals[a..].iter_mut().zip(ways).for_each(|(total, &ways)| total.add(ways));
        }
        for (a, ways) in weights.chunks_mut(q + 1).enumerate() {
            ways.iter_mut().zip(&totals[a..]).for_each(|(ways, total)| *ways /= total.value());
        }
        Ok(Self { width: q + 1, weights })
    }

    /// For each a, the numbers for b = 0, …, q.
    #[inline]
    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.weights.chunks_exact(self.width)
    }
}
