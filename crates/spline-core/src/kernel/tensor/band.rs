//! The last direction of a tensor product, which works on the band of B-splines that meet.

use fearless_simd::prelude::*;

use super::table::Table;
use crate::Result;
use crate::check::checked_size;
use crate::numeric::lanes::{LANES, Lanes, Vector, room};

/// The map of the last direction, as a sparse matrix on the pairs (j, l) that it uses.
pub(super) struct LastDirection {
    dimensions: [usize; 2],
    pairs: Vec<[u32; 2]>,
    /// The entries of each row, as (index of a pair, constant).
    entries: Vec<(u32, f64)>,
    row_ends: Vec<usize>,
}

impl LastDirection {
    pub(super) fn new(table: &Table) -> Result<Self> {
        let [w1, w2] = table.widths;
        let nonzero = |i: usize| {
            let rows = (table.firsts[0][i]..).zip(table.block(i).chunks(w2));
            let entries = rows.flat_map(move |(j, row)| {
                (table.firsts[1][i]..).zip(row).map(move |(l, &m)| (j, l, m))
            });
            entries.filter(|entry| entry.2 != 0.0)
        };
        let mut partners = vec![(usize::MAX, 0); table.dimensions[0]];
        for (j, l, _) in (0..table.len()).flat_map(nonzero) {
            partners[j] = (partners[j].0.min(l), partners[j].1.max(l + 1));
        }
        let (mut pairs, mut starts) = (Vec::new(), Vec::with_capacity(partners.len()));
        for (j, &(first, end)) in partners.iter().enumerate() {
            starts.push(pairs.len());
            pairs.extend((first..end).map(|l| [j as u32, l as u32]));
        }
        checked_size([pairs.len(), LANES])?;
        let (mut entries, mut row_ends) = (Vec::with_capacity(table.len() * w1), Vec::new());
        for i in 0..table.len() {
            entries.extend(nonzero(i).map(|(j, l, m)| ((starts[j] + l - partners[j].0) as u32, m)));
            row_ends.push(entries.len());
        }
        Ok(Self { dimensions: table.dimensions, pairs, entries, row_ends })
    }

    /// Stores coefficient i of Σₜ fₜ·gₜ at `lane · slab + i · stride`, for the lanes that `out` has.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        simd: S,
        [f, g]: [&[Lanes]; 2],
        band: &mut Vec<Lanes>,
        out: &mut [f64],
        [slab, stride]: [usize; 2],
    ) {
        let ([n1, n2], band) = (self.dimensions, room(band, self.pairs.len()));
        let terms = f.len() / n1;
        for (entry, &[j, l]) in band.iter_mut().zip(&self.pairs) {
            let mut sum = Vector::splat(simd, 0.0);
            for t in 0..terms {
                sum += f[t * n1 + j as usize].load(simd) * g[t * n2 + l as usize].load(simd);
            }
            entry.store(sum);
        }
        let (mut start, lanes) = (0, out.len().div_ceil(slab));
        for (i, &end) in self.row_ends.iter().enumerate() {
            let mut sum = Vector::splat(simd, 0.0);
            for &(pair, constant) in &self.entries[start..end] {
                sum += band[pair as usize].load(simd) * constant;
            }
            for (lane, &value) in sum.to_array().iter().enumerate().take(lanes) {
                out[lane * slab + i * stride] = value;
            }
            start = end;
        }
    }
}
