//! Exact integrals of B-splines against piecewise polynomial weights, written straight into the
//! arrays of the result.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`pattern`] | finds the stored entries |
//! | [`mod@sections`] | cuts the first direction into parts |
//! | [`bezier_basis`], [`spans`] | integrate over single spans of one direction, in Bézier form |
//! | [`table`] | sums those over an interval |
//! | [`rows`] | combines the tables of all directions with the weight's coefficients |
//! | [`curve`] | sums the spans straight into a load vector, in one variable |
//!
//! Weights come in batches, so that tables never take much memory. Threads share out rows, and
//! every entry adds its terms in one fixed order, so the bits do not depend on their number.

mod bezier_basis;
mod curve;
mod pattern;
mod rows;
mod sections;
mod spans;
mod table;

use std::collections::BTreeMap;

use spline_core::internal::check::check_overflow;
use spline_core::internal::memory::{try_collect, zeros};
use spline_core::internal::threads::Workers;
use spline_core::{KnotVector, SparseMatrix, Spline, checked_size};

pub(super) use self::curve::curve_integrals;
use self::pattern::{Band, Pattern, alive};
use self::rows::{Contribution, PartialSums, TableProduct};
use self::sections::sections;
use self::table::{Direction, Table, hull};
use super::Space;
use crate::Result;
use crate::parallel::map_jobs;

/// A batch of tables has this many integrals, or the entries of the result over the divisor if
/// that is more: enough for threads to share, and little beside the result.
const MIN_BATCH: usize = 1 << 17;
const BATCH_DIVISOR: usize = 16;

/// Nanoseconds for one entry of a table, and for one multiplication in combining tables. They
/// are from the benchmark's assembly rows, and only decide whether to start threads.
const TABLE_COST: f64 = 10.0;
const PRODUCT_COST: f64 = 0.2;

/// Each thread beside the caller adds this many slabs of rows, which evens out the load.
const SLABS_PER_HELPER: usize = 4;

/// How often the B-splines of the rows and of the columns are differentiated in one direction.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Derivatives {
    pub rows: usize,
    pub columns: usize,
}

/// One term ∫ w · DᵃBᵢ · DᵇCⱼ of a sum. The first term of a sum has no transpose.
pub(crate) struct Term {
    /// The component of the weight.
    pub component: usize,
    /// For each direction.
    pub derivatives: Vec<Derivatives>,
    /// Whether the term with a and b exchanged is added too.
    pub with_transpose: bool,
}

impl Term {
    /// With the rows and the columns each differentiated once in some direction, or not at all.
    pub(crate) fn new(
        component: usize,
        variables: usize,
        rows: Option<usize>,
        columns: Option<usize>,
    ) -> Self {
        let along = |d: usize| Derivatives {
            rows: usize::from(rows == Some(d)),
            columns: usize::from(columns == Some(d)),
        };
        Self { component, derivatives: (0..variables).map(along).collect(), with_transpose: false }
    }
}

/// A spline on a part of the domain.
pub(crate) struct Weight {
    pub bases: Vec<KnotVector>,
    /// The coefficients of each component. One that is zero may have none.
    pub components: Vec<Vec<f64>>,
}

impl From<Spline> for Weight {
    /// For a scalar spline.
    fn from(f: Spline) -> Self {
        let (bases, _, coefficients) = f.into_parts();
        Self { bases, components: vec![coefficients] }
    }
}

/// A [`Weight`] on a box of its domain.
struct WeightOnBox<'a> {
    weight: &'a Weight,
    intervals: Vec<[f64; 2]>,
}

/// A matrix, or some vectors, being summed.
pub(super) struct Assembly<'a> {
    rows: &'a Space,
    /// For vectors, the constants.
    columns: Space,
    pattern: Pattern,
    domain: Vec<[f64; 2]>,
    /// For each direction, whether the rows and columns are one space.
    square: Vec<bool>,
    /// The entries of each result.
    values: Vec<Vec<f64>>,
}

impl<'a> Assembly<'a> {
    /// A matrix of integrals over a box in both domains.
    pub(super) fn matrix(rows: &'a Space, columns: &Space, domain: Vec<[f64; 2]>) -> Result<Self> {
        let band = |d: usize| Band::new(rows.axis(d), columns.axis(d), domain[d]);
        let pattern = Pattern::new((0..domain.len()).map(band).collect::<Result<_>>()?)?;
        let values = vec![zeros(pattern.entries())?];
        let square = rows.axes().zip(columns.axes()).map(|(a, b)| a == b).collect();
        Ok(Self { rows, columns: columns.clone(), pattern, domain, square, values })
    }

    /// So many vectors of integrals over the whole domain.
    pub(super) fn vectors(rows: &'a Space, count: usize) -> Result<Self> {
        let pattern = Pattern::new(rows.axes().map(Band::single).collect::<Result<_>>()?)?;
        checked_size([pattern.entries(), count])?;
        let values = (0..count).map(|_| zeros(pattern.entries())).collect::<Result<_, _>>()?;
        let columns = Space::new(rows.constant(&[1.0])?.bases())?;
        let square = vec![false; rows.bases().len()];
        Ok(Self { rows, columns, pattern, domain: rows.domain(), square, values })
    }

    /// Adds all the terms to a matrix, or one to each vector, for weights whose domains do not
    /// overlap. They are cut into sections, of which a batch is taken at a time.
    pub(super) fn add_weights(&mut self, weights: &[Weight], terms: &[Term]) -> Result<()> {
        let limit = MIN_BATCH.max(self.pattern.entries() / BATCH_DIVISOR);
        let mut batch = Vec::new();
        let mut size = 0;
        for weight in weights {
            let ends = weight.bases.iter().map(KnotVector::domain).zip(&self.domain);
            let mut intervals: Vec<_> =
                ends.map(|([a, b], &[c, d])| [a.max(c), b.min(d)]).collect();
            let bases = [&self.rows.bases()[0], &self.columns.bases()[0], &weight.bases[0]];
            for section in sections(bases, intervals[0])? {
                size += section.integrals;
                intervals[0] = section.interval;
                batch.push(WeightOnBox { weight, intervals: intervals.clone() });
                if size >= limit {
                    self.add_batch(&std::mem::take(&mut batch), terms)?;
                    size = 0;
                }
            }
        }
        self.add_batch(&batch, terms)
    }

    pub(super) fn into_matrix(mut self) -> Result<SparseMatrix> {
        self.pattern.matrix(self.values.swap_remove(0))
    }

    /// The entries of all vectors for one B-spline after another.
    pub(super) fn into_vectors(self) -> Result<Vec<f64>> {
        let size = self.pattern.entries();
        let entries = (0..size).flat_map(|i| self.values.iter().map(move |vector| vector[i]));
        let entries = try_collect(size * self.values.len(), entries)?;
        check_overflow(&entries)?;
        Ok(entries)
    }

    fn add_batch(&mut self, parts: &[WeightOnBox], terms: &[Term]) -> Result<()> {
        let mut derivatives = vec![Vec::new(); self.domain.len()];
        let is_used =
            |term: &&Term| parts.iter().any(|p| !p.weight.components[term.component].is_empty());
        let sums = terms.chunks(terms.len() / self.values.len());
        let products = sums.map(|sum| products(sum.iter().filter(is_used), &mut derivatives));
        let products: Vec<Vec<TableProduct>> = products.collect();
        let tables = self.tables(parts, &derivatives)?;

        for (products, values) in products.iter().zip(&mut self.values) {
            let contributions =
                parts.iter().map(|part| part.contribution(&self.pattern, &tables, products));
            let contributions: Vec<Contribution> =
                contributions.filter(|c| !c.products.is_empty()).collect();
            let rows =
                hull(contributions.iter().flat_map(|c| c.tables[0].rows.iter().map(|r| r.index)));
            let workers = Workers::for_work(contributions.iter().map(cost).sum());
            let count = 1 + SLABS_PER_HELPER * (workers.count() - 1);
            let slabs = self.pattern.slabs(rows, count, values);
            workers.for_each(slabs, |scratch: &mut Vec<PartialSums>, mut slab| {
                contributions.iter().try_for_each(|c| c.add_to(&mut slab, scratch))
            })?;
        }
        Ok(())
    }

    /// The tables that some parts need, each once.
    fn tables(&self, parts: &[WeightOnBox], derivatives: &[Vec<Derivatives>]) -> Result<Tables> {
        let sides =
            parts.iter().flat_map(|part| (0..part.weight.bases.len()).map(move |d| (part, d)));
        let needed: BTreeMap<TableKey, _> =
            sides.map(|(part, d)| (part.key(d), (part, d))).collect();
        let size = |&(part, d): &(&WeightOnBox, usize)| {
            let rows = &self.rows.bases()[d];
            let block = (rows.degree() + 1).pow(2) * (part.weight.bases[d].degree() + 1);
            (alive(rows, part.intervals[d]).len() * block * derivatives[d].len()) as f64
        };
        let work = TABLE_COST * needed.values().map(size).sum::<f64>();
        let tables = map_jobs(work, needed.values(), |&(part, d)| {
            let direction = Direction {
                rows: self.rows.axis(d),
                columns: self.columns.axis(d),
                band: &self.pattern.bands[d],
                square: self.square[d],
            };
            Table::new(&direction, &part.weight.bases[d], part.intervals[d], &derivatives[d])
        })?;
        Ok(needed.into_keys().zip(tables).collect())
    }
}

/// What tells the tables of one batch apart.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TableKey {
    direction: usize,
    interval: [u64; 2],
    degree: usize,
}

type Tables = BTreeMap<TableKey, Table>;

impl WeightOnBox<'_> {
    fn key(&self, direction: usize) -> TableKey {
        let interval = self.intervals[direction].map(f64::to_bits);
        TableKey { direction, interval, degree: self.weight.bases[direction].degree() }
    }

    fn contribution<'a>(
        &'a self,
        pattern: &'a Pattern,
        tables: &'a Tables,
        all: &'a [TableProduct],
    ) -> Contribution<'a> {
        let products: Vec<_> =
            all.iter().filter(|p| !self.weight.components[p.component].is_empty()).collect();
        Contribution {
            pattern,
            tables: (0..self.weight.bases.len()).map(|d| &tables[&self.key(d)]).collect(),
            dimensions: self.weight.bases.iter().map(KnotVector::dimension).collect(),
            coefficients: products
                .iter()
                .map(|p| &self.weight.components[p.component][..])
                .collect(),
            products,
        }
    }
}

/// Some terms as products, with their pairs of derivatives entered in each direction's list.
fn products<'a>(
    terms: impl Iterator<Item = &'a Term>,
    lists: &mut [Vec<Derivatives>],
) -> Vec<TableProduct> {
    let mut products = Vec::new();
    for term in terms {
        for transposed in [false, true].into_iter().take(1 + usize::from(term.with_transpose)) {
            let kinds = term.derivatives.iter().zip(&mut *lists).map(|(&pair, list)| {
                let exchanged = Derivatives { rows: pair.columns, columns: pair.rows };
                let pair = if transposed { exchanged } else { pair };
                list.iter().position(|&known| known == pair).unwrap_or_else(|| {
                    list.push(pair);
                    list.len() - 1
                })
            });
            let paired = term.with_transpose && !transposed;
            let kinds = kinds.collect();
            products.push(TableProduct { component: term.component, kinds, paired });
        }
    }
    products
}

/// The nanoseconds that a contribution takes, nearly all in its last direction.
fn cost(contribution: &Contribution) -> f64 {
    let entries =
        |table: &&Table| table.rows.iter().map(|row| row.slots.len()).sum::<usize>() as f64;
    let depth = contribution.tables[contribution.tables.len() - 1].rows[0].weights.len() + 2;
    PRODUCT_COST
        * (depth * contribution.products.len()) as f64
        * contribution.tables.iter().map(entries).product::<f64>()
}
