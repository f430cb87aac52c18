//! Finding the spans of many points, and what becomes of those outside the domain.

use fearless_simd::prelude::*;

use crate::memory::zeros;
use crate::numeric::lanes::{LANES, Vector, nearest_integers};
use crate::numeric::transpose::load_strided;
use crate::simd::{dispatch, level};
use crate::{Error, KnotVector, Result};

/// What a spline does at a point outside its domain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outside {
    /// The point is refused, with [`Error::OutsideDomain`].
    #[default]
    Error,
    /// The first and last polynomial pieces go on.
    Extrapolate,
    /// The domain repeats. Its right end then counts as the left end of the next period.
    Periodic,
}

impl Outside {
    /// Where the pieces are evaluated for `x`. NaN and infinity are always refused.
    pub(crate) fn resolve(self, x: f64, domain: [f64; 2]) -> Result<f64> {
        let [start, end] = domain;
        match self {
            _ if start <= x && x < end => Ok(x),
            Self::Error if x == end => Ok(x),
            Self::Extrapolate if x.is_finite() => Ok(x),
            Self::Periodic if (x - start).is_finite() => {
                Ok((start + (x - start).rem_euclid(end - start)).min(end))
            }
            _ => Err(Error::OutsideDomain { value: x, domain }),
        }
    }
}

/// With this many cells for each span, few cells of an ordinary mesh have two breakpoints.
const CELLS_PER_SPAN: usize = 4;

/// Indexing a knot takes about an eighth of the time of a binary search.
const KNOTS_PER_SEARCH: usize = 8;

/// An index of a knot vector by equal cells, which finds a span with few branches to mispredict.
pub(crate) struct Locator<'a> {
    pub basis: &'a KnotVector,
    /// The least and the greatest number that is searched for: the domain without its right end.
    pub keys: [f64; 2],
    cells_per_unit: f64,
    /// For each cell, and for the end, the last knot in an earlier cell.
    before: Vec<u32>,
}

impl<'a> Locator<'a> {
    /// An index that is worth its cost for so many points. For a few it is one cell.
    pub(crate) fn new(basis: &'a KnotVector, points: usize) -> Result<Self> {
        let p = basis.degree();
        let n = basis.dimension();
        let [start, end] = basis.domain();
        let few = points < (n - p) / KNOTS_PER_SEARCH;
        let cells = if few { 1 } else { points.clamp(1, CELLS_PER_SPAN * (n - p)) };
        let keys = [start, end.next_down()];
        let mut locator = Self {
            basis,
            keys,
            cells_per_unit: (cells as f64 / (end - start)).min(f64::MAX),
            before: zeros(cells + 1)?,
        };
        locator.before[0] = p as u32;
        let first = if cells == 1 { n - 1 } else { p };
        dispatch!(level(), simd => {
            for start in (first..n).step_by(LANES) {
                let cells = locator.cells(load_strided(simd, &basis.knots()[start..n], 1));
                for (i, cell) in (start..n).zip(cells) {
                    locator.before[cell as usize + 1] = i as u32;
                }
            }
        });
        for cell in 0..cells {
            locator.before[cell + 1] = locator.before[cell + 1].max(locator.before[cell]);
        }
        Ok(locator)
    }

    /// The cell of each number in the domain. It never decreases with the number, however it rounds.
    #[inline(always)]
    fn cells<S: Simd>(&self, x: Vector<S>) -> [u32; LANES] {
        let last = (self.before.len() - 2) as f64;
        nearest_integers(((x - self.keys[0]) * self.cells_per_unit).min(last))
    }

    /// The first B-spline that is alive at each of some numbers within [`Self::keys`].
    #[inline(always)]
    pub(crate) fn find<S: Simd>(&self, keys: Vector<S>, firsts: &mut [u32; LANES]) {
        let p = self.basis.degree();
        let t = self.basis.knots();
        let before = &self.before[..];
        let cells = self.cells(keys);
        let keys = keys.to_array();
        // A cell seldom has two breakpoints, so this loop has no branch, and unrolls.
        let mut is_further = false;
        for lane in 0..LANES {
            let mut span = before[cells[lane] as usize] as usize;
            span += usize::from(t[span + 1] <= keys[lane]);
            is_further |= t[span + 1] <= keys[lane];
            firsts[lane] = (span - p) as u32;
        }
        if is_further {
            for ((first, key), cell) in firsts.iter_mut().zip(keys).zip(cells) {
                let later = &t[*first as usize + p + 1..=before[cell as usize + 1] as usize];
                *first += later.partition_point(|&t| t <= key) as u32;
            }
        }
    }
}
