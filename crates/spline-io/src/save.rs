//! Writing splines.

use std::io::Write;
use std::path::Path;

use spline_ops::Nurbs;

use crate::error::{Error, Result};
use crate::formats::{Layout, Stored};
use crate::write::write_atomically;

/// Writes a spline as JSON, whole or not at all, as [`write_atomically`] does.
///
/// For Octave and MATLAB, a name that ends in `.m` gets a script instead, which defines `nrb` or
/// `sp`. Unlike Octave's `jsondecode`, running it keeps every bit.
///
/// # Errors
/// [`Error::DoesNotFit`] if the layout cannot hold the spline.
pub fn save(path: impl AsRef<Path>, spline: &Nurbs, layout: Layout) -> Result<()> {
    let path = path.as_ref();
    let stored = Stored::new(spline, layout)?;
    let written = write_atomically(path, |out| match &stored {
        Stored::Struct(fields) if path.extension().is_some_and(|extension| extension == "m") => {
            fields.write_script(out)
        }
        _ => stored.write_json(out),
    });
    written.map_err(Error::Write)
}

/// Writes the JSON of [`save`] to a stream, which had best be buffered. Nothing is written if the
/// layout cannot hold the spline.
pub fn write_json(out: &mut dyn Write, spline: &Nurbs, layout: Layout) -> Result<()> {
    Stored::new(spline, layout)?.write_json(out).map_err(Error::Write)
}
