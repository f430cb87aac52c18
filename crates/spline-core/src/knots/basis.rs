//! Values of B-splines, by the Cox–de Boor recurrence.

use fearless_simd::{dispatch, prelude::*};

use super::locate::{Locator, Outside};
use crate::check::checked_size;
use crate::interrupt::checkpoint;
use crate::memory::with_capacity;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{LANES, Lanes, Vector, level, with_small_constant};
use crate::numeric::stencils::{BLOCK, Stencils};
use crate::numeric::transpose::{gather, load_strided};
use crate::{KnotVector, Result};

/// The p + 1 B-splines that are alive at each of some points.
#[derive(Clone, Debug)]
pub struct BasisValues {
    width: usize,
    firsts: Vec<usize>,
    values: Vec<f64>,
}

impl BasisValues {
    /// For each point, the index of its first B-spline and the p + 1 values from that one on.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, &[f64])> {
        self.firsts.iter().copied().zip(self.values.chunks_exact(self.width))
    }
}

impl KnotVector {
    /// The values of the B-splines at points of the domain, each to a relative error of order pε.
    ///
    /// They are continuous from the right, and from the left at the right end of the domain.
    pub fn basis_functions(&self, points: &[f64]) -> Result<BasisValues> {
        let width = self.degree() + 1;
        let mut values = with_capacity(checked_size([points.len(), width])?)?;
        let mut firsts = with_capacity(points.len())?;
        let locator = Locator::new(self, points.len())?;
        let mut stencils = Stencils::default();
        for points in points.chunks(BLOCK) {
            checkpoint()?;
            locator.fill_values(points, 1, Outside::Error, &mut stencils)?;
            for (first, row) in (0..points.len()).map(|point| stencils.row(point)) {
                firsts.push(first);
                values.extend(row);
            }
        }
        Ok(BasisValues { width, firsts, values })
    }
}

impl Locator<'_> {
    /// One row of B-spline values for every `stride`-th number in `points`.
    pub(crate) fn fill_values(
        &self,
        points: &[f64],
        stride: usize,
        outside: Outside,
        stencils: &mut Stencils,
    ) -> Result<()> {
        let p = self.basis.degree();
        let batches = stencils.refill(points.len().div_ceil(stride), p + 1)?;
        // Knots that no point lies between, so that the first batch looks for its own.
        let mut near = vec![Lanes::default(); 2 * p + 2];
        let mut spans = [0; LANES];
        dispatch!(level(), simd => {
            for ((firsts, values), points) in batches.zip(points.chunks(LANES * stride)) {
                let mut x = load_strided(simd, points, stride);
                // Sorted points stay in one span for many batches.
                if !(near[p].load(simd).simd_le(x) & x.simd_lt(near[p + 1].load(simd))).all_true() {
                    let mut keys = x;
                    if !(x.simd_ge(self.keys[0]) & x.simd_le(self.keys[1])).all_true() {
                        x = self.resolve(Lanes(x.to_array()), outside)?.load(simd);
                        keys = x.max(self.keys[0]).min(self.keys[1]);
                    }
                    for (span, key) in spans.iter_mut().zip(keys.to_array()) {
                        *span = (self.span(key) - p) as u32;
                    }
                    gather(simd, self.basis.knots(), &spans, 1, &mut near);
                }
                *firsts = spans;
                with_small_constant!(degree = p => {
                    cox_de_boor(simd, &near, &mut values[..degree + 1], #[inline(always)] |_, lo, hi| Blend::at(lo, x, hi));
                }, 2 3);
            }
            Ok(())
        })
    }

    fn resolve(&self, mut points: Lanes, outside: Outside) -> Result<Lanes> {
        for x in &mut points.0 {
            *x = outside.resolve(*x, self.basis.domain())?;
        }
        Ok(points)
    }
}

/// Fills `values` with the p + 1 B-splines on the span in the middle of 2p + 2 knots. `blend` gives
/// the point for each degree, between two knots: one point for values, and p of them for blossoms.
#[inline(always)]
pub(super) fn cox_de_boor<S: Simd>(
    simd: S,
    knots: &[Lanes],
    values: &mut [Lanes],
    blend: impl Fn(usize, Vector<S>, Vector<S>) -> Blend<S>,
) {
    let p = values.len() - 1;
    let (left, right) = knots[1..2 * p + 1].split_at(p);
    values[0] = Lanes([1.0; LANES]);
    for d in 1..p + 1 {
        let mut carried = Vector::splat(simd, 0.0);
        for j in 0..d {
            let blend = blend(d, left[p - d + j].load(simd), right[j].load(simd));
            let [stays, passes] = blend.split(values[j].load(simd));
            values[j].store(carried + stays);
            carried = passes;
        }
        values[d].store(carried);
    }
}
