//! Splines that stand in for other functions.

mod projection;
mod removal;

pub use projection::project;
