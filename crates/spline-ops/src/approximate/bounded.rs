//! Polynomial splines within a tolerance of any spline, with a bound that holds everywhere.

use spline_core::internal::check::{check_tolerance, check_variables, checked_degree};
use spline_core::internal::memory::try_collect;
use spline_core::internal::numeric::{largest, power_of_two_near};
use spline_core::internal::seam::{component_ranges, seam_rounding};
use spline_core::internal::spline::{clamped, computed_spline};
use spline_core::{KnotVector, Spline};

use super::gauss_fit::MAX_FIT_DEGREE;
use super::kept_knots::ends;
use super::knot_search::{ChosenKnots, KnotSearch, Sampling};
use super::residual::{peaks, rounding};
use crate::breakpoints::add_breakpoints;
use crate::{Error, Nurbs, Result};

/// The knots aim at this share of the tolerance, since samples miss the very peak of the error.
const AIM: f64 = 0.98;

/// If the samples cannot see a miss, the aim is lowered by as much, within these factors.
const RETREAT: [f64; 2] = [0.7, 0.97];

/// One attempt is the rule, and on thousands of spans two.
const MAX_ATTEMPTS: usize = 16;

/// A direction whose error is below this share of its aim leaves its part to the others.
const EXACT: f64 = 0.01;

/// The most numbers in the residual's Bézier form: a gibibyte.
const MAX_RESIDUAL: f64 = (1 << 27) as f64;

/// A polynomial spline, and how far it is from the spline that it approximates.
#[derive(Clone, Debug, PartialEq)]
pub struct Approximation {
    spline: Spline,
    bound: f64,
}

impl Approximation {
    /// The approximation, on clamped knots.
    pub fn spline(&self) -> &Spline {
        &self.spline
    }

    /// The approximation, without copying.
    pub fn into_spline(self) -> Spline {
        self.spline
    }

    /// At least the Euclidean distance between the two splines' values at any parameters, and at
    /// most the tolerance. It allows for rounding.
    pub fn bound(&self) -> f64 {
        self.bound
    }
}

/// [`Nurbs::approximate`] for a polynomial spline: degree reduction, or fewer knots.
pub fn approximate(f: &Spline, degree: usize, tolerance: f64) -> Result<Approximation> {
    Nurbs::from(f.clone()).approximate(degree, tolerance)
}

impl Nurbs {
    /// A polynomial spline of a degree, on few knots, whose value is everywhere within `tolerance`
    /// of this one's at the same parameters. It takes one to three variables.
    ///
    /// The bound comes from the coefficients of the exact residual. Jumps and corners that matter
    /// are kept as multiple knots. From degree 1 on, the ends of a curve and the corners of a patch
    /// are kept to rounding. A closed seam stays closed, and is as smooth as the other knots unless
    /// it has a corner or the like that matters.
    ///
    /// ```
    /// use spline_core::Spline;
    /// use spline_ops::Nurbs;
    ///
    /// let corner = Spline::curve(2, [0.0, 0.0, 0.0, 1.0, 1.0, 1.0], &[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
    /// let cubic = Nurbs::new(corner, [1.0, 1.0, 2.0])?.approximate(3, 1e-6)?;
    /// assert!(cubic.bound() <= 1e-6 && cubic.spline().basis()?.dimension() < 20);
    /// # Ok::<(), spline_ops::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the tolerance is not positive and finite. [`Error::ToleranceOutOfReach`] if it is within
    /// the rounding of the points, or needs more than about a million spans.
    pub fn approximate(&self, degree: usize, tolerance: f64) -> Result<Approximation> {
        self.approximate_by_direction(&vec![degree; self.points().variables()], tolerance)
    }

    /// [`Nurbs::approximate`] with a degree for each variable.
    pub fn approximate_by_direction(
        &self,
        degrees: &[usize],
        tolerance: f64,
    ) -> Result<Approximation> {
        check_arguments(self, degrees, tolerance)?;
        let exact = elevated(self, degrees)?.filter(|exact| exact.bound <= tolerance);
        let size = |candidate: &Approximation| candidate.spline.coefficients().len();
        match (exact, fitted_near_origin(self, degrees, tolerance)) {
            (Some(exact), Ok(fitted)) if size(&fitted) < size(&exact) => Ok(fitted),
            (Some(exact), Ok(_) | Err(Error::ToleranceOutOfReach { .. })) => Ok(exact),
            (_, Err(Error::ToleranceOutOfReach { reason, .. })) => {
                Err(Error::ToleranceOutOfReach { tolerance, reason })
            }
            (_, fitted) => fitted,
        }
    }
}

fn check_arguments(f: &Nurbs, degrees: &[usize], tolerance: f64) -> Result<()> {
    let found = f.points().variables();
    check_variables(found, degrees.len())?;
    if found > 3 {
        return Err(Error::TooManyVariables { operation: "approximation", most: 3, found });
    }
    for &degree in degrees {
        checked_degree(degree)?;
    }
    Ok(check_tolerance(tolerance)?)
}

/// The spline itself in these degrees, if it is a polynomial one that they can hold.
fn elevated(f: &Nurbs, degrees: &[usize]) -> Result<Option<Approximation>> {
    let holds = |f: &&Spline| f.bases().iter().zip(degrees).all(|(basis, &p)| basis.degree() <= p);
    let Some(own) = f.as_spline().ok().filter(holds) else { return Ok(None) };
    let spline = raised(clamped(own)?, degrees)?;
    let bound = if spline == *own { 0.0 } else { rounding(f, degrees.iter().copied(), 0.0) };
    Ok(Some(Approximation { spline, bound }))
}

/// The same function in degrees that are no lower than its own.
fn raised(mut f: Spline, degrees: &[usize]) -> Result<Spline> {
    for (d, degree) in degrees.iter().enumerate() {
        let missing = degree - f.bases()[d].degree();
        if missing > 0 {
            f = f.elevate(d, missing)?;
        }
    }
    Ok(f)
}

/// [`fitted`] on a copy that is moved to the origin and scaled, so that rounding is relative to the
/// size of the shape and squares stay in range.
fn fitted_near_origin(f: &Nurbs, degrees: &[usize], tolerance: f64) -> Result<Approximation> {
    // A component is moved only if it stays within a factor of two, for then nothing is rounded.
    let ranges = component_ranges(f.points())?;
    let origin = ranges.iter().map(|&[least, most]| {
        if most - least <= least.abs().min(most.abs()) { least.midpoint(most) } else { 0.0 }
    });
    let origin = try_collect(ranges.len(), origin)?;
    let moved = f.translate(&try_collect(origin.len(), origin.iter().map(|x| -x))?)?;
    let unit = power_of_two_near(moved.points().coefficients());
    // Moving back rounds each component that is not constant, by half an ulp.
    let varying = origin.iter().zip(&ranges).filter(|(_, [least, most])| least < most);
    let moving_back: f64 = varying.map(|(x, _)| x.abs() * (f64::EPSILON / 2.0)).sum();

    let mut at_seam = seam_rounding(f.points())?;
    at_seam.iter_mut().for_each(|rounding| *rounding /= unit);
    let left = ((tolerance - moving_back) / unit).min(f64::MAX);
    let found = fitted(&moved.scale(unit.recip())?, degrees, left, &at_seam)?;
    let spline = found.spline.scale(unit)?.translate(&origin)?;
    Ok(Approximation { spline, bound: (found.bound * unit + moving_back).min(tolerance) })
}

/// Chooses knots from samples, fits, and samples where the residual disagrees until it agrees.
/// `at_seam` is the gap in each component up to which two ends are one point.
fn fitted(f: &Nurbs, degrees: &[usize], tolerance: f64, at_seam: &[f64]) -> Result<Approximation> {
    let out_of_reach = |reason| Error::ToleranceOutOfReach { tolerance, reason };
    let too_many =
        || out_of_reach("it would take too many knots; raise the degree or the tolerance");
    let allowance = |size: f64| rounding(f, degrees.iter().copied(), size);
    let floor = allowance(largest(f.points().coefficients()));
    if tolerance <= 2.0 * floor {
        return Err(out_of_reach("the tolerance is within the rounding of its control points"));
    }
    let mut aim = AIM * (tolerance - floor);
    let mut directions = Vec::new();
    for (d, degree) in fit_degrees(degrees).enumerate() {
        let probes = f.points().bases()[d].try_breakpoints()?;
        directions.push(Sampling { degree, ends: ends(f, d, degree, aim, at_seam)?, probes });
    }
    let mut choices = choose_knots(f, &directions, aim)?.ok_or_else(too_many)?;
    for _ in 0..MAX_ATTEMPTS {
        let bases: Vec<KnotVector> = choices.iter().map(|choice| choice.basis.clone()).collect();
        if residual_size(f, &bases, degrees) > MAX_RESIDUAL {
            return Err(too_many());
        }
        let spline = raised(fit(f, &directions, bases.clone())?, degrees)?;
        let rounding = allowance(largest(spline.coefficients()));
        let mut peaks = peaks(f, &spline, (tolerance - rounding).next_down())?;
        let bound = peaks.iter().map(|peak| peak.bound).fold(0.0, f64::max) + rounding;
        if bound <= tolerance {
            return Ok(Approximation { spline, bound });
        }
        // More probes than knots would make the samples of a surface many times dearer.
        peaks.retain(|peak| peak.bound + rounding > tolerance);
        peaks.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        peaks.truncate(bases.iter().map(KnotVector::dimension).sum());
        // Later samples pass through the peaks.
        for (d, direction) in directions.iter_mut().enumerate() {
            add_breakpoints(&mut direction.probes, peaks.iter().map(|peak| peak.parameters[d]))?;
        }
        let resume = |(d, choice): (usize, &ChosenKnots)| {
            KnotSearch::new(f, &directions, d, choice.target)?.resume(choice)
        };
        let mut next =
            choices.iter().enumerate().map(resume).collect::<Result<Option<Vec<_>>>>()?;
        if next.as_ref().is_none_or(|next| next.iter().map(|choice| &choice.basis).eq(&bases)) {
            aim *= (AIM * tolerance / bound).clamp(RETREAT[0], RETREAT[1]);
            next = choose_knots(f, &directions, aim)?;
        }
        choices = next.ok_or_else(too_many)?;
    }
    Err(out_of_reach("it changes too fast for knots to follow"))
}

/// The degrees, with the highest lowered until their sum is at most [`MAX_FIT_DEGREE`], since the
/// uncertainties of the directions multiply. A higher degree is reached by elevation.
fn fit_degrees(degrees: &[usize]) -> impl Iterator<Item = usize> {
    let capped = |cap: usize| degrees.iter().map(move |&degree| degree.min(cap));
    let fits = |&cap: &usize| capped(cap).sum::<usize>() <= MAX_FIT_DEGREE;
    capped((0..=MAX_FIT_DEGREE).rfind(fits).unwrap_or(0))
}

/// Knots for each direction. The errors of the directions add, so they share the aim.
fn choose_knots(f: &Nurbs, directions: &[Sampling], aim: f64) -> Result<Option<Vec<ChosenKnots>>> {
    let search =
        |d: usize, shares: usize| KnotSearch::new(f, directions, d, aim / shares as f64)?.run();
    let mut choices = Vec::new();
    for d in 0..directions.len() {
        let Some(choice) = search(d, directions.len())? else { return Ok(None) };
        choices.push(choice);
    }
    let inexact = choices.iter().filter(|choice| choice.error > EXACT).count();
    for (d, choice) in choices.iter_mut().enumerate() {
        let gains = choice.error > EXACT && inexact < directions.len();
        if gains && let Some(better) = search(d, inexact)? {
            *choice = better;
        }
    }
    Ok(Some(choices))
}

/// Fits one direction after another.
fn fit(f: &Nurbs, directions: &[Sampling], bases: Vec<KnotVector>) -> Result<Spline> {
    let fits = directions.iter().zip(&bases).map(|(direction, basis)| direction.fit(basis));
    let fits = fits.collect::<Result<Vec<_>>>()?;
    let mut array = f.on_grid(&fits.iter().map(|fit| &fit.sites[..]).collect::<Vec<_>>())?;
    let mut stride = f.points().components();
    for (fit, basis) in fits.iter().zip(&bases).rev() {
        array = fit.solve(&array, stride)?;
        stride *= basis.dimension();
    }
    Ok(computed_spline(bases, f.points().components(), array)?)
}

/// About the numbers in the residual's Bézier form.
fn residual_size(f: &Nurbs, bases: &[KnotVector], degrees: &[usize]) -> f64 {
    let distinct = |basis: &KnotVector| basis.knots().chunk_by(f64::eq).count();
    let mut size = (f.points().components() + 1) as f64;
    for ((own, new), degree) in f.points().bases().iter().zip(bases).zip(degrees) {
        size *= ((distinct(own) + distinct(new)) * (own.degree() + degree + 1)) as f64;
    }
    size
}
