//! Polynomial pieces in Bernstein form, each on the unit interval, square or cube. Roots,
//! composition, searches and Gram matrices all work on these.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`pieces`] | cuts a spline into its pieces |
//! | [`form`] | parts, values and derivatives of one piece, in up to three variables |
//! | [`product`] | products of pieces |
//! | [`zeros`] | the zeros of a piece in one variable |

mod form;
mod pieces;
mod product;
mod zeros;

pub use form::{Cell, Form, Jet, WHOLE};
pub use pieces::Pieces;
pub use product::BernsteinProduct;
pub(crate) use zeros::{Zero, ZeroFinder};
