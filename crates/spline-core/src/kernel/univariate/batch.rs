//! Eight runs of one shape, from knots to weights and from coefficients to results.

use fearless_simd::prelude::*;

use super::ends::Sums;
use super::gather::{Indices, places};
use super::middle;
use super::reduce::{Factor, Reduction};
use super::runs::Group;
use super::shape::{Shape, in_dealing_sequence};
use super::small::Small;
use super::tape::Tape;
use crate::Result;
use crate::kernel::Pairing;
use crate::knots::product::{Breakpoint, ProductSpace};
use crate::numeric::binomial;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{LANES, Lanes, Vector, room};
use crate::numeric::transpose::{gather, gather_strided, scatter};

/// The knots of the factors.
pub(super) struct Knots<'a> {
    pub space: ProductSpace<'a>,
    /// Whether both have the same, and so the same weights.
    pub same: bool,
}

/// The runs in a batch.
#[derive(Clone, Copy)]
pub(super) struct Members<'a> {
    pub shape: &'a Shape,
    pub group: &'a Group,
}

/// The coefficients of the factors, and how their components pair up.
#[derive(Clone, Copy)]
pub(super) struct Factors<'a> {
    pub coefficients: [&'a [f64]; 2],
    pub pairing: Pairing,
    pub divisor: Divisor,
}

#[derive(Default)]
pub(super) struct Scratch {
    points: Vec<Lanes>,
    middle: middle::Scratch,
}

/// All that the knots say about eight runs. The weights themselves are on a [`Tape`].
#[derive(Clone)]
pub(super) struct Batch {
    /// Each factor's first de Boor point. Its knot L₀ is one further on.
    starts: [Indices; 2],
    reductions: [Reduction; 2],
    /// Where on the tape the weights of f, of g and of M begin.
    offsets: [usize; 3],
    /// The values of b that some lane needs.
    first_b: usize,
    last_b: usize,
    /// Whether every lane needs them all.
    aligned: bool,
}

impl Batch {
    /// Appends to `tape` the weights of a group of runs.
    #[inline(always)]
    pub(super) fn prepare<S: Simd>(
        simd: S,
        Knots { space, same }: &Knots,
        members @ Members { shape, group }: Members,
        breakpoints: &[Breakpoint],
        scratch: &mut Scratch,
        tape: &mut Tape,
    ) -> Result<Self> {
        let inner = shape.middle.len();
        let x = positions(simd, breakpoints, group);
        let z = positions(simd, &breakpoints[inner + 1..], group);

        let starts = [
            Indices::new(&group.factor_ends[0], shape.degrees[0] as u32 + 1),
            Indices::new(&group.factor_ends[1], shape.degrees[1] as u32 + 1),
        ];
        let mut reductions = [Reduction::default(); 2];
        let mut offsets = [tape.len; 3];
        for i in 0..if *same { 1 } else { 2 } {
            let factor = Factor {
                knots: &space.knots[i][1..],
                starts: &starts[i],
                degree: shape.degrees[i],
                own: space.degrees[i] - shape.degrees[i],
            };
            offsets[i] = tape.len;
            reductions[i] = Reduction::prepare([x, z], factor, &mut scratch.points, tape)?;
        }
        if *same {
            reductions[1] = reductions[0];
        }

        offsets[2] = tape.len;
        prepare_middle([x, z], members, breakpoints, tape)?;

        let (mut first_b, mut last_b) = (group.first_b[0], group.last_b[0]);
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
    #[inline(never)]
    pub(super) fn apply<S: Simd>(
        &self,
        simd: S,
        members: Members,
        tape: &Tape,
        factors: &Factors,
        scratch: &mut Scratch,
        output: &mut [f64],
    ) -> Result<()> {
        // With narrow registers, the points would not fit in them anyway.
        if const { S::f64s::LEN >= 4 }
            && Small::serves(members.shape)
            && !members.group.shares_out(factors.pairing.outputs)
        {
            simd.vectorize(
                #[inline(always)]
                || self.apply_small(simd, members, tape, factors, scratch, output),
            )
        } else {
            simd.vectorize(
                #[inline(always)]
                || self.apply_any(simd, members, tape, factors, scratch, output),
            )
        }
    }

    #[inline(always)]
    fn apply_any<S: Simd>(
        &self,
        simd: S,
        Members { shape, group }: Members,
        tape: &Tape,
        Factors { coefficients, pairing, divisor }: &Factors,
        scratch: &mut Scratch,
        output: &mut [f64],
    ) -> Result<()> {
        let lengths = [shape.degrees[0] + 1, shape.degrees[1] + 1, self.last_b - self.first_b + 1];
        let [u, v, values] = parts(&mut scratch.points, lengths)?;
        let mut sums = Sums { end_copies: shape.end_copies, first_b: self.first_b, values };
        let knots =
            middle::Knots { points: &shape.middle, weights: &tape.slots[self.offsets[2]..] };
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
                let weight = pairing.sign(term) * divisor.normaliser;
                middle::deal(simd, knots, [u, v], weight, &mut sums, &mut scratch.middle)?;
            }
            for sum in sums.values.iter_mut() {
                sum.store(sum.load(simd) / divisor.rest);
            }
            let starts = places(&group.outputs, pairing.outputs, outputs);
            self.store(simd, group, sums.values, &starts, pairing.outputs, output);
        }
        Ok(())
    }

    #[inline(always)]
    fn apply_small<S: Simd>(
        &self,
        simd: S,
        Members { shape, group }: Members,
        tape: &Tape,
        Factors { coefficients, pairing, divisor }: &Factors,
        scratch: &mut Scratch,
        output: &mut [f64],
    ) -> Result<()> {
        let lengths = [
            (shape.degrees[0] + 1) * pairing.inputs[0],
            (shape.degrees[1] + 1) * pairing.inputs[1],
            (self.last_b - self.first_b + 1) * pairing.outputs,
        ];
        let [u, v, results] = parts(&mut scratch.points, lengths)?;
        for (i, points) in [&mut *u, &mut *v].into_iter().enumerate() {
            match pairing.inputs[i] {
                1 => self.starts[i].gather(simd, coefficients[i], points),
                n => {
                    gather(simd, coefficients[i], &self.starts[i].places(n, [0; LANES]), 1, points)
                }
            }
        }
        let [for_f, for_g, for_middle] = self.offsets;
        let small = Small {
            shape,
            pairing,
            points: [u, v],
            reductions: self.reductions,
            weights: [&tape.slots[for_f..], &tape.slots[for_g..], &tape.slots[for_middle..]],
            wanted: [self.first_b, self.last_b],
            scale: [divisor.normaliser, divisor.rest],
        };
        small.multiply(simd, results);
        let starts = places(&group.outputs, pairing.outputs, [0; LANES]);
        self.store(simd, group, results, &starts, 1, output);
        Ok(())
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

/// Appends the de Casteljau step of each breakpoint of M. If there are several, lanes may differ
/// in their multiplicities, so C(m, μ₁ + j) follows for each breakpoint and j = 0, …, d₁.
#[inline(always)]
fn prepare_middle<S: Simd>(
    [x, z]: [Vector<S>; 2],
    Members { shape, group }: Members,
    breakpoints: &[Breakpoint],
    tape: &mut Tape,
) -> Result<()> {
    let simd = x.simd;
    let inner = shape.middle.len();
    let choices = shape.degrees[0] + 1;
    if inner == 1 {
        tape.extend(1)?[0] = Blend::at(x, positions(simd, &breakpoints[1..], group), z).stored();
    } else if inner > 1 {
        let (steps, ways) = tape.extend(inner * (1 + choices))?.split_at_mut(inner);
        for (lane, &start) in group.xs.iter().enumerate() {
            let points = in_dealing_sequence(&breakpoints[start as usize + 1..][..inner]);
            points.enumerate().for_each(|(i, point)| {
                steps[i].0[lane] = point.x;
                let row = &binomial::row(point.multiplicities.product())
                    [point.multiplicities.factors()[0]..];
                for (slot, &count) in ways[i * choices..][..choices].iter_mut().zip(row) {
                    slot.0[lane] = count;
                }
            });
        }
        for step in steps {
            *step = Blend::at(x, step.load(simd), z).stored();
        }
    }
    Ok(())
}

/// The division by C(p, p₁), in two parts: a power of two that goes into the weights, and the rest.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    normaliser: f64,
    rest: f64,
}

impl Divisor {
    pub(super) fn new([p1, p2]: [usize; 2]) -> Self {
        let normaliser = binomial::normaliser(p1 + p2, p1);
        Self { normaliser, rest: binomial::row(p1 + p2)[p1] * normaliser }
    }
}
