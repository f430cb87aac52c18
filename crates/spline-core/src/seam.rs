//! Splines that close: how smoothly, and their periodic form.
//!
//! The *seam* of a direction is where the end of its domain meets the start. Nothing records that a
//! spline is periodic, since arithmetic clamps the knots. It is recognised from the coefficients.

use std::ops::Range;

use crate::bezier::Junctions;
use crate::check::checked_size;
use crate::knots::insertion::discrete_b_splines;
use crate::knots::periodic::periodic_knots;
use crate::least_squares::{Ends, LeastSquares};
use crate::memory::{try_collect, with_capacity};
use crate::spline::components::component_ranges;
use crate::{Error, Result, Spline};

/// How far the two sides of a seam may be from meeting, relative to the size of the coefficients.
/// Each operation that made them has rounded them by some ε, or by some tens of ε if it converted
/// from powers or solved a system, and this leaves room for a chain of those.
const SEAM_ROUNDING: f64 = 1024.0 * f64::EPSILON;

/// A spline whose knots and coefficients wrap round in one direction.
#[derive(Debug)]
pub struct PeriodicForm {
    /// The copies of a knot that the seam has. With degree + 1 it is open, and the spline clamped.
    pub copies: usize,
    /// Its last degree + 1 − `copies` coefficients repeat the first.
    pub spline: Spline,
}

impl PeriodicForm {
    /// The same function to rounding, with the fewest copies of the seam from `least` on.
    pub fn new(f: &Spline, direction: usize, least: usize) -> Result<Self> {
        let junctions = Junctions::new(f, None, direction)?;
        let rounding = seam_rounding(f)?;
        let clamped = f.clamped_along(direction)?;
        let p = f.bases()[direction].degree();
        // Beside a very short piece a corner can pass for rounding, so each form is checked.
        for copies in junctions.copies_needed(junctions.seam(), &rounding)?.max(least)..=p {
            match Self::checked(&clamped, direction, copies, &rounding) {
                Ok(Some(form)) => return Ok(form),
                // A period beyond the domain need not fit double precision.
                Ok(None) | Err(Error::Overflow { .. } | Error::KnotRangeOverflow { .. }) => {}
                Err(Error::NonFiniteKnot { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(Self { copies: p + 1, spline: clamped })
    }

    /// The nearest form with so many copies, if it is the clamped spline `f` to within `rounding`.
    fn checked(
        f: &Spline,
        direction: usize,
        copies: usize,
        rounding: &[f64],
    ) -> Result<Option<Self>> {
        let clamped = &f.bases()[direction];
        let stride = f.stride(direction);
        let fit = LeastSquares::new(clamped, Ends::Closed(copies))?;
        let clamping = discrete_b_splines(fit.basis(), clamped.knots())?;
        let equations = (0..clamped.dimension()).map(|i| (1.0, clamping.row(i)));
        let values = fit.solve_unclamped(equations, f.coefficients(), stride)?;
        let bases = f.bases_with(direction, fit.basis().clone());
        let fitted = Self { copies, spline: Spline::computed(bases, f.components(), values)? };
        // The fit keeps the value at each end, and those may differ by rounding.
        let spline = fitted.repeated(direction, 0..1)?;
        let found = clamping.apply_along(spline.coefficients(), stride)?;
        let mut pairs = found.iter().zip(f.coefficients()).zip(rounding.iter().cycle());
        let is_same = pairs.all(|((a, b), rounding)| (a - b).abs() <= *rounding);
        Ok(is_same.then_some(Self { copies, spline }))
    }

    /// The periodic function on a range of `periods`, of which period 0 is its domain.
    pub(crate) fn repeated(&self, direction: usize, periods: Range<isize>) -> Result<Spline> {
        let f = &self.spline;
        let old = &f.bases()[direction];
        let new = periodic_knots(old, self.copies, periods)?;
        let stride = f.stride(direction);
        let distinct = old.dimension() - (old.degree() + 1 - self.copies);
        let lines = f.coefficients().len() / old.dimension();
        let mut values = with_capacity(checked_size([lines, new.dimension()])?)?;
        for block in f.coefficients().chunks(old.dimension() * stride) {
            values.extend(block[..distinct * stride].iter().cycle().take(new.dimension() * stride));
        }
        Ok(Spline::trusted(f.bases_with(direction, new), f.components(), values))
    }
}

/// For each component, the gap at a seam that is only rounding.
///
/// It is relative to that component's size, or to the extent of the whole shape if that is more:
/// turning a shape leaves the rounding of its long sides in a component that should be zero.
pub fn seam_rounding(f: &Spline) -> Result<Vec<f64>> {
    let ranges = component_ranges(f)?;
    let radius = ranges.iter().map(|[least, most]| most / 2.0 - least / 2.0).fold(0.0, f64::max);
    let sizes = ranges.iter().map(|&[least, most]| most.max(-least).max(radius));
    try_collect(f.components(), sizes.map(|size| SEAM_ROUNDING * size))
}
