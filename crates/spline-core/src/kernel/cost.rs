//! Rough times in nanoseconds, which decide on threads and between the kernel and the table.
//!
//! Their terms are the operation counts in `docs/algorithms.md`. The coefficients are a fit to
//! timings with AVX-512 of 2,000 random products, up to degree 110, 1,500 spans and 400 components.
//! Among those, the path that they choose takes 2% longer than the better one on average, and 2.2
//! times as long at worst.

use crate::knots::product::ProductSpace;
use crate::numeric::lanes::LANES;

/// The sizes of a product of curves, for factors with simple knots that are the same or all differ.
pub(super) struct Cost {
    /// p₁ + 1 ≤ p₂ + 1.
    widths: [usize; 2],
    spans: [f64; 2],
    same: bool,
}

impl Cost {
    pub(super) fn new(space: &ProductSpace, same: bool) -> Self {
        let space = space.lower_degree_first();
        Self { widths: space.degrees.map(|p| p + 1), spans: space.spans().map(|n| n as f64), same }
    }

    /// The inner breakpoints and the coefficients of the product.
    fn sizes(&self) -> [f64; 2] {
        let [w1, w2] = self.widths.map(|w| w as f64);
        let of_f = self.spans[0] - 1.0;
        let of_g = if self.same { 0.0 } else { self.spans[1] - 1.0 };
        [of_f + of_g, (of_f + 1.0) * w2 + (of_g + 1.0) * w1]
    }

    /// So many products of components, by the direct kernel.
    pub(super) fn direct(&self, products: usize) -> f64 {
        let ([w1, w2], [n1, n2]) = (self.widths.map(|w| w as f64), self.spans);
        let [breakpoints, coefficients] = self.sizes();
        let each_breakpoint = 0.35 * (w1 * w1 + w2 * w2) + 0.05 * w1 * w1 * w2;
        // Each breakpoint of M after the second takes steps on matrices. M holds about p₂/p₁,
        // unless a knot of f fills it.
        let reach = (w2 / w1).min(n2);
        let long_runs = n2 * n2 / (n2 + (n1 - 1.0) * reach);
        let matrices = w1 * w1 * w2 * (0.045 * w1 + 0.17) * (reach - 1.5).max(0.0);
        let each = coefficients + breakpoints * each_breakpoint + long_runs * matrices;
        20.0 * n1.max(n2) + products as f64 * each
    }

    /// The same by the table.
    pub(super) fn by_table(&self, products: usize) -> f64 {
        let pairs = (self.widths[0] * self.widths[1]) as f64;
        let each_pass = 9.0 + if self.same { 0.19 } else { 0.35 } * pairs;
        self.sizes()[1] * (row_cost(self.widths) + products.div_ceil(LANES) as f64 * each_pass)
    }

    /// With few products the table must win clearly, since they share the weights of the kernel.
    pub(super) fn table_pays(&self, products: usize) -> bool {
        self.by_table(products) * (1.0 + 2.0 / products as f64) < self.direct(products)
    }
}

/// Making one row of a table.
pub(super) fn row_cost(widths: [usize; 2]) -> f64 {
    let (rows, columns) = (widths[0].min(widths[1]), widths[0].max(widths[1]));
    let halvings = (2.0 * columns as f64 / rows as f64).log2() + 1.0;
    50.0 + rows as f64 * halvings * (14.0 + 0.9 * (rows * columns.div_ceil(LANES)) as f64)
}
