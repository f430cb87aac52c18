//! Proving that a denominator keeps one sign.

use spline_core::Spline;

use crate::{Error, Result};

/// Rounds of bisection. After these a span is below the resolution of a double.
const MAX_ROUNDS: usize = 53;

/// Coefficients that bisection may add, beside three times those it started with.
const MAX_ADDED: usize = 1 << 16;

/// The sign of a clamped scalar spline, and its absolute value on knots that are fine enough to
/// make every coefficient positive.
///
/// Coefficients approach values under refinement, so this ends unless the spline has a zero or
/// comes within rounding of one.
pub(super) fn with_positive_coefficients(f: &Spline) -> Result<(f64, Spline)> {
    let sign = f.coefficients()[0].signum();
    // The second component is the scale of the rounding in the first.
    let pairs: Vec<f64> = f.coefficients().iter().flat_map(|c| [sign * c, c.abs()]).collect();
    let limit = 2 * (4 * f.coefficients().len() + MAX_ADDED);
    let mut pair = Spline::tensor(f.bases(), 2, pairs)?;
    let degrees: usize = f.bases().iter().map(|basis| basis.degree() + 2).sum();
    for round in 0..MAX_ROUNDS {
        let rounding = (2 * degrees * round) as f64 * f64::EPSILON;
        let points = pair.coefficients().chunks(2).enumerate();
        let doubtful: Vec<usize> =
            points.filter(|(_, c)| c[0] <= rounding * c[1]).map(|(i, _)| i).collect();
        if doubtful.is_empty() {
            return Ok((sign, pair.component(0)?));
        }
        let mut stride = 1;
        for (direction, basis) in pair.bases().to_vec().iter().enumerate().rev() {
            let (p, t, n) = (basis.degree(), basis.knots(), basis.dimension());
            let mut marked = vec![false; t.len() - 1];
            for index in &doubtful {
                marked[index / stride % n..][..=p].fill(true);
            }
            let spans = t.windows(2).zip(marked).filter(|(_, marked)| *marked);
            let midpoints = spans.filter_map(|(span, _)| {
                Some(span[0].midpoint(span[1])).filter(|&x| span[0] < x && x < span[1])
            });
            pair = pair.refine(direction, &midpoints.collect::<Vec<_>>())?;
            if pair.coefficients().len() > limit {
                return Err(Error::VanishingDenominator);
            }
            stride *= n;
        }
    }
    Err(Error::VanishingDenominator)
}
