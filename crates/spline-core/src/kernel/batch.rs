//! Eight runs of one shape, from knots to weights and from coefficients to results.

use std::array::from_fn;

use fearless_simd::prelude::*;

use super::ends::Sums;
use super::middle;
use super::reduce::Reduction;
use super::runs::{Run, Shape};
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
    fn new(lanes: [u32; LANES]) -> Self {
        Self { lanes, consecutive: lanes == from_fn(|lane| lanes[0] + lane as u32) }
    }

    /// Fills `out` with every `stride`-th entry of `data`, from each lane's position on.
    #[inline(always)]
    pub(super) fn gather<S: Simd>(&self, simd: S, data: &[f64], stride: usize, out: &mut [Lanes]) {
        if self.consecutive && stride == 1 {
            let data = &data[self.lanes[0] as usize..][..out.len() + LANES - 1];
            for (out, window) in out.iter_mut().zip(data.windows(LANES)) {
                out.store(Vector::from_slice(simd, window));
            }
        } else if let Some(last) = out.len().checked_sub(1) {
            let len = last * stride + 1;
            let lanes: [&[f64]; LANES] =
                from_fn(|lane| &data[self.lanes[lane] as usize * stride..][..len]);
            for (i, out) in out.iter_mut().enumerate() {
                out.store(Vector::from_fn(simd, |lane| lanes[lane][i * stride]));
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
    runs: [Run; LANES],
    /// Each factor's first de Boor point. Its knot L₀ is one further on.
    starts: [Indices; 2],
    reductions: [Reduction; 2],
    /// Where on the tape the weights of f, of g and of M begin.
    offsets: [usize; 3],
    /// The values of b that some lane needs.
    first_b: usize,
    last_b: usize,
}

impl Batch {
    /// Appends to `tape` the weights of one to eight runs. Spare lanes repeat the last run.
    #[inline(always)]
    pub(super) fn prepare<S: Simd>(
        simd: S,
        (space, same_knots): (&ProductSpace, bool),
        (shape, runs): (&Shape, &[Run]),
        breakpoints: &[Breakpoint],
        scratch: &mut Scratch,
        tape: &mut Tape,
    ) -> Self {
        let runs: [Run; LANES] = from_fn(|lane| runs[lane.min(runs.len() - 1)]);
        let inner = shape.middle.len();
        let points: [&[Breakpoint]; LANES] =
            from_fn(|lane| &breakpoints[runs[lane].x as usize..][..inner + 2]);
        let x = Vector::from_fn(simd, |lane| points[lane][0].x);
        let z = Vector::from_fn(simd, |lane| points[lane][inner + 1].x);

        let starts = [0, 1].map(|i| {
            let d = shape.degrees[i] as u32;
            Indices::new(from_fn(|lane| points[lane][0].factor_ends[i] - d - 1))
        });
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
            y.store(Vector::from_fn(simd, |lane| points[lane][1].x));
        } else if inner > 1 {
            for (lane, points) in points.iter().enumerate() {
                sort_middle(&points[1..=inner], &mut scratch.sorted);
                ys.iter_mut().zip(&scratch.sorted).for_each(|(y, point)| y.0[lane] = point.1);
            }
        }
        for (slot, y) in tape.extend(inner).iter_mut().zip(ys) {
            *slot = Blend::at(x, y.load(simd), z).stored();
        }

        let first_b = runs.iter().fold(u16::MAX, |b, run| b.min(run.first_b)) as usize;
        let last_b = runs.iter().fold(0, |b, run| b.max(run.last_b)) as usize;
        Self { runs, starts, reductions, offsets, first_b, last_b }
    }

    /// Computes the coefficients of these runs, and stores them in their chunk's `output`.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        simd: S,
        (shape, tape): (&Shape, &Tape),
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
            for (b, sum) in (self.first_b as u16..).zip(&*sums.values) {
                let means = (sum.load(simd) / divisor.rest).to_array();
                for (run, mean) in self.runs.iter().zip(means) {
                    if run.first_b <= b && b <= run.last_b {
                        let index = run.output as usize + (b - run.first_b) as usize;
                        output[index * pairing.outputs + component] = mean;
                    }
                }
            }
        }
    }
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
