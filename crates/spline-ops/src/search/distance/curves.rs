//! The distance between two curves.

use spline_core::internal::check::check_tolerance;

use super::Distance;
use crate::search::branch::{Frontier, Search};
use crate::search::curve_pair::{Arcs, CurvePair, PairRegion};
use crate::search::newton::{Objective, Place, Sample, descend, polish};
use crate::search::tolerance::Accuracy;
use crate::{Nurbs, Result};

/// The minimum distance between two curves, to an absolute `tolerance`.
///
/// # Errors
/// If either has more than one variable, their components differ, or the tolerance is not
/// positive and finite.
pub fn distance(f: &Nurbs, g: &Nurbs, tolerance: f64) -> Result<Distance> {
    check_tolerance(tolerance)?;
    let mut pair = CurvePair::new(f, g, "a distance")?;
    let accuracy = Accuracy::of_distance(tolerance, pair.rounding(), pair.frame.unit);
    let steps = pair.budget();
    let mut frontier = pair.frontier();
    // Any pair of points gives an upper bound to start from.
    let best = Sample { value: pair.expand(&Place::default()).value, ..Sample::default() };
    let mut search = NearestPair { pair, best, gap: accuracy.gap() };
    frontier.run(&mut search, steps)?;
    let best = polish(&mut search.pair, search.best.place, 2);
    let parameters = search.pair.parameters(best.place);
    Distance::new(accuracy, frontier.lower(), best.value, parameters.to_vec())
}

struct NearestPair {
    pair: CurvePair,
    best: Sample,
    /// How near the bound must come to the best value.
    gap: f64,
}

impl NearestPair {
    fn add_arcs(&mut self, arcs: Arcs, frontier: &mut Frontier<PairRegion<usize>>) -> Result<()> {
        let lengths = self.pair.load(&arcs);
        let longer = usize::from(lengths[1] > lengths[0]);
        let best = self.best.value;
        let (lower, foot) = self.pair.bound(&arcs, longer, |found| best.min(found) - self.gap)?;
        // Arcs whose bound is tight may hold the minimum at an end, which no midpoint comes to.
        let is_tight = lower < self.ceiling() && 2.0 * (best - lower) > foot.value - lower;
        if is_tight || foot.value < self.ceiling() {
            let found = descend(&mut self.pair, foot.place, &arcs.cell);
            if found.value < best {
                self.best = found;
            }
        }
        frontier.add(lower, self.ceiling(), PairRegion::Arcs(arcs, longer));
        Ok(())
    }
}

impl Search for NearestPair {
    /// Arcs come with the curve of the longer one, which is halved next.
    type Region = PairRegion<usize>;

    fn ceiling(&self) -> f64 {
        self.best.value - self.gap
    }

    fn split(&mut self, region: Self::Region, frontier: &mut Frontier<Self::Region>) -> Result<()> {
        match region {
            PairRegion::Boxes(boxes) => {
                if let Some(arcs) = self.pair.open(boxes, self.ceiling(), frontier) {
                    self.add_arcs(arcs, frontier)?;
                }
            }
            PairRegion::Arcs(arcs, longer) => match arcs.halve(longer) {
                Some(halves) => {
                    halves.iter().try_for_each(|&half| self.add_arcs(half, frontier))?
                }
                None => frontier.give_up(),
            },
        }
        Ok(())
    }
}
