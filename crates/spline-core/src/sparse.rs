//! Sparse matrices in compressed rows.

use crate::check::{checked_size, first_non_finite};
use crate::{Error, Result};

/// A matrix in compressed sparse row form, with the columns of each row in ascending order.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix {
    columns: usize,
    row_offsets: Vec<usize>,
    column_indices: Vec<usize>,
    values: Vec<f64>,
}

impl SparseMatrix {
    /// A matrix with this many columns and no rows yet.
    pub fn new(columns: usize) -> Self {
        Self { columns, row_offsets: vec![0], column_indices: Vec::new(), values: Vec::new() }
    }

    /// Appends a row, given as (column, value).
    ///
    /// # Errors
    /// If the columns do not ascend or are out of range, a value is not finite, or the matrix
    /// passes [`MAX_SIZE`](crate::MAX_SIZE) entries. The matrix is then left as it was.
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) -> Result<()> {
        let start = self.values.len();
        for (column, value) in entries {
            self.column_indices.push(column);
            self.values.push(value);
        }
        let verdict = self.check_entries_from(start);
        if verdict.is_ok() {
            self.row_offsets.push(self.values.len());
        } else {
            self.column_indices.truncate(start);
            self.values.truncate(start);
        }
        verdict
    }

    fn check_entries_from(&self, start: usize) -> Result<()> {
        checked_size([self.values.len()])?;
        let mut allowed = 0..self.columns;
        for &column in &self.column_indices[start..] {
            if !allowed.contains(&column) {
                let (name, expected) = ("a column index", "ascending and in range");
                return Err(Error::InvalidArgument { name, expected, value: column as f64 });
            }
            allowed.start = column + 1;
        }
        let overflow = first_non_finite(&self.values[start..]);
        overflow.map_or(Ok(()), |index| Err(Error::Overflow { index: start + index }))
    }

    /// The numbers of rows and columns.
    pub fn shape(&self) -> [usize; 2] {
        [self.row_offsets.len() - 1, self.columns]
    }

    /// The stored entries of a row, as (column, value). A row past the last has none.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        let range = match self.row_offsets.get(row..) {
            Some(&[start, end, ..]) => start..end,
            _ => 0..0,
        };
        self.column_indices[range.clone()].iter().copied().zip(self.values[range].iter().copied())
    }

    /// One entry, which is zero if it is not stored or lies outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.row(row).find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
    }

    /// The row offsets, column indices and values: SciPy's `indptr`, `indices` and `data`.
    pub fn as_csr(&self) -> (&[usize], &[usize], &[f64]) {
        (&self.row_offsets, &self.column_indices, &self.values)
    }

    /// The product with a vector.
    pub fn apply(&self, vector: &[f64]) -> Result<Vec<f64>> {
        if vector.len() != self.columns {
            return Err(Error::CoefficientCount { expected: self.columns, found: vector.len() });
        }
        self.apply_along(vector, 1)
    }

    /// The product along the middle axis of a row-major array of shape (any, columns, `stride`),
    /// which is how a map in one variable acts on a tensor-product spline.
    pub fn apply_along(&self, array: &[f64], stride: usize) -> Result<Vec<f64>> {
        let [rows, columns] = self.shape();
        let block = checked_size([columns, stride])?;
        if block == 0 || !array.len().is_multiple_of(block) {
            return Err(Error::CoefficientCount { expected: block, found: array.len() });
        }
        let mut result = vec![0.0; checked_size([array.len() / block, rows, stride])?];
        let mut targets = result.chunks_mut(stride);
        for block in array.chunks(block) {
            for (row, target) in (0..rows).zip(&mut targets) {
                for (column, weight) in self.row(row) {
                    let source = &block[column * stride..];
                    target.iter_mut().zip(source).for_each(|(sum, x)| *sum += weight * x);
                }
            }
        }
        crate::check::check_overflow(&result)?;
        Ok(result)
    }
}
