//! Projection in L².

use spline_core::internal::check::{check_overflow, check_variables};
use spline_core::internal::knots::is_clamped;
use spline_core::internal::least_squares::Ends;
use spline_core::internal::memory::{copied, try_collect};
use spline_core::internal::numeric::{Grid, add_multiple, largest};
use spline_core::internal::spline::computed_spline;
use spline_core::{KnotVector, SparseMatrix, Spline};

use super::cholesky::Cholesky;
use super::conjugate_gradients::conjugate_gradients;
use super::fit::MAPPED_TOLERANCE;
use super::load::exact_load_by_direction;
use super::{Galerkin, Source, Space};
use crate::approximate::{GaussFit, MAX_FIT_DEGREE};
use crate::breakpoints::common_breakpoints;
use crate::{Error, Nurbs, Result};

/// The greatest condition number of a mass matrix that is solved with. The solution then has one
/// right digit, so the number itself is reliable and each refinement gains another.
const MAX_CONDITION: f64 = 1.0 / (16.0 * f64::EPSILON);

/// Up to this condition number, at degree 7 or so, a projection is not refined: it loses at most
/// four digits.
const PLAIN_CONDITION: f64 = 1e4;

/// At a digit each, these reach the error that rounding the spline's own coefficients leaves.
const MAX_REFINEMENTS: usize = 8;

/// The spline on `bases` that is nearest to `f` in L², component by component.
///
/// See [`Galerkin::project`], which also takes periodic spaces, geometries and other functions.
pub fn project(f: &Spline, bases: &[KnotVector]) -> Result<Spline> {
    check_variables(f.variables(), bases.len())?;
    Galerkin::new(&Space::new(bases)?).project(f)
}

impl Nurbs {
    /// [`project`] for a spline that may be rational.
    pub fn project(&self, bases: &[KnotVector]) -> Result<Spline> {
        check_variables(self.points().variables(), bases.len())?;
        Galerkin::new(&Space::new(bases)?).project(self)
    }
}

impl Galerkin<'_> {
    /// The spline of the space that is nearest to `f` in L², component by component. A B-spline
    /// that is zero on the whole domain, as unclamped knots can have, gets the coefficient zero.
    ///
    /// Time is linear in the spans. The mass matrix has a condition number κ of about 4ᵖ. The
    /// values lose up to √κ·ε to it and the coefficients κε, or √κ·ε where a polynomial spline lies
    /// in the space.
    ///
    /// # Errors
    /// Those of [`Galerkin::load_vector`], and [`Error::SingularMassMatrix`] if κ is above 2⁴⁸,
    /// which is once the degrees add up to about 25. For a polynomial spline and no geometry only
    /// the highest degree counts, and on clamped knots it may be up to 42.
    pub fn project<'s>(&self, f: impl Into<Source<'s>>) -> Result<Spline> {
        let source = f.into();
        self.tolerance_or(MAPPED_TOLERANCE)?;
        if let (None, Some(f)) = (self.geometry, source.polynomial(self.space)?) {
            let can_rotate = self.space.bases().iter().all(suits_rotations);
            return match BoxMass::new(self.space, f64::max) {
                Err(Error::SingularMassMatrix { .. }) if can_rotate => {
                    project_by_rotations(&f, self.space.bases())
                }
                box_mass => box_mass?.project(&f),
            };
        }
        let box_mass = BoxMass::new(self.space, |a, b| a * b)?;
        let mut array = self.load_vector(source)?;
        let components = array.len() / self.space.dimension();
        if self.geometry.is_none() {
            box_mass.solve(&mut array, components)?;
        } else {
            let mass = self.mass_matrix()?;
            conjugate_gradients(&mass, &box_mass.preconditioner(&mass)?, &mut array)?;
        }
        check_overflow(&array)?;
        self.space.spline(components, array)
    }
}

/// Whether the knots are clamped, so that their condition number is about 2ᵖ, and that is tolerable.
fn suits_rotations(basis: &KnotVector) -> bool {
    basis.degree() <= MAX_FIT_DEGREE && is_clamped(basis)
}

/// The projection in L² onto clamped knots whose domain `f` covers, at a degree for which the mass
/// matrix is singular. The Gauss rule is exact for every product that enters.
fn project_by_rotations(f: &Spline, bases: &[KnotVector]) -> Result<Spline> {
    let mut array = copied(f.coefficients())?;
    let mut stride = f.components();
    for (old, new) in f.bases().iter().zip(bases).rev() {
        let points = (new.degree() + old.degree().max(new.degree())) / 2 + 1;
        let breakpoints = common_breakpoints(&[old, new], new.domain())?;
        let fit = GaussFit::new(new, &breakpoints, points, Ends::Free)?;
        let mut evaluation = SparseMatrix::new(old.dimension());
        for (first, values) in old.basis_functions(&fit.sites)?.iter() {
            evaluation.push_row((first..).zip(values.iter().copied()))?;
        }
        array = fit.solve(&evaluation.apply_along(&array, stride)?, stride)?;
        stride *= new.dimension();
    }
    Ok(computed_spline(bases.to_vec(), f.components(), array)?)
}

/// The mass matrix of a space on its own box: the Kronecker product of one for each direction.
pub(crate) struct BoxMass<'a> {
    space: &'a Space,
    factors: Vec<Cholesky>,
    condition: f64,
}

impl<'a> BoxMass<'a> {
    /// `combine` says how the condition numbers of two directions act together.
    pub(crate) fn new(space: &'a Space, combine: fn(f64, f64) -> f64) -> Result<Self> {
        let mut mass = Self { space, factors: Vec::new(), condition: 1.0 };
        for (direction, basis) in space.bases().iter().enumerate() {
            let factor = Cholesky::new(&Galerkin::new(&space.factor(direction)).mass_matrix()?)?;
            mass.condition = combine(mass.condition, factor.condition);
            if mass.condition > MAX_CONDITION {
                return Err(Error::SingularMassMatrix { direction, degree: basis.degree() });
            }
            mass.factors.push(factor);
        }
        Ok(mass)
    }

    fn solve(&self, array: &mut [f64], components: usize) -> Result<()> {
        let mut stride = components;
        for factor in self.factors.iter().rev() {
            factor.solve(array, stride)?;
            stride *= factor.diagonal.len();
        }
        Ok(())
    }

    /// Projects one direction after another, so that their errors add and do not multiply.
    fn project(&self, f: &Spline) -> Result<Spline> {
        let once = |f: &Spline| {
            let array = exact_load_by_direction(self.space, f, &|d, array, stride| {
                self.factors[d].solve(array, stride)
            })?;
            check_overflow(&array)?;
            Ok::<_, Error>(array)
        };
        let mut array = once(f)?;
        let mut last_step = f64::INFINITY;
        let refinements = if self.condition > PLAIN_CONDITION { MAX_REFINEMENTS } else { 0 };
        for _ in 0..refinements {
            // The rest is formed as a spline, so its load is accurate however small it is.
            let rest = f.subtract(&self.space.spline(f.components(), copied(&array)?)?)?;
            let step = once(&rest)?;
            add_multiple(&mut array, 1.0, &step);
            let size = largest(&step);
            if size > last_step / 2.0 || size * self.condition < largest(&array) {
                break;
            }
            last_step = size;
        }
        self.space.spline(f.components(), array)
    }

    /// An approximate inverse of the mass matrix on a patch. Once this one is scaled to the same
    /// diagonal, the two are close whatever the degree and the mesh.
    pub(crate) fn preconditioner(
        self,
        on_patch: &SparseMatrix,
    ) -> Result<impl Fn(&[f64]) -> Result<Vec<f64>> + use<'a>> {
        let grid = Grid::new(self.factors.iter().map(|factor| factor.diagonal.len()));
        let scales = (0..grid.size()).map(|i| {
            let factors = grid.coordinates(i).zip(&self.factors);
            let on_box: f64 = factors.map(|(k, factor)| factor.diagonal[k]).product();
            let mapped = on_patch.get(i, i);
            if mapped > 0.0 { (on_box / mapped).sqrt() } else { 0.0 }
        });
        let scales = try_collect(grid.size(), scales)?;
        Ok(move |residual: &[f64]| {
            let scaled = residual.iter().zip(&scales).map(|(x, scale)| x * scale);
            let mut array = try_collect(residual.len(), scaled)?;
            self.solve(&mut array, 1)?;
            array.iter_mut().zip(&scales).for_each(|(x, scale)| *x *= scale);
            Ok(array)
        })
    }
}
