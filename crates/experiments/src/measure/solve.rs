//! Solving a Galerkin system.

use anyhow::Result;
use collocation::{BandLu, BandMatrix};
use spline_core::SparseMatrix;

use super::errors::unless_breakdown;

/// The coefficients, with those at the sorted indices `boundary` held at zero.
pub(super) fn solve(
    stiffness: &SparseMatrix,
    load: &[f64],
    boundary: &[usize],
) -> Result<Option<Vec<f64>>> {
    // The place of an index among those that are not on the boundary.
    let unknown = |index: usize| boundary.binary_search(&index).err().map(|before| index - before);
    let inner: Vec<usize> = (0..load.len()).filter(|&i| unknown(i).is_some()).collect();
    let band_row = |&i: &usize| {
        let entries = || stiffness.row(i).filter_map(|(j, value)| Some((unknown(j)?, value)));
        let first = entries().next().map_or(0, |(column, _)| column);
        let mut row = Vec::new();
        for (column, value) in entries() {
            row.resize(column - first, 0.0);
            row.push(value);
        }
        (first, row)
    };
    let rows: Vec<(usize, Vec<f64>)> = inner.iter().map(band_row).collect();
    let matrix = BandMatrix::from_rows(rows.iter().map(|(first, row)| (*first, &row[..])))?;
    let mut values: Vec<f64> = inner.iter().map(|&i| load[i]).collect();
    let solved = unless_breakdown(BandLu::new(matrix).and_then(|lu| lu.solve(&mut values)))?;
    Ok(solved.map(|()| (0..load.len()).map(|i| unknown(i).map_or(0.0, |k| values[k])).collect()))
}
