//! The least-squares fit of a spline along one direction.
//!
//! The equations are banded, and [`triangle`] solves them by rotations. That is backward stable:
//! data that the B-splines can hold comes back to rounding in its *values*, however ill-conditioned
//! they are. The coefficients lose the condition number, 2ᵖ, where normal equations would lose 4ᵖ.
//!
//! An *end B-spline* is one that is not zero at an end of the domain. Clamped knots have one at
//! each end, and its coefficient is the value there. Periodic knots have several, whose coefficients
//! are the same at both ends, so that they would widen the band to the whole matrix. They are the
//! value at the seam plus a few *seam unknowns*, which keep that value as it is. Those are carried
//! through the banded system as right-hand sides, and found from what it leaves over.

mod triangle;

use self::triangle::Triangle;
use crate::check::checked_size;
use crate::interrupt::Pace;
use crate::knots::insertion::discrete_b_splines;
use crate::knots::periodic::periodic_knots;
use crate::memory::zeros;
use crate::numeric::vector::add_multiple;
use crate::{KnotVector, Result, SparseMatrix};

/// What a fit does at the two ends of the domain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ends {
    /// Nothing.
    Free,
    /// It takes the first and the last of the data there. So a closed curve stays closed, and an
    /// edge of a surface depends on that edge alone.
    Kept,
    /// As `Kept`, and the seam is as smooth as a knot with so many copies, from 1 to the degree.
    Closed(usize),
}

impl Ends {
    /// For a seam that needs so many copies of a knot, which are degree + 1 if it is open.
    pub fn for_seam(copies: usize, degree: usize) -> Self {
        match degree {
            // A step function would be twice as far off for keeping its ends.
            0 => Self::Free,
            _ if copies < degree => Self::Closed(copies),
            _ => Self::Kept,
        }
    }
}

/// The splines on some clamped knots that behave in one way at the ends.
#[derive(Debug)]
pub struct LeastSquares {
    basis: KnotVector,
    /// From periodic coefficients to clamped ones, if the ends are closed.
    clamping: Option<SparseMatrix>,
    /// The number of end B-splines at each end.
    at_end: usize,
    /// The number of seam unknowns.
    at_seam: usize,
    /// For each end B-spline, what each seam unknown adds to its coefficient.
    seam_shares: Vec<f64>,
}

impl LeastSquares {
    /// For clamped knots.
    pub fn new(clamped: &KnotVector, ends: Ends) -> Result<Self> {
        let Ends::Closed(copies) = ends else {
            let at_end = usize::from(ends == Ends::Kept);
            let basis = clamped.clone();
            return Ok(Self { basis, clamping: None, at_end, at_seam: 0, seam_shares: Vec::new() });
        };
        let basis = periodic_knots(clamped, copies, 0..1)?;
        let clamping = discrete_b_splines(&basis, clamped.knots())?;
        let at_end = basis.degree() + 1 - copies;
        // On few spans the B-splines wrap round more than once, and share their coefficients.
        let distinct = at_end.min(basis.dimension() - at_end);
        let mut values = vec![0.0; distinct];
        clamping.row(0).for_each(|(j, value)| values[j % distinct] += value);
        // Each seam unknown moves one coefficient, and that of the largest B-spline makes up for it.
        let largest = (0..distinct).fold(0, |k, j| if values[j] > values[k] { j } else { k });
        let mut seam_shares = Vec::new();
        for j in (0..at_end).map(|j| j % distinct) {
            let share =
                |i: usize| if j == largest { -values[i] / values[j] } else { f64::from(i == j) };
            seam_shares.extend((0..distinct).filter(|&i| i != largest).map(share));
        }
        Ok(Self { basis, clamping: Some(clamping), at_end, at_seam: distinct - 1, seam_shares })
    }

    /// The B-splines in which equations are written, which are periodic if the ends are closed.
    pub fn basis(&self) -> &KnotVector {
        &self.basis
    }

    /// The coefficients on the clamped knots that fit some data best.
    ///
    /// The data lies along the middle axis of an array (any, equations, `stride`), and so do the
    /// coefficients. An equation is the square root of its weight and its entries (B-spline, value).
    /// Equations come in the sequence of their B-splines.
    pub fn solve<E: Iterator<Item = (usize, f64)>>(
        &self,
        equations: impl ExactSizeIterator<Item = (f64, E)>,
        data: &[f64],
        stride: usize,
    ) -> Result<Vec<f64>> {
        let blocks = data.chunks(equations.len() * stride);
        let coefficients = self.solve_unclamped(equations, data, stride)?;
        let Some(clamping) = &self.clamping else { return Ok(coefficients) };
        let mut clamped = clamping.apply_along(&coefficients, stride)?;
        // The ends are these up to rounding, and a closed curve should close exactly.
        for (block, data) in clamped.chunks_mut(self.basis.dimension() * stride).zip(blocks) {
            let last = block.len() - stride;
            block[..stride].copy_from_slice(&data[..stride]);
            block[last..].copy_from_slice(&data[data.len() - stride..]);
        }
        Ok(clamped)
    }

    /// The same on [`Self::basis`].
    pub(crate) fn solve_unclamped<E: Iterator<Item = (usize, f64)>>(
        &self,
        equations: impl ExactSizeIterator<Item = (f64, E)>,
        data: &[f64],
        stride: usize,
    ) -> Result<Vec<f64>> {
        let count = equations.len();
        let sides = data.len() / count;
        let copy_data = |i: usize, out: &mut [f64]| {
            for (out, block) in out.chunks_mut(stride).zip(data.chunks(count * stride)) {
                out.copy_from_slice(&block[i * stride..][..stride]);
            }
        };
        let mut end_values = [zeros(sides)?, zeros(sides)?];
        copy_data(0, &mut end_values[0]);
        copy_data(count - 1, &mut end_values[1]);

        let n = self.basis.dimension();
        let band = self.basis.degree() + 1;
        let mut inner =
            Triangle::new(n.saturating_sub(2 * self.at_end), band, self.at_seam + sides)?;
        let mut seam = Triangle::new(self.at_seam, self.at_seam, sides)?;
        let mut equation = zeros(band + self.at_seam + sides)?;
        let mut pace = Pace::default();
        for (i, (root, entries)) in equations.enumerate() {
            pace.advance(equation.len() * band)?;
            let (left, right) = equation.split_at_mut(band + self.at_seam);
            left.fill(0.0);
            copy_data(i, right);
            let mut first = None;
            for (j, entry) in entries {
                if let Some((end, shares)) = self.end_b_spline(j) {
                    add_multiple(right, -entry, &end_values[end]);
                    add_multiple(&mut left[band..], entry, shares);
                } else {
                    left[j - *first.get_or_insert(j)] = entry;
                }
            }
            equation.iter_mut().for_each(|x| *x *= root);
            inner.absorb(first.map_or(0, |j| j - self.at_end), &mut equation);
            seam.absorb(0, &mut equation[band..]);
        }

        let inner = inner.solve(&end_values[0])?;
        let seam = seam.solve(&[])?;
        let mut coefficients = zeros(checked_size([n, sides])?)?;
        let point = &mut equation[..sides];
        for j in 0..n {
            let (base, shares, sign) = match self.end_b_spline(j) {
                Some((end, shares)) => (&end_values[end][..], shares, 1.0),
                None => {
                    let solution = &inner[(j - self.at_end) * (self.at_seam + sides)..];
                    (&solution[self.at_seam..][..sides], &solution[..self.at_seam], -1.0)
                }
            };
            point.copy_from_slice(base);
            for (share, unknown) in shares.iter().zip(seam.chunks(sides)) {
                add_multiple(point, sign * share, unknown);
            }
            for (block, point) in coefficients.chunks_mut(n * stride).zip(point.chunks(stride)) {
                block[j * stride..][..stride].copy_from_slice(point);
            }
        }
        Ok(coefficients)
    }

    /// If B-spline j is an end B-spline, its end (0 or 1) and its shares of the seam unknowns.
    #[inline]
    fn end_b_spline(&self, j: usize) -> Option<(usize, &[f64])> {
        let at_last_end = self.basis.dimension() - self.at_end;
        let (end, index) = if j < self.at_end { (0, j) } else { (1, j.checked_sub(at_last_end)?) };
        Some((end, &self.seam_shares[index * self.at_seam..][..self.at_seam]))
    }
}
