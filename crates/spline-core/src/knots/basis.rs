//! Values of B-splines, by the Cox–de Boor recurrence.

use fearless_simd::{prelude::*, u32x8};

use super::locate::{Locator, Outside};
use crate::check::checked_size;
use crate::interrupt::checkpoint;
use crate::memory::with_capacity;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{LANES, Lanes, Vector};
use crate::numeric::transpose::{gather, load_strided};
use crate::simd::{dispatch, level};
use crate::stencils::{BLOCK, Stencils};
use crate::{KnotVector, Result, SparseMatrix};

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

    /// The matrix of one row that takes coefficients to the value at `x`.
    pub(crate) fn value_row(&self, x: f64, outside: Outside) -> Result<SparseMatrix> {
        let mut stencils = Stencils::default();
        Locator::new(self, 1)?.fill_values(&[x], 1, outside, &mut stencils)?;
        let (first, values) = stencils.row(0);
        let mut row = SparseMatrix::new(self.dimension());
        row.push_row((first..).zip(values))?;
        Ok(row)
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
        let t = self.basis.knots();
        let (firsts, values) = stencils.refill(points.len().div_ceil(stride), p + 1)?;
        dispatch!(level(), simd => {
            // Sorted points stay in one span for many batches.
            let mut span = p;
            for (batch, firsts) in firsts.iter_mut().enumerate() {
                let mut x = load_strided(simd, &points[batch * LANES * stride..], stride);
                if (x.simd_ge(t[span]) & x.simd_lt(t[span + 1])).all_true() {
                    *firsts = [(span - p) as u32; LANES];
                } else {
                    let mut keys = x;
                    if !(x.simd_ge(self.keys[0]) & x.simd_le(self.keys[1])).all_true() {
                        x = self.resolve(Lanes(x.to_array()), outside)?.load(simd);
                        keys = x.max(self.keys[0]).min(self.keys[1]);
                    }
                    self.find(keys, firsts);
                    span = firsts[LANES - 1] as usize + p;
                }
                values[batch * (p + 1)].store(x);
            }
            cox_de_boor(simd, self.basis, firsts, values, #[inline(always)] |x, _, _, lo, hi| Blend::at(lo, x, hi));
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

/// Fills `values` with the p + 1 B-splines from each of `firsts` on, batch by batch.
///
/// `blend` places a point between two knots, given what a batch's first value held before, the
/// batch's index and the degree. One point for all degrees gives values, and p points a blossom.
#[inline(always)]
pub(super) fn cox_de_boor<S: Simd>(
    simd: S,
    basis: &KnotVector,
    firsts: &[[u32; LANES]],
    values: &mut [Lanes],
    blend: impl Fn(Vector<S>, usize, usize, Vector<S>, Vector<S>) -> Blend<S>,
) {
    let p = basis.degree();
    // The knots around each lane's span, and the spans that they were gathered for.
    let mut near = vec![Lanes::default(); 2 * p];
    let mut gathered = u32x8::splat(simd, u32::MAX);
    for (batch, (firsts, values)) in firsts.iter().zip(values.chunks_exact_mut(p + 1)).enumerate() {
        if !gathered.simd_eq(u32x8::load_array_ref(simd, firsts)).all_true() {
            gather(simd, &basis.knots()[1..], firsts, 1, &mut near);
            gathered = u32x8::load_array_ref(simd, firsts);
        }
        let (lefts, rights) = near.split_at(p);
        let x = values[0].load(simd);
        values[0] = Lanes([1.0; LANES]);
        for d in 1..p + 1 {
            let mut carried = Vector::splat(simd, 0.0);
            for ((value, lo), hi) in values.iter_mut().zip(&lefts[p - d..]).zip(rights) {
                let [stays, passes] =
                    blend(x, batch, d, lo.load(simd), hi.load(simd)).split(value.load(simd));
                value.store(carried + stays);
                carried = passes;
            }
            values[d].store(carried);
        }
    }
}
