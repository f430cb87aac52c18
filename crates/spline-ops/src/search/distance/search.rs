//! Best-first search over pairs of groups and pairs of arcs.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::bound::{Arcs, Bounder, Nearest};
use super::curve::Curve;
use crate::Result;

/// The search stops after about this many arithmetic operations: a few seconds.
const BUDGET: f64 = 5e9;

/// Beside the budget, every group may take this many steps, so that long curves are not cut short.
const STEPS_PER_GROUP: usize = 4;

#[derive(Clone, Copy)]
enum Region {
    Groups([usize; 2]),
    /// Arcs, and the one to halve next.
    Arcs(Arcs, usize),
}

struct Candidate {
    lower: f64,
    /// Among equal bounds the newest comes first, which leads down to a point where curves meet.
    age: usize,
    region: Region,
}

/// The nearest pair of points found, and a lower bound that is within `gap` of it unless the
/// budget ran out.
pub(super) fn minimise(curves: &[Curve; 2], gap: f64) -> Result<(Nearest, f64)> {
    let triangles: usize =
        curves.iter().map(|curve| (curve.degree + 1).pow(2) * (curve.components + 1)).sum();
    let cost_of_a_step = 4000.0 + 10.0 * triangles as f64;
    let groups = curves[0].groups.len() + curves[1].groups.len();
    let steps = (BUDGET / cost_of_a_step) as usize + STEPS_PER_GROUP * groups;

    let mut search = Search {
        curves,
        gap,
        bounder: Bounder::new(curves),
        queue: BinaryHeap::new(),
        settled: f64::INFINITY,
        age: 0,
    };
    // Any pair of points gives an upper bound to start from.
    search.bounder.examine(&Arcs { pieces: [0, 0], intervals: [[0.0, 1.0]; 2] }, gap)?;
    search.add_groups(curves.each_ref().map(|curve| curve.groups.len() - 1), 0.0)?;
    for _ in 0..steps {
        match search.queue.pop() {
            Some(next) if next.lower < search.bounder.nearest.distance - gap => {
                search.split(&next)?
            }
            next => {
                search.queue.extend(next);
                break;
            }
        }
    }
    let (nearest, open) =
        (search.bounder.nearest, search.queue.peek().map_or(f64::INFINITY, |next| next.lower));
    Ok((nearest, nearest.distance.min(open).min(search.settled)))
}

struct Search<'a> {
    curves: &'a [Curve; 2],
    gap: f64,
    bounder: Bounder<'a>,
    queue: BinaryHeap<Candidate>,
    /// The least lower bound among the regions that need no more work.
    settled: f64,
    age: usize,
}

impl Search<'_> {
    fn split(&mut self, &Candidate { lower, region, .. }: &Candidate) -> Result<()> {
        match region {
            Region::Groups(mut indices) => {
                let groups = [0, 1].map(|i| &self.curves[i].groups[indices[i]]);
                let sizes = groups.map(|group| group.halves.map_or(-1.0, |_| group.size()));
                let larger = usize::from(sizes[1] > sizes[0]);
                for half in groups[larger].halves.into_iter().flatten() {
                    indices[larger] = half;
                    self.add_groups(indices, lower)?;
                }
            }
            Region::Arcs(mut arcs, longer) => {
                let [start, end] = arcs.intervals[longer];
                if end - start <= f64::EPSILON {
                    self.settled = self.settled.min(lower);
                    return Ok(());
                }
                for half in [[start, start.midpoint(end)], [start.midpoint(end), end]] {
                    arcs.intervals[longer] = half;
                    self.add_arcs(arcs, lower)?;
                }
            }
        }
        Ok(())
    }

    fn add_groups(&mut self, indices: [usize; 2], inherited: f64) -> Result<()> {
        let groups = [0, 1].map(|i| &self.curves[i].groups[indices[i]]);
        let lower = groups[0].distance(groups[1]).max(inherited);
        if groups.iter().all(|group| group.halves.is_none()) && self.is_open(lower) {
            let pieces = groups.map(|group| group.first_piece);
            return self.add_arcs(Arcs { pieces, intervals: [[0.0, 1.0]; 2] }, lower);
        }
        self.add(lower, Region::Groups(indices));
        Ok(())
    }

    fn add_arcs(&mut self, arcs: Arcs, inherited: f64) -> Result<()> {
        let (lower, longer) = self.bounder.examine(&arcs, self.gap)?;
        self.add(lower.max(inherited), Region::Arcs(arcs, longer));
        Ok(())
    }

    fn is_open(&self, lower: f64) -> bool {
        lower < self.bounder.nearest.distance - self.gap
    }

    fn add(&mut self, lower: f64, region: Region) {
        if self.is_open(lower) {
            self.age += 1;
            self.queue.push(Candidate { lower, age: self.age, region });
        } else {
            self.settled = self.settled.min(lower);
        }
    }
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        other.lower.total_cmp(&self.lower).then(self.age.cmp(&other.age))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.age == other.age
    }
}

impl Eq for Candidate {}
