//! Proving that a denominator keeps one sign.

use spline_core::Spline;
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::memory::{try_collect, try_push, with_capacity, zeros};
use spline_core::internal::numeric::Grid;

use crate::{Error, Result};

/// Rounds of bisection. After these a span is below the resolution of a double.
const MAX_ROUNDS: usize = 53;

/// Coefficients that bisection may add, beside three times those it started with.
const MAX_ADDED: usize = 1 << 16;

/// The multiple of the bound on rounding that a round adds, as a product would.
const ROUNDINGS_PER_ROUND: usize = 2;

/// The values that a round looks at for a zero. A few are enough to refuse early.
const PROBES: usize = 16;

/// The sign of a clamped scalar spline, and its absolute value on knots that are fine enough to
/// make every coefficient positive.
///
/// Coefficients approach values under refinement, so this ends unless the spline has a zero or
/// comes within rounding of one.
pub(super) fn with_positive_coefficients(f: &Spline) -> Result<(f64, Spline)> {
    let sign = f.coefficients()[0].signum();
    let len = f.coefficients().len();
    if f.coefficients().iter().all(|c| sign * c > 0.0) {
        return Ok((sign, f.scale(sign)?));
    }
    if f.variables() == 1 && f.roots()? != Default::default() {
        return Err(Error::VanishingDenominator);
    }
    // The second component is the scale of the rounding in the first.
    let pairs = try_collect(2 * len, f.coefficients().iter().flat_map(|c| [sign * c, c.abs()]))?;
    let mut pair = Spline::tensor(f.bases(), 2, pairs)?;
    for round in 0..MAX_ROUNDS {
        checkpoint()?;
        let rounding = (ROUNDINGS_PER_ROUND * round) as f64 * super::weights::rounding(f);
        let is_doubtful = |c: &[f64]| c[0] <= rounding * c[1];
        let mut doubtful = Vec::new();
        for (i, _) in pair.coefficients().chunks(2).enumerate().filter(|(_, c)| is_doubtful(c)) {
            try_push(&mut doubtful, i)?;
        }
        if doubtful.is_empty() {
            return Ok((sign, pair.component(0)?));
        }
        let grid = Grid::new(pair.bases().iter().map(|basis| basis.dimension()));
        if probe(&pair, &grid, &mut doubtful)?.chunks(2).any(is_doubtful) {
            break;
        }
        for direction in 0..f.variables() {
            let b_splines = doubtful.iter().map(|&i| grid.coordinate(i, direction));
            pair = halve_supports(&pair, direction, b_splines)?;
            if pair.coefficients().len() > 2 * (4 * len + MAX_ADDED) {
                return Err(Error::VanishingDenominator);
            }
        }
    }
    Err(Error::VanishingDenominator)
}

/// The values at the Greville points of the least coefficients, which this sorts to the front.
fn probe(pair: &Spline, grid: &Grid, indices: &mut [usize]) -> Result<Vec<f64>> {
    let value = |i: usize| pair.coefficients()[2 * i];
    indices.sort_unstable_by(|&i, &j| value(i).total_cmp(&value(j)));
    let mut points = Vec::new();
    for &index in indices.iter().take(PROBES) {
        points.extend(grid.coordinates(index).zip(pair.bases()).map(|(i, basis)| {
            let p = basis.degree();
            let t = &basis.knots()[i..];
            let offsets: f64 = t[1..=p].iter().map(|x| x - t[0]).sum();
            (t[0] + offsets / p.max(1) as f64).min(t[p])
        }));
    }
    Ok(pair.evaluate(&points)?)
}

/// Inserts the midpoint of every span in the supports of some B-splines of one direction.
fn halve_supports(
    f: &Spline,
    direction: usize,
    b_splines: impl Iterator<Item = usize>,
) -> Result<Spline> {
    let p = f.bases()[direction].degree();
    let t = f.bases()[direction].knots();
    let mut marked = zeros::<u8>(t.len() - 1)?;
    b_splines.for_each(|i| marked[i..=i + p].fill(1));
    let mut midpoints = with_capacity(marked.len())?;
    for (span, _) in t.windows(2).zip(marked).filter(|(_, marked)| *marked == 1) {
        midpoints.extend(Some(span[0].midpoint(span[1])).filter(|&x| span[0] < x && x < span[1]));
    }
    Ok(f.refine(direction, &midpoints)?)
}
