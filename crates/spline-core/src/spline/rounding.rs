//! The bound on the rounding of each coefficient, and how operations hand it on.
//!
//! A coefficient near a root is a small sum of larger terms, and has their rounding. So its bound is
//! its own error, *widened* to that of the coefficients around it. After a difference or a derivative
//! even that is too little, and only the operation knows by how much, so it stores a [`Rounding`].

use std::borrow::Cow;
use std::sync::Arc;

use super::derivative::{gain, slope_bounds};
use crate::check::{check_argument, check_coefficients};
use crate::interrupt::Pace;
use crate::memory::{filled, try_collect, zeros};
use crate::numeric::scale::largest;
use crate::simd::{dispatch, level};
use crate::{Error, KnotVector, Result, Spline};

/// The terms of a coefficient are no larger than the coefficients within this many times p + 1
/// places. One time is what shares a span with it, and near a root those have cancelled too.
const REACH: usize = 3;

/// Nor are they more than this many times its neighbours. So where coefficients fall steadily by
/// many orders of magnitude, as they do where roots crowd towards an end, each keeps its digits.
const MOST_CANCELLATION: f64 = 65536.0;

/// The relative rounding of one coefficient that is computed by convex steps on a spline with these
/// degrees: (p + 2)ε for each direction, where ε = 2⁻⁵².
///
/// Evaluating, inserting knots or restricting is p steps deep, each of which rounds by about ε, and
/// two more allow for the input and the result. Every other bound on rounding in the library is a
/// named multiple of this one.
pub fn rounding_bound(degrees: impl IntoIterator<Item = usize>) -> f64 {
    degrees.into_iter().map(|degree| degree + 2).sum::<usize>() as f64 * f64::EPSILON
}

/// What a spline remembers of its rounding. Widening takes longer than a sum or a derivative does,
/// so it is left to whoever needs the bounds.
#[derive(Clone, Debug)]
pub(super) enum Rounding {
    /// Nothing: each coefficient's own error is [`rounding_bound`] times itself.
    Fresh,
    /// The own error of each coefficient, not yet widened.
    OwnErrors(Arc<Vec<f64>>),
    /// The bound of each coefficient.
    Bounds(Arc<Vec<f64>>),
    /// The bounds follow from those of the spline that this one is the derivative of.
    Slopes { of: Arc<Spline>, direction: usize },
}

impl Spline {
    pub(super) fn relative_rounding(&self) -> f64 {
        rounding_bound(self.bases().iter().map(KnotVector::degree))
    }

    pub(super) fn is_widened(&self) -> bool {
        matches!(self.rounding, Rounding::Bounds(_) | Rounding::Slopes { .. })
    }

    /// The errors, widened or not, as numbers whose absolute values are to be multiplied by a factor.
    pub(super) fn errors(&self) -> Result<(Cow<'_, [f64]>, f64)> {
        Ok(match &self.rounding {
            Rounding::Fresh => (self.coefficients().into(), self.relative_rounding()),
            Rounding::OwnErrors(errors) | Rounding::Bounds(errors) => (errors[..].into(), 1.0),
            Rounding::Slopes { of, direction } => (slope_bounds(of, *direction)?.into(), 1.0),
        })
    }

    /// A number that no bound exceeds, found without working them out.
    pub(super) fn ceiling_of_bounds(&self) -> Result<f64> {
        if let Rounding::Slopes { of, direction } = &self.rounding {
            return Ok(of.ceiling_of_bounds()? * gain(&self.bases()[*direction]));
        }
        let (errors, factor) = self.errors()?;
        Ok(factor * dispatch!(level(), _simd => largest(&errors)))
    }

    /// Remembers the errors that the operands brought, and one more rounding of each coefficient.
    pub(super) fn remembering(self, mut errors: Vec<f64>, is_widened: bool) -> Self {
        dispatch!(level(), _simd => for (error, c) in errors.iter_mut().zip(self.coefficients()) {
            *error = (error.abs() + f64::EPSILON * c.abs()).min(f64::MAX);
        });
        let remember = if is_widened { Rounding::Bounds } else { Rounding::OwnErrors };
        Self { rounding: remember(errors.into()), ..self }
    }

    /// Remembers the rounding of `source`, from which a linear map made this spline. `map` is that
    /// map with the absolute values of its weights. A fresh source leaves this spline fresh.
    fn carrying(self, source: &Self, map: impl FnOnce(&Self) -> Result<Self>) -> Result<Self> {
        let coefficients = match &source.rounding {
            Rounding::Fresh => return Ok(self),
            Rounding::OwnErrors(errors) | Rounding::Bounds(errors) => Arc::clone(errors),
            Rounding::Slopes { of, direction } => slope_bounds(of, *direction)?.into(),
        };
        let errors = Self { coefficients, rounding: Rounding::Fresh, ..source.clone() };
        let errors = match map(&errors) {
            Err(Error::Overflow { .. }) => filled(self.coefficients().len(), f64::MAX)?,
            errors => errors?.into_parts().2,
        };
        Ok(self.remembering(errors, source.is_widened()))
    }
}

/// The bound on the rounding of each coefficient of `f`.
pub fn bounds(f: &Spline) -> Result<Cow<'_, [f64]>> {
    let (errors, factor) = f.errors()?;
    if f.is_widened() {
        return Ok(errors);
    }
    let mut errors = try_collect(errors.len(), errors.iter().map(|x| factor * x.abs()))?;
    let lost_below = MOST_CANCELLATION * f.relative_rounding();
    for (direction, basis) in f.bases().iter().enumerate() {
        widen(&mut errors, basis, f.stride(direction), lost_below)?;
    }
    Ok(errors.into())
}

/// Whether the bounds of `f` follow from its coefficients alone.
pub fn is_fresh(f: &Spline) -> bool {
    matches!(f.rounding, Rounding::Fresh)
}

/// The spline with bounds that were stored or computed elsewhere.
pub fn with_bounds(f: Spline, bounds: Vec<f64>) -> Result<Spline> {
    check_coefficients(f.coefficients().len(), &bounds)?;
    let negative = bounds.iter().copied().find(|&bound| bound < 0.0).unwrap_or(0.0);
    check_argument("a bound on rounding", "finite and not negative", negative, negative == 0.0)?;
    Ok(Spline { rounding: Rounding::Bounds(bounds.into()), ..f })
}

/// The same spline with its bounds worked out and stored, so that [`carried`] takes them along.
pub fn widened(f: &Spline) -> Result<Spline> {
    if let Rounding::Bounds(_) = f.rounding {
        return Ok(f.clone());
    }
    Ok(Spline { rounding: Rounding::Bounds(bounds(f)?.into_owned().into()), ..f.clone() })
}

/// `map(f)` with the rounding that `f` remembers, for a linear map whose weights in any one
/// coefficient have one sign.
pub fn carried(f: &Spline, map: impl Fn(&Spline) -> Result<Spline>) -> Result<Spline> {
    map(f)?.carrying(f, map)
}

/// `finer`, which is `f` in a larger space or on a smaller domain, with what `f` remembers.
pub fn inherited(finer: Spline, f: &Spline) -> Result<Spline> {
    if Arc::ptr_eq(&finer.coefficients, &f.coefficients) {
        return Ok(f.clone());
    }
    finer.clone().carrying(f, |errors| Ok(errors.reconcile(&finer)?.0))
}

/// The product, with the rounding that `f` remembers.
pub fn multiply_carrying(f: &Spline, factor: &Spline) -> Result<Spline> {
    f.multiply(factor)?
        .carrying(f, |errors| errors.multiply(&factor.with_constant(&[0.0], |c, _| c.abs())?))
}

/// Raises each error to that of the terms that its coefficient may be left of, along one direction.
///
/// The nearest coefficient on each side stands in for the terms, unless a jump lies between, or it
/// is below `lost_below` times its own neighbour and so may be mere rounding. An exact zero is
/// taken at its word.
fn widen(errors: &mut [f64], basis: &KnotVector, stride: usize, lost_below: f64) -> Result<()> {
    let p = basis.degree();
    let t = basis.knots();
    let n = basis.dimension();
    let mut own: Vec<f64> = zeros(n)?;
    let mut from_left: Vec<f64> = zeros(n)?;
    // The largest of each group of p + 1.
    let mut maxima: Vec<f64> = zeros(n.div_ceil(p + 1))?;
    let handed_on = |beside: f64, own: f64| if own > lost_below * beside { own } else { beside };
    let jumps_before = |i: usize| t[i] == t[i + p];
    let mut pace = Pace::default();
    for line in 0..errors.len() / n {
        pace.advance(16 * n)?;
        let line = &mut errors[line / stride * n * stride + line % stride..];
        let mut beside = 0.0;
        for i in 0..n {
            own[i] = line[i * stride];
            from_left[i] = if jumps_before(i) { 0.0 } else { beside };
            beside = handed_on(from_left[i], own[i]);
        }
        maxima.iter_mut().zip(own.chunks(p + 1)).for_each(|(most, own)| *most = largest(own));
        let mut from_right = 0.0;
        for group in (0..maxima.len()).rev() {
            let nearby =
                largest(&maxima[group.saturating_sub(REACH)..maxima.len().min(group + REACH + 1)]);
            for i in (group * (p + 1)..n.min((group + 1) * (p + 1))).rev() {
                let terms = MOST_CANCELLATION * largest(&[from_left[i], own[i], from_right]);
                line[i * stride] = if own[i] == 0.0 { 0.0 } else { nearby.min(terms) };
                from_right = if jumps_before(i) { 0.0 } else { handed_on(from_right, own[i]) };
            }
        }
    }
    Ok(())
}
