//! The pieces of a composition: where g crosses the knots of f.

use std::iter::repeat_n;

use super::inner::{Inner, quotient, value_range};
use crate::bezier::{Pieces, ZeroFinder};
use crate::check::checked_size;
use crate::interrupt::Pace;
use crate::memory::{try_push, with_capacity};
use crate::numeric::blend::Step;
use crate::numeric::scale::largest;
use crate::{Error, KnotVector, Result};

/// The furthest that rounding moves a crossing, as a share of the two cuts beside it. That is about √ε, where g
/// crosses so flatly that it nearly only touches.
const FURTHEST_SNAP: f64 = 1e-7;

/// A stretch on which g is one polynomial and stays in one span of f.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub start: f64,
    pub end: f64,
    /// The index k of the span [tₖ, tₖ₊₁) of f, and of g.
    pub outer_span: usize,
    pub inner_span: usize,
}

/// The pieces of f∘g, from left to right.
pub(super) struct Cuts {
    pub all: Vec<Cut>,
    outer_degree: usize,
    inner_degree: usize,
}

impl Cuts {
    pub(super) fn new(outer: &KnotVector, g: &Inner) -> Result<Self> {
        let pieces = Pieces::new(&g.pair)?;
        let mut cutter = Cutter::new(outer, g)?;
        for (piece, span) in g.basis().spans().enumerate() {
            cutter.cut(pieces.points([piece, 0, 0]), span)?;
        }
        Ok(Self {
            all: cutter.cuts,
            outer_degree: outer.degree(),
            inner_degree: g.basis().degree(),
        })
    }

    /// Moves each crossing onto a nearby breakpoint of the `others`, if only rounding tells the two
    /// parameters apart, or the two values that g has there.
    pub(super) fn snap_to(&mut self, others: &[Self], outer: &KnotVector, g: &Inner) -> Result<()> {
        if others.is_empty() {
            return Ok(());
        }
        let rounding = g.rounding() * largest(&outer.domain());
        let mut pace = Pace::default();
        for i in 1..self.all.len() {
            // The steps of a binary search.
            pace.advance(usize::BITS as usize)?;
            let [left, right] = [self.all[i - 1], self.all[i]];
            let x = right.start;
            let neighbours = others.iter().flat_map(|other| {
                let cut = other.all[other.all.partition_point(|cut| cut.end < x)];
                [cut.start, cut.end]
            });
            let distance = |y: &f64| (y - x).abs();
            let y = neighbours.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(x);
            let can_move = left.inner_span == right.inner_span && left.start < y && y < right.end;
            let is_near = distance(&y) <= FURTHEST_SNAP * (right.end - left.start);
            if can_move
                && (distance(&y) <= g.basis().rounding()
                    || is_near && (g.value(x)? - g.value(y)?).abs() <= rounding)
            {
                self.all[i - 1].end = y;
                self.all[i].start = y;
            }
        }
        Ok(())
    }

    /// For each B-spline on knots that hold all the cuts' ends, the cut where its support starts.
    pub(super) fn at_starts(&self, basis: &KnotVector) -> impl Iterator<Item = usize> {
        let mut cut = 0;
        basis.knots()[..basis.dimension()].iter().map(move |&start| {
            cut += usize::from(self.all[cut].end <= start);
            cut
        })
    }

    /// The number of continuous derivatives where cut `i` starts, which is −1 at a jump and at the
    /// ends of the domain.
    #[inline]
    pub(super) fn smoothness(&self, i: usize) -> isize {
        let (Some(left), Some(right)) = (self.all.get(i.wrapping_sub(1)), self.all.get(i)) else {
            return -1;
        };
        let Self { outer_degree: p, inner_degree: q, .. } = *self;
        // Spans differ by the multiplicity of the knot between them.
        let left_by = |degree: usize, copies: usize| match copies {
            0 => isize::MAX,
            _ => degree as isize - copies as isize,
        };
        let of_f = left_by(p, left.outer_span.abs_diff(right.outer_span));
        let of_g = left_by(q, right.inner_span - left.inner_span);
        of_f.min(of_g).min((p * q) as isize - 1).max(-1)
    }

    /// The knots of f∘g.
    pub(super) fn knot_vector(&self) -> Result<KnotVector> {
        let n = self.outer_degree * self.inner_degree;
        let copies = |i: usize| (n as isize - self.smoothness(i)) as usize;
        let mut knots = with_capacity(checked_size([(0..=self.all.len()).map(copies).sum()])?)?;
        for (i, cut) in self.all.iter().enumerate() {
            knots.extend(repeat_n(cut.start, copies(i)));
        }
        knots.extend(repeat_n(self.all[self.all.len() - 1].end, n + 1));
        Ok(KnotVector::trusted(n, knots))
    }
}

/// Cuts one piece of g after another.
struct Cutter<'a> {
    outer: &'a KnotVector,
    g: &'a Inner,
    cuts: Vec<Cut>,
    /// The breakpoints of f, with the ends of the interval that g must stay in for its own.
    levels: Vec<f64>,
    finder: ZeroFinder,
    crossings: Vec<f64>,
    /// The Bézier points that are being worked on.
    points: Vec<f64>,
    /// The span of f that the last cut was in.
    span: usize,
    pace: Pace,
}

impl<'a> Cutter<'a> {
    fn new(outer: &'a KnotVector, g: &'a Inner) -> Result<Self> {
        let mut levels = outer.try_breakpoints()?;
        let last = levels.len() - 1;
        [levels[0], levels[last]] = g.allowed(outer);
        Ok(Self {
            outer,
            g,
            cuts: with_capacity(g.basis().dimension() + outer.dimension())?,
            levels,
            finder: ZeroFinder::default(),
            crossings: Vec::new(),
            points: Vec::new(),
            span: outer.degree(),
            pace: Pace::default(),
        })
    }

    /// Adds the stretches of a piece of g between its crossings.
    fn cut(&mut self, piece: &[f64], inner_span: usize) -> Result<()> {
        let width = self.g.pair.components();
        let [first, last] = [inner_span, inner_span + 1].map(|k| self.g.basis().knots()[k]);
        self.check_inside(quotient(&piece[..width]), first)?;
        self.check_inside(quotient(&piece[piece.len() - width..]), last)?;
        self.find_crossings(piece)?;
        let mut from: f64 = 0.0;
        let mut start = first;
        for i in 0..=self.crossings.len() {
            let to = self.crossings.get(i).copied().unwrap_or(1.0);
            let end = Step::unit(to).mix(first, last);
            if start < end {
                let value = self.value(piece, from.midpoint(to));
                let outer_span = self.span_of(value, start.midpoint(end))?;
                match self.cuts.last_mut() {
                    // g has only touched a knot of f.
                    Some(cut) if cut.outer_span == outer_span && start > first => cut.end = end,
                    _ => try_push(&mut self.cuts, Cut { start, end, outer_span, inner_span })?,
                }
                start = end;
            }
            from = to;
        }
        checked_size([self.cuts.len()]).map(drop)
    }

    /// Where on [0, 1] the piece meets a level, in order.
    fn find_crossings(&mut self, piece: &[f64]) -> Result<()> {
        let width = self.g.pair.components();
        let [least, most] = value_range(piece, width);
        let first = self.levels.partition_point(|&level| level <= least);
        self.crossings.clear();
        for &level in self.levels[first..].iter().take_while(|&&level| level < most) {
            self.points.clear();
            for point in piece.chunks_exact(width) {
                let shift = level * point.get(1).unwrap_or(&1.0);
                let error = self.g.rounding() * point[0].abs().max(shift.abs());
                self.points.extend([point[0] - shift, error]);
            }
            for zero in self.finder.find(&self.points) {
                try_push(&mut self.crossings, zero.root.unwrap_or(zero.zone[0]))?;
            }
            self.pace.advance(4 * self.points.len().pow(2))?;
        }
        self.crossings.sort_unstable_by(f64::total_cmp);
        Ok(())
    }

    /// The value of a piece of g, by de Casteljau's algorithm.
    fn value(&mut self, piece: &[f64], t: f64) -> f64 {
        let width = self.g.pair.components();
        let step = Step::unit(t);
        piece.clone_into(&mut self.points);
        let points = &mut self.points[..];
        for level in 1..points.len() / width {
            for i in 0..points.len() - level * width {
                points[i] = step.mix(points[i], points[i + width]);
            }
        }
        quotient(&points[..width])
    }

    /// For the value of g at `at`.
    #[inline]
    fn check_inside(&self, value: f64, at: f64) -> Result<()> {
        if (self.levels[0]..=self.levels[self.levels.len() - 1]).contains(&value) {
            return Ok(());
        }
        let domain = self.outer.domain();
        Err(Error::LeavesDomain { at, component: self.g.component, value, domain })
    }

    /// The span of f that holds the value of g at `at`.
    #[inline]
    fn span_of(&mut self, value: f64, at: f64) -> Result<usize> {
        self.check_inside(value, at)?;
        let [start, end] = self.outer.domain();
        self.span = self.outer.span_near(value.clamp(start, end), self.span);
        Ok(self.span)
    }
}
