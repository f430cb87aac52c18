//! Knot insertion by the Oslo algorithm.

use std::ops::Range;

use fearless_simd::dispatch;

use super::basis::cox_de_boor;
use super::validate;
use crate::interrupt::checkpoint;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{LANES, Lanes, level, with_small_constant};
use crate::numeric::stencils::{BLOCK, Stencils};
use crate::numeric::transpose::{gather, load_strided};
use crate::tile::cuts;
use crate::{Error, KnotVector, Result, SparseMatrix};

/// The discrete B-splines (Remark 3.5 of the paper): the matrix that takes coefficients on `tau` to
/// coefficients on `t`, under the conditions of [`oslo`](crate::paper::oslo()).
///
/// Row i is R₁(tᵢ₊₁) ⋯ Rₚ(tᵢ₊ₚ), multiplied from the left. Its entries are non-negative and
/// accurate to a relative error of order pε. Zeros are not stored.
pub fn discrete_b_splines(tau: &KnotVector, t: &[f64]) -> Result<SparseMatrix> {
    let mut matrix = SparseMatrix::new(tau.dimension());
    let mut stencils = Stencils::default();
    for rows in cuts(check_refinement(tau, t)?, BLOCK) {
        checkpoint()?;
        fill_discrete_b_splines(tau, t, rows.clone(), &mut stencils)?;
        for (first, alpha) in (0..rows.len()).map(|row| stencils.row(row)) {
            matrix.push_row((first..).zip(alpha).filter(|entry| entry.1 != 0.0))?;
        }
    }
    Ok(matrix)
}

/// Some rows of that matrix, for knots `t` that are known to refine `tau`.
pub(crate) fn fill_discrete_b_splines(
    tau: &KnotVector,
    t: &[f64],
    rows: Range<usize>,
    stencils: &mut Stencils,
) -> Result<()> {
    let (p, old) = (tau.degree(), tau.knots());
    let batches = stencils.refill(rows.len(), p + 1)?;
    let mut near = vec![Lanes::default(); 2 * p + 2];
    let mut span = tau.span_near(t[rows.start], p);
    dispatch!(level(), simd => {
        for ((firsts, alpha), i) in batches.zip(rows.clone().step_by(LANES)) {
            for (lane, first) in firsts.iter_mut().enumerate() {
                let start = t[(i + lane).min(rows.end - 1)];
                // The first step has no branch to mispredict, and only a repeated knot needs more.
                span += usize::from(old[span + 1] <= start);
                while old[span + 1] <= start {
                    span += 1;
                }
                *first = (span - p) as u32;
            }
            gather(simd, old, firsts, 1, &mut near);
            with_small_constant!(degree = p => {
                cox_de_boor(simd, &near, &mut alpha[..degree + 1], #[inline(always)] |d, lo, hi| {
                    Blend::clamped(lo, load_strided(simd, &t[i + d..rows.end + d], 1), hi)
                });
            }, 2 3);
        }
    });
    Ok(())
}

/// Checks that `t` refines `tau` between its own ends, and counts the B-splines on it.
pub(crate) fn check_refinement(tau: &KnotVector, t: &[f64]) -> Result<usize> {
    validate(tau.degree(), t, 1)?;
    let ends = [t[0], t[t.len() - 1]];
    ends.iter().try_for_each(|&x| tau.check_inside(x))?;
    let mut unmatched = t.iter();
    match tau.between(ends).iter().find(|&old| !unmatched.any(|new| new == old)) {
        Some(&value) => Err(Error::NotARefinement { value }),
        None => Ok(t.len() - tau.degree() - 1),
    }
}
