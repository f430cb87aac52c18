//! The parameters at which a curve has given lengths.

use spline_core::internal::check::check_overflow;
use spline_core::internal::interrupt::Pace;
use spline_core::internal::memory::{try_push, with_capacity};
use spline_core::internal::numeric::Sum;

use super::estimate::NODES;
use super::halving::{Element, Part};
use crate::galerkin::MAPPED_TOLERANCE;
use crate::{Error, Nurbs, Result};

/// Newton's method takes about four steps. Bisection, which guards it, ends within this many.
const MOST_STEPS: usize = 64;

/// For each length, the parameter at which a curve has come so far from its start.
///
/// The lengths may come in any sequence. The length up to each parameter is right to 10⁻¹⁰ of the
/// whole. Zero gives the start of the domain, and the [`measure`](crate::measure()) its end.
///
/// # Errors
/// [`Error::LengthOutOfRange`] for a length that is negative, or beyond the curve's.
pub fn parameters_at_lengths(curve: &Nurbs, lengths: &[f64]) -> Result<Vec<f64>> {
    parameters_at_lengths_within(curve, lengths, MAPPED_TOLERANCE)
}

/// [`parameters_at_lengths`] to a relative tolerance from 10⁻¹⁴ to below 1.
pub fn parameters_at_lengths_within(
    curve: &Nurbs,
    lengths: &[f64],
    tolerance: f64,
) -> Result<Vec<f64>> {
    let [start, end] = curve.points().basis()?.domain();
    let element = Element::new(curve)?;
    let mut parts = Vec::new();
    element.integrate(tolerance, |part| Ok(try_push(&mut parts, part)?))?;
    parts
        .sort_unstable_by(|a, b| a.piece.cmp(&b.piece).then(a.cell[0][0].total_cmp(&b.cell[0][0])));

    let mut sum = Sum::default();
    let mut lengths_before = with_capacity(parts.len())?;
    for part in &parts {
        lengths_before.push(sum.value());
        sum.add(part.estimate.value);
    }
    let total = element.in_callers_units(sum.value());
    check_overflow(&[total])?;
    // The caller's own idea of the total has an error too.
    let slack = (tolerance + MAPPED_TOLERANCE) * total;
    let unit = element.in_callers_units(1.0);

    let mut pace = Pace::default();
    let mut parameters = with_capacity(lengths.len())?;
    for &length in lengths {
        pace.advance(NODES)?;
        if !(-slack..=total + slack).contains(&length) {
            return Err(Error::LengthOutOfRange { length, total });
        }
        parameters.push(if length <= 0.0 {
            start
        } else if length >= total * (1.0 - LEAST_STEP) {
            end
        } else {
            let scaled = length / unit;
            let index = lengths_before.partition_point(|&before| before < scaled).max(1) - 1;
            let fraction = fraction_at(&parts[index], scaled - lengths_before[index]);
            element.parameter(&parts[index], 0, fraction)
        });
    }
    Ok(parameters)
}

/// A relative change of length that is only rounding: that of a series of a few large terms.
const LEAST_STEP: f64 = 4.0 * f64::EPSILON;

/// The fraction of a part's parameters that has the given length.
fn fraction_at(part: &Part, length: f64) -> f64 {
    let speed = &part.estimate.series;
    let distance = antiderivative(speed);
    let [mut low, mut high] = [0.0, 1.0];
    let mut t = (length / part.estimate.value).clamp(low, high);
    for _ in 0..MOST_STEPS {
        let excess = value_at(&distance, t) - length;
        if excess.abs() <= LEAST_STEP * part.estimate.value || high - low <= f64::EPSILON {
            break;
        }
        *(if excess > 0.0 { &mut high } else { &mut low }) = t;
        let newton = t - excess / value_at(speed, t);
        t = if low < newton && newton < high { newton } else { 0.5 * (low + high) };
    }
    t
}

/// The Chebyshev series on [0, 1] of the integral from 0, since 2Tₖ = T′ₖ₊₁/(k + 1) − T′ₖ₋₁/(k − 1).
fn antiderivative(series: &[f64]) -> [f64; NODES + 1] {
    let term = |k: usize| if k == 0 { 2.0 * series[0] } else { series.get(k).map_or(0.0, |c| *c) };
    let mut integral = [0.0; NODES + 1];
    for k in (1..=NODES).rev() {
        integral[k] = (term(k - 1) - term(k + 1)) / (4 * k) as f64;
        // Tₖ is (−1)ᵏ at the start.
        integral[0] += if k % 2 == 0 { -integral[k] } else { integral[k] };
    }
    integral
}

/// Clenshaw's recurrence for a Chebyshev series on [0, 1].
fn value_at(series: &[f64], t: f64) -> f64 {
    let x = 2.0 * t - 1.0;
    let step = |[next, after]: [f64; 2], term: &f64| [(term - after) + 2.0 * x * next, next];
    let [next, after] = series[1..].iter().rev().fold([0.0; 2], step);
    (series[0] - after) + x * next
}
