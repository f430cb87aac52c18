//! A bound on the distance from a polynomial spline s to a rational one N/w.
//!
//! The residual sw − N is an exact product. Over w it is a rational spline with positive weights,
//! so it lies in the hull of its control points, and halving a piece draws that hull in on it.

use spline_core::Spline;
use spline_core::internal::bezier::{Cell, Form, Pieces, WHOLE};
use spline_core::internal::interrupt::Pace;
use spline_core::internal::numeric::{Grid, largest};
use spline_core::internal::rounding::rounding_bound;

use crate::parallel::map_jobs;
use crate::{Nurbs, Result};

/// A piece that is beyond the limit is halved until its bound is within this factor of its error.
const SHARPNESS: f64 = 1.02;

/// The most halvings of one piece. An error that is level in three variables takes a few hundred.
const MAX_HALVINGS: usize = 1 << 12;

/// Nanoseconds for each number of a piece, at a dozen halvings. It only decides on threads.
const NUMBER_COST: f64 = 50.0;

/// The outcome on one piece of the residual.
pub(super) struct Peak {
    /// At least the distance anywhere on the piece, but for [`rounding`].
    pub bound: f64,
    /// Where the greatest distance was seen.
    pub parameters: Vec<f64>,
}

/// A bound on the rounding in a residual, for splines of these degrees with points of this size.
///
/// The product's contract allows 2(p + 2)ε in each direction, and knot insertion for the difference
/// takes as much again. Bézier extraction and halving are steps on the residual's own, far smaller,
/// coefficients.
pub(super) fn rounding(f: &Nurbs, degrees: impl Iterator<Item = usize>, size: f64) -> f64 {
    let products = f.points().bases().iter().zip(degrees).map(|(basis, p)| basis.degree() + p);
    let size = size + largest(f.points().coefficients());
    4.0 * rounding_bound(products) * size * (f.points().components() as f64).sqrt()
}

/// The bound on each piece. It is at most `limit` wherever halving can show that.
pub(super) fn peaks(f: &Nurbs, s: &Spline, limit: f64) -> Result<Vec<Peak>> {
    let residual = match f.denominator() {
        Some(w) => s.multiply(w)?.subtract(f.numerator())?.stack(w)?,
        None => s.subtract(f.numerator())?,
    };
    let pieces = Pieces::new(&residual)?;
    let hull = Hull { form: *pieces.form(), components: s.components() };
    let grid = Grid::new(pieces.counts());
    map_jobs(NUMBER_COST * (grid.size() * hull.form.size()) as f64, 0..grid.size(), |index| {
        let piece = std::array::from_fn(|d| grid.coordinate(index, d));
        let (bound, at) = hull.bound(pieces.points(piece), limit)?;
        let parameters = (0..s.variables()).map(|d| pieces.parameter(d, piece[d], at[d])).collect();
        Ok(Peak { bound, parameters })
    })
}

/// The control points of pieces of the residual.
struct Hull {
    form: Form,
    /// A point has these, and then its weight if there are weights.
    components: usize,
}

/// A corner of a part, where the control point is a value of the residual.
struct Corner {
    length: f64,
    at: [f64; 3],
}

impl Hull {
    /// A bound on the length of a piece, and the place in it of the greatest length seen.
    fn bound(&self, points: &[f64], limit: f64) -> Result<(f64, [f64; 3])> {
        let mut parts = vec![(WHOLE, points.to_vec())];
        let mut bound: f64 = 0.0;
        let mut seen = Corner { length: 0.0, at: [0.0; 3] };
        let mut halvings = 0;
        let mut pace = Pace::default();
        while let Some((cell, points)) = parts.pop() {
            pace.advance(points.len())?;
            for corner in self.corners(&points, cell) {
                if corner.length > seen.length {
                    seen = corner;
                }
            }
            let upper =
                points.chunks(self.form.width).map(|point| self.length(point)).fold(0.0, f64::max);
            let enough = if seen.length > limit { SHARPNESS * seen.length } else { limit };
            if upper <= enough || halvings == MAX_HALVINGS {
                bound = bound.max(upper);
                continue;
            }
            halvings += 1;
            let d = self.most_bent(&points);
            for (is_second, mut points) in [(false, points.clone()), (true, points)] {
                parts.push((self.form.halve(&mut points, cell, d, is_second), points));
            }
        }
        Ok((bound, seen.at))
    }

    fn weight(&self, point: &[f64]) -> f64 {
        if self.form.width > self.components { point[self.components] } else { 1.0 }
    }

    fn length(&self, point: &[f64]) -> f64 {
        let inverse = self.weight(point).recip();
        point[..self.components].iter().map(|x| (x * inverse).powi(2)).sum::<f64>().sqrt()
    }

    fn corners(&self, points: &[f64], cell: Cell) -> impl Iterator<Item = Corner> {
        (0..1usize << self.form.variables).map(move |corner| {
            let side = |d: usize| corner >> d & 1;
            let first: usize =
                (0..3).map(|d| side(d) * self.form.degrees[d] * self.form.stride(d)).sum();
            let at = std::array::from_fn(|d| cell[d][side(d)]);
            Corner { length: self.length(&points[first..]), at }
        })
    }

    /// The direction to halve a part in.
    fn most_bent(&self, points: &[f64]) -> usize {
        let cartesian = points.chunks(self.form.width).flat_map(|point| {
            let inverse = self.weight(point).recip();
            point.iter().map(move |x| x * inverse)
        });
        self.form.most_bent(&cartesian.collect::<Vec<_>>(), |_| true)
    }
}
