//! What `jsonencode` makes of the ppform of MATLAB and Octave, and of its rational twin.
//!
//! Each piece is a polynomial in the distance from its left break, with the highest power first.
//! In one variable `coefs` is `[piece][component][power]`, and in more it is
//! `[component][power][piece][power][piece]…`, with neighbouring pairs of these axes merged.

use std::iter::repeat_n;

use serde::Deserialize;
use serde::de::IgnoredAny;
use spline_core::MAX_DEGREE;
use spline_ops::Nurbs;

use super::array::Array;
use super::build::{Space, check_variables, from_homogeneous};
use super::json::Json;
use super::matlab::{check_dim, degrees};
use super::nested::Knots;
use crate::error::{Error, Result, under};

#[derive(Deserialize, PartialEq)]
enum Form {
    /// From `mkpp`, `ppmak`, `spline`, `pchip` or `csape`.
    #[serde(rename = "pp")]
    Polynomial,
    /// From `rpmak`, with the denominator as the last component.
    #[serde(rename = "rp")]
    Rational,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    form: Form,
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
    let Document { form, breaks: Knots(breaks), coefs, pieces, order, dim, .. } = json.read()?;
    let degrees = degrees(&order)?;
    let pieces = pieces.whole_numbers("pieces")?;
    check_variables("breaks", degrees.len(), breaks.len())?;
    check_variables("pieces", degrees.len(), pieces.len())?;
    check_breaks(&breaks, &pieces)?;
    if let Some(&degree) = degrees.iter().find(|&&degree| degree > MAX_DEGREE) {
        return Err(under("order")(spline_core::Error::DegreeTooHigh { degree }));
    }

    let mut coefs = by_component(coefs, &pieces, &degrees)?;
    let components = coefs.shape[0];
    check_dim(dim, components, form == Form::Rational)?;
    for (d, (breaks, &degree)) in breaks.iter().zip(&degrees).enumerate() {
        coefs = to_bernstein(&coefs, d + 1, breaks, degree);
    }
    let knots = breaks
        .iter()
        .zip(&degrees)
        .map(|(breaks, p)| breaks.iter().flat_map(|&t| repeat_n(t, p + 1)).collect());
    let space = Space::new("breaks", &degrees, knots.collect())?;
    let spline = space.spline("coefs", components, coefs.first_axis_last().values)?;
    if form == Form::Rational { from_homogeneous(&spline) } else { Ok(spline.into()) }
}

fn check_breaks(breaks: &[Vec<f64>], pieces: &[usize]) -> Result<()> {
    let called_for: Vec<usize> = breaks.iter().map(|t| t.len().saturating_sub(1)).collect();
    if pieces != called_for {
        let cause = format!("is {pieces:?}, but `breaks` calls for {called_for:?}");
        return Err(Error::bad_key("pieces", cause));
    }
    if breaks.iter().all(|t| t.is_sorted() && t.first() < t.last()) {
        return Ok(());
    }
    Err(Error::bad_key("breaks", "must increase"))
}

/// The coefficients with an axis for the component, and one of `[power][piece]` for each variable.
fn by_component(coefs: Array, pieces: &[usize], degrees: &[usize]) -> Result<Array> {
    let grid: Vec<usize> = pieces.iter().zip(degrees).map(|(n, p)| n * (p + 1)).collect();
    let components = coefs.values.len() / grid.iter().copied().fold(1, usize::saturating_mul);
    let shape = [&[components], &grid[..]].concat();
    match (pieces, degrees) {
        _ if components == 0 => {}
        (&[n], &[p]) if coefs.has_squeezed_shape(&[n * components, p + 1]) => {
            let stored = Array { values: coefs.values, shape: vec![n, components, p + 1] };
            return Ok(Array { values: stored.permuted([1, 2, 0]).values, shape });
        }
        ([_, _, ..], _) if coefs.has_squeezed_shape(&shape) => {
            return Ok(Array { values: coefs.values, shape });
        }
        _ => {}
    }
    let cause = format!("has shape {:?}, which does not fit `pieces` and `order`", coefs.shape);
    Err(Error::bad_key("coefs", cause))
}

/// Turns one axis from `[power][piece]` into the Bézier coefficients of one piece after another.
///
/// On a piece of width h, Σ aᵢ xⁱ has the coefficients bⱼ = Σᵢ C(j, i) · aᵢ hⁱ / C(p, i).
fn to_bernstein(coefs: &Array, axis: usize, breaks: &[f64], p: usize) -> Array {
    let (pieces, stride) = (breaks.len() - 1, coefs.stride(axis));
    let size = coefs.shape[axis] * stride;
    let mut values = vec![0.0; coefs.values.len()];
    let mut b = vec![0.0; p + 1];
    for line in (0..values.len()).step_by(size).flat_map(|start| start..start + stride) {
        for (piece, ends) in breaks.windows(2).enumerate() {
            for (i, b) in b.iter_mut().enumerate() {
                *b = coefs.values[line + ((p - i) * pieces + piece) * stride];
            }
            // One factor at a time, since hⁱ alone may overflow.
            for i in 1..=p {
                let factor = (ends[1] - ends[0]) * (i as f64 / (p + 1 - i) as f64);
                b[i..].iter_mut().for_each(|b| *b *= factor);
            }
            // Pascal's rule supplies C(j, i).
            for i in 1..=p {
                (i..=p).rev().for_each(|j| b[j] += b[j - 1]);
            }
            for (j, b) in b.iter().enumerate() {
                values[line + (piece * (p + 1) + j) * stride] = *b;
            }
        }
    }
    Array { values, shape: coefs.shape.clone() }
}
