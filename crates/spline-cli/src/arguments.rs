//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use spline_ops::{DEFAULT_TOLERANCE, Method};

/// Exact arithmetic on B-splines and NURBS.
///
/// F and G are JSON files, in this program's form or as geomdl, MATLAB or Octave's nurbs package
/// write them. `-` is standard input, so commands chain.
#[derive(Parser)]
#[command(name = "spline", version)]
pub(crate) struct Arguments {
    /// Write to this file, whole or not at all, instead of standard output
    #[arg(short, long, global = true, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// The product, component by component or of a scalar and a vector
    Multiply {
        #[command(flatten)]
        pair: Pair,
        /// direct, improved, naive or collocation
        #[arg(long, default_value_t)]
        method: Method,
    },
    /// The sum
    Add(Pair),
    /// The dot product
    Dot(Pair),
    /// The cross product, which is a scalar for two components
    Cross(Pair),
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
        #[arg(long, value_name = "X,…", required = true, value_delimiter = ',', allow_hyphen_values = true, value_parser = number)]
        insert: Vec<f64>,
    },
    /// The first derivative
    Derivative(Along),
    /// The integral of each component over the domain
    Integral { f: PathBuf },
    /// The values at points
    Eval {
        f: PathBuf,
        /// The points; for a surface, u and v of each in turn
        #[arg(long, value_name = "X,…", required = true, value_delimiter = ',', allow_hyphen_values = true, value_parser = number)]
        at: Vec<f64>,
    },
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
    /// The least distance between two curves, with bounds
    Distance {
        #[command(flatten)]
        pair: Pair,
        /// How far apart the bounds may be
        #[arg(long, default_value_t = DEFAULT_TOLERANCE, allow_hyphen_values = true)]
        tolerance: f64,
    },
    /// The degree, size, domain and smoothness
    Info { f: PathBuf },
    /// Draw functions, or planar curves with their control polygons, as SVG
    Plot {
        #[arg(value_name = "F", required = true)]
        files: Vec<PathBuf>,
    },
}

#[derive(Args)]
pub(crate) struct Pair {
    pub f: PathBuf,
    pub g: PathBuf,
}

#[derive(Args)]
pub(crate) struct Along {
    pub f: PathBuf,
    /// The variable, counted from 0
    #[arg(long, default_value_t = 0)]
    pub direction: usize,
}

fn number(text: &str) -> Result<f64, std::num::ParseFloatError> {
    text.trim().parse()
}
