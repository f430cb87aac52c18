//! Writing results.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use spline_core::{SparseMatrix, Spline};
use spline_io::{
    Error, Layout, write_array, write_atomically, write_dense_matrix_market, write_matrix_market,
};
use spline_ops::Nurbs;
use spline_ops::nalgebra::DMatrix;

use crate::arguments::name;

/// What a pipe holds, and so the size of one write.
const PIPE_BYTES: usize = 64 << 10;

/// A result, which is complete before any of it is written.
pub(crate) enum Output {
    Spline(Nurbs, Layout),
    Splines(Vec<Nurbs>),
    Numbers { values: Vec<f64>, shape: Vec<usize> },
    Matrix(SparseMatrix),
    DenseMatrix(DMatrix<f64>),
    Text(String),
}

impl From<Nurbs> for Output {
    fn from(spline: Nurbs) -> Self {
        Self::Spline(spline, Layout::Native)
    }
}

impl From<Spline> for Output {
    fn from(spline: Spline) -> Self {
        Nurbs::from(spline).into()
    }
}

impl Output {
    pub(crate) fn number(value: f64) -> Self {
        Self::Numbers { values: vec![value], shape: Vec::new() }
    }

    pub(crate) fn list(values: Vec<f64>) -> Self {
        Self::Numbers { shape: vec![values.len()], values }
    }

    /// A list of lists of this length.
    pub(crate) fn rows(values: Vec<f64>, len: usize) -> Self {
        Self::Numbers { shape: vec![values.len() / len, len], values }
    }

    /// Writes to a file, or else to standard output.
    pub(crate) fn deliver(&self, path: Option<&Path>) -> Result<()> {
        let written = match self {
            Self::Spline(spline, layout) => match path {
                Some(path) => spline_io::save(path, spline, *layout),
                None => print(|out| spline_io::write_json(out, spline, *layout)),
            },
            Self::Splines(splines) => match path {
                Some(path) => spline_io::save_all(path, splines),
                None => print(|out| spline_io::write_json_all(out, splines)),
            },
            Self::Numbers { values, shape } => {
                send(path, |out| write_array(out, values, shape).and_then(|()| writeln!(out)))
            }
            Self::Matrix(matrix) => send(path, |out| write_matrix_market(out, matrix)),
            Self::DenseMatrix(matrix) => send(path, |out| write_dense_matrix_market(out, matrix)),
            Self::Text(text) => send(path, |out| out.write_all(text.as_bytes())),
        };
        match written {
            // The reader has all that it wants, as with `| head`.
            Err(Error::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            Err(Error::Write(error)) => Err(error).with_context(|| {
                format!("cannot write {}", path.map_or("to standard output".into(), name))
            }),
            written => Ok(written?),
        }
    }
}

fn send(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> spline_io::Result<()> {
    match path {
        Some(path) => write_atomically(path, write).map_err(Error::Write),
        None => print(|out| write(out).map_err(Error::Write)),
    }
}

fn print(write: impl FnOnce(&mut dyn Write) -> spline_io::Result<()>) -> spline_io::Result<()> {
    let mut out = BufWriter::with_capacity(PIPE_BYTES, io::stdout().lock());
    write(&mut out)?;
    out.flush().map_err(Error::Write)
}
