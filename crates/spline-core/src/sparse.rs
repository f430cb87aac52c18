//! Sparse matrices in compressed rows.

use std::sync::OnceLock;

use crate::check::{check_argument, check_length, check_overflow, checked_size, first_non_finite};
use crate::interrupt::Pace;
use crate::memory::{reserve, try_push, zeros};
use crate::numeric::vector::add_multiple;
use crate::{Error, Result};

/// The most columns that a signed 32-bit index can count.
const NARROW_COLUMNS: usize = i32::MAX as usize;

/// The arrays of a [`SparseMatrix`]. Every index fits a signed 32-bit integer too.
#[derive(Clone, Debug, PartialEq)]
pub struct Csr {
    /// Where each row starts in the other two arrays, and where the last ends: SciPy's `indptr`.
    pub row_offsets: Vec<u32>,
    /// The column of each entry: SciPy's `indices`.
    pub column_indices: Vec<u32>,
    /// The value of each entry: SciPy's `data`.
    pub values: Vec<f64>,
}

/// A matrix in compressed sparse row form, with the columns of each row in ascending order.
#[derive(Clone, Debug)]
pub struct SparseMatrix {
    columns: usize,
    csr: Csr,
    /// Made on request, or from the start if there are too many columns for `csr` to name.
    wide: OnceLock<WideIndices>,
}

#[derive(Clone, Debug)]
struct WideIndices {
    row_offsets: Vec<usize>,
    column_indices: Vec<usize>,
}

impl SparseMatrix {
    /// A matrix with this many columns and no rows yet.
    pub fn new(columns: usize) -> Self {
        let csr = Csr { row_offsets: vec![0], column_indices: Vec::new(), values: Vec::new() };
        let matrix = Self::trusted(columns, csr);
        if columns > NARROW_COLUMNS {
            matrix.wide();
        }
        matrix
    }

    /// For arrays that this workspace has filled in place, under the rules of [`Self::push_row`].
    #[doc(hidden)]
    pub fn trusted(columns: usize, csr: Csr) -> Self {
        debug_assert_eq!(csr.row_offsets.last(), Some(&(csr.values.len() as u32)));
        debug_assert_eq!(first_non_finite(&csr.values), None);
        debug_assert!(csr.row_offsets.windows(2).all(|ends| {
            let row = &csr.column_indices[ends[0] as usize..ends[1] as usize];
            row.is_sorted_by(|a, b| a < b) && row.last().is_none_or(|&j| (j as usize) < columns)
        }));
        Self { columns, csr, wide: OnceLock::new() }
    }

    /// Appends a row, given as (column, value).
    ///
    /// # Errors
    /// If the columns do not ascend or are out of range, a value is not finite, the matrix passes
    /// [`MAX_SIZE`](crate::MAX_SIZE) entries, or memory runs out. It is then left as it was.
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) -> Result<()> {
        let start = self.csr.values.len();
        let appended = self.append(entries);
        if appended.is_err() {
            self.csr.column_indices.truncate(start);
            self.csr.values.truncate(start);
            if let Some(wide) = self.wide.get_mut() {
                wide.column_indices.truncate(start);
            }
        }
        appended
    }

    fn append(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) -> Result<()> {
        let Csr { row_offsets, column_indices, values } = &mut self.csr;
        let mut wide = self.wide.get_mut();
        let mut allowed = 0..self.columns;
        for (column, value) in entries {
            checked_size([values.len() + 1])?;
            let is_allowed = allowed.contains(&column);
            check_argument("a column index", "ascending and in range", column as f64, is_allowed)?;
            if !value.is_finite() {
                return Err(Error::Overflow { index: values.len() });
            }
            allowed.start = column + 1;
            try_push(column_indices, column as u32)?;
            try_push(values, value)?;
            if let Some(wide) = &mut wide {
                try_push(&mut wide.column_indices, column)?;
            }
        }
        reserve(row_offsets, 1)?;
        if let Some(wide) = wide {
            try_push(&mut wide.row_offsets, values.len())?;
        }
        row_offsets.push(values.len() as u32);
        Ok(())
    }

    /// The numbers of rows and columns.
    pub fn shape(&self) -> [usize; 2] {
        [self.csr.row_offsets.len() - 1, self.columns]
    }

    /// The stored entries of a row, as (column, value). A row past the last has none.
    #[inline]
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        let places = match self.csr.row_offsets.get(row..) {
            Some(&[start, end, ..]) => start as usize..end as usize,
            _ => 0..0,
        };
        places.map(|place| match self.columns {
            ..=NARROW_COLUMNS => (self.csr.column_indices[place] as usize, self.csr.values[place]),
            _ => (self.wide().column_indices[place], self.csr.values[place]),
        })
    }

    /// One entry, which is zero if it is not stored or lies outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.row(row).find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
    }

    /// The row offsets, column indices and values: SciPy's `indptr`, `indices` and `data`.
    ///
    /// The first call makes a copy of the indices, which [`Self::into_csr`] does not.
    pub fn as_csr(&self) -> (&[usize], &[usize], &[f64]) {
        (&self.wide().row_offsets, &self.wide().column_indices, &self.csr.values)
    }

    /// The arrays as they are stored, without copying.
    ///
    /// # Errors
    /// If there are 2³¹ columns or more, which no matrix of this library has.
    pub fn into_csr(self) -> Result<Csr> {
        match self.columns {
            ..=NARROW_COLUMNS => Ok(self.csr),
            columns => Err(Error::TooLarge { size: columns as u128 }),
        }
    }

    /// The same, borrowed from a matrix that this workspace has made.
    #[doc(hidden)]
    pub fn csr(&self) -> &Csr {
        &self.csr
    }

    fn wide(&self) -> &WideIndices {
        let widen = |indices: &[u32]| indices.iter().map(|&index| index as usize).collect();
        self.wide.get_or_init(|| WideIndices {
            row_offsets: widen(&self.csr.row_offsets),
            column_indices: widen(&self.csr.column_indices),
        })
    }

    /// The product with a vector.
    pub fn apply(&self, vector: &[f64]) -> Result<Vec<f64>> {
        check_length(self.columns, vector.len())?;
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
        let mut result = zeros(checked_size([array.len() / block, rows, stride])?)?;
        let mut targets = result.chunks_mut(stride);
        let mut pace = Pace::default();
        for block in array.chunks(block) {
            for (ends, target) in self.csr.row_offsets.windows(2).zip(&mut targets) {
                let places = ends[0] as usize..ends[1] as usize;
                pace.advance(places.len() * stride)?;
                let entries =
                    self.csr.column_indices[places.clone()].iter().zip(&self.csr.values[places]);
                // A single sum stays in a register, which makes a product with a vector 2.7 times as fast.
                if let [sum] = target {
                    *sum = entries.fold(0.0, |sum, (&j, weight)| sum + weight * block[j as usize]);
                    continue;
                }
                for (&j, weight) in entries {
                    add_multiple(target, *weight, &block[j as usize * stride..]);
                }
            }
        }
        check_overflow(&result)?;
        Ok(result)
    }
}

impl PartialEq for SparseMatrix {
    fn eq(&self, other: &Self) -> bool {
        self.shape() == other.shape()
            && (0..self.shape()[0]).all(|row| self.row(row).eq(other.row(row)))
    }
}
