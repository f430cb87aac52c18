//! Global searches: extrema, distances and intersections. `docs/searches.md` explains the bounds.
//!
//! Boxes around groups of Bézier pieces discard what is far from the goal. Within a piece, exact
//! coefficients bound the goal from below, and points bound it from above. The region with the
//! lowest bound is halved until the two meet, and Newton's method polishes the point.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`branch`] | the branch and bound that all searches run |
//! | [`shape`] | a spline as pieces in a tree of boxes |
//! | [`newton`] | descent to a local minimum |
//! | [`squares`] | the coefficients of the squared distance from a point |
//! | [`least`] | the search over one shape, for [`extremum`] and [`to_point`] |
//! | [`pair`] | bounds on two arcs, for [`between`] and [`intersect`] |
//! | [`found`] | what the distances return |

mod between;
mod branch;
mod extremum;
mod found;
mod intersect;
mod least;
mod newton;
mod pair;
mod shape;
mod squares;
mod to_point;

pub use between::distance;
pub use extremum::Extremum;
pub use found::{DEFAULT_TOLERANCE, Distance};
pub use intersect::{Intersections, intersections};
pub use to_point::{distance_to_point, distance_to_points};
