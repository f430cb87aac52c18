//! Solving with the mass matrix of one direction.

use spline_core::internal::interrupt::Pace;
use spline_core::internal::memory::{try_collect, with_capacity, zeros};
use spline_core::internal::numeric::{add_multiple, largest};
use spline_core::{SparseMatrix, checked_size};

use crate::Result;

/// The fill in a periodic matrix decays along its last rows. It is dropped below this, long before
/// it turns subnormal and slow.
const NEGLIGIBLE: f64 = 1e-100;

/// The factors LDLᵀ of a mass matrix, in time and memory linear in its size.
///
/// Each row of L is stored from its first entry in the matrix on, where all its fill lies. That is
/// a band, but for the last `degree` rows of a periodic space. The matrix is positive definite, so
/// no pivoting is needed. An empty row, of a B-spline that is zero on the domain, gives a zero.
pub(super) struct Cholesky {
    /// Row i of L is `lower[offsets[i]..offsets[i + 1]]`, and ends just before the diagonal.
    offsets: Vec<usize>,
    lower: Vec<f64>,
    inverse_pivots: Vec<f64>,
    pub diagonal: Vec<f64>,
    /// Skeel's condition number ‖|M⁻¹||M|‖∞, which a graded mesh does not inflate. It is infinite
    /// if the factorisation broke down.
    pub condition: f64,
}

impl Cholesky {
    pub(super) fn new(mass: &SparseMatrix) -> Result<Self> {
        let n = mass.shape()[0];
        let mut offsets = with_capacity(n + 1)?;
        offsets.push(0);
        for i in 0..n {
            offsets.push(offsets[i] + i - mass.row(i).next().map_or(i, |(first, _)| first));
        }
        let mut factors = Self {
            lower: zeros(checked_size([offsets[n]])?)?,
            offsets,
            inverse_pivots: zeros(n)?,
            diagonal: zeros(n)?,
            condition: f64::INFINITY,
        };
        let mut pace = Pace::default();
        for i in (0..n).filter(|&i| mass.row(i).len() > 0) {
            let pivot = factors.eliminate(i, mass);
            if !(pivot > 0.0 && pivot.recip().is_finite()) {
                return Ok(factors);
            }
            factors.inverse_pivots[i] = pivot.recip();
            pace.advance(mass.row(i).len().pow(2))?;
        }
        // The matrix is totally positive, so the signs of its inverse alternate and one solve gives
        // the condition number. For a periodic matrix it is a close estimate.
        let sum = |i: usize| mass.row(i).map(|(_, value)| value).sum::<f64>();
        let mut probe = try_collect(n, (0..n).map(|i| if i % 2 == 0 { sum(i) } else { -sum(i) }))?;
        factors.solve(&mut probe, 1)?;
        if probe.iter().all(|x| x.is_finite()) {
            factors.condition = largest(&probe).max(1.0);
        }
        Ok(factors)
    }

    /// Computes row i of L, and returns its pivot.
    #[inline]
    fn eliminate(&mut self, i: usize, mass: &SparseMatrix) -> f64 {
        let (earlier, row) = self.lower[..self.offsets[i + 1]].split_at_mut(self.offsets[i]);
        let first = i - row.len();
        for (j, value) in mass.row(i).take_while(|&(j, _)| j <= i) {
            *row.get_mut(j - first).unwrap_or(&mut self.diagonal[i]) = value;
        }
        // First the row of LD, and then that of L.
        for k in 1..row.len() {
            let other = &earlier[self.offsets[first + k]..self.offsets[first + k + 1]];
            let known: f64 =
                row[..k].iter().rev().zip(other.iter().rev()).map(|(a, b)| a * b).sum();
            let entry = row[k] - known;
            row[k] = if entry.abs() > NEGLIGIBLE * self.diagonal[i] { entry } else { 0.0 };
        }
        let mut pivot = self.diagonal[i];
        for (entry, inverse) in row.iter_mut().zip(&self.inverse_pivots[first..]) {
            let multiplier = *entry * inverse;
            pivot -= *entry * multiplier;
            *entry = multiplier;
        }
        pivot
    }

    /// Solves in place along the middle axis of a row-major array of shape (any, size, `stride`).
    pub(super) fn solve(&self, array: &mut [f64], stride: usize) -> Result<()> {
        let mut pace = Pace::default();
        for block in array.chunks_mut(self.diagonal.len() * stride) {
            pace.advance(block.len())?;
            self.substitute(block, stride);
        }
        Ok(())
    }

    fn substitute(&self, x: &mut [f64], stride: usize) {
        let rows = || {
            self.offsets.array_windows().map(|&[start, end]| &self.lower[start..end]).enumerate()
        };
        for (i, row) in rows() {
            let (earlier, rest) = x[(i - row.len()) * stride..].split_at_mut(row.len() * stride);
            for (l, known) in row.iter().zip(earlier.chunks_exact(stride)) {
                add_multiple(&mut rest[..stride], -l, known);
            }
        }
        for (x, inverse) in x.chunks_exact_mut(stride).zip(&self.inverse_pivots) {
            x.iter_mut().for_each(|x| *x *= inverse);
        }
        for (i, row) in rows().rev() {
            let (earlier, rest) = x[(i - row.len()) * stride..].split_at_mut(row.len() * stride);
            for (l, unknown) in row.iter().zip(earlier.chunks_exact_mut(stride)) {
                add_multiple(unknown, -l, &rest[..stride]);
            }
        }
    }
}
