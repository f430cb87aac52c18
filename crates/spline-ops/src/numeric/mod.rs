//! Arithmetic on dense arrays and single polynomials, and sets of indices.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`distance`] | distances between points and between boxes |
//! | [`small_matrix`] | applies a small dense matrix along an axis of an array |
//! | [`chebyshev`] | interpolates at Chebyshev nodes, and gives the result in Bézier form |
//! | [`gauss`] | Gauss's rule, and the degree that stands for a smooth function |
//! | [`logarithm`] | logarithms of many numbers at once |
//! | [`disjoint_sets`] | sets that can be united |

pub(crate) mod chebyshev;
pub(crate) mod disjoint_sets;
pub(crate) mod distance;
pub(crate) mod gauss;
pub(crate) mod logarithm;
pub(crate) mod small_matrix;
