//! One run of the command: its inputs, its warnings and where its result goes.

use std::fs;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use spline_core::Sliver;
use spline_io::Shapes;
use spline_ops::Nurbs;

use crate::arguments::{Pair, name};
use crate::output::Output;
use crate::progress::Progress;

#[derive(Default)]
pub(crate) struct Session {
    output: Option<PathBuf>,
    /// The shape to take from a file that holds several.
    index: Option<usize>,
    /// What has been read, so that `-` or a pipe can be named twice.
    files: Vec<(PathBuf, Shapes)>,
    /// What has been parsed, by the argument that named it.
    splines: Vec<(PathBuf, Nurbs)>,
    warnings: Vec<String>,
    progress: Progress,
}

impl Session {
    pub(crate) fn new(output: Option<PathBuf>, index: Option<usize>) -> Self {
        let output = output.filter(|path| path != Path::new("-"));
        Self { output, index, ..Self::default() }
    }

    /// The file that the result goes to.
    pub(crate) fn output(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    /// The one spline that an argument stands for.
    pub(crate) fn read(&mut self, path: &Path) -> Result<Nurbs> {
        if let Some((_, spline)) = self.splines.iter().find(|(read, _)| read == path) {
            return Ok(spline.clone());
        }
        let (shapes, picked) = self.open(path)?;
        if picked.len() > 1 {
            let count = picked.len();
            bail!("{} holds {count} shapes; pick one as FILE#0 or with --index 0", name(path));
        }
        let spline = shapes.get(picked.start).with_context(|| name(path))?;
        self.splines.push((path.to_owned(), spline.clone()));
        Ok(spline)
    }

    /// Every spline that an argument stands for, with a name that picks it.
    pub(crate) fn read_named(&mut self, path: &Path) -> Result<Vec<(String, Nurbs)>> {
        let (shapes, picked) = self.open(path)?;
        let is_one = picked.len() == 1;
        let named = picked.map(|index| {
            let name = if is_one { name(path) } else { format!("{}#{index}", name(path)) };
            let spline = shapes.get(index).with_context(|| name.clone())?;
            Ok((name, spline))
        });
        named.collect()
    }

    /// Every spline of one argument after another.
    pub(crate) fn read_all(&mut self, paths: &[impl AsRef<Path>]) -> Result<Vec<Nurbs>> {
        let mut splines = Vec::new();
        for path in paths {
            splines.extend(self.read_named(path.as_ref())?.into_iter().map(|(_, spline)| spline));
        }
        Ok(splines)
    }

    /// The shapes in a file, and those of them that are meant.
    fn open(&mut self, argument: &Path) -> Result<(&Shapes, Range<usize>)> {
        let (path, index) = split_index(argument);
        let known = self.files.iter().position(|(read, _)| read == path);
        if known.is_none() {
            // Earlier in a pipeline, another command has the terminal while we wait for it.
            if path != "-" && path.is_file() {
                self.progress.stage(format!("reading {}", name(path)));
            } else {
                self.progress.stop();
            }
            let shapes =
                if path == "-" { Shapes::read(io::stdin().lock()) } else { Shapes::open(path) };
            self.files.push((path.to_owned(), shapes.with_context(|| name(path))?));
            self.progress.stage("working".into());
        }
        let shapes = &self.files[known.unwrap_or(self.files.len() - 1)].1;
        let index = index.or(self.index.filter(|_| shapes.count() > 1));
        Ok((shapes, index.map_or(0..shapes.count(), |index| index..index.saturating_add(1))))
    }

    /// Applies an operation, and names the file in its error.
    pub(crate) fn on<T>(
        &mut self,
        path: &Path,
        operation: impl FnOnce(&Nurbs) -> spline_ops::Result<T>,
    ) -> Result<T> {
        operation(&self.read(path)?).with_context(|| name(path))
    }

    pub(crate) fn on_pair<T>(
        &mut self,
        Pair { f, g }: &Pair,
        operation: impl FnOnce(&Nurbs, &Nurbs) -> spline_ops::Result<T>,
    ) -> Result<T> {
        operation(&self.read(f)?, &self.read(g)?)
            .with_context(|| format!("{} and {}", name(f), name(g)))
    }

    /// Keeps a warning until the result is out, so that a failure has one message only.
    pub(crate) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// Warns of knots that spoil derivative `nu` in one direction, or else in any.
    pub(crate) fn warn_of_slivers(
        &mut self,
        path: &Path,
        direction: Option<usize>,
        nu: usize,
    ) -> Result<()> {
        self.warn_of_doubts(path, |f, d| match direction.is_none_or(|only| d == only) {
            true => f.doubtful_sliver(d, nu),
            false => Ok(None),
        })
    }

    /// Warns of the knots that `doubt` names in each direction.
    pub(crate) fn warn_of_doubts(
        &mut self,
        path: &Path,
        doubt: impl Fn(&Nurbs, usize) -> spline_ops::Result<Option<Sliver>>,
    ) -> Result<()> {
        let spline = self.read(path)?;
        for direction in 0..spline.points().variables() {
            // What fails here fails in the operation too, which says so in its own terms.
            if let Ok(Some(sliver)) = doubt(&spline, direction) {
                self.warn(format!("{}: {sliver}", name(path)));
            }
        }
        Ok(())
    }

    pub(crate) fn deliver(mut self, result: &Output) -> Result<()> {
        match &self.output {
            Some(path) if !path.starts_with("/dev") => {
                self.progress.stage(format!("writing {}", name(path)));
            }
            _ => self.progress.stop(),
        }
        result.deliver(self.output())?;
        self.progress.stop();
        for warning in &self.warnings {
            let _ = writeln!(io::stderr(), "warning: {warning}");
        }
        Ok(())
    }
}

/// `FILE#N` is a shape in FILE, unless a file has that very name.
fn split_index(argument: &Path) -> (&Path, Option<usize>) {
    let parts = argument.to_str().and_then(|text| text.rsplit_once('#'));
    match parts.map(|(path, index)| (path, index.parse())) {
        Some((path, Ok(index))) if fs::symlink_metadata(argument).is_err() => {
            (Path::new(path), Some(index))
        }
        _ => (argument, None),
    }
}
