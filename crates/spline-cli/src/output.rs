//! Writing results.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use spline_core::{KnotVector, SparseMatrix};
use spline_ops::{Distance, Nurbs};

use spline_io::formats::{write_array, write_spline};

/// A result, which is complete before any of it is written.
pub(crate) enum Output {
    Spline(Nurbs),
    Numbers { values: Vec<f64>, shape: Vec<usize> },
    Matrix(SparseMatrix),
    Distance(Distance),
    Info(Nurbs),
    Text(String),
}

impl Output {
    pub(crate) fn deliver(&self, path: Option<&Path>) -> Result<()> {
        if let Some(path) = path.filter(|&path| path != "-") {
            let written = spline_io::write_atomically(path, |out| self.write(out));
            return written.with_context(|| format!("cannot write {}", path.display()));
        }
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match self.write(&mut out).and_then(|()| out.flush()) {
            // The reader has all that it wants, as with `| head`.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written.context("cannot write to standard output"),
        }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Spline(spline) => write_spline(out, spline),
            Self::Numbers { values, shape } => {
                write_array(out, values, shape).and_then(|()| writeln!(out))
            }
            Self::Matrix(matrix) => write_matrix_market(out, matrix),
            Self::Distance(found) => writeln!(
                out,
                r#"{{"distance": {:?}, "lower": {:?}, "upper": {:?}, "parameters": {:?}, "converged": {}}}"#,
                found.distance(),
                found.lower(),
                found.upper(),
                found.parameters(),
                found.converged(),
            ),
            Self::Info(spline) => write_info(out, spline),
            Self::Text(text) => out.write_all(text.as_bytes()),
        }
    }
}

fn write_matrix_market(out: &mut dyn Write, matrix: &SparseMatrix) -> io::Result<()> {
    let [rows, columns] = matrix.shape();
    writeln!(out, "%%MatrixMarket matrix coordinate real general")?;
    writeln!(out, "{rows} {columns} {}", matrix.as_csr().2.len())?;
    for row in 0..rows {
        matrix.row(row).try_for_each(|(column, value)| {
            writeln!(out, "{} {} {value:?}", row + 1, column + 1)
        })?;
    }
    Ok(())
}

fn write_info(out: &mut dyn Write, spline: &Nurbs) -> io::Result<()> {
    let points = spline.points();
    let each = |describe: fn(&KnotVector) -> String| {
        points.bases().iter().map(describe).collect::<Vec<_>>().join(" × ")
    };
    let lines = [
        ("variables", points.variables().to_string()),
        ("components", points.components().to_string()),
        ("rational", if spline.as_spline().is_ok() { "no" } else { "yes" }.into()),
        ("degree", each(|basis| basis.degree().to_string())),
        ("coefficients", each(|basis| basis.dimension().to_string())),
        ("spans", each(|basis| (basis.breakpoints().len() - 1).to_string())),
        ("domain", each(|basis| format!("{:?}", basis.domain()))),
        ("smoothness", each(smoothness)),
    ];
    lines.iter().try_for_each(|(name, value)| writeln!(out, "{name:<13}{value}"))
}

/// What the knots guarantee.
fn smoothness(basis: &KnotVector) -> String {
    let [start, end] = basis.domain();
    let inner =
        basis.knots().chunk_by(|a, b| a == b).filter(|copies| start < copies[0] && copies[0] < end);
    match inner.map(<[f64]>::len).max() {
        None => "one piece".into(),
        Some(copies) => {
            basis.degree().checked_sub(copies).map_or("may jump".into(), |k| format!("C{k}"))
        }
    }
}
