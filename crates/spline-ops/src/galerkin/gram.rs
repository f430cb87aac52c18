//! Gram matrices: integrals of products of B-splines. Mass and stiffness matrices are two of them.

use spline_core::internal::check::{check_components, check_variables};
use spline_core::internal::knots::common_domain;
use spline_core::{KnotVector, SparseMatrix, Spline};

use super::assembly::{Assembly, Derivatives, Term};
use super::fit::{FitCell, Fitter, Kind, MAPPED_TOLERANCE, RATIONAL_TOLERANCE, checked_tolerance};
use super::geometry::{BilinearForm, CollapsedSide, Patch, expect_domain};
use super::{Galerkin, Side, Space};
use crate::{Nurbs, Result};

/// The mass matrix ∫ Bᵢ Bⱼ of a space, which has one knot vector for each variable.
pub fn mass_matrix(bases: &[KnotVector]) -> Result<SparseMatrix> {
    Galerkin::new(&Space::new(bases)?).mass_matrix()
}

/// The stiffness matrix ∫ ∇Bᵢ · ∇Bⱼ of a space, with derivatives taken span by span.
pub fn stiffness_matrix(bases: &[KnotVector]) -> Result<SparseMatrix> {
    Galerkin::new(&Space::new(bases)?).stiffness_matrix()
}

impl Galerkin<'_> {
    /// The matrix of ∫ Bᵢ Bⱼ, which is exactly symmetric.
    pub fn mass_matrix(&self) -> Result<SparseMatrix> {
        self.matrix(Operator::Values)
    }

    /// The matrix of ∫ ∇Bᵢ · ∇Bⱼ, with derivatives taken span by span. It is exactly symmetric,
    /// and its rows sum to zero to rounding.
    ///
    /// # Errors
    /// [`Error::SingularPatch`](crate::Error::SingularPatch) if the integrals diverge, as they do
    /// at a collapsed edge. A Jacobian that is singular only at corners has a matrix.
    pub fn stiffness_matrix(&self) -> Result<SparseMatrix> {
        self.matrix(Operator::Gradients)
    }

    fn matrix(&self, operator: Operator) -> Result<SparseMatrix> {
        let gram = Gram {
            operator,
            geometry: self.geometry,
            collapsed: self.collapsed,
            tolerance: Some(self.tolerance_or(MAPPED_TOLERANCE)?),
            ..Gram::between(self.space, self.space)
        };
        gram.assemble()
    }
}

/// The matrix of ∫ w · DᵃBᵢ · DᵇCⱼ for the B-splines of two spaces, over their common domain.
///
/// ```
/// use spline_core::KnotVector;
/// use spline_ops::Gram;
///
/// let hats = [KnotVector::uniform(1, 2)?];
/// let advection = Gram::new(&hats, &hats).derivatives(&[0], &[1]).assemble()?;
/// assert_eq!(advection.get(0, 1), 0.5);
/// # Ok::<(), spline_ops::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Gram<'a> {
    /// A faulty space is reported by `assemble`.
    rows: Result<Space>,
    columns: Result<Space>,
    operator: Operator,
    weight: Option<Nurbs>,
    geometry: Option<&'a Nurbs>,
    tolerance: Option<f64>,
    /// As in [`Galerkin`].
    pub(crate) collapsed: &'a [(usize, Side)],
}

/// What is taken of two B-splines before they are multiplied.
#[derive(Clone, Debug)]
enum Operator {
    Values,
    Derivatives { rows: Vec<usize>, columns: Vec<usize> },
    Gradients,
}

impl<'a> Gram<'a> {
    /// With no derivatives and no weight. Each space has one knot vector for each variable.
    pub fn new(rows: &'a [KnotVector], columns: &'a [KnotVector]) -> Self {
        let columns = check_variables(rows.len(), columns.len())
            .map_err(Into::into)
            .and_then(|()| Space::new(columns));
        Self::of(Space::new(rows), columns)
    }

    /// [`Gram::new`] for spaces that may be periodic.
    pub fn between(rows: &Space, columns: &Space) -> Self {
        Self::of(Ok(rows.clone()), Ok(columns.clone()))
    }

    fn of(rows: Result<Space>, columns: Result<Space>) -> Self {
        let operator = Operator::Values;
        Self {
            rows,
            columns,
            operator,
            weight: None,
            geometry: None,
            tolerance: None,
            collapsed: &[],
        }
    }

    /// Differentiates the B-splines of the rows and of the columns so many times in each
    /// variable, span by span. With a [geometry](Gram::geometry) the counts are for its
    /// coordinates.
    pub fn derivatives(self, rows: &[usize], columns: &[usize]) -> Self {
        let operator = Operator::Derivatives { rows: rows.to_vec(), columns: columns.to_vec() };
        Self { operator, ..self }
    }

    /// Multiplies the integrand by a scalar spline, which is a function of the parameters.
    pub fn weight(self, weight: &'a Spline) -> Self {
        Self { weight: Some(weight.clone().into()), ..self }
    }

    /// [`Gram::weight`] for a spline that may be rational. If it is, the integrals are those of a
    /// piecewise polynomial that is within the [tolerance](Gram::tolerance) of it.
    pub fn rational_weight(self, weight: &'a Nurbs) -> Self {
        Self { weight: Some(weight.clone()), ..self }
    }

    /// Integrates over a patch that has the domain of both spaces, as [`Galerkin::geometry`] does.
    ///
    /// [Derivatives](Gram::derivatives) are then in its coordinates x, y and z, and each B-spline
    /// takes at most one: `.derivatives(&[1, 0], &[0, 1])` gives ∫ ∂Bᵢ/∂x · ∂Cⱼ/∂y in the plane. On
    /// a curve or surface in a larger space they are the components of the gradient along it.
    pub fn geometry(self, patch: &'a Nurbs) -> Self {
        Self { geometry: Some(patch), ..self }
    }

    /// The relative error allowed in a weight that is not polynomial, from 10⁻¹⁴ to below 1.
    /// Unless set, it is 10⁻¹⁰ with a geometry, and 10⁻¹² for a rational weight alone.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// The matrix, in time linear in the number of spans. B-splines are numbered as coefficients
    /// are, and an entry is stored wherever two of them share a span.
    ///
    /// With no derivatives, and a polynomial weight with no negative coefficient, nothing cancels,
    /// and every entry has a relative error of order pε however small it is. The matrix is exactly
    /// symmetric if it should be.
    pub fn assemble(&self) -> Result<SparseMatrix> {
        let rows = self.rows.as_ref().map_err(Clone::clone)?;
        let columns = self.columns.as_ref().map_err(Clone::clone)?;
        let default = if self.geometry.is_some() { MAPPED_TOLERANCE } else { RATIONAL_TOLERANCE };
        let tolerance = checked_tolerance(self.tolerance.unwrap_or(default))?;
        let one = rows.constant(&[1.0])?;
        let weight = self.weight.as_ref().map_or(&one, Nurbs::numerator);
        check_variables(one.variables(), columns.bases().len())?;
        check_variables(one.variables(), weight.variables())?;
        check_components(1, weight.components())?;

        if let Some(geometry) = self.geometry {
            expect_domain(columns, geometry)?;
            rows.expect_covered_by(weight)?;
            let patch = Patch::new(geometry, rows, tolerance)?;
            return self.on_patch(rows, columns, &patch, tolerance);
        }
        let terms = self.operator.in_parameters(one.variables())?;
        let domain = common_domain(&[rows.bases(), columns.bases(), weight.bases()])?;
        let mut assembly = Assembly::matrix(rows, columns, domain.clone())?;
        if let Some(weight) = self.weight.as_ref().filter(|w| w.denominator().is_some()) {
            let mut fitter = Fitter::new(&domain, Kind::Bounded, tolerance);
            fitter.include(weight)?;
            fitter
                .run(&|cell| weight.sample(cell), &mut |fit| assembly.add_weights(fit, &terms))?;
        } else {
            assembly.add_weights(&[weight.clone().into()], &terms)?;
        }
        assembly.into_matrix()
    }

    fn on_patch(
        &self,
        rows: &Space,
        columns: &Space,
        patch: &Patch,
        tolerance: f64,
    ) -> Result<SparseMatrix> {
        let form = self.operator.in_coordinates(patch.geometry.points().components())?;
        let terms = form.terms(rows.bases().len());
        let mut assembly = Assembly::matrix(rows, columns, rows.domain())?;
        if let (Some(determinant), None, 0) = (&patch.polynomial, &self.weight, form.derivatives())
        {
            for strip in determinant.strips() {
                assembly.add_weights(&[determinant.absolute_on(strip)?.into()], &terms)?;
            }
            return assembly.into_matrix();
        }

        let kind = match form.derivatives() {
            0 => Kind::Bounded,
            _ if self.collapsed.is_empty() => Kind::Singular,
            _ => Kind::Collapsed,
        };
        let mut fitter = Fitter::new(&rows.domain(), kind, tolerance);
        fitter.cut_at(patch.bases())?;
        self.weight.iter().try_for_each(|weight| fitter.include(weight))?;
        let collapsed = self.collapsed.iter().filter(|_| form.derivatives() == 2);
        let collapsed: Vec<CollapsedSide> =
            collapsed.map(|&(d, side)| CollapsedSide::new([rows, columns], d, side)).collect();
        let sample = |cell: &FitCell| {
            let mut samples = form.weights(&patch.tangents, cell)?;
            collapsed.iter().for_each(|side| side.relax(cell, tolerance, &mut samples));
            match &self.weight {
                Some(weight) => samples.times(&weight.sample(cell)?),
                None => Ok(samples),
            }
        };
        fitter.run(&sample, &mut |fit| assembly.add_weights(fit, &terms))?;
        assembly.into_matrix()
    }
}

impl Operator {
    /// Its terms where there is no geometry. They share a scalar weight.
    fn in_parameters(&self, variables: usize) -> Result<Vec<Term>> {
        Ok(match self {
            Self::Values => vec![Term::new(0, variables, None, None)],
            Self::Gradients => {
                (0..variables).map(|d| Term::new(0, variables, Some(d), Some(d))).collect()
            }
            Self::Derivatives { rows, columns } => {
                check_variables(variables, rows.len())?;
                check_variables(variables, columns.len())?;
                let counts = rows.iter().zip(columns);
                let derivatives = counts.map(|(&rows, &columns)| Derivatives { rows, columns });
                let derivatives = derivatives.collect();
                vec![Term { component: 0, derivatives, with_transpose: false }]
            }
        })
    }

    /// Its meaning on a patch with so many coordinates.
    fn in_coordinates(&self, coordinates: usize) -> Result<BilinearForm> {
        let coordinate = |counts: &[usize]| {
            let total = counts.iter().fold(0, |total, &count| count.saturating_add(total));
            if counts.len() != coordinates || total > 1 {
                return Err(crate::Error::PatchDerivatives { coordinates, found: counts.to_vec() });
            }
            Ok(counts.iter().position(|&count| count == 1))
        };
        Ok(match self {
            Self::Values => BilinearForm::Partials { rows: None, columns: None },
            Self::Gradients => BilinearForm::Gradients,
            Self::Derivatives { rows, columns } => {
                BilinearForm::Partials { rows: coordinate(rows)?, columns: coordinate(columns)? }
            }
        })
    }
}
