//! Products of Bernstein polynomials.

use crate::Result;
use crate::check::checked_degree;
use crate::numeric::binomial::row;

/// The numbers m for which bₐ·b_b = m·bₐ₊_b, where bₐ has degree p and b_b has degree q.
#[derive(Clone, Debug)]
pub struct BernsteinProduct {
    width: usize,
    weights: Vec<f64>,
}

impl BernsteinProduct {
    /// For degrees p and q.
    pub fn new(p: usize, q: usize) -> Result<Self> {
        let n = checked_degree(p + q)?;
        let weight = |a: usize, b: usize| row(n - a - b)[p - a] * row(a + b)[a] / row(n)[p];
        let weights = (0..=p).flat_map(|a| (0..=q).map(move |b| weight(a, b))).collect();
        Ok(Self { width: q + 1, weights })
    }

    /// For each a, the numbers for b = 0, …, q.
    #[inline]
    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.weights.chunks_exact(self.width)
    }

    /// Adds the Bézier points of f·g to `sum`.
    #[inline]
    pub fn add_to(&self, sum: &mut [f64], f: &[f64], g: &[f64]) {
        for (a, (f, weights)) in f.iter().zip(self.rows()).enumerate() {
            for ((sum, g), weight) in sum[a..].iter_mut().zip(g).zip(weights) {
                *sum += weight * f * g;
            }
        }
    }
}
