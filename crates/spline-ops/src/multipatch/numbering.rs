//! Numbers for the B-splines of several parts, of which some are joined.

use std::iter::repeat_n;

use spline_core::checked_size;
use spline_core::internal::memory::{try_collect, try_push, zeros};
use spline_core::internal::numeric::add_multiple;

use crate::Result;
use crate::numeric::disjoint_sets::DisjointSets;

/// Where the B-splines of each part start in one list of them all, and where the last end.
fn offsets(dimensions: impl Iterator<Item = usize>) -> Result<Vec<usize>> {
    let mut offsets = vec![0];
    for dimension in dimensions {
        let end = checked_size([offsets[offsets.len() - 1] + dimension])?;
        try_push(&mut offsets, end)?;
    }
    Ok(offsets)
}

/// The B-splines of all the parts, in sets that can be united.
pub(super) struct Partition {
    offsets: Vec<usize>,
    sets: DisjointSets,
}

impl Partition {
    /// With each B-spline on its own.
    pub(super) fn new(dimensions: impl Iterator<Item = usize>) -> Result<Self> {
        let offsets = offsets(dimensions)?;
        Ok(Self { sets: DisjointSets::new(offsets[offsets.len() - 1])?, offsets })
    }

    /// Unites the sets of two B-splines, each given as its part and its index there.
    pub(super) fn unite(&mut self, pair: [(usize, usize); 2]) {
        self.sets.unite(pair.map(|(part, index)| self.offsets[part] + index));
    }

    pub(super) fn into_numbering(self) -> Result<Numbering> {
        Numbering::from_labels(self.offsets, self.sets.into_firsts())
    }
}

/// The number that each B-spline of each part has in the whole.
///
/// Those that are joined to no other come first, in the order of the parts. So most rows of a
/// matrix can be written as each part is assembled, and most of their columns are still in order.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Numbering {
    offsets: Vec<usize>,
    numbers: Vec<usize>,
    /// How many B-splines are joined to no other.
    pub single: usize,
    pub dimension: usize,
}

impl Numbering {
    /// Joins the B-splines that have the same label. There is a list of labels for each part.
    pub(super) fn new(labels: &[Vec<usize>]) -> Result<Self> {
        let offsets = offsets(labels.iter().map(Vec::len))?;
        let labels = try_collect(offsets[labels.len()], labels.iter().flatten().copied())?;
        Self::from_labels(offsets, labels)
    }

    fn from_labels(offsets: Vec<usize>, mut labels: Vec<usize>) -> Result<Self> {
        let len = labels.iter().max().map_or(0, |last| last + 1);
        // Counts and numbers fit 32 bits, since `offsets` keeps to the limit on sizes.
        let mut counts: Vec<u32> = zeros(len)?;
        labels.iter().for_each(|&label| counts[label] += 1);
        let single = counts.iter().filter(|&&count| count == 1).count();
        let mut numbers: Vec<Option<u32>> = try_collect(len, repeat_n(None, len))?;
        let mut next_single = 0;
        let mut next_joined = single;
        for label in &mut labels {
            let next = if counts[*label] == 1 { &mut next_single } else { &mut next_joined };
            *label = *numbers[*label].get_or_insert_with(|| {
                *next += 1;
                *next as u32 - 1
            }) as usize;
        }
        Ok(Self { offsets, numbers: labels, single, dimension: next_joined })
    }

    /// The numbers of the B-splines of one part.
    pub(super) fn of(&self, part: usize) -> &[usize] {
        &self.numbers[self.offsets[part]..self.offsets[part + 1]]
    }

    pub(super) fn parts(&self) -> impl ExactSizeIterator<Item = &[usize]> {
        (0..self.offsets.len() - 1).map(|part| self.of(part))
    }
}

/// The rows of `array` that have these numbers. A row has `width` values.
pub(super) fn gather(array: &[f64], numbers: &[usize], width: usize) -> Result<Vec<f64>> {
    let rows = numbers.iter().flat_map(|&number| &array[number * width..][..width]);
    Ok(try_collect(checked_size([numbers.len(), width])?, rows.copied())?)
}

/// Adds one row of `rows` to the row of `array` with each of these numbers.
pub(super) fn add_rows(array: &mut [f64], numbers: &[usize], rows: &[f64]) {
    let width = rows.len() / numbers.len();
    for (&number, row) in numbers.iter().zip(rows.chunks(width)) {
        add_multiple(&mut array[number * width..], 1.0, row);
    }
}
