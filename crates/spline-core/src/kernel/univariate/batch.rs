//! Eight runs of one shape, from knots to weights and from coefficients to results.

use fearless_simd::prelude::*;

use super::ends::Sums;
use super::gather::Indices;
use super::middle;
use super::reduce::Reduction;
use super::runs::Group;
use super::shape::{Shape, in_dealing_sequence};
use super::tape::Tape;
use crate::kernel::Pairing;
use crate::knots::product::{Breakpoint, ProductSpace};
use crate::numeric::binomial;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{LANES, Lanes, Vector, room, with_small_constant};

/// The coefficients of the factors, and how their components pair up.
#[derive(Clone, Copy)]
pub(super) struct Factors<'a> {
    pub coefficients: [&'a [f64]; 2],
    pub pairing: Pairing,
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
        (space, same_knots): (&ProductSpace, bool),
        (shape, group): (&Shape, &Group),
        breakpoints: &[Breakpoint],
        scratch: &mut Scratch,
        tape: &mut Tape,
    ) -> Self {
        let inner = shape.middle.len();
        let x = positions(simd, breakpoints, group);
        let z = positions(simd, &breakpoints[inner + 1..], group);

        let starts = [
            Indices::new(&group.factor_ends[0], shape.degrees[0] as u32 + 1),
            Indices::new(&group.factor_ends[1], shape.degrees[1] as u32 + 1),
        ];
        let (mut reductions, mut offsets) = ([Reduction::default(); 2], [tape.len; 3]);
        for i in 0..if same_knots { 1 } else { 2 } {
            let (knots, d) = ((&space.knots[i][1..], &starts[i]), shape.degrees[i]);
            let degrees = (d, space.degrees[i] - d);
            offsets[i] = tape.len;
            reductions[i] = Reduction::prepare([x, z], knots, degrees, &mut scratch.points, tape);
        }
        if same_knots {
            reductions[1] = reductions[0];
        }

        offsets[2] = tape.len;
        prepare_middle([x, z], (shape, group), breakpoints, tape);

        let (mut first_b, mut last_b) = (group.first_b[0], group.last_b[0]);
        let aligned = group.first_b == [first_b; LANES] && group.last_b == [last_b; LANES];
        if !aligned {
            first_b = group.first_b.into_iter().fold(first_b, u16::min);
            last_b = group.last_b.into_iter().fold(last_b, u16::max);
        }
        Self {
            starts,
            reductions,
            offsets,
            first_b: first_b.into(),
            last_b: last_b.into(),
            aligned,
        }
    }

    /// Computes the coefficients of these runs, and stores them in their chunk's `output`.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        simd: S,
        (shape, group, tape): (&Shape, &Group, &Tape),
        (factors, divisor): (&Factors, Divisor),
        scratch: &mut Scratch,
        output: &mut [f64],
    ) {
        let ([d1, d2], pairing) = (shape.degrees, &factors.pairing);
        let points = room(&mut scratch.points, d1 + d2 + 2 + self.last_b - self.first_b + 1);
        let (u, points) = points.split_at_mut(d1 + 1);
        let (v, values) = points.split_at_mut(d2 + 1);
        let mut sums = Sums { end_copies: shape.end_copies, first_b: self.first_b, values };
        let breakpoints = (&shape.middle[..], &tape.slots[self.offsets[2]..]);
        let (mut outputs, mut done) = ([0; LANES], 0);
        while done < pairing.outputs {
            done = group.share_out(done, pairing.outputs, &mut outputs);
            sums.values.fill(Lanes::default());
            for term in 0..pairing.terms {
                for (i, points) in [&mut *u, &mut *v].into_iter().enumerate() {
                    let (starts, data) = (&self.starts[i], factors.coefficients[i]);
                    if pairing.inputs[i] == 1 {
                        starts.gather(simd, data, points);
                    } else {
                        let mut inputs = outputs;
                        for input in &mut inputs {
                            *input = pairing.components(*input as usize, term)[i] as u32;
                        }
                        starts.gather_components(simd, data, pairing.inputs[i], inputs, points);
                    }
                    self.reductions[i].apply(simd, &tape.slots[self.offsets[i]..], points);
                }
                let weight = pairing.sign(term) * divisor.normaliser;
                middle::deal(simd, breakpoints, [u, v], weight, &mut sums, &mut scratch.middle);
            }
            for sum in sums.values.iter_mut() {
                sum.store(sum.load(simd) / divisor.rest);
            }
            match (self.aligned, pairing.outputs) {
                (true, 1) => with_small_constant!(n = sums.values.len() => {
                    self.scatter(group, &sums.values[..n], true, (1, [0; LANES]), output);
                }),
                (aligned, stride) => {
                    self.scatter(group, sums.values, aligned, (stride, outputs), output)
                }
            }
        }
    }

    #[inline(always)]
    fn scatter(
        &self,
        group: &Group,
        values: &[Lanes],
        aligned: bool,
        (stride, components): (usize, [u32; LANES]),
        output: &mut [f64],
    ) {
        for (lane, component) in components.into_iter().enumerate() {
            let wanted = group.first_b[lane] as usize - self.first_b
                ..=group.last_b[lane] as usize - self.first_b;
            let values = if aligned { values } else { &values[wanted] };
            let output = &mut output[group.outputs[lane] as usize * stride + component as usize..]
                [..(values.len() - 1) * stride + 1];
            for (i, value) in values.iter().enumerate() {
                output[i * stride] = value.0[lane];
            }
        }
    }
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
    (shape, group): (&Shape, &Group),
    breakpoints: &[Breakpoint],
    tape: &mut Tape,
) {
    let (simd, inner, choices) = (x.simd, shape.middle.len(), shape.degrees[0] + 1);
    if inner == 1 {
        tape.extend(1)[0] = Blend::at(x, positions(simd, &breakpoints[1..], group), z).stored();
    } else if inner > 1 {
        let (steps, ways) = tape.extend(inner * (1 + choices)).split_at_mut(inner);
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
