//! Integrals, inner products and norms in L².

use std::iter::repeat_n;

use spline_core::internal::check::{check_overflow, check_variables};
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::knots::common_domain;
use spline_core::internal::memory::{reserve, try_collect, with_capacity, zeros};
use spline_core::internal::numeric::{Sum, largest, power_of_two_near};
use spline_core::internal::product::Pairing;
use spline_core::{Spline, checked_size};

use super::fit::{
    FitCell, Fitter, Kind, RATIONAL_TOLERANCE, Samples, add_integrals, checked_tolerance,
};
use super::load::exact_load;
use super::{Gram, Space};
use crate::numeric::small_matrix::{LANES, MatrixView};
use crate::{Nurbs, Result};

/// Terms that are added plainly before they join a compensated sum: few enough to round little,
/// and enough that the compensation costs nothing.
const BLOCK: usize = 64;

/// Where weights differ by more than this, the reciprocal of a denominator can have a peak too thin
/// for doubles to resolve. The quotient itself has none.
const STEEP_WEIGHTS: f64 = 1e8;

/// ∫ f·g over the common domain, summed over the components.
pub fn inner_product(f: &Spline, g: &Spline) -> Result<f64> {
    Pairing::dot(f.components(), g.components())?;
    // In one variable the product is the quicker way: 1.7 times at degree 8, and 4 at degree 20.
    if f.variables() == 1 {
        return Ok(f.dot(g)?.integral()?[0]);
    }
    // Each further variable would multiply the size of the product, but adds only a Gram matrix.
    let mut total = Sum::default();
    inner_products(f, g)?.into_iter().for_each(|term| total.add(term));
    Ok(values(&[total])?[0])
}

/// The square root of ∫ f·f.
pub fn norm(f: &Spline) -> Result<f64> {
    scaled_norm(f, |factor| {
        let f = f.scale(factor)?;
        inner_product(&f, &f)
    })
}

/// ∫ f·g over the common domain for each component, where a scalar spline meets every component of
/// the other. It forms no product, and costs one Gram matrix for each direction.
pub fn inner_products(f: &Spline, g: &Spline) -> Result<Vec<f64>> {
    let n = Pairing::componentwise(f.components(), g.components())?.outputs;
    if f.components() != g.components() {
        return inner_product_matrix(f, g);
    }
    let loads = exact_load(&Space::new(f.bases())?, g)?;
    let blocks = f.coefficients().chunks(BLOCK * n).zip(loads.chunks(BLOCK * n));
    sum_of_blocks(n, blocks, |(f, loads), sums| {
        sums.fill(0.0);
        for (f, loads) in f.chunks(n).zip(loads.chunks(n)) {
            sums.iter_mut().zip(f).zip(loads).for_each(|((sum, a), b)| *sum += a * b);
        }
    })
}

/// ∫ fᵢ·gⱼ over the common domain for all pairs of components, with a row for each of f's. It
/// costs as [`inner_products`] does, and is exactly symmetric if f and g are equal.
pub fn inner_product_matrix(f: &Spline, g: &Spline) -> Result<Vec<f64>> {
    checked_size([f.components(), g.components()])?;
    all_pairs(f, exact_load(&Space::new(f.bases())?, g)?, f == g)
}

/// The matrix of all pairs, from the integrals of g against the B-splines of f.
fn all_pairs(f: &Spline, mut loads: Vec<f64>, symmetric: bool) -> Result<Vec<f64>> {
    let m = f.components();
    let n = loads.len() / (f.coefficients().len() / m);
    reserve(&mut loads, LANES)?;
    loads.extend([0.0; LANES]);
    let mut matrix = with_capacity(m * n)?;
    // A few rows at a time, whose sums stay in the cache.
    for rows in (0..m).step_by(LANES).map(|first| first..m.min(first + LANES)) {
        let blocks = f.coefficients().chunks(BLOCK * m).enumerate();
        matrix.extend(sum_of_blocks(rows.len() * n, blocks, |(k, f), sums| {
            let columns: Vec<f64> =
                f.chunks(m).flat_map(|point| &point[rows.clone()]).copied().collect();
            let loads =
                MatrixView { entries: &loads[k * BLOCK * n..], rows: f.len() / m, columns: n };
            loads.apply_to(&columns, rows.len(), sums);
        })?);
    }
    if symmetric {
        (0..n).for_each(|i| (0..i).for_each(|j| matrix[i * n + j] = matrix[j * n + i]));
    }
    Ok(matrix)
}

/// The sum of the `len` numbers that `write` makes of each block. It has [`LANES`] to spare.
fn sum_of_blocks<B>(
    len: usize,
    blocks: impl Iterator<Item = B>,
    write: impl Fn(B, &mut [f64]),
) -> Result<Vec<f64>> {
    let mut totals = try_collect(len, repeat_n(Sum::default(), len))?;
    let mut sums = zeros(len + LANES)?;
    for block in blocks {
        checkpoint()?;
        write(block, &mut sums);
        totals.iter_mut().zip(&sums).for_each(|(total, &sum)| total.add(sum));
    }
    values(&totals)
}

/// Integrals of splines that may be rational.
///
/// Polynomial ones are exact. Otherwise the integrand is replaced by a piecewise polynomial, which
/// is within a tolerance of it relative to its control points nearby. The tolerance is 10⁻¹², or
/// in the methods that end in `_within` any from 10⁻¹⁴ to below 1.
impl Nurbs {
    /// The integral of each component over the whole domain.
    pub fn integral(&self) -> Result<Vec<f64>> {
        self.integral_within(RATIONAL_TOLERANCE)
    }

    /// [`Nurbs::integral`] to a relative tolerance.
    pub fn integral_within(&self, tolerance: f64) -> Result<Vec<f64>> {
        checked_tolerance(tolerance)?;
        if let Ok(f) = self.as_spline() {
            return Ok(f.integral()?);
        }
        integrate(&[self], self.points().components(), tolerance, &|cell| self.sample(cell))
    }

    /// See [`norm`].
    pub fn norm(&self) -> Result<f64> {
        self.norm_within(RATIONAL_TOLERANCE)
    }

    /// [`Nurbs::norm`] to a relative tolerance.
    pub fn norm_within(&self, tolerance: f64) -> Result<f64> {
        scaled_norm(self.points(), |factor| {
            let f = self.scale(factor)?;
            f.inner_product_within(&f, tolerance)
        })
    }

    /// See [`inner_product`].
    pub fn inner_product(&self, other: &Self) -> Result<f64> {
        self.inner_product_within(other, RATIONAL_TOLERANCE)
    }

    /// [`Nurbs::inner_product`] to a relative tolerance.
    pub fn inner_product_within(&self, other: &Self, tolerance: f64) -> Result<f64> {
        if let Some([f, g]) = self.polynomial_with(other, tolerance)? {
            return inner_product(f, g);
        }
        let count = self.points().components();
        Pairing::dot(count, other.points().components())?;
        Ok(self.integrate_products(other, 1, count, &|k| (k, k), tolerance)?[0])
    }

    /// See [`inner_products`].
    pub fn inner_products(&self, other: &Self) -> Result<Vec<f64>> {
        self.inner_products_within(other, RATIONAL_TOLERANCE)
    }

    /// [`Nurbs::inner_products`] to a relative tolerance.
    pub fn inner_products_within(&self, other: &Self, tolerance: f64) -> Result<Vec<f64>> {
        if let Some([f, g]) = self.polynomial_with(other, tolerance)? {
            return inner_products(f, g);
        }
        let [m, n] = [self, other].map(|f| f.points().components());
        let count = Pairing::componentwise(m, n)?.outputs;
        self.integrate_products(other, count, 1, &|k| (k % m, k % n), tolerance)
    }

    /// See [`inner_product_matrix`].
    pub fn inner_product_matrix(&self, other: &Self) -> Result<Vec<f64>> {
        self.inner_product_matrix_within(other, RATIONAL_TOLERANCE)
    }

    /// [`Nurbs::inner_product_matrix`] to a relative tolerance.
    pub fn inner_product_matrix_within(&self, other: &Self, tolerance: f64) -> Result<Vec<f64>> {
        if let Some([f, g]) = self.polynomial_with(other, tolerance)? {
            return inner_product_matrix(f, g);
        }
        let [f, g] = [self, other].map(Self::numerator);
        check_variables(f.variables(), g.variables())?;
        let count = checked_size([f.components(), g.components()])?;
        let mut denominators = [self, other].into_iter().filter_map(Self::denominator);
        let is_steep = |w: &Spline| {
            let greatest = largest(w.coefficients());
            w.coefficients().iter().any(|weight| weight * STEEP_WEIGHTS < greatest)
        };
        if denominators.clone().any(is_steep) {
            let pair = |k: usize| (k / g.components(), k % g.components());
            return self.integrate_products(other, count, 1, &pair, tolerance);
        }
        // The numerators' Gram matrix, with the reciprocal of both denominators as its weight.
        let one = Self::from(Space::new(f.bases())?.constant(&[1.0])?);
        let weight = denominators.try_fold(one, |weight, w| weight.divide(&w.clone().into()))?;
        let gram = Gram::new(f.bases(), g.bases()).rational_weight(&weight).tolerance(tolerance);
        all_pairs(f, gram.assemble()?.apply_along(g.coefficients(), g.components())?, self == other)
    }

    /// Both as polynomial splines, if they are. A bad tolerance is refused even then.
    fn polynomial_with<'a>(
        &'a self,
        other: &'a Self,
        tolerance: f64,
    ) -> Result<Option<[&'a Spline; 2]>> {
        checked_tolerance(tolerance)?;
        Ok(self.as_spline().ok().zip(other.as_spline().ok()).map(<[_; 2]>::from))
    }

    /// So many integrals, each of a sum of `terms` products. Counting through all of these, `pair`
    /// gives the component of each factor in product k.
    fn integrate_products(
        &self,
        other: &Self,
        count: usize,
        terms: usize,
        pair: &(dyn Fn(usize) -> (usize, usize) + Sync),
        tolerance: f64,
    ) -> Result<Vec<f64>> {
        check_variables(self.points().variables(), other.points().variables())?;
        integrate(&[self, other], count, tolerance, &|cell| {
            let [f, g] = [self.sample(cell)?, other.sample(cell)?];
            let points = cell.points();
            let mut sums = Samples::new(zeros(checked_size([count, points])?)?, zeros(count)?);
            for k in 0..count * terms {
                let (a, b) = pair(k);
                let factors = f.values[a * points..].iter().zip(&g.values[b * points..]);
                let values = &mut sums.values[k / terms * points..][..points];
                values.iter_mut().zip(factors).for_each(|(sum, (x, y))| *sum += x * y);
                sums.scales[k / terms] += f.scales[a] * g.scales[b];
            }
            check_overflow(&sums.scales)?;
            sums.spreads = f.spreads.iter().zip(&g.spreads).map(|(a, b)| a * b).collect();
            Ok(sums)
        })
    }
}

/// The integral of a product of some splines, over their common domain.
fn integrate(
    factors: &[&Nurbs],
    components: usize,
    tolerance: f64,
    sample: &(dyn Fn(&FitCell) -> Result<Samples> + Sync),
) -> Result<Vec<f64>> {
    let bases: Vec<_> = factors.iter().map(|f| f.points().bases()).collect();
    let mut fitter = Fitter::new(&common_domain(&bases)?, Kind::Bounded, tolerance);
    factors.iter().try_for_each(|factor| fitter.include(factor))?;
    let mut totals = vec![Sum::default(); components];
    fitter.run(sample, &mut |fit| add_integrals(fit, &mut totals))?;
    values(&totals)
}

/// The norm, from the integral of the square of the function times a factor.
fn scaled_norm(points: &Spline, square: impl FnOnce(f64) -> Result<f64>) -> Result<f64> {
    // A power of two rounds nothing, and keeps the square from overflowing or underflowing.
    let scale = power_of_two_near(points.coefficients());
    let norm = square(scale.recip())?.max(0.0).sqrt() * scale;
    check_overflow(&[norm])?;
    Ok(norm)
}

fn values(sums: &[Sum]) -> Result<Vec<f64>> {
    let values = try_collect(sums.len(), sums.iter().map(Sum::value))?;
    check_overflow(&values)?;
    Ok(values)
}
