//! Eight runs of one shape, from knots to weights and from coefficients to results.

use fearless_simd::prelude::*;

use super::ends::{SUMS_AT_ONCE, Sums};
use super::gather::{Indices, places};
use super::middle::add_shares;
use super::reduce::{FactorKnots, Reduction};
use super::runs::Group;
use super::shape::Shape;
use super::tape::Tape;
use super::unrolled::UnrolledBatch;
use super::{Factors, Kernel};
use crate::Result;
use crate::interrupt::Pace;
use crate::kernel::probe::tally;
use crate::knots::product::Breakpoint;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{LANES, Lanes, Vector, room};
use crate::numeric::transpose::{gather, gather_strided, scatter};
use crate::simd::{Level, dispatch};

/// The runs in a batch.
#[derive(Clone, Copy)]
pub(super) struct Members<'a> {
    pub shape: &'a Shape,
    pub group: &'a Group,
}

#[derive(Default)]
pub(super) struct BatchBuffers {
    points: Vec<Lanes>,
    triangle: Vec<Lanes>,
    pace: Pace,
}

/// All that the knots say about eight runs. The weights themselves are on a [`Tape`].
#[derive(Clone)]
pub(super) struct Batch {
    /// Each factor's first de Boor point. Its knot L₀ is one further on.
    starts: [Indices; 2],
    reductions: [Reduction; 2],
    /// Where on the tape the weights of f, of g and of y begin.
    offsets: [usize; 3],
    /// The values of b that some lane needs.
    first_b: usize,
    last_b: usize,
    /// Whether every lane needs them all.
    aligned: bool,
}

impl Batch {
    /// Appends to `tape` the weights of a group of runs.
    #[inline]
    pub(super) fn prepare(
        kernel: &Kernel,
        members: Members,
        breakpoints: &[Breakpoint],
        buffers: &mut BatchBuffers,
        tape: &mut Tape,
    ) -> Result<Self> {
        dispatch!(kernel.level, simd => Self::prepare_with(simd, kernel, members, breakpoints, buffers, tape))
    }

    #[inline(always)]
    fn prepare_with<S: Simd>(
        simd: S,
        Kernel { space, same_knots, .. }: &Kernel,
        Members { shape, group }: Members,
        breakpoints: &[Breakpoint],
        buffers: &mut BatchBuffers,
        tape: &mut Tape,
    ) -> Result<Self> {
        let x = positions(simd, breakpoints, group);
        let z = positions(simd, &breakpoints[1 + usize::from(shape.middle.is_some())..], group);

        let starts = [
            Indices::new(&group.factor_ends[0], shape.degrees[0] as u32 + 1),
            Indices::new(&group.factor_ends[1], shape.degrees[1] as u32 + 1),
        ];
        let mut reductions = [Reduction::default(); 2];
        let mut offsets = [tape.len; 3];
        for i in 0..if *same_knots { 1 } else { 2 } {
            let factor = FactorKnots {
                knots: &space.knots[i][1..],
                starts: &starts[i],
                degree: shape.degrees[i],
                own: space.degrees[i] - shape.degrees[i],
            };
            offsets[i] = tape.len;
            reductions[i] = Reduction::prepare([x, z], factor, &mut buffers.points, tape)?;
        }
        if *same_knots {
            reductions[1] = reductions[0];
        }

        offsets[2] = tape.len;
        if shape.middle.is_some() {
            let y = positions(simd, &breakpoints[1..], group);
            tape.extend(1)?[0] = Blend::at(x, y, z).stored();
        }

        let mut first_b = group.first_b[0];
        let mut last_b = group.last_b[0];
        let aligned = group.first_b == [first_b; LANES] && group.last_b == [last_b; LANES];
        if !aligned {
            first_b = group.first_b.into_iter().fold(first_b, u16::min);
            last_b = group.last_b.into_iter().fold(last_b, u16::max);
        }
        Ok(Self {
            starts,
            reductions,
            offsets,
            first_b: first_b.into(),
            last_b: last_b.into(),
            aligned,
        })
    }

    /// Computes the coefficients of these runs, and stores them in their chunk's `output`.
    pub(super) fn apply(
        &self,
        level: Level,
        members: Members,
        tape: &Tape,
        factors: &Factors,
        buffers: &mut BatchBuffers,
        output: &mut [f64],
    ) -> Result<()> {
        if UnrolledBatch::serves(members.shape)
            && !members.group.shares_out(factors.pairing.outputs)
            && dispatch!(level, simd => self.apply_unrolled(simd, members, tape, factors, buffers, output))?
        {
            return Ok(());
        }
        dispatch!(level, simd => self.apply_any(simd, members, tape, factors, buffers, output))
    }

    #[inline(always)]
    fn apply_any<S: Simd>(
        &self,
        simd: S,
        Members { shape, group }: Members,
        tape: &Tape,
        Factors { coefficients, pairing }: &Factors,
        buffers: &mut BatchBuffers,
        output: &mut [f64],
    ) -> Result<()> {
        let [d1, d2] = shape.degrees;
        let wanted = self.last_b - self.first_b + 1;
        let lengths =
            [d1 + d2 + 2, wanted.next_multiple_of(SUMS_AT_ONCE), Sums::room_needed(shape.degrees)];
        let [points, values, scaled] = parts(&mut buffers.points, lengths)?;
        let (u, v) = points.split_at_mut(d1 + 1);
        let mut sums = Sums { degree_of_f: d1, first_b: self.first_b, values, scaled };
        let step = shape.middle.map_or(Lanes::default(), |_| tape.slots[self.offsets[2]]);
        let mut outputs = [0; LANES];
        let mut done = 0;
        while done < pairing.outputs {
            done = group.share_out(done, pairing.outputs, &mut outputs);
            sums.values.fill(Lanes::default());
            for term in 0..pairing.terms {
                for (i, points) in [&mut *u, &mut *v].into_iter().enumerate() {
                    if pairing.inputs[i] == 1 {
                        self.starts[i].gather(simd, coefficients[i], points);
                    } else {
                        let mut inputs = outputs;
                        for input in &mut inputs {
                            *input = pairing.components(*input as usize, term)[i] as u32;
                        }
                        let starts = self.starts[i].places(pairing.inputs[i], inputs);
                        gather_strided(simd, coefficients[i], &starts, pairing.inputs[i], points);
                    }
                    self.reductions[i].apply(simd, &tape.slots[self.offsets[i]..], points);
                }
                buffers.pace.advance(d1 * d1 * d2 / 4 + (d2 + 1) * (d2 + 1))?;
                let blend = Blend::load(simd, &step);
                let sign = pairing.sign(term);
                add_shares(blend, shape, [u, v], sign, &mut sums, &mut buffers.triangle)?;
            }
            let results = &mut sums.values[..wanted];
            for (b, sum) in (self.first_b..).zip(&mut *results) {
                sum.store(sum.load(simd) / shape.divisor(b));
                tally(LANES);
            }
            let starts = places(&group.outputs, pairing.outputs, outputs);
            self.store(simd, group, results, &starts, pairing.outputs, output);
        }
        Ok(())
    }

    /// Returns whether it did. It does not if a register holds under four numbers, since the points
    /// would not fit in the registers then.
    #[inline(always)]
    fn apply_unrolled<S: Simd>(
        &self,
        simd: S,
        Members { shape, group }: Members,
        tape: &Tape,
        Factors { coefficients, pairing }: &Factors,
        buffers: &mut BatchBuffers,
        output: &mut [f64],
    ) -> Result<bool> {
        if const { S::f64s::LEN < 4 } {
            return Ok(false);
        }
        let lengths = [
            (shape.degrees[0] + 1) * pairing.inputs[0],
            (shape.degrees[1] + 1) * pairing.inputs[1],
            (self.last_b - self.first_b + 1) * pairing.outputs,
        ];
        let [u, v, results] = parts(&mut buffers.points, lengths)?;
        for (i, points) in [&mut *u, &mut *v].into_iter().enumerate() {
            match pairing.inputs[i] {
                1 => self.starts[i].gather(simd, coefficients[i], points),
                n => {
                    gather(simd, coefficients[i], &self.starts[i].places(n, [0; LANES]), 1, points)
                }
            }
        }
        let [for_f, for_g, for_middle] = self.offsets;
        let batch = UnrolledBatch {
            shape,
            pairing,
            points: [u, v],
            reductions: self.reductions,
            weights: [&tape.slots[for_f..], &tape.slots[for_g..], &tape.slots[for_middle..]],
            wanted: [self.first_b, self.last_b],
        };
        batch.multiply(simd, results);
        let starts = places(&group.outputs, pairing.outputs, [0; LANES]);
        self.store(simd, group, results, &starts, 1, output);
        Ok(true)
    }

    /// Stores what each lane needs of `values`, which has equally many for each b.
    #[inline(always)]
    fn store<S: Simd>(
        &self,
        simd: S,
        group: &Group,
        values: &[Lanes],
        starts: &[u32; LANES],
        stride: usize,
        output: &mut [f64],
    ) {
        if self.aligned {
            return scatter(simd, values, starts, stride, output);
        }
        let each = values.len() / (self.last_b - self.first_b + 1);
        for (lane, &start) in starts.iter().enumerate() {
            let first = usize::from(group.first_b[lane]) - self.first_b;
            let end = usize::from(group.last_b[lane]) + 1 - self.first_b;
            for (i, value) in values[first * each..end * each].iter().enumerate() {
                output[start as usize + i * stride] = value.0[lane];
            }
        }
    }
}

/// Three consecutive parts of a buffer.
#[inline(always)]
fn parts(buffer: &mut Vec<Lanes>, [a, b, c]: [usize; 3]) -> Result<[&mut [Lanes]; 3]> {
    let (first, rest) = room(buffer, a + b + c)?.split_at_mut(a);
    let (second, third) = rest.split_at_mut(b);
    Ok([first, second, third])
}

/// The place of each lane's x, or of a later breakpoint if `breakpoints` starts later.
#[inline(always)]
fn positions<S: Simd>(simd: S, breakpoints: &[Breakpoint], group: &Group) -> Vector<S> {
    Vector::from_fn(
        simd,
        #[inline(always)]
        |lane| breakpoints[group.xs[lane] as usize].x,
    )
}
