//! Polynomial pieces in Bernstein form.

mod product;

pub use product::BernsteinProduct;
