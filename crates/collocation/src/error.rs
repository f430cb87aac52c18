//! How collocation fails.

/// The result of a fallible step of collocation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why collocation gave no result. Indices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error(transparent)]
    Spline(#[from] spline_core::Error),
    #[error(
        "collocation breaks down: Greville sites {index} and {} coincide at {site:?}, as they do \
         at a jump; use the direct method", index + 1
    )]
    CoincidentSites { index: usize, site: f64 },
    #[error("collocation breaks down: the matrix is singular, with no pivot in column {column}")]
    Singular { column: usize },
    #[error("collocation breaks down: entry {index} of the solution is not finite")]
    NonFiniteSolution { index: usize },
    #[error("the matrix has {expected} rows, but the other side has {found}")]
    SizeMismatch { expected: usize, found: usize },
    #[error(
        "collocation breaks down: B-spline {index} is zero on the whole domain, so no site can \
         determine its coefficient; clamp the knots"
    )]
    VanishingBSpline { index: usize },
}

impl Error {
    /// Whether the input was valid and the method itself failed.
    pub fn is_breakdown(&self) -> bool {
        !matches!(self, Self::Spline(_) | Self::SizeMismatch { .. })
    }
}
