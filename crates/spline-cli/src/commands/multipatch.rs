//! The continuous space on all the patches of a file.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, Subcommand};
use spline_core::{KnotVector, Spline};
use spline_ops::{MultiPatch, MultiPatchGalerkin, Nurbs, PatchSide, PatchSources, Side, Source};

use super::galerkin::Function;
use crate::arguments::{constant, name, number};
use crate::output::Output;
use crate::session::Session;

#[derive(Args)]
pub(crate) struct Command {
    /// A file of curves, of surfaces or of volumes
    model: PathBuf,
    /// The degree of the space on every patch; by default the highest of the patches
    #[arg(long, value_name = "P")]
    degree: Option<usize>,
    /// Cut each span of a patch into this many
    #[arg(long, value_name = "N", default_value_t = 1)]
    splits: usize,
    /// Points this near are the same; by default 1e-6 of the smallest patch
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    join_tolerance: Option<f64>,
    #[command(subcommand)]
    operation: Option<Operation>,
}

#[derive(Subcommand)]
enum Operation {
    /// The mass matrix, in Matrix Market format
    MassMatrix(WeightTolerance),
    /// The stiffness matrix, in Matrix Market format
    StiffnessMatrix(WeightTolerance),
    /// The integrals of products of derivatives of the B-splines, in Matrix Market format
    Gram {
        /// How often to differentiate in each coordinate, first for the rows and then for the
        /// columns; 1,0,0,1 gives ∂/∂x times ∂/∂y in the plane
        #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = number::<usize>)]
        derivatives: Vec<usize>,
        /// A file with a scalar spline for each patch, to multiply the integrand by
        #[arg(long, value_name = "W")]
        weight: Option<PathBuf>,
        #[command(flatten)]
        columns: Columns,
        #[command(flatten)]
        accuracy: WeightTolerance,
    },
    /// The integrals of F times each B-spline
    LoadVector(Integrand),
    /// The function of the space that is nearest to F in L², as a spline for each patch
    Project(Integrand),
    /// The B-splines that are not zero on the boundary, counted from 0
    BoundaryIndices(Sides),
    /// Neumann data: the integrals of F times each B-spline over the boundary
    BoundaryLoad(BoundaryData),
    /// Dirichlet data: the coefficients for boundary-indices that come nearest to F there
    BoundaryValues(BoundaryData),
    /// A spline for each patch, from the coefficients of a solution
    Splines {
        /// A row of numbers for each B-spline, as JSON or as plain text
        coefficients: PathBuf,
    },
    /// The inverse of splines: a row of numbers for each B-spline
    Coefficients {
        /// A file with a spline for each patch
        solution: PathBuf,
    },
    /// The L² and H¹ norms of a solution less F
    ErrorNorms {
        /// A file with a spline for each patch
        solution: PathBuf,
        #[command(flatten)]
        exact: Integrand,
    },
}

#[derive(Args)]
struct WeightTolerance {
    /// The relative error allowed in what is not polynomial
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,
}

/// A second space on the same patches.
#[derive(Args)]
struct Columns {
    /// The degree of the columns' space; by default that of the rows
    #[arg(long, value_name = "P")]
    column_degree: Option<usize>,
    /// The splits of the columns' space; by default those of the rows
    #[arg(long, value_name = "N")]
    column_splits: Option<usize>,
}

/// A constant, or a file with a spline for each patch.
#[derive(Args)]
struct Integrand {
    #[command(flatten)]
    function: Function,
    #[command(flatten)]
    accuracy: WeightTolerance,
}

#[derive(Args)]
struct Sides {
    /// Only these sides, each as PATCH:DIRECTION:start or PATCH:DIRECTION:end
    #[arg(long, value_name = "SIDE,…", value_delimiter = ',', value_parser = patch_side)]
    sides: Vec<PatchSide>,
}

#[derive(Args)]
struct BoundaryData {
    #[command(flatten)]
    f: Integrand,
    #[command(flatten)]
    sides: Sides,
}

impl Command {
    pub(super) fn run(self, session: &mut Session) -> Result<Output> {
        let patches = session.read_all(&[&self.model])?;
        let bases = patches.iter().flat_map(|patch| patch.points().bases());
        let degree = self.degree.unwrap_or(bases.map(KnotVector::degree).fold(1, usize::max));
        for (number, patch) in patches.iter().enumerate() {
            for direction in 0..patch.points().variables() {
                if let Ok(Some(sliver)) = patch.doubtful_sliver(direction, 1) {
                    session.warn(format!("{}#{number}: {sliver}", name(&self.model)));
                }
            }
        }
        let space = match self.join_tolerance {
            Some(tolerance) => MultiPatch::new_within(patches, degree, self.splits, tolerance),
            None => MultiPatch::new(patches, degree, self.splits),
        };
        let space = space.with_context(|| name(&self.model))?;
        match self.operation {
            Some(operation) => operation.run(session, &space),
            None => Ok(summary(&space)),
        }
    }
}

impl Operation {
    fn run(self, session: &mut Session, space: &MultiPatch) -> Result<Output> {
        let rows = |values: Vec<f64>, count: usize| {
            let components = values.len() / count;
            Output::rows(values, components)
        };
        Ok(match self {
            Self::MassMatrix(accuracy) => Output::Matrix(accuracy.on(space).mass_matrix()?),
            Self::StiffnessMatrix(accuracy) => {
                Output::Matrix(accuracy.on(space).stiffness_matrix()?)
            }
            Self::Gram { mut derivatives, weight, columns, accuracy } => {
                if derivatives.is_empty() {
                    derivatives = vec![0; 2 * space.patches()[0].points().components()];
                }
                let derivatives = derivatives.split_at(derivatives.len() / 2).into();
                let weight = weight.map(|path| session.read_all(&[path])).transpose()?;
                let other = columns.unlike(space)?;
                let columns = other.as_ref().unwrap_or(space);
                Output::Matrix(accuracy.on(space).gram(columns, derivatives, weight.as_deref())?)
            }
            Self::LoadVector(f) => {
                rows(f.apply(session, space, |on, f| on.load_vector(f))?, space.dimension())
            }
            Self::Project(f) => splines(f.apply(session, space, |on, f| on.project(f))?),
            Self::BoundaryIndices(sides) => {
                Output::Text(format!("{:?}\n", space.side_indices(sides.of(space))?))
            }
            Self::BoundaryLoad(BoundaryData { f, sides }) => {
                let load = f.apply(session, space, |on, f| on.boundary_load(f, sides.of(space)))?;
                rows(load, space.dimension())
            }
            Self::BoundaryValues(BoundaryData { f, sides }) => {
                let sides = sides.of(space);
                let values = f.apply(session, space, |on, f| on.boundary_values(f, sides))?;
                rows(values, space.side_indices(sides)?.len())
            }
            Self::Splines { coefficients: path } => {
                let values = read_numbers(&path).with_context(|| name(&path))?;
                let components = (values.len() / space.dimension()).max(1);
                splines(space.splines(components, &values).with_context(|| name(&path))?)
            }
            Self::Coefficients { solution: path } => {
                let values = space.coefficients(&read_solution(session, &path)?);
                rows(values.with_context(|| name(&path))?, space.dimension())
            }
            Self::ErrorNorms { solution: path, exact } => {
                let solution = read_solution(session, &path)?;
                exact.apply(session, space, |on, f| on.error_norms(&solution, f))?.into()
            }
        })
    }
}

impl WeightTolerance {
    fn on<'a>(&self, space: &'a MultiPatch) -> MultiPatchGalerkin<'a> {
        let galerkin = MultiPatchGalerkin::new(space);
        self.tolerance.map_or(galerkin, |tolerance| galerkin.tolerance(tolerance))
    }
}

impl Columns {
    /// Their space, unless it is that of the rows.
    fn unlike(&self, rows: &MultiPatch) -> Result<Option<MultiPatch>> {
        if self.column_degree.is_none() && self.column_splits.is_none() {
            return Ok(None);
        }
        let degree = self.column_degree.unwrap_or(rows.degree());
        let splits = self.column_splits.unwrap_or(rows.splits());
        Ok(Some(MultiPatch::new_within(rows.patches().to_vec(), degree, splits, rows.tolerance())?))
    }
}

impl Integrand {
    fn apply<T>(
        &self,
        session: &mut Session,
        space: &MultiPatch,
        work: impl FnOnce(MultiPatchGalerkin, PatchSources) -> spline_ops::Result<T>,
    ) -> Result<T> {
        let Function { f: path, absolute_tolerance } = &self.function;
        let galerkin = self.accuracy.on(space).absolute_tolerance(*absolute_tolerance);
        let f = match constant(path) {
            Some(components) => Source::constant(components).into(),
            None => session.read_all(&[path])?.into(),
        };
        work(galerkin, f).with_context(|| name(path))
    }
}

impl Sides {
    fn of<'a>(&'a self, space: &'a MultiPatch) -> &'a [PatchSide] {
        if self.sides.is_empty() { space.boundary_sides() } else { &self.sides }
    }
}

fn patch_side(text: &str) -> Result<PatchSide, &'static str> {
    let parsed = || {
        let [patch, direction, side] = text.split(':').collect::<Vec<_>>()[..] else { return None };
        let side = match side.trim() {
            "start" => Side::Start,
            "end" => Side::End,
            _ => return None,
        };
        Some(PatchSide { patch: number(patch).ok()?, direction: number(direction).ok()?, side })
    };
    parsed().ok_or("expected a patch, a direction and an end, such as 2:0:start")
}

/// The dimension, and the sides of the boundary as `--sides` takes them.
fn summary(space: &MultiPatch) -> Output {
    let written = |side: &PatchSide| {
        let end = if side.side == Side::Start { "start" } else { "end" };
        format!("{}:{}:{end}", side.patch, side.direction)
    };
    let sides: Vec<String> = space.boundary_sides().iter().map(written).collect();
    let dimension = space.dimension();
    Output::Text(format!("{{\"dimension\": {dimension}, \"boundary_sides\": {sides:?}}}\n"))
}

fn splines(splines: Vec<Spline>) -> Output {
    Output::Splines(splines.into_iter().map(Nurbs::from).collect())
}

/// A polynomial spline for each patch.
fn read_solution(session: &mut Session, path: &Path) -> Result<Vec<Spline>> {
    let splines = session.read_all(&[path])?;
    splines.iter().map(|f| f.as_spline().cloned().with_context(|| name(path))).collect()
}

/// The numbers of a file, whatever brackets, commas and spaces stand between them.
fn read_numbers(path: &Path) -> Result<Vec<f64>> {
    let text = if path == "-" {
        spline_io::read_text(io::stdin().lock(), spline_io::MAX_FILE_BYTES)?
    } else {
        spline_io::read_text(File::open(path)?, spline_io::MAX_FILE_BYTES)?
    };
    let words = text.split(|c: char| c.is_whitespace() || "[],".contains(c));
    let mut values = Vec::new();
    for word in words.filter(|word| !word.is_empty()) {
        let Ok(value) = word.parse() else { bail!("entry {} is not a number", values.len()) };
        values.push(value);
    }
    Ok(values)
}
