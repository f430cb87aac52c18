//! The layouts: our own and those of other programs.
//!
//! A *layout* is a program's way of storing a spline. A file may hold several splines, and an
//! [`Entry`] is the place of one, found before any is read.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`native`], [`geomdl`] | reading and writing those layouts of JSON |
//! | [`b_form`], [`pp_form`], [`matlab_writer`] | reading and writing the structs of MATLAB and Octave |
//! | [`geopdes`], [`gismo`] | reading the text of GeoPDEs and the XML of G+Smo |
//! | [`foreign`] | naming what is none of them |
//! | [`json`], [`words`] | parts of a file, with errors that say where they are |
//! | [`nested`], [`array`](mod@array) | nested lists of numbers, and their axes |
//! | [`stored_bases`] | from degrees, knots and numbers to a spline |
//! | [`matrix_market`] | writing matrices |

mod array;
mod b_form;
pub(crate) mod foreign;
mod geomdl;
mod geopdes;
mod gismo;
mod json;
mod matlab_writer;
mod matrix_market;
mod native;
mod nested;
mod pp_form;
mod stored_bases;
mod words;

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};
use std::ops::Range;
use std::str::FromStr;

use serde_json::value::RawValue;
use spline_ops::Nurbs;

use self::geomdl::GeomdlShape;
use self::json::Json;
use self::matlab_writer::MatlabStruct;
pub use self::matrix_market::{write_dense_matrix_market, write_matrix_market};
pub use self::nested::write_array;
pub(crate) use self::nested::write_list;
use self::words::Place;
use crate::error::{Error, Result};
use crate::text::{line_and_column, range_of};

/// How a program stores a spline as JSON. `docs/files.md` describes each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// This project's own, which reads back to an equal spline.
    #[default]
    Native,
    /// That of geomdl's `export_json` and `import_json`.
    Geomdl,
    /// A struct of Octave's nurbs package, whose points have three components.
    Octave,
    /// MATLAB's B-form, or its rB-form for a rational spline.
    Matlab,
}

impl Layout {
    /// Every layout.
    pub const ALL: &[Self] = &[Self::Native, Self::Geomdl, Self::Octave, Self::Matlab];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Native => "native",
            Self::Geomdl => "geomdl",
            Self::Octave => "octave",
            Self::Matlab => "matlab",
        }
    }

    /// What the other program will change when it reads this spline, if anything. Python and the
    /// command line warn of it.
    pub fn warning(self, spline: &Nurbs) -> Option<&'static str> {
        let moves_knots = self == Self::Geomdl && !GeomdlShape::new(spline).ok()?.keeps_its_knots();
        moves_knots.then_some(
            "geomdl's import_json will map the knots onto [0, 1], which changes the parameters",
        )
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let layout = Self::ALL.iter().copied().find(|layout| layout.name() == name);
        layout.ok_or_else(|| Error::UnknownLayout { name: name.to_owned() })
    }
}

/// Where one spline stands in a file, and which module reads it.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    place: Range<usize>,
    format: Format,
}

#[derive(Clone, Copy, Debug)]
enum Format {
    Native,
    Geomdl { variables: usize },
    BForm,
    PpForm,
    Geopdes(geopdes::Dimensions),
    Gismo,
}

/// Finds the splines in a file, whose start tells XML, GeoPDEs' text and JSON apart.
pub(crate) fn entries(text: &mut String) -> Result<Vec<Entry>> {
    let entries = if text.trim_start().starts_with('<') {
        gismo::entries(text)?
    } else if geopdes::is_start(text.trim_start()) {
        geopdes::entries(text)?
    } else {
        json_entries(text)?
    };
    if entries.is_empty() { Err(Error::Empty) } else { Ok(entries) }
}

/// Tells the layout of each object from its keys.
fn json_entries(text: &str) -> Result<Vec<Entry>> {
    let file = Json { file: text, text };
    let objects = match text.trim_start().chars().next() {
        None => return Err(Error::Empty),
        Some('{') => vec![file],
        Some('[') if !text.trim_start()[1..].trim_start().starts_with(['{', ']']) => {
            return Err(foreign::BARE_LIST);
        }
        Some('[') => file.read::<Vec<&RawValue>>()?.into_iter().map(|raw| file.part(raw)).collect(),
        Some(other) => {
            let (line, column) = line_and_column(text, text.len() - text.trim_start().len());
            let cause = format!("a spline is a JSON object, which starts with '{{', not {other:?}");
            return Err(Error::Json { line, column, cause });
        }
    };
    let mut entries = Vec::new();
    for object in objects {
        if !object.text.trim_start().starts_with('{') {
            return Err(foreign::BARE_LIST);
        }
        let keys: BTreeMap<String, &RawValue> = object.read()?;
        let has = |key: &str| keys.contains_key(key);
        foreign::refuse_by_keys(has)?;
        let (parts, format) = if has("shape") {
            let (variables, parts) = geomdl::container(object)?;
            (parts, Format::Geomdl { variables })
        } else if has("form") {
            (vec![object], if has("breaks") { Format::PpForm } else { Format::BForm })
        } else {
            (vec![object], Format::Native)
        };
        entries.extend(parts.iter().map(|part| Entry { place: range_of(text, part.text), format }));
    }
    Ok(entries)
}

impl Entry {
    /// Reads strictly: in JSON, an unknown key is an error.
    pub(crate) fn read(&self, file: &str) -> Result<Nurbs> {
        let text = &file[self.place.clone()];
        let json = Json { file, text };
        let locate = |error| Place::of(file, text).locate(error);
        match self.format {
            Format::Native => native::read(json),
            Format::Geomdl { variables } => geomdl::read(json, variables),
            Format::BForm => b_form::read(json),
            Format::PpForm => pp_form::read(json),
            Format::Geopdes(dimensions) => geopdes::read(file, text, dimensions).map_err(locate),
            Format::Gismo => gismo::read(file, text).map_err(locate),
        }
    }
}

/// A spline as a layout holds it, so that only the stream can still fail.
pub(crate) enum Stored<'a> {
    Native(&'a Nurbs),
    Geomdl(GeomdlShape),
    Struct(MatlabStruct),
}

impl<'a> Stored<'a> {
    pub(crate) fn new(spline: &'a Nurbs, layout: Layout) -> Result<Self> {
        Ok(match layout {
            Layout::Native => Self::Native(spline),
            Layout::Geomdl => Self::Geomdl(GeomdlShape::new(spline)?),
            Layout::Octave => Self::Struct(MatlabStruct::for_octave(spline)?),
            Layout::Matlab => Self::Struct(MatlabStruct::for_matlab(spline)?),
        })
    }

    pub(crate) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Native(spline) => native::write(out, spline),
            Self::Geomdl(shape) => shape.write_json(out),
            Self::Struct(fields) => fields.write_json(out),
        }
    }
}
