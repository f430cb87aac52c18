//! Values of B-splines, by the Cox–de Boor recurrence.

use fearless_simd::{dispatch, prelude::*};

use crate::check::checked_size;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{LANES, Lanes, Vector, level};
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
        (0..self.firsts.len()).map(|point| self.at(point))
    }

    #[inline]
    pub(crate) fn at(&self, point: usize) -> (usize, &[f64]) {
        (self.firsts[point], &self.values[point * self.width..][..self.width])
    }
}

impl KnotVector {
    /// The values of the B-splines at points of the domain, each to a relative error of order pε.
    ///
    /// They are continuous from the right, and from the left at the right end of the domain.
    /// Sorted points take constant time each to locate.
    pub fn basis_functions(&self, points: &[f64]) -> Result<BasisValues> {
        let (p, width) = (self.degree(), self.degree() + 1);
        let mut values = vec![0.0; checked_size([points.len(), width])?];
        let mut firsts = Vec::with_capacity(points.len());
        let mut span = p;
        for &x in points {
            self.check_inside(x)?;
            span = self.span_near(x, span);
            firsts.push(span - p);
        }
        dispatch!(level(), simd => self.cox_de_boor(simd, points, &firsts, &mut values));
        Ok(BasisValues { width, firsts, values })
    }

    /// One point a lane.
    #[inline(always)]
    fn cox_de_boor<S: Simd>(&self, simd: S, points: &[f64], firsts: &[usize], out: &mut [f64]) {
        let (p, knots) = (self.degree(), self.knots());
        let mut scratch = vec![Lanes::default(); 3 * p + 1];
        let (t, values) = scratch.split_at_mut(2 * p);
        let groups = points.chunks(LANES).zip(firsts.chunks(LANES));
        for ((points, firsts), out) in groups.zip(out.chunks_mut(LANES * (p + 1))) {
            let mut x = Lanes::default();
            for lane in 0..LANES {
                let point = lane.min(points.len() - 1);
                x.0[lane] = points[point];
                for (t, &knot) in t.iter_mut().zip(&knots[firsts[point] + 1..]) {
                    t.0[lane] = knot;
                }
            }
            let x = x.load(simd);
            values[0] = Lanes([1.0; LANES]);
            for d in 1..=p {
                let mut carried = Vector::splat(simd, 0.0);
                for ((value, lo), hi) in values.iter_mut().zip(&t[p - d..p]).zip(&t[p..]) {
                    let blend = Blend::at(lo.load(simd), x, hi.load(simd));
                    let [left, right] = blend.split(value.load(simd));
                    value.store(carried + left);
                    carried = right;
                }
                values[d].store(carried);
            }
            for (lane, out) in out.chunks_mut(p + 1).enumerate() {
                for (out, value) in out.iter_mut().zip(&*values) {
                    *out = value.0[lane];
                }
            }
        }
    }
}
