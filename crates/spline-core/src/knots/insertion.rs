//! Knot insertion by the Oslo algorithm.

use super::validate;
use crate::numeric::blend::Step;
use crate::{Error, KnotVector, Result, SparseMatrix};

/// The discrete B-splines (Remark 3.5 of the paper): the matrix that takes coefficients on `tau` to
/// coefficients on `t`, under the conditions of [`oslo`](crate::paper::oslo()).
///
/// Row i is R₁(tᵢ₊₁) ⋯ Rₚ(tᵢ₊ₚ), multiplied from the left. Its entries are non-negative and
/// accurate to a relative error of order pε. Zeros are not stored.
pub fn discrete_b_splines(tau: &KnotVector, t: &[f64]) -> Result<SparseMatrix> {
    let (p, m) = (tau.degree(), check_refinement(tau, t)?);
    let mut matrix = SparseMatrix::new(tau.dimension());
    let (mut alpha, mut k) = (vec![0.0; p + 1], p);
    for i in 0..m {
        k = tau.span_near(t[i], k);
        alpha.fill(0.0);
        alpha[0] = 1.0;
        for d in 1..=p {
            for j in (0..d).rev() {
                if alpha[j] != 0.0 {
                    let (lo, hi) = (tau.knots()[k + 1 - d + j], tau.knots()[k + 1 + j]);
                    let [left, right] = Step::at(lo, t[i + d], hi).split(alpha[j]);
                    alpha[j] = left;
                    alpha[j + 1] += right;
                }
            }
        }
        matrix.push_row((k - p..).zip(alpha.iter().copied()).filter(|entry| entry.1 != 0.0))?;
    }
    Ok(matrix)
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
