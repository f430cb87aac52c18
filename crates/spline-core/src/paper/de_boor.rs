//! Algorithm 2.

use crate::check::{
    check_argument, check_coefficients, check_not_empty, check_overflow, checked_degree,
};
use crate::knots::check_sorted;
use crate::simd::{dispatch, level};
use crate::{KnotVector, Result, Spline};

/// Algorithm 2: R₁(t₁) ⋯ Rₚ(tₚ) c, the blossom of one polynomial piece at `t`.
///
/// The degree p is the length of `t`. `tau` holds the 2p knots around the piece, and `c` its
/// p + 1 coefficients. With p equal arguments the result is the value of the piece there.
///
/// Two things differ from the printed text. Its sub-vectors of c are swapped against its matrix
/// R, and we follow the matrix. And entries that end up with weight zero are skipped, because they
/// are extrapolations, which overflow on graded knots.
pub fn de_boor(tau: &[f64], c: &[f64], t: &[f64]) -> Result<f64> {
    let p = checked_degree(t.len())?;
    let fits = tau.len() == 2 * p;
    check_argument("the number of local knots", "twice the degree", tau.len() as f64, fits)?;
    check_sorted(tau)?;
    check_sorted(t)?;
    check_coefficients(p + 1, c)?;
    if p > 0 {
        check_not_empty([tau[p - 1], tau[p]])?;
    }
    let mut buffers = DeBoorBuffers::default();
    let value = Piece { tau, c, components: 1 }.blossom(t, &mut buffers);
    check_overflow(value)?;
    Ok(value[0])
}

/// The local knots τᵏ and coefficients cᵏ of one span.
pub(super) struct Piece<'a> {
    tau: &'a [f64],
    c: &'a [f64],
    components: usize,
}

/// The memory in which Algorithm 2 works.
#[derive(Default)]
pub(super) struct DeBoorBuffers {
    c: Vec<f64>,
    first_rows: Vec<usize>,
}

impl<'a> Piece<'a> {
    /// The piece of a spline with knots `basis` on the span k for which x ∈ [τₖ, τₖ₊₁).
    pub(super) fn at(spline: &'a Spline, basis: &'a KnotVector, x: f64) -> Result<Self> {
        let p = basis.degree();
        let k = basis.span(x)?;
        let components = spline.components();
        let c = &spline.coefficients()[(k - p) * components..(k + 1) * components];
        Ok(Self { tau: &basis.knots()[k + 1 - p..=k + p], c, components })
    }

    /// Algorithm 2 for every component.
    pub(super) fn blossom<'s>(&self, t: &[f64], buffers: &'s mut DeBoorBuffers) -> &'s [f64] {
        let DeBoorBuffers { c, first_rows } = buffers;
        let p = t.len();
        let n = self.components;
        let (left, right) = self.tau.split_at(p);

        // Row j of R_d has weight zero on entry j when t_d = τₖ₊₁₊ⱼ. So only the rows from
        // `first_rows[d − 1]` on reach the result.
        first_rows.clear();
        first_rows.extend(t.iter().scan(0, |next, &t| {
            let first = *next;
            *next += usize::from(t == right[first]);
            Some(first)
        }));

        c.clear();
        c.extend_from_slice(self.c);
        // `dispatch!` only compiles the loop for the widest vectors that the processor has.
        dispatch!(level(), _simd => for d in (1..=p).rev() {
            let first = first_rows[d - 1];
            let tau1 = &left[p - d + first..];
            let tau2 = &right[first..d];
            let c = &mut c[first * n..];
            // The literal 1 lets the compiler vectorise the scalar case along the rows, which is
            // 1.8 times as fast at degree 25.
            match n {
                1 => step(tau1, tau2, t[d - 1], c, 1),
                _ => step(tau1, tau2, t[d - 1], c, n),
            }
        });
        &c[..n]
    }
}

/// c ← R(t) c, for coefficients with `n` components.
#[inline(always)]
fn step(tau1: &[f64], tau2: &[f64], t: f64, c: &mut [f64], n: usize) {
    let tau1 = &tau1[..tau2.len()];
    let c = &mut c[..(tau2.len() + 1) * n];
    for j in 0..tau2.len() {
        let omega = (t - tau1[j]) / (tau2[j] - tau1[j]);
        let (this, next) = c[j * n..(j + 2) * n].split_at_mut(n);
        for (this, next) in this.iter_mut().zip(next) {
            *this = (1.0 - omega) * *this + omega * *next;
        }
    }
}
