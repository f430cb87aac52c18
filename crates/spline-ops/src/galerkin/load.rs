//! Load vectors: the integrals of a function against the B-splines of a space.

use spline_core::Spline;
use spline_core::internal::check::check_variables;
use spline_core::internal::knots::common_domain;

use super::assembly::{Assembly, Term, curve_integrals};
use super::fit::{FitCell, Fitter, Kind, MAPPED_TOLERANCE, RATIONAL_TOLERANCE, Samples};
use super::geometry::Patch;
use super::source::SampledSource;
use super::{Galerkin, Gram, Source, Space};
use crate::Result;

impl Galerkin<'_> {
    /// The integrals ∫ f Bᵢ, with the components of f for one B-spline after another.
    ///
    /// # Errors
    /// If a spline does not cover the domain, or a closure fails, gives a value that is not finite,
    /// or is too rough for the tolerance.
    pub fn load_vector<'s>(&self, f: impl Into<Source<'s>>) -> Result<Vec<f64>> {
        let source = f.into();
        let patch = self.patch()?;
        let patch = patch.as_ref();
        match (source.polynomial(self.space)?, patch) {
            (Some(f), None) => exact_load(self.space, &f),
            (Some(f), Some(Patch { polynomial: Some(determinant), .. })) => {
                let measure = determinant.absolute_on(self.space.domain()[0])?;
                exact_load(self.space, &f.multiply(&measure)?)
            }
            _ => self.fitted_load(source.sampled(self.space, patch)?, patch),
        }
    }

    fn fitted_load(&self, mut f: SampledSource, patch: Option<&Patch>) -> Result<Vec<f64>> {
        let is_closure = matches!(f, SampledSource::Closure(_));
        let kind = if is_closure { Kind::Unknown } else { Kind::Bounded };
        let is_mapped = is_closure || patch.is_some();
        let tolerance =
            self.tolerance_or(if is_mapped { MAPPED_TOLERANCE } else { RATIONAL_TOLERANCE })?;
        let weigh = |cell: &FitCell, mut samples: Samples| {
            samples.allow(self.absolute_tolerance, tolerance);
            match patch {
                Some(patch) => samples.times(&patch.tangents.measure(cell)?),
                None => Ok(samples),
            }
        };
        let domain = self.space.domain();
        let term = |component| Term::new(component, domain.len(), None, None);
        let terms: Vec<Term> = (0..f.components()).map(term).collect();
        let mut assembly = Assembly::vectors(self.space, terms.len())?;
        let fitter = Fitter::new(&domain, kind, tolerance);
        f.fit(fitter, self.space, patch, &weigh, &mut |fit| assembly.add_weights(fit, &terms))?;
        assembly.into_vectors()
    }
}

/// The integrals of each component of `f` against each B-spline, over their common domain.
pub(super) fn exact_load(space: &Space, f: &Spline) -> Result<Vec<f64>> {
    exact_load_by_direction(space, f, &|_, _, _| Ok(()))
}

/// Changes an array along one direction, given that direction and the array's stride in it.
type AlongDirection<'a> = &'a dyn Fn(usize, &mut [f64], usize) -> Result<()>;

/// [`exact_load`], which integrates over one direction after another, with `after` run on each.
pub(super) fn exact_load_by_direction(
    space: &Space,
    f: &Spline,
    after: AlongDirection,
) -> Result<Vec<f64>> {
    check_variables(space.bases().len(), f.variables())?;
    if let [basis] = f.bases()
        && f.components() <= basis.degree() + 1
    {
        let interval = common_domain(&[space.bases(), f.bases()])?[0];
        let mut array = curve_integrals(space.axis(0), f, interval)?;
        after(0, &mut array, f.components())?;
        return Ok(array);
    }
    let mut array: Option<Vec<f64>> = None;
    let mut stride = f.components();
    for (d, basis) in f.bases().iter().enumerate().rev() {
        let gram = Gram::between(&space.factor(d), &Space::new([basis.clone()])?).assemble()?;
        let applied = gram.apply_along(array.as_deref().unwrap_or(f.coefficients()), stride)?;
        after(d, array.insert(applied), stride)?;
        stride *= gram.shape()[0];
    }
    Ok(array.expect("a spline has a variable"))
}
