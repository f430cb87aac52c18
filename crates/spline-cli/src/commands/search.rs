//! Searches, whose results are JSON objects.

use anyhow::Result;
use clap::Subcommand;
use spline_ops::DEFAULT_TOLERANCE;

use crate::arguments::Pair;
use crate::output::Output;
use crate::session::Session;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// The least distance between two curves, with bounds
    Distance {
        #[command(flatten)]
        pair: Pair,
        /// How far apart the bounds may be
        #[arg(long, default_value_t = DEFAULT_TOLERANCE, allow_hyphen_values = true)]
        tolerance: f64,
    },
}

impl Command {
    pub(super) fn run(self, session: &mut Session) -> Result<Output> {
        let Self::Distance { pair, tolerance } = self;
        let found = session.on_pair(&pair, |f, g| spline_ops::distance(f, g, tolerance))?;
        if !found.converged() {
            let gap = found.upper() - found.lower();
            session.warn(format!("the bounds are {gap:.1e} apart, which is above the tolerance"));
        }
        Ok(Output::Text(
            format!(
                r#"{{"distance": {:?}, "lower": {:?}, "upper": {:?}, "parameters": {:?}, "converged": {}}}"#,
                found.distance(),
                found.lower(),
                found.upper(),
                found.parameters(),
                found.converged(),
            ) + "\n",
        ))
    }
}
