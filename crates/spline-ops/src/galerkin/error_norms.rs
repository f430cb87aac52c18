//! How far a solution is from a known function, in L² and in H¹.
//!
//! The difference e of the two is sampled on the cells of a fit, and its gradient is that of the
//! polynomial through those samples. So the caller need not give a gradient. The squares of e and
//! of its gradient are then fitted and integrated like any other weight.

use spline_core::Spline;
use spline_core::internal::check::{check_components, check_overflow};
use spline_core::internal::memory::zeros;
use spline_core::internal::numeric::{Sum, largest, power_of_two_near};

use super::assembly::Weight;
use super::fit::{FitCell, Fitter, Kind, Samples, add_integrals};
use super::geometry::{Jacobian, MAX_COORDINATES, Patch, Vector, dot};
use super::source::SampledSource;
use super::{Galerkin, Source};
use crate::{Error, Nurbs, Result};

/// The tolerance unless the caller gives one. Nobody reads more than six digits of an error.
const NORM_TOLERANCE: f64 = 1e-6;

/// The rounding of a difference of two samples, relative to the larger: one ε for each.
const DIFFERENCE_ROUNDING: f64 = 2.0 * f64::EPSILON;

/// Halving gets below this share of a span only by closing in on a kink or a singularity. The
/// rounding of a gradient on such a cell is large, and its integral is called the *doubt*.
const TINY_CELL: f64 = 1.0 / (1u64 << 20) as f64;

/// If the doubt is more than this share of ∫ |∇e|², it was rounding that ended the halving, and not
/// convergence. So it is for √x, whose values near 0 are lost beside those elsewhere.
const MAX_DOUBT: f64 = 1e-3;

/// Halving gets below this share of a span only at a pole. It stops there, before squares overflow.
const LEAST_CELL: f64 = 1e-75;

/// The outer nodes of a cell lie 5·10⁻¹⁰ of its width from its boundary. If the measure at a node is
/// below this share of its greatest, it is therefore zero on that boundary.
const VANISHING_MEASURE: f64 = 1e-6;

/// The norms of the difference e of a solution and a known function, over all components.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ErrorNorms {
    pub(crate) l2: f64,
    pub(crate) h1: f64,
}

impl ErrorNorms {
    /// The square root of ∫ e².
    pub fn l2(&self) -> f64 {
        self.l2
    }

    /// The square root of ∫ e² + |∇e|², with derivatives taken span by span. It is infinite if
    /// that integral does not converge to the tolerance. So it is where the function jumps inside a
    /// span; a kink along a curve that is no knot line needs a tolerance of 10⁻² or so.
    pub fn h1(&self) -> f64 {
        self.h1
    }
}

impl Galerkin<'_> {
    /// The L² and H¹ norms of `solution` less `exact`, over the space's domain or its geometry.
    ///
    /// Each is right to the [tolerance](Galerkin::tolerance), or else to the rounding of the two
    /// functions: about 10⁻¹⁵ of their size in L², and in H¹ 10⁻¹³ of it over the width of a span.
    /// A corner where the geometry's Jacobian vanishes magnifies that in H¹, to about 10⁻⁸.
    ///
    /// ```
    /// use spline_core::KnotVector;
    /// use spline_ops::{Galerkin, Source, Space};
    ///
    /// let steps = Space::new([KnotVector::uniform(0, 1)?])?;
    /// let half = steps.spline(1, [0.5])?;
    /// let errors = Galerkin::new(&steps).error_norms(&half, Source::function(|x| x[0]))?;
    /// assert!((errors.l2().powi(2) - 1.0 / 12.0).abs() < 1e-9);
    /// assert!((errors.h1().powi(2) - 13.0 / 12.0).abs() < 1e-9);
    /// # Ok::<(), spline_ops::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Galerkin::load_vector`], and if the two have different components.
    pub fn error_norms<'s>(
        &self,
        solution: &Spline,
        exact: impl Into<Source<'s>>,
    ) -> Result<ErrorNorms> {
        self.error_norms_of(solution, exact.into())
    }

    fn error_norms_of(&self, solution: &Spline, exact: Source) -> Result<ErrorNorms> {
        let tolerance = self.tolerance_or(NORM_TOLERANCE)?;
        self.space.expect_covered_by(solution)?;
        let patch = self.patch()?;
        let patch = patch.as_ref();
        let mut exact = exact.sampled(self.space, patch)?;
        check_components(solution.components(), exact.components())?;
        let unit = power_of_two_near(&[largest(solution.coefficients()), exact.size()]);
        let noise = self.absolute_tolerance;
        let difference = Difference { solution: solution.clone().into(), patch, unit, noise };

        let mut norms = |pass: Pass| {
            let mut fitter = Fitter::new(&self.space.domain(), Kind::Unknown, tolerance);
            fitter.include(&difference.solution)?;
            // The error of a good solution is close to a polynomial of one degree more.
            fitter.expect_degrees(solution.bases().iter().map(|basis| 2 * (basis.degree() + 1)));
            if pass == Pass::GradientsOnSingularPatch {
                fitter.keep_away_from_ends();
            }
            let weigh = |cell: &FitCell, exact: Samples| difference.weight(cell, exact, pass);
            let mut totals = [Sum::default(); 3];
            let add = &mut |fit: &[Weight]| add_integrals(fit, &mut totals);
            exact.fit(fitter, self.space, patch, &weigh, add)?;
            let norms = totals.map(|total| total.value().max(0.0).sqrt() * unit);
            check_overflow(&norms)?;
            Ok(norms)
        };
        let with_gradients = match norms(Pass::Gradients) {
            Err(Error::SingularPatch { .. }) => norms(Pass::GradientsOnSingularPatch),
            result => result,
        };
        match with_gradients {
            Ok([l2, gradient, doubt]) if doubt <= MAX_DOUBT.sqrt() * gradient => {
                Ok(ErrorNorms { l2, h1: libm::hypot(l2, gradient) })
            }
            Ok([l2, ..]) => Ok(ErrorNorms { l2, h1: f64::INFINITY }),
            Err(Error::NotConverged { .. }) => {
                Ok(ErrorNorms { l2: norms(Pass::ValuesOnly)?[0], h1: f64::INFINITY })
            }
            Err(error) => Err(error),
        }
    }
}

impl SampledSource<'_> {
    /// About its greatest absolute value.
    fn size(&self) -> f64 {
        match self {
            Self::Spline(f) => largest(f.numerator().coefficients()),
            Self::Closure(f) => f.survey.iter().map(|survey| survey.greatest).fold(0.0, f64::max),
        }
    }
}

/// The fits that are tried, in this order.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Gradients,
    /// Gradients have poles where the measure vanishes, so the nodes keep away from there.
    GradientsOnSingularPatch,
    /// For the L² norm, if the other has not converged.
    ValuesOnly,
}

/// Samples the error of a solution.
struct Difference<'a> {
    solution: Nurbs,
    patch: Option<&'a Patch>,
    /// The error is divided by this, so that its square neither overflows nor underflows.
    unit: f64,
    /// The caller's absolute tolerance, which counts as more rounding.
    noise: f64,
}

impl Difference<'_> {
    /// [`Self::squares`] times the measure.
    fn weight(&self, cell: &FitCell, exact: Samples, pass: Pass) -> Result<Samples> {
        let mut squares = self.squares(cell, exact, pass != Pass::ValuesOnly)?;
        if let Some(patch) = self.patch {
            let measure = patch.tangents.measure(cell)?;
            let vanishing = VANISHING_MEASURE * measure.scales[0];
            if pass == Pass::Gradients && measure.values.iter().any(|&value| value < vanishing) {
                return Err(Error::SingularPatch { parameters: cell.centre() });
            }
            squares = squares.times(&measure)?;
            // Gradients are greatest where the measure is least, so the product is far below both.
            squares.scales = squares.values.chunks(cell.points()).map(largest).collect();
        }
        Ok(squares)
    }

    /// Three components: e², |∇e|² and its doubt. Without the gradient the last two are zero.
    fn squares(&self, cell: &FitCell, exact: Samples, with_gradient: bool) -> Result<Samples> {
        let count = cell.points();
        let solution = self.solution.sample(cell)?;
        let jacobians: Vec<Jacobian> = match self.patch {
            Some(patch) if with_gradient => patch.tangents.jacobians(cell)?.collect(),
            _ => Vec::new(),
        };
        let mut values = zeros(3 * count)?;
        let mut roundings = vec![0.0; 3];
        let (of_values, others) = values.split_at_mut(count);
        let (of_gradients, doubts) = others.split_at_mut(count);
        let components = solution.values.chunks(count).zip(exact.values.chunks(count));
        for (c, (ours, theirs)) in components.enumerate() {
            let errors: Vec<f64> =
                ours.iter().zip(theirs).map(|(a, b)| (a - b) / self.unit).collect();
            let size = solution.scales[c].max(exact.scales[c]);
            let rounding =
                (DIFFERENCE_ROUNDING * size + exact.roundings[c] + self.noise) / self.unit;
            of_values.iter_mut().zip(&errors).for_each(|(sum, error)| *sum += error * error);
            roundings[0] += (2.0 * largest(&errors) + rounding) * rounding;
            if with_gradient {
                let along = |d: usize| Slopes::new(&errors, rounding, cell, d);
                let slopes: Vec<Slopes> = (0..cell.rules.len()).map(along).collect();
                roundings[1] += self.add_squared_gradients(&slopes, &jacobians, of_gradients);
            }
        }
        let has_closed_in = cell.is_narrowest() || cell.share < LEAST_CELL;
        if with_gradient && (has_closed_in || !of_gradients.iter().all(|x| x.is_finite())) {
            // The caller turns this into an infinite norm.
            let parameters = cell.centre();
            return Err(Error::NotConverged { tolerance: NORM_TOLERANCE, parameters });
        }
        if cell.share < TINY_CELL {
            doubts.fill(roundings[1]);
        }
        let scales = values.chunks(count).map(largest).collect();
        Ok(Samples { values, scales, roundings, spreads: exact.spreads })
    }

    /// Adds |∇e|² at each point, and returns the most that rounding may have changed it by.
    fn add_squared_gradients(
        &self,
        slopes: &[Slopes],
        jacobians: &[Jacobian],
        sums: &mut [f64],
    ) -> f64 {
        let mut greatest_rounding: f64 = 0.0;
        for (q, sum) in sums.iter_mut().enumerate() {
            let (square, rounding) = match self.patch {
                None => (
                    slopes.iter().map(|along| along.values[q].powi(2)).sum(),
                    slopes.iter().map(|along| along.rounding).sum(),
                ),
                Some(patch) => {
                    let divisor =
                        (jacobians[q].measure() * patch.tangents.unit()).max(f64::MIN_POSITIVE);
                    let mut gradient: Vector = [0.0; MAX_COORDINATES];
                    let mut rounding = 0.0;
                    for (along, dual) in slopes.iter().zip(jacobians[q].duals()) {
                        let terms = dual.map(|x| along.values[q] * x / divisor);
                        gradient.iter_mut().zip(terms).for_each(|(x, term)| *x += term);
                        rounding += along.rounding * dot(dual, dual).sqrt() / divisor;
                    }
                    (dot(gradient, gradient), rounding)
                }
            };
            *sum += square;
            greatest_rounding = greatest_rounding.max(2.0 * square.sqrt() * rounding);
        }
        greatest_rounding
    }
}

/// The derivative in one direction of the polynomial through some values on a cell's grid.
struct Slopes {
    /// Those that rounding alone could have caused are zero. They would be huge on a narrow cell.
    values: Vec<f64>,
    rounding: f64,
}

impl Slopes {
    fn new(values: &[f64], value_rounding: f64, cell: &FitCell, direction: usize) -> Self {
        let rule = cell.rules[direction];
        let [start, end] = cell.intervals[direction];
        let stride: usize =
            cell.rules[direction + 1..].iter().map(|rule| rule.nodes.len()).product();
        let block = rule.nodes.len() * stride;
        let mut slopes = Self { values: vec![0.0; values.len()], rounding: 0.0 };
        for node in 0..rule.nodes.len() {
            let factors: Vec<f64> = rule.slope_factors(node).map(|x| x / (end - start)).collect();
            let rounding = value_rounding * factors.iter().map(|x| x.abs()).sum::<f64>();
            slopes.rounding = slopes.rounding.max(rounding);
            for (values, slopes) in values.chunks(block).zip(slopes.values.chunks_mut(block)) {
                for offset in 0..stride {
                    let here = node * stride + offset;
                    let rises = values[offset..].iter().step_by(stride).map(|v| v - values[here]);
                    let slope: f64 = rises.zip(&factors).map(|(rise, factor)| rise * factor).sum();
                    slopes[here] = if slope.abs() > rounding { slope } else { 0.0 };
                }
            }
        }
        slopes
    }
}
