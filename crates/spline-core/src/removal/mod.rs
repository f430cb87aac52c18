//! Knot removal within a tolerance.
//!
//! A round has three parts, each linear in the number of coefficients.
//!
//! 1. `thin` removes knots one at a time (`step`), the cheapest first, and adds up what each can
//!    cost in a spline that bounds the error.
//! 2. `fit` finds the best coefficients on the remaining knots from the *original* ones. Single
//!    removals magnify each other's rounding, by many digits at high degree, and this undoes that.
//! 3. `gauge` writes the result on the original knots, where the coefficients of the difference
//!    bound the error. That is tighter than the sum of part 1, so the next round has room again.
//!
//! Parts 2 and 3 follow an idea of Lyche and Mørken.

mod chain;
mod fit;
mod gauge;
mod step;
mod thin;

pub use self::fit::coarsened;
use self::gauge::Gauge;
use crate::memory::zeros;
use crate::{Error, Result, Spline};

/// The part of the tolerance that each round may use. The first are small, so that no direction
/// spends on a dear knot what another needs for a cheap one. Later rounds gain less and less.
const SHARES: [f64; 10] = [1.0 / 64.0, 1.0 / 8.0, 0.5, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0];

impl Spline {
    /// A spline of the same degrees on a subset of the knots, within `tolerance` of this one
    /// everywhere. It undoes [`Spline::refine`] and [`Spline::to_bezier`].
    ///
    /// The distance is Euclidean over the components, and is bounded by coefficients, not sampled.
    /// The bound is as accurate as a value, about (p + 1)·ε of the largest coefficient, and a
    /// tolerance below some tens of times that leaves knots that are redundant only to rounding.
    ///
    /// If any knot goes, the result is clamped, and from degree 1 on it keeps the values at the
    /// corners of the domain. Time is linear in the number of coefficients.
    ///
    /// Knots are chosen greedily, so a smaller subset may exist. From a degree of about 10, rounding
    /// can hide which of several close knots is the one that is needed, and a few more may stay.
    ///
    /// ```
    /// let f = spline_core::Spline::new(2, [0.0, 0.0, 0.0, 1.0, 3.0, 3.0, 3.0], [1.0, 4.0, 0.0, 2.0])?;
    /// let fine = f.refine(0, &[0.5, 1.0, 2.0])?;
    /// assert_eq!(fine.remove_knots(1e-12)?.bases(), f.bases());
    /// # Ok::<(), spline_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the tolerance is negative or not finite.
    pub fn remove_knots(&self, tolerance: f64) -> Result<Self> {
        Ok(remove(self, Gauge::Polynomial, tolerance)?.unwrap_or_else(|| self.clone()))
    }
}

/// [`Spline::remove_knots`] for a rational function, or nothing if no knot can go.
///
/// The last component of `homogeneous` holds positive weights, and the others the control points
/// times their weights. No control point is further than `radius` from the origin.
pub fn remove_rational_knots(
    homogeneous: &Spline,
    radius: f64,
    tolerance: f64,
) -> Result<Option<Spline>> {
    remove(homogeneous, Gauge::Rational { radius }, tolerance)
}

/// A spline on fewer knots, and a scalar one on the same knots that bounds its error.
struct Approximation {
    spline: Spline,
    bound: Spline,
}

fn remove(f: &Spline, gauge: Gauge, tolerance: f64) -> Result<Option<Spline>> {
    if !(tolerance >= 0.0 && tolerance.is_finite()) {
        return Err(Error::InvalidArgument {
            name: "the tolerance",
            expected: "finite and not negative",
            value: tolerance,
        });
    }
    let clamp = |f: Spline, direction: usize| f.restrict(direction, f.bases()[direction].domain());
    let original = (0..f.variables()).try_fold(f.clone(), clamp)?;
    let size = |f: &Spline| f.coefficients().len();
    let exact = zeros(size(&original) / f.components())?;
    let mut current = Approximation {
        spline: original.clone(),
        bound: Spline::trusted(original.bases().to_vec(), 1, exact),
    };
    for share in SHARES {
        let before = size(&current.spline);
        for _ in 0..f.variables() {
            let Approximation { spline, bound } = thin::thin(current, gauge, share * tolerance)?;
            current = Approximation { spline: spline.rotated()?, bound: bound.rotated()? };
        }
        if size(&current.spline) < before {
            current = improved(&original, current, gauge, tolerance)?;
        } else if share == 1.0 {
            break;
        }
    }
    Ok((size(&current.spline) < size(&original)).then_some(current.spline))
}

/// Parts 2 and 3 of a round. The fit is best in the mean, so it may be worse at its worst.
fn improved(
    original: &Spline,
    thinned: Approximation,
    gauge: Gauge,
    tolerance: f64,
) -> Result<Approximation> {
    let fitted = match fit::refitted(original, &thinned.spline) {
        Err(Error::Overflow { .. }) => None,
        fitted => Some(fitted?),
    };
    if let Some(spline) = fitted
        && let Some(bound) = gauge.measure(original, &spline, tolerance)?
    {
        return Ok(Approximation { spline, bound });
    }
    let bound = gauge.measure(original, &thinned.spline, tolerance)?.unwrap_or(thinned.bound);
    Ok(Approximation { spline: thinned.spline, bound })
}
