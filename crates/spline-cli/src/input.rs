//! Reading splines from files and standard input.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use spline_io::{ReadError, read_text};
use spline_ops::Nurbs;

const MAX_FILE_BYTES: u64 = 1 << 30;

/// What messages and legends call an input.
pub(crate) fn name(path: &Path) -> String {
    if path == "-" {
        "standard input".into()
    } else {
        spline_io::printable(&path.to_string_lossy())
    }
}

/// Remembers what it has read, so that `-` or a pipe can be named twice.
#[derive(Default)]
pub(crate) struct Inputs(Vec<(PathBuf, Nurbs)>);

impl Inputs {
    pub(crate) fn read(&mut self, path: &Path) -> Result<Nurbs> {
        if let Some((_, spline)) = self.0.iter().find(|(read, _)| read == path) {
            return Ok(spline.clone());
        }
        let parsed =
            text(path).map_err(Into::into).and_then(|text| spline_io::formats::parse(&text));
        let spline = parsed.with_context(|| name(path))?;
        self.0.push((path.to_owned(), spline.clone()));
        Ok(spline)
    }
}

fn text(path: &Path) -> Result<String, ReadError> {
    if path == "-" {
        return read_text(io::stdin().lock(), MAX_FILE_BYTES);
    }
    let file = File::open(path)?;
    if file.metadata()?.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge { limit: MAX_FILE_BYTES });
    }
    read_text(file, MAX_FILE_BYTES)
}
