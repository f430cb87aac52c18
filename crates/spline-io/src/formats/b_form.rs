//! What `jsonencode` makes of MATLAB's B-form and of a struct of Octave's nurbs package.
//!
//! Both give the degree plus one as `order`, put the component first, and premultiply rational
//! points, with the weights as the last component.

use serde::Deserialize;
use spline_core::Spline;
use spline_ops::Nurbs;
use spline_ops::internal::Homogeneous;

use super::array::{Array, size_of_shape};
use super::json::Json;
use super::nested::Knots;
use super::stored_bases::{StoredBases, check_variable_count};
use crate::error::{Error, Result, under};

#[derive(Clone, Copy, Deserialize, PartialEq)]
enum BFormKind {
    /// MATLAB's `spmak`, whose domain reaches from the first knot to the last. The BB-form is the
    /// same with every knot at full multiplicity.
    #[serde(rename = "B-", alias = "BB")]
    Polynomial,
    /// MATLAB's `rsmak`.
    #[serde(rename = "rB")]
    Rational,
    /// Octave's `nrbmak`, whose domain is SciPy's.
    #[serde(rename = "B-NURBS")]
    Octave,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BForm {
    form: BFormKind,
    knots: Knots,
    coefs: Array,
    number: Array,
    order: Array,
    dim: Option<Array>,
}

pub(super) fn read(json: Json) -> Result<Nurbs> {
    let BForm { form, knots: Knots(knots), coefs, number, order, dim } = json.read()?;
    let degrees = degrees(&order)?;
    check_variable_count("knots", degrees.len(), knots.len())?;
    let grid = number.whole_numbers("number")?;
    check_variable_count("number", degrees.len(), grid.len())?;
    let called_for: Vec<usize> =
        knots.iter().zip(&degrees).map(|(t, p)| t.len().saturating_sub(p + 1)).collect();
    if grid != called_for {
        let cause = format!("is {grid:?}, but `knots` and `order` call for {called_for:?}");
        return Err(Error::bad_key("number", cause));
    }
    let rows = coefs.values.len() / size_of_shape(&grid).max(1);
    let shape = [&[rows], &grid[..]].concat();
    if rows == 0 || !coefs.has_squeezed_shape(&shape) {
        let call = format!("`number` calls for {grid:?} of each component");
        return Err(Error::bad_key("coefs", format!("has shape {:?}, but {call}", coefs.shape)));
    }
    check_dim(dim, rows, form == BFormKind::Rational)?;

    let is_clamped = |(t, &p): (&Vec<f64>, &usize)| {
        t.len() > p && t[0] == t[p] && t[t.len() - 1 - p] == t[t.len() - 1]
    };
    if form == BFormKind::Rational && !knots.iter().zip(&degrees).all(is_clamped) {
        let cause = "of the form rB must repeat each end `order` times, or the denominator \
                     vanishes there";
        return Err(Error::bad_key("knots", cause));
    }
    let values = Array { values: coefs.values, shape }.permuted((1..=grid.len()).chain([0]));
    let values = values.map_err(under("coefs"))?.values;
    if form == BFormKind::Polynomial {
        let spline = Spline::zero_padded_tensor(degrees.into_iter().zip(knots), rows, values);
        return Ok(spline.map_err(under("knots"))?.into());
    }
    let stored = StoredBases::new("knots", &degrees, knots)?.spline("coefs", rows, values)?;
    quotient(&stored)
}

/// The other components over the last.
pub(super) fn quotient(coefs: &Spline) -> Result<Nurbs> {
    if coefs.components() == 1 {
        return Err(Error::bad_key("coefs", "has the weights, but no component beside them"));
    }
    Homogeneous::from_stored(coefs).map_err(under("coefs"))
}

/// The degree of each variable.
pub(super) fn degrees(order: &Array) -> Result<Vec<usize>> {
    let degrees = order.whole_numbers("order")?.into_iter().map(|order| order.checked_sub(1));
    let refusal = || Error::bad_key("order", "is the degree plus one, so it must be at least 1");
    degrees.collect::<Option<_>>().ok_or_else(refusal)
}

/// Checks the size of a value, which may be a matrix. MATLAB does not count the weight in it.
pub(super) fn check_dim(dim: Option<Array>, rows: usize, has_weight: bool) -> Result<()> {
    let Some(dim) = dim else { return Ok(()) };
    let dim = size_of_shape(&dim.whole_numbers("dim")?);
    if dim == rows || (has_weight && dim == rows - 1) {
        return Ok(());
    }
    Err(Error::bad_key("dim", format!("is {dim}, but `coefs` has {rows} component(s)")))
}
