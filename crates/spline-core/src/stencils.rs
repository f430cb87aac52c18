//! Weighted sums of consecutive entries of an array: values at points, and changes of basis.
//!
//! A *stencil* is one row of such a map: the place of its first entry, and its weights. A *batch* is
//! eight stencils, one in each lane.

use std::ops::Range;

use fearless_simd::{prelude::*, u32x8};

use crate::Result;
use crate::check::checked_size;
use crate::interrupt::Pace;
use crate::memory::zeros;
use crate::numeric::lanes::{LANES, Lanes, Vector, room, with_small_constant};
use crate::numeric::transpose::gather;
use crate::simd::{dispatch, level};
use crate::threads::Workers;
use crate::tile::{Axis, Tile, cuts};

/// The rows whose weights are held at once: few enough to stay in the first cache.
pub(crate) const BLOCK: usize = 256;

/// The results that are made at once, 128 KiB: few enough to stay in the second cache.
const RESULTS_AT_ONCE: usize = 1 << 14;

/// Roughly the time of a step of the weights or of a term of a sum, from timings of cubics. It only
/// decides on threads.
const NANOSECONDS_PER_STEP: f64 = 0.25;

/// Stencils of `width` weights each, in batches. Spare lanes repeat the last row.
#[derive(Default)]
pub(crate) struct Stencils {
    rows: usize,
    width: usize,
    firsts: Vec<[u32; LANES]>,
    weights: Vec<Lanes>,
}

impl Stencils {
    /// Makes room for so many rows, and gives the first columns and the weights to fill.
    pub(crate) fn refill(
        &mut self,
        rows: usize,
        width: usize,
    ) -> Result<(&mut [[u32; LANES]], &mut [Lanes])> {
        let batches = rows.div_ceil(LANES);
        self.rows = rows;
        self.width = width;
        Ok((room(&mut self.firsts, batches)?, room(&mut self.weights, batches * width)?))
    }

    /// The first column of a row, and its weights.
    pub(crate) fn row(&self, row: usize) -> (usize, impl Iterator<Item = f64>) {
        let [batch, lane] = [row / LANES, row % LANES];
        (self.firsts[batch][lane] as usize, self.batch(batch).iter().map(move |w| w.0[lane]))
    }

    #[inline(always)]
    fn batch(&self, batch: usize) -> &[Lanes] {
        &self.weights[batch * self.width..][..self.width]
    }
}

/// Roughly the nanoseconds that the weights of so many rows take, and so many terms of their sums.
pub(crate) fn cost(rows: usize, width: usize, terms: f64) -> f64 {
    NANOSECONDS_PER_STEP * (rows as f64 * (width * width) as f64 + terms)
}

/// The product of `rows` stencils of one `width` with an array, along an axis. `fill` makes some.
pub(crate) fn map_along(
    array: &[f64],
    axis: Axis,
    rows: usize,
    width: usize,
    fill: impl Fn(Range<usize>, &mut Stencils) -> Result<()> + Sync,
) -> Result<Vec<f64>> {
    let lines = array.chunks(axis.len * axis.stride);
    let mut result = zeros(checked_size([lines.len(), rows, axis.stride])?)?;
    let workers = Workers::for_work(cost(rows, width, result.len() as f64 * width as f64));
    let step = rows_at_once(axis.stride);
    let work = |(stencils, sums): &mut (Stencils, StencilSums), range, tile: &mut Tile| {
        fill(range, stencils)?;
        lines.clone().enumerate().try_for_each(|(index, line)| {
            sums.apply(std::slice::from_ref(stencils), &[axis.stride], line, tile.line(index))
        })
    };
    workers.fill(&mut result, Axis { len: rows, ..axis }, cuts(rows, step), work)?;
    Ok(result)
}

/// A [`BLOCK`], or fewer rows if their results would overflow the second cache.
pub(crate) fn rows_at_once(components: usize) -> usize {
    (RESULTS_AT_ONCE / components).clamp(LANES, BLOCK).next_multiple_of(LANES)
}

/// Scratch space to apply [`Stencils`].
#[derive(Default)]
pub(crate) struct StencilSums {
    /// The places of a row's terms, counted from its first.
    offsets: Vec<usize>,
    /// The weights of a batch in several variables.
    weights: Vec<Lanes>,
    /// The entries under a batch, if they have few components.
    window: Vec<Lanes>,
    pace: Pace,
}

impl StencilSums {
    /// Contracts each axis of `array` with the same row of its stencils, for one row after another.
    /// Entries are `strides` apart, and the last stride is the number of components.
    pub(crate) fn apply(
        &mut self,
        stencils: &[Stencils],
        strides: &[usize],
        array: &[f64],
        out: &mut [f64],
    ) -> Result<()> {
        let terms: usize = stencils.iter().map(|stencils| stencils.width).product();
        let width = stencils[stencils.len() - 1].width;
        let components = strides[strides.len() - 1];
        let offsets = room(&mut self.offsets, terms)?;
        offsets[0] = 0;
        let mut known = 1;
        for (stencils, stride) in stencils.iter().zip(strides).rev() {
            for i in known..known * stencils.width {
                offsets[i] = offsets[i - known] + stride;
            }
            known *= stencils.width;
        }
        let products = room(&mut self.weights, if stencils.len() > 1 { terms } else { 0 })?;
        let in_lanes = if components < LANES { components } else { 0 };
        let window = room(&mut self.window, terms * in_lanes)?;
        let lines = terms / width;
        let pace = &mut self.pace;

        dispatch!(level(), simd => {
            let mut gathered = u32x8::splat(simd, u32::MAX);
            for batch in 0..stencils[0].rows.div_ceil(LANES) {
                let out = &mut out[batch * LANES * components..];
                let used = (stencils[0].rows - batch * LANES).min(LANES);
                pace.advance(terms * components)?;
                let mut places = u32x8::splat(simd, 0);
                for (stencils, &stride) in stencils.iter().zip(strides) {
                    places += u32x8::load_array_ref(simd, &stencils.firsts[batch]) * stride as u32;
                }
                let starts = places.to_array();
                let weights = match stencils {
                    [only] => only.batch(batch),
                    _ => outer_product(simd, stencils, batch, products),
                };
                if components >= LANES {
                    add_long_entries(simd, weights, &starts[..used], offsets, array, components, out);
                    continue;
                }
                // Sorted points use the same entries for many batches.
                if !gathered.simd_eq(places).all_true() {
                    for line in 0..lines {
                        let target = &mut window[line * width * components..][..width * components];
                        gather(simd, &array[offsets[line * width]..], &starts, 1, target);
                    }
                    gathered = places;
                }
                // With the components unrolled, sorted points take half the time.
                with_small_constant!(n = components => {
                    add_short_entries(simd, weights, window, n, &mut out[..used * n]);
                }, 1 2 3);
            }
            Ok(())
        })
    }
}

/// The products of one weight from each of the stencils, in row-major order.
#[inline(always)]
fn outer_product<'a, S: Simd>(
    simd: S,
    stencils: &[Stencils],
    batch: usize,
    products: &'a mut [Lanes],
) -> &'a [Lanes] {
    products[0] = Lanes([1.0; LANES]);
    let mut known = 1;
    for stencils in stencils {
        for i in (0..known).rev() {
            let factor = products[i].load(simd);
            for (product, weight) in
                products[i * stencils.width..].iter_mut().zip(stencils.batch(batch))
            {
                product.store(factor * weight.load(simd));
            }
        }
        known *= stencils.width;
    }
    products
}

/// With few components, each lane has a row.
#[inline(always)]
fn add_short_entries<S: Simd>(
    simd: S,
    weights: &[Lanes],
    window: &[Lanes],
    components: usize,
    out: &mut [f64],
) {
    let mut sums = [Vector::splat(simd, 0.0); LANES];
    for (weight, entry) in weights.iter().zip(window.chunks_exact(components)) {
        for (sum, component) in sums.iter_mut().zip(entry) {
            *sum += weight.load(simd) * component.load(simd);
        }
    }
    for lane in 0..LANES {
        let Some(point) = out.get_mut(lane * components..(lane + 1) * components) else { return };
        point.iter_mut().zip(&sums).for_each(|(x, sum)| *x = sum[lane]);
    }
}

/// With many, the lanes have components of one row. The sums are the same, bit for bit.
#[inline(always)]
fn add_long_entries<S: Simd>(
    simd: S,
    weights: &[Lanes],
    starts: &[u32],
    offsets: &[usize],
    array: &[f64],
    components: usize,
    out: &mut [f64],
) {
    // Four vectors at a time share the work on a weight, and neighbouring rows share them in cache.
    // With 64 components that takes two thirds of the time. The last stretch overlaps the one before.
    with_small_constant!(vectors = if components < 4 * LANES { 1 } else { 4 } => {
        let len = vectors * LANES;
        for stretch in 0..components.div_ceil(len) {
            let first = (stretch * len).min(components - len);
            for (lane, &start) in starts.iter().enumerate() {
                let array = &array[start as usize + first..];
                let mut sums = [Vector::splat(simd, 0.0); 4];
                for (weight, &offset) in weights.iter().zip(offsets) {
                    let entries = array[offset..offset + len].chunks_exact(LANES);
                    for (sum, entries) in sums.iter_mut().zip(entries) {
                        *sum += Vector::from_slice(simd, entries) * weight.0[lane];
                    }
                }
                let out = out[lane * components + first..][..len].chunks_exact_mut(LANES);
                for (sum, out) in sums.iter().zip(out) {
                    sum.store_slice(out);
                }
            }
        }
    }, 1 4);
}
