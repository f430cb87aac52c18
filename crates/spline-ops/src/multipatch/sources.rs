//! The function that a load, a projection or an error norm takes on several patches.

use spline_core::Spline;

use crate::{Error, Nurbs, Result, Source};

/// A function on all the patches of a [`MultiPatch`](crate::MultiPatch).
///
/// It is made from a [`Source`] or a number, which serves every patch, or from a slice or a vector
/// with a `Spline` or a `Nurbs` for each patch, as a function of its parameters.
#[derive(Debug)]
pub struct PatchSources<'a>(Given<'a>);

#[derive(Debug)]
enum Given<'a> {
    Everywhere(Source<'a>),
    ByPatch(Vec<Nurbs>),
}

impl<'a> From<Source<'a>> for PatchSources<'a> {
    fn from(f: Source<'a>) -> Self {
        Self(Given::Everywhere(f))
    }
}

impl From<f64> for PatchSources<'_> {
    fn from(value: f64) -> Self {
        Source::from(value).into()
    }
}

impl<'a> From<&'a [Nurbs]> for PatchSources<'a> {
    fn from(splines: &'a [Nurbs]) -> Self {
        splines.to_vec().into()
    }
}

impl<'a> From<&'a Vec<Nurbs>> for PatchSources<'a> {
    fn from(splines: &'a Vec<Nurbs>) -> Self {
        splines.as_slice().into()
    }
}

impl From<Vec<Nurbs>> for PatchSources<'_> {
    fn from(splines: Vec<Nurbs>) -> Self {
        Self(Given::ByPatch(splines))
    }
}

impl From<&[Spline]> for PatchSources<'_> {
    fn from(splines: &[Spline]) -> Self {
        Self(Given::ByPatch(splines.iter().cloned().map(Nurbs::from).collect()))
    }
}

impl From<&Vec<Spline>> for PatchSources<'_> {
    fn from(splines: &Vec<Spline>) -> Self {
        splines.as_slice().into()
    }
}

impl PatchSources<'_> {
    /// The function on one patch of a model that has so many.
    pub(super) fn on(&mut self, patch: usize, patches: usize) -> Result<Source<'_>> {
        match &mut self.0 {
            Given::Everywhere(f) => Ok(f.reborrow()),
            Given::ByPatch(splines) => match splines.len() {
                found if found == patches => Ok((&splines[patch]).into()),
                found => Err(Error::PatchCount { patches, found }),
            },
        }
    }
}
