//! Loading a stretch of knots or coefficients into each lane.

use fearless_simd::prelude::*;

use crate::numeric::lanes::{LANES, Lanes, Vector};

/// A position in an array for each lane.
#[derive(Clone, Copy)]
pub(super) struct Indices {
    lanes: [u32; LANES],
    consecutive: bool,
}

impl Indices {
    #[inline(always)]
    pub(super) fn new(ends: &[u32; LANES], back: u32) -> Self {
        let (mut lanes, mut consecutive) = ([0; LANES], true);
        for lane in 0..LANES {
            lanes[lane] = ends[lane] - back;
            consecutive &= ends[lane] == ends[0] + lane as u32;
        }
        Self { lanes, consecutive }
    }

    /// Fills `out` with the entries of `data` from each lane's position on.
    #[inline(always)]
    pub(super) fn gather<S: Simd>(&self, simd: S, data: &[f64], out: &mut [Lanes]) {
        if self.consecutive {
            let data = &data[self.lanes[0] as usize..][..out.len() + LANES - 1];
            for (out, window) in out.iter_mut().zip(data.windows(LANES)) {
                out.store(Vector::from_slice(simd, window));
            }
        } else {
            self.gather_components(simd, data, 1, [0; LANES], out);
        }
    }

    /// The same for entries that have `stride` components, of which each lane takes one.
    #[inline(always)]
    pub(super) fn gather_components<S: Simd>(
        &self,
        simd: S,
        data: &[f64],
        stride: usize,
        components: [u32; LANES],
        out: &mut [Lanes],
    ) {
        let (mut at, mut furthest) = (components, 0);
        for (at, start) in at.iter_mut().zip(self.lanes) {
            *at += start * stride as u32;
            furthest = furthest.max(*at);
        }
        for (i, out) in out.iter_mut().enumerate() {
            // The limit changes nothing, and leaves one bounds check for the eight loads.
            let data = &data[i * stride..][..furthest as usize + 1];
            out.store(Vector::from_fn(
                simd,
                #[inline(always)]
                |lane| data[at[lane].min(furthest) as usize],
            ));
        }
    }
}
