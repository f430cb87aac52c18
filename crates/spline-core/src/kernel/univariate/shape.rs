//! The shape of a run: all that decides which steps it takes.

use std::collections::BTreeMap;

use crate::knots::product::{Breakpoint, Multiplicities, ProductSpace};

/// What the runs in a batch have in common.
#[derive(Clone, Default)]
pub(super) struct Shape {
    /// The breakpoints of M, as [`in_dealing_sequence`] lists them.
    ///
    /// Those that g alone has all offer p₁ free copies, so their multiplicities change the weights
    /// but not the steps. Only their total is part of the shape: here the first has all the excess.
    pub middle: Vec<Multiplicities>,
    /// The degrees d₁ and d₂ that are left once each factor has its own knots in M.
    pub degrees: [usize; 2],
    /// The copies of x and z in a window: a + b.
    pub end_copies: usize,
}

impl Shape {
    pub(super) fn new(points: &[Breakpoint], [p1, p2]: [usize; 2]) -> Self {
        let mut middle: Vec<_> =
            in_dealing_sequence(points).map(|point| point.multiplicities).collect();
        let own = [0, 1].map(|i| middle.iter().map(|m| m.factors()[i]).sum::<usize>());
        let copies: usize = middle.iter().map(|m| m.product()).sum();
        let of_g = middle.iter().filter(|m| m.factors()[0] == 0);
        let mut excess: usize = of_g.map(|m| m.factors()[1] - 1).sum();
        for m in middle.iter_mut().filter(|m| m.factors()[0] == 0) {
            let mu = 1 + std::mem::take(&mut excess);
            *m = Multiplicities::new(p1 + mu, [0, mu]);
        }
        Self { middle, degrees: [p1 - own[0], p2 - own[1]], end_copies: p1 + p2 - copies }
    }
}

/// The breakpoints of M with the one that f has first. There is at most one, because it takes
/// more than p₂ ≥ p/2 places. The sum is symmetric, so any sequence would do.
#[inline(always)]
pub(super) fn in_dealing_sequence(middle: &[Breakpoint]) -> impl Iterator<Item = &Breakpoint> {
    let in_f = |point: &&Breakpoint| point.multiplicities.factors()[0] > 0;
    middle.iter().find(in_f).into_iter().chain(middle.iter().filter(move |point| !in_f(point)))
}

/// Finds the entry for the shape of M in a list, or appends one. Entry 0 is for an empty M.
#[derive(Default)]
pub(super) struct ShapeIndex {
    /// By the breakpoint that f has, the number of breakpoints, and their copies in all.
    known: BTreeMap<(Option<Multiplicities>, usize, usize), usize>,
    /// Factors of similar degree have one breakpoint in M, and only a few kinds of it. This
    /// remembers their entries by the low bits of the multiplicities.
    singles: [Option<(Multiplicities, usize)>; 16],
}

impl ShapeIndex {
    #[inline(always)]
    pub(super) fn find<T: From<Shape>>(
        &mut self,
        middle: &[Breakpoint],
        space: &ProductSpace,
        all: &mut Vec<T>,
    ) -> usize {
        let [only] = middle else {
            return if middle.is_empty() { 0 } else { self.look_up(middle, space, all) };
        };
        let [mu1, mu2] = only.multiplicities.factors();
        let slot = mu1 % 4 * 4 + mu2 % 4;
        match self.singles[slot] {
            Some((seen, entry)) if seen == only.multiplicities => entry,
            _ => {
                let entry = self.look_up(middle, space, all);
                self.singles[slot] = Some((only.multiplicities, entry));
                entry
            }
        }
    }

    #[inline(never)]
    fn look_up<T: From<Shape>>(
        &mut self,
        middle: &[Breakpoint],
        space: &ProductSpace,
        all: &mut Vec<T>,
    ) -> usize {
        let kinds = middle.iter().map(|point| point.multiplicities);
        let key = (
            kinds.clone().find(|m| m.factors()[0] > 0),
            middle.len(),
            kinds.map(Multiplicities::product).sum(),
        );
        *self.known.entry(key).or_insert_with(|| {
            all.push(Shape::new(middle, space.degrees).into());
            all.len() - 1
        })
    }
}
