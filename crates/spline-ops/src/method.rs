//! The names of the ways to multiply.

use std::fmt;

/// A way to multiply. All but the first are for comparison, and work in one variable only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Spline::multiply`](spline_core::Spline::multiply).
    #[default]
    Direct,
    /// The paper's Algorithm 4, [`improved_morken`](spline_core::paper::improved_morken).
    Improved,
    /// The paper's Algorithm 3, [`naive_morken`](spline_core::paper::naive_morken).
    Naive,
    /// Interpolation at Greville sites, [`collocation::multiply`].
    Collocation,
    /// Bézier extraction, Bernstein products and knot removal. Its values are accurate, but at high
    /// degree its coefficients are not.
    Bezier,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] =
        &[Self::Direct, Self::Improved, Self::Naive, Self::Collocation, Self::Bezier];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::Improved => "improved",
            Self::Naive => "naive",
            Self::Collocation => "collocation",
            Self::Bezier => "bezier",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
