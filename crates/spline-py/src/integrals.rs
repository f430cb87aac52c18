//! Integrals of splines. Without a tolerance, each takes the library's default.

use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::call::{Array, call};
use crate::spline::Nurbs;

#[pyfunction]
pub(crate) fn integral<'py>(
    py: Python<'py>,
    f: &Nurbs,
    tolerance: Option<f64>,
) -> PyResult<Array<'py>> {
    let totals = call(py, || tolerance.map_or_else(|| f.0.integral(), |t| f.0.integral_within(t)));
    Ok(totals?.into_pyarray(py))
}

#[pyfunction]
pub(crate) fn norm(py: Python<'_>, f: &Nurbs, tolerance: Option<f64>) -> PyResult<f64> {
    call(py, || tolerance.map_or_else(|| f.0.norm(), |t| f.0.norm_within(t)))
}

#[pyfunction]
pub(crate) fn inner_product(
    py: Python<'_>,
    f: &Nurbs,
    g: &Nurbs,
    tolerance: Option<f64>,
) -> PyResult<f64> {
    call(py, || match tolerance {
        Some(tolerance) => f.0.inner_product_within(&g.0, tolerance),
        None => f.0.inner_product(&g.0),
    })
}

/// One for each component, or for all pairs of them.
#[pyfunction]
pub(crate) fn inner_products<'py>(
    py: Python<'py>,
    f: &Nurbs,
    g: &Nurbs,
    pairs: bool,
    tolerance: Option<f64>,
) -> PyResult<Array<'py>> {
    let products = call(py, || match (pairs, tolerance) {
        (false, None) => f.0.inner_products(&g.0),
        (true, None) => f.0.inner_product_matrix(&g.0),
        (false, Some(tolerance)) => f.0.inner_products_within(&g.0, tolerance),
        (true, Some(tolerance)) => f.0.inner_product_matrix_within(&g.0, tolerance),
    });
    Ok(products?.into_pyarray(py))
}
