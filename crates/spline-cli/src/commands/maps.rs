//! Linear operations as matrices on coefficients, in Matrix Market format.

use std::path::PathBuf;

use anyhow::Result;
use clap::Subcommand;
use spline_core::{BasisMap, KnotVector};

use crate::arguments::{Along, Pair, number};
use crate::output::Output;
use crate::session::Session;

#[derive(Subcommand)]
#[allow(clippy::enum_variant_names, reason = "they are the names of the commands")]
pub(crate) enum Command {
    /// The matrix of multiplying the splines on the knots of a file by a scalar F
    ProductMatrix { f: PathBuf, space: PathBuf },
    /// The matrix of `derivative`, for the knots of one variable of F
    DerivativeMatrix {
        #[command(flatten)]
        along: Along,
        /// How often to differentiate
        #[arg(long, default_value_t = 1, value_name = "N", allow_negative_numbers = true)]
        nu: usize,
    },
    /// The matrix of `refine`, for the knots of one variable of F
    RefinementMatrix {
        #[command(flatten)]
        along: Along,
        /// The knots to insert
        #[arg(long, value_name = "X,…", required = true, value_delimiter = ',', allow_hyphen_values = true, value_parser = number::<f64>)]
        insert: Vec<f64>,
    },
    /// The matrix of `elevate`, for the knots of one variable of F
    ElevationMatrix {
        #[command(flatten)]
        along: Along,
        /// How much to raise the degree
        #[arg(long, value_name = "R", allow_negative_numbers = true)]
        by: usize,
    },
}

impl Command {
    pub(super) fn run(self, session: &mut Session) -> Result<Output> {
        match self {
            Self::ProductMatrix { f, space } => session.on_pair(&Pair { f, g: space }, |f, g| {
                Ok(Output::Matrix(f.as_spline()?.product_matrix(g.as_spline()?.bases())?))
            }),
            Self::DerivativeMatrix { along, nu } => {
                matrix(session, along, |basis| basis.derivative_matrix(nu))
            }
            Self::RefinementMatrix { along, insert } => {
                matrix(session, along, |basis| basis.refinement_matrix(&insert))
            }
            Self::ElevationMatrix { along, by } => {
                matrix(session, along, |basis| basis.elevation_matrix(by))
            }
        }
    }
}

fn matrix(
    session: &mut Session,
    Along { f, direction }: Along,
    map: impl FnOnce(&KnotVector) -> spline_core::Result<BasisMap>,
) -> Result<Output> {
    session.on(&f, |f| {
        let bases = f.as_spline()?.bases();
        let missing = spline_core::Error::NoSuchDirection { direction, variables: bases.len() };
        Ok(Output::Matrix(map(bases.get(direction).ok_or(missing)?)?.matrix))
    })
}
