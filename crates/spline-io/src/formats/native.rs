//! Our own form. `docs/command-line.md` describes it.

use std::io::{self, Write};

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use spline_core::{KnotVector, Spline};
use spline_ops::Nurbs;

use super::array::{Array, Knots, write_array};
use super::{from_json, knot_vectors};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    degree: Array,
    knots: Knots,
    coefficients: Array,
    weights: Option<Array>,
}

pub(super) fn parse(text: &str) -> Result<Nurbs> {
    let Document { degree, knots, coefficients, weights } = from_json(text)?;
    let bases = knot_vectors("knots", &degree.whole_numbers("degree")?, knots.0)?;
    let grid: Vec<usize> = bases.iter().map(KnotVector::dimension).collect();
    let mismatch = |key, shape| {
        format!(
            "`{key}` has shape {shape:?}, but the knots and degree call for {grid:?} control points"
        )
    };
    let components = match coefficients.shape.strip_prefix(&grid[..]) {
        Some([]) => 1,
        Some(&[components]) => components,
        _ => bail!(mismatch("coefficients", coefficients.shape)),
    };
    let points =
        Spline::tensor(bases, components, coefficients.values).context("`coefficients`")?;
    match weights {
        None => Ok(points.into()),
        Some(weights) if weights.shape != grid => bail!(mismatch("weights", weights.shape)),
        Some(weights) => Nurbs::new(points, weights.values).context("`weights`"),
    }
}

/// Writes our own form.
pub fn write_spline(out: &mut dyn Write, spline: &Nurbs) -> io::Result<()> {
    let (points, bases) = (spline.points(), spline.points().bases());
    let (open, close) = if bases.len() == 1 { ("", "") } else { ("[", "]") };
    let degrees: Vec<String> = bases.iter().map(|basis| basis.degree().to_string()).collect();
    write!(out, "{{\n  \"degree\": {open}{}{close},\n  \"knots\": {open}", degrees.join(", "))?;
    for (i, basis) in bases.iter().enumerate() {
        out.write_all(if i == 0 { b"" } else { b", " })?;
        write_array(out, basis.knots(), &[basis.knots().len()])?;
    }
    write!(out, "{close},\n  \"coefficients\": ")?;
    let shape: Vec<usize> =
        bases.iter().map(KnotVector::dimension).chain([points.components()]).collect();
    write_array(out, points.coefficients(), &shape)?;
    if let Some(weights) = spline.weights() {
        write!(out, ",\n  \"weights\": ")?;
        write_array(out, weights, &shape[..bases.len()])?;
    }
    writeln!(out, "\n}}")
}
