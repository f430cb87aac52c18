//! Computing the rows of experiments.

mod galerkin;
mod overlap;
mod product;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::config::Experiment;
use crate::study::Study;
use crate::table::{Cell, Table};

/// The paper's number of evenly spaced points, and ours of random ones.
const GRID_POINTS: usize = 201;
const SCATTERED_POINTS: usize = 2001;

/// A table for each experiment, with the points of all of them computed in parallel.
pub(crate) fn all(experiments: &[Experiment]) -> Result<Vec<Table>> {
    let points = experiments
        .iter()
        .enumerate()
        .flat_map(|(i, e)| e.sweep.iter().map(move |&value| (i, value)));
    let mut points: Vec<(usize, usize)> = points.collect();
    // The dearest go first, so that no thread is left with a long one at the end.
    points.sort_by_key(|&(_, value)| std::cmp::Reverse(value));

    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} points  {elapsed}  {msg}")?;
    let progress = ProgressBar::new(points.len() as u64).with_style(style);
    let rows = points.into_iter().par_bridge().map(|(i, value)| {
        let experiment = &experiments[i];
        progress.set_message(experiment.id.clone());
        let cells = row(experiment, value)
            .with_context(|| format!("{} at {} {value}", experiment.id, experiment.variable));
        progress.inc(1);
        Ok((i, value as u32, cells?))
    });
    let rows: Result<Vec<_>> = rows.collect();
    progress.finish_and_clear();

    let empty = |experiment: &Experiment| Table {
        columns: experiment.header().into_iter().map(String::from).collect(),
        rows: Vec::new(),
    };
    let mut tables: Vec<Table> = experiments.iter().map(empty).collect();
    rows?.into_iter().for_each(|(i, value, cells)| tables[i].rows.push((value, cells)));
    tables.iter_mut().for_each(|table| table.rows.sort_by_key(|row| row.0));
    Ok(tables)
}

fn row(experiment: &Experiment, value: usize) -> Result<Vec<Cell>> {
    let point = Point { seed: experiment.seed, value };
    match &experiment.study {
        Study::Product { f, g, binomials, compare_binomials } => {
            product::row(point, [f, g], *binomials, *compare_binomials)
        }
        Study::MassMatrix { space } => galerkin::mass_row(&space.basis(value)?),
        Study::Poisson { space, solution_power } => {
            galerkin::poisson_row(point, space, *solution_power)
        }
    }
}

/// A line on the worst errors in a table, and on the results that it lacks.
pub(crate) fn summary(table: &Table) -> String {
    let cells = |rows: &[(u32, Vec<Cell>)], prefix: &str| -> Vec<Cell> {
        let named = rows.iter().flat_map(|row| table.columns[1..].iter().zip(&row.1));
        named.filter(|(name, _)| name.starts_with(prefix)).map(|(_, cell)| *cell).collect()
    };
    let worst = |prefix| {
        let largest = cells(&table.rows, prefix).into_iter().flatten().reduce(f64::max);
        largest.map_or("none".into(), |error| format!("{error:.1e}"))
    };
    let (direct, collocation) = (worst("error_direct"), worst("error_collocation"));
    let mut line = format!(
        "{:>3} rows, worst error: direct {direct}, collocation {collocation}",
        table.rows.len()
    );
    for (prefix, what) in [
        ("error_collocation", "collocation broke down"),
        ("error_improved", "Algorithm 4 over budget"),
    ] {
        match table.rows.chunks(1).filter(|row| cells(row, prefix).contains(&None)).count() {
            0 => {}
            rows => line += &format!("; {what} in {rows} row(s)"),
        }
    }
    line
}

/// One point of a sweep.
#[derive(Clone, Copy)]
struct Point {
    seed: u64,
    value: usize,
}

/// What random numbers are for. Each purpose has a stream of its own at each point.
#[derive(Clone, Copy)]
enum Purpose {
    FirstFactor,
    SecondFactor,
    Scattered,
}

impl Point {
    /// Uniform numbers in [0, 1) that depend on nothing but the seed, the point and the purpose.
    fn random(self, purpose: Purpose, count: usize) -> Vec<f64> {
        let mut generator = ChaCha8Rng::seed_from_u64(self.seed);
        generator.set_stream(3 * self.value as u64 + purpose as u64);
        (0..count).map(|_| generator.random()).collect()
    }
}

/// The result of collocation, or nothing if it broke down.
fn unless_breakdown<T>(result: collocation::Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is_breakdown() => Ok(None),
        result => Ok(Some(result?)),
    }
}
