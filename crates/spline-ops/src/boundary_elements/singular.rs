//! Integrals of a spline of one variable against log|t − s| and 1/(t − s).
//!
//! The span that holds s is cut there. A polynomial piece that ends at s has a closed form, and
//! every other piece is halved until it is clear of s. So no formula is used away from its piece,
//! which is where the usual recurrences lose their digits.

use spline_core::internal::check::{check_argument, check_overflow};
use spline_core::internal::interrupt::Pace;
use spline_core::internal::memory::{reserve, try_collect, with_capacity, zeros};
use spline_core::internal::numeric::{Step, Sum, dot};
use spline_core::internal::threads::Workers;
use spline_core::{KnotVector, checked_size};

use super::CLEAR;
use super::piece::{BezierPiece, clearance_of_reach};
use crate::numeric::gauss::{Gauss, degree_for};
use crate::numeric::logarithm::take_logarithms;
use crate::{Error, Nurbs, Result};

/// What Gauss's rule may leave out, which is then lost in rounding.
const TOLERANCE: f64 = f64::EPSILON / 4.0;

/// Spans with this clearance use values that are computed once for all s. At 8, that is all but
/// eight spans of an even mesh, for half as many nodes as the nearest need.
const FAR: f64 = 8.0;

/// An s that is nearer to a breakpoint than this share of the spans there is moved onto it, which
/// bounds the halvings. The integrals change by less than ε even at the highest degree, but for the
/// term of a jump, which is added.
const ON_BREAKPOINT: f64 = 1e-21;

/// Nanoseconds for a node of a far span, and for a Bézier point of the near ones. They only decide
/// whether to start threads.
const NODE_COST: f64 = 3.0;
const POINT_COST: f64 = 500.0;

impl Nurbs {
    /// ∫ f(t)·log|t − s| dt over the domain, with the components for one s after another.
    ///
    /// An s may be any finite number. The error is within 10⁻¹³ of the integral of
    /// c·(1 + |log|t − s||), where c is the largest control point on the span of t.
    ///
    /// ```
    /// use spline_core::Spline;
    /// use spline_ops::Nurbs;
    ///
    /// let t = Nurbs::from(Spline::new(1, [0.0, 0.0, 1.0, 1.0], [0.0, 1.0])?);
    /// assert_eq!(t.log_integral(&[0.0, 1.0])?, [-0.25, -0.75]);
    /// # Ok::<(), spline_ops::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the spline has several variables, or an s is not finite.
    pub fn log_integral(&self, s: &[f64]) -> Result<Vec<f64>> {
        SingularIntegral::new(self, Singularity::Log)?.at_each(s)
    }

    /// The principal value of ∫ f(t)/(t − s) dt, laid out as for [`Nurbs::log_integral`].
    ///
    /// The error is within 10⁻¹³ of the integral of c/max(|t − s|, h), where c is the largest
    /// control point on the span of t and h its length, plus the term that a jump contributes.
    ///
    /// # Errors
    /// Those of [`Nurbs::log_integral`], and [`Error::DivergentIntegral`] if the function jumps at
    /// an s by more than rounding. It is zero outside its domain, so an end may be such a jump.
    pub fn cauchy_integral(&self, s: &[f64]) -> Result<Vec<f64>> {
        SingularIntegral::new(self, Singularity::Pole)?.at_each(s)
    }
}

/// The factor of the integrand that depends on s.
#[derive(Clone, Copy, PartialEq)]
enum Singularity {
    Log,
    Pole,
}

impl Singularity {
    /// Replaces each t − s by the factor there.
    fn apply(self, differences: &mut [f64]) {
        match self {
            Self::Log => take_logarithms(differences),
            Self::Pole => differences.iter_mut().for_each(|x| *x = 1.0 / *x),
        }
    }
}

/// One span of the spline, ready for any s.
struct SampledSpan {
    interval: [f64; 2],
    piece: BezierPiece,
    reach: f64,
    /// The nodes for a far s. There are none if the denominator varies too much for one rule.
    nodes: &'static [f64],
    /// The values there, times their weights.
    weighted: Vec<f64>,
}

impl SampledSpan {
    fn new(f: &Nurbs, interval: [f64; 2]) -> Result<Self> {
        let piece = BezierPiece::of(f, interval)?;
        let reach = piece.reach();
        let mut span = Self { interval, piece, reach, nodes: &[], weighted: Vec::new() };
        let clearance = clearance_of_reach(reach).min(FAR);
        if clearance >= CLEAR {
            (span.nodes, span.weighted) = sample(&span.piece, span.length(), clearance);
        }
        Ok(span)
    }

    fn length(&self) -> f64 {
        self.interval[1] - self.interval[0]
    }
}

/// The nodes in [0, 1] for a piece of this length and clearance, and its weighted values there.
fn sample(piece: &BezierPiece, length: f64, clearance: f64) -> (&'static [f64], Vec<f64>) {
    let rule = Gauss::exact_for(piece.degree() + degree_for(clearance, TOLERANCE));
    let weights: Vec<f64> = rule.weights.iter().map(|weight| length * weight).collect();
    (&rule.nodes, piece.values_times(&rule.nodes, weights))
}

/// Makes the values at the ends of spans equal where they differ from the one before only by the
/// rounding of their extraction. A pole an ulp away would magnify that difference forty times.
fn level_ends(spans: &mut [SampledSpan], component: usize) {
    let mut before = 0.0;
    for SampledSpan { piece, .. } in spans {
        let rounding = piece.rounding(component);
        for end in [0, piece.degree()] {
            if (piece.point(end, component) - before).abs() <= rounding {
                piece.set_point(end, component, before);
            }
            before = piece.point(end, component);
        }
    }
}

/// Where a piece lies, with its parameter running away from s.
#[derive(Clone, Copy)]
struct Placement {
    /// The distance from s to its start.
    gap: f64,
    length: f64,
    /// The sign of t − s.
    sign: f64,
}

struct SingularIntegral<'a> {
    singularity: Singularity,
    basis: &'a KnotVector,
    components: usize,
    spans: Vec<SampledSpan>,
}

impl<'a> SingularIntegral<'a> {
    fn new(f: &'a Nurbs, singularity: Singularity) -> Result<Self> {
        let basis = f.points().basis()?;
        let components = f.points().components();
        let breakpoints = basis.try_breakpoints()?;
        let size = checked_size([basis.degree() + 1, components])?;
        checked_size([breakpoints.len(), size])?;
        let mut spans = with_capacity(breakpoints.len() - 1)?;
        let mut pace = Pace::default();
        for &interval in breakpoints.array_windows() {
            pace.advance(size * (basis.degree() + 1))?;
            spans.push(SampledSpan::new(f, interval)?);
        }
        if singularity == Singularity::Pole {
            (0..components).for_each(|component| level_ends(&mut spans, component));
        }
        Ok(Self { singularity, basis, components, spans })
    }

    fn at_each(&self, points: &[f64]) -> Result<Vec<f64>> {
        let [start, end] = self.basis.domain();
        for &s in points {
            let farthest = (s - start).abs().max((s - end).abs());
            check_argument("s", "at a finite distance from the domain", s, farthest.is_finite())?;
        }
        let mut results = zeros(checked_size([points.len(), self.components])?)?;
        let nodes: usize = self.spans.iter().map(|span| span.nodes.len()).sum();
        let cost = NODE_COST * nodes as f64 + POINT_COST * (self.basis.degree() + 1) as f64;
        Workers::for_work(cost * results.len() as f64).for_each(
            points.iter().zip(results.chunks_mut(self.components)),
            |factors: &mut Vec<f64>, (&s, result)| {
                factors.clear();
                reserve(factors, nodes)?;
                let sums = self.at(s, factors)?;
                result.iter_mut().zip(sums).for_each(|(x, sum)| *x = sum.value());
                Ok::<(), Error>(())
            },
        )?;
        check_overflow(&results)?;
        Ok(results)
    }

    /// The integral of each component. `factors` is empty, with room for a number at each node.
    fn at(&self, mut s: f64, factors: &mut Vec<f64>) -> Result<Vec<Sum>> {
        let zeros = std::iter::repeat_n(Sum::default(), self.components);
        let mut sums = try_collect(self.components, zeros)?;
        if let Some(index) = self.breakpoint_at(s) {
            if self.singularity == Singularity::Pole {
                self.add_jump(index, s, &mut sums)?;
            }
            s = self.breakpoint(index);
        }
        for span in &self.spans {
            factors.extend(span.nodes.iter().map(|t| (span.interval[0] - s) + span.length() * t));
        }
        self.singularity.apply(factors);
        let mut remaining = &factors[..];
        let mut pace = Pace::default();
        for span in &self.spans {
            let (own, later) = remaining.split_at(span.nodes.len());
            remaining = later;
            let gap = (span.interval[0] - s).max(s - span.interval[1]);
            if !own.is_empty() && 1.0 + 2.0 * gap / span.length() >= FAR {
                add_products(&span.weighted, own, &mut sums);
            } else {
                pace.advance(span.piece.numerator.len() * (span.piece.degree() + 1))?;
                self.add_span(span, s, &mut sums);
            }
        }
        Ok(sums)
    }

    fn breakpoint(&self, index: usize) -> f64 {
        self.spans.get(index).map_or(self.basis.domain()[1], |span| span.interval[0])
    }

    /// The spans before and after a breakpoint.
    fn spans_around(&self, index: usize) -> [Option<&SampledSpan>; 2] {
        [index.checked_sub(1).map(|before| &self.spans[before]), self.spans.get(index)]
    }

    /// The index of the breakpoint that s counts as lying on, if any.
    fn breakpoint_at(&self, s: f64) -> Option<usize> {
        let before = self.spans.partition_point(|span| span.interval[1] < s);
        (before..=self.spans.len()).take(2).find(|&index| {
            let distance = (s - self.breakpoint(index)).abs();
            let mut spans = self.spans_around(index).into_iter().flatten();
            spans.all(|span| distance <= ON_BREAKPOINT * span.length() * span.reach.min(1.0))
        })
    }

    /// Adds the part of a principal value that diverges at a breakpoint: the fall of the function
    /// there, times the logarithm of the distance to s.
    fn add_jump(&self, index: usize, s: f64, sums: &mut [Sum]) -> Result<()> {
        let p = self.basis.degree();
        let at = self.breakpoint(index);
        let [before, after] = self.spans_around(index);
        if before.is_some() && after.is_some() && self.basis.copies_of(at).len() <= p {
            return Ok(());
        }
        for (component, sum) in sums.iter_mut().enumerate() {
            let from = before.map_or(0.0, |span| span.piece.point(p, component));
            let to = after.map_or(0.0, |span| span.piece.point(0, component));
            let mut spans = [before, after].into_iter().flatten();
            if spans.all(|span| (from - to).abs() > span.piece.rounding(component)) {
                if s == at {
                    return Err(Error::DivergentIntegral { at, from, to });
                }
                sum.add((from - to) * libm::log((s - at).abs()));
            }
        }
        Ok(())
    }

    /// Adds the integral over a span, as one or two pieces that run away from s.
    fn add_span(&self, span: &SampledSpan, s: f64, sums: &mut [Sum]) {
        let [start, end] = span.interval;
        let cut = s.clamp(start, end);
        let [before, after] = span.piece.cut(Step::at(start, cut, end));
        let gap = (s - cut).abs();
        if start < cut {
            let placement = Placement { gap, length: cut - start, sign: -1.0 };
            self.add_piece(&before.reversed(), placement, sums);
        }
        if cut < end {
            self.add_piece(&after, Placement { gap, length: end - cut, sign: 1.0 }, sums);
        }
    }

    fn add_piece(&self, piece: &BezierPiece, placement: Placement, sums: &mut [Sum]) {
        let Placement { gap, length, sign } = placement;
        let reach = piece.reach();
        let half = length / 2.0;
        if half == 0.0 || (gap == 0.0 && reach == f64::INFINITY) {
            return self.add_closed_form(piece, placement, sums);
        }
        let clearance = (1.0 + gap / half).min(clearance_of_reach(reach));
        if clearance >= CLEAR {
            let (nodes, weighted) = sample(piece, length, clearance);
            let mut factors: Vec<f64> = nodes.iter().map(|t| sign * (gap + length * t)).collect();
            self.singularity.apply(&mut factors);
            return add_products(&weighted, &factors, sums);
        }
        let [near, far] = piece.cut(Step::unit(0.5));
        self.add_piece(&near, Placement { gap, length: half, sign }, sums);
        self.add_piece(&far, Placement { gap: gap + half, length: half, sign }, sums);
    }

    /// Adds the integral over a polynomial piece that starts at s.
    ///
    /// With the harmonic numbers H, Bernstein's polynomial k of degree p has the integrals
    /// (Hₖ − Hₚ₊₁)/(p + 1) against log t, and 1/k against 1/t. What diverges for k = 0 is left out:
    /// it cancels against the piece on the other side, but for [`Self::add_jump`].
    fn add_closed_form(&self, piece: &BezierPiece, placement: Placement, sums: &mut [Sum]) {
        let p = piece.degree();
        let log_length = libm::log(placement.length);
        for (component, sum) in sums.iter_mut().enumerate() {
            let point = |k| piece.point(k, component);
            match self.singularity {
                Singularity::Log => {
                    let mut moment = 0.0;
                    for k in (0..=p).rev() {
                        moment -= 1.0 / (k + 1) as f64;
                        sum.add(
                            point(k) * placement.length * (log_length + moment) / (p + 1) as f64,
                        );
                    }
                }
                Singularity::Pole => {
                    sum.add(placement.sign * point(0) * log_length);
                    (1..=p)
                        .for_each(|k| sum.add(placement.sign * (point(k) - point(0)) / k as f64));
                }
            }
        }
    }
}

/// Adds each component's weighted values times the factors at their nodes.
fn add_products(weighted: &[f64], factors: &[f64], sums: &mut [Sum]) {
    for (sum, values) in sums.iter_mut().zip(weighted.chunks_exact(factors.len())) {
        sum.add(dot(values, factors));
    }
}
