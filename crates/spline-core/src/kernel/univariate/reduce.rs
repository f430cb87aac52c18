//! Step 1: from de Boor points to Bézier points on [x, z].
//!
//! Every split gives a factor its own knots K between x and z. What is left, F(K, ·), is the
//! blossom of one polynomial of degree d, with de Boor points cₖ = F(K, Lₖ … L_{d−1}, R₀ … Rₖ₋₁)
//! for knots L ≤ x and R ≥ z. Inserting x and then z turns them into uₖ = F(K, x^(d−k), zᵏ).

use fearless_simd::prelude::*;

use super::gather::Indices;
use super::tape::Tape;
use super::unrolled::UNROLLED_DEGREE;
use crate::Result;
use crate::kernel::probe::tally;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{LANES, Lanes, Vector, room};

/// The knots of one factor around the runs of a batch.
pub(super) struct FactorKnots<'a> {
    pub knots: &'a [f64],
    /// Where L₀ is.
    pub starts: &'a Indices,
    /// d, and the number of knots in K.
    pub degree: usize,
    pub own: usize,
}

/// How many of L are not yet x, and how many of R are not yet z, in some lane. Where another lane
/// needs fewer steps, its extra ones have length exactly 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Reduction {
    pub left: usize,
    pub right: usize,
    /// How many of the left ones equal L₀ in every lane, as they do near a clamped end. Steps from
    /// those have the same weights at every level, which are computed and stored once. Without that,
    /// 3/4 × 50/1 takes 1.6 times as long. It is 0 where the steps are unrolled.
    repeated: usize,
}

impl Reduction {
    /// Appends the weights to `tape`.
    #[inline(always)]
    pub(super) fn prepare<S: Simd>(
        [x, z]: [Vector<S>; 2],
        FactorKnots { knots, starts, degree: d, own }: FactorKnots,
        buffer: &mut Vec<Lanes>,
        tape: &mut Tape,
    ) -> Result<Self> {
        let simd = x.simd;
        let (l, r) = room(buffer, 2 * d)?.split_at_mut(d);
        starts.gather(simd, knots, l);
        starts.gather(simd, &knots[d + own..], r);
        let mut left = d;
        while left > 0 && l[left - 1].load(simd).simd_eq(x).all_true() {
            left -= 1;
        }
        let mut right = d;
        while right > 0 && r[d - right].load(simd).simd_eq(z).all_true() {
            right -= 1;
        }
        let mut repeated = 0;
        while repeated < left
            && left > UNROLLED_DEGREE
            && l[repeated].load(simd).simd_eq(l[0].load(simd)).all_true()
        {
            repeated += 1;
        }
        let reduction = Self { left, right, repeated };
        tally(reduction.weights() * LANES);
        let mut slots = tape.extend(reduction.weights())?.iter_mut();
        for level in 0..left {
            let known = if level == 0 { 0 } else { repeated.saturating_sub(level) };
            for ((lo, hi), slot) in l[level + known..left].iter().zip(&r[known..]).zip(&mut slots) {
                *slot = Blend::at(lo.load(simd), x, hi.load(simd)).stored();
            }
        }
        // Once x is in, a weight depends on the right knot alone.
        for (hi, slot) in r[d - right..].iter().zip(slots) {
            *slot = Blend::at(x, z, hi.load(simd)).stored();
        }
        Ok(reduction)
    }

    /// The number of weights on the tape.
    #[inline(always)]
    pub(super) fn weights(self) -> usize {
        weights_for_x(self.left, self.repeated) + self.right
    }

    /// Converts `points` in place.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(self, simd: S, weights: &[Lanes], points: &mut [Lanes]) {
        let (for_x, for_z) = weights[..self.weights()].split_at(self.weights() - self.right);
        insert_x(simd, self.left, self.repeated, for_x, points);
        let unchanged = points.len() - 1 - self.right;
        insert_z(simd, for_z, &mut points[unchanged..]);
    }
}

/// A triangle of side `n`, less the corner that repeats its first level.
#[inline(always)]
fn weights_for_x(n: usize, repeated: usize) -> usize {
    (n * (n + 1) + repeated - repeated * repeated) / 2
}

#[inline(always)]
fn insert_x<S: Simd>(simd: S, n: usize, repeated: usize, weights: &[Lanes], points: &mut [Lanes]) {
    let (common, mut weights) = weights[..weights_for_x(n, repeated)].split_at(repeated);
    let points = &mut points[..n + 1];
    for level in 0..n {
        let known = repeated.saturating_sub(level);
        let own = n - level.max(repeated);
        step_down(simd, &common[..known], points);
        step_down(simd, &weights[..own], &mut points[known..]);
        weights = &weights[own..];
    }
}

/// Mixes each of the first points with the next, one for each weight.
#[inline(always)]
fn step_down<S: Simd>(simd: S, weights: &[Lanes], points: &mut [Lanes]) {
    let points = &mut points[..weights.len() + 1];
    let mut this = points[0].load(simd);
    for (k, weight) in weights.iter().enumerate() {
        let next = points[k + 1].load(simd);
        points[k].store(Blend::load(simd, weight).mix(this, next));
        this = next;
        tally(LANES);
    }
}

#[inline(always)]
fn insert_z<S: Simd>(simd: S, weights: &[Lanes], points: &mut [Lanes]) {
    let n = weights.len();
    let points = &mut points[..n + 1];
    for level in 0..n {
        let mut previous = points[level].load(simd);
        for (point, weight) in points[level + 1..].iter_mut().zip(weights) {
            let this = point.load(simd);
            point.store(Blend::load(simd, weight).mix(previous, this));
            previous = this;
            tally(LANES);
        }
    }
}
