//! Piecewise polynomials in place of weights that are not: quotients, roots and plain functions.
//!
//! The knots of the splines in a weight cut its domain into *boxes*, on each of which it should be
//! smooth. A *cell* is a box, or a part of one that halving has made. The weight is interpolated on
//! a grid of Chebyshev nodes in each cell. If the last terms of that series are too large, the cell
//! is tried at the next *level*, which has more nodes, and after the last level it is halved.
//!
//! | Module | Job |
//! | --- | --- |
//! | this one | takes the boxes in batches through these steps |
//! | [`cell`] | a cell, and the samples of a weight on it |
//! | [`quotient`] | samples a spline that may be rational |
//! | [`interpolant`] | makes the polynomial on a cell, and judges it |
//! | [`halving`] | decides which cells to halve, and when to stop |

mod cell;
mod halving;
mod interpolant;
mod quotient;

use std::sync::OnceLock;

use spline_core::internal::check::check_argument;
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::numeric::{Grid, Sum};
use spline_core::{KnotVector, Spline, checked_size};

pub(crate) use self::cell::{FitCell, Samples};
use self::halving::{BoxProgress, OpenCell};
use self::interpolant::{Judge, Verdict};
use super::assembly::Weight;
use crate::breakpoints::add_breakpoints;
use crate::numeric::chebyshev::{LEVELS, Nodes, Rule, TERMS};
use crate::parallel::map_jobs;
use crate::{Error, Nurbs, Result};

/// The tolerance of an integral of rational splines, unless the caller gives one.
pub(crate) const RATIONAL_TOLERANCE: f64 = 1e-12;

/// The tolerance with a geometry or a closure, unless the caller gives one.
pub(crate) const MAPPED_TOLERANCE: f64 = 1e-10;

/// Below this, the rounding of the samples would decide whether a fit is accepted.
const LEAST_TOLERANCE: f64 = 1e-14;

/// Points sampled at once: milliseconds of work, in a few megabytes.
const BATCH_POINTS: usize = 1 << 16;

/// Points that the halves of one batch of boxes may take, which is about a second of work.
const BUDGET: usize = 1 << 25;

/// A cell costs as much as so many points, beside its own.
const CELL_POINTS: usize = 256;

/// A cell of four variables has up to 160,000 points, and one of five would have millions.
const MAX_VARIABLES: usize = 4;

/// Nanoseconds for sampling and fitting at one point. It only decides whether to start threads.
const POINT_COST: f64 = 50.0;

/// Refuses a relative tolerance that no fit can be held to.
pub(crate) fn checked_tolerance(value: f64) -> Result<f64> {
    let is_valid = (LEAST_TOLERANCE..1.0).contains(&value);
    check_argument("the tolerance", "at least 1e-14 and less than 1", value, is_valid)?;
    Ok(value)
}

/// The nanoseconds that some cells take.
pub(crate) fn sampling_time(cells: &[FitCell]) -> f64 {
    POINT_COST * cells.iter().map(FitCell::points).sum::<usize>() as f64
}

/// What is known of a weight.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// It is made from splines, and is bounded.
    Bounded,
    /// It is made from splines, and may have poles. Those without an integral are refused.
    Singular,
    /// It is made from splines, and has poles that its samples mark as harmless.
    Collapsed,
    /// Nothing.
    Unknown,
}

/// Takes a part of a fit: polynomials on cells that do not overlap.
pub(crate) type Consume<'a> = &'a mut dyn FnMut(&[Weight]) -> Result<()>;

/// Fits one weight.
pub(crate) struct Fitter {
    meshes: Vec<Mesh>,
    kind: Kind,
    judge: Judge,
}

/// The boxes and nodes of one direction.
#[derive(Default)]
struct Mesh {
    breakpoints: Vec<f64>,
    /// The degrees of the product of the quotients in the weight.
    numerator_degree: usize,
    denominator_degree: usize,
    first_level: usize,
    rules: [OnceLock<Rule>; LEVELS],
}

impl Fitter {
    /// With the whole domain as one box.
    pub(crate) fn new(domain: &[[f64; 2]], kind: Kind, tolerance: f64) -> Self {
        let nodes = match kind {
            Kind::Singular | Kind::Collapsed => Nodes::Interior,
            Kind::Bounded | Kind::Unknown => Nodes::NearEnds,
        };
        // In one variable, neighbours of equal degree are joined, which saves more than trimming.
        let trim = kind != Kind::Unknown && domain.len() > 1;
        let mesh = |ends: &[f64; 2]| Mesh { breakpoints: ends.to_vec(), ..Mesh::default() };
        let judge = Judge { nodes, tolerance, trim };
        Self { meshes: domain.iter().map(mesh).collect(), kind, judge }
    }

    /// Cuts the boxes at the knots of each direction.
    pub(crate) fn cut_at(&mut self, bases: &[KnotVector]) -> Result<()> {
        for (mesh, basis) in self.meshes.iter_mut().zip(bases) {
            let knots = basis.between(mesh.domain());
            add_breakpoints(&mut mesh.breakpoints, knots.iter().copied())?;
        }
        Ok(())
    }

    /// Prepares for a weight that has this factor, with its knots and enough nodes for its degree.
    pub(crate) fn include(&mut self, factor: &Nurbs) -> Result<()> {
        let bases = factor.points().bases();
        for (mesh, basis) in self.meshes.iter_mut().zip(bases) {
            mesh.numerator_degree += basis.degree();
            mesh.denominator_degree +=
                if factor.denominator().is_some() { basis.degree() } else { 0 };
        }
        self.cut_at(bases)
    }

    /// Skips the levels that are too low for these degrees.
    pub(crate) fn expect_degrees(&mut self, degrees: impl Iterator<Item = usize>) {
        for (mesh, degree) in self.meshes.iter_mut().zip(degrees) {
            mesh.first_level = TERMS.iter().position(|&terms| terms > degree).unwrap_or(LEVELS - 1);
        }
    }

    /// Samples no point close to the boundary of a cell, where the weight may have a pole.
    pub(crate) fn keep_away_from_ends(&mut self) {
        self.judge.nodes = Nodes::Interior;
    }

    /// Fits a weight that any thread may sample.
    pub(crate) fn run(
        &self,
        sample: &(dyn Fn(&FitCell) -> Result<Samples> + Sync),
        consume: Consume,
    ) -> Result<()> {
        let nothing = &mut |cells: &[FitCell]| Ok(vec![Samples::default(); cells.len()]);
        self.run_on_samples(nothing, &|cell, _| sample(cell), consume)
    }

    /// Fits the weight that `weigh` makes, on any thread, of what `sample` gives on this one.
    pub(crate) fn run_on_samples(
        &self,
        sample: &mut dyn FnMut(&[FitCell]) -> Result<Vec<Samples>>,
        weigh: &(dyn Fn(&FitCell, Samples) -> Result<Samples> + Sync),
        consume: Consume,
    ) -> Result<()> {
        let found = self.meshes.len();
        if found > MAX_VARIABLES {
            let operation = "integrating what is not a polynomial spline";
            return Err(Error::TooManyVariables { operation, most: MAX_VARIABLES, found });
        }
        let mut judge = |cells: &[FitCell]| {
            checkpoint()?;
            map_jobs(sampling_time(cells), cells.iter().zip(sample(cells)?), |(cell, samples)| {
                self.judge.verdict(cell, &weigh(cell, samples)?)
            })
        };
        let spans = self.meshes.iter().map(|mesh| mesh.breakpoints.len() - 1);
        let count = checked_size(spans.clone())?;
        let boxes = Grid::new(spans);
        let step = (BATCH_POINTS / self.whole_box(&boxes, 0, 0).points()).max(1);
        let mut mean_scale = 0.0;
        for first in (0..count).step_by(step) {
            let batch = first..count.min(first + step);
            let cells = batch.map(|index| self.whole_box(&boxes, index, index - first));
            let weights = self.fit_boxes(cells.collect(), &mut judge, &mut mean_scale)?;
            consume(&if self.meshes.len() == 1 { joined(weights)? } else { weights })?;
        }
        Ok(())
    }

    /// Fits some boxes, and adds their part to the mean of the weight's scale over the domain.
    fn fit_boxes<'r>(
        &'r self,
        mut queue: Vec<FitCell<'r>>,
        judge: &mut impl FnMut(&[FitCell]) -> Result<Vec<Verdict>>,
        mean_scale: &mut f64,
    ) -> Result<Vec<Weight>> {
        let domain: Vec<[f64; 2]> = self.meshes.iter().map(Mesh::domain).collect();
        let mut boxes: Vec<_> = queue.iter().map(|cell| BoxProgress::new(cell, &domain)).collect();
        let mut weights = Vec::with_capacity(queue.len());
        let tolerance = self.judge.tolerance;
        let mut spent = 0;
        while !queue.is_empty() {
            let batch = take_batch(&mut queue)?;
            for (verdict, mut cell) in judge(&batch)?.into_iter().zip(batch) {
                let progress = &mut boxes[cell.box_index];
                match verdict {
                    Verdict::Finished(fit) => {
                        progress.finished += fit.scale * cell.share;
                        *mean_scale += fit.scale * cell.share * progress.share_of_domain;
                        weights.push(fit.weight);
                    }
                    Verdict::NextLevel(directions) => {
                        for d in directions {
                            cell.rules[d] = self.rule(d, cell.rules[d].level + 1);
                        }
                        queue.push(cell);
                    }
                    Verdict::Halve(fit, directions) => {
                        progress.open.push(OpenCell { cell, fit, directions });
                    }
                }
            }
            if !queue.is_empty() {
                continue;
            }
            for progress in boxes.iter_mut().filter(|progress| !progress.open.is_empty()) {
                let worst = progress.take_worst(self.kind, tolerance, *mean_scale)?;
                if worst.is_empty() {
                    weights.extend(progress.open.drain(..).map(|open| open.fit.weight));
                }
                for OpenCell { cell, directions, .. } in worst {
                    spent += (cell.points() + CELL_POINTS) << directions.len();
                    if spent > BUDGET {
                        return Err(Error::NotConverged { tolerance, parameters: cell.centre() });
                    }
                    queue.extend(cell.halves(&directions));
                }
            }
        }
        Ok(weights)
    }

    /// The box with a row-major index among all, and with `box_index` in its batch.
    fn whole_box(&self, boxes: &Grid, index: usize, box_index: usize) -> FitCell<'_> {
        let spans = boxes.coordinates(index).zip(&self.meshes);
        let intervals = spans.map(|(k, mesh)| [mesh.breakpoints[k], mesh.breakpoints[k + 1]]);
        let rules = self.meshes.iter().enumerate().map(|(d, mesh)| self.rule(d, mesh.first_level));
        FitCell { intervals: intervals.collect(), rules: rules.collect(), box_index, share: 1.0 }
    }

    fn rule(&self, direction: usize, level: usize) -> &Rule {
        let mesh = &self.meshes[direction];
        mesh.rules[level].get_or_init(|| {
            // Two spare terms show the error of an even or an odd function. For a quotient N/D and
            // its fit q, the nodes must determine the polynomial qD − N.
            let count = TERMS[level] + mesh.denominator_degree.max(2);
            Rule::new(self.judge.nodes, level, count.max(mesh.numerator_degree + 1))
        })
    }
}

impl Mesh {
    fn domain(&self) -> [f64; 2] {
        [self.breakpoints[0], self.breakpoints[self.breakpoints.len() - 1]]
    }
}

/// Adds the integral of each component of a part of a fit.
pub(crate) fn add_integrals(weights: &[Weight], totals: &mut [Sum]) -> Result<()> {
    for weight in weights {
        for (total, points) in totals.iter_mut().zip(&weight.components) {
            if !points.is_empty() {
                total.add(Spline::tensor(&weight.bases[..], 1, &points[..])?.integral()?[0]);
            }
        }
    }
    Ok(())
}

/// Takes enough cells for a batch from the end of a queue.
fn take_batch<'r>(queue: &mut Vec<FitCell<'r>>) -> Result<Vec<FitCell<'r>>> {
    let mut points = 0;
    let mut first = queue.len();
    while first > 0 && points < BATCH_POINTS {
        first -= 1;
        points += checked_size([queue[first].points()])?;
    }
    Ok(queue.split_off(first))
}

/// Polynomials that tile an interval, with each run of one degree made into one spline.
fn joined(mut weights: Vec<Weight>) -> Result<Vec<Weight>> {
    let start = |weight: &Weight| weight.bases[0].domain()[0];
    weights.sort_by(|a, b| start(a).total_cmp(&start(b)));
    let runs = weights.chunk_by(|a, b| a.bases[0].degree() == b.bases[0].degree()).map(|run| {
        let last = &run[run.len() - 1];
        let degree = last.bases[0].degree();
        let breakpoints: Vec<f64> =
            run.iter().map(start).chain([last.bases[0].domain()[1]]).collect();
        let component =
            |c: usize| run.iter().flat_map(|piece| &piece.components[c]).copied().collect();
        Ok(Weight {
            bases: vec![KnotVector::open(degree, &breakpoints, degree + 1)?],
            components: (0..last.components.len()).map(component).collect(),
        })
    });
    runs.collect()
}
