//! Cutting a long direction into windows, whose tables fit the cache.

use spline_core::KnotVector;

use super::pattern::alive;

/// Integrals over single spans in one window.
const WINDOW_INTEGRALS: usize = 1 << 13;

/// The fewest spans in a window. The rows on its edges are visited twice.
const MIN_SPANS: usize = 64;

/// The windows for the knots of the rows, the columns and the weight.
pub(super) struct Windows<'a> {
    bases: [&'a KnotVector; 3],
    /// The integrals over one span.
    per_span: usize,
}

impl<'a> Windows<'a> {
    pub(super) fn new(bases: [&'a KnotVector; 3]) -> Self {
        Self { bases, per_span: bases.iter().map(|basis| basis.degree() + 1).product() }
    }

    /// Windows that tile an interval.
    pub(super) fn of(&self, interval: [f64; 2]) -> impl Iterator<Item = [f64; 2]> + use<> {
        let step = (WINDOW_INTEGRALS / self.per_span).max(MIN_SPANS);
        let mut cuts = interval.to_vec();
        for basis in self.bases {
            let breakpoints = inside(basis, interval).chunk_by(f64::eq).map(|copies| copies[0]);
            cuts.extend(breakpoints.skip(step - 1).step_by(step));
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        (1..cuts.len()).map(move |k| [cuts[k - 1], cuts[k]])
    }

    /// About the integrals over single spans in a window.
    pub(super) fn integrals(&self, window: [f64; 2]) -> usize {
        self.per_span
            * self.bases.iter().fold(1, |spans, basis| spans.max(inside(basis, window).len() + 1))
    }
}

/// The knots strictly inside an interval of the domain.
pub(super) fn inside(basis: &KnotVector, interval: [f64; 2]) -> &[f64] {
    let alive = alive(basis, interval);
    &basis.knots()[alive.start + basis.degree() + 1..alive.end]
}
