//! A space with its geometry and tolerances.

use spline_core::internal::check::check_argument;

use super::fit::{MAPPED_TOLERANCE, checked_tolerance};
use super::geometry::Patch;
use super::{Side, Space};
use crate::{Nurbs, Result};

/// Integrals of the B-splines of a [`Space`], over its own box or over a curved patch.
///
/// A polynomial weight is integrated exactly. Any other is replaced by a piecewise polynomial
/// within the [tolerance](Galerkin::tolerance), and that is integrated exactly.
///
/// ```
/// use spline_core::{KnotVector, Spline};
/// use spline_ops::{Galerkin, Nurbs, Source, Space};
///
/// let corner = Spline::curve(2, [0.0, 0.0, 0.0, 1.0, 1.0, 1.0], &[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
/// let arc = Nurbs::new(corner, [1.0, 1.0, 2.0])?;
/// let space = Space::new([KnotVector::uniform(3, 10)?])?;
/// let load = Galerkin::new(&space).geometry(&arc).load_vector(Source::function(|x| x[0]))?;
/// assert!((load.iter().sum::<f64>() - 1.0).abs() < 1e-10);
/// # Ok::<(), spline_ops::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Galerkin<'a> {
    pub(crate) space: &'a Space,
    pub(crate) geometry: Option<&'a Nurbs>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) absolute_tolerance: f64,
    /// The sides of the geometry, each with its direction, that collapse to a point or a curve.
    /// The B-splines on such a side have no finite stiffness, but their sums along it do. The
    /// stiffness matrix then has entries that are right only once they are summed so.
    pub(crate) collapsed: &'a [(usize, Side)],
}

impl<'a> Galerkin<'a> {
    /// On the box of the space's parameters.
    pub fn new(space: &'a Space) -> Self {
        Self { space, geometry: None, tolerance: None, absolute_tolerance: 0.0, collapsed: &[] }
    }

    /// Integrates over the image of a curve, surface or volume of either orientation, with at most
    /// three components, and takes gradients there. It must have the domain of the space.
    ///
    /// Every result is then [`Error::FoldedPatch`](crate::Error::FoldedPatch) if its Jacobian
    /// determinant takes both signs.
    pub fn geometry(self, patch: &'a Nurbs) -> Self {
        Self { geometry: Some(patch), ..self }
    }

    /// The relative error allowed in a weight that is not polynomial, from 10⁻¹⁴ to below 1.
    /// Unless set, it is 10⁻¹⁰ with a geometry or a closure, 10⁻¹² for a rational spline alone,
    /// and 10⁻⁶ for [error norms](Galerkin::error_norms).
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// An error in the values of a [`Source`](crate::Source) that is allowed however small they
    /// are. It is 0 unless set. Matrices have no source, and keep to the relative tolerance.
    pub fn absolute_tolerance(self, absolute_tolerance: f64) -> Self {
        Self { absolute_tolerance, ..self }
    }

    /// The relative tolerance. Bad tolerances are refused even where a result is exact.
    pub(super) fn tolerance_or(&self, default: f64) -> Result<f64> {
        let absolute = self.absolute_tolerance;
        check_argument(
            "the absolute tolerance",
            "finite and not negative",
            absolute,
            absolute >= 0.0,
        )?;
        checked_tolerance(self.tolerance.unwrap_or(default))
    }

    pub(super) fn patch(&self) -> Result<Option<Patch>> {
        let tolerance = self.tolerance_or(MAPPED_TOLERANCE)?;
        self.geometry.map(|geometry| Patch::new(geometry, self.space, tolerance)).transpose()
    }
}
