//! Square band matrices.

use std::ops::Range;

use nalgebra::DMatrix;
use spline_core::checked_size;
use spline_core::internal::check::check_finite;
use spline_core::internal::memory::{try_push, with_capacity, zeros};

use crate::{Error, Result};

/// A square matrix that is zero outside a band, stored by rows.
#[derive(Clone, Debug)]
pub struct BandMatrix {
    pub(crate) lower: usize,
    /// Entries in a stored row, which has room for the fill that row exchanges cause.
    width: usize,
    /// The columns of each row that may be non-zero.
    pub(crate) extents: Vec<Range<usize>>,
    pub(crate) entries: Vec<f64>,
}

impl BandMatrix {
    /// The matrix whose row i has the given values from the given column on. The band is the
    /// narrowest that holds every non-zero.
    ///
    /// # Errors
    /// If a row reaches past the last column or is not finite, or the band passes
    /// [`MAX_SIZE`](spline_core::MAX_SIZE) entries.
    pub fn from_rows<'a>(rows: impl IntoIterator<Item = (usize, &'a [f64])>) -> Result<Self> {
        let given = rows.into_iter();
        let mut rows = Vec::new();
        for row in given {
            try_push(&mut rows, row)?;
        }
        let size = rows.len();
        let [mut lower, mut upper] = [0, 0];
        let mut extents = with_capacity(size)?;
        for (i, &(first, values)) in rows.iter().enumerate() {
            let found = first.saturating_add(values.len());
            if found > size {
                return Err(Error::SizeMismatch { expected: size, found });
            }
            check_finite("a matrix entry", values)?;
            let start = values.iter().position(|&a| a != 0.0).map_or(i, |k| first + k);
            let end = values.iter().rposition(|&a| a != 0.0).map_or(i, |k| first + k + 1);
            lower = lower.max(i.saturating_sub(start));
            upper = upper.max(end.saturating_sub(i + 1));
            extents.push(start..end);
        }
        let width = 2 * lower + upper + 1;
        let mut matrix =
            Self { lower, width, extents, entries: zeros(checked_size([size, width])?)? };
        for (i, (first, values)) in rows.into_iter().enumerate() {
            let columns = matrix.extents[i].clone();
            if !columns.is_empty() {
                let place = matrix.place(i, columns.clone());
                matrix.entries[place]
                    .copy_from_slice(&values[columns.start - first..columns.end - first]);
            }
        }
        Ok(matrix)
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.extents.len()
    }

    /// The largest sum of absolute values in a column.
    pub fn norm_1(&self) -> f64 {
        let mut sums = vec![0.0; self.size()];
        for (i, columns) in self.extents.iter().enumerate() {
            let row = self.row(i, columns.clone());
            sums[columns.clone()].iter_mut().zip(row).for_each(|(sum, a)| *sum += a.abs());
        }
        sums.into_iter().fold(0.0, f64::max)
    }

    /// The same matrix with every entry stored.
    pub fn to_dense(&self) -> Result<DMatrix<f64>> {
        checked_size([self.size(); 2])?;
        let entry = |i: usize, j| {
            if self.extents[i].contains(&j) { self.entries[self.index(i, j)] } else { 0.0 }
        };
        Ok(DMatrix::from_fn(self.size(), self.size(), entry))
    }

    /// The condition number κ₁ from the dense inverse, in cubic time: the reference for
    /// [`BandLu::condition`](crate::BandLu::condition). It is infinite if the matrix is singular.
    pub fn dense_condition(&self) -> Result<f64> {
        let inverse = self.to_dense()?.lu().try_inverse();
        Ok(inverse.map_or(f64::INFINITY, |inverse| {
            self.norm_1()
                * inverse.column_iter().map(|column| column.lp_norm(1)).fold(0.0, f64::max)
        }))
    }

    #[inline]
    pub(crate) fn index(&self, row: usize, column: usize) -> usize {
        row * self.width + self.lower + column - row
    }

    #[inline]
    pub(crate) fn place(&self, row: usize, columns: Range<usize>) -> Range<usize> {
        self.index(row, columns.start)..self.index(row, columns.end)
    }

    #[inline]
    pub(crate) fn row(&self, row: usize, columns: Range<usize>) -> &[f64] {
        &self.entries[self.place(row, columns)]
    }
}
