//! The product in one variable: once, or planned and repeated.
//!
//! Coefficient i of a product is the mean of F(P)·G(Q) over all splits of its window of knots,
//! where F and G are the blossoms of f and g, and f has the lower degree. There are two ways to it:
//!
//! - Most windows are (xᵃ, zᵇ) or (xᵃ, yᵐ, zᵇ). A *run* is the consecutive coefficients that share
//!   x, y and z, and its *shape* is the multiplicities of y. Runs of one shape take the same steps
//!   with different numbers, so eight of them form a *batch*, one in each SIMD lane.
//! - A window with more breakpoints lies inside one span of f. That span, or a part of a long one,
//!   is a *stretch*, and all its coefficients are computed together.
//!
//! In the order of the work:
//!
//! | Module | Job |
//! | --- | --- |
//! | [`chunk`] | cuts the domain into *chunks*, which fit the cache and which threads share out |
//! | [`runs`] | finds the stretches of a chunk and its runs, sorted by [`shape`] |
//! | [`linear_factors`] | multiplies on a stretch |
//! | [`batch`] | puts a batch's weights on a [`tape`], then applies them to what it can [`gather`] |
//! | [`reduce`] | step 1: each factor becomes one polynomial in Bézier form on [x, z] |
//! | [`middle`] | step 2: the copies of y are shared out between the two polynomials |
//! | [`ends`] | step 3: so are the copies of x and z, which gives the coefficients |
//! | [`unrolled`] | the three steps again, for degrees up to 3 |
//! | [`headroom`] | repeats a product with smaller numbers if a sum has overflowed |
//! | [`plan`] | keeps the weights of every batch, to repeat a product |

mod batch;
mod chunk;
mod ends;
mod gather;
mod headroom;
pub(super) mod linear_factors;
mod middle;
mod plan;
mod reduce;
mod runs;
mod shape;
mod tape;
mod unrolled;

pub(super) use plan::UnivariatePlan;

use std::sync::atomic::{AtomicBool, Ordering};

use self::batch::{Batch, BatchBuffers, Members};
use self::chunk::Chunk;
use self::headroom::with_headroom;
use self::linear_factors::StretchBuffers;
use self::runs::Runs;
use self::tape::Tape;
use crate::check::{check_overflow, checked_size, first_non_finite};
use crate::kernel::Pairing;
use crate::kernel::cost::Cost;
use crate::knots::product::ProductSpace;
use crate::memory::zeros;
use crate::numeric::lanes::LANES;
use crate::simd::{Level, level};
use crate::tile::take_front;
use crate::{KnotVector, Result};

/// From this many components of the product on, a batch is one run and components take the lanes.
/// Each run then computes its own weights, which eight passes repay, and no lane is ever idle.
/// Without that, 50/4 × 50/4 with 1,000 components takes 1.4 times as long.
pub(super) const COMPONENTS_TO_FILL_LANES: usize = 8 * LANES;

/// The product's knots and coefficients.
pub(super) fn product(
    [f, g]: [&KnotVector; 2],
    coefficients: [&[f64]; 2],
    pairing: Pairing,
    cost: &Cost,
) -> Result<(KnotVector, Vec<f64>)> {
    let kernel = Kernel::new([f, g], cost.same_knots, pairing)?;
    let space = &kernel.space;
    let workers = cost.workers();
    let chunks = chunk::cut(&kernel, &workers)?;
    let dimension = chunks.iter().map(|chunk| chunk.coefficients).sum();
    let mut values = zeros(checked_size([dimension, pairing.outputs])?)?;
    let mut knots = zeros(dimension + space.degree() + 1)?;

    let multiply = |factors: &Factors, values: &mut [f64]| {
        let mut later_knots = &mut knots[..];
        let mut later_values = &mut *values;
        let jobs = chunks.iter().map(|chunk| Job {
            chunk,
            knots: take_front(&mut later_knots, chunk.knots),
            values: take_front(&mut later_values, chunk.coefficients * pairing.outputs),
        });
        let finite = AtomicBool::new(true);
        workers.for_each(jobs, |buffers, Job { chunk, knots, values }| -> Result<()> {
            kernel.multiply_chunk(chunk, factors, buffers, knots, values)?;
            if first_non_finite(values).is_some() {
                finite.store(false, Ordering::Relaxed);
            }
            Ok(())
        })?;
        if finite.into_inner() { Ok(()) } else { check_overflow(values) }
    };
    let factors = kernel.factors(coefficients);
    with_headroom(space.degrees, factors, &mut Default::default(), &mut values, multiply)?;
    Ok((KnotVector::trusted(space.degree(), knots), values))
}

/// A chunk, and its parts of the result.
struct Job<'a> {
    chunk: &'a Chunk,
    knots: &'a mut [f64],
    values: &'a mut [f64],
}

/// The coefficients of f and g, and how their components pair up.
#[derive(Clone, Copy)]
struct Factors<'a> {
    coefficients: [&'a [f64]; 2],
    pairing: Pairing,
}

/// The memory that one thread uses again from chunk to chunk.
#[derive(Default)]
struct ChunkBuffers {
    runs: Runs,
    tape: Tape,
    batch: BatchBuffers,
    stretch: StretchBuffers,
}

/// All of a product but its coefficients, with the factor of lower degree first.
///
/// So f·g and g·f have the same bits if the degrees differ. If they are equal, the sums run in
/// opposite directions and may round differently.
struct Kernel<'a> {
    space: ProductSpace<'a>,
    /// Whether both factors have the same knots, and so the same weights.
    same_knots: bool,
    /// Whether the caller has the factors the other way round.
    swapped: bool,
    pairing: Pairing,
    level: Level,
}

impl<'a> Kernel<'a> {
    fn new([f, g]: [&'a KnotVector; 2], same_knots: bool, pairing: Pairing) -> Result<Self> {
        let swapped = f.degree() > g.degree();
        Ok(Self {
            space: ProductSpace::new(f, g)?.lower_degree_first(),
            same_knots,
            swapped,
            pairing: if swapped { pairing.swapped() } else { pairing },
            level: level(),
        })
    }

    fn factors<'c>(&self, [f, g]: [&'c [f64]; 2]) -> Factors<'c> {
        Factors { coefficients: if self.swapped { [g, f] } else { [f, g] }, pairing: self.pairing }
    }

    fn runs_in_a_batch(&self) -> usize {
        if self.pairing.outputs < COMPONENTS_TO_FILL_LANES { LANES } else { 1 }
    }

    fn multiply_chunk(
        &self,
        chunk: &Chunk,
        factors: &Factors,
        ChunkBuffers { runs, tape, batch: buffers, stretch: stretch_buffers }: &mut ChunkBuffers,
        knots: &mut [f64],
        values: &mut [f64],
    ) -> Result<()> {
        runs.find(self, chunk, knots);
        for stretch in &runs.stretches {
            stretch.multiply(self.level, &self.space, factors, stretch_buffers, values)?;
        }
        for bucket in &runs.buckets {
            for group in bucket.groups() {
                let members = Members { shape: &bucket.shape, group };
                tape.len = 0;
                let batch = Batch::prepare(self, members, &runs.breakpoints, buffers, tape)?;
                batch.apply(self.level, members, tape, factors, buffers, values)?;
            }
        }
        Ok(())
    }
}
