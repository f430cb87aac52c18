//! Step 1: from de Boor points to Bézier points on [x, z].
//!
//! Every split gives a factor its own knots K between x and z. What is left, F(K, ·), is the
//! blossom of one polynomial of degree d, with de Boor points cₖ = F(K, Lₖ … L_{d−1}, R₀ … Rₖ₋₁)
//! for knots L ≤ x and R ≥ z. Inserting x and then z turns them into uₖ = F(K, x^(d−k), zᵏ).

use fearless_simd::prelude::*;

use super::gather::Indices;
use super::tape::Tape;
use crate::lanes::{Blend, Lanes, Vector, room, with_small_constant};

/// How many of L are not yet x, and how many of R are not yet z, in some lane. Where another lane
/// needs fewer steps, its extra ones have length exactly 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Reduction {
    left: usize,
    right: usize,
}

impl Reduction {
    /// Appends the weights to `tape`. `starts` points at L₀, and K has `own` knots.
    #[inline(always)]
    pub(super) fn prepare<S: Simd>(
        [x, z]: [Vector<S>; 2],
        (knots, starts): (&[f64], &Indices),
        (d, own): (usize, usize),
        scratch: &mut Vec<Lanes>,
        tape: &mut Tape,
    ) -> Self {
        let simd = x.simd;
        let (l, r) = room(scratch, 2 * d).split_at_mut(d);
        starts.gather(simd, knots, l);
        starts.gather(simd, &knots[d + own..], r);
        let (mut left, mut right) = (d, d);
        while left > 0 && l[left - 1].load(simd).simd_eq(x).all_true() {
            left -= 1;
        }
        while right > 0 && r[d - right].load(simd).simd_eq(z).all_true() {
            right -= 1;
        }
        let reduction = Self { left, right };
        let mut slots = tape.extend(reduction.weights()).iter_mut();
        for level in 0..left {
            for ((lo, hi), slot) in l[level..left].iter().zip(&*r).zip(&mut slots) {
                *slot = Blend::at(lo.load(simd), x, hi.load(simd)).stored();
            }
        }
        // Once x is in, a weight depends on the right knot alone.
        for (hi, slot) in r[d - right..].iter().zip(slots) {
            *slot = Blend::at(x, z, hi.load(simd)).stored();
        }
        reduction
    }

    /// The number of weights on the tape.
    #[inline(always)]
    pub(super) fn weights(self) -> usize {
        self.left * (self.left + 1) / 2 + self.right
    }

    /// Converts `points` in place.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(self, simd: S, weights: &[Lanes], points: &mut [Lanes]) {
        let (for_x, for_z) = weights[..self.weights()].split_at(self.weights() - self.right);
        with_small_constant!(n = self.left => insert_x(simd, n, for_x, points));
        let unchanged = points.len() - 1 - self.right;
        with_small_constant!(n = self.right => insert_z(simd, n, for_z, &mut points[unchanged..]));
    }
}

#[inline(always)]
fn insert_x<S: Simd>(simd: S, n: usize, weights: &[Lanes], points: &mut [Lanes]) {
    let (mut weights, points) = (&weights[..n * (n + 1) / 2], &mut points[..n + 1]);
    for len in (1..n + 1).rev() {
        let mut this = points[0].load(simd);
        for (k, weight) in weights[..len].iter().enumerate() {
            let next = points[k + 1].load(simd);
            points[k].store(Blend::load(simd, weight).mix(this, next));
            this = next;
        }
        weights = &weights[len..];
    }
}

#[inline(always)]
fn insert_z<S: Simd>(simd: S, n: usize, weights: &[Lanes], points: &mut [Lanes]) {
    let (weights, points) = (&weights[..n], &mut points[..n + 1]);
    for level in 0..n {
        let mut previous = points[level].load(simd);
        for (point, weight) in points[level + 1..].iter_mut().zip(weights) {
            let this = point.load(simd);
            point.store(Blend::load(simd, weight).mix(previous, this));
            previous = this;
        }
    }
}
