//! Choosing the knots of one direction.
//!
//! The error on a span of length h falls like hᵖ⁺¹, so a fit on any knots says how many spans each
//! of its own should become. Spreading that many evenly, a few times over, levels the error at just
//! below the target, which takes about the fewest knots. This is de Boor's idea of equidistribution.
//! Errors are only sampled here: the residual has the last word.

use std::f64::consts::PI;
use std::iter::{once, repeat_n};

use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::least_squares::Ends;
use spline_core::internal::memory::{copied, try_collect, try_push, zeros};
use spline_core::internal::numeric::{add_multiple, dot};
use spline_core::{KnotVector, checked_size};

use super::gauss_fit::{GaussFit, site};
use super::kept_knots::{KeptKnot, kept_knots};
use crate::breakpoints::add_breakpoints;
use crate::{Nurbs, Result};

/// Times that the knots are spread anew once their number has settled. More seldom save a knot.
const SPREADINGS: usize = 6;

/// The number of knots has settled when it grows by less than this factor.
const SETTLED: f64 = 1.25;

/// The fewest and the most spans that one span becomes in a round. The power law holds only for
/// small changes, and says nothing where the error happens to vanish.
const DEMAND: [f64; 2] = [0.5, 8.0];

/// Spans are made this much shorter than the law says, since the errors never level exactly.
const MARGIN: f64 = 1.01;

/// If no spreading met the target, the spans that miss it are made this much shorter.
const REPAIR: f64 = 1.2;

/// Enough rounds to close in on a layer as thin as an ulp.
const MAX_ROUNDS: usize = 100;

/// The most values that a round may sample, which is about a second's work.
const MAX_VALUES: usize = 1 << 25;

/// A spline that is large already may have so many spans more for each of its own.
const SPANS_PER_PROBE: usize = 4;

/// Enough lines across a direction to come within a few per cent of the worst, even on one span.
const MIN_LINES: usize = 12;

/// So many spans foretell the final number to a factor of two, so a search can give up early.
const FINE_MESH: usize = 512;

/// What the fit of one direction is sampled on.
#[derive(Clone)]
pub(super) struct Sampling {
    pub degree: usize,
    pub ends: Ends,
    /// Breakpoints that the samples respect: the spline's own, and where a fit has failed.
    pub probes: Vec<f64>,
}

impl Sampling {
    pub(super) fn fit(&self, basis: &KnotVector) -> Result<GaussFit> {
        // One point more than interpolation needs shows the first term that the degree lacks.
        GaussFit::new(basis, &self.breakpoints_with(basis)?, self.degree + 2, self.ends)
    }

    fn breakpoints_with(&self, basis: &KnotVector) -> Result<Vec<f64>> {
        let mut breakpoints = copied(&self.probes)?;
        add_breakpoints(&mut breakpoints, basis.knots().iter().copied())?;
        Ok(breakpoints)
    }
}

/// Knots, and the greatest error that was seen on them as a share of the target.
pub(super) struct ChosenKnots {
    pub basis: KnotVector,
    pub target: f64,
    pub error: f64,
}

/// The search for the knots of one direction, along lines of the spline in that direction.
pub(super) struct KnotSearch<'a> {
    f: &'a Nurbs,
    index: usize,
    direction: &'a Sampling,
    target: f64,
    kept: Vec<KeptKnot>,
    /// Where the lines lie in each other direction.
    lines: Vec<Vec<f64>>,
}

impl<'a> KnotSearch<'a> {
    pub(super) fn new(
        f: &'a Nurbs,
        directions: &'a [Sampling],
        index: usize,
        target: f64,
    ) -> Result<Self> {
        let mut lines = Vec::new();
        for (d, (other, basis)) in directions.iter().zip(f.points().bases()).enumerate() {
            let count = (basis.degree() + 1).max(MIN_LINES / (other.probes.len() - 1)).max(2);
            lines.push(if d == index {
                Vec::new()
            } else {
                chebyshev_sites(&other.probes, count)?
            });
        }
        let direction = &directions[index];
        let kept = kept_knots(f, index, direction.degree, target)?;
        Ok(Self { f, index, direction, target, kept, lines })
    }

    /// The fewest knots that were found to meet the target, or none if it takes too many.
    pub(super) fn run(&self) -> Result<Option<ChosenKnots>> {
        let [start, end] = self.f.points().bases()[self.index].domain();
        let breakpoints = once(start).chain(self.kept.iter().map(|knot| knot.at)).chain([end]);
        self.iterate(try_collect(self.kept.len() + 2, breakpoints)?, 0)
    }

    /// Adds to the knots of an earlier search for this target, where they now miss it.
    pub(super) fn resume(&self, earlier: &ChosenKnots) -> Result<Option<ChosenKnots>> {
        self.iterate(earlier.basis.try_breakpoints()?, SPREADINGS)
    }

    /// Moves and adds knots until they meet the target. They have been spread so many times before.
    fn iterate(
        &self,
        mut breakpoints: Vec<f64>,
        mut spreadings: usize,
    ) -> Result<Option<ChosenKnots>> {
        let most_spans = MAX_VALUES / (self.lines_and_components()? * self.check_count())
            + SPANS_PER_PROBE * self.direction.probes.len();
        let mut best: Option<ChosenKnots> = None;
        for _ in 0..MAX_ROUNDS {
            checkpoint()?;
            let basis = self.basis(&breakpoints)?;
            let is_shorter =
                best.as_ref().is_none_or(|best| basis.dimension() < best.basis.dimension());
            if breakpoints.len() > most_spans || (spreadings >= SPREADINGS && !is_shorter) {
                break;
            }
            let errors = self.errors(&basis, &breakpoints)?;
            let error = errors.iter().copied().fold(0.0, f64::max);
            if error <= 1.0 && is_shorter {
                best = Some(ChosenKnots { basis, target: self.target, error });
            }
            let needed: f64 = errors.iter().map(|&error| self.demand(error)).sum();
            if errors.len() >= FINE_MESH && needed > 2.0 * most_spans as f64 {
                break;
            }
            let next = match spreadings < SPREADINGS {
                true => self.spread_anew(&breakpoints, &errors)?,
                false => self.repair(&breakpoints, &errors)?,
            };
            if next == breakpoints && (error <= 1.0 || spreadings >= SPREADINGS) {
                break;
            }
            spreadings += usize::from((next.len() as f64) < SETTLED * breakpoints.len() as f64);
            breakpoints = next;
        }
        Ok(best)
    }

    fn basis(&self, breakpoints: &[f64]) -> Result<KnotVector> {
        let p = self.direction.degree;
        let mut kept = self.kept.iter().peekable();
        let mut knots = Vec::new();
        for (k, &x) in breakpoints.iter().enumerate() {
            let inside = kept.next_if(|knot| knot.at == x).map_or(1, |knot| knot.copies);
            let copies = if k == 0 || k + 1 == breakpoints.len() { p + 1 } else { inside };
            repeat_n(x, copies).try_for_each(|x| try_push(&mut knots, x))?;
        }
        Ok(KnotVector::new(p, knots)?)
    }

    /// The error has up to p + 2 extrema on a span, and these points include or come close to all.
    fn check_count(&self) -> usize {
        2 * self.direction.degree + 3
    }

    fn lines_and_components(&self) -> Result<usize> {
        let counts = self.lines.iter().map(|lines| lines.len().max(1));
        Ok(checked_size(counts.chain([self.f.points().components()]))?)
    }

    fn values_at(&self, sites: &[f64]) -> Result<Vec<f64>> {
        let mut axes: Vec<&[f64]> = self.lines.iter().map(Vec::as_slice).collect();
        axes[self.index] = sites;
        self.f.on_grid(&axes)
    }

    /// The greatest sampled error on each span, as a share of the target.
    fn errors(&self, basis: &KnotVector, breakpoints: &[f64]) -> Result<Vec<f64>> {
        let components = self.f.points().components();
        let stride =
            self.lines[self.index + 1..].iter().fold(components, |n, lines| n * lines.len());
        let fit = self.direction.fit(basis)?;
        let coefficients = fit.solve(&self.values_at(&fit.sites)?, stride)?;

        let sites = chebyshev_sites(&self.direction.breakpoints_with(basis)?, self.check_count())?;
        let b_splines = basis.basis_functions(&sites)?;
        let mut values = self.values_at(&sites)?;
        let mut errors: Vec<f64> = zeros(breakpoints.len() - 1)?;
        let blocks = coefficients.chunks(basis.dimension() * stride);
        for (values, coefficients) in values.chunks_mut(sites.len() * stride).zip(blocks) {
            let mut span = 0;
            let rows = b_splines.iter().zip(&sites);
            for (rest, ((first, weights), &x)) in values.chunks_mut(stride).zip(rows) {
                while span + 1 < errors.len() && breakpoints[span + 1] <= x {
                    span += 1;
                }
                let alive = coefficients[first * stride..].chunks(stride);
                for (weight, points) in weights.iter().zip(alive) {
                    add_multiple(rest, -weight, points);
                }
                let squares = rest.chunks(components).map(|point| dot(point, point));
                errors[span] = squares.fold(errors[span], f64::max);
            }
        }
        errors.iter_mut().for_each(|square| *square = square.sqrt() / self.target);
        Ok(errors)
    }

    /// The spans that one with this error should become.
    fn demand(&self, error: f64) -> f64 {
        libm::pow(error, 1.0 / (self.direction.degree + 1) as f64)
    }

    /// Spreads all the knots between each two that are kept.
    fn spread_anew(&self, breakpoints: &[f64], errors: &[f64]) -> Result<Vec<f64>> {
        let demands =
            errors.iter().map(|&error| (MARGIN * self.demand(error)).clamp(DEMAND[0], DEMAND[1]));
        spread(breakpoints, &try_collect(errors.len(), demands)?, |k| self.is_kept(breakpoints[k]))
    }

    /// Adds knots near the spans that miss the target, and moves no others. Halving those spans
    /// would be simpler, but so abrupt a change makes their neighbours miss.
    fn repair(&self, breakpoints: &[f64], errors: &[f64]) -> Result<Vec<f64>> {
        let demand = |&error: &f64| {
            if error > 1.0 { (REPAIR * self.demand(error)).min(DEMAND[1]) } else { 1.0 }
        };
        let reach = self.direction.degree + 1;
        let is_near_a_miss = |k: usize| {
            errors[k.saturating_sub(reach)..errors.len().min(k + reach)].iter().any(|&e| e > 1.0)
        };
        let demands = try_collect(errors.len(), errors.iter().map(demand))?;
        spread(breakpoints, &demands, |k| self.is_kept(breakpoints[k]) || !is_near_a_miss(k))
    }

    fn is_kept(&self, x: f64) -> bool {
        self.kept.binary_search_by(|knot| knot.at.total_cmp(&x)).is_ok()
    }
}

/// New breakpoints that share the spans' demands evenly between each two that stay.
fn spread(breakpoints: &[f64], demands: &[f64], stays: impl Fn(usize) -> bool) -> Result<Vec<f64>> {
    let mut next = vec![breakpoints[0]];
    let mut span = 0;
    for end in (1..demands.len()).filter(|&k| stays(k)).chain([demands.len()]) {
        let total: f64 = demands[span..end].iter().sum();
        let count = total.ceil();
        let mut before = 0.0;
        for level in (1..count as usize).map(|k| total * k as f64 / count) {
            while span + 1 < end && before + demands[span] < level {
                before += demands[span];
                span += 1;
            }
            let share = (level - before) / demands[span];
            try_push(&mut next, site([breakpoints[span], breakpoints[span + 1]], share))?;
        }
        try_push(&mut next, breakpoints[end])?;
        span = end;
    }
    next.dedup();
    Ok(next)
}

/// So many Chebyshev points on each span, its ends included.
fn chebyshev_sites(breakpoints: &[f64], count: usize) -> Result<Vec<f64>> {
    let shares: Vec<f64> =
        (0..count).map(|k| 0.5 - 0.5 * libm::cos(PI * k as f64 / (count - 1) as f64)).collect();
    let sites = breakpoints
        .array_windows()
        .flat_map(|&span| shares.iter().map(move |&share| site(span, share)));
    Ok(try_collect(checked_size([breakpoints.len(), count])?, sites)?)
}
