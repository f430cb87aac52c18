//! Cutting a product into independent pieces.

use crate::limits::checked_size;
use crate::merge::{Breakpoint, ProductSpace};
use crate::threads::Workers;
use crate::{Result, lanes::LANES};

/// The most knots of either factor in a chunk, so that its breakpoints and runs stay in cache.
pub(super) const CHUNK_KNOTS: usize = 2048;

/// The breakpoints from `first` up to `stop`, and the runs that start at them.
#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub first: Breakpoint,
    pub stop: f64,
    /// The product knots at these breakpoints, and at the right end if this is the last chunk.
    pub knots: usize,
    /// The coefficients in these runs.
    pub coefficients: usize,
}

/// A rough time for the product in nanoseconds, to decide on threads.
pub(super) fn estimate_work(space: &ProductSpace, products: usize) -> f64 {
    let [p1, p2] = space.degrees.map(|p| p as f64 + 1.0);
    let spans = [0, 1].map(|i| space.knots[i].len() - 2 * space.degrees[i]);
    let each_span = 20.0 + products as f64 * (0.5 * (p1 * p1 + p2 * p2) + p1 * p1 * p2 / 40.0);
    spans[0].max(spans[1]) as f64 * each_span
}

/// Cuts the domain, and counts what each piece holds. Nothing the size of the result is allocated.
pub(super) fn cut(space: &ProductSpace, workers: &Workers) -> Result<Vec<Chunk>> {
    let [start, end] = space.domain;
    let longest = space.knots[0].len().max(space.knots[1].len());
    let size = match workers.count() {
        1 => CHUNK_KNOTS,
        // Several chunks for each thread balance the load, if they can still fill the lanes.
        threads => (longest / (4 * threads)).clamp(LANES, CHUNK_KNOTS).next_multiple_of(LANES),
    };
    let mut chunks = Vec::with_capacity(longest / size + 1);
    let mut first = space.breakpoint_at(start);
    loop {
        let ahead = [0, 1].map(|i| space.knots[i].get(first.factor_ends[i] as usize + size));
        let stop = ahead.into_iter().flatten().fold(end, |stop, &knot| stop.min(knot));
        chunks.push(Chunk { first, stop, knots: 0, coefficients: 0 });
        if stop == end {
            break;
        }
        first = space.breakpoint_at(stop);
    }
    workers.for_each(chunks.iter_mut(), |(), chunk| {
        chunk.knots = space.count_knots(chunk.first, chunk.stop);
    });

    let (p, mut next_lead) = (space.degree(), 0);
    for chunk in chunks.iter_mut().rev() {
        let lead = lead(&chunk.first, p);
        chunk.coefficients = chunk.knots + lead - next_lead;
        chunk.knots += if chunk.stop == end { p + 1 } else { 0 };
        next_lead = lead;
    }
    checked_size([chunks.iter().map(|chunk| chunk.knots).sum()])?;
    Ok(chunks)
}

/// How far a chunk's first coefficient is ahead of its first knot. The window of coefficient i
/// starts at knot i + 1; but at a jump the window of p copies belongs to the left side.
fn lead(first: &Breakpoint, degree: usize) -> usize {
    usize::from(first.multiplicities.product as usize <= degree)
}
