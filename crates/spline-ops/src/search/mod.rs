//! Global searches, by branch and bound.

mod distance;

pub use distance::{DEFAULT_TOLERANCE, Distance, distance, distance_to_point};
