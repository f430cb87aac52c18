//! What the crates of this workspace share. It is not part of the library's interface, and may
//! change in any release.

pub use crate::bezier::*;
pub use crate::compose::compose_quotient;
pub use crate::interrupt::*;
pub use crate::knots::combs::*;
pub use crate::knots::insertion::discrete_b_splines;
pub use crate::memory::*;
pub use crate::numeric::binomial::row as binomials;
pub use crate::numeric::blend::Step;
pub use crate::numeric::grid::Grid;
pub use crate::numeric::scale::{largest, power_of_two_near};
pub use crate::numeric::two_sum::{Sum, two_sum};
pub use crate::removal::{coarsened, remove_rational_knots};
pub use crate::spline::derivative::plain_derivative;
pub use crate::threads::*;
