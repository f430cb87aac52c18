//! The direct kernel. `docs/algorithms.md` derives it.
//!
//! Coefficient i of a product is the mean of F(P)·G(Q) over all splits of its window of knots,
//! where F and G are the factors' blossoms. Write the window as (xᵃ, M, zᵇ). A *run* is the
//! consecutive coefficients that share x, M and z, and its *shape* is the multiplicities in M.
//! Runs of one shape take the same steps with different numbers, so eight of them form a *batch*,
//! one in each SIMD lane. In the order of the work:
//!
//! | Module | Job |
//! | --- | --- |
//! | [`chunk`] | cuts the domain into pieces that fit the cache and that threads share out |
//! | [`runs`] | finds the runs of a chunk and sorts them by [`shape`] |
//! | [`batch`] | computes a batch's weights from the knots, then applies them to coefficients |
//! | [`reduce`] | step 1: each factor becomes one polynomial in Bézier form on [x, z] |
//! | [`middle`] | step 2: the knots of M are dealt out between the two polynomials |
//! | [`ends`] | step 3: so are the copies of x and z, which gives the coefficients |
//!
//! [`univariate`] drives these, and [`tensor`] applies their [`table`] in each of several
//! variables. No lane ever sees another, so the bits do not depend on chunks, batches or threads.

mod band;
mod batch;
mod chunk;
mod ends;
mod gather;
mod layout;
mod middle;
mod reduce;
mod runs;
mod shape;
mod table;
mod tape;
mod tensor;
#[cfg(test)]
mod tests;
mod univariate;

pub(crate) use table::{comb, tooth};
pub(crate) use tensor::TensorPlan;
pub(crate) use univariate::UnivariatePlan;

use crate::pairing::Pairing;
use crate::{Result, Spline};

/// The product of two splines whose components are paired as given.
pub(crate) fn product(f: &Spline, g: &Spline, pairing: Pairing) -> Result<Spline> {
    g.expect_variables(f.variables())?;
    let coefficients = [f.coefficients(), g.coefficients()];
    let (bases, values) = match (f.bases(), g.bases()) {
        ([f], [g]) => {
            let (basis, values) = univariate::product([f, g], coefficients, pairing)?;
            (vec![basis], values)
        }
        (f, g) => tensor::product([f, g], coefficients, pairing)?,
    };
    Ok(Spline::trusted(bases, pairing.outputs, values))
}
