//! Values, derivatives and integrals.

use std::path::PathBuf;

use anyhow::Result;
use clap::Subcommand;
use spline_ops::Nurbs;

use crate::arguments::{Along, number};
use crate::output::Output;
use crate::session::Session;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// The values at points
    Eval {
        f: PathBuf,
        /// The points; for a surface, u and v of each in turn
        #[arg(long, value_name = "X,…", required = true, value_delimiter = ',', allow_hyphen_values = true, value_parser = number::<f64>)]
        at: Vec<f64>,
    },
    /// The derivative
    Derivative(Along),
    /// The antiderivative that starts from zero
    Antiderivative(Along),
    /// The Jacobian determinant of a planar patch or a volume
    JacobianDeterminant { f: PathBuf },
    /// The normal field of a surface in space, whose length is the area element
    Normal { f: PathBuf },
    /// The integral of each component over the domain
    Integral { f: PathBuf },
}

impl Command {
    pub(super) fn run(self, session: &mut Session) -> Result<Output> {
        Ok(match self {
            Self::Eval { f, at } => {
                session.on(&f, |f| Ok(Output::rows(f.evaluate(&at)?, f.points().components())))?
            }
            Self::Derivative(Along { f, direction }) => {
                session.on(&f, |f| f.derivative(direction))?.into()
            }
            Self::Antiderivative(Along { f, direction }) => {
                Nurbs::from(session.on(&f, |f| Ok(f.as_spline()?.antiderivative(direction)?))?)
                    .into()
            }
            Self::JacobianDeterminant { f } => session.on(&f, Nurbs::jacobian_determinant)?.into(),
            Self::Normal { f } => session.on(&f, Nurbs::normal)?.into(),
            Self::Integral { f } => {
                Output::list(session.on(&f, |f| Ok(f.as_spline()?.integral()?))?)
            }
        })
    }
}
