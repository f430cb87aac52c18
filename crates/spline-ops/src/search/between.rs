//! The distance between two curves.

use super::branch::{Frontier, Search};
use super::found::{Accuracy, Distance, Parameters, check_tolerance};
use super::newton::{Best, Objective, descend, polish};
use super::pair::{Arcs, Contents, Pair};
use crate::{Nurbs, Result};

/// The minimum distance between two curves, to an absolute `tolerance`.
///
/// # Errors
/// If either has more than one variable, their components differ, or the tolerance is not
/// positive and finite.
pub fn distance(f: &Nurbs, g: &Nurbs, tolerance: f64) -> Result<Distance> {
    check_tolerance(tolerance)?;
    let pair = Pair::new(f, g, "a distance")?;
    let accuracy = Accuracy::of_distance(tolerance, pair.rounding(), pair.unit);
    let (roots, steps) = (pair.roots(), pair.budget());
    let (mut search, mut frontier) =
        (Between { pair, best: Best::NONE, gap: accuracy.gap() }, Frontier::default());
    // Any pair of points gives an upper bound to start from.
    search.best.value = search.pair.local(&search.best.place).value;
    frontier.add(0.0, f64::INFINITY, Region::Boxes(roots));
    frontier.run(&mut search, steps)?;
    let best = polish(&mut search.pair, search.best.place, [true, true, false]);
    let parameters = search.pair.parameters(best.place);
    accuracy.distance(frontier.lower(), best.value, Parameters::new(2, |i| parameters[i]))
}

enum Region {
    Boxes([usize; 2]),
    Arcs { arcs: Arcs, longer: usize },
}

struct Between {
    pair: Pair,
    best: Best,
    gap: f64,
}

impl Between {
    fn add_arcs(&mut self, arcs: Arcs, frontier: &mut Frontier<Region>) -> Result<()> {
        let lengths = self.pair.load(&arcs);
        let longer = usize::from(lengths[1] > lengths[0]);
        let (best, gap) = (self.best.value, self.gap);
        let (lower, foot) = self.pair.bound(&arcs, longer, |found| best.min(found) - gap)?;
        // Arcs whose bound is tight may hold the minimum at an end, which no midpoint comes to.
        if foot.value < best - gap
            || (lower < best - gap && 2.0 * (best - lower) > foot.value - lower)
        {
            let found = descend(&mut self.pair, foot.place, &arcs.cell);
            if found.value < best {
                self.best = found;
            }
        }
        frontier.add(lower, self.ceiling(), Region::Arcs { arcs, longer });
        Ok(())
    }
}

impl Search for Between {
    type Region = Region;

    fn ceiling(&self) -> f64 {
        self.best.value - self.gap
    }

    fn split(&mut self, region: Region, frontier: &mut Frontier<Region>) -> Result<()> {
        match region {
            Region::Boxes(boxes) => match self.pair.open(boxes) {
                Contents::Arcs(arcs) => self.add_arcs(arcs, frontier)?,
                Contents::Boxes(halves) => {
                    for half in halves {
                        frontier.add(
                            self.pair.boxes_apart(half),
                            self.ceiling(),
                            Region::Boxes(half),
                        );
                    }
                }
            },
            Region::Arcs { arcs, longer } => match arcs.halve(longer) {
                Some(halves) => {
                    halves.into_iter().try_for_each(|half| self.add_arcs(half, frontier))?
                }
                None => frontier.give_up(),
            },
        }
        Ok(())
    }
}
