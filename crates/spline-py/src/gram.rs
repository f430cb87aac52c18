//! Gram matrices.

use pyo3::prelude::*;

use crate::call::call;
use crate::knots::{KnotVector, unwrapped};
use crate::sparse::{Csr, csr};
use crate::spline::Nurbs;

#[pyfunction]
pub(crate) fn gram<'py>(
    py: Python<'py>,
    rows: Vec<KnotVector>,
    columns: Vec<KnotVector>,
    derivatives: [Vec<usize>; 2],
    weight: Option<&Nurbs>,
) -> PyResult<Csr<'py>> {
    let (rows, columns) = (unwrapped(rows), unwrapped(columns));
    let matrix = call(py, || {
        let gram =
            spline_ops::Gram::new(&rows, &columns).derivatives(&derivatives[0], &derivatives[1]);
        match weight {
            Some(weight) => gram.weight(weight.0.as_spline()?).assemble(),
            None => gram.assemble(),
        }
    });
    csr(py, matrix?)
}

#[pyfunction]
pub(crate) fn stiffness_matrix(py: Python<'_>, bases: Vec<KnotVector>) -> PyResult<Csr<'_>> {
    csr(py, call(py, || spline_ops::stiffness_matrix(&unwrapped(bases)))?)
}
