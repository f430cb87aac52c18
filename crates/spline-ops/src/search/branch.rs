//! Branch and bound, lowest bound first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use spline_core::internal::interrupt::Pace;

use crate::Result;

/// A search stops after about this many arithmetic operations: a few seconds.
const BUDGET: f64 = 5e9;

/// What a step costs beside its arithmetic on Bézier points, in the same operations. With it, the
/// budget also holds the queue to about a million regions.
const OVERHEAD: f64 = 4000.0;

/// Beside the budget, every box may take this many steps, so that long shapes are not cut short.
const STEPS_PER_BOX: usize = 4;

/// What a search does with its regions.
pub(super) trait Search {
    type Region;

    /// A region whose lower bound reaches this needs no more work.
    fn ceiling(&self) -> f64;

    /// Adds up to two parts of a region, each with a lower bound.
    fn split(&mut self, region: Self::Region, frontier: &mut Frontier<Self::Region>) -> Result<()>;
}

/// The steps that a search may take, if each costs so many operations.
pub(super) fn budget(operations: usize, boxes: usize) -> usize {
    (BUDGET / (OVERHEAD + operations as f64)) as usize + STEPS_PER_BOX * boxes
}

/// The regions that are left.
pub(super) struct Frontier<R> {
    queue: BinaryHeap<Candidate<R>>,
    /// The least lower bound among the regions that were set aside.
    settled: f64,
    /// The bound of the region that is being split, which holds for its parts too.
    inherited: f64,
    age: usize,
}

impl<R> Default for Frontier<R> {
    fn default() -> Self {
        let queue = BinaryHeap::new();
        Self { queue, settled: f64::INFINITY, inherited: f64::NEG_INFINITY, age: 0 }
    }
}

impl<R> Frontier<R> {
    /// Starts again, and keeps the memory.
    pub(super) fn clear(&mut self) {
        self.queue.clear();
        self.settled = f64::INFINITY;
        self.inherited = f64::NEG_INFINITY;
    }

    /// Keeps a region if its bound is below `ceiling`.
    #[inline]
    pub(super) fn add(&mut self, lower: f64, ceiling: f64, region: R) {
        let lower = lower.max(self.inherited);
        if lower < ceiling {
            self.age += 1;
            self.queue.push(Candidate { lower, age: self.age, region });
        } else {
            self.settled = self.settled.min(lower);
        }
    }

    /// Sets aside the region that is being split, which is too small for it.
    pub(super) fn give_up(&mut self) {
        self.settled = self.settled.min(self.inherited);
    }

    /// A lower bound on everything that was searched.
    pub(super) fn lower(&self) -> f64 {
        self.queue.peek().map_or(self.settled, |next| next.lower.min(self.settled))
    }

    /// Splits regions until none is below the ceiling. Returns false if the steps ran out first.
    pub(super) fn run(
        &mut self,
        search: &mut impl Search<Region = R>,
        steps: usize,
    ) -> Result<bool> {
        let mut pace = Pace::default();
        for _ in 0..steps {
            pace.advance(OVERHEAD as usize)?;
            let bytes = size_of::<Candidate<R>>() * self.queue.len();
            self.queue.try_reserve(2).map_err(|_| spline_core::Error::OutOfMemory { bytes })?;
            if self.queue.peek().is_none_or(|next| next.lower >= search.ceiling()) {
                return Ok(true);
            }
            if let Some(Candidate { lower, region, .. }) = self.queue.pop() {
                self.inherited = lower;
                search.split(region, self)?;
            }
        }
        Ok(false)
    }
}

/// Both halves of an interval of a piece, unless it is down to rounding.
pub(super) fn halves([start, end]: [f64; 2]) -> Option<[[f64; 2]; 2]> {
    let middle = start.midpoint(end);
    (end - start > f64::EPSILON * end.max(f64::EPSILON)).then_some([[start, middle], [middle, end]])
}

struct Candidate<R> {
    lower: f64,
    /// Among equal bounds the newest comes first, which leads straight down to a point.
    age: usize,
    region: R,
}

impl<R> Ord for Candidate<R> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.lower.total_cmp(&self.lower).then(self.age.cmp(&other.age))
    }
}

impl<R> PartialOrd for Candidate<R> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<R> PartialEq for Candidate<R> {
    fn eq(&self, other: &Self) -> bool {
        self.age == other.age
    }
}

impl<R> Eq for Candidate<R> {}
