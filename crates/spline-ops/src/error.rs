//! What can go wrong.

use crate::limits::MAX_WEIGHT_RATIO;

/// The result of a fallible operation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation gave no result. Indices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error(transparent)]
    Spline(#[from] spline_core::Error),
    #[error(transparent)]
    Collocation(collocation::Error),
    #[error("there are {expected} control points but {found} weights")]
    WeightCount { expected: usize, found: usize },
    #[error(
        "weight {index} is {value:?}; weights must be finite, and positive unless their function keeps one sign"
    )]
    BadWeight { index: usize, value: f64 },
    #[error("weights from {least:e} to {greatest:e} differ by a factor above {MAX_WEIGHT_RATIO:e}")]
    WeightRatio { least: f64, greatest: f64 },
    #[error("the denominator may vanish: it cannot be shown to keep one sign on the domain")]
    VanishingDenominator,
    #[error("this operation needs a polynomial spline, but the weights are not all equal")]
    NotPolynomial,
    #[error(
        "in direction {direction} the space has the domain {space:?}, but the spline only {spline:?}"
    )]
    DomainNotCovered { direction: usize, space: [f64; 2], spline: [f64; 2] },
    #[error(
        "the mass matrix of direction {direction} (degree {degree}) is singular to working precision"
    )]
    SingularMassMatrix { direction: usize, degree: usize },
    #[error("the {method} method works in one variable only; use the direct method")]
    OneVariableOnly { method: crate::Method },
    #[error(
        "unknown method {name:?}; the methods are direct, improved, naive, collocation and bezier"
    )]
    UnknownMethod { name: String },
    #[error("this search works in at most three variables, but there are {found}")]
    TooManyVariablesToSearch { found: usize },
}

impl From<collocation::Error> for Error {
    fn from(error: collocation::Error) -> Self {
        match error {
            collocation::Error::Spline(error) => Self::Spline(error),
            error => Self::Collocation(error),
        }
    }
}

pub(crate) fn expect_variables(expected: usize, found: usize) -> Result<()> {
    if expected == found {
        return Ok(());
    }
    Err(spline_core::Error::VariableCount { expected, found }.into())
}

pub(crate) fn expect_components(expected: usize, found: usize) -> Result<()> {
    if expected == found {
        return Ok(());
    }
    Err(spline_core::Error::ComponentCount { expected, found }.into())
}
