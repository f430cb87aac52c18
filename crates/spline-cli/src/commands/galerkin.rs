//! Matrices and projections, for the B-splines of a file.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Subcommand;
use spline_ops::{Gram, Nurbs};

use crate::arguments::Pair;
use crate::output::Output;
use crate::session::{Session, name};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// The integrals of products of the B-splines of F and of G, in Matrix Market format
    Gram {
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
    },
    /// The spline on the knots of G that is nearest to F in L²
    Project(Pair),
}

impl Command {
    pub(super) fn run(self, session: &mut Session) -> Result<Output> {
        match self {
            Self::Gram { f, g, derivatives, weight } => {
                gram(session, [&f, g.as_ref().unwrap_or(&f)], &derivatives, weight.as_deref())
            }
            Self::Project(pair) => session.on_pair(&pair, |f, g| {
                Ok(Nurbs::from(spline_ops::project(f.as_spline()?, g.as_spline()?.bases())?).into())
            }),
        }
    }
}

fn gram(
    session: &mut Session,
    paths: [&Path; 2],
    derivatives: &[usize],
    weight: Option<&Path>,
) -> Result<Output> {
    let mut polynomial =
        |path: &Path| session.read(path)?.as_spline().cloned().with_context(|| name(path));
    let (f, g, weight) =
        (polynomial(paths[0])?, polynomial(paths[1])?, weight.map(polynomial).transpose()?);
    let mut gram = Gram::new(f.bases(), g.bases());
    if derivatives.len() == 2 * f.variables() {
        gram = gram.derivatives(&derivatives[..f.variables()], &derivatives[f.variables()..]);
    } else if !derivatives.is_empty() {
        bail!(
            "--derivatives needs {} numbers here: one for each variable of F, then of G",
            2 * f.variables()
        );
    }
    if let Some(weight) = &weight {
        gram = gram.weight(weight);
    }
    let matrix =
        gram.assemble().with_context(|| format!("{} and {}", name(paths[0]), name(paths[1])))?;
    Ok(Output::Matrix(matrix))
}
