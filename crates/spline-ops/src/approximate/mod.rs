//! Splines that stand in for other functions.

mod cholesky;
mod projection;
mod removal;

pub use projection::project;
