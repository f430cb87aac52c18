//! Integrals over panels that are clear of each other, for eight targets at a time.
//!
//! Nearly all pairs are such, so each panel is sampled once for a few clearances, the *tiers*. The
//! targets lie in the lanes of vectors, and the sources pass by them one after another.

use std::ops::Range;

use fearless_simd::{f64x8, mask64x8, prelude::*};
use spline_core::checked_size;
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::memory::{try_push, zeros};
use spline_core::internal::simd::{dispatch, level};

use super::kernel::Layer;
use super::location::{Location, Offset};
use super::near::Quadrature;
use super::panel::{Panel, PanelSamples};
use crate::numeric::small_matrix::LANES;
use crate::{Result, Side};

/// The clearance of each tier. Cubics take 9, 5 and 4 nodes at the default tolerance. On an even
/// mesh, the first leaves only panels that touch to other rules.
const TIERS: [f64; 3] = [2.75, 20.0, 80.0];

/// The columns whose potentials are gathered before they are integrated, which fit the first cache.
const COLUMNS_AT_ONCE: usize = 64;

/// The nodes of a source whose kernels stay in registers.
const NODES_AT_ONCE: usize = 4;

/// A straight panel with its samples at each tier.
pub(super) struct SampledPanel {
    pub panel: Panel,
    /// The column of its first function. It never falls from one panel to the next.
    pub first: usize,
    tiers: [PanelSamples; TIERS.len()],
}

impl SampledPanel {
    pub(super) fn new(panel: Panel, first: usize, quadrature: Quadrature) -> Self {
        let tiers = TIERS.map(|clearance| quadrature.sample(&panel, clearance, 0));
        Self { panel, first, tiers }
    }

    pub(super) fn columns(&self) -> Range<usize> {
        self.first..self.first + self.panel.functions.components
    }
}

/// Where potentials are wanted.
#[derive(Clone, Copy)]
pub(super) enum Observer<'a> {
    Point(Location),
    /// They are integrated against its functions. It observes only the first so many sources.
    Panel(&'a SampledPanel, usize),
}

impl<'a> Observer<'a> {
    fn panel(self) -> Option<&'a SampledPanel> {
        match self {
            Self::Point(_) => None,
            Self::Panel(sampled, _) => Some(sampled),
        }
    }
}

/// An observer and a source that are not clear of each other, by their indices.
struct NearPair {
    lane: usize,
    source: usize,
}

/// Some consecutive rows of a result, stored column by column.
pub(super) struct Strip {
    pub rows: Range<usize>,
    pub values: Vec<f64>,
    /// The rows of each observer, counted from the strip's first.
    rows_of: Vec<Range<usize>>,
}

impl Strip {
    /// The integrals for up to eight observers. Points get a row each, and panels the rows that
    /// their functions have as columns.
    ///
    /// `add_near` gets the indices of each observer and source that are not clear of each other,
    /// and adds their integrals to a block.
    pub(super) fn new(
        layer: Layer,
        observers: &[Observer],
        sources: &[SampledPanel],
        add_near: impl Fn(usize, usize, &mut [f64]),
    ) -> Result<Self> {
        let own_rows =
            |lane: usize| observers[lane].panel().map_or(lane..lane + 1, |p| p.columns());
        let rows = own_rows(0).start..own_rows(observers.len() - 1).end;
        let in_strip = |own: Range<usize>| own.start - rows.start..own.end - rows.start;
        let rows_of = (0..observers.len()).map(own_rows).map(in_strip).collect();
        let columns = sources.last().map_or(0, |source| source.columns().end);
        let values = zeros(checked_size([rows.len(), columns])?)?;
        let mut strip = Self { rows, values, rows_of };
        let near = dispatch!(level(), simd => strip.add_far(simd, layer, observers, sources))?;
        for NearPair { lane, source } in near {
            checkpoint()?;
            let columns = sources[source].columns();
            let mut block = zeros(strip.rows_of[lane].len() * columns.len())?;
            add_near(lane, source, &mut block);
            for (row, entries) in strip.rows_of[lane].clone().zip(block.chunks(columns.len())) {
                for (column, entry) in columns.clone().zip(entries) {
                    strip.values[column * strip.rows.len() + row] += entry;
                }
            }
        }
        Ok(strip)
    }

    /// Adds the pairs that are clear, and returns the others.
    #[inline(always)]
    fn add_far<S: Simd>(
        &mut self,
        simd: S,
        layer: Layer,
        observers: &[Observer],
        sources: &[SampledPanel],
    ) -> Result<Vec<NearPair>> {
        let discs = Discs::new(simd, observers);
        let tiers: [_; TIERS.len()] =
            std::array::from_fn(|t| LaneSamples::new(simd, layer, observers, t));
        let mut near = Vec::new();
        // For each column from `first` on, its potential at each node of the present tier.
        let mut potentials = Vec::new();
        let mut first = 0;
        let mut present = 0;
        for (index, source) in sources.iter().enumerate() {
            let starts = discs.starts_from(source.panel.curve.end(Side::Start));
            let clearances = discs.clearances(starts, &source.panel);
            let is_seen = discs.sources.simd_gt(index as f64);
            let is_clear = is_seen & clearances.simd_ge(TIERS[0]);
            if !is_clear.all_true() {
                for lane in 0..observers.len() {
                    if discs.sources[lane] > index as f64 && clearances[lane] < TIERS[0] {
                        try_push(&mut near, NearPair { lane, source: index })?;
                    }
                }
            }
            let least = is_clear.select(clearances, f64x8::splat(simd, f64::INFINITY)).reduce_min();
            let tier = TIERS[1..].iter().filter(|&&clearance| least >= clearance).count();
            if tier != present || source.first >= first + COLUMNS_AT_ONCE {
                self.integrate(&tiers[present], first, &potentials)?;
                potentials.clear();
                first = source.first;
                present = tier;
            }
            let nodes = &tiers[tier].offsets;
            potentials
                .resize((source.columns().end - first) * nodes.len(), f64x8::splat(simd, 0.0));
            let own = &mut potentials[(source.first - first) * nodes.len()..];
            let sighting = Sighting { source: &source.tiers[tier], starts, nodes, is_clear };
            // With the layer a constant, the loops have no branch, and their values stay in registers.
            match layer {
                Layer::Single => sighting.add_potentials(Layer::Single, own),
                Layer::Double => sighting.add_potentials(Layer::Double, own),
            }
        }
        self.integrate(&tiers[present], first, &potentials)?;
        Ok(near)
    }

    /// Adds the integrals of the observers' functions times the potentials of some columns.
    #[inline(always)]
    fn integrate<S: Simd>(
        &mut self,
        samples: &LaneSamples<S>,
        first: usize,
        potentials: &[f64x8<S>],
    ) -> Result<()> {
        let nodes = samples.offsets.len();
        // The row of each function in each lane. Those that only fill up add zeros to the first.
        let row = |i, lane| self.rows_of.get(lane).and_then(|rows: &Range<_>| rows.clone().nth(i));
        let in_lanes = |i| std::array::from_fn(|lane| row(i, lane).unwrap_or(0));
        let rows: Vec<[usize; LANES]> = (0..samples.weighted.len() / nodes).map(in_lanes).collect();
        let columns = self.values.chunks_exact_mut(self.rows.len()).skip(first);
        for (column, at_nodes) in columns.zip(potentials.chunks_exact(nodes)) {
            for (function, rows) in samples.weighted.chunks_exact(nodes).zip(&rows) {
                let mut sum = function[0] * at_nodes[0];
                for node in 1..nodes {
                    sum += function[node] * at_nodes[node];
                }
                for lane in 0..LANES {
                    column[rows[lane]] += sum[lane];
                }
            }
        }
        Ok(checkpoint()?)
    }
}

/// A source, as the observers see it at one tier.
struct Sighting<'a, S: Simd> {
    source: &'a PanelSamples,
    /// The offsets from its start to theirs.
    starts: [f64x8<S>; 2],
    /// From their starts to their nodes.
    nodes: &'a [[f64x8<S>; 2]],
    is_clear: mask64x8<S>,
}

impl<S: Simd> Sighting<'_, S> {
    /// Adds the potential of each of its functions, at one node after another, in the clear lanes.
    #[inline(always)]
    fn add_potentials(&self, layer: Layer, potentials: &mut [f64x8<S>]) {
        let count = self.source.offsets.len();
        let in_runs = count - count % NODES_AT_ONCE;
        for first in (0..in_runs).step_by(NODES_AT_ONCE) {
            self.add_nodes::<NODES_AT_ONCE>(layer, first, potentials);
        }
        for first in in_runs..count {
            self.add_nodes::<1>(layer, first, potentials);
        }
    }

    /// Adds what N nodes of the source contribute.
    #[inline(always)]
    fn add_nodes<const N: usize>(&self, layer: Layer, first: usize, potentials: &mut [f64x8<S>]) {
        let zero = f64x8::splat(self.starts[0].simd, 0.0);
        let offsets = &self.source.offsets[first..][..N];
        let normals = &self.source.normals[first..][..N];
        for (index, node) in self.nodes.iter().enumerate() {
            let x = self.starts[0] + node[0];
            let y = self.starts[1] + node[1];
            let kernels: [_; N] = layer.kernels_in_lanes([x, y], offsets, normals);
            let mut potential = index;
            let mut function = first;
            while let Some(weighted) = self.source.weighted.get(function..function + N) {
                let mut sum = kernels[0] * weighted[0];
                for k in 1..N {
                    sum += kernels[k] * weighted[k];
                }
                potentials[potential] += self.is_clear.select(sum, zero);
                potential += self.nodes.len();
                function += self.source.offsets.len();
            }
        }
    }
}

/// One number for each observer, and zeros in the lanes that are left.
fn lanes<S: Simd>(simd: S, observers: &[Observer], of: &dyn Fn(Observer) -> f64) -> f64x8<S> {
    let numbers: [f64; LANES] = std::array::from_fn(|i| observers.get(i).map_or(0.0, |&o| of(o)));
    f64x8::load_array(simd, numbers)
}

/// The x and the y of one offset for each observer.
fn offset_lanes<S: Simd>(
    simd: S,
    observers: &[Observer],
    of: &dyn Fn(Observer) -> Offset,
) -> [f64x8<S>; 2] {
    [lanes(simd, observers, &|o| of(o).re), lanes(simd, observers, &|o| of(o).im)]
}

/// Where the observers lie. A point is a disc of radius 0.
struct Discs<S: Simd> {
    /// The two parts of the [`Location`] of each start.
    rounded: [f64x8<S>; 2],
    remainder: [f64x8<S>; 2],
    middle: [f64x8<S>; 2],
    radius: f64x8<S>,
    /// How many of the sources each observes.
    sources: f64x8<S>,
}

impl<S: Simd> Discs<S> {
    fn new(simd: S, observers: &[Observer]) -> Self {
        let start = |observer: Observer| match observer {
            Observer::Point(point) => point,
            Observer::Panel(sampled, _) => sampled.panel.curve.end(Side::Start),
        };
        let sources = |observer: Observer| match observer {
            Observer::Point(_) => f64::INFINITY,
            Observer::Panel(_, sources) => sources as f64,
        };
        let middle = |o: Observer| o.panel().map(|p| p.panel.middle).unwrap_or_default();
        Self {
            rounded: offset_lanes(simd, observers, &|o| start(o).rounded),
            remainder: offset_lanes(simd, observers, &|o| start(o).remainder),
            middle: offset_lanes(simd, observers, &middle),
            radius: lanes(simd, observers, &|o| o.panel().map_or(0.0, |p| p.panel.radius)),
            sources: lanes(simd, observers, &sources),
        }
    }

    /// The offset from a point to each start.
    #[inline(always)]
    fn starts_from(&self, point: Location) -> [f64x8<S>; 2] {
        [
            (self.rounded[0] - point.rounded.re) + (self.remainder[0] - point.remainder.re),
            (self.rounded[1] - point.rounded.im) + (self.remainder[1] - point.remainder.im),
        ]
    }

    /// The clearance that the larger of each disc and a panel has from the smaller, given the
    /// offsets from the panel's start to theirs.
    #[inline(always)]
    fn clearances(&self, starts: [f64x8<S>; 2], panel: &Panel) -> f64x8<S> {
        let x = starts[0] + self.middle[0] - panel.middle.re;
        let y = starts[1] + self.middle[1] - panel.middle.im;
        ((x * x + y * y).sqrt() - self.radius.min(panel.radius)) / self.radius.max(panel.radius)
    }
}

/// The observers' [`PanelSamples`] at one tier. A point has one node and the function 1. Those with
/// fewer nodes or functions than others are filled up with weights of zero. The weights include the
/// layer's constant.
struct LaneSamples<S: Simd> {
    offsets: Vec<[f64x8<S>; 2]>,
    weighted: Vec<f64x8<S>>,
}

impl<S: Simd> LaneSamples<S> {
    fn new(simd: S, layer: Layer, observers: &[Observer], tier: usize) -> Self {
        let panels = || observers.iter().filter_map(|observer| observer.panel());
        let nodes = panels().map(|p| p.tiers[tier].offsets.len()).max().unwrap_or(1);
        let functions = panels().map(|p| p.columns().len()).max().unwrap_or(1);
        let offset = |observer: Observer, node: usize| {
            let offset = observer.panel().and_then(|p| p.tiers[tier].offsets.get(node));
            offset.copied().unwrap_or_default()
        };
        let weighted = |observer: Observer, index: usize| {
            let Some(sampled) = observer.panel() else { return 1.0 };
            let function = sampled.tiers[tier].functions().nth(index / nodes);
            function.and_then(|values| values.get(index % nodes)).copied().unwrap_or(0.0)
        };
        Self {
            offsets: (0..nodes).map(|k| offset_lanes(simd, observers, &|o| offset(o, k))).collect(),
            weighted: (0..functions * nodes)
                .map(|index| lanes(simd, observers, &|o| layer.constant() * weighted(o, index)))
                .collect(),
        }
    }
}
