//! Limits beyond those of `spline-core`.

/// The most that the weights of one spline may differ by. With a common factor of at most 1e±20,
/// no product of two weights then underflows.
pub(crate) const MAX_WEIGHT_RATIO: f64 = 1e100;
