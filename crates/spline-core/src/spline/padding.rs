//! Splines from knots that have too few copies at their ends, or too many anywhere.

use std::iter::repeat_n;

use crate::check::{check_coefficients, checked_degree, checked_size};
use crate::knots::{check_sorted, coefficient_count, validate};
use crate::memory::{try_collect, with_capacity, zeros};
use crate::numeric::grid::Grid;
use crate::{Error, KnotVector, Result, Spline};

impl Spline {
    /// The sum Σ cᵢBᵢ over *all* the knots, [t₀, tₙ₊ₚ], as in the paper (Remark 3.1) and MATLAB.
    ///
    /// The end knots are repeated until the knot vector is open, and the B-splines that this adds
    /// get zero coefficients. With `degree + 2` knots and one coefficient it is a single B-spline:
    ///
    /// ```
    /// let hat = spline_core::Spline::zero_padded(1, [0.0, 1.0, 3.0], [1.0])?;
    /// assert_eq!(hat.value(2.0)?, 0.5);
    /// # Ok::<(), spline_core::Error>(())
    /// ```
    pub fn zero_padded(
        degree: usize,
        knots: impl Into<Vec<f64>>,
        coefficients: impl Into<Vec<f64>>,
    ) -> Result<Self> {
        let knots = knots.into();
        validate(degree, &knots, 1)?;
        Self::zero_padded_tensor([(degree, knots)], 1, coefficients)
    }

    /// [`Spline::zero_padded`] for any spline, from the degree and knots of each variable.
    /// Empty B-splines are dropped, as by [`Spline::lenient`].
    pub fn zero_padded_tensor(
        bases: impl IntoIterator<Item = (usize, Vec<f64>)>,
        components: usize,
        coefficients: impl Into<Vec<f64>>,
    ) -> Result<Self> {
        let mut open = Vec::new();
        let mut offsets = Vec::new();
        let mut counts = Vec::new();
        for (degree, knots) in bases {
            check_sorted(&knots)?;
            let needed = checked_degree(degree)? + 2;
            if knots.len() < needed {
                return Err(Error::TooFewKnots { degree, needed, found: knots.len() });
            }
            let ends = [knots[0], knots[knots.len() - 1]];
            let [before, after] = ends.map(|end| {
                (degree + 1).saturating_sub(knots.iter().filter(|&&t| t == end).count())
            });
            let padded = repeat_n(ends[0], before).chain(knots.iter().copied());
            open.push((
                degree,
                try_collect(before + knots.len() + after, padded.chain(repeat_n(ends[1], after)))?,
            ));
            offsets.push(before);
            counts.push(knots.len() - degree - 1);
        }
        let dimensions = || open.iter().map(|(degree, knots)| knots.len() - degree - 1);
        let size = checked_size(dimensions().chain([components]))?;
        if size == 0 {
            return Err(Error::EmptySpline);
        }
        let given = coefficients.into();
        let grid = Grid::new(counts);
        check_coefficients(components * grid.size(), &given)?;
        let padded = Grid::new(dimensions());
        let mut coefficients = zeros(size)?;
        for (index, point) in given.chunks(components).enumerate() {
            let target = padded.index(grid.coordinates(index).zip(&offsets).map(|(i, by)| i + by));
            coefficients[target * components..][..components].copy_from_slice(point);
        }
        Self::lenient(open, components, coefficients)
    }

    /// [`Spline::tensor`] from the degree and knots of each variable, where a knot may come more
    /// than degree + 1 times, as SciPy allows. The B-splines that this leaves empty are dropped,
    /// with their coefficients.
    pub fn lenient(
        bases: impl IntoIterator<Item = (usize, Vec<f64>)>,
        components: usize,
        coefficients: impl Into<Vec<f64>>,
    ) -> Result<Self> {
        let mut valid = Vec::new();
        let mut kept = Vec::new();
        for (degree, mut knots) in bases {
            check_sorted(&knots)?;
            let supports = knots.windows(checked_degree(degree)? + 2);
            let keep = try_collect(supports.len(), supports.map(|t| t[0] < t[degree + 1]))?;
            let mut marks = keep.iter().copied().chain(repeat_n(true, degree + 1));
            knots.retain(|_| marks.next() == Some(true));
            valid.push(KnotVector::new(degree, knots)?);
            kept.push(keep);
        }
        let size = coefficient_count(&valid, components)?;
        let given = coefficients.into();
        check_coefficients(checked_size(kept.iter().map(Vec::len).chain([components]))?, &given)?;
        if given.len() == size {
            return Ok(Self::trusted(valid, components, given));
        }
        let grid = Grid::new(kept.iter().map(Vec::len));
        let mut coefficients = with_capacity(size)?;
        for (index, point) in given.chunks(components).enumerate() {
            if grid.coordinates(index).zip(&kept).all(|(i, keep)| keep[i]) {
                coefficients.extend_from_slice(point);
            }
        }
        Ok(Self::trusted(valid, components, coefficients))
    }
}
