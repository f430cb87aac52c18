//! The functions that a load vector or a projection takes.

use std::fmt;

use spline_core::Spline;

use crate::{Nurbs, Result};

/// A function to integrate against a space: a `&Spline`, a `&Nurbs` or a closure.
///
/// A spline is a function of the parameters. A closure takes points of the
/// [geometry](crate::Galerkin::geometry), or parameters if there is none. It runs on the calling
/// thread, and may jump or bend at the space's knots at no cost.
pub struct Source<'a>(pub(super) Function<'a>);

pub(super) enum Function<'a> {
    Polynomial(&'a Spline),
    Rational(&'a Nurbs),
    Closure(Box<Closure<'a>>),
}

/// From some points, and the number of coordinates in each, to their values.
pub(super) type Closure<'a> = dyn FnMut(&[f64], usize) -> Result<Vec<f64>> + 'a;

impl<'a> Source<'a> {
    /// A scalar function of the coordinates of one point.
    pub fn function(mut f: impl FnMut(&[f64]) -> f64 + 'a) -> Self {
        let all =
            move |points: &[f64], coordinates| Ok(points.chunks(coordinates).map(&mut f).collect());
        Self(Function::Closure(Box::new(all)))
    }

    /// A function of many points at once, with any number of components, which may fail.
    ///
    /// Points and values are laid out as for [`Spline::evaluate`]. An error ends the work and is
    /// passed on; [`Error::Function`](crate::Error::Function) is there for the purpose.
    pub fn batch(mut f: impl FnMut(&[f64]) -> Result<Vec<f64>> + 'a) -> Self {
        Self(Function::Closure(Box::new(move |points, _| f(points))))
    }
}

impl<'a> From<&'a Spline> for Source<'a> {
    fn from(f: &'a Spline) -> Self {
        Self(Function::Polynomial(f))
    }
}

impl<'a> From<&'a Nurbs> for Source<'a> {
    fn from(f: &'a Nurbs) -> Self {
        Self(f.as_spline().map_or(Function::Rational(f), Function::Polynomial))
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let content: &dyn fmt::Debug = match &self.0 {
            Function::Polynomial(f) => f,
            Function::Rational(f) => f,
            Function::Closure(_) => &format_args!("closure"),
        };
        formatter.debug_tuple("Source").field(content).finish()
    }
}
