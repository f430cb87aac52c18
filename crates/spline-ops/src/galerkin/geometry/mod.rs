//! What a curved patch contributes to an integral.
//!
//! A *patch* maps parameters to points, whose components are its *coordinates*. Its *tangents* are
//! its derivatives in each parameter. The *measure* is the length, area or volume that they span,
//! and turns an integral over the patch into one over the parameters.
//!
//! | Module | Job |
//! | --- | --- |
//! | this one | checks a patch against its space, and removes the knots that it does not need |
//! | [`determinant`] | finds folds, and gives the measure where that is a polynomial |
//! | [`tangents`] | samples points, tangents and the measure |
//! | [`forms`] | turns derivatives in the coordinates into weights in the parameters |

mod determinant;
mod forms;
mod tangents;

use spline_core::internal::check::check_variables;
use spline_core::internal::numeric::largest;
use spline_core::{KnotVector, Spline};

use self::determinant::Determinant;
pub(super) use self::forms::{BilinearForm, CollapsedSide};
use self::tangents::Tangents;
pub(super) use self::tangents::{Jacobian, MAX_COORDINATES, Vector, dot};
use super::Space;
use crate::{Error, Nurbs, Result};

/// A patch with fewer control points is fitted in less time than removing knots could save.
const MANY_POINTS: usize = 100;

/// Knot insertion moves the points of a patch by fewer roundings than this.
const INSERTION_ROUNDINGS: f64 = 64.0;

/// Removing knots may move a control point by this share of the tolerance, relative to its distance
/// from a neighbour. A tangent then changes by twice the share, and a weight by up to six times.
const REMOVAL_SHARE: f64 = 1.0 / 16.0;

/// A geometry that has the domain of its space and does not fold.
pub(super) struct Patch {
    /// It may have lost knots that it did not need.
    pub geometry: Nurbs,
    /// The determinant, if it is a polynomial spline. Its absolute value is the measure.
    pub polynomial: Option<Determinant>,
    pub tangents: Tangents,
}

impl Patch {
    pub(super) fn new(given: &Nurbs, space: &Space, tolerance: f64) -> Result<Self> {
        expect_domain(space, given)?;
        let geometry = without_inserted_knots(given, tolerance)?;
        // A polynomial determinant gives exact results, so it comes from the patch as given.
        let is_rational = given.denominator().is_some();
        let determinant = Determinant::new(if is_rational { &geometry } else { given })?;
        let polynomial = determinant.filter(Determinant::is_polynomial);
        Ok(Self { tangents: Tangents::new(&geometry)?, polynomial, geometry })
    }

    /// The knots between which its weights are smooth.
    pub(super) fn bases(&self) -> &[KnotVector] {
        self.geometry.points().bases()
    }
}

/// Refuses a geometry that is no curve, surface or volume.
pub(crate) fn expect_shape(variables: usize, components: usize) -> Result<()> {
    let is_valid = (variables..=MAX_COORDINATES).contains(&components);
    if is_valid { Ok(()) } else { Err(Error::PatchShape { variables, components }) }
}

/// Refuses a geometry that is no curve, surface or volume on the domain of the space.
pub(super) fn expect_domain(space: &Space, geometry: &Nurbs) -> Result<()> {
    let variables = geometry.points().variables();
    check_variables(space.bases().len(), variables)?;
    expect_shape(variables, geometry.points().components())?;
    let domains = geometry.points().bases().iter().map(KnotVector::domain);
    for (direction, (space, patch)) in space.domain().into_iter().zip(domains).enumerate() {
        if space != patch {
            return Err(Error::PatchDomain { direction, space, patch });
        }
    }
    Ok(())
}

/// The distance of a patch from the origin over its extent, or 1 if that is more. The rounding of
/// its points, as a share of its extent, is so many times ε.
pub(super) fn remoteness(points: &Spline) -> f64 {
    let all = points.coefficients();
    let first = &all[..points.components()];
    let offsets = all.iter().zip(first.iter().cycle()).map(|(x, first)| (x - first).abs());
    (largest(all) / offsets.fold(f64::MIN_POSITIVE, f64::max)).max(1.0)
}

/// The patch without the knots that were only inserted, as they are for an isoparametric space.
/// A fit takes time for each span, and this often leaves a few of thousands.
fn without_inserted_knots(geometry: &Nurbs, tolerance: f64) -> Result<Nurbs> {
    let points = geometry.points();
    if points.coefficients().len() >= MANY_POINTS * points.components() {
        let rounding = INSERTION_ROUNDINGS * f64::EPSILON * largest(points.coefficients());
        let distance = rounding.min(REMOVAL_SHARE * tolerance * shortest_leg(points));
        if distance > 0.0 {
            return geometry.remove_knots(distance);
        }
    }
    Ok(geometry.clone())
}

/// The least distance between neighbouring control points, in the maximum norm.
fn shortest_leg(points: &Spline) -> f64 {
    let components = points.components();
    let mut shortest = f64::INFINITY;
    for (d, basis) in points.bases().iter().enumerate() {
        let stride = points.stride(d);
        for block in points.coefficients().chunks(stride * basis.dimension()) {
            for (a, b) in block.chunks(components).zip(block[stride..].chunks(components)) {
                let leg = a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
                shortest = shortest.min(leg);
            }
        }
    }
    shortest
}
