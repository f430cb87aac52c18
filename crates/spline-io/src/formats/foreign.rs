//! Naming what people give us in place of a spline's JSON, and the conversion that would work.

use crate::error::{Error, Result};

/// One line of IGES, which has its mark in column 73.
pub(crate) const SIGNATURE_BYTES: u64 = 80;

pub(super) const BARE_LIST: Error = Error::WrongLayout {
    found: "a list of values, or SciPy's (t, c, k)",
    remedy: r#"a spline is an object: {"degree": k, "knots": t, "coefficients": c}"#,
};

const FROM_MATLAB: &str = "there, write the text of jsonencode(spline) to a file";
const FROM_PYTHON: &str = "load it in Python, and write it with spline_products.save";
const FROM_CAD: &str =
    "read it with OpenCASCADE, and convert each shape with spline_products.from_occ and save";

/// Refuses a file whose first bytes are those of another format.
pub(crate) fn refuse_by_signature(start: &[u8]) -> Result<()> {
    let starts = |signature: &[u8]| start.starts_with(signature);
    let (found, remedy) = match start {
        _ if starts(b"MATLAB ") => ("a MAT-file of MATLAB", FROM_MATLAB),
        _ if starts(b"# Created by Octave") || starts(b"Octave-1-") => {
            ("a workspace of Octave", FROM_MATLAB)
        }
        _ if starts(b"%%MatrixMarket") => ("a matrix", "give the spline that it came from"),
        [b'%', ..] => ("a script for MATLAB or Octave", FROM_MATLAB),
        _ if starts(b"\x93NUMPY") || starts(b"PK\x03\x04") => ("a NumPy or zip file", FROM_PYTHON),
        [0x80, 2..=5, ..] => ("a pickle", FROM_PYTHON),
        _ if starts(b"ISO-10303-21") => ("a STEP file", FROM_CAD),
        _ if start.get(72) == Some(&b'S') && start.ends_with(b"1") && !start.contains(&b'"') => {
            ("an IGES file", FROM_CAD)
        }
        [0x1f, 0x8b, ..] => ("a compressed file", "unpack it with gunzip"),
        _ => return Ok(()),
    };
    Err(Error::WrongLayout { found, remedy })
}

/// Refuses an object whose keys are those of a layout that we do not read.
pub(super) fn refuse_by_keys(has: impl Fn(&str) -> bool) -> Result<()> {
    let (found, remedy) = if has("t") && has("c") && has("k") {
        ("SciPy's t, c and k", "name them `knots`, `coefficients` and `degree`")
    } else if has("x") && has("c") {
        ("SciPy's PPoly", FROM_PYTHON)
    } else if has("centers") && has("form") {
        ("MATLAB's stform, which is not a piecewise polynomial", "fit one with spap2 or csaps")
    } else if has("control_points") && (has("knotvector") || has("knotvector_u")) {
        let remedy = r#"wrap it as {"shape": {"type": "curve" or "surface", "data": [it]}}"#;
        ("one shape out of a geomdl file", remedy)
    } else if has("coefs") && !has("form") {
        ("a struct of MATLAB or Octave without its `form`", FROM_MATLAB)
    } else if has("converged") {
        ("the result of a search", "give the spline that it came from")
    } else {
        return Ok(());
    };
    Err(Error::WrongLayout { found, remedy })
}
