//! The product with a fixed factor, as a sparse matrix.

use super::Plan;
use crate::check::checked_size;
use crate::knots::combs::{comb, tooth};
use crate::{KnotVector, Result, SparseMatrix, Spline};

impl Plan {
    /// The matrix of g ↦ f·g for these coefficients of f, which is the Jacobian with respect to g.
    ///
    /// Rows and columns follow the flat coefficients of the product and of g. The pattern of
    /// stored entries depends on the plan alone, so some of them may be zero.
    pub fn matrix(&mut self, f: &[f64]) -> Result<SparseMatrix> {
        let (bases, pairing) = (self.factors[1].clone(), self.pairing);
        let (rows, inputs) = (self.output_len(), pairing.inputs[1]);
        let periods: Vec<usize> = bases.iter().map(|basis| basis.degree() + 1).collect();
        let width = checked_size(periods.iter().copied())?;
        checked_size([rows, width, pairing.terms])?;
        let firsts: Vec<_> =
            bases.iter().zip(&self.bases).map(|(g, h)| g.first_contributors(h)).collect();

        // One product for each comb and each component of g gives one entry of many rows.
        let (mut entries, mut output) =
            (vec![(0, 0.0); rows * width * pairing.terms], vec![0.0; rows]);
        let mut filled = vec![0; rows];
        for (comb_index, input) in (0..width).flat_map(|i| (0..inputs).map(move |c| (i, c))) {
            let mut phases = vec![0; bases.len()];
            let mut g: Vec<f64> = (0..inputs).map(|c| f64::from(c == input)).collect();
            let mut rest = comb_index;
            for (d, basis) in bases.iter().enumerate().rev() {
                (phases[d], rest) = (rest % periods[d], rest / periods[d]);
                g = comb(basis, phases[d]).flat_map(|a| g.iter().map(move |b| a * b)).collect();
            }
            self.apply(f, &g, &mut output)?;
            for (row, &value) in output.iter().enumerate() {
                let (mut rest, component) = (row / pairing.outputs, row % pairing.outputs);
                if (0..pairing.terms).all(|term| pairing.components(component, term)[1] != input) {
                    continue;
                }
                let (mut column, mut stride) = (input, inputs);
                for (d, basis) in bases.iter().enumerate().rev() {
                    let first = firsts[d][rest % firsts[d].len()];
                    column += (first + tooth(basis, phases[d], first)) * stride;
                    (rest, stride) = (rest / firsts[d].len(), stride * basis.dimension());
                }
                entries[row * width * pairing.terms + filled[row]] = (column, value);
                filled[row] += 1;
            }
        }
        let mut matrix = SparseMatrix::new(self.lengths[1]);
        for row in entries.chunks_mut(width * pairing.terms) {
            row.sort_unstable_by_key(|entry| entry.0);
            matrix.push_row(row.iter().copied())?;
        }
        Ok(matrix)
    }
}

impl Spline {
    /// The matrix of g ↦ f·g, where f is this spline and g is a scalar spline on `bases`. See
    /// [`Plan::matrix`], which also serves vector-valued g and repeated calls.
    pub fn product_matrix(&self, bases: &[KnotVector]) -> Result<SparseMatrix> {
        Plan::with_components(self.bases(), bases, [self.components(), 1])?
            .matrix(self.coefficients())
    }
}
