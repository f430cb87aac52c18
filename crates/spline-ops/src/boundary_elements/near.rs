//! Integrals over straight panels that are near a point or near each other, by halving.

use spline_core::internal::numeric::{add_multiple, dot};

use super::CLEAR;
use super::kernel::Layer;
use super::location::Location;
use super::panel::{Panel, PanelSamples};
use crate::Side;
use crate::numeric::gauss::{Gauss, degree_for};

/// What is integrated, and how well.
///
/// The integrals over a pair of panels are added to a *block*, which has a row for each function of
/// the target and a column for each of the source.
#[derive(Clone, Copy)]
pub(super) struct Quadrature {
    pub layer: Layer,
    pub tolerance: f64,
}

impl Quadrature {
    /// A panel at enough of Gauss's nodes for its functions times a polynomial of degree `more`
    /// and a kernel that it has this clearance from.
    pub(super) fn sample(&self, panel: &Panel, clearance: f64, more: usize) -> PanelSamples {
        let of_kernel = degree_for(panel.clearance_of_parameter(clearance), self.tolerance);
        let rule = Gauss::exact_for(panel.functions.degree() + more + of_kernel);
        panel.sample(Side::Start, &rule.nodes, &rule.weights)
    }

    /// Adds the potential of each of the source's functions at each point, to the row that is
    /// given with the point.
    pub(super) fn add_potentials(
        &self,
        source: &Panel,
        points: &[(usize, Location)],
        rows: &mut [f64],
    ) {
        let width = source.functions.components;
        let ends = Side::BOTH.map(|side| source.curve.end(side));
        let clearance = |&(_, point): &(usize, Location)| source.clearance(point);
        let (clear, near): (Vec<_>, Vec<_>) = points.iter().partition(|x| clearance(x) >= CLEAR);
        if let Some(least) = clear.iter().map(clearance).reduce(f64::min) {
            let samples = self.sample(source, least, 0);
            for (row, point) in clear {
                let x = point - ends[0];
                let pairs = samples.offsets.iter().zip(&samples.normals).map(|(y, n)| (x - y, *n));
                let kernels = self.layer.kernels(pairs);
                for (sum, function) in rows[row * width..].iter_mut().zip(samples.functions()) {
                    *sum += dot(function, &kernels);
                }
            }
        }
        if source.is_negligible() {
            for (row, point) in near {
                let integral = self.layer.over_negligible(ends.map(|end| end - point));
                for (j, sum) in rows[row * width..][..width].iter_mut().enumerate() {
                    *sum += integral * source.functions.point(0, j);
                }
            }
        } else if !near.is_empty() {
            source.halves().iter().for_each(|half| self.add_potentials(half, &near, rows));
        }
    }

    /// Adds the block of two panels that do not cross, as the integral of the source's potentials
    /// over the target.
    ///
    /// From either side, those potentials continue smoothly through the source, where they grow
    /// like the integrals of its functions. They are singular only at its ends. So only these have
    /// to be cleared, and panels may run side by side at any distance for little more work.
    pub(super) fn add_pair(&self, target: &Panel, source: &Panel, block: &mut [f64]) {
        let to_end = |side| target.clearance(source.curve.end(side));
        let clearance = to_end(Side::Start).min(to_end(Side::End));
        if clearance < CLEAR && !target.is_negligible() {
            return target.halves().iter().for_each(|half| self.add_pair(half, source, block));
        }
        let samples = self.sample(target, clearance.max(CLEAR), source.functions.degree() + 1);
        let start = target.curve.end(Side::Start);
        let points: Vec<_> = samples.offsets.iter().map(|&x| start + x).enumerate().collect();
        let width = source.functions.components;
        let mut potentials = vec![0.0; points.len() * width];
        self.add_potentials(source, &points, &mut potentials);
        for (row, function) in block.chunks_exact_mut(width).zip(samples.functions()) {
            for (weighted, at_node) in function.iter().zip(potentials.chunks_exact(width)) {
                add_multiple(row, *weighted, at_node);
            }
        }
    }
}
