//! A cell, and the samples of a weight on it.

use spline_core::Spline;
use spline_core::internal::bezier::piece_on;
use spline_core::internal::check::check_overflow;

use crate::Result;
use crate::numeric::chebyshev::Rule;
use crate::numeric::small_matrix::along_axes;

/// A box or a part of one, with the nodes of each direction.
#[derive(Clone)]
pub(crate) struct FitCell<'r> {
    pub intervals: Vec<[f64; 2]>,
    pub rules: Vec<&'r Rule>,
    /// The box that it lies in, among those of its batch.
    pub(super) box_index: usize,
    /// Its volume over that of its box.
    pub share: f64,
}

impl FitCell<'_> {
    /// The number of points in its grid.
    pub(crate) fn points(&self) -> usize {
        self.rules.iter().fold(1, |count, rule| rule.nodes.len().saturating_mul(count))
    }

    /// The values of a spline on its grid, for one component after another. They come from its
    /// Bézier points on the cell, so no parameter is rounded, and they are as accurate as those.
    pub(crate) fn sample(&self, f: &Spline) -> Result<Vec<f64>> {
        self.sample_piece(f, &piece_on(f, &self.intervals)?)
    }

    /// [`Self::sample`] for a caller that has the Bézier points.
    pub(super) fn sample_piece(&self, f: &Spline, piece: &[f64]) -> Result<Vec<f64>> {
        let matrices = self.rules.iter().zip(f.bases()).map(|(rule, b)| rule.bernstein(b.degree()));
        along_axes(piece, matrices.collect::<Result<Vec<_>>>()?.iter().map(AsRef::as_ref))
    }

    pub(crate) fn centre(&self) -> Vec<f64> {
        self.intervals.iter().map(|&[start, end]| start.midpoint(end)).collect()
    }

    pub(crate) fn is_whole_box(&self) -> bool {
        self.share == 1.0
    }

    /// Whether halving has brought it down to two neighbouring doubles in some direction.
    pub(crate) fn is_narrowest(&self) -> bool {
        !self.is_whole_box() && !self.can_halve(0..self.intervals.len())
    }

    /// Whether there is a double between its ends in each of these directions.
    pub(super) fn can_halve(&self, directions: impl IntoIterator<Item = usize>) -> bool {
        let mut intervals = directions.into_iter().map(|d| self.intervals[d]);
        intervals.all(|[start, end]| start.next_up() < end)
    }

    pub(super) fn halves(self, directions: &[usize]) -> Vec<Self> {
        let middles = self.centre();
        let mut cells = vec![self];
        for &d in directions {
            cells.iter_mut().for_each(|cell| cell.share /= 2.0);
            let mut upper = cells.clone();
            cells.iter_mut().for_each(|cell| cell.intervals[d][1] = middles[d]);
            upper.iter_mut().for_each(|cell| cell.intervals[d][0] = middles[d]);
            cells.append(&mut upper);
        }
        cells
    }
}

/// A weight on the grid of a [`FitCell`].
#[derive(Clone, Default)]
pub(crate) struct Samples {
    /// The finite values of one component after another, each in row-major order.
    pub values: Vec<f64>,
    /// For each component, its *scale*: the size that the tolerance is relative to.
    pub scales: Vec<f64>,
    /// For each component, an error that its values may have beyond a few ε of its scale. The fit
    /// does not try to follow anything smaller.
    pub roundings: Vec<f64>,
    /// For a quotient, the *spread* of its denominator along each direction: the greatest ratio of
    /// two of its Bézier points. Its scales then bound its values. Other weights have none.
    pub spreads: Vec<f64>,
}

impl Samples {
    pub(crate) fn new(values: Vec<f64>, scales: Vec<f64>) -> Self {
        Self { roundings: vec![0.0; scales.len()], values, scales, spreads: Vec::new() }
    }

    /// Raises the scales until a relative tolerance allows an absolute error too.
    pub(crate) fn allow(&mut self, absolute_error: f64, tolerance: f64) {
        self.scales.iter_mut().for_each(|scale| *scale = scale.max(absolute_error / tolerance));
    }

    /// The product with a scalar weight. At most one of the two is a quotient.
    pub(crate) fn times(mut self, factor: &Self) -> Result<Self> {
        for values in self.values.chunks_mut(factor.values.len()) {
            values.iter_mut().zip(&factor.values).for_each(|(value, factor)| *value *= factor);
        }
        self.scales.iter_mut().chain(&mut self.roundings).for_each(|x| *x *= factor.scales[0]);
        self.spreads.extend(&factor.spreads);
        check_overflow(&self.scales)?;
        Ok(self)
    }
}
