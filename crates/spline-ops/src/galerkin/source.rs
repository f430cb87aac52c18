//! The functions that a load vector, a projection or an error norm takes.

use std::fmt;

use spline_core::Spline;

use super::Space;
use super::closure::{Closure, SurveyedClosure, check_values};
use super::fit::{Consume, FitCell, Fitter, Samples};
use super::geometry::Patch;
use crate::{Nurbs, Result};

/// A function to integrate: a `&Spline`, a `&Nurbs`, a number or a closure.
///
/// A spline is a function of the parameters. A closure takes points of the
/// [geometry](crate::Galerkin::geometry), or parameters if there is none. It runs on the calling
/// thread, and may jump or bend at the space's knots at no cost. The rounding of its own values is
/// measured and not held against it, so it may cancel to nothing.
pub struct Source<'a>(pub(super) Function<'a>);

pub(super) enum Function<'a> {
    Constant(Vec<f64>),
    Spline(Nurbs),
    Closure(Box<Closure<'a>>),
}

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

    /// The function that has these components everywhere. A plain number is a source too.
    pub fn constant(components: impl Into<Vec<f64>>) -> Self {
        Self(Function::Constant(components.into()))
    }

    /// The same function, for one of several uses.
    pub(crate) fn reborrow(&mut self) -> Source<'_> {
        Source(match &mut self.0 {
            Function::Constant(components) => Function::Constant(components.clone()),
            Function::Spline(f) => Function::Spline(f.clone()),
            Function::Closure(f) => Function::Closure(Box::new(f)),
        })
    }

    /// If it is a spline, its section: the spline with one variable fixed.
    pub(crate) fn section(&self, direction: usize, at: f64) -> Result<Option<Nurbs>> {
        let Function::Spline(f) = &self.0 else { return Ok(None) };
        f.section(direction, at).map(Some)
    }

    /// Its value at one parameter of a curve, which has this point there.
    pub(crate) fn value_at(self, parameter: f64, point: Vec<f64>) -> Result<Vec<f64>> {
        let values = match self.0 {
            Function::Constant(components) => components,
            Function::Spline(f) => f.evaluate(&[parameter])?,
            Function::Closure(mut f) => f(&point, point.len())?,
        };
        check_values(&point, point.len(), &values, None)?;
        Ok(values)
    }

    /// The function as a polynomial spline that covers the space's domain, if it is one.
    pub(super) fn polynomial(&self, space: &Space) -> Result<Option<Spline>> {
        Ok(match &self.0 {
            Function::Constant(components) => Some(space.constant(components)?),
            Function::Spline(f) if f.denominator().is_none() => {
                space.expect_covered_by(f.points())?;
                Some(f.points().clone())
            }
            _ => None,
        })
    }

    /// Makes it ready to be sampled on the space's domain.
    pub(super) fn sampled(self, space: &Space, patch: Option<&Patch>) -> Result<SampledSource<'a>> {
        Ok(match self.0 {
            Function::Constant(components) => {
                SampledSource::Spline(space.constant(&components)?.into())
            }
            Function::Spline(f) => {
                space.expect_covered_by(f.points())?;
                SampledSource::Spline(f)
            }
            Function::Closure(f) => SampledSource::Closure(SurveyedClosure::new(f, space, patch)?),
        })
    }
}

impl From<f64> for Source<'_> {
    fn from(value: f64) -> Self {
        Self::constant([value])
    }
}

impl<'a> From<&'a Spline> for Source<'a> {
    fn from(f: &'a Spline) -> Self {
        Self(Function::Spline(f.clone().into()))
    }
}

impl<'a> From<&'a Nurbs> for Source<'a> {
    fn from(f: &'a Nurbs) -> Self {
        Self(Function::Spline(f.clone()))
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let content: &dyn fmt::Debug = match &self.0 {
            Function::Constant(components) => components,
            Function::Spline(f) => f,
            Function::Closure(_) => &format_args!("closure"),
        };
        formatter.debug_tuple("Source").field(content).finish()
    }
}

/// A [`Source`] that can be sampled on cells.
pub(super) enum SampledSource<'a> {
    Spline(Nurbs),
    Closure(SurveyedClosure<'a>),
}

impl SampledSource<'_> {
    pub(super) fn components(&self) -> usize {
        match self {
            Self::Spline(f) => f.points().components(),
            Self::Closure(f) => f.survey.len(),
        }
    }

    /// Fits the weight that `weigh` makes of the source's samples. The mesh is first cut wherever
    /// the source or the patch may not be smooth.
    pub(super) fn fit(
        &mut self,
        mut fitter: Fitter,
        space: &Space,
        patch: Option<&Patch>,
        weigh: &(dyn Fn(&FitCell, Samples) -> Result<Samples> + Sync),
        consume: Consume,
    ) -> Result<()> {
        fitter.cut_at(patch.map_or(&[], Patch::bases))?;
        match self {
            Self::Spline(f) => {
                fitter.include(f)?;
                fitter.run(&|cell| weigh(cell, f.sample(cell)?), consume)
            }
            Self::Closure(f) => {
                fitter.cut_at(space.bases())?;
                fitter.run_on_samples(&mut |cells| f.sample(cells, patch), weigh, consume)
            }
        }
    }
}
