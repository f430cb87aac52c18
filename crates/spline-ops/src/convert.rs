//! Conversion of sparse matrices to nalgebra.

use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;
use spline_core::{SparseMatrix, checked_size};

use crate::Result;

mod sealed {
    pub trait Sealed {}
    impl Sealed for spline_core::SparseMatrix {}
}

/// Conversion of a [`SparseMatrix`] to nalgebra's matrices. This crate re-exports the versions of
/// [`nalgebra`] and [`nalgebra_sparse`] that it uses.
pub trait ToNalgebra: sealed::Sealed {
    /// With the same stored entries.
    fn to_csr(&self) -> CsrMatrix<f64>;

    /// With every entry stored, unless that passes [`MAX_SIZE`](spline_core::MAX_SIZE).
    fn to_dense(&self) -> Result<DMatrix<f64>>;
}

impl ToNalgebra for SparseMatrix {
    fn to_csr(&self) -> CsrMatrix<f64> {
        let ([rows, columns], (offsets, indices, values)) = (self.shape(), self.as_csr());
        CsrMatrix::try_from_csr_data(rows, columns, offsets.into(), indices.into(), values.into())
            .expect("a `SparseMatrix` has ascending columns in range")
    }

    fn to_dense(&self) -> Result<DMatrix<f64>> {
        checked_size(self.shape())?;
        Ok(DMatrix::from(&self.to_csr()))
    }
}
