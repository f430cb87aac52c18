//! Integrals against the B-splines of a file, and projection onto them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, Subcommand, ValueEnum};
use spline_ops::{Galerkin, Gram};

use crate::arguments::name;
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
        f: PathBuf,
        #[command(flatten)]
        problem: Problem,
    },
    /// The spline on the knots of a file that is nearest to F in L²
    Project {
        f: PathBuf,
        #[command(flatten)]
        problem: Problem,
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
    /// curve's stiffness matrix
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    derivatives: Vec<usize>,
    /// A scalar spline to multiply the integrand by
    #[arg(long, value_name = "W")]
    weight: Option<PathBuf>,
    #[command(flatten)]
    options: SpaceOptions,
    /// The relative error allowed in a rational weight, 1e-12 by default
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,
}

#[derive(Args)]
pub(crate) struct Problem {
    /// A spline that stands for its knots
    space: PathBuf,
    #[command(flatten)]
    options: SpaceOptions,
    /// Integrate over this curve, surface or volume, which has the domain of the space
    #[arg(long, value_name = "PATCH")]
    geometry: Option<PathBuf>,
    /// The relative error allowed in what is not polynomial: by default 1e-10 with a geometry,
    /// and else 1e-12
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,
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
            Self::MassMatrix(problem) => {
                problem.solve(session, None, |galerkin| galerkin.mass_matrix().map(Output::Matrix))
            }
            Self::StiffnessMatrix(problem) => problem
                .solve(session, None, |galerkin| galerkin.stiffness_matrix().map(Output::Matrix)),
            Self::LoadVector { f: path, problem } => {
                let f = session.read(&path)?;
                let load =
                    problem.solve(session, Some(&path), |galerkin| galerkin.load_vector(&*f))?;
                Ok(Output::rows(load, f.points().components()))
            }
            Self::Project { f: path, problem } => {
                let f = session.read(&path)?;
                problem
                    .solve(session, Some(&path), |galerkin| galerkin.project(&*f).map(Output::from))
            }
            Self::BoundaryIndices { space: path, options, direction, side } => {
                let space = options.read(session, &path)?;
                let on = |side| space.side_indices(direction.unwrap_or(0), side);
                let (start, end) = (spline_ops::Side::Start, spline_ops::Side::End);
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

impl Problem {
    /// `source` is the file of the function in the problem, for an error to name.
    fn solve<T>(
        &self,
        session: &mut Session,
        source: Option<&Path>,
        work: impl FnOnce(Galerkin) -> spline_ops::Result<T>,
    ) -> Result<T> {
        let space = self.options.read(session, &self.space)?;
        let mut galerkin = Galerkin::new(&space);
        let patch;
        if let Some(path) = &self.geometry {
            patch = session.read(path)?;
            session.warn_of_slivers(path, None, 1)?;
            galerkin = galerkin.geometry(&patch);
        }
        if let Some(tolerance) = self.tolerance {
            galerkin = galerkin.tolerance(tolerance);
        }
        work(galerkin).with_context(|| names([source, Some(&self.space), self.geometry.as_deref()]))
    }
}

impl GramArguments {
    fn run(self, session: &mut Session) -> Result<Output> {
        let rows = self.options.read(session, &self.f)?;
        let columns = self.g.as_ref().map(|g| self.options.read(session, g)).transpose()?;
        let weight = self.weight.as_ref().map(|path| session.read(path)).transpose()?;
        let mut gram = Gram::between(&rows, columns.as_ref().unwrap_or(&rows));
        let variables = rows.bases().len();
        if self.derivatives.len() == 2 * variables {
            gram = gram.derivatives(&self.derivatives[..variables], &self.derivatives[variables..]);
        } else if !self.derivatives.is_empty() {
            let count = 2 * variables;
            bail!(
                "--derivatives needs {count} numbers here: one for each variable of F, then of G"
            );
        }
        if let Some(weight) = &weight {
            gram = gram.rational_weight(weight);
        }
        if let Some(tolerance) = self.tolerance {
            gram = gram.tolerance(tolerance);
        }
        let files = [Some(self.f.as_path()), self.g.as_deref(), self.weight.as_deref()];
        Ok(Output::Matrix(gram.assemble().with_context(|| names(files))?))
    }
}

fn names(paths: [Option<&Path>; 3]) -> String {
    let mut names: Vec<String> = paths.into_iter().flatten().map(name).collect();
    names.dedup();
    names.join(" and ")
}
