//! Eight runs of one shape, from knots to weights and from coefficients to results.

use fearless_simd::prelude::*;

use super::ends::Sums;
use super::middle;
use super::reduce::Reduction;
use super::runs::{Group, Shape};
use crate::binomial;
use crate::lanes::{Blend, LANES, Lanes, Vector, room};
use crate::merge::{Breakpoint, Multiplicities, ProductSpace};
use crate::pairing::Pairing;

/// Compiles `$body` once for each small value of `$name`, so that its loops unroll, and once more
/// for all the others.
macro_rules! with_small_constant {
    ($name:ident = $value:expr => $body:expr) => {
        with_small_constant!($name = $value => $body, 0 1 2 3 4)
    };
    ($name:ident = $value:expr => $body:expr, $($small:literal)*) => {
        match $value {
            $($small => {
                let $name = $small;
                $body
            })*
            $name => $body,
        }
    };
}
pub(super) use with_small_constant;

/// Weights of convex combinations, in the sequence in which they are used.
#[derive(Default)]
pub(super) struct Tape {
    slots: Vec<Lanes>,
    pub len: usize,
}

impl Tape {
    #[inline(always)]
    pub(super) fn extend(&mut self, count: usize) -> &mut [Lanes] {
        self.len += count;
        if self.slots.len() < self.len {
            self.slots.resize(self.len, Default::default());
        }
        &mut self.slots[self.len - count..self.len]
    }
}

/// A position in an array for each lane.
#[derive(Clone, Copy)]
pub(super) struct Indices {
    lanes: [u32; LANES],
    consecutive: bool,
}

impl Indices {
    #[inline(always)]
    fn new(ends: &[u32; LANES], back: u32) -> Self {
        let (mut lanes, mut consecutive) = ([0; LANES], true);
        for lane in 0..LANES {
            lanes[lane] = ends[lane] - back;
            consecutive &= ends[lane] == ends[0] + lane as u32;
        }
        Self { lanes, consecutive }
    }

    /// Fills `out` with every `stride`-th entry of `data`, from each lane's position on.
    #[inline(always)]
    pub(super) fn gather<S: Simd>(&self, simd: S, data: &[f64], stride: usize, out: &mut [Lanes]) {
        if self.consecutive && stride == 1 {
            let data = &data[self.lanes[0] as usize..][..out.len() + LANES - 1];
            for (out, window) in out.iter_mut().zip(data.windows(LANES)) {
                out.store(Vector::from_slice(simd, window));
            }
        } else {
            // Runs come in sequence, so the last lane is the furthest. Limiting the others to it
            // changes nothing, and leaves one bounds check for the eight loads.
            let (furthest, mut at) = (self.lanes[LANES - 1] as usize * stride, [0; LANES]);
            for lane in 0..LANES {
                at[lane] = (self.lanes[lane] as usize * stride).min(furthest);
            }
            for (i, out) in out.iter_mut().enumerate() {
                let data = &data[i * stride..][..=furthest];
                out.store(Vector::from_fn(
                    simd,
                    #[inline(always)]
                    |lane| data[at[lane]],
                ));
            }
        }
    }
}

/// The coefficients of the factors, and how their components pair up.
#[derive(Clone, Copy)]
pub(super) struct Factors<'a> {
    pub coefficients: [&'a [f64]; 2],
    pub pairing: Pairing,
}

#[derive(Default)]
pub(super) struct Scratch {
    points: Vec<Lanes>,
    sorted: Vec<(Multiplicities, f64)>,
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
        let ys = room(&mut scratch.points, inner);
        if let [y] = ys {
            y.store(positions(simd, &breakpoints[1..], group));
        } else if inner > 1 {
            for (lane, &x) in group.xs.iter().enumerate() {
                sort_middle(&breakpoints[x as usize + 1..][..inner], &mut scratch.sorted);
                ys.iter_mut().zip(&scratch.sorted).for_each(|(y, point)| y.0[lane] = point.1);
            }
        }
        for (slot, y) in tape.extend(inner).iter_mut().zip(ys) {
            *slot = Blend::at(x, y.load(simd), z).stored();
        }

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
        for component in 0..pairing.outputs {
            sums.values.fill(Lanes::default());
            for term in 0..pairing.terms {
                let (components, sign) = pairing.term(component, term);
                for (i, points) in [&mut *u, &mut *v].into_iter().enumerate() {
                    let coefficients = &factors.coefficients[i][components[i]..];
                    self.starts[i].gather(simd, coefficients, pairing.inputs[i], points);
                    self.reductions[i].apply(simd, &tape.slots[self.offsets[i]..], points);
                }
                let weight = sign * divisor.normaliser;
                middle::deal(simd, breakpoints, [u, v], weight, &mut sums, &mut scratch.middle);
            }
            for sum in sums.values.iter_mut() {
                sum.store(sum.load(simd) / divisor.rest);
            }
            let output = &mut output[component..];
            match (self.aligned, pairing.outputs) {
                (true, 1) => with_small_constant!(n = sums.values.len() => {
                    self.scatter(group, &sums.values[..n], true, 1, output);
                }),
                (aligned, stride) => self.scatter(group, sums.values, aligned, stride, output),
            }
        }
    }

    #[inline(always)]
    fn scatter(
        &self,
        group: &Group,
        values: &[Lanes],
        aligned: bool,
        stride: usize,
        output: &mut [f64],
    ) {
        for lane in 0..LANES {
            let wanted = group.first_b[lane] as usize - self.first_b
                ..=group.last_b[lane] as usize - self.first_b;
            let values = if aligned { values } else { &values[wanted] };
            let output = &mut output[group.outputs[lane] as usize * stride..]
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

/// Lists the breakpoints of M in the sequence of [`Shape::middle`].
fn sort_middle(points: &[Breakpoint], sorted: &mut Vec<(Multiplicities, f64)>) {
    sorted.clear();
    sorted.extend(points.iter().map(|point| (point.multiplicities, point.x)));
    sorted.sort_unstable_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1)));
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
