//! The squared distance from a point to a piece, as the Bézier points of an exact product.

use spline_core::internal::bezier::{BernsteinProduct, Form};
use spline_core::internal::interrupt::Pace;
use spline_core::internal::numeric::{add_multiple, dot};

use super::shape::Shape;
use crate::Result;

/// For a piece N/w and a point q, |N − q·w|²/w². It lies between its least and its greatest
/// coefficient, because its weights are positive.
pub(super) struct SquaredDistance {
    products: [BernsteinProduct; 3],
    /// The layout of the squares.
    pub form: Form,
}

impl SquaredDistance {
    pub(super) fn new(shape: &Shape) -> Result<Self> {
        let Form { variables, degrees, .. } = *shape.form();
        let [a, b, c] = degrees.map(|p| BernsteinProduct::new(p, p));
        let form = Form { variables, degrees: degrees.map(|p| 2 * p), width: 1 };
        Ok(Self { products: [a?, b?, c?], form })
    }

    /// Replaces `squares` by the coefficients for the Bézier points of a part, which it overwrites,
    /// and returns their error.
    pub(super) fn compute(
        &self,
        shape: &Shape,
        points: &mut [f64],
        centre: &[f64],
        squares: &mut Vec<f64>,
    ) -> Result<f64> {
        let n = shape.components;
        let width = shape.form().width;
        let size = self.form.size();
        let mut farthest: f64 = 0.0;
        for point in points.chunks_exact_mut(width) {
            let weight = if shape.rational { point[n] } else { 1.0 };
            add_multiple(point, -weight, centre);
            farthest = farthest.max(dot(&point[..n], point) / (weight * weight));
        }
        squares.clear();
        squares.resize(2 * size, 0.0);
        let (numerators, denominators) = squares.split_at_mut(size);
        self.square(points, width, numerators, |a, b| dot(&a[..n], b))?;
        if shape.rational {
            self.square(points, width, denominators, |a, b| a[n] * b[n])?;
            numerators.iter_mut().zip(denominators).for_each(|(n, d)| *n /= *d);
        }
        squares.truncate(size);
        // Each coefficient is a mean of at most as many products as the piece has points. A product
        // has n terms, and 8 more roundings allow for the shift, the Bernstein weights and the division.
        Ok((points.len() / width + n + 8) as f64 * f64::EPSILON * farthest)
    }

    /// Adds the products of all pairs of points. Each pair of different rows counts twice.
    #[inline]
    fn square(
        &self,
        points: &[f64],
        width: usize,
        sums: &mut [f64],
        product: impl Fn(&[f64], &[f64]) -> f64,
    ) -> Result<()> {
        let [first, second, third] = &self.products;
        let [p, q, r] = self.form.degrees.map(|degree| degree / 2 + 1);
        let row = q * r * width;
        let [slab, line] = [0, 1].map(|d| self.form.stride(d));
        let mut pace = Pace::default();
        for (i, weights) in first.rows().enumerate() {
            pace.advance(p * q * r * row)?;
            for (j, weight) in weights.iter().enumerate().skip(i) {
                let [a, b] = [i, j].map(|index| &points[index * row..][..row]);
                let weight = if j > i { 2.0 * weight } else { *weight };
                let sums = &mut sums[(i + j) * slab..];
                // Point (k, m) of row a times line l of row b adds to line k + l, from m on.
                let [a_lines, b_lines] = [a, b].map(|row| row.chunks_exact(r * width));
                for (k, (a, by_second)) in a_lines.zip(second.rows()).enumerate() {
                    for (m, (a, by_third)) in a.chunks_exact(width).zip(third.rows()).enumerate() {
                        for (l, (b, second)) in b_lines.clone().zip(by_second).enumerate() {
                            let terms = b.chunks_exact(width).zip(by_third);
                            for (sum, (b, third)) in
                                sums[(k + l) * line + m..].iter_mut().zip(terms)
                            {
                                *sum += weight * second * third * product(a, b);
                            }
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
