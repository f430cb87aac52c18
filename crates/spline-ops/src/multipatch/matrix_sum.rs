//! Adding the matrices of several parts into one.

use std::ops::Range;

use spline_core::internal::check::check_overflow;
use spline_core::internal::interrupt::{Pace, checkpoint};
use spline_core::internal::memory::{reserve, try_push, with_capacity};
use spline_core::{Csr, SparseMatrix, checked_size};

use super::numbering::Numbering;
use crate::Result;

/// The sum of the matrix of each part, with its rows and columns renumbered.
///
/// Only one part's matrix is held at a time. The rows of joined B-splines come last, so they are
/// put aside until every part has had its turn.
pub(super) fn matrix_sum(
    rows: &Numbering,
    columns: &Numbering,
    matrix_of: &mut dyn FnMut(usize) -> Result<SparseMatrix>,
) -> Result<SparseMatrix> {
    let mut row_offsets = with_capacity(rows.dimension + 1)?;
    row_offsets.push(0);
    let mut sum = Entries::default();
    let mut aside = Entries::default();
    let mut rows_aside = Vec::new();
    let mut scratch = Vec::new();
    for (part, numbers) in rows.parts().enumerate() {
        checkpoint()?;
        let matrix = matrix_of(part)?;
        let matrix = matrix.csr();
        let column_numbers = columns.of(part);
        for (&row, &[start, end]) in numbers.iter().zip(matrix.row_offsets.array_windows()) {
            let places = start as usize..end as usize;
            let indices = matrix.column_indices[places.clone()].iter();
            let indices = indices.map(|&j| column_numbers[j as usize] as u32);
            if row < rows.single {
                let added = sum.extend(indices, &matrix.values[places])?;
                row_offsets.push(sum.finish_row(added.start, columns.single, &mut scratch)?);
            } else {
                let places = aside.extend(indices, &matrix.values[places])?;
                try_push(&mut rows_aside, RowAside { row, places })?;
            }
        }
    }
    rows_aside.sort_unstable_by_key(|term| (term.row, term.places.start));
    let mut pace = Pace::default();
    for terms in rows_aside.chunk_by(|a, b| a.row == b.row) {
        let start = sum.values.len();
        for RowAside { places, .. } in terms {
            pace.advance(places.len())?;
            let indices = aside.columns[places.clone()].iter().copied();
            sum.extend(indices, &aside.values[places.clone()])?;
        }
        row_offsets.push(sum.finish_row(start, columns.single, &mut scratch)?);
    }
    check_overflow(&sum.values)?;
    sum.columns.shrink_to_fit();
    sum.values.shrink_to_fit();
    let csr = Csr { row_offsets, column_indices: sum.columns, values: sum.values };
    Ok(SparseMatrix::trusted(columns.dimension, csr))
}

/// What one part adds to a row of joined B-splines, as places among the entries that wait.
struct RowAside {
    row: usize,
    places: Range<usize>,
}

/// The entries of one row after another.
#[derive(Default)]
struct Entries {
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Entries {
    /// Appends entries, and tells where they are.
    fn extend(
        &mut self,
        columns: impl Iterator<Item = u32>,
        values: &[f64],
    ) -> Result<Range<usize>> {
        let start = self.values.len();
        reserve(&mut self.columns, values.len())?;
        reserve(&mut self.values, values.len())?;
        self.columns.extend(columns);
        self.values.extend_from_slice(values);
        Ok(start..self.values.len())
    }

    /// Sorts the entries from `start` on by column, adds up those of one column, and tells where
    /// the row then ends. The columns below `single` are nearly always in order already.
    fn finish_row(
        &mut self,
        start: usize,
        single: usize,
        rest: &mut Vec<(u32, f64)>,
    ) -> Result<u32> {
        let columns = &mut self.columns[start..];
        let values = &mut self.values[start..];
        // The scan without an early exit vectorises.
        let ascend =
            |columns: &[u32]| columns.array_windows().fold(true, |all, [a, b]| all & (a < b));
        if !ascend(columns) {
            rest.clear();
            reserve(rest, columns.len())?;
            let mut len = 0;
            for k in 0..columns.len() {
                if (columns[k] as usize) < single {
                    columns[len] = columns[k];
                    values[len] = values[k];
                    len += 1;
                } else {
                    rest.push((columns[k], values[k]));
                }
            }
            // They are not where a patch is joined to itself.
            if !ascend(&columns[..len]) {
                rest.extend(columns.iter().copied().zip(values.iter().copied()).take(len));
                len = 0;
            }
            rest.sort_unstable_by_key(|entry| entry.0);
            for terms in rest.chunk_by_mut(|a, b| a.0 == b.0) {
                // An order that depends on the values alone keeps a symmetric matrix exactly so.
                if terms.len() > 2 {
                    terms.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
                }
                columns[len] = terms[0].0;
                values[len] = terms.iter().map(|term| term.1).sum();
                len += 1;
            }
            self.columns.truncate(start + len);
            self.values.truncate(start + len);
        }
        Ok(checked_size([self.values.len()])? as u32)
    }
}
