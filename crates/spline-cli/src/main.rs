//! The `spline` command.

mod arguments;
mod input;
mod output;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::Parser;
use spline_io::plot;
use spline_ops::{Gram, Nurbs};

use crate::arguments::{Along, Arguments, Command, Pair};
use crate::input::{Inputs, name};
use crate::output::Output;

fn main() -> ExitCode {
    let Arguments { output, command } = Arguments::parse();
    match compute(command, output.as_deref()).and_then(|result| result.deliver(output.as_deref())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn compute(command: Command, output: Option<&Path>) -> Result<Output> {
    Ok(match command {
        Command::Multiply { pair, method } => {
            Output::Spline(on_pair(&pair, |f, g| f.multiply_with(g, method))?)
        }
        Command::Add(pair) => Output::Spline(on_pair(&pair, Nurbs::add)?),
        Command::Dot(pair) => Output::Spline(on_pair(&pair, Nurbs::dot)?),
        Command::Cross(pair) => Output::Spline(on_pair(&pair, Nurbs::cross)?),
        Command::Elevate { along: Along { f, direction }, by } => {
            Output::Spline(on(&f, |f| f.elevate(direction, by))?)
        }
        Command::Refine { along: Along { f, direction }, insert } => {
            Output::Spline(on(&f, |f| f.refine(direction, &insert))?)
        }
        Command::Derivative(Along { f, direction }) => {
            Output::Spline(on(&f, |f| f.derivative(direction))?)
        }
        Command::Integral { f } => {
            let values = on(&f, |f| Ok(f.as_spline()?.integral()?))?;
            Output::Numbers { shape: vec![values.len()], values }
        }
        Command::Eval { f, at } => on(&f, |f| {
            let shape = vec![at.len() / f.points().variables(), f.points().components()];
            Ok(Output::Numbers { values: f.evaluate(&at)?, shape })
        })?,
        Command::Gram { f, g, derivatives, weight } => {
            gram([&f, g.as_ref().unwrap_or(&f)], &derivatives, weight.as_deref())?
        }
        Command::Distance { pair, tolerance } => {
            let found = on_pair(&pair, |f, g| spline_ops::distance(f, g, tolerance))?;
            if !found.converged() {
                let gap = found.upper() - found.lower();
                let _ = writeln!(
                    io::stderr(),
                    "warning: the bounds are {gap:.1e} apart, which is above the tolerance"
                );
            }
            Output::Distance(found)
        }
        Command::Info { f } => Output::Info(Inputs::default().read(&f)?),
        Command::Plot { files } => {
            output.map(plot::check_extension).transpose()?;
            let mut inputs = Inputs::default();
            let named = files.iter().map(|path| Ok((name(path), inputs.read(path)?)));
            Output::Text(plot::svg(&named.collect::<Result<Vec<_>>>()?)?)
        }
    })
}

fn on<T>(path: &Path, operation: impl FnOnce(&Nurbs) -> spline_ops::Result<T>) -> Result<T> {
    operation(&Inputs::default().read(path)?).with_context(|| name(path))
}

fn on_pair<T>(
    pair: &Pair,
    operation: impl FnOnce(&Nurbs, &Nurbs) -> spline_ops::Result<T>,
) -> Result<T> {
    let mut inputs = Inputs::default();
    operation(&inputs.read(&pair.f)?, &inputs.read(&pair.g)?)
        .with_context(|| format!("{} and {}", name(&pair.f), name(&pair.g)))
}

fn gram(paths: [&Path; 2], derivatives: &[usize], weight: Option<&Path>) -> Result<Output> {
    let mut inputs = Inputs::default();
    let mut polynomial =
        |path: &Path| inputs.read(path)?.as_spline().cloned().with_context(|| name(path));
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
