//! The mass matrix, stiffness matrix and load vector of a space, on a patch or on its own box.

use spline_core::{KnotVector, SparseMatrix};

use super::assembly::{Assembly, Term, Weight};
use super::fit::{Fitter, Kind, checked_tolerance};
use super::load::Load;
use super::patch::Patch;
use super::quotient::RATIONAL_TOLERANCE;
use super::source::Function;
use super::tangents::Tangents;
use super::{Source, Space};
use crate::{Nurbs, Result};

/// The tolerance with a geometry or a closure, unless the caller gives one.
const MAPPED_TOLERANCE: f64 = 1e-10;

/// The mass matrix ∫ Bᵢ Bⱼ of a space, which has one knot vector for each variable.
pub fn mass_matrix(bases: &[KnotVector]) -> Result<SparseMatrix> {
    Galerkin::new(&Space::new(bases)?).mass_matrix()
}

/// The stiffness matrix ∫ ∇Bᵢ · ∇Bⱼ of a space, with derivatives taken span by span.
pub fn stiffness_matrix(bases: &[KnotVector]) -> Result<SparseMatrix> {
    Galerkin::new(&Space::new(bases)?).stiffness_matrix()
}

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
    pub(super) space: &'a Space,
    pub(super) geometry: Option<&'a Nurbs>,
    tolerance: Option<f64>,
}

impl<'a> Galerkin<'a> {
    /// On the box of the space's parameters.
    pub fn new(space: &'a Space) -> Self {
        Self { space, geometry: None, tolerance: None }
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
    /// Unless set, it is 10⁻¹⁰ with a geometry or a closure, and 10⁻¹² for a rational spline alone.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// The matrix of ∫ Bᵢ Bⱼ, which is exactly symmetric.
    pub fn mass_matrix(&self) -> Result<SparseMatrix> {
        let tolerance = self.tolerance_or(MAPPED_TOLERANCE)?;
        let patch = self.patch(tolerance)?;
        let form = [Term::plain(0, self.space.bases().len())];
        let mut assembly = Assembly::matrix(self.space, self.space, self.space.domain())?;
        match &patch {
            None => assembly.add_spline(&self.space.one()?, &form)?,
            Some(Patch { polynomial: Some(determinant), .. }) => {
                for strip in determinant.strips() {
                    let (bases, _, measure) = determinant.absolute_on(strip)?.into_parts();
                    assembly
                        .add_weights(&[Weight { bases, components: vec![measure] }], &[&form])?;
                }
            }
            Some(patch) => {
                let tangents = Tangents::new(&patch.geometry)?;
                Fitter::new(patch.meshes()?, Kind::Bounded, tolerance).run(
                    |cell| tangents.measure(cell),
                    |parts| assembly.add_weights(parts, &[&form]),
                )?;
            }
        }
        assembly.into_matrix()
    }

    /// The matrix of ∫ ∇Bᵢ · ∇Bⱼ, with derivatives taken span by span. It is exactly symmetric,
    /// and its rows sum to zero to rounding.
    ///
    /// # Errors
    /// [`Error::SingularPatch`](crate::Error::SingularPatch) if the integrals diverge, as they do
    /// at a collapsed edge. A Jacobian that is singular only at corners has a matrix.
    pub fn stiffness_matrix(&self) -> Result<SparseMatrix> {
        let tolerance = self.tolerance_or(MAPPED_TOLERANCE)?;
        let patch = self.patch(tolerance)?;
        let mut assembly = Assembly::matrix(self.space, self.space, self.space.domain())?;
        if let Some(patch) = patch {
            let tangents = Tangents::new(&patch.geometry)?;
            let form = tangents.stiffness_form();
            Fitter::new(patch.meshes()?, Kind::Singular, tolerance)
                .run(|cell| tangents.metric(cell), |parts| assembly.add_weights(parts, &[&form]))?;
        } else {
            let variables = self.space.bases().len();
            let form: Vec<Term> =
                (0..variables).map(|d| Term::gradients(0, [d, d], variables)).collect();
            assembly.add_spline(&self.space.one()?, &form)?;
        }
        assembly.into_matrix()
    }

    /// The integrals ∫ f Bᵢ, with the components of f for one B-spline after another.
    ///
    /// # Errors
    /// If a spline does not cover the domain, or a closure fails, gives a value that is not finite,
    /// or is too rough for the tolerance.
    pub fn load_vector<'s>(&self, f: impl Into<Source<'s>>) -> Result<Vec<f64>> {
        let Source(function) = f.into();
        let is_mapped = self.geometry.is_some() || matches!(function, Function::Closure(_));
        let tolerance =
            self.tolerance_or(if is_mapped { MAPPED_TOLERANCE } else { RATIONAL_TOLERANCE })?;
        Load { space: self.space, patch: self.patch(tolerance)?.as_ref(), tolerance }.of(function)
    }

    /// Refuses a bad tolerance, even where the result is exact.
    pub(super) fn check_tolerance(&self) -> Result<()> {
        self.tolerance_or(MAPPED_TOLERANCE).map(drop)
    }

    fn tolerance_or(&self, default: f64) -> Result<f64> {
        checked_tolerance(self.tolerance.unwrap_or(default))
    }

    fn patch(&self, tolerance: f64) -> Result<Option<Patch<'a>>> {
        self.geometry.map(|geometry| Patch::new(geometry, self.space, tolerance)).transpose()
    }
}
