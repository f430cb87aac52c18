//! Piecewise polynomials in place of weights that are not: quotients, roots and plain functions.
//!
//! The function is interpolated at Chebyshev nodes on each box of a mesh. A cell whose last terms
//! are too large climbs a ladder of degrees, and at the top it is halved. Round a singularity that
//! never ends, so the last cells are accepted once their errors have a small enough integral.

mod cell;
mod rule;
mod sampler;

use std::mem::take;
use std::sync::OnceLock;

use spline_core::internal::{Grid, checkpoint, push};
use spline_core::{KnotVector, checked_size};

pub(super) use self::cell::{Cell, Samples};
use self::cell::{Fit, Judge, Verdict};
use self::rule::{Nodes, Rule, TERMS};
pub(super) use self::sampler::Sampler;
use super::assembly::Weight;
use super::parallel::map_jobs;
use crate::{Error, Result};

/// Below this, the rounding of the samples would decide whether a fit is accepted.
const LEAST_TOLERANCE: f64 = 1e-14;

/// Points sampled at once: milliseconds of work, in a few megabytes.
const BATCH_POINTS: usize = 1 << 16;

/// Points that the halves of one batch of boxes may take, which is about a second of work.
const BUDGET: usize = 1 << 25;

/// Nanoseconds for sampling and fitting at one point. It only decides whether to start threads.
pub(super) const POINT_COST: f64 = 50.0;

/// A round halves only cells with this share of the greatest error, so that it closes in on a pole
/// before it spends the budget on the rounding near it.
const WORST_SHARE: f64 = 1.0 / 16.0;

/// An unfinished cell of a weight is halved until it is at most this share of its box, however
/// little it adds to the integral. The small B-splines on it would otherwise lose digits.
const SMALL_CELL: f64 = 1.0 / (1u64 << 16) as f64;

/// An integral diverges if a cell with the first share of its box's width still errs by the second
/// share of it. At a point where it converges, the error falls with the width.
const DIVERGENCE: [f64; 2] = [1.0 / (1u64 << 36) as f64, 1.0 / (1u64 << 12) as f64];

/// Refuses a relative tolerance that no fit can be held to.
pub(super) fn checked_tolerance(value: f64) -> Result<f64> {
    if (LEAST_TOLERANCE..1.0).contains(&value) {
        return Ok(value);
    }
    let (name, expected) = ("the tolerance", "at least 1e-14 and less than 1");
    Err(spline_core::Error::InvalidArgument { name, expected, value }.into())
}

/// What is known of the function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// It is bounded, and made from splines.
    Bounded,
    /// It is made from splines, and may have poles.
    Singular,
    /// Nothing.
    Unknown,
}

/// One direction of the mesh.
pub(super) struct Mesh {
    pub breakpoints: Vec<f64>,
    /// The degrees of the function's numerator and denominator, if it is a quotient, or else 0.
    pub degrees: [usize; 2],
}

impl Mesh {
    /// On all the breakpoints that some knots have in an interval of their domains.
    pub(super) fn new<'a>(
        bases: impl IntoIterator<Item = &'a KnotVector>,
        [start, end]: [f64; 2],
    ) -> Result<Self> {
        let inside =
            bases.into_iter().flat_map(KnotVector::knots).filter(|&&t| start < t && t < end);
        let mut breakpoints = vec![start, end];
        inside.copied().try_for_each(|t| push(&mut breakpoints, t))?;
        breakpoints.sort_by(f64::total_cmp);
        breakpoints.dedup();
        Ok(Self { breakpoints, degrees: [0, 0] })
    }
}

/// Fits one function on a mesh.
pub(super) struct Fitter {
    meshes: Vec<Mesh>,
    kind: Kind,
    judge: Judge,
    rules: Vec<[OnceLock<Rule>; TERMS.len()]>,
}

/// A box of the mesh, while it is being fitted. Integrals are over its volume.
struct Root<'r> {
    intervals: Vec<[f64; 2]>,
    /// The integral of the function's scale over the finished cells.
    finished: f64,
    open: Vec<Open<'r>>,
}

/// A cell that is better halved in some directions.
struct Open<'r> {
    cell: Cell<'r>,
    fit: Fit,
    directions: Vec<usize>,
}

impl Open<'_> {
    /// The integral of the error.
    fn error(&self) -> f64 {
        self.fit.error * self.fit.scale * self.cell.size
    }

    fn can_halve(&self) -> bool {
        let inside =
            |[start, end]: [f64; 2]| start < start.midpoint(end) && start.midpoint(end) < end;
        self.directions.iter().all(|&d| inside(self.cell.intervals[d]))
    }
}

impl Fitter {
    pub(super) fn new(meshes: Vec<Mesh>, kind: Kind, tolerance: f64) -> Self {
        let nodes = if kind == Kind::Singular { Nodes::Interior } else { Nodes::NearEnds };
        // In one variable, neighbours of equal degree are joined, which saves more than trimming.
        let trim = kind != Kind::Unknown && meshes.len() > 1;
        let rules = meshes.iter().map(|_| Default::default()).collect();
        Self { meshes, kind, judge: Judge { nodes, tolerance, trim }, rules }
    }

    /// Passes the fit of a function that any thread may sample to `consume`, a part at a time.
    pub(super) fn run(
        &self,
        sample: impl Fn(&Cell) -> Result<Samples> + Sync,
        consume: impl FnMut(&[Weight]) -> Result<()>,
    ) -> Result<()> {
        self.run_in_batches(|cells| Ok(vec![(); cells.len()]), |cell, ()| sample(cell), consume)
    }

    /// [`Self::run`], where `prepare` first sees each batch of cells on the calling thread.
    pub(super) fn run_in_batches<T: Send>(
        &self,
        mut prepare: impl FnMut(&[Cell]) -> Result<Vec<T>>,
        sample: impl Fn(&Cell, T) -> Result<Samples> + Sync,
        mut consume: impl FnMut(&[Weight]) -> Result<()>,
    ) -> Result<()> {
        let mut judge = |cells: &[Cell]| {
            checkpoint()?;
            let work = POINT_COST * cells.iter().map(Cell::points).sum::<usize>() as f64;
            map_jobs(work, cells.iter().zip(prepare(cells)?), |(cell, prepared)| {
                self.judge.verdict(cell, &sample(cell, prepared)?)
            })
        };
        let spans = self.meshes.iter().map(|mesh| mesh.breakpoints.len() - 1);
        let count = checked_size(spans.clone())?;
        let boxes = Grid::new(spans);
        let step = (BATCH_POINTS / self.cell(&boxes, 0, 0).points()).max(1);
        let mut total = 0.0;
        for first in (0..count).step_by(step) {
            let cells = (first..count.min(first + step))
                .map(|index| self.cell(&boxes, index, index - first));
            let weights = self.fit_boxes(cells.collect(), &mut judge, &mut total)?;
            consume(&if self.meshes.len() == 1 { joined(weights)? } else { weights })?;
        }
        Ok(())
    }

    /// Fits some boxes, and adds the integral of the function's scale over them to `total`.
    fn fit_boxes<'r>(
        &'r self,
        mut queue: Vec<Cell<'r>>,
        judge: &mut impl FnMut(&[Cell]) -> Result<Vec<Verdict>>,
        total: &mut f64,
    ) -> Result<Vec<Weight>> {
        let root = |cell: &Cell| Root {
            intervals: cell.intervals.clone(),
            finished: 0.0,
            open: Vec::new(),
        };
        let mut roots: Vec<Root> = queue.iter().map(root).collect();
        let mut weights = Vec::with_capacity(queue.len());
        let mut spent = 0usize;
        while !queue.is_empty() {
            while !queue.is_empty() {
                let batch = queue.split_off(queue.len() - batch_len(queue.iter().rev())?);
                for (verdict, mut cell) in judge(&batch)?.into_iter().zip(batch) {
                    let root = &mut roots[cell.root];
                    match verdict {
                        Verdict::Finished(fit) => {
                            root.finished += fit.scale * cell.size;
                            *total += fit.scale * self.volume(&cell.intervals);
                            weights.push(fit.weight);
                        }
                        Verdict::Climb(directions) => {
                            for d in directions {
                                cell.rules[d] = self.rule(d, cell.rules[d].rung + 1);
                            }
                            queue.push(cell);
                        }
                        Verdict::Halve(fit, directions) => {
                            root.open.push(Open { cell, fit, directions })
                        }
                    }
                }
            }
            for root in roots.iter_mut().filter(|root| !root.open.is_empty()) {
                let worst = self.take_worst(root, *total)?;
                if worst.is_empty() {
                    weights.extend(root.open.drain(..).map(|open| open.fit.weight));
                }
                for open in worst {
                    spent += open.cell.points() << open.directions.len();
                    if spent > BUDGET {
                        return Err(self.not_converged(&open));
                    }
                    queue.extend(halves(open));
                }
            }
        }
        Ok(weights)
    }

    /// Takes the open cells that must be halved. If there are none, the others will do.
    fn take_worst<'r>(&self, root: &mut Root<'r>, total: f64) -> Result<Vec<Open<'r>>> {
        let allowed = self.judge.tolerance * root.finished;
        let error: f64 = root.open.iter().map(Open::error).sum();
        let greatest =
            root.open.iter().filter(|open| open.can_halve()).map(Open::error).fold(0.0, f64::max);
        let threshold = f64::max(allowed / root.open.len() as f64, WORST_SHARE * greatest);
        let must_halve = |open: &Open| match error > allowed {
            true => open.error() > threshold,
            false => self.kind != Kind::Unknown && open.cell.size > SMALL_CELL,
        };
        let (worst, others): (Vec<_>, _) =
            take(&mut root.open).into_iter().partition(|open| open.can_halve() && must_halve(open));
        root.open = others;

        let is_thin = |open: &Open| {
            let mut sides = open.cell.intervals.iter().zip(&root.intervals);
            sides.any(|(part, whole)| part[1] - part[0] < DIVERGENCE[0] * (whole[1] - whole[0]))
        };
        let diverges = |open: &&Open| is_thin(open) && open.error() > DIVERGENCE[1] * root.finished;
        if self.kind == Kind::Singular
            && let Some(open) = worst.iter().chain(&root.open).find(diverges)
        {
            return Err(Error::SingularPatch { parameters: open.cell.centre() });
        }
        // What cannot be halved may still be nothing beside the whole domain, as a sliver is.
        let bounds = root.open.iter().filter(|open| open.fit.is_bounded).map(|open| open.fit.scale);
        let matters = error * self.volume(&root.intervals)
            > self.judge.tolerance * bounds.fold(total, f64::max);
        if worst.is_empty() && error > allowed && matters {
            let open = root.open.iter().max_by(|a, b| a.error().total_cmp(&b.error()));
            return Err(self.not_converged(open.expect("the root has open cells")));
        }
        Ok(worst)
    }

    fn not_converged(&self, open: &Open) -> Error {
        Error::NotConverged { tolerance: self.judge.tolerance, parameters: open.cell.centre() }
    }

    /// The box of the mesh with a row-major index, on the first rung.
    fn cell(&self, boxes: &Grid, index: usize, root: usize) -> Cell<'_> {
        let spans = boxes.coordinates(index).zip(&self.meshes);
        let intervals =
            spans.map(|(k, mesh)| [mesh.breakpoints[k], mesh.breakpoints[k + 1]]).collect();
        let rules = (0..self.meshes.len()).map(|d| self.rule(d, 0)).collect();
        Cell { intervals, rules, root, size: 1.0 }
    }

    fn rule(&self, direction: usize, rung: usize) -> &Rule {
        self.rules[direction][rung].get_or_init(|| {
            // Two spare terms show the error of an even or an odd function. A quotient needs
            // enough nodes to determine its residual.
            let [numerator, denominator] = self.meshes[direction].degrees;
            let count = (TERMS[rung] + denominator.max(2)).max(numerator + 1);
            Rule::new(self.judge.nodes, rung, count)
        })
    }

    /// The volume of a box, as a share of the domain's.
    fn volume(&self, intervals: &[[f64; 2]]) -> f64 {
        let lengths = self.meshes.iter().map(|Mesh { breakpoints: x, .. }| x[x.len() - 1] - x[0]);
        intervals.iter().zip(lengths).map(|([start, end], length)| (end - start) / length).product()
    }
}

/// How many of some cells make a batch: one at least.
fn batch_len<'a, 'r: 'a>(cells: impl Iterator<Item = &'a Cell<'r>>) -> Result<usize> {
    let mut points = 0;
    let mut count = 0;
    for cell in cells {
        points += checked_size([cell.points()])?;
        count += 1;
        if points >= BATCH_POINTS {
            break;
        }
    }
    Ok(count)
}

fn halves(Open { cell, directions, .. }: Open) -> Vec<Cell> {
    let mut cells = vec![cell];
    for d in directions {
        let [start, end] = cells[0].intervals[d];
        let middle = start.midpoint(end);
        let mut upper = cells.clone();
        cells.iter_mut().for_each(|cell| cell.intervals[d][1] = middle);
        upper.iter_mut().for_each(|cell| cell.intervals[d][0] = middle);
        cells.append(&mut upper);
        cells.iter_mut().for_each(|cell| cell.size /= 2.0);
    }
    cells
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
