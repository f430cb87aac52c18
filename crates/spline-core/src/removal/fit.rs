//! Undoing a refinement in one go, by least squares on the coefficients.
//!
//! With A the banded matrix of the refinement, it minimises ‖A·d − c‖₂ by Givens rotations. That is
//! backward stable. If c can be written on the coarse knots, A·d is c to rounding, and so the
//! *values* are right however ill-conditioned A is. The coefficients d lose its condition number.

use crate::interrupt::checkpoint;
use crate::knots::insertion::discrete_b_splines;
use crate::memory::{copied, zeros};
use crate::{KnotVector, Result, Spline};

/// A row costs up to p² operations, so at any usual degree this many take under a millisecond.
const ROWS_BETWEEN_CHECKPOINTS: usize = 256;

/// `fine` with all the knots removed that `coarse` lacks. Both are clamped, on the same domain.
pub fn coarsened(fine: &Spline, coarse: &[KnotVector]) -> Result<Spline> {
    coarse.iter().try_fold(fine.clone(), |f, basis| coarsened_first(f, basis)?.rotated())
}

/// [`coarsened`] as a correction to `guess`, which then keeps every coefficient that is right.
pub(super) fn refitted(fine: &Spline, guess: &Spline) -> Result<Spline> {
    let residual = fine.subtract(&refined(guess, fine.bases())?)?;
    guess.add(&coarsened(&residual, guess.bases())?)
}

/// `coarse` on the knots `fine`.
pub(super) fn refined(coarse: &Spline, fine: &[KnotVector]) -> Result<Spline> {
    let mut values = copied(coarse.coefficients())?;
    // The directions after this one are still coarse, so its stride is that of `coarse`.
    for (direction, (old, new)) in coarse.bases().iter().zip(fine).enumerate() {
        if old != new {
            let refinement = discrete_b_splines(old, new.knots())?;
            values = refinement.apply_along(&values, coarse.stride(direction))?;
        }
    }
    Ok(Spline::trusted(fine.to_vec(), coarse.components(), values))
}

/// The fit in the first variable. It keeps the values at both ends, so that a closed curve stays
/// closed and the edge of a patch depends on nothing but that edge.
fn coarsened_first(fine: Spline, coarse: &KnotVector) -> Result<Spline> {
    if fine.bases()[0] == *coarse {
        return Ok(fine);
    }
    let matrix = discrete_b_splines(coarse, fine.bases()[0].knots())?;
    let (c, width) = (fine.coefficients(), fine.stride(0));
    let last = coarse.dimension() - 1;
    let held = |column: usize| match column {
        _ if coarse.degree() == 0 => None,
        0 => Some(&c[..width]),
        _ => (column == last).then(|| &c[c.len() - width..]),
    };
    let mut triangle = Triangle::new(coarse, width)?;
    let mut row = vec![0.0; coarse.degree() + 1];
    let mut right = zeros(width)?;
    for (i, data) in c.chunks(width).enumerate() {
        if i.is_multiple_of(ROWS_BETWEEN_CHECKPOINTS) {
            checkpoint()?;
        }
        let first = matrix.row(i).next().map_or(0, |(column, _)| column);
        row.fill(0.0);
        right.copy_from_slice(data);
        for (column, entry) in matrix.row(i) {
            match held(column) {
                Some(known) => right.iter_mut().zip(known).for_each(|(b, d)| *b -= entry * d),
                None => row[column - first] = entry,
            }
        }
        triangle.absorb(first, &mut row, &mut right);
    }
    for column in [0, last] {
        held(column).into_iter().for_each(|known| triangle.hold(column, known));
    }
    Spline::computed(fine.bases_with(0, coarse.clone()), fine.components(), triangle.solve())
}

/// The system R·d = z that the rows so far reduce to. Row j of R is stored from its diagonal on.
struct Triangle {
    band: usize,
    width: usize,
    r: Vec<f64>,
    z: Vec<f64>,
}

impl Triangle {
    fn new(basis: &KnotVector, width: usize) -> Result<Self> {
        let (n, band) = (basis.dimension(), basis.degree() + 1);
        Ok(Self { band, width, r: zeros(n * band)?, z: zeros(n * width)? })
    }

    /// Rotates in an equation whose entries start at column `first`. Equations come in the sequence
    /// of their last columns, so nothing is filled in past the end of `row`.
    fn absorb(&mut self, first: usize, row: &mut [f64], right: &mut [f64]) {
        for k in 0..self.band {
            if row[k] == 0.0 {
                continue;
            }
            let r = &mut self.r[(first + k) * self.band..];
            let z = &mut self.z[(first + k) * self.width..];
            // Entries on graded knots are so small that their squares would underflow.
            let scale = r[0].abs().max(row[k].abs());
            let (a, b) = (r[0] / scale, row[k] / scale);
            let length = (a * a + b * b).sqrt();
            let (cos, sin) = (a / length, b / length);
            let rotate = |(x, y): (&mut f64, &mut f64)| {
                (*x, *y) = (cos * *x + sin * *y, cos * *y - sin * *x);
            };
            r.iter_mut().zip(&mut row[k..]).for_each(rotate);
            z.iter_mut().zip(&mut *right).for_each(rotate);
        }
    }

    /// Gives its value to an unknown that is in no equation.
    fn hold(&mut self, column: usize, value: &[f64]) {
        self.r[column * self.band] = 1.0;
        self.z[column * self.width..][..self.width].copy_from_slice(value);
    }

    fn solve(mut self) -> Vec<f64> {
        for (j, r) in self.r.chunks(self.band).enumerate().rev() {
            let (unknown, later) = self.z[j * self.width..].split_at_mut(self.width);
            for (entry, known) in r[1..].iter().zip(later.chunks(self.width)) {
                unknown.iter_mut().zip(known).for_each(|(d, known)| *d -= entry * known);
            }
            unknown.iter_mut().for_each(|d| *d /= r[0]);
        }
        self.z
    }
}
