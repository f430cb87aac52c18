//! Halving the pieces of an element until the integral of its length meets a tolerance.

use spline_core::KnotVector;
use spline_core::internal::bezier::{Cell, Pieces, WHOLE};
use spline_core::internal::interrupt::Pace;
use spline_core::internal::memory::{copied, try_push};
use spline_core::internal::numeric::Grid;
use spline_core::internal::rounding::rounding_bound;

use super::estimate::{Estimate, Estimator};
use crate::galerkin::checked_tolerance;
use crate::nurbs::{Frame, Homogeneous};
use crate::{Error, Nurbs, Result};

/// The budget is so many parts for each piece, which is ample for a cusp in every one…
const PARTS_FOR_A_PIECE: usize = 256;

/// …and so many numbers besides, which take about a second, for the parts along a fold.
const SPARE_NUMBERS: usize = 1 << 26;

/// The element of a shape that has been scaled to a size of about 1, so that squares stay in range.
pub(super) struct Element {
    pieces: Pieces,
    /// For each variable, the ends of the pieces.
    breakpoints: Vec<Vec<f64>>,
    estimator: Estimator,
    components: usize,
    unit: f64,
    /// What the rounding of the control points leaves uncertain in the scaled measure.
    rounding: f64,
}

/// A part of a piece.
pub(super) struct Part {
    pub piece: [usize; 3],
    pub cell: Cell,
    pub estimate: Estimate,
    /// The Bézier points of the element times the part's volume, so that their mean is an integral.
    points: Vec<f64>,
}

impl Element {
    pub(super) fn new(shape: &Nurbs) -> Result<Self> {
        let points = shape.points();
        let unit = Frame::around(&[points.coefficients()], points.components())?.unit;
        let scaled = shape.scale(1.0 / unit)?;
        let element = match (points.variables(), points.components()) {
            (1, _) => scaled.derivative(0)?,
            (2, 3) => scaled.normal()?,
            (2, 2) | (3, 3) => scaled.jacobian_determinant()?,
            (variables, components) => return Err(Error::PatchShape { variables, components }),
        };
        let components = element.points().components();
        let spline = Homogeneous::new(&element, Frame::scaled(1.0, components))?.spline;
        let pieces = Pieces::new(&spline)?;
        let breakpoints = spline.bases().iter().map(KnotVector::try_breakpoints);
        Ok(Self {
            estimator: Estimator::new(*pieces.form(), components)?,
            breakpoints: breakpoints.collect::<Result<_, _>>()?,
            rounding: rounding_bound(points.bases().iter().map(KnotVector::degree)),
            pieces,
            components,
            unit,
        })
    }

    /// Undoes the scaling of a measure.
    pub(super) fn in_callers_units(&self, measure: f64) -> f64 {
        self.breakpoints.iter().fold(measure, |measure, _| measure * self.unit)
    }

    /// The parameter at the fraction `t` of a part, in one direction.
    pub(super) fn parameter(&self, part: &Part, direction: usize, t: f64) -> f64 {
        let [start, end] = part.cell[direction];
        self.pieces.parameter(direction, part.piece[direction], start + t * (end - start))
    }

    /// Hands over parts that cover the domain, in no particular sequence.
    ///
    /// Half of the tolerance goes to the parts that meet it by themselves. Those at a cusp never do,
    /// so they stay *open* and share the other half.
    pub(super) fn integrate(
        &self,
        tolerance: f64,
        mut finish: impl FnMut(Part) -> Result<()>,
    ) -> Result<()> {
        checked_tolerance(tolerance)?;
        let mut pace = Pace::default();
        let mut finished = 0.0;
        // Gives the measure of the parts that are finished so far.
        let mut file = |part: Part, open: &mut Vec<Part>| -> Result<f64> {
            pace.advance(self.estimator.cost())?;
            if part.estimate.error <= 0.5 * tolerance * part.estimate.value {
                finished += part.estimate.value;
                finish(part)?;
            } else {
                try_push(open, part)?;
            }
            Ok(finished)
        };

        let grid = Grid::new(self.pieces.counts());
        let mut budget = PARTS_FOR_A_PIECE * grid.size() + SPARE_NUMBERS / self.estimator.cost();
        let mut open = Vec::new();
        let mut settled = 0.0;
        for index in 0..grid.size() {
            let piece = std::array::from_fn(|d| grid.coordinate(index, d));
            settled = file(self.whole(piece)?, &mut open)?;
        }
        loop {
            let total = settled + open.iter().map(|part| part.estimate.value).sum::<f64>();
            let allowed = (0.5 * tolerance * total).max(self.rounding);
            if open.iter().map(|part| part.estimate.error).sum::<f64>() <= allowed {
                return open.into_iter().try_for_each(finish);
            }
            let share = allowed / (open.len() + 1) as f64;
            for part in std::mem::take(&mut open) {
                if part.estimate.error <= share {
                    try_push(&mut open, part)?;
                    continue;
                }
                budget = budget.checked_sub(2).ok_or_else(|| self.too_rough(&part, tolerance))?;
                for is_second in [false, true] {
                    settled = file(self.half(&part, is_second)?, &mut open)?;
                }
            }
        }
    }

    fn whole(&self, piece: [usize; 3]) -> Result<Part> {
        let volume = self.breakpoints.iter().zip(piece).map(|(x, i)| x[i + 1] - x[i]).product();
        self.part(piece, WHOLE, copied(self.pieces.points(piece))?, volume)
    }

    fn half(&self, part: &Part, is_second: bool) -> Result<Part> {
        let mut points = copied(&part.points)?;
        let direction = part.estimate.direction;
        let cell = self.pieces.form().halve(&mut points, part.cell, direction, is_second);
        self.part(part.piece, cell, points, 0.5)
    }

    /// From points that are still to be multiplied by `factor`.
    fn part(
        &self,
        piece: [usize; 3],
        cell: Cell,
        mut points: Vec<f64>,
        factor: f64,
    ) -> Result<Part> {
        for point in points.chunks_exact_mut(self.pieces.form().width) {
            point[..self.components].iter_mut().for_each(|x| *x *= factor);
        }
        Ok(Part { piece, cell, estimate: self.estimator.estimate(&points)?, points })
    }

    fn too_rough(&self, part: &Part, tolerance: f64) -> Error {
        let parameters =
            (0..self.breakpoints.len()).map(|d| self.parameter(part, d, 0.5)).collect();
        Error::NotConverged { tolerance, parameters }
    }
}
