//! Which entries of a matrix are stored: those of two B-splines that share a span.

use std::ops::Range;

use spline_core::internal::check::check_overflow;
use spline_core::internal::memory::{with_capacity, zeros};
use spline_core::internal::threads::Workers;
use spline_core::{Csr, KnotVector, SparseMatrix, checked_size};

use crate::galerkin::space::Axis;
use crate::{Error, Result};

/// The B-splines that are alive somewhere inside an interval of the domain.
pub(super) fn alive(basis: &KnotVector, [start, end]: [f64; 2]) -> Range<usize> {
    let t = basis.knots();
    t.partition_point(|&t| t <= start) - basis.degree() - 1..t.partition_point(|&t| t < end)
}

/// For each B-spline of `basis` that is [`alive`] in an interval, those of `other` that it meets.
pub(super) fn meetings<'a>(
    basis: &'a KnotVector,
    other: &'a KnotVector,
    interval: [f64; 2],
) -> impl ExactSizeIterator<Item = Range<usize>> + 'a {
    let [t, s] = [basis, other].map(KnotVector::knots);
    let first = alive(other, interval).start;
    let mut met = first..first;
    alive(basis, interval).map(move |i| {
        let start = t[i].max(interval[0]);
        let end = t[i + basis.degree() + 1].min(interval[1]);
        while s[met.start + other.degree() + 1] <= start {
            met.start += 1;
        }
        while s[met.end] < end {
            met.end += 1;
        }
        met.clone()
    })
}

/// The pattern in one direction. The columns of a row are consecutive, and may wrap round.
pub(super) struct Band {
    columns: usize,
    firsts: Vec<u32>,
    /// The number of entries before each row, and then of all.
    offsets: Vec<u32>,
}

impl Band {
    pub(super) fn new(rows: Axis, columns: Axis, domain: [f64; 2]) -> Result<Self> {
        let [n, m] = [rows, columns].map(Axis::dimension);
        let mut band = Self { columns: m, firsts: zeros(n)?, offsets: zeros(n + 1)? };
        let meetings = meetings(rows.basis, columns.basis, domain);
        // Until they are summed, the offsets are the rows' lengths.
        let lengths = &mut band.offsets[1..];
        for (i, mut met) in alive(rows.basis, domain).zip(meetings) {
            let row = if i < n { i } else { i % n };
            if lengths[row] > 0 {
                // The row goes on at the start of the period.
                met.end = met.end.max((band.firsts[row] + lengths[row]) as usize + m);
            }
            band.firsts[row] = if met.start < m { met.start } else { met.start % m } as u32;
            lengths[row] = if i >= 2 * n { m } else { met.len().min(m) } as u32;
        }
        checked_size([lengths.iter().map(|&length| length as usize).sum()])?;
        (0..n).for_each(|row| band.offsets[row + 1] += band.offsets[row]);
        Ok(band)
    }

    /// One entry in every row: the pattern of a vector.
    pub(super) fn single(rows: Axis) -> Result<Self> {
        let n = rows.dimension();
        let mut offsets = with_capacity(n + 1)?;
        offsets.extend(0..=n as u32);
        Ok(Self { columns: 1, firsts: zeros(n)?, offsets })
    }

    pub(super) fn rows(&self) -> usize {
        self.firsts.len()
    }

    /// The number of entries before a row, which may be one past the last.
    #[inline(always)]
    pub(super) fn offset(&self, row: usize) -> usize {
        self.offsets[row] as usize
    }

    #[inline(always)]
    pub(super) fn width(&self, row: usize) -> usize {
        self.offset(row + 1) - self.offset(row)
    }

    /// The columns of a row in ascending order: those that have wrapped round, then the others.
    #[inline(always)]
    fn runs(&self, row: usize) -> [Range<usize>; 2] {
        let first = self.firsts[row] as usize;
        let end = first + self.width(row);
        [0..end.saturating_sub(self.columns), first..end.min(self.columns)]
    }

    /// The place of a column among those of a row.
    #[inline(always)]
    pub(super) fn slot(&self, row: usize, column: usize) -> usize {
        let [wrapped, others] = self.runs(row);
        if column < others.start { column } else { wrapped.end + column - others.start }
    }
}

/// The pattern of a matrix: the Kronecker product of one [`Band`] for each direction.
pub(super) struct Pattern {
    pub bands: Vec<Band>,
    /// For each direction, the entries of the product of the later ones.
    pub strides: Vec<usize>,
}

/// Consecutive rows of the first direction, with their part of an array of entries.
pub(super) struct Slab<'a, T> {
    pub rows: Range<usize>,
    pub entries: &'a mut [T],
}

impl Pattern {
    /// Nanoseconds to write an entry's column and check its value, with the page faults.
    const ENTRY_COST: f64 = 1.0;

    /// Entries in a [`Slab`], unless one row has more: about a millisecond's work.
    const SLAB: usize = 1 << 17;

    pub(super) fn new(bands: Vec<Band>) -> Result<Self> {
        let totals: Vec<usize> = bands.iter().map(|band| band.offset(band.rows())).collect();
        checked_size(totals.iter().copied())?;
        let strides = (1..=bands.len()).map(|d| totals[d..].iter().product()).collect();
        Ok(Self { bands, strides })
    }

    pub(super) fn entries(&self) -> usize {
        self.before(self.bands[0].rows())
    }

    /// The number of entries before a row of the first direction.
    pub(super) fn before(&self, row: usize) -> usize {
        self.bands[0].offset(row) * self.strides[0]
    }

    /// Cuts some rows of the first direction into at least `count` slabs, if there are as many.
    pub(super) fn slabs<'a, T>(
        &'a self,
        rows: Range<usize>,
        count: usize,
        entries: &'a mut [T],
    ) -> impl Iterator<Item = Slab<'a, T>> {
        let mut rest = &mut entries[self.before(rows.start)..self.before(rows.end)];
        let step = rows.len().div_ceil(count.max(rest.len() / Self::SLAB)).max(1);
        rows.clone().step_by(step).map(move |start| {
            let end = (start + step).min(rows.end);
            let entries = rest.split_off_mut(..self.before(end) - self.before(start));
            Slab { rows: start..end, entries: entries.expect("the slabs tile the rows") }
        })
    }

    /// The matrix with these values.
    pub(super) fn matrix(&self, values: Vec<f64>) -> Result<SparseMatrix> {
        let rows: usize = self.bands.iter().map(Band::rows).product();
        let mut row_offsets = with_capacity(rows + 1)?;
        row_offsets.push(0);
        push_offsets(&self.bands, 1, &mut row_offsets);

        let mut column_indices = zeros(values.len())?;
        let workers = Workers::for_work(Self::ENTRY_COST * values.len() as f64);
        let slabs = self.slabs(0..self.bands[0].rows(), workers.count(), &mut column_indices);
        workers.for_each(slabs, |(): &mut (), slab| {
            let first = self.before(slab.rows.start);
            // The second check finds the index in the whole matrix.
            check_overflow(&values[first..][..slab.entries.len()])
                .or_else(|_| check_overflow(&values))?;
            write_columns(&self.bands, slab.rows, &[0], slab.entries);
            Ok::<(), Error>(())
        })?;
        let columns = self.bands.iter().map(|band| band.columns).product();
        Ok(SparseMatrix::trusted(columns, Csr { row_offsets, column_indices, values }))
    }
}

/// Appends the ends of the rows, which have `outer` columns in the earlier directions.
fn push_offsets(bands: &[Band], outer: u32, offsets: &mut Vec<u32>) {
    let (band, later) = bands.split_first().expect("a space has a variable");
    if later.is_empty() {
        let start = offsets[offsets.len() - 1];
        return offsets.extend(band.offsets[1..].iter().map(|end| start + outer * end));
    }
    (0..band.rows()).for_each(|row| push_offsets(later, outer * band.width(row) as u32, offsets));
}

/// Writes the columns of some rows, which have the columns `outer` in the earlier directions.
/// Returns how many there were.
fn write_columns(bands: &[Band], rows: Range<usize>, outer: &[u32], out: &mut [u32]) -> usize {
    let (band, later) = bands.split_first().expect("a space has a variable");
    // The columns of an earlier row. Most rows have the same ones, but for a shift.
    let mut model: Vec<u32> = Vec::new();
    let mut model_runs = [0..0, 0..0];
    let mut written = 0;
    for row in rows {
        let runs = band.runs(row);
        let is_shifted =
            runs[0].is_empty() && model_runs[0].is_empty() && runs[1].len() == model_runs[1].len();
        if !(is_shifted && later.is_empty()) {
            model.clear();
            for column in outer.iter().map(|&column| column * band.columns as u32) {
                runs.iter().for_each(|run| {
                    model.extend(column + run.start as u32..column + run.end as u32)
                });
            }
            model_runs = runs.clone();
        }
        if later.is_empty() {
            let shift = runs[1].start.wrapping_sub(model_runs[1].start) as u32;
            for (out, column) in out[written..].iter_mut().zip(&model) {
                *out = column.wrapping_add(shift);
            }
            written += model.len();
        } else {
            written += write_columns(later, 0..later[0].rows(), &model, &mut out[written..]);
        }
    }
    written
}
