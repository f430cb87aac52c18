//! Plans and sparse matrices.

use std::sync::{Mutex, PoisonError};

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use spline_core::SparseMatrix;

use crate::call::{Array, call};
use crate::knots::{KnotVector, unwrapped, wrapped};
use crate::spline::Nurbs;

/// The arguments of `scipy.sparse.csr_array`: (data, indices, indptr) and the shape.
pub(crate) type Csr<'py> = ((Array<'py>, Array<'py, isize>, Array<'py, isize>), (usize, usize));

pub(crate) fn csr<'py>(py: Python<'py>, matrix: &SparseMatrix) -> Csr<'py> {
    let (offsets, columns, values) = matrix.as_csr();
    let signed = |indices: &[usize]| PyArray1::from_iter(py, indices.iter().map(|&i| i as isize));
    ((PyArray1::from_slice(py, values), signed(columns), signed(offsets)), matrix.shape().into())
}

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
    Ok(csr(py, &matrix?))
}

#[pyfunction]
pub(crate) fn stiffness_matrix(py: Python<'_>, bases: Vec<KnotVector>) -> PyResult<Csr<'_>> {
    Ok(csr(py, &call(py, || spline_ops::stiffness_matrix(&unwrapped(bases)))?))
}

#[pyclass(frozen, module = "spline_products._native")]
pub(crate) struct Plan {
    /// Locked only while the GIL is released, so that waiting for it cannot deadlock.
    plan: Mutex<spline_core::Plan>,
    #[pyo3(get)]
    bases: Vec<KnotVector>,
    #[pyo3(get)]
    components: usize,
}

#[pymethods]
impl Plan {
    #[new]
    fn new(
        py: Python<'_>,
        f: Vec<KnotVector>,
        g: Vec<KnotVector>,
        operation: &str,
        components: [usize; 2],
    ) -> PyResult<Self> {
        let (f, g) = (unwrapped(f), unwrapped(g));
        let plan = match operation {
            "multiply" => call(py, || Ok(spline_core::Plan::with_components(&f, &g, components)?)),
            "dot" => call(py, || Ok(spline_core::Plan::dot(&f, &g, components[0])?)),
            "cross" => call(py, || Ok(spline_core::Plan::cross(&f, &g, components[0])?)),
            _ => Err(PyValueError::new_err(format!(
                "unknown operation {operation:?}; use multiply, dot or cross"
            ))),
        }?;
        Ok(Self {
            bases: wrapped(plan.bases()),
            components: plan.components(),
            plan: Mutex::new(plan),
        })
    }

    fn apply(
        &self,
        py: Python<'_>,
        f: PyReadonlyArray1<f64>,
        g: PyReadonlyArray1<f64>,
        out: &Array,
    ) -> PyResult<()> {
        let overlap =
            |_| PyValueError::new_err("out overlaps a factor, or another thread is using it");
        let mut out = out.try_readwrite().map_err(overlap)?;
        let (f, g, out) = (f.as_slice()?, g.as_slice()?, out.as_slice_mut()?);
        call(py, || {
            Ok(self.plan.lock().unwrap_or_else(PoisonError::into_inner).apply(f, g, out)?)
        })
    }

    fn matrix<'py>(&self, py: Python<'py>, f: PyReadonlyArray1<f64>) -> PyResult<Csr<'py>> {
        let f = f.as_slice()?;
        Ok(csr(
            py,
            &call(py, || {
                Ok(self.plan.lock().unwrap_or_else(PoisonError::into_inner).matrix(f)?)
            })?,
        ))
    }
}
