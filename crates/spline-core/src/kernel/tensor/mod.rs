//! The product in several variables: the bilinear map of each direction in turn.
//!
//! Seen from its first direction, a tensor-product spline has coefficients fⱼ that are splines in
//! the other variables, and coefficient i of the product is Σⱼ fⱼ · (Σₗ Mᵢⱼₗ gₗ). That is a sum of
//! p₁ + 1 products in one variable fewer, so the same step applies again. In the last direction
//! the sum is taken before the map, and only over pairs of B-splines that meet.
//!
//! The lanes hold eight consecutive values of the first index, and threads share those out.

mod band;
mod table;

use std::sync::Arc;

use fearless_simd::{Level, dispatch, prelude::*};

use self::band::LastDirection;
use self::table::Table;
use crate::check::checked_size;
use crate::kernel::Pairing;
use crate::knots::coefficient_count;
use crate::numeric::lanes::{LANES, Lanes, Vector, level, room};
use crate::threads::Workers;
use crate::tile::{Axis, cuts};
use crate::{KnotVector, Result};

/// The product's knots and coefficients.
pub(super) fn product(
    [f, g]: [&[KnotVector]; 2],
    coefficients: [&[f64]; 2],
    pairing: Pairing,
) -> Result<(Vec<KnotVector>, Vec<f64>)> {
    let bases = f.iter().zip(g).map(|(f, g)| f.product(g)).collect::<Result<Vec<_>>>()?;
    let size = coefficient_count(&bases, pairing.outputs)?;
    let map = Map::new([f, g], &bases, pairing)?;
    let mut values = vec![0.0; size];
    let [w1, w2] = map.tables[map.tables.len() - 1].widths;
    let workers =
        Workers::for_work((size * pairing.terms) as f64 * (2.0 + (w1 * w2) as f64 / 16.0));
    let axis = Axis { len: bases[0].dimension(), stride: map.slab(0) };
    workers.fill(&mut values, axis, cuts(axis.len, LANES), |scratch, rows, tile| {
        map.multiply_batch(rows.start, coefficients, scratch, tile.line(0));
        Ok(())
    })?;
    Ok((bases, values))
}

/// The work of a product that depends on the knots alone.
pub(crate) struct TensorPlan {
    map: Map,
    scratch: Scratch,
}

impl TensorPlan {
    pub(crate) fn new(
        factors: [&[KnotVector]; 2],
        product: &[KnotVector],
        pairing: Pairing,
    ) -> Result<Self> {
        Ok(Self { map: Map::new(factors, product, pairing)?, scratch: Scratch::default() })
    }

    /// Multiplies coefficients of the right lengths. Only the first call allocates.
    pub(crate) fn apply(&mut self, coefficients: [&[f64]; 2], output: &mut [f64]) {
        for (batch, out) in output.chunks_mut(LANES * self.map.slab(0)).enumerate() {
            self.map.multiply_batch(batch * LANES, coefficients, &mut self.scratch, out);
        }
    }
}

#[derive(Default)]
struct Scratch {
    /// For each direction but the last, the factors of the sum of products that it leaves.
    sums: Vec<[Vec<Lanes>; 2]>,
    rows: Vec<Lanes>,
    constants: Vec<Lanes>,
    band: Vec<Lanes>,
}

struct Map {
    /// One for each direction. Those with the same knots share theirs.
    tables: Vec<Arc<Table>>,
    last: LastDirection,
    pairing: Pairing,
    level: Level,
}

impl Map {
    fn new([f, g]: [&[KnotVector]; 2], product: &[KnotVector], pairing: Pairing) -> Result<Self> {
        for factor in [f, g] {
            let mut dimensions: Vec<_> = factor.iter().map(KnotVector::dimension).collect();
            for direction in 0..f.len() - 1 {
                dimensions[direction] = f[direction].degree().max(g[direction].degree()) + 1;
                checked_size(dimensions.iter().copied().chain([LANES, pairing.terms]))?;
            }
        }
        let mut tables: Vec<Arc<Table>> = Vec::new();
        for (d, product) in product.iter().enumerate() {
            tables.push(match (0..d).find(|&earlier| f[earlier] == f[d] && g[earlier] == g[d]) {
                Some(earlier) => tables[earlier].clone(),
                None => Arc::new(Table::new([&f[d], &g[d]], product)?),
            });
        }
        let last = LastDirection::new(&tables[tables.len() - 1])?;
        Ok(Self { tables, last, pairing, level: level() })
    }

    /// The numbers of the product that share their indices up to `direction`.
    fn slab(&self, direction: usize) -> usize {
        self.tables[direction + 1..].iter().fold(self.pairing.outputs, |n, table| n * table.len())
    }

    /// The same for each factor, in points.
    fn factor_slabs(&self, direction: usize) -> [usize; 2] {
        [0, 1].map(|i| self.tables[direction + 1..].iter().map(|t| t.dimensions[i]).product())
    }

    /// Computes up to eight slabs of the product, from the one with index `first`.
    fn multiply_batch(
        &self,
        first: usize,
        inputs: [&[f64]; 2],
        scratch: &mut Scratch,
        out: &mut [f64],
    ) {
        scratch.sums.resize_with(self.tables.len() - 1, Default::default);
        for component in 0..self.pairing.outputs {
            dispatch!(self.level, simd => self.first_direction(simd, first, component, inputs, scratch));
            let terms = self.pairing.terms * self.tables[0].widths[0];
            self.later_direction(1, terms, component, scratch, out);
        }
    }

    /// Loads the lanes with the sum of products that the first direction leaves.
    #[inline(always)]
    fn first_direction<S: Simd>(
        &self,
        simd: S,
        first: usize,
        component: usize,
        inputs: [&[f64]; 2],
        Scratch { sums, rows, constants, .. }: &mut Scratch,
    ) {
        let (table, pairing, [n1, n2]) = (&self.tables[0], &self.pairing, self.factor_slabs(0));
        let ([w1, w2], [f, g]) = (table.widths, &mut sums[0]);
        let indices: [usize; LANES] =
            std::array::from_fn(|lane| (first + lane).min(table.len() - 1));
        let f = room(f, pairing.terms * w1 * n1).chunks_mut(w1 * n1);
        let g = room(g, pairing.terms * w1 * n2).chunks_mut(w1 * n2);
        let (rows, constants) = (room(rows, w2 * n2), room(constants, w1 * w2));
        for (term, (f, g)) in f.zip(g).enumerate() {
            let (components, sign) = (pairing.components(component, term), pairing.sign(term));
            for (i, (target, n)) in [(f, n1), (&mut *rows, n2)].into_iter().enumerate() {
                let stride = pairing.inputs[i];
                let start = |index: usize| table.firsts[i][index] * n * stride + components[i];
                let sources = indices.map(|index| &inputs[i][start(index)..]);
                for (k, target) in target.iter_mut().enumerate() {
                    target.store(Vector::from_fn(simd, |lane| sources[lane][k * stride]));
                }
            }
            let blocks = indices.map(|index| table.block(index));
            for (k, constant) in constants.iter_mut().enumerate() {
                constant.store(Vector::from_fn(simd, |lane| blocks[lane][k]) * sign);
            }
            for (g, constants) in g.chunks_mut(n2).zip(constants.chunks(w2)) {
                combine(simd, g, constants.iter().map(|constant| constant.load(simd)), rows);
            }
        }
    }

    /// Multiplies out a sum of `terms` products in the variables from `direction` on. In each of
    /// the slabs in `out`, the results start at `offset`.
    fn later_direction(
        &self,
        direction: usize,
        terms: usize,
        offset: usize,
        scratch: &mut Scratch,
        out: &mut [f64],
    ) {
        let table = &self.tables[direction];
        if direction == self.tables.len() - 1 {
            let (Scratch { sums, band, .. }, steps) =
                (scratch, [self.slab(0), self.pairing.outputs]);
            let ([f, g], [n1, n2]) = (&sums[direction - 1], table.dimensions);
            let factors = [&f[..terms * n1], &g[..terms * n2]];
            return dispatch!(self.level, simd => self.last.apply(simd, factors, band, &mut out[offset..], steps));
        }
        let ([w1, w2], [n1, n2]) = (table.widths, self.factor_slabs(direction));
        for i in 0..table.len() {
            let [[f, g], [next_f, next_g], ..] = &mut scratch.sums[direction - 1..] else { return };
            let mut next_f = room(next_f, terms * w1 * n1).chunks_mut(w1 * n1);
            let mut next_g = room(next_g, terms * w1 * n2).chunks_mut(n2);
            for (term, next_f) in (0..terms).zip(&mut next_f) {
                let [j, l] = [0, 1].map(|k| term * table.dimensions[k] + table.firsts[k][i]);
                next_f.copy_from_slice(&f[j * n1..][..w1 * n1]);
                for (constants, next_g) in table.block(i).chunks(w2).zip(&mut next_g) {
                    dispatch!(self.level, simd => {
                        let constants = constants.iter().map(|&constant| Vector::splat(simd, constant));
                        combine(simd, next_g, constants, &g[l * n2..]);
                    });
                }
            }
            let offset = offset + i * self.slab(direction);
            self.later_direction(direction + 1, terms * w1, offset, scratch, out);
        }
    }
}

/// Sets `target` to a linear combination of the rows, each as long as it, in `rows`.
#[inline(always)]
fn combine<S: Simd>(
    simd: S,
    target: &mut [Lanes],
    weights: impl Iterator<Item = Vector<S>>,
    rows: &[Lanes],
) {
    target.fill(Lanes::default());
    for (weight, row) in weights.zip(rows.chunks(target.len())) {
        if weight.simd_ne(0.0).any_true() {
            for (sum, x) in target.iter_mut().zip(row) {
                sum.store(sum.load(simd) + weight * x.load(simd));
            }
        }
    }
}
