//! Splines as JSON: our own form, and the layouts of other programs.

mod array;
mod geomdl;
mod matlab;
mod native;

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow, bail};
use serde::Deserialize;
use serde::de::IgnoredAny;
use spline_core::KnotVector;
use spline_ops::Nurbs;

pub use self::array::write_array;
pub use self::native::write_spline;

/// Tells the layout from its keys, and reads it strictly.
pub fn parse(text: &str) -> Result<Nurbs> {
    match text.trim_start().chars().next() {
        None => bail!("there is no spline: the input is empty"),
        Some('{') => {}
        Some(other) => bail!(
            "a spline is a JSON object, which starts with '{{', but this starts with {other:?}"
        ),
    }
    let keys: BTreeMap<String, IgnoredAny> = from_json(text)?;
    if keys.contains_key("shape") {
        geomdl::parse(text)
    } else if keys.contains_key("form") {
        matlab::parse(text)
    } else {
        native::parse(text)
    }
}

/// With the place first, as in every other message.
fn from_json<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let (line, column, message) = (error.line(), error.column(), error.to_string());
        let cause =
            message.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&message);
        // A cause can quote a key or a string of any length.
        let cause: String = crate::printable(cause).chars().take(300).collect();
        anyhow!("line {line}, column {column}: {cause}")
    })
}

/// Each variable's knot vector, from what is stored under `key`.
fn knot_vectors(key: &str, degrees: &[usize], knots: Vec<Vec<f64>>) -> Result<Vec<KnotVector>> {
    if degrees.len() != knots.len() {
        bail!("`{key}` has {} knot vector(s) for {} degree(s)", knots.len(), degrees.len());
    }
    let place =
        |d: usize| if degrees.len() == 1 { format!("`{key}`") } else { format!("`{key}[{d}]`") };
    let bases = degrees.iter().zip(knots).enumerate();
    bases
        .map(|(d, (&degree, knots))| KnotVector::new(degree, knots).with_context(|| place(d)))
        .collect()
}
