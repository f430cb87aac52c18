//! Moving a stretch of an array into each lane, and back.

use fearless_simd::{f64x4, prelude::*};

use super::lanes::{LANES, Lanes, Vector};

/// The length of the pieces that move with shuffles. The last piece overlaps the one before.
const PIECE: usize = 4;

/// Fills lane k of `out` with every `stride`-th number of `data` from `starts[k]` on.
#[inline(always)]
pub(crate) fn gather<S: Simd>(
    simd: S,
    data: &[f64],
    starts: &[u32; LANES],
    stride: usize,
    out: &mut [Lanes],
) {
    if stride > 1 || out.len() < PIECE {
        return gather_strided(simd, data, starts, stride, out);
    }
    // Stretches of one length share their bounds checks with `out`.
    let mut stretches = [data; LANES];
    for (stretch, &start) in stretches.iter_mut().zip(starts) {
        *stretch = &data[start as usize..start as usize + out.len()];
    }
    for piece in 0..out.len().div_ceil(PIECE) {
        let i = (piece * PIECE).min(out.len() - PIECE);
        let mut pairs = [Vector::splat(simd, 0.0); PIECE];
        for (k, pair) in pairs.iter_mut().enumerate() {
            let first = f64x4::from_slice(simd, &stretches[2 * k][i..i + PIECE]);
            *pair = first.combine(f64x4::from_slice(simd, &stretches[2 * k + 1][i..i + PIECE]));
        }
        let (even_low, odd_low) = pairs[0].deinterleave(pairs[1]);
        let (even_high, odd_high) = pairs[2].deinterleave(pairs[3]);
        let (zeroth, second) = even_low.deinterleave(even_high);
        let (first, third) = odd_low.deinterleave(odd_high);
        for (out, vector) in out[i..i + PIECE].iter_mut().zip([zeroth, first, second, third]) {
            out.store(vector);
        }
    }
}

/// [`gather`], one number at a time.
#[inline(always)]
pub(crate) fn gather_strided<S: Simd>(
    simd: S,
    data: &[f64],
    starts: &[u32; LANES],
    stride: usize,
    out: &mut [Lanes],
) {
    let furthest = furthest(starts);
    for (i, out) in out.iter_mut().enumerate() {
        let data = &data[i * stride..][..furthest as usize + 1];
        out.store(Vector::from_fn(
            simd,
            #[inline(always)]
            |lane| data[starts[lane].min(furthest) as usize],
        ));
    }
}

/// Limiting each start to this changes nothing, and leaves one bounds check for all eight.
#[inline(always)]
fn furthest(starts: &[u32; LANES]) -> u32 {
    starts.iter().fold(0, |furthest, &start| start.max(furthest))
}

/// The reverse of [`gather`]. Where a piece of one lane overlaps that of another, the later stays.
#[inline(always)]
pub(crate) fn scatter<S: Simd>(
    simd: S,
    values: &[Lanes],
    starts: &[u32; LANES],
    stride: usize,
    data: &mut [f64],
) {
    if stride > 1 || values.len() < PIECE {
        let furthest = furthest(starts);
        for (i, value) in values.iter().enumerate() {
            let data = &mut data[i * stride..][..furthest as usize + 1];
            for lane in 0..LANES {
                data[starts[lane].min(furthest) as usize] = value.0[lane];
            }
        }
        return;
    }
    for piece in 0..values.len().div_ceil(PIECE) {
        let i = (piece * PIECE).min(values.len() - PIECE);
        let place = |lane: usize| starts[lane] as usize + i..starts[lane] as usize + i + PIECE;
        let values = &values[i..i + PIECE];
        let (even_low, even_high) = values[0].load(simd).interleave(values[2].load(simd));
        let (odd_low, odd_high) = values[1].load(simd).interleave(values[3].load(simd));
        let (a, b) = even_low.interleave(odd_low);
        let (c, d) = even_high.interleave(odd_high);
        for (k, pair) in [a, b, c, d].into_iter().enumerate() {
            let (first, second) = pair.split();
            first.store_slice(&mut data[place(2 * k)]);
            second.store_slice(&mut data[place(2 * k + 1)]);
        }
    }
}

/// Starts that are `step` apart in the first `used` lanes. The others repeat the last of those.
#[inline(always)]
pub(crate) fn evenly(step: usize, used: usize) -> [u32; LANES] {
    let mut starts = [0; LANES];
    for (lane, start) in starts.iter_mut().enumerate() {
        *start = (lane as u32).min(used as u32 - 1) * step as u32;
    }
    starts
}

/// Every `stride`-th number of `data`, up to eight. Lanes past its end repeat the last.
#[inline(always)]
pub(crate) fn load_strided<S: Simd>(simd: S, data: &[f64], stride: usize) -> Vector<S> {
    match data.get(..(LANES - 1) * stride + 1) {
        Some(data) if stride == 1 => Vector::from_slice(simd, &data[..LANES]),
        Some(data) => Vector::from_fn(
            simd,
            #[inline(always)]
            |lane| data[lane * stride],
        ),
        None => {
            let last = (data.len() - 1) / stride;
            Vector::from_fn(simd, |lane| data[lane.min(last) * stride])
        }
    }
}
