//! What spline products are for: NURBS arithmetic, Gram matrices, projection and distance.
//!
//! Everything here is built on the direct product of `spline-core`. Nothing is sampled or fitted,
//! and no integral is a quadrature.

mod convert;
mod distance;
mod error;
mod geometry;
mod gram;
mod l2;
mod method;
mod nurbs;
mod scale;

pub use convert::ToNalgebra;
pub use distance::{DEFAULT_TOLERANCE, Distance, distance, distance_to_point};
pub use error::{Error, Result};
pub use geometry::{jacobian_determinant, normal};
pub use gram::{Gram, mass_matrix, stiffness_matrix};
pub use l2::{inner_product, norm, project};
pub use method::Method;
pub use nurbs::Nurbs;
pub use {nalgebra, nalgebra_sparse};

/// Runs the Rust examples of the README and the library page as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;
