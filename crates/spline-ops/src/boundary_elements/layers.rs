//! The matrices and potentials of the single and the double layer.

use std::fmt;

use nalgebra::DMatrix;
use spline_core::internal::bezier::to_bezier;
use spline_core::internal::check::{check_components, check_overflow, check_variables};
use spline_core::internal::memory::{reserve, zeros};
use spline_core::internal::threads::Workers;
use spline_core::{KnotVector, checked_size};

use super::curves::{PlaneCurve, check_coordinates, plane_curves};
use super::far::{Observer, SampledPanel, Strip};
use super::kernel::Layer;
use super::location::{Location, Offset};
use super::near::Quadrature;
use super::piece::BezierPiece;
use crate::galerkin::{MAPPED_TOLERANCE, checked_tolerance};
use crate::numeric::small_matrix::LANES;
use crate::parallel::map_jobs;
use crate::{Error, Nurbs, Result, Space};

/// A part of a span is negligible if its share of the length is this times the tolerance. That
/// allows for the logarithm of its length, and for a function that is largest just there.
const NEGLIGIBLE: f64 = 1e-3;

/// Strips wait in memory until they are added to the matrix in their order, which keeps the bits
/// from depending on threads. So they are computed in this many rounds, but enough at once to share.
const ROUNDS: usize = 16;
const LEAST_STRIPS_AT_ONCE: usize = 8;

/// The side of the squares in which a matrix is added to its transpose. Two fit the first cache.
const TILE: usize = 32;

/// Nanoseconds for a pair of functions that are far apart, and for a function with all that are
/// near it. They only decide whether to start threads.
const FAR_COST: f64 = 2.0;
const NEAR_COST: f64 = 2000.0;

/// The single and the double layer of Laplace's equation, on curves in the plane.
///
/// Their kernels are G = −log|x − y|/2π and its derivative along the normal at y. The normal points
/// to the right of travel, so outwards on a counter-clockwise curve. Integrals are by arc length.
///
/// Each method takes a space or a density for each curve, on the domain of that curve. A matrix has
/// the B-splines of one space after another.
///
/// ```
/// use spline_core::{KnotVector, Spline};
/// use spline_ops::{Layers, Nurbs, Space};
///
/// let segment = Nurbs::from(Spline::curve(1, [0.0, 0.0, 1.0, 1.0], &[[0.0, 0.0], [0.6, 0.8]])?);
/// let space = Space::new([KnotVector::uniform(2, 5)?])?;
/// let matrix = Layers::new([&segment])?.single_layer_matrix([&space])?;
/// assert!((matrix.sum() - 1.5 / std::f64::consts::TAU).abs() < 1e-10);
/// # Ok::<(), spline_ops::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Layers<'a> {
    curves: Vec<PlaneCurve<'a>>,
    tolerance: f64,
}

impl<'a> Layers<'a> {
    /// On curves that may be open or closed, rational, have corners, and come close to each other.
    ///
    /// # Errors
    /// If one is not a curve with two components and some length, and [`Error::CurvesCross`] if one
    /// crosses or touches itself or another. Only the end of an open curve may lie on a curve.
    pub fn new(curves: impl IntoIterator<Item = &'a Nurbs>) -> Result<Self> {
        let curves = plane_curves(&Vec::from_iter(curves))?;
        Ok(Self { curves, tolerance: MAPPED_TOLERANCE })
    }

    /// The relative error allowed, from 10⁻¹⁴ to below 1, and 10⁻¹⁰ unless set. Each method says
    /// what it is relative to. Rounding adds up to about 10⁻¹³.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The integrals ∬ Bᵢ(x) G Bⱼ(y), exactly symmetric. The tolerance is relative to the same
    /// integral with 1 + |G| in place of G.
    ///
    /// # Errors
    /// If the spaces do not match the curves, or the matrix would pass
    /// [`MAX_SIZE`](spline_core::MAX_SIZE).
    pub fn single_layer_matrix<'s>(
        &self,
        spaces: impl IntoIterator<Item = &'s Space>,
    ) -> Result<DMatrix<f64>> {
        self.matrix(Layer::Single, &Vec::from_iter(spaces))
    }

    /// The integrals ∬ Bᵢ(x) ∂G/∂n Bⱼ(y), without the jump of ±½ times the mass matrix. The
    /// tolerance is relative to ∫ Bᵢ.
    ///
    /// # Errors
    /// As for [`Layers::single_layer_matrix`].
    pub fn double_layer_matrix<'s>(
        &self,
        spaces: impl IntoIterator<Item = &'s Space>,
    ) -> Result<DMatrix<f64>> {
        self.matrix(Layer::Double, &Vec::from_iter(spaces))
    }

    /// ∫ G σ(y) at points that are given as x and y in turn, with the components of the density σ
    /// for one point after another. The tolerance is relative to ∫ (1 + |G|) times the largest
    /// control point of σ on the span of y, however near the curve a point is.
    ///
    /// # Errors
    /// If the densities do not match the curves or each other, or a coordinate is not finite.
    pub fn single_layer_potential<'d>(
        &self,
        densities: impl IntoIterator<Item = &'d Nurbs>,
        points: &[f64],
    ) -> Result<Vec<f64>> {
        self.potential(Layer::Single, &Vec::from_iter(densities), points)
    }

    /// ∫ ∂G/∂n σ(y), as for [`Layers::single_layer_potential`]. The tolerance is relative to the
    /// largest control point of σ.
    ///
    /// It rises by σ from the left of a curve to its right. A point that is within rounding of the
    /// curve gets the value on either side, or one between them.
    pub fn double_layer_potential<'d>(
        &self,
        densities: impl IntoIterator<Item = &'d Nurbs>,
        points: &[f64],
    ) -> Result<Vec<f64>> {
        self.potential(Layer::Double, &Vec::from_iter(densities), points)
    }

    /// Checks the tolerance, and that so many spaces or densities are one for each curve.
    fn quadrature(&self, layer: Layer, found: usize) -> Result<Quadrature> {
        if found != self.curves.len() || found == 0 {
            return Err(Error::CurveCount { curves: self.curves.len(), found });
        }
        Ok(Quadrature { layer, tolerance: checked_tolerance(self.tolerance)? })
    }

    fn matrix(&self, layer: Layer, spaces: &[&Space]) -> Result<DMatrix<f64>> {
        let quadrature = self.quadrature(layer, spaces.len())?;
        spaces.iter().try_for_each(|space| check_variables(1, space.bases().len()))?;
        let n = spaces.iter().map(|space| space.dimension()).sum();
        let mut matrix: Vec<f64> = zeros(checked_size([n, n])?)?;

        // Strips count the B-splines of the knot vectors, of which a periodic space repeats some.
        let mut in_matrix = Vec::new();
        let mut panels = Vec::new();
        let mut earlier = 0;
        for (curve, space) in self.curves.iter().zip(spaces) {
            let basis = &space.bases()[0];
            let functions = |interval| b_splines_on(basis, interval);
            let own = curve.panels(basis, NEGLIGIBLE * self.tolerance, functions)?;
            reserve(&mut panels, own.len())?;
            for ([start, _], panel) in own {
                let first = in_matrix.len() + basis.span(start)? - basis.degree();
                panels.push(SampledPanel::new(panel, first, quadrature));
            }
            in_matrix.extend((0..basis.dimension()).map(|i| earlier + i % space.dimension()));
            earlier += space.dimension();
        }

        let functions: usize = panels.iter().map(|panel| panel.columns().len()).sum();
        let cost = functions as f64 * (FAR_COST * functions as f64 + NEAR_COST);
        let strips = panels.len().div_ceil(LANES);
        let at_once = (strips / ROUNDS).max(LEAST_STRIPS_AT_ONCE);
        for first in (0..strips).step_by(at_once) {
            let round = first..strips.min(first + at_once);
            let share = round.len() as f64 / strips as f64;
            let work = |index| strip_of_matrix(quadrature, &panels, index);
            add_strips(&mut matrix, n, &map_jobs(share * cost, round, work)?, &in_matrix);
        }
        if layer == Layer::Single {
            add_transpose(&mut matrix, n);
        }
        check_overflow(&matrix)?;
        Ok(DMatrix::from_vec(n, n, matrix))
    }

    fn potential(&self, layer: Layer, densities: &[&Nurbs], points: &[f64]) -> Result<Vec<f64>> {
        let quadrature = self.quadrature(layer, densities.len())?;
        check_coordinates(points)?;
        let (points, []) = points.as_chunks() else {
            let found = points.len();
            return Err(spline_core::Error::CoordinateCount { variables: 2, found }.into());
        };
        let components = densities[0].points().components();
        let mut results = zeros(checked_size([points.len(), components])?)?;
        let mut panels = Vec::new();
        for (curve, density) in self.curves.iter().zip(densities) {
            check_components(components, density.points().components())?;
            let functions = |interval| BezierPiece::of(density, interval);
            let basis = density.points().basis()?;
            let own = curve.panels(basis, NEGLIGIBLE * self.tolerance, functions)?;
            reserve(&mut panels, own.len())?;
            panels
                .extend(own.into_iter().map(|(_, panel)| SampledPanel::new(panel, 0, quadrature)));
        }

        let cost = results.len() as f64 * (FAR_COST * panels.len() as f64 + NEAR_COST);
        let jobs = points.chunks(LANES).zip(results.chunks_mut(LANES * components));
        Workers::for_work(cost).for_each(jobs, |(): &mut (), (points, results)| {
            let location = |&[x, y]: &[f64; 2]| Location::from(Offset::new(x, y));
            let observers: Vec<_> = points.iter().map(location).map(Observer::Point).collect();
            let strip = Strip::new(layer, &observers, &panels, |lane, source, block| {
                let point = [(0, location(&points[lane]))];
                quadrature.add_potentials(&panels[source].panel, &point, block);
            })?;
            for (index, value) in strip.values.into_iter().enumerate() {
                results[index % points.len() * components + index / points.len()] = value;
            }
            Ok::<(), Error>(())
        })?;
        check_overflow(&results)?;
        Ok(results)
    }
}

impl fmt::Debug for Layers<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Layers");
        fields.field("curves", &self.curves.len()).field("tolerance", &self.tolerance).finish()
    }
}

/// The B-splines that are alive on an interval within a span.
fn b_splines_on(basis: &KnotVector, interval: [f64; 2]) -> Result<BezierPiece> {
    let components = basis.degree() + 1;
    let mut numerator = zeros(components * components)?;
    numerator.iter_mut().step_by(components + 1).for_each(|diagonal| *diagonal = 1.0);
    to_bezier(basis, basis.span(interval[0])?, interval, &mut numerator, components);
    Ok(BezierPiece { numerator, denominator: None, components })
}

/// What eight panels add to their rows. The single layer is symmetric, so for it each panel observes
/// only those up to itself, and the transpose is added at the end.
fn strip_of_matrix(quadrature: Quadrature, panels: &[SampledPanel], index: usize) -> Result<Strip> {
    let targets = index * LANES..panels.len().min((index + 1) * LANES);
    let seen_by =
        |target| if quadrature.layer == Layer::Single { target + 1 } else { panels.len() };
    let observers: Vec<_> =
        targets.clone().map(|i| Observer::Panel(&panels[i], seen_by(i))).collect();
    let sources = &panels[..seen_by(targets.end - 1)];
    Strip::new(quadrature.layer, &observers, sources, |lane, source, block| {
        let target = targets.start + lane;
        if target == source {
            quadrature.add_diagonal(&panels[target].panel, block);
        } else {
            quadrature.add_neighbours(&panels[target].panel, &panels[source].panel, block);
        }
    })
}

/// Adds strips to a matrix with n rows, given the place in it of each of their rows and columns.
fn add_strips(matrix: &mut [f64], n: usize, strips: &[Strip], in_matrix: &[usize]) {
    for (index, column) in in_matrix.iter().enumerate() {
        let column = &mut matrix[column * n..][..n];
        for strip in strips {
            let rows = &in_matrix[strip.rows.clone()];
            let entries = strip.values.get(index * rows.len()..).unwrap_or_default();
            rows.iter().zip(entries).for_each(|(&row, entry)| column[row] += entry);
        }
    }
}

/// Adds its transpose to a matrix with n rows and n columns.
fn add_transpose(matrix: &mut [f64], n: usize) {
    for top in (0..n).step_by(TILE) {
        for left in (0..=top).step_by(TILE) {
            for i in top..n.min(top + TILE) {
                for j in left..(i + 1).min(left + TILE) {
                    let sum = matrix[i * n + j] + matrix[j * n + i];
                    matrix[i * n + j] = sum;
                    matrix[j * n + i] = sum;
                }
            }
        }
    }
}
