//! A spline from which a knot can be taken in constant time, and the cost of taking one.

use std::iter::successors;

use super::Bounded;
use super::distance::Metric;
use super::one_knot::{Equations, neighbours};
use crate::memory::{copied, try_collect, with_capacity, zeros};
use crate::{KnotVector, Result, Spline};

/// A spline as a linked list along its first variable. Node i has knot i, and the *row* of control
/// points and of bounds of the B-spline that starts there. A *line* is one control point of every
/// row, so a curve has one line.
pub(super) struct LinkedSpline {
    bases: Vec<KnotVector>,
    components: usize,
    lines: usize,
    rows: Vec<f64>,
    bounds: Vec<f64>,
    previous: Vec<usize>,
    next: Vec<usize>,
}

impl LinkedSpline {
    pub(super) fn new(Bounded { spline, bound }: Bounded) -> Result<Self> {
        let nodes = spline.bases()[0].knots().len();
        Ok(Self {
            bases: spline.bases().to_vec(),
            components: spline.components(),
            lines: bound.stride(0),
            rows: copied(spline.coefficients())?,
            bounds: copied(bound.coefficients())?,
            previous: try_collect(nodes, (0..nodes).map(|i| i.saturating_sub(1)))?,
            next: try_collect(nodes, 1..=nodes)?,
        })
    }

    fn onwards(&self, node: usize) -> impl Iterator<Item = usize> {
        successors(Some(node), |&i| Some(self.next[i]).filter(|&i| i < self.next.len()))
    }

    /// Makes a removal, and returns the node that it unlinks: the first copy of the knot.
    pub(super) fn apply(&mut self, trial: &Trial) -> usize {
        let width = self.lines * self.components;
        let new = trial.rows.chunks(width).zip(trial.bounds.chunks(self.lines));
        for (&node, (row, bounds)) in trial.nodes.iter().zip(new) {
            self.rows[node * width..][..width].copy_from_slice(row);
            self.bounds[node * self.lines..][..self.lines].copy_from_slice(bounds);
        }
        let gone = trial.nodes[trial.rows.len() / width];
        let [before, after] = [self.previous[gone], self.next[gone]];
        self.next[before] = after;
        self.previous[after] = before;
        gone
    }

    pub(super) fn finish(mut self) -> Result<Bounded> {
        let degree = self.bases[0].degree();
        let t = self.bases[0].knots();
        let knots = try_collect(self.onwards(0).count(), self.onwards(0).map(|i| t[i]))?;
        let dimension = knots.len() - degree - 1;
        let gather = |values: &[f64], width: usize| -> Result<Vec<f64>> {
            let mut kept = zeros(dimension * width)?;
            for (row, node) in kept.chunks_mut(width).zip(self.onwards(0)) {
                row.copy_from_slice(&values[node * width..][..width]);
            }
            Ok(kept)
        };
        let rows = gather(&self.rows, self.lines * self.components)?;
        let bounds = gather(&self.bounds, self.lines)?;
        self.bases[0] = KnotVector::trusted(degree, knots);
        Ok(Bounded {
            spline: Spline::trusted(self.bases.clone(), self.components, rows),
            bound: Spline::trusted(self.bases, 1, bounds),
        })
    }
}

/// A removal that is worked out but not yet made.
#[derive(Default)]
pub(super) struct Trial {
    /// The nodes that it depends on. The first of them get the new `rows` and `bounds`.
    pub nodes: Vec<usize>,
    pub rows: Vec<f64>,
    bounds: Vec<f64>,
    equations: Equations,
    knots: Vec<f64>,
    /// One component along one line, before and after.
    old: Vec<f64>,
    new: Vec<f64>,
    /// For each old control point of one line.
    residuals: Vec<f64>,
}

impl Trial {
    /// With room for the largest removal, which has p + 2 equations.
    pub(super) fn new(linked: &LinkedSpline) -> Result<Self> {
        let count = linked.bases[0].degree() + 2;
        Ok(Self {
            rows: with_capacity(count * linked.lines * linked.components)?,
            bounds: with_capacity(count * linked.lines)?,
            residuals: with_capacity(count * linked.components)?,
            ..Self::default()
        })
    }

    /// The most that removing a copy of `knot` adds to the bound, unless that passes the budget.
    pub(super) fn price(
        &mut self,
        linked: &LinkedSpline,
        knot: usize,
        metric: Metric,
        budget: f64,
    ) -> Option<f64> {
        let p = linked.bases[0].degree();
        let t = linked.bases[0].knots();
        let first = (0..=p).fold(knot, |node, _| linked.previous[node]);
        // The B-splines in the equations start before the knot, or at its first copy.
        let count = linked.onwards(first).take_while(|&node| t[node] < t[knot]).count() + 1;
        self.nodes.clear();
        self.nodes.extend(linked.onwards(first).take(count + p + 1));
        self.knots.clear();
        self.knots.extend(self.nodes.iter().map(|&node| t[node]));
        self.equations.prepare(p, &self.knots);

        self.old.resize(count, 0.0);
        self.new.resize(count - 1, 0.0);
        self.residuals.resize(count * linked.components, 0.0);
        self.rows.resize((count - 1) * linked.lines * linked.components, 0.0);
        self.bounds.clear();
        self.bounds.resize((count - 1) * linked.lines, 0.0);
        (0..linked.lines).try_fold(0.0, |cost, line| {
            self.solve_line(linked, line);
            Some(self.bound_line(linked, line, metric, budget)?.max(cost))
        })
    }

    /// The continuous derivatives that the knot has afterwards.
    pub(super) fn smoothness(&self) -> usize {
        self.new.len() - 1
    }

    fn solve_line(&mut self, linked: &LinkedSpline, line: usize) {
        for component in 0..linked.components {
            let place = |row: usize| (row * linked.lines + line) * linked.components + component;
            for (old, &node) in self.old.iter_mut().zip(&self.nodes) {
                *old = linked.rows[place(node)];
            }
            self.equations.solve(&self.old, &mut self.new);
            for (j, &new) in self.new.iter().enumerate() {
                self.rows[place(j)] = new;
            }
            for (i, point) in self.residuals.chunks_mut(linked.components).enumerate() {
                point[component] = self.equations.residual(i, &self.old, &self.new);
            }
        }
    }

    /// Adds each residual to the bound of its control point. A new control point then takes the
    /// greater bound of the two old ones that it enters, so the bound falls nowhere.
    fn bound_line(
        &mut self,
        linked: &LinkedSpline,
        line: usize,
        metric: Metric,
        budget: f64,
    ) -> Option<f64> {
        let weight = |rows: &[f64], row: usize| {
            let first = (row * linked.lines + line) * linked.components;
            metric.weight(&rows[first..first + linked.components])
        };
        let mut cost: f64 = 0.0;
        for (i, residual) in self.residuals.chunks(linked.components).enumerate() {
            let node = self.nodes[i];
            let new = neighbours(i, self.new.len());
            // Bounds are relative to the weight, which this removal may lower a little.
            let old_weight = weight(&linked.rows, node);
            let least_weight = old_weight - metric.weight_change(residual);
            let added = metric.size(residual) / least_weight;
            let bound =
                linked.bounds[node * linked.lines + line] * (old_weight / least_weight) + added;
            let positive = least_weight > 0.0 && new.iter().all(|&j| weight(&self.rows, j) > 0.0);
            if !(positive && bound <= budget) {
                return None;
            }
            for j in new {
                let slot = &mut self.bounds[j * linked.lines + line];
                *slot = slot.max(bound);
            }
            cost = cost.max(added);
        }
        Some(cost)
    }
}
