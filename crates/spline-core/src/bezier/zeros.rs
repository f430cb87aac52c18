//! The zeros of one piece, by subdivision and Newton's method.
//!
//! Each Bézier point comes with a bound on its error. A point within its bound of zero has no sign,
//! and a *zone* is a stretch on which the polynomial has none. Subdivision isolates the zones by
//! Descartes' rule of signs, and each zone is one zero however its rounding errors fall.

use super::{Form, WHOLE};
use crate::numeric::blend::Step;

/// Halvings before a stretch counts as a zone. Next to 0 there is room for about 1,074.
const MAX_DEPTH: usize = 1100;

/// Steps of the bracketed Newton iteration: enough to halve all the way down.
const MAX_STEPS: usize = 2 * MAX_DEPTH;

/// Newton's steps shrink quadratically once they are below this, on a piece of length 1.
const QUADRATIC_BELOW: f64 = 1e-2;

/// The predicted error, relative to the root, at which Newton's method stops. It is well below an
/// ulp, since the prediction is rough.
const SETTLED: f64 = 0.01 * f64::EPSILON;

/// The places of a Bézier point and of its error bound in the pair that they make.
const VALUE: usize = 0;
const BOUND: usize = 1;

/// One zone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zero {
    /// Its first and last point that were seen. They are 0 and 1 if it reaches the ends.
    pub zone: [f64; 2],
    /// The root, unless rounding hides several that cannot be told apart.
    pub root: Option<f64>,
    /// A stretch that holds this zone and no part of another that was seen.
    pub bracket: [f64; 2],
}

impl Zero {
    /// Whether the next one is a part of this. It is enough that one of them sees no sign where
    /// they meet: at the edge of a zone, rounding can show the other a sign at the same point.
    pub(crate) fn goes_on_in(&self, next: &Self) -> bool {
        let end = self.bracket[1];
        let start = next.bracket[0];
        self.zone[1] >= next.zone[0]
            || (end == start && (self.zone[1] == end || next.zone[0] == start))
    }
}

/// Scratch space, and the last result.
#[derive(Default)]
pub(crate) struct ZeroFinder {
    zeros: Vec<Zero>,
    part: Vec<f64>,
    /// The stretches still to look at, each with the number of halvings that made it.
    pending: Vec<([f64; 2], usize)>,
    values: Vec<f64>,
}

/// What the signs of the Bézier points on a stretch say.
enum Signs {
    None,
    /// It may be a multiple root if two points have no sign, since they could hide two more changes.
    OneCrossing {
        is_simple: bool,
    },
    /// The zone reaches from this end, or covers the stretch.
    Zone {
        start: bool,
        end: bool,
    },
    Mixed,
}

impl ZeroFinder {
    /// The zeros on [0, 1], in order. `piece` holds each Bézier point followed by its error bound.
    pub(crate) fn find(&mut self, piece: &[f64]) -> &[Zero] {
        self.find_on(piece, [0.0, 1.0])
    }

    fn find_on(&mut self, piece: &[f64], stretch: [f64; 2]) -> &[Zero] {
        self.zeros.clear();
        self.pending.push((stretch, 0));
        while let Some((bracket @ [start, end], depth)) = self.pending.pop() {
            let middle = start.midpoint(end);
            let (zone, root) = match signs(self.part_of(piece, bracket)) {
                Signs::None => continue,
                Signs::OneCrossing { is_simple } => {
                    let root = self.crossing(piece, bracket);
                    ([root; 2], is_simple.then_some(root))
                }
                Signs::Mixed if depth < MAX_DEPTH && start < middle && middle < end => {
                    self.pending.extend([([middle, end], depth + 1), ([start, middle], depth + 1)]);
                    continue;
                }
                Signs::Mixed => (bracket, None),
                Signs::Zone { start: from_start, end: to_end } => {
                    ([if from_start { start } else { end }, if to_end { end } else { start }], None)
                }
            };
            let zero = Zero { zone, root, bracket };
            match self.zeros.last_mut() {
                Some(last) if last.goes_on_in(&zero) => {
                    last.zone[1] = zone[1];
                    last.bracket[1] = end;
                    last.root = None;
                }
                _ => self.zeros.push(zero),
            }
        }
        for i in 0..self.zeros.len() {
            if self.zeros[i].root.is_none() {
                self.zeros[i].root = self.locate(piece, self.zeros[i]);
            }
        }
        &self.zeros
    }

    fn part_of<'a>(&'a mut self, piece: &'a [f64], stretch: [f64; 2]) -> &'a [f64] {
        if stretch == WHOLE[0] {
            return piece;
        }
        piece.clone_into(&mut self.part);
        Form::curve(piece.len() / 2 - 1, 2).restrict(&mut self.part, &[stretch; 3]);
        &self.part
    }

    /// The root in a zone. A multiple one is a simple root of some derivative, which gives it to
    /// full accuracy where the values alone would give a root of ε.
    fn locate(&mut self, piece: &[f64], Zero { zone, bracket, .. }: Zero) -> Option<f64> {
        if zone[0] == 0.0 || zone[1] == 1.0 {
            return Some(if zone[0] == 0.0 { 0.0 } else { 1.0 });
        }
        let pairs = piece.chunks_exact(2).zip(piece[2..].chunks_exact(2));
        // Halving keeps the differences from overflowing, however many are taken.
        let slopes: Vec<f64> = pairs
            .flat_map(|(a, b)| [(b[VALUE] - a[VALUE]) / 2.0, a[BOUND].midpoint(b[BOUND])])
            .collect();
        let mut turns = Self::default().find_on(&slopes, bracket).to_vec();
        turns.retain(|turn| {
            let t = turn.root.unwrap_or(turn.zone[0]);
            self.value_and_slope(piece, VALUE, t)[0].abs()
                <= self.value_and_slope(piece, BOUND, t)[0]
        });
        let [before, after] = bracket.map(|t| self.value_and_slope(piece, VALUE, t)[0] < 0.0);
        let middle = zone[0].midpoint(zone[1]);
        match turns[..] {
            [] if before != after && self.value_and_slope(piece, VALUE, middle)[0] != 0.0 => {
                self.part_of(piece, bracket);
                Some(self.crossing(piece, bracket))
            }
            [] => Some(middle),
            [turn] => turn.root,
            _ => None,
        }
    }

    /// The root between two points of opposite sign, on the stretch that was last taken apart.
    fn crossing(&mut self, piece: &[f64], [mut low, mut high]: [f64; 2]) -> f64 {
        let part = if [low, high] == WHOLE[0] { piece } else { &self.part };
        let first = part[0];
        let last = part[part.len() - 2];
        let mut t = Step::at(first.abs().copysign(-1.0), 0.0, last.abs()).mix(low, high);
        let mut previous = f64::INFINITY;
        for _ in 0..MAX_STEPS {
            let [value, slope] = self.value_and_slope(piece, VALUE, t);
            if value == 0.0 {
                break;
            }
            *(if (value < 0.0) == (first < 0.0) { &mut low } else { &mut high }) = t;
            let step = value / slope;
            let is_inside = (low..=high).contains(&(t - step));
            // Newton's error is about step³/previous², once two steps in a row were Newton's.
            let is_last = step.abs() <= f64::EPSILON * t
                || (previous < QUADRATIC_BELOW
                    && step.abs() * (step / previous).powi(2) <= SETTLED * t);
            if is_inside && is_last {
                return t - step;
            }
            if is_inside && 2.0 * step.abs() <= previous {
                (t, previous) = (t - step, step.abs());
            } else if low.next_up() < high {
                (t, previous) = (low.midpoint(high), f64::INFINITY);
            } else {
                break;
            }
        }
        t
    }

    /// Of the polynomial whose Bézier points are each pair's [`VALUE`] or [`BOUND`].
    #[inline]
    fn value_and_slope(&mut self, piece: &[f64], column: usize, t: f64) -> [f64; 2] {
        let step = Step::unit(t);
        let degree = piece.len() / 2 - 1;
        self.values.clear();
        self.values.extend(piece.chunks_exact(2).map(|point| point[column]));
        let values = &mut self.values[..];
        for len in (2..=degree).rev() {
            for i in 0..len {
                values[i] = step.mix(values[i], values[i + 1]);
            }
        }
        let left = values[0];
        let right = values[degree.min(1)];
        [step.mix(left, right), degree as f64 * (right - left)]
    }
}

/// Adding the error bounds, or subtracting them, leaves two polynomials that enclose the true one.
/// A pattern is decided if neither has more than one change of sign.
#[inline]
fn signs(piece: &[f64]) -> Signs {
    let sign = |point: &[f64]| {
        i8::from(point[VALUE] > point[BOUND]) - i8::from(point[VALUE] < -point[BOUND])
    };
    let first = sign(piece);
    let last = sign(&piece[piece.len() - 2..]);
    let mut rises = false;
    let mut falls = false;
    let mut previous = first;
    for this in piece.chunks_exact(2).map(sign) {
        rises |= this > previous;
        falls |= this < previous;
        previous = this;
    }
    match (first, last) {
        _ if rises && falls => Signs::Mixed,
        (0, _) | (_, 0) => Signs::Zone { start: first == 0, end: last == 0 },
        _ if first == last => Signs::None,
        _ => {
            let signless = piece.chunks_exact(2).filter(|point| sign(point) == 0);
            Signs::OneCrossing { is_simple: signless.count() < 2 }
        }
    }
}
