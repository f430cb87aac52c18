//! What the crates of this workspace share, by subject. It is not part of the library's interface,
//! and may change in any release.

/// Polynomial pieces in Bernstein form.
pub mod bezier {
    pub use crate::bezier::{
        BernsteinProduct, Cell, Form, Jet, Junctions, Pieces, WHOLE, extract, piece_on, to_bezier,
    };
}

/// Checks on arguments, shapes and results.
pub mod check {
    pub use crate::check::{
        check_argument, check_components, check_degrees, check_finite, check_length,
        check_overflow, check_same_components, check_tolerance, check_tolerance_or_zero,
        check_variables, checked_degree,
    };
}

/// Composition.
pub mod compose {
    pub use crate::compose::compose_quotient;
}

/// Stopping long work on request.
pub mod interrupt {
    pub use crate::interrupt::{Pace, checkpoint};
}

/// What depends on knots alone.
pub mod knots {
    pub use crate::knots::combs::combs;
    pub use crate::knots::insertion::discrete_b_splines;
    pub use crate::knots::periodic::periodic_knots;
    pub use crate::knots::{common_domain, is_clamped};
}

/// Fitting a spline along one direction.
pub mod least_squares {
    pub use crate::least_squares::{Ends, LeastSquares};
}

/// Allocation that fails with an error instead of ending the process.
pub mod memory {
    pub use crate::memory::{copied, reserve, try_collect, try_push, with_capacity, zeros};
}

/// Arithmetic that knows nothing of splines.
pub mod numeric {
    pub use crate::numeric::binomial::{normaliser, row as binomials};
    pub use crate::numeric::blend::Step;
    pub use crate::numeric::constant::constant_component;
    pub use crate::numeric::grid::Grid;
    pub use crate::numeric::order::{range, sort_distinct};
    pub use crate::numeric::scale::{largest, power_of_two_near};
    pub use crate::numeric::two_sum::{Sum, two_sum};
    pub use crate::numeric::vector::{add_multiple, dot};
}

/// The components of a product, and what tests of the kernel need.
pub mod product {
    pub use crate::kernel::Pairing;
    pub use crate::kernel::cost::Cost;
    pub use crate::kernel::probe::{multiplications, with_limits_divided};
}

/// Knot removal.
pub mod removal {
    pub use crate::removal::{coarsened, remove_rational_knots};
}

/// The bound on the rounding of each coefficient.
pub mod rounding {
    pub use crate::spline::rounding::{
        bounds, carried, inherited, is_fresh, multiply_carrying, rounding_bound, widened,
        with_bounds,
    };
}

/// The choice of instruction set.
pub mod simd {
    pub use crate::simd::{Level, dispatch, level, levels, with_level};
}

/// Splines that close.
pub mod seam {
    pub use crate::seam::{PeriodicForm, seam_rounding};
    pub use crate::spline::components::component_ranges;
}

/// Operations on splines that users do not need.
pub mod spline {
    pub use crate::spline::derivative::{checked_derivative, plain_derivative};
    pub use crate::spline::refine::clamped;
    use crate::{KnotVector, Result, Spline};

    /// [`Spline::tensor`] without its checks, which users must not be able to skip.
    pub fn trusted_spline(bases: Vec<KnotVector>, components: usize, values: Vec<f64>) -> Spline {
        Spline::trusted(bases, components, values)
    }

    /// The same for values that may have overflowed, which is an error.
    pub fn computed_spline(
        bases: Vec<KnotVector>,
        components: usize,
        values: Vec<f64>,
    ) -> Result<Spline> {
        Spline::computed(bases, components, values)
    }
}

/// Sharing work between threads.
pub mod threads {
    pub use crate::threads::Workers;
}
