//! Step 3: dealing out a copies of x and b copies of z.
//!
//! If f still takes e knots, k of them copies of z, then g takes b − k copies of z, and there are
//! C(a, e − k)·C(b, k) such splits. The blossoms at those knots are Bézier points.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::numeric::binomial;
use crate::numeric::lanes::{Lanes, Vector};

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
            |ks: Range<usize>, b| {
                let pairs =
                    u[ks.clone()].iter().zip(v[b + 1 - ks.end..b + 1 - ks.start].iter().rev());
                pairs.map(
                    #[inline(always)]
                    move |(u, v)| u.load(simd) * v.load(simd),
                )
            },
        );
    }

    /// Adds the terms of a row-major matrix, times `weight`.
    #[inline(always)]
    pub(super) fn add_matrix<S: Simd>(
        &mut self,
        simd: S,
        weight: f64,
        shape: [usize; 2],
        matrix: &[Lanes],
    ) {
        self.add(
            simd,
            weight,
            shape,
            #[inline(always)]
            |ks: Range<usize>, b| {
                ks.map(
                    #[inline(always)]
                    move |k| matrix[k * shape[1] + b - k].load(simd),
                )
            },
        );
    }

    /// `diagonal` gives the entries (k, b − k) for a range of k.
    #[inline(always)]
    fn add<S: Simd, Entries: Iterator<Item = Vector<S>>>(
        &mut self,
        simd: S,
        weight: f64,
        [rows, columns]: [usize; 2],
        diagonal: impl Fn(Range<usize>, usize) -> Entries,
    ) {
        let e = rows - 1;
        for (b, sum) in (self.first_b..).zip(self.values.iter_mut()) {
            let (first, end) = (b.saturating_sub(columns - 1), rows.min(b + 1));
            let a = self.end_copies - b;
            // C(a, e − k) = C(a, a − e + k), which runs the same way as C(b, k).
            let ways = binomial::row(a)[a + first - e..].iter().zip(&binomial::row(b)[first..end]);
            let mut partial = Vector::splat(simd, 0.0);
            for (entry, (for_x, for_z)) in diagonal(first..end, b).zip(ways) {
                partial += entry * (weight * for_x * for_z);
            }
            sum.store(sum.load(simd) + partial);
        }
    }
}
