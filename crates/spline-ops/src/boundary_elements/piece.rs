//! Functions on one interval in Bézier form: their parts, their values, and how smooth they are.

use fearless_simd::{f64x8, prelude::*};
use nalgebra::Complex;
use spline_core::internal::bezier::piece_on;
use spline_core::internal::numeric::{Step, binomials, largest};
use spline_core::internal::rounding::rounding_bound;
use spline_core::internal::simd::{dispatch, level};

use crate::numeric::small_matrix::{LANES, MatrixView};
use crate::{Nurbs, Result};

/// The rounding of Bézier points after any number of cuts, relative to the largest. Each cut
/// smooths what those before it left, so only the last few show in differences of neighbours.
pub(super) const NOISE: f64 = 4.0 * f64::EPSILON;

/// Some polynomials on [0, 1], perhaps over a common denominator.
#[derive(Clone)]
pub(super) struct BezierPiece {
    /// One Bézier point after another, each with a number for each component.
    pub numerator: Vec<f64>,
    /// Positive Bézier points of the same degree.
    pub denominator: Option<Vec<f64>>,
    pub components: usize,
}

impl BezierPiece {
    /// A spline of one variable, on an interval within one of its spans.
    pub(super) fn of(f: &Nurbs, interval: [f64; 2]) -> Result<Self> {
        Ok(Self {
            numerator: piece_on(f.numerator(), &[interval])?,
            denominator: f.denominator().map(|w| piece_on(w, &[interval])).transpose()?,
            components: f.points().components(),
        })
    }

    pub(super) fn degree(&self) -> usize {
        self.numerator.len() / self.components - 1
    }

    /// One component of a Cartesian control point. The first and the last are values.
    pub(super) fn point(&self, index: usize, component: usize) -> f64 {
        self.numerator[index * self.components + component] / self.weight(index)
    }

    pub(super) fn set_point(&mut self, index: usize, component: usize, value: f64) {
        self.numerator[index * self.components + component] = value * self.weight(index);
    }

    fn weight(&self, index: usize) -> f64 {
        self.denominator.as_ref().map_or(1.0, |weights| weights[index])
    }

    /// A bound on the rounding of one component's control points.
    pub(super) fn rounding(&self, component: usize) -> f64 {
        let sizes = (0..=self.degree()).map(|index| self.point(index, component).abs());
        rounding_bound([self.degree()]) * sizes.fold(0.0, f64::max)
    }

    /// The parts before and after a parameter.
    pub(super) fn cut(&self, at: Step) -> [Self; 2] {
        let mix = |left, right| at.mix(left, right);
        let mut denominators = self.denominator.iter().flat_map(|w| de_casteljau(w, 1, mix));
        de_casteljau(&self.numerator, self.components, mix).map(|numerator| Self {
            numerator,
            denominator: denominators.next(),
            components: self.components,
        })
    }

    /// The same functions of 1 − t.
    pub(super) fn reversed(&self) -> Self {
        Self {
            numerator: self.numerator.rchunks(self.components).flatten().copied().collect(),
            denominator: self.denominator.as_ref().map(|w| w.iter().rev().copied().collect()),
            components: self.components,
        }
    }

    /// The [`reach`] of the denominator. It is infinite if the functions are polynomials to rounding.
    pub(super) fn reach(&self) -> f64 {
        self.denominator.as_deref().map_or(f64::INFINITY, reach_of_weights)
    }

    /// The values at some parameters, each times its factor, for one component after another.
    pub(super) fn values_times(&self, parameters: &[f64], mut factors: Vec<f64>) -> Vec<f64> {
        let bernstein = BernsteinValues::new(self.degree(), parameters);
        if let Some(weights) = &self.denominator {
            factors.iter_mut().zip(bernstein.combine(weights, 1)).for_each(|(x, w)| *x /= w);
        }
        let mut values = bernstein.combine(&self.numerator, self.components);
        for component in values.chunks_exact_mut(parameters.len()) {
            component.iter_mut().zip(&factors).for_each(|(value, factor)| *value *= factor);
        }
        values
    }
}

/// The Bernstein polynomials of one degree at some parameters, one polynomial after another.
pub(super) struct BernsteinValues {
    values: Vec<f64>,
    degree: usize,
    parameters: usize,
}

impl BernsteinValues {
    pub(super) fn new(degree: usize, parameters: &[f64]) -> Self {
        let count = parameters.len();
        let mut values = vec![0.0; (degree + 1) * count + LANES];
        let (whole, rest) = parameters.as_chunks::<LANES>();
        let last = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0.0));
        // For each polynomial, its binomial times its power of 1 − t.
        let mut factors = vec![[0.0; LANES]; degree + 1];
        dispatch!(level(), simd => {
            // The last vector of a polynomial spills into the next, so it is written first.
            for vector in (0..count.div_ceil(LANES)).rev() {
                let t = f64x8::load_array_ref(simd, whole.get(vector).unwrap_or(&last));
                let mut power = f64x8::splat(simd, 1.0);
                for (slot, &binomial) in factors.iter_mut().zip(binomials(degree)).rev() {
                    (power * binomial).store_array(slot);
                    power *= 1.0 - t;
                }
                power = f64x8::splat(simd, 1.0);
                for (k, slot) in factors.iter().enumerate() {
                    let value = f64x8::load_array_ref(simd, slot) * power;
                    value.store_slice(&mut values[k * count + vector * LANES..][..LANES]);
                    power *= t;
                }
            }
        });
        Self { values, degree, parameters: count }
    }

    /// The values of the polynomials with these Bézier points, for one component after another.
    pub(super) fn combine(&self, points: &[f64], components: usize) -> Vec<f64> {
        let mut sums = vec![0.0; components * self.parameters + LANES];
        let matrix =
            MatrixView { entries: &self.values, rows: self.degree + 1, columns: self.parameters };
        matrix.apply_to(points, components, &mut sums);
        sums.truncate(components * self.parameters);
        sums
    }
}

/// The Bézier points before and after a cut, for points of `width` entries that `mix` combines.
pub(super) fn de_casteljau<T: Copy>(
    points: &[T],
    width: usize,
    mix: impl Fn(T, T) -> T,
) -> [Vec<T>; 2] {
    let mut before = Vec::with_capacity(points.len());
    let mut after = points.to_vec();
    for unfinished in (0..points.len()).step_by(width).rev() {
        before.extend_from_slice(&after[..width]);
        for i in 0..unfinished {
            after[i] = mix(after[i], after[i + width]);
        }
    }
    [before, after]
}

/// How far from [0, 1] a polynomial is sure to have no complex zero, judged by its Bézier points,
/// which are known to within `noise`. It means little below 1.
///
/// About any point of the interval, the Taylor coefficient aₖ is at most C(p, k) times the largest
/// k-th difference of the points. By Fujiwara's bound, no zero is nearer than the least ½|a₀/aₖ|^(1/k).
pub(super) fn reach(mut points: Vec<Complex<f64>>, mut noise: f64) -> f64 {
    let least = points.iter().map(Complex::norm_sqr).fold(f64::INFINITY, f64::min).sqrt();
    let mut reach = f64::INFINITY;
    for (k, binomial) in binomials(points.len() - 1).iter().enumerate().skip(1) {
        (1..points.len()).for_each(|i| points[i - 1] = points[i] - points[i - 1]);
        points.pop();
        noise *= 2.0;
        let difference = points.iter().map(Complex::norm_sqr).fold(0.0, f64::max).sqrt();
        if difference > noise {
            reach = reach.min(0.5 * libm::pow(least / difference / binomial, 1.0 / k as f64));
        }
    }
    reach
}

/// [`reach`] for a denominator.
pub(super) fn reach_of_weights(weights: &[f64]) -> f64 {
    let heaviest = largest(weights);
    reach(weights.iter().map(|w| Complex::from(w / heaviest)).collect(), NOISE)
}

/// The clearance of a singularity at this distance from an interval, in its lengths. It is least
/// for one that lies abreast of the middle.
pub(super) fn clearance_of_reach(reach: f64) -> f64 {
    (1.0 + 4.0 * reach * reach).sqrt()
}
