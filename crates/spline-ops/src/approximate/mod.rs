//! Splines that stand in for other functions.

mod projection;

pub use projection::project;
