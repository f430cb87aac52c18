//! Integrals against the B-splines of a file, projection onto them, and error norms.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, Subcommand, ValueEnum};
use spline_core::SparseMatrix;
use spline_ops::{ErrorNorms, Galerkin, Gram, Nurbs, Source, Space};

use crate::arguments::{constant, name};
use crate::output::Output;
use crate::session::Session;
use crate::space::SpaceOptions;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// The integrals of products of the B-splines of F and of G, in Matrix Market format
    Gram(GramArguments),
    /// The mass matrix of the B-splines of a file, in Matrix Market format
    MassMatrix(Problem),
    /// The stiffness matrix of the B-splines of a file, in Matrix Market format
    StiffnessMatrix(Problem),
    /// The integrals of F times each B-spline of a file
    LoadVector {
        #[command(flatten)]
        f: Function,
        #[command(flatten)]
        problem: Problem,
    },
    /// The spline on the knots of a file that is nearest to F in L²
    Project {
        #[command(flatten)]
        f: Function,
        #[command(flatten)]
        problem: Problem,
    },
    /// The L² and H¹ norms of a solution less F
    ErrorNorms {
        /// A polynomial spline
        solution: PathBuf,
        #[command(flatten)]
        exact: Function,
        #[command(flatten)]
        integration: Integration,
    },
    /// The B-splines of a file that are not zero on the boundary, counted from 0
    BoundaryIndices {
        space: PathBuf,
        #[command(flatten)]
        options: SpaceOptions,
        /// Only where this variable is at an end of its domain
        #[arg(long, value_name = "D")]
        direction: Option<usize>,
        /// Only at this end
        #[arg(long, value_enum)]
        side: Option<Side>,
    },
}

#[derive(Args)]
pub(crate) struct GramArguments {
    f: PathBuf,
    /// By default, F
    g: Option<PathBuf>,
    /// How often to differentiate in each variable, first for F and then for G; 1,1 gives a
    /// curve's stiffness matrix. With a geometry, in each of its coordinates, and at most once
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    derivatives: Vec<usize>,
    /// A scalar spline to multiply the integrand by
    #[arg(long, value_name = "W")]
    weight: Option<PathBuf>,
    #[command(flatten)]
    options: SpaceOptions,
    #[command(flatten)]
    integration: Integration,
}

#[derive(Args)]
pub(crate) struct Problem {
    /// A spline that stands for its knots
    space: PathBuf,
    #[command(flatten)]
    options: SpaceOptions,
    #[command(flatten)]
    integration: Integration,
}

#[derive(Args)]
pub(crate) struct Integration {
    /// Integrate over this curve, surface or volume, which has the domain of the space
    #[arg(long, value_name = "PATCH")]
    geometry: Option<PathBuf>,
    /// The relative error allowed in what is not polynomial: by default 1e-10 with a geometry,
    /// 1e-12 without, and 1e-6 for error norms
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,
}

#[derive(Args)]
pub(crate) struct Function {
    /// A spline on the parameters, or else a constant such as 1 or 0,-9.8
    #[arg(allow_negative_numbers = true)]
    pub f: PathBuf,
    /// An error in the values of F that is allowed however small they are
    #[arg(long, value_name = "T", default_value_t = 0.0, allow_hyphen_values = true)]
    pub absolute_tolerance: f64,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Side {
    Start,
    End,
}

impl Command {
    pub(super) fn run(self, session: &mut Session) -> Result<Output> {
        match self {
            Self::Gram(arguments) => arguments.run(session),
            Self::MassMatrix(problem) => problem.matrix(session, |on| on.mass_matrix()),
            Self::StiffnessMatrix(problem) => problem.matrix(session, |on| on.stiffness_matrix()),
            Self::LoadVector { f, problem } => {
                let space = problem.options.read(session, &problem.space)?;
                let load =
                    f.run(session, &space, &problem.space, &problem.integration, |on, f| {
                        on.load_vector(f)
                    })?;
                let components = load.len() / space.dimension();
                Ok(Output::rows(load, components))
            }
            Self::Project { f, problem } => {
                let space = problem.options.read(session, &problem.space)?;
                f.run(session, &space, &problem.space, &problem.integration, |on, f| {
                    on.project(f).map(Output::from)
                })
            }
            Self::ErrorNorms { solution: path, exact, integration } => {
                let solution = session.read(&path)?;
                let solution = solution.as_spline().with_context(|| name(&path))?;
                let space = Space::new(solution.bases())?;
                exact.run(session, &space, &path, &integration, |on, f| {
                    on.error_norms(solution, f).map(Output::from)
                })
            }
            Self::BoundaryIndices { space: path, options, direction, side } => {
                let space = options.read(session, &path)?;
                let on = |side| space.side_indices(direction.unwrap_or(0), side);
                let [start, end] = [spline_ops::Side::Start, spline_ops::Side::End];
                let indices = match side {
                    Some(Side::Start) => on(start),
                    Some(Side::End) => on(end),
                    None if direction.is_some() => {
                        on(start).and_then(|a| Ok([a, on(end)?].concat()))
                    }
                    None => space.boundary_indices(),
                };
                let mut indices = indices.with_context(|| name(&path))?;
                indices.sort_unstable();
                indices.dedup();
                Ok(Output::Text(format!("{indices:?}\n")))
            }
        }
    }
}

impl From<ErrorNorms> for Output {
    /// JSON has no infinity, so an H¹ norm that diverges is null.
    fn from(norms: ErrorNorms) -> Self {
        let [l2, h1] = [norms.l2(), norms.h1()];
        let h1 = if h1.is_finite() { format!("{h1:?}") } else { "null".into() };
        Self::Text(format!("{{\"l2\": {l2:?}, \"h1\": {h1}}}\n"))
    }
}

impl Problem {
    fn matrix(
        &self,
        session: &mut Session,
        assemble: fn(Galerkin) -> spline_ops::Result<SparseMatrix>,
    ) -> Result<Output> {
        let space = self.options.read(session, &self.space)?;
        self.integration.run(session, &space, &[&self.space], assemble).map(Output::Matrix)
    }
}

impl Integration {
    fn patch(&self, session: &mut Session) -> Result<Option<Nurbs>> {
        let Some(path) = &self.geometry else { return Ok(None) };
        let patch = session.read(path)?;
        session.warn_of_slivers(path, None, 1)?;
        Ok(Some(patch))
    }

    /// Does some work on a space. An error names `files` and the geometry.
    fn run<T>(
        &self,
        session: &mut Session,
        space: &Space,
        files: &[&Path],
        work: impl FnOnce(Galerkin) -> spline_ops::Result<T>,
    ) -> Result<T> {
        let patch = self.patch(session)?;
        let mut galerkin = Galerkin::new(space);
        if let Some(patch) = &patch {
            galerkin = galerkin.geometry(patch);
        }
        if let Some(tolerance) = self.tolerance {
            galerkin = galerkin.tolerance(tolerance);
        }
        work(galerkin).with_context(|| self.names(files.iter().copied()))
    }

    /// What an error calls some files and the geometry.
    fn names<'a>(&'a self, files: impl Iterator<Item = &'a Path>) -> String {
        let mut names: Vec<String> = files.chain(self.geometry.as_deref()).map(name).collect();
        names.dedup();
        names.join(" and ")
    }
}

impl Function {
    /// [`Integration::run`] with this function, on the space of `file`.
    fn run<T>(
        &self,
        session: &mut Session,
        space: &Space,
        file: &Path,
        integration: &Integration,
        work: impl FnOnce(Galerkin, Source) -> spline_ops::Result<T>,
    ) -> Result<T> {
        let spline;
        let source = match constant(&self.f) {
            Some(components) => Source::constant(components),
            None => {
                spline = session.read(&self.f)?;
                Source::from(&spline)
            }
        };
        integration.run(session, space, &[&self.f, file], |on| {
            work(on.absolute_tolerance(self.absolute_tolerance), source)
        })
    }
}

impl GramArguments {
    fn run(self, session: &mut Session) -> Result<Output> {
        let rows = self.options.read(session, &self.f)?;
        let columns = self.g.as_ref().map(|g| self.options.read(session, g)).transpose()?;
        let weight = self.weight.as_ref().map(|path| session.read(path)).transpose()?;
        let patch = self.integration.patch(session)?;
        let mut gram = Gram::between(&rows, columns.as_ref().unwrap_or(&rows));
        let (count, counted) = match &patch {
            Some(patch) => (patch.points().components(), "coordinate of the geometry for"),
            None => (rows.bases().len(), "variable of"),
        };
        if self.derivatives.len() == 2 * count {
            gram = gram.derivatives(&self.derivatives[..count], &self.derivatives[count..]);
        } else if !self.derivatives.is_empty() {
            bail!(
                "--derivatives needs {} numbers here: one for each {counted} F, then G",
                2 * count
            );
        }
        if let Some(weight) = &weight {
            gram = gram.rational_weight(weight);
        }
        if let Some(patch) = &patch {
            gram = gram.geometry(patch);
        }
        if let Some(tolerance) = self.integration.tolerance {
            gram = gram.tolerance(tolerance);
        }
        let files = [Some(self.f.as_path()), self.g.as_deref(), self.weight.as_deref()];
        let matrix =
            gram.assemble().with_context(|| self.integration.names(files.into_iter().flatten()))?;
        Ok(Output::Matrix(matrix))
    }
}
