//! The direct kernel. `docs/algorithms.md` derives it.
//!
//! [`univariate`] multiplies in one variable, and [`tensor`] applies its table in each of several.
//! [`pairing`] says which components meet. No lane ever sees another, so the bits do not depend on
//! chunks, batches or threads.

mod pairing;
mod tensor;
#[cfg(test)]
mod tests;
mod univariate;

pub(crate) use pairing::Pairing;
pub(crate) use tensor::TensorPlan;
pub(crate) use univariate::UnivariatePlan;

use crate::{KnotVector, Result};

/// The knots and coefficients of a product whose components are paired as given.
pub(crate) fn product(
    bases: [&[KnotVector]; 2],
    coefficients: [&[f64]; 2],
    pairing: Pairing,
) -> Result<(Vec<KnotVector>, Vec<f64>)> {
    let [[f], [g]] = bases else { return tensor::product(bases, coefficients, pairing) };
    let (basis, values) = univariate::product([f, g], coefficients, pairing)?;
    Ok((vec![basis], values))
}
