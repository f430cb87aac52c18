//! The product in one variable: once, or planned and repeated.
//!
//! Coefficient i of a product is the mean of F(P)·G(Q) over all splits of its window of knots,
//! where F and G are the factors' blossoms. Write the window as (xᵃ, M, zᵇ). A *run* is the
//! consecutive coefficients that share x, M and z, and its *shape* is the multiplicities in M.
//! Runs of one shape take the same steps with different numbers, so eight of them form a *batch*,
//! one in each SIMD lane. In the order of the work:
//!
//! | Module | Job |
//! | --- | --- |
//! | [`chunk`] | cuts the domain into pieces that fit the cache and that threads share out |
//! | [`runs`] | finds the runs of a chunk and sorts them by [`shape`] |
//! | [`batch`] | computes a batch's weights from the knots, then applies them to coefficients |
//! | [`reduce`] | step 1: each factor becomes one polynomial in Bézier form on [x, z] |
//! | [`middle`] | step 2: the knots of M are dealt out between the two polynomials |
//! | [`ends`] | step 3: so are the copies of x and z, which gives the coefficients |

mod batch;
pub(super) mod chunk;
mod ends;
mod gather;
mod layout;
mod middle;
mod reduce;
mod runs;
mod shape;
mod tape;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::{Level, dispatch};

use self::batch::{Batch, Divisor, Factors};
use self::chunk::Chunk;
use self::runs::{Group, Runs};
use self::shape::Shape;
use self::tape::Tape;
use crate::check::{check_overflow, checked_size, first_non_finite};
use crate::kernel::Pairing;
use crate::knots::product::ProductSpace;
use crate::numeric::lanes::{Lanes, level};
use crate::threads::Workers;
use crate::tile::take_front;
use crate::{KnotVector, Result};

/// A plan keeps its weights while they take at most this many bytes for each coefficient of the
/// product, or [`SMALL_TAPE`] in all. Beyond, it computes them again each time.
const TAPE_BYTES_PER_COEFFICIENT: usize = 256;
const SMALL_TAPE: usize = 16 << 20;

/// The product's knots and coefficients.
pub(super) fn product(
    bases: [&KnotVector; 2],
    coefficients: [&[f64]; 2],
    pairing: Pairing,
) -> Result<(KnotVector, Vec<f64>)> {
    let kernel = Kernel::new(bases)?;
    let factors = kernel.factors(coefficients, pairing);
    let workers =
        Workers::for_work(chunk::estimate_work(&kernel.space, pairing.outputs * pairing.terms));
    let chunks = chunk::cut(&kernel.space, &workers)?;
    let dimension = chunks.iter().map(|chunk| chunk.coefficients).sum();
    let mut values = vec![0.0; checked_size([dimension, pairing.outputs])?];
    let mut knots = vec![0.0; dimension + kernel.space.degree() + 1];

    let (mut later_knots, mut later_values) = (&mut knots[..], &mut values[..]);
    let jobs = chunks.iter().map(|chunk| {
        let knots = take_front(&mut later_knots, chunk.knots);
        ((chunk, knots), take_front(&mut later_values, chunk.coefficients * pairing.outputs))
    });
    let finite = AtomicBool::new(true);
    workers.for_each(jobs, |scratch, ((chunk, knots), values)| -> Result<()> {
        kernel.multiply_chunk(chunk, &factors, scratch, knots, values);
        finite.fetch_and(first_non_finite(values).is_none(), Ordering::Relaxed);
        Ok(())
    })?;
    if !finite.into_inner() {
        check_overflow(&values)?;
    }
    Ok((KnotVector::trusted(kernel.space.degree(), knots), values))
}

#[derive(Default)]
struct Scratch {
    runs: Runs,
    tape: Tape,
    batch: batch::Scratch,
}

/// Two knot vectors, with the lower degree first: that keeps the matrices Sᵣ few and their rows
/// long. So f·g and g·f have the same bits if the degrees differ. If they are equal, the sums run in
/// opposite directions and may round differently.
struct Kernel<'a> {
    space: ProductSpace<'a>,
    swapped: bool,
    same_knots: bool,
    divisor: Divisor,
    level: Level,
}

impl<'a> Kernel<'a> {
    fn new([f, g]: [&'a KnotVector; 2]) -> Result<Self> {
        Self::knowing([f, g], f.degree() == g.degree() && equal(f.knots(), g.knots()))
    }

    fn knowing([f, g]: [&'a KnotVector; 2], same_knots: bool) -> Result<Self> {
        let (mut space, swapped) = (ProductSpace::new(f, g)?, f.degree() > g.degree());
        if swapped {
            space = ProductSpace::new(g, f)?;
        }
        Ok(Self {
            space,
            swapped,
            same_knots,
            divisor: Divisor::new(space.degrees),
            level: level(),
        })
    }

    fn factors<'c>(&self, [f, g]: [&'c [f64]; 2], pairing: Pairing) -> Factors<'c> {
        match self.swapped {
            false => Factors { coefficients: [f, g], pairing },
            true => Factors { coefficients: [g, f], pairing: pairing.swapped() },
        }
    }

    fn multiply_chunk(
        &self,
        chunk: &Chunk,
        factors: &Factors,
        Scratch { runs, tape, batch: scratch }: &mut Scratch,
        knots: &mut [f64],
        values: &mut [f64],
    ) {
        runs.find(&self.space, chunk, knots);
        let knots = (&self.space, self.same_knots);
        dispatch!(self.level, simd => {
            for bucket in &runs.buckets {
                for group in bucket.groups() {
                    tape.len = 0;
                    let batch = Batch::prepare(simd, knots, (&bucket.shape, group), &runs.breakpoints, scratch, tape);
                    batch.apply(simd, (&bucket.shape, group, tape), (factors, self.divisor), scratch, values);
                }
            }
        });
    }

    fn prepare(
        &self,
        group: (&Shape, &Group),
        runs: &Runs,
        scratch: &mut batch::Scratch,
        tape: &mut Tape,
    ) -> Batch {
        let knots = (&self.space, self.same_knots);
        dispatch!(self.level, simd => Batch::prepare(simd, knots, group, &runs.breakpoints, scratch, tape))
    }

    /// [`Self::multiply_chunk`] with weights that are on `tape` already.
    fn replay_chunk(
        &self,
        (batches, tape): (&[Recorded], &Tape),
        factors: &Factors,
        Scratch { runs, batch: scratch, .. }: &mut Scratch,
        values: &mut [f64],
    ) {
        dispatch!(self.level, simd => {
            for (bucket, group, batch) in batches {
                let weights = (&runs.buckets[*bucket].shape, group, tape);
                batch.apply(simd, weights, (factors, self.divisor), scratch, values);
            }
        });
    }
}

/// `a == b`, in blocks that vectorise.
fn equal(a: &[f64], b: &[f64]) -> bool {
    let block =
        |(a, b): (&[f64], &[f64])| a.iter().zip(b).fold(true, |same, (a, b)| same & (a == b));
    a.len() == b.len() && a.chunks(256).zip(b.chunks(256)).all(block)
}

/// A batch that a plan keeps, with the index of its bucket.
type Recorded = (usize, Group, Batch);

/// The work of a product that depends on the knots alone.
pub(crate) struct UnivariatePlan {
    bases: [KnotVector; 2],
    same_knots: bool,
    chunks: Vec<Chunk>,
    /// Where each chunk's batches are; or empty, if the weights are too many to keep.
    ranges: Vec<Range<usize>>,
    batches: Vec<Recorded>,
    tape: Tape,
    scratch: Scratch,
}

impl UnivariatePlan {
    pub(crate) fn new(f: &KnotVector, g: &KnotVector) -> Result<Self> {
        let kernel = Kernel::new([f, g])?;
        let chunks = chunk::cut(&kernel.space, &Workers::CALLER)?;
        let dimension: usize = chunks.iter().map(|chunk| chunk.coefficients).sum();
        let bytes = SMALL_TAPE.max(dimension.saturating_mul(TAPE_BYTES_PER_COEFFICIENT));
        let (mut ranges, mut batches) = (Vec::new(), Vec::new());
        let (mut tape, mut scratch) = (Tape::default(), Scratch::default());
        'recording: for chunk in &chunks {
            scratch.runs.find(&kernel.space, chunk, &mut []);
            let first = batches.len();
            for (index, bucket) in scratch.runs.buckets.iter().enumerate() {
                for group in bucket.groups() {
                    if tape.len * size_of::<Lanes>() > bytes {
                        (ranges, batches, tape) = Default::default();
                        break 'recording;
                    }
                    let batch = kernel.prepare(
                        (&bucket.shape, group),
                        &scratch.runs,
                        &mut scratch.batch,
                        &mut tape,
                    );
                    batches.push((index, group.clone(), batch));
                }
            }
            ranges.push(first..batches.len());
        }
        let (bases, same_knots) = ([f.clone(), g.clone()], kernel.same_knots);
        Ok(Self { bases, same_knots, chunks, ranges, batches, tape, scratch })
    }

    #[cfg(test)]
    pub(crate) fn keeps_weights(&self) -> bool {
        !self.batches.is_empty()
    }

    /// Multiplies coefficients of the right lengths. Only the first call allocates.
    pub(crate) fn apply(
        &mut self,
        coefficients: [&[f64]; 2],
        pairing: Pairing,
        output: &mut [f64],
    ) -> Result<()> {
        let kernel = Kernel::knowing(self.bases.each_ref(), self.same_knots)?;
        let (factors, scratch) = (kernel.factors(coefficients, pairing), &mut self.scratch);
        let (mut later, mut finite) = (&mut *output, true);
        for (index, chunk) in self.chunks.iter().enumerate() {
            let values = take_front(&mut later, chunk.coefficients * pairing.outputs);
            match self.ranges.get(index).map(|range| &self.batches[range.clone()]) {
                Some(batches) => {
                    kernel.replay_chunk((batches, &self.tape), &factors, scratch, values)
                }
                None => kernel.multiply_chunk(chunk, &factors, scratch, &mut [], values),
            }
            finite &= first_non_finite(values).is_none();
        }
        if finite { Ok(()) } else { check_overflow(output) }
    }
}
