//! Removing the knots of the first variable one at a time, the cheapest first.
//!
//! That sequence takes redundant knots before those that merely fit in the tolerance. It also
//! spreads the removals evenly, where a sweep from one end would pass each error on to the next.

use std::collections::{BTreeMap, VecDeque};

use super::Bounded;
use super::distance::Metric;
use super::linked_spline::{LinkedSpline, Trial};
use crate::interrupt::Pace;
use crate::least_squares::Ends;
use crate::memory::try_collect;
use crate::{Error, Result};

/// The cost, relative to the size of the spline, that rounding alone gives a removal after a few
/// others nearby have magnified it.
const NOISE: f64 = 1024.0 * f64::EPSILON;

/// A place in the sequence of removals: by the binary exponent of the cost.
///
/// Among costs that are mere noise, the breakpoints with most copies go first. Between close
/// neighbours with many copies, a knot that is needed looks as cheap as one that is not.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    above_noise: u64,
    smoothness: usize,
    cost: u64,
}

impl Rank {
    fn new(cost: f64, noise: f64, smoothness: usize) -> Self {
        let exponent = |x: f64| x.to_bits() >> 52;
        Self { above_noise: exponent(cost.max(noise)), smoothness, cost: exponent(cost) }
    }
}

/// What is known of a breakpoint, which goes by the index of its last copy.
#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Not the last copy of a breakpoint that may go, or removed.
    Fixed,
    /// Queued at its true cost.
    Priced,
    /// Queued, but its surroundings have changed since.
    Stale,
    /// Not queued, because it costs too much for now.
    Refused,
}

/// Removes knots for as long as the bound stays within `budget`.
///
/// At closed ends, the s derivatives that are continuous depend on s knots and s + 1 rows at each
/// end. Those knots are left alone, and no other removal changes those rows.
pub(super) fn remove(start: Bounded, metric: Metric, budget: f64, ends: Ends) -> Result<Bounded> {
    let basis = start.spline.bases()[0].clone();
    let p = basis.degree();
    let t = basis.knots();
    let spared = if let Ends::Closed(copies) = ends { p - copies } else { 0 };
    let inner = p + 1..basis.dimension();
    let [low, high] = [t[p + spared], t[inner.end - spared]];
    let is_last_copy = |&i: &usize| low < t[i] && t[i] < high && t[i] < t[i + 1];
    let state = |i: usize| if is_last_copy(&i) { State::Stale } else { State::Fixed };
    let mut states = try_collect(t.len(), (0..t.len()).map(state))?;
    // Ranks are few, so a queue for each spares a sort.
    let all = try_collect(inner.len(), inner.clone().filter(is_last_copy))?.into();
    let mut queues = BTreeMap::from([(Rank::default(), all)]);
    let points = start.spline.coefficients().chunks(start.spline.components());
    let noise =
        NOISE * points.map(|point| metric.size(point) / metric.weight(point)).fold(0.0, f64::max);

    let mut linked = LinkedSpline::new(start)?;
    let mut trial = Trial::new(&linked)?;
    let mut pace = Pace::default();
    while let Some(mut cheapest) = queues.first_entry() {
        let Some(knot) = VecDeque::pop_front(cheapest.get_mut()) else {
            cheapest.remove();
            continue;
        };
        match trial.price(&linked, knot, metric, budget) {
            None => states[knot] = State::Refused,
            Some(cost) if states[knot] == State::Stale => {
                states[knot] = State::Priced;
                let rank = Rank::new(cost, noise, trial.smoothness());
                enqueue(queues.entry(rank).or_default(), knot)?;
            }
            Some(_) => {
                states[knot] =
                    if linked.apply(&trial) == knot { State::Fixed } else { State::Refused };
                for near in trial.nodes.iter().copied() {
                    if states[near] == State::Refused {
                        enqueue(cheapest.get_mut(), near)?;
                    }
                    if states[near] != State::Fixed {
                        states[near] = State::Stale;
                    }
                }
            }
        }
        pace.advance(trial.rows.len() + trial.nodes.len())?;
    }
    linked.finish()
}

fn enqueue(queue: &mut VecDeque<usize>, knot: usize) -> Result<()> {
    let bytes = 2 * queue.len() * size_of::<usize>();
    queue.try_reserve(1).map_err(|_| Error::OutOfMemory { bytes })?;
    queue.push_back(knot);
    Ok(())
}
