//! What `jsonencode` makes of MATLAB's B-form and of a struct of Octave's nurbs package.
//!
//! Both give the degree plus one as `order`, put the component first, and premultiply rational
//! points, with the weights as the last component.

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use spline_core::Spline;
use spline_ops::Nurbs;

use super::array::{Array, Knots};
use super::{from_json, knot_vectors};

#[derive(Clone, Copy, Deserialize, PartialEq)]
enum Form {
    /// MATLAB's `spmak`, whose domain reaches from the first knot to the last.
    #[serde(rename = "B-")]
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
struct Document {
    form: Form,
    knots: Knots,
    coefs: Array,
    number: Array,
    order: Array,
    dim: Option<Array>,
}

pub(super) fn parse(text: &str) -> Result<Nurbs> {
    let Document { form, knots: Knots(knots), coefs, number, order, dim } = from_json(text)?;
    let (grid, orders) = (number.whole_numbers("number")?, order.whole_numbers("order")?);
    ensure!(!orders.contains(&0), "`order` is the degree plus one, so it must be at least 1");
    let degrees: Vec<usize> = orders.iter().map(|order| order - 1).collect();
    let called_for: Vec<usize> =
        knots.iter().zip(&orders).map(|(t, &order)| t.len().saturating_sub(order)).collect();
    ensure!(
        knots.len() == orders.len() && grid == called_for,
        "`number` is {grid:?}, but `knots` and `order` call for {called_for:?}"
    );

    // `jsonencode` leaves out some axes of length one.
    let count = grid.iter().fold(1, |count: usize, &n| count.saturating_mul(n));
    let rows = coefs.values.len() / count.max(1);
    let squeezed = |shape: &[usize]| shape.iter().copied().filter(|&n| n != 1).collect::<Vec<_>>();
    if rows == 0 || squeezed(&coefs.shape) != squeezed(&[&[rows], &grid[..]].concat()) {
        bail!(
            "`coefs` has shape {:?}, but `number` calls for {grid:?} of each component",
            coefs.shape
        );
    }
    if let Some(dim) = dim {
        let dim = dim.whole_numbers("dim")?.into_iter().fold(1, usize::saturating_mul);
        ensure!(
            rows == dim || (form == Form::Rational && rows - 1 == dim),
            "`dim` is {dim}, but `coefs` has {rows} row(s)"
        );
    }

    let components = rows - usize::from(form != Form::Polynomial);
    let (by_component, weights) = coefs.values.split_at(components * count);
    let points: Vec<f64> =
        (0..count).flat_map(|i| by_component.iter().skip(i).step_by(count).copied()).collect();
    let points = match form {
        Form::Octave => Spline::tensor(knot_vectors("knots", &degrees, knots)?, components, points)
            .context("`coefs`")?,
        _ => Spline::zero_padded_tensor(degrees.into_iter().zip(knots), components, points)
            .context("`knots`")?,
    };
    if form == Form::Polynomial {
        return Ok(points.into());
    }
    ensure!(
        points.coefficients().len() == by_component.len(),
        "`knots` of the form rB must repeat each end `order` times, or the denominator vanishes there"
    );
    Nurbs::from_premultiplied(&points, weights).context("the last row of `coefs`")
}
