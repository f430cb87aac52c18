//! The integral of an element's length over one Bézier piece, with an estimate of its error.
//!
//! The length is interpolated at Chebyshev nodes, and the last terms of the series tell the error of
//! what the nodes see. What may hide between them shows in the Bézier points: see [`Estimator::unseen`].

use std::sync::{Arc, LazyLock};

use spline_core::internal::bezier::Form;
use spline_core::internal::memory::{try_collect, zeros};
use spline_core::internal::numeric::{dot, range};

use crate::Result;
use crate::numeric::chebyshev::{Nodes, Rule};
use crate::numeric::small_matrix::{SmallMatrix, along_axes};

/// The nodes in each direction. They settle a span of a fair curve at once, and fill two vectors.
pub(super) const NODES: usize = 16;

static RULE: LazyLock<Rule> = LazyLock::new(|| Rule::new(Nodes::Interior, 0, NODES));

/// The last terms of a series, which stand for its error. By symmetry every other one may vanish.
const TAIL: usize = 3;

/// Weights further apart than this can crowd much of a piece's motion between two nodes.
const MOST_WEIGHT_SPREAD: f64 = 1024.0;

/// What is known of the integral over a piece.
pub(super) struct Estimate {
    pub value: f64,
    pub error: f64,
    /// The direction in which halving helps most.
    pub direction: usize,
    /// The Chebyshev coefficients of the length, row-major.
    pub series: Vec<f64>,
}

/// The tables for pieces of one form.
pub(super) struct Estimator {
    form: Form,
    /// The components of the element. If the form is wider, a point ends with its weight.
    components: usize,
    /// For each variable, the Bernstein polynomials at the nodes.
    to_values: Vec<Arc<SmallMatrix>>,
}

impl Estimator {
    pub(super) fn new(form: Form, components: usize) -> Result<Self> {
        let to_values = form.degrees[..form.variables].iter().map(|&p| RULE.bernstein(p));
        Ok(Self { form, components, to_values: to_values.collect::<Result<_>>()? })
    }

    /// About how many numbers one estimate goes through.
    pub(super) fn cost(&self) -> usize {
        NODES.pow(self.form.variables as u32) + self.form.size()
    }

    pub(super) fn estimate(&self, points: &[f64]) -> Result<Estimate> {
        let variables = self.form.variables;
        let series = along_axes(&self.lengths_at_nodes(points)?, vec![&RULE.transform; variables])?;

        let mut errors = [0.0; 3];
        for (direction, error) in errors[..variables].iter_mut().enumerate() {
            let stride = NODES.pow((variables - 1 - direction) as u32);
            let tails = series.chunks(NODES * stride).flat_map(|c| &c[(NODES - TAIL) * stride..]);
            *error = tails.map(|term| term.abs()).sum();
        }
        let unseen = self.unseen(points)?;
        if unseen > 0.0 {
            errors[self.steepest_direction(points)] += unseen;
        }
        let direction = (0..variables).max_by(|&a, &b| errors[a].total_cmp(&errors[b]));
        Ok(Estimate {
            value: integral(&series),
            error: errors.iter().sum(),
            direction: direction.unwrap_or(0),
            series,
        })
    }

    fn lengths_at_nodes(&self, points: &[f64]) -> Result<Vec<f64>> {
        let values = along_axes(points, self.to_values.iter().map(Arc::as_ref))?;
        let count = values.len() / self.form.width;
        let (vectors, weights) = values.split_at(self.components * count);
        let mut lengths: Vec<f64> = zeros(count)?;
        for component in vectors.chunks_exact(count) {
            lengths.iter_mut().zip(component).for_each(|(sum, x)| *sum += x * x);
        }
        lengths.iter_mut().for_each(|square| *square = square.sqrt());
        lengths.iter_mut().zip(weights).for_each(|(length, weight)| *length /= weight);
        Ok(lengths)
    }

    /// How much of the integral could lie between the nodes.
    ///
    /// At a cusp or a fold the element turns back, and then so do some of its Bézier points. Their
    /// mean backward part bounds what the element has, and a length counts that twice. Where weights
    /// are far apart, nothing is known but that the element is no longer than its longest point.
    fn unseen(&self, points: &[f64]) -> Result<f64> {
        let rows = || points.chunks_exact(self.form.width);
        let [lightest, heaviest] = range(rows().map(|row| self.weight(row)));
        if heaviest > MOST_WEIGHT_SPREAD * lightest {
            return Ok(rows().map(|row| self.length(row) / self.weight(row)).fold(0.0, f64::max));
        }
        let sums = (0..self.components).map(|c| rows().map(|row| row[c]).sum::<f64>());
        let forward = try_collect(self.components, sums)?;
        let size = self.length(&forward);
        let backward_part = |row: &[f64]| {
            if size > 0.0 { (-dot(row, &forward) / size).max(0.0) } else { self.length(row) }
        };
        Ok(2.0 * rows().map(backward_part).sum::<f64>() / (rows().len() as f64 * lightest))
    }

    /// The direction in which the element changes most from one Bézier point to the next.
    fn steepest_direction(&self, points: &[f64]) -> usize {
        let step = |(a, b): (&[f64], &[f64])| -> f64 {
            let change = |c: usize| a[c] / self.weight(a) - b[c] / self.weight(b);
            (0..self.components).map(|c| change(c).abs()).sum()
        };
        let change_along = |direction: usize| -> f64 {
            let stride = self.form.stride(direction);
            let width = self.form.width;
            let blocks = points.chunks((self.form.degrees[direction] + 1) * stride);
            blocks.flat_map(|c| c.chunks(width).zip(c[stride..].chunks(width))).map(step).sum()
        };
        let directions = 0..self.form.variables;
        directions.max_by(|&a, &b| change_along(a).total_cmp(&change_along(b))).unwrap_or(0)
    }

    fn weight(&self, point: &[f64]) -> f64 {
        point.get(self.components).copied().unwrap_or(1.0)
    }

    fn length(&self, point: &[f64]) -> f64 {
        dot(&point[..self.components], point).sqrt()
    }
}

/// The mean of a Chebyshev series in any number of variables. That of Tₖ is 1/(1 − k²) for even k.
fn integral(series: &[f64]) -> f64 {
    let mean_of = |slab: &[f64]| if let [term] = slab { *term } else { integral(slab) };
    let even = series.chunks(series.len() / NODES).enumerate().step_by(2);
    even.rev().map(|(k, slab)| mean_of(slab) / (1.0 - (k * k) as f64)).sum()
}
