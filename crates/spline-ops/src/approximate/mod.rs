//! Splines that stand in for others, within a bound.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`bounded`] | a polynomial spline within a tolerance, by the four steps below |
//! | [`joints`], [`knots`] | keep the knots that matter, and spread the others |
//! | [`least_squares`], [`residual`] | fit on those knots, and bound the error |
//! | [`removal`] | drops knots within a tolerance |

mod bounded;
mod joints;
mod knots;
mod least_squares;
mod removal;
mod residual;

pub use bounded::{Approximation, approximate};
pub(crate) use least_squares::{MAX_FIT_DEGREE, project_by_rotations};
