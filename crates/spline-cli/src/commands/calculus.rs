//! Values, derivatives and integrals.

use std::num::ParseFloatError;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand, ValueEnum};
use spline_ops::Nurbs;

use crate::arguments::{Along, Pair, number, numbers};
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
        /// What to do outside the domain
        #[arg(long, value_enum, default_value_t)]
        outside: Outside,
    },
    /// The values at every combination of coordinates
    OnGrid {
        f: PathBuf,
        /// The coordinates of one variable; give it once for each
        #[arg(long, value_name = "X,…", required = true, allow_hyphen_values = true, value_parser = axis)]
        at: Vec<Axis>,
        /// What to do outside the domain
        #[arg(long, value_enum, default_value_t)]
        outside: Outside,
    },
    /// The first or a higher derivative
    Derivative {
        #[command(flatten)]
        along: Along,
        /// How often to differentiate
        #[arg(long, default_value_t = 1, value_name = "N", allow_negative_numbers = true)]
        nu: usize,
    },
    /// The antiderivative that starts from zero
    Antiderivative(Along),
    /// The Jacobian determinant of a planar patch or a volume
    JacobianDeterminant { f: PathBuf },
    /// The normal field of a surface in space, whose length is the area element
    Normal { f: PathBuf },
    /// The integral of each component over the domain
    Integral {
        f: PathBuf,
        #[command(flatten)]
        accuracy: RationalTolerance,
    },
    /// The integral over one variable, as a spline in the others
    IntegralAlong(Along),
    /// The L² norm
    Norm {
        f: PathBuf,
        #[command(flatten)]
        accuracy: RationalTolerance,
    },
    /// The L² inner product, summed over the components
    InnerProduct(Factors),
    /// The L² inner product of each component of F with the same one of G
    InnerProducts(Factors),
    /// The L² inner product of each component of F with each one of G
    InnerProductMatrix(Factors),
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Outside {
    #[default]
    Error,
    Extrapolate,
    Periodic,
}

#[derive(Clone)]
pub(crate) struct Axis(Vec<f64>);

#[derive(Args)]
pub(crate) struct RationalTolerance {
    /// The relative error allowed for a rational spline, 1e-12 by default; others are exact
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,
}

#[derive(Args)]
pub(crate) struct Factors {
    #[command(flatten)]
    pair: Pair,
    #[command(flatten)]
    accuracy: RationalTolerance,
}

impl Command {
    pub(super) fn run(self, session: &mut Session) -> Result<Output> {
        match self {
            Self::Eval { f, at, outside } => {
                if let Outside::Extrapolate = outside {
                    session.warn_of_doubts(&f, |f, direction| {
                        let axis = at.iter().skip(direction).step_by(f.points().variables());
                        f.doubtful_extrapolation(direction, &axis.copied().collect::<Vec<_>>())
                    })?;
                }
                session.on(&f, |f| {
                    let values = f.evaluate_beyond(&at, outside.into())?;
                    Ok(Output::rows(values, f.points().components()))
                })
            }
            Self::OnGrid { f, at, outside } => {
                let axes: Vec<&[f64]> = at.iter().map(|axis| axis.0.as_slice()).collect();
                if let Outside::Extrapolate = outside {
                    session.warn_of_doubts(&f, |f, direction| {
                        f.doubtful_extrapolation(direction, axes.get(direction).unwrap_or(&&[][..]))
                    })?;
                }
                session.on(&f, |f| {
                    let shape = axes.iter().map(|axis| axis.len()).chain([f.points().components()]);
                    let values = f.on_grid_beyond(&axes, outside.into())?;
                    Ok(Output::Numbers { values, shape: shape.collect() })
                })
            }
            Self::Derivative { along: Along { f, direction }, nu } => {
                session.warn_of_slivers(&f, Some(direction), nu)?;
                session.on(&f, |f| f.nth_derivative(direction, nu).map(Output::from))
            }
            Self::Antiderivative(Along { f, direction }) => {
                session.on(&f, |f| Ok(f.as_spline()?.antiderivative(direction)?.into()))
            }
            Self::JacobianDeterminant { f } => {
                session.warn_of_slivers(&f, None, 1)?;
                session.on(&f, Nurbs::jacobian_determinant).map(Output::from)
            }
            Self::Normal { f } => {
                session.warn_of_slivers(&f, None, 1)?;
                session.on(&f, Nurbs::normal).map(Output::from)
            }
            Self::Integral { f, accuracy: RationalTolerance { tolerance } } => session
                .on(&f, |f| tolerance.map_or_else(|| f.integral(), |t| f.integral_within(t)))
                .map(Output::list),
            Self::IntegralAlong(Along { f, direction }) => {
                session.on(&f, |f| Ok(f.as_spline()?.integral_along(direction)?.into()))
            }
            Self::Norm { f, accuracy: RationalTolerance { tolerance } } => session
                .on(&f, |f| tolerance.map_or_else(|| f.norm(), |t| f.norm_within(t)))
                .map(Output::number),
            Self::InnerProduct(factors) => factors
                .apply(session, Nurbs::inner_product, Nurbs::inner_product_within)
                .map(Output::number),
            Self::InnerProducts(factors) => factors
                .apply(session, Nurbs::inner_products, Nurbs::inner_products_within)
                .map(Output::list),
            Self::InnerProductMatrix(factors) => {
                let values = factors.apply(
                    session,
                    Nurbs::inner_product_matrix,
                    Nurbs::inner_product_matrix_within,
                )?;
                Ok(Output::rows(values, session.read(&factors.pair.g)?.points().components()))
            }
        }
    }
}

impl Factors {
    fn apply<T>(
        &self,
        session: &mut Session,
        by_default: fn(&Nurbs, &Nurbs) -> spline_ops::Result<T>,
        within: fn(&Nurbs, &Nurbs, f64) -> spline_ops::Result<T>,
    ) -> Result<T> {
        session.on_pair(&self.pair, |f, g| match self.accuracy.tolerance {
            None => by_default(f, g),
            Some(tolerance) => within(f, g, tolerance),
        })
    }
}

impl From<Outside> for spline_core::Outside {
    fn from(outside: Outside) -> Self {
        match outside {
            Outside::Error => Self::Error,
            Outside::Extrapolate => Self::Extrapolate,
            Outside::Periodic => Self::Periodic,
        }
    }
}

fn axis(text: &str) -> Result<Axis, ParseFloatError> {
    numbers(text).map(Axis)
}
