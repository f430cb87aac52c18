//! Which cells of a box to halve, and when to stop.

use std::mem::take;

use super::cell::{Cell, Fit};
use crate::{Error, Result};

/// A round halves only cells with this share of the greatest error, so that it closes in on a pole
/// before it spends the budget on the rounding near it.
const WORST_SHARE: f64 = 1.0 / 16.0;

/// An unfinished cell of a weight is halved until it is at most this share of its box, however
/// little it adds to the integral. The small B-splines on it would otherwise lose digits.
const SMALL_CELL: f64 = 1.0 / (1u64 << 16) as f64;

/// An integral diverges if a cell with the first share of its box's width still errs by the second
/// share of it. At a point where it converges, the error falls with the width.
const DIVERGENCE: [f64; 2] = [1.0 / (1u64 << 36) as f64, 1.0 / (1u64 << 12) as f64];

/// What is known of the function.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::galerkin) enum Kind {
    /// It is bounded, and made from splines.
    Bounded,
    /// It is made from splines, and may have poles.
    Singular,
    /// Nothing.
    Unknown,
}

/// A box of the mesh, while it is being fitted. Integrals are over its volume.
pub(super) struct Root<'r> {
    pub intervals: Vec<[f64; 2]>,
    /// Its share of the domain.
    pub volume: f64,
    /// The integral of the function's scale over the finished cells.
    pub finished: f64,
    pub open: Vec<Open<'r>>,
}

impl<'r> Root<'r> {
    /// Takes the open cells that must be halved. If there are none, the others will do.
    ///
    /// `total` is the mean of the function's scale over the domain, as far as that is finished.
    pub(super) fn take_worst(
        &mut self,
        kind: Kind,
        tolerance: f64,
        total: f64,
    ) -> Result<Vec<Open<'r>>> {
        let allowed = tolerance * self.finished;
        let error: f64 = self.open.iter().map(Open::error).sum();
        let greatest =
            self.open.iter().filter(|open| open.can_halve()).map(Open::error).fold(0.0, f64::max);
        let threshold = f64::max(allowed / self.open.len() as f64, WORST_SHARE * greatest);
        let must_halve = |open: &Open| match error > allowed {
            true => open.error() > threshold,
            false => kind != Kind::Unknown && open.cell.size > SMALL_CELL,
        };
        let (worst, others): (Vec<_>, _) =
            take(&mut self.open).into_iter().partition(|open| open.can_halve() && must_halve(open));
        self.open = others;

        if kind == Kind::Singular
            && let Some(open) = worst.iter().chain(&self.open).find(|open| self.diverges(open))
        {
            return Err(Error::SingularPatch { parameters: open.cell.centre() });
        }
        // What cannot be halved may still be nothing beside the whole domain, as a sliver is.
        let bounds = self.open.iter().filter(|open| open.fit.is_bounded).map(|open| open.fit.scale);
        let matters = error * self.volume > tolerance * bounds.fold(total, f64::max);
        if worst.is_empty() && error > allowed && matters {
            let open = self.open.iter().max_by(|a, b| a.error().total_cmp(&b.error()));
            let parameters = open.expect("an error comes from open cells").cell.centre();
            return Err(Error::NotConverged { tolerance, parameters });
        }
        Ok(worst)
    }

    fn diverges(&self, open: &Open) -> bool {
        let mut sides = open.cell.intervals.iter().zip(&self.intervals);
        sides.any(|(part, whole)| part[1] - part[0] < DIVERGENCE[0] * (whole[1] - whole[0]))
            && open.error() > DIVERGENCE[1] * self.finished
    }
}

/// A cell that is better halved in some directions.
pub(super) struct Open<'r> {
    pub cell: Cell<'r>,
    pub fit: Fit,
    pub directions: Vec<usize>,
}

impl<'r> Open<'r> {
    /// The integral of the error.
    fn error(&self) -> f64 {
        self.fit.error * self.fit.scale * self.cell.size
    }

    fn can_halve(&self) -> bool {
        let inside =
            |[start, end]: [f64; 2]| start < start.midpoint(end) && start.midpoint(end) < end;
        self.directions.iter().all(|&d| inside(self.cell.intervals[d]))
    }

    pub(super) fn halves(self) -> Vec<Cell<'r>> {
        let mut cells = vec![self.cell];
        for d in self.directions {
            let [start, end] = cells[0].intervals[d];
            let middle = start.midpoint(end);
            let mut upper = cells.clone();
            cells.iter_mut().for_each(|cell| cell.intervals[d][1] = middle);
            upper.iter_mut().for_each(|cell| cell.intervals[d][0] = middle);
            cells.append(&mut upper);
            cells.iter_mut().for_each(|cell| cell.size /= 2.0);
        }
        cells
    }
}
