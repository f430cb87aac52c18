//! Sparse matrices, as SciPy takes them.

use numpy::PyArray1;
use pyo3::prelude::*;
use spline_core::SparseMatrix;

use crate::call::Array;

/// The arguments of `scipy.sparse.csr_array`: (data, indices, indptr) and the shape.
pub(crate) type Csr<'py> = ((Array<'py>, Array<'py, isize>, Array<'py, isize>), (usize, usize));

pub(crate) fn csr<'py>(py: Python<'py>, matrix: &SparseMatrix) -> Csr<'py> {
    let (offsets, columns, values) = matrix.as_csr();
    let signed = |indices: &[usize]| PyArray1::from_iter(py, indices.iter().map(|&i| i as isize));
    ((PyArray1::from_slice(py, values), signed(columns), signed(offsets)), matrix.shape().into())
}
