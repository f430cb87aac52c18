//! What `jsonencode` makes of the ppform of MATLAB and Octave, and of its rational twin.
//!
//! Each piece is a polynomial in the distance from its first break, with the highest power first.
//! In one variable `coefs` is `[piece][component][power]`, and in more it is
//! `[component][power][piece][power][piece]…`, with neighbouring pairs of these axes merged.

use serde::Deserialize;
use serde::de::IgnoredAny;
use spline_ops::{Nurbs, PieceBasis, from_pieces};

use super::array::{Array, size_of_shape};
use super::b_form::{check_dim, degrees, quotient};
use super::json::Json;
use super::nested::Knots;
use super::stored_bases::check_variable_count;
use crate::error::{Error, Result, under};

#[derive(Deserialize, PartialEq)]
enum PpFormKind {
    /// From `mkpp`, `ppmak`, `spline`, `pchip` or `csape`.
    #[serde(rename = "pp")]
    Polynomial,
    /// From `rpmak`, with the denominator as the last component.
    #[serde(rename = "rp")]
    Rational,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PpForm {
    form: PpFormKind,
    breaks: Knots,
    coefs: Array,
    pieces: Array,
    order: Array,
    dim: Option<Array>,
    /// From `interp1`: where `ppval` puts the axis of the points.
    #[serde(rename = "orient")]
    _orient: Option<IgnoredAny>,
}

pub(super) fn read(json: Json) -> Result<Nurbs> {
    let PpForm { form, breaks: Knots(breaks), coefs, pieces, order, dim, .. } = json.read()?;
    let degrees = degrees(&order)?;
    let pieces = pieces.whole_numbers("pieces")?;
    check_variable_count("breaks", degrees.len(), breaks.len())?;
    check_variable_count("pieces", degrees.len(), pieces.len())?;
    check_breaks(&breaks, &pieces)?;

    let coefs = by_component(coefs, &pieces, &degrees)?;
    let components = coefs.shape[0];
    check_dim(dim, components, form == PpFormKind::Rational)?;
    // The powers come to ascend, each piece's together, and the component goes last.
    let axes = (0..degrees.len()).flat_map(|d| [2 * d + 2, 2 * d + 1]).chain([0]);
    let mut coefs = coefs.permuted(axes).map_err(under("coefs"))?;
    (0..degrees.len()).for_each(|d| coefs.reverse(2 * d + 1));
    let variables: Vec<_> = degrees.into_iter().zip(breaks.iter().map(Vec::as_slice)).collect();
    let spline = from_pieces(PieceBasis::Power, &variables, components, &coefs.values, 1)
        .map_err(under("coefs"))?;
    if form == PpFormKind::Rational { quotient(&spline) } else { Ok(spline.into()) }
}

fn check_breaks(breaks: &[Vec<f64>], pieces: &[usize]) -> Result<()> {
    let called_for: Vec<usize> = breaks.iter().map(|t| t.len().saturating_sub(1)).collect();
    if pieces != called_for {
        let cause = format!("is {pieces:?}, but `breaks` calls for {called_for:?}");
        return Err(Error::bad_key("pieces", cause));
    }
    let is_monotone = |t: &Vec<f64>| t.is_sorted() || t.iter().rev().is_sorted();
    if breaks.iter().all(|t| is_monotone(t) && t.first() != t.last()) {
        return Ok(());
    }
    Err(Error::bad_key("breaks", "must increase, or decrease"))
}

/// The coefficients as `[component][power][piece][power][piece]…`.
fn by_component(coefs: Array, pieces: &[usize], degrees: &[usize]) -> Result<Array> {
    let split: Vec<usize> = pieces.iter().zip(degrees).flat_map(|(&n, p)| [p + 1, n]).collect();
    let merged: Vec<usize> = split.chunks(2).map(|pair| pair[0].saturating_mul(pair[1])).collect();
    let components = coefs.values.len() / size_of_shape(&merged);
    match split[..] {
        _ if components == 0 => {}
        [order, n] if coefs.has_squeezed_shape(&[n * components, order]) => {
            let stored = Array { values: coefs.values, shape: vec![n, components, order] };
            return stored.permuted([1, 2, 0]).map_err(under("coefs"));
        }
        [_, _, _, ..] if coefs.has_squeezed_shape(&[&[components], &merged[..]].concat()) => {
            return Ok(Array { values: coefs.values, shape: [&[components], &split[..]].concat() });
        }
        _ => {}
    }
    let cause = format!("has shape {:?}, which does not fit `pieces` and `order`", coefs.shape);
    Err(Error::bad_key("coefs", cause))
}
