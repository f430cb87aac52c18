//! Step 3: dealing out a copies of x and b copies of z.
//!
//! If f still takes e knots, k of them copies of z, then g takes b − k copies of z, and there are
//! C(a, e − k)·C(b, k) such splits. The blossoms at those knots are Bézier points.

use fearless_simd::prelude::*;

use crate::binomial;
use crate::lanes::{Lanes, Vector};

/// The running sums of a batch's coefficients: one for each b from `first_b` on.
pub(super) struct Sums<'a> {
    pub end_copies: usize,
    pub first_b: usize,
    pub values: &'a mut [Lanes],
}

impl Sums<'_> {
    /// Adds the terms of the matrix u vᵀ, times `weight`.
    #[inline(always)]
    pub(super) fn add_outer<S: Simd>(&mut self, simd: S, weight: f64, u: &[Lanes], v: &[Lanes]) {
        self.add(
            simd,
            weight,
            [u.len(), v.len()],
            #[inline(always)]
            |k, l| u[k].load(simd) * v[l].load(simd),
        );
    }

    /// Adds the terms of a matrix, times `weight`.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        simd: S,
        weight: f64,
        [rows, columns]: [usize; 2],
        entry: impl Fn(usize, usize) -> Vector<S>,
    ) {
        let e = rows - 1;
        for (b, sum) in (self.first_b..).zip(self.values.iter_mut()) {
            let (first, end) = (b.saturating_sub(columns - 1), rows.min(b + 1));
            let a = self.end_copies - b;
            // C(a, e − k) = C(a, a − e + k), which runs the same way as C(b, k).
            let ways = binomial::row(a)[a + first - e..].iter().zip(&binomial::row(b)[first..end]);
            let mut partial = Vector::splat(simd, 0.0);
            for (k, (for_x, for_z)) in (first..).zip(ways) {
                partial += entry(k, b - k) * (weight * for_x * for_z);
            }
            sum.store(sum.load(simd) + partial);
        }
    }
}
