//! Rational splines as weights, with what a fit needs to bound its error.

use spline_core::internal::bezier::piece_on;
use spline_core::internal::memory::zeros;
use spline_core::internal::numeric::range;

use super::{FitCell, Samples};
use crate::{Nurbs, Result};

impl Nurbs {
    /// Its samples, whose scales are its greatest control points on the cell.
    pub(crate) fn sample(&self, cell: &FitCell) -> Result<Samples> {
        let components = self.numerator().components();
        let points = piece_on(self.numerator(), &cell.intervals)?;
        let mut values = cell.sample_piece(self.numerator(), &points)?;
        let mut weights = vec![1.0; points.len() / components];
        if let Some(denominator) = self.denominator() {
            weights = piece_on(denominator, &cell.intervals)?;
            let divisors = cell.sample_piece(denominator, &weights)?;
            for values in values.chunks_mut(divisors.len()) {
                values.iter_mut().zip(&divisors).for_each(|(value, w)| *value /= w);
            }
        }
        let mut scales: Vec<f64> = zeros(components)?;
        for (point, w) in points.chunks(components).zip(&weights) {
            scales.iter_mut().zip(point).for_each(|(scale, x)| *scale = scale.max(x.abs() / w));
        }
        let mut stride = weights.len();
        let spreads = self.numerator().bases().iter().map(|basis| {
            stride /= basis.degree() + 1;
            spread(&weights, basis.degree() + 1, stride)
        });
        Ok(Samples { spreads: spreads.collect(), ..Samples::new(values, scales) })
    }
}

/// The greatest ratio of two weights on one line along an axis of `count` with this stride.
fn spread(weights: &[f64], count: usize, stride: usize) -> f64 {
    let mut spread: f64 = 1.0;
    for block in weights.chunks(count * stride) {
        for offset in 0..stride {
            let [least, greatest] = range(block[offset..].iter().step_by(stride).copied());
            spread = spread.max(greatest / least);
        }
    }
    spread
}
