//! Spline products by collocation: the method that the direct product is measured against.
//!
//! The product is interpolated at the Greville sites of its knots. Time and memory are linear in
//! the number of coefficients, but the condition number grows exponentially with the degree.
//!
//! ```
//! use spline_core::Spline;
//!
//! let f = Spline::new(1, [0.0, 0.0, 1.0, 1.0], [1.0, 3.0])?;
//! assert_eq!(collocation::multiply(&f, &f)?.coefficients(), [1.0, 3.0, 9.0]);
//! # Ok::<(), collocation::Error>(())
//! ```

mod band;
mod condition;
mod error;
mod lu;
mod system;

pub use band::BandMatrix;
pub use error::{Error, Result};
pub use lu::BandLu;
pub use system::{System, greville_sites, multiply};
