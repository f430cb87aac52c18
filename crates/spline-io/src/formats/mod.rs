//! The layouts: our own and those of other programs.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`native`], [`geomdl`], [`matlab`], [`piecewise`] | one layout each |
//! | [`fields`] | writing the structs of MATLAB and Octave |
//! | [`foreign`] | naming what is none of them |
//! | [`json`], [`nested`], [`array`](mod@array) | located errors, nested lists, and their axes |
//! | [`build`] | from degrees, knots and numbers to a spline |

mod array;
mod build;
mod fields;
pub(crate) mod foreign;
mod geomdl;
mod json;
mod matlab;
mod matrix_market;
mod native;
mod nested;
mod piecewise;

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};
use std::ops::Range;
use std::str::FromStr;

use serde_json::value::RawValue;
use spline_ops::Nurbs;

use self::json::Json;
pub use self::matrix_market::write_matrix_market;
pub use self::nested::write_array;
use crate::error::{Error, Result};
use crate::text::line_and_column;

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

/// Where one spline stands in a file, and which reader takes it.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    place: Range<usize>,
    reader: Reader,
}

#[derive(Clone, Copy, Debug)]
enum Reader {
    Native,
    Geomdl { variables: usize },
    Matlab,
    Piecewise,
}

/// Finds the splines in a file, and tells the layout of each from its keys.
pub(crate) fn entries(text: &str) -> Result<Vec<Entry>> {
    let file = Json::new(text, 0..text.len());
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
        if !object.text().trim_start().starts_with('{') {
            return Err(foreign::BARE_LIST);
        }
        let keys: BTreeMap<String, &RawValue> = object.read()?;
        let has = |key: &str| keys.contains_key(key);
        foreign::refuse_by_keys(has)?;
        let (parts, reader) = if has("shape") {
            let (variables, parts) = geomdl::container(object)?;
            (parts, Reader::Geomdl { variables })
        } else if has("form") {
            (vec![object], if has("breaks") { Reader::Piecewise } else { Reader::Matlab })
        } else {
            (vec![object], Reader::Native)
        };
        entries.extend(parts.iter().map(|part| Entry { place: part.place(), reader }));
    }
    if entries.is_empty() { Err(Error::Empty) } else { Ok(entries) }
}

impl Entry {
    /// Reads strictly: an unknown key is an error.
    pub(crate) fn read(&self, text: &str) -> Result<Nurbs> {
        let json = Json::new(text, self.place.clone());
        match self.reader {
            Reader::Native => native::read(json),
            Reader::Geomdl { variables } => geomdl::read(json, variables),
            Reader::Matlab => matlab::read(json),
            Reader::Piecewise => piecewise::read(json),
        }
    }
}

/// A spline as a layout holds it, so that only the stream can still fail.
pub(crate) enum Stored<'a> {
    Native(&'a Nurbs),
    Geomdl(geomdl::Shape<'a>),
    Struct(fields::Fields),
}

impl<'a> Stored<'a> {
    pub(crate) fn new(spline: &'a Nurbs, layout: Layout) -> Result<Self> {
        Ok(match layout {
            Layout::Native => Self::Native(spline),
            Layout::Geomdl => Self::Geomdl(geomdl::Shape::new(spline)?),
            Layout::Octave => Self::Struct(fields::Fields::for_octave(spline)?),
            Layout::Matlab => Self::Struct(fields::Fields::for_matlab(spline)?),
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
