//! The arguments that say which B-splines a matrix is for.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use spline_core::KnotVector;
use spline_ops::{Nurbs, Space};

use crate::arguments::{name, number};
use crate::session::Session;

#[derive(Args)]
pub(crate) struct SpaceOptions {
    /// With --spans, in place of the file's own knots: the degree, for all variables or for each
    #[arg(long, value_name = "P,…", value_delimiter = ',', requires = "spans", value_parser = number::<usize>)]
    degree: Vec<usize>,
    /// With --degree: this many equal spans on the file's domain, for all variables or for each
    #[arg(long, value_name = "N,…", value_delimiter = ',', requires = "degree", value_parser = number::<usize>)]
    spans: Vec<usize>,
    /// The variables, from 0, in which the space is periodic on its breakpoints
    #[arg(long, value_name = "D,…", value_delimiter = ',', value_parser = number::<usize>)]
    periodic: Vec<usize>,
}

impl SpaceOptions {
    /// The space of a file, as these options change it.
    pub(crate) fn read(&self, session: &mut Session, path: &Path) -> Result<Space> {
        self.of(&session.read(path)?).with_context(|| name(path))
    }

    /// The space of every shape in one file after another.
    pub(crate) fn read_all(&self, session: &mut Session, paths: &[PathBuf]) -> Result<Vec<Space>> {
        let mut spaces = Vec::new();
        for path in paths {
            for (name, spline) in session.read_named(path)? {
                spaces.push(self.of(&spline).context(name)?);
            }
        }
        Ok(spaces)
    }

    fn of(&self, spline: &Nurbs) -> Result<Space> {
        if self.degree.is_empty() && spline.as_spline().is_err() {
            bail!(
                "a space needs a polynomial spline; `spline denominator` gives one on the same \
                 knots, and --degree with --spans a space on the same domain"
            );
        }
        let bases = spline.points().bases();
        let variables = bases.len();
        if let Some(&direction) = self.periodic.iter().find(|&&d| d >= variables) {
            bail!(spline_core::Error::NoSuchDirection { direction, variables });
        }
        let mut factors = Vec::new();
        for (d, basis) in bases.iter().enumerate() {
            let pick = |flag: &str, counts: &[usize]| match counts.len() {
                1 => Ok(counts[0]),
                len if len == variables => Ok(counts[d]),
                _ => bail!("{flag} needs one number, or one for each of {variables} variable(s)"),
            };
            let mut basis = basis.clone();
            if !self.degree.is_empty() {
                let degree = pick("--degree", &self.degree)?;
                basis = uniform(degree, pick("--spans", &self.spans)?, &basis)?;
            }
            let is_periodic = self.periodic.contains(&d);
            factors.push(if is_periodic { periodic(&basis) } else { Space::new([basis]) }?);
        }
        Ok(Space::tensor(factors)?)
    }
}

fn uniform(degree: usize, spans: usize, like: &KnotVector) -> spline_core::Result<KnotVector> {
    let [start, end] = like.domain();
    let mut knots = KnotVector::uniform(degree, spans)?.into_knots();
    knots.iter_mut().for_each(|t| *t = if *t == 1.0 { end } else { start + (end - start) * *t });
    KnotVector::new(degree, knots)
}

/// With the same knots inside the domain, and a simple one at the seam.
fn periodic(basis: &KnotVector) -> spline_ops::Result<Space> {
    let [start, end] = basis.domain();
    Space::periodic(basis.degree(), &[&[start], basis.between([start, end]), &[end]].concat())
}
