//! Eight tasks of one shape, and the steps that pieces and joints have in common.

use fearless_simd::prelude::*;

use crate::interrupt::Pace;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{LANES, Lanes, Vector, room};
use crate::{Result, Spline};

/// The coefficients of one piece, or those that reach across one breakpoint.
#[derive(Clone, Copy)]
pub(super) struct Task {
    /// The first and last knot of the windows, and the one between them if there is one.
    pub knots: [f64; 3],
    /// The lower and the higher span of f and of g that they touch.
    pub outer: [usize; 2],
    pub inner: [usize; 2],
    /// The first and last number of copies of the last knot, and the index of the first result.
    pub wanted: [usize; 2],
    pub output: usize,
}

impl Task {
    /// What decides the steps at a breakpoint: its multiplicity in f and in g.
    pub(super) fn shape(&self) -> [usize; 2] {
        [self.outer[1] - self.outer[0], self.inner[1] - self.inner[0]]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Factors<'a> {
    pub f: &'a Spline,
    pub g: &'a Spline,
    pub p: usize,
    pub q: usize,
}

#[derive(Default)]
pub(super) struct Scratch {
    pub knots: Vec<Lanes>,
    /// The numerator and denominator of g: their Bézier points, and their polynomials.
    pub bezier: Vec<Lanes>,
    pub argument: Vec<Lanes>,
    /// The two weights of a de Boor step, as polynomials.
    pub weights: Vec<Lanes>,
    /// The de Boor points of f as polynomials, and the next one.
    pub points: Vec<Lanes>,
    pub next: Vec<Lanes>,
    /// The B-splines of f at g(y), at every level.
    pub b_splines: Vec<Lanes>,
    pub sums: Vec<Lanes>,
    pub pace: Pace,
}

pub(super) struct Batch<'a, S> {
    pub simd: S,
    pub factors: Factors<'a>,
    pub tasks: &'a [Task],
    /// The tasks, with the last one repeated in the spare lanes.
    pub lanes: [&'a Task; LANES],
}

impl<'a, S: Simd> Batch<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, factors: Factors<'a>, tasks: &'a [Task]) -> Self {
        let lanes = std::array::from_fn(|lane| &tasks[lane.min(tasks.len() - 1)]);
        Self { simd, factors, tasks, lanes }
    }

    /// The Bézier points between the first and the last knot of g's numerator, and then of its
    /// denominator, once its own knots between them have left the degree `d`.
    #[inline(always)]
    pub(super) fn bezier_points<'b>(
        &self,
        d: usize,
        knots: &mut Vec<Lanes>,
        out: &'b mut Vec<Lanes>,
    ) -> Result<&'b mut [Lanes]> {
        let (simd, g, out) = (self.simd, self.factors.g, room(out, 2 * (d + 1))?);
        let (knots, x, z) =
            (self.knots_around(g, d, |task| task.inner, knots)?, self.knot(0), self.knot(1));
        out[d + 1..].fill(Lanes([1.0; LANES]));
        for (component, c) in out.chunks_exact_mut(d + 1).enumerate().take(g.components()) {
            for (k, c) in c.iter_mut().enumerate() {
                *c = self.coefficient(g, component, |task| task.inner[0] - d + k);
            }
            for level in 0..d {
                for k in 0..d - level {
                    let blend = Blend::at(knots[level + k].load(simd), x, knots[d + k].load(simd));
                    let mixed = blend.mix(c[k].load(simd), c[k + 1].load(simd));
                    c[k].store(mixed);
                }
            }
            for level in 0..d {
                for k in (level + 1..=d).rev() {
                    let blend = Blend::at(x, z, knots[d + k - level - 1].load(simd));
                    let mixed = blend.mix(c[k - 1].load(simd), c[k].load(simd));
                    c[k].store(mixed);
                }
            }
        }
        Ok(out)
    }

    /// The weights (R·w − u)/(R − L) and (u − L·w)/(R − L) of a step between the knots L and R.
    #[inline(always)]
    pub(super) fn step_weights<'b>(
        &self,
        knots: [&Lanes; 2],
        argument: &[Lanes],
        out: &'b mut [Lanes],
    ) -> [&'b [Lanes]; 2] {
        let (simd, len) = (self.simd, argument.len() / 2);
        let (left, right) = (knots[0].load(simd), knots[1].load(simd));
        let ((u, w), (low, high)) = (argument.split_at(len), out.split_at_mut(len));
        let inverse = Vector::splat(simd, 1.0) / (right - left);
        for (((u, w), low), high) in u.iter().zip(w).zip(&mut *low).zip(&mut *high) {
            let share = (u.load(simd) - left * w.load(simd)) * inverse;
            high.store(share);
            // As what the other leaves, so that the two add up however far the knots are from 0.
            low.store(w.load(simd) - share);
        }
        [low, high]
    }

    /// The `d` knots up to the lower span, and the `d` from the higher one on.
    #[inline(always)]
    pub(super) fn knots_around<'b>(
        &self,
        f: &Spline,
        d: usize,
        spans: impl Fn(&Task) -> [usize; 2],
        out: &'b mut Vec<Lanes>,
    ) -> Result<&'b [Lanes]> {
        let (t, out) = (f.bases()[0].knots(), room(out, 2 * d)?);
        for k in 0..d {
            out[k] = self.gather(
                #[inline(always)]
                |task| t[spans(task)[0] + 1 - d + k],
            );
            out[d + k] = self.gather(
                #[inline(always)]
                |task| t[spans(task)[1] + 1 + k],
            );
        }
        Ok(out)
    }

    #[inline(always)]
    pub(super) fn coefficient(
        &self,
        f: &Spline,
        component: usize,
        index: impl Fn(&Task) -> usize,
    ) -> Lanes {
        let (c, width) = (f.coefficients(), f.components());
        self.gather(
            #[inline(always)]
            |task| c[index(task) * width + component],
        )
    }

    #[inline(always)]
    pub(super) fn knot(&self, which: usize) -> Vector<S> {
        self.gather(
            #[inline(always)]
            |task| task.knots[which],
        )
        .load(self.simd)
    }

    #[inline(always)]
    pub(super) fn gather(&self, number: impl Fn(&Task) -> f64) -> Lanes {
        Lanes(
            Vector::from_fn(
                self.simd,
                #[inline(always)]
                |lane| number(self.lanes[lane]),
            )
            .to_array(),
        )
    }

    #[inline(always)]
    pub(super) fn scatter(&self, results: &[Lanes], component: usize, values: &mut [f64]) {
        let width = self.factors.f.components();
        for (lane, task) in self.tasks.iter().enumerate() {
            for (i, result) in (task.output..).zip(&results[task.wanted[0]..=task.wanted[1]]) {
                values[i * width + component] = result.0[lane];
            }
        }
    }
}

/// Adds one term of each weight times the terms of its de Boor point.
#[inline(always)]
pub(super) fn add_step<S: Simd>(
    simd: S,
    sums: &mut [Lanes],
    weights: [&Lanes; 2],
    points: [&[Lanes]; 2],
) {
    let (low, high) = (weights[0].load(simd), weights[1].load(simd));
    for ((sum, left), right) in sums.iter_mut().zip(points[0]).zip(points[1]) {
        sum.store(sum.load(simd) + (low * left.load(simd) + high * right.load(simd)));
    }
}
