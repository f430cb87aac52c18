//! Cutting a product into independent pieces.

use crate::check::checked_size;
use crate::knots::product::{Breakpoint, ProductSpace};
use crate::threads::Workers;
use crate::{Result, numeric::lanes::LANES};

/// The most knots of either factor in a chunk, so that its breakpoints and runs stay in cache.
pub(crate) const CHUNK_KNOTS: usize = 2048;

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

/// Cuts the domain, and counts what each piece holds. Nothing the size of the result is allocated.
pub(super) fn cut(space: &ProductSpace, workers: &Workers) -> Result<Vec<Chunk>> {
    let [start, end] = space.domain;
    let longest = space.spans().into_iter().fold(0, usize::max);
    let size = match workers.count() {
        1 => CHUNK_KNOTS,
        // Several chunks for each thread balance the load, but each leaves some lanes idle.
        threads => {
            let each = (longest / (8 * LANES * threads)).clamp(1, 8);
            longest.div_ceil(each * threads).next_multiple_of(LANES).min(CHUNK_KNOTS)
        }
    };
    let mut chunks = Vec::with_capacity(longest / size + 1);
    let mut first = space.breakpoint_at(start);
    loop {
        let ahead = [0, 1].map(|i| space.knots[i].get(first.factor_ends[i] as usize + size - 1));
        let stop = ahead.into_iter().flatten().fold(end, |stop, &knot| stop.min(knot));
        chunks.push(Chunk { first, stop, knots: 0, coefficients: 0 });
        if stop == end {
            break;
        }
        first = space.breakpoint_at(stop);
    }
    workers.for_each(chunks.iter_mut(), |(), chunk| -> Result<()> {
        chunk.knots = space.count_knots(chunk.first, chunk.stop);
        Ok(())
    })?;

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
    usize::from(first.multiplicities.product() <= degree)
}
