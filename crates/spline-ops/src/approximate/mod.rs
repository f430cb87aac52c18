//! Splines that stand in for other functions.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`projection`], [`cholesky`] | the nearest spline of a space in L² |
//! | [`bounded`] | a polynomial spline within a tolerance, by the four steps below |
//! | [`joints`], [`knots`] | keep the knots that matter, and spread the others |
//! | [`least_squares`], [`residual`] | fit on those knots, and bound the error |
//! | [`removal`] | drops knots within a tolerance |

mod bounded;
mod cholesky;
mod joints;
mod knots;
mod least_squares;
mod projection;
mod removal;
mod residual;

pub use bounded::{Approximation, approximate};
pub use projection::project;
