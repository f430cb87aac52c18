//! Polynomial splines as the arrays that SciPy holds.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use spline_core::Spline;
use spline_ops::PieceBasis;

use crate::call::{Array, call, slices};

/// The degrees, the knots and the flat coefficients.
pub(crate) type Arrays<'py> = (Vec<usize>, Vec<Array<'py>>, Array<'py>);

/// Hands a spline to NumPy with no copy.
pub(crate) fn into_arrays(py: Python<'_>, f: Spline) -> Arrays<'_> {
    let (bases, _, coefficients) = f.into_parts();
    let degrees = bases.iter().map(|basis| basis.degree()).collect();
    let knots = bases.into_iter().map(|basis| basis.into_knots().into_pyarray(py)).collect();
    (degrees, knots, coefficients.into_pyarray(py))
}

#[pyfunction]
pub(crate) fn from_pieces<'py>(
    py: Python<'py>,
    bernstein: bool,
    degrees: Vec<usize>,
    breakpoints: Vec<PyReadonlyArray1<f64>>,
    components: usize,
    coefficients: PyReadonlyArray1<f64>,
    multiplicity: usize,
) -> PyResult<Arrays<'py>> {
    let basis = if bernstein { PieceBasis::Bernstein } else { PieceBasis::Power };
    let variables: Vec<_> = degrees.into_iter().zip(slices(&breakpoints)?).collect();
    let coefficients = coefficients.as_slice()?;
    let f = call(py, || {
        spline_ops::from_pieces(basis, &variables, components, coefficients, multiplicity)
    });
    Ok(into_arrays(py, f?))
}
