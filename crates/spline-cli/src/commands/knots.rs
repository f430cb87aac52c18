//! The same shape, or nearly, or a part of it, on other knots.

use std::path::PathBuf;

use anyhow::Result;
use clap::Subcommand;

use crate::arguments::{Along, Pair, interval, number};
use crate::output::Output;
use crate::session::Session;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// The same function at a higher degree
    Elevate {
        #[command(flatten)]
        along: Along,
        /// How much to raise the degree
        #[arg(long, value_name = "R", allow_negative_numbers = true)]
        by: usize,
    },
    /// The same function with more knots
    Refine {
        #[command(flatten)]
        along: Along,
        /// The knots to insert
        #[arg(long, value_name = "X,…", required = true, value_delimiter = ',', allow_hyphen_values = true, value_parser = number::<f64>)]
        insert: Vec<f64>,
    },
    /// The same function as Bézier pieces
    ToBezier(Along),
    /// The same function on a part of its domain
    Restrict {
        #[command(flatten)]
        along: Along,
        /// The part to keep
        #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = interval)]
        interval: [f64; 2],
    },
    /// F with one variable fixed: a boundary or an isocurve
    Section {
        #[command(flatten)]
        along: Along,
        /// The value of that variable
        #[arg(long, value_name = "X", allow_hyphen_values = true)]
        at: f64,
    },
    /// The same shape, with one parameter running the other way
    Reverse(Along),
    /// The same shape, with one parameter on another interval
    Remap {
        #[command(flatten)]
        along: Along,
        /// The new domain
        #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = interval)]
        interval: [f64; 2],
    },
    /// F with each knot moved onto a nearby knot of G
    Snap {
        #[command(flatten)]
        pair: Pair,
        /// How far a knot may move
        #[arg(long, value_name = "T", allow_hyphen_values = true)]
        tolerance: f64,
    },
    /// F without the knots that it can spare
    RemoveKnots {
        f: PathBuf,
        /// How far the result may be from F, anywhere
        #[arg(long, value_name = "T", allow_hyphen_values = true)]
        tolerance: f64,
    },
    /// A polynomial spline of a given degree, on few knots
    Approximate {
        f: PathBuf,
        /// For all variables, or for each
        #[arg(long, value_name = "P,…", required = true, value_delimiter = ',', value_parser = number::<usize>)]
        degree: Vec<usize>,
        /// How far the result may be from F, anywhere
        #[arg(long, value_name = "T", allow_hyphen_values = true)]
        tolerance: f64,
    },
}

impl Command {
    pub(super) fn run(self, session: &mut Session) -> Result<Output> {
        let spline = match self {
            Self::Elevate { along: Along { f, direction }, by } => {
                session.on(&f, |f| f.elevate(direction, by))
            }
            Self::Refine { along: Along { f, direction }, insert } => {
                session.on(&f, |f| f.refine(direction, &insert))
            }
            Self::ToBezier(Along { f, direction }) => session.on(&f, |f| f.to_bezier(direction)),
            Self::Restrict { along: Along { f, direction }, interval } => {
                session.on(&f, |f| f.restrict(direction, interval))
            }
            Self::Section { along: Along { f, direction }, at } => {
                session.on(&f, |f| f.section(direction, at))
            }
            Self::Reverse(Along { f, direction }) => session.on(&f, |f| f.reverse(direction)),
            Self::Remap { along: Along { f, direction }, interval } => {
                session.on(&f, |f| f.remap(direction, interval))
            }
            Self::Snap { pair, tolerance } => {
                session.on_pair(&pair, |f, g| f.snap_to(g, tolerance))
            }
            Self::RemoveKnots { f, tolerance } => session.on(&f, |f| f.remove_knots(tolerance)),
            Self::Approximate { f, degree, tolerance } => session.on(&f, |f| {
                let found = match degree[..] {
                    [degree] => f.approximate(degree, tolerance),
                    _ => f.approximate_by_direction(&degree, tolerance),
                };
                Ok(found?.into_spline().into())
            }),
        };
        spline.map(Output::from)
    }
}
