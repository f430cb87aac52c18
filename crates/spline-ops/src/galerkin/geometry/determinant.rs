//! The Jacobian determinant of a patch, and whether it folds.

use spline_core::Spline;
use spline_core::internal::numeric::{constant_component, largest};

use super::remoteness;
use crate::{Error, Nurbs, Result};

/// A determinant that passes zero by less than this share of its size only touches it. The points
/// of a collapsed edge agree to rounding at best, and a thousand spans magnify that 10⁴ times.
const TOUCH: f64 = 1e-11;

/// The determinant has many more coefficients than the patch, so it is formed in strips. With this
/// many, a strip's is small beside a matrix.
const MAX_STRIPS: usize = 32;

/// The fewest control points in a strip. Cutting out a smaller one costs more than its determinant.
const MIN_STRIP: usize = 512;

/// The determinant of a patch, which has been shown not to take both signs.
pub(crate) struct Determinant {
    /// The patch, with as many components as variables.
    flat: Nurbs,
    sign: f64,
}

impl Determinant {
    /// A curve or surface in a larger space has none, unless it lies along the axes.
    pub(super) fn new(geometry: &Nurbs) -> Result<Option<Self>> {
        let Some(flat) = without_constant_components(geometry)? else { return Ok(None) };
        // Far from the origin points are rounded more, but half the digits must still be clear.
        let touch = (TOUCH * remoteness(flat.points())).min(TOUCH.sqrt());
        let takes = |sign: f64, values: &[f64]| {
            let threshold = touch * largest(values);
            values.iter().any(|value| sign * value > threshold)
        };
        let mut whole = Self { flat, sign: 1.0 };
        let mut positive_strip = None;
        let mut negative_strip = None;
        for strip in whole.strips() {
            let determinant = whole.on(strip)?;
            let mut values = determinant.points().coefficients();
            let extrema;
            if takes(1.0, values) && takes(-1.0, values) {
                extrema = [determinant.minimum()?.value(), determinant.maximum()?.value()];
                values = &extrema;
            }
            positive_strip = takes(1.0, values).then_some(strip).or(positive_strip);
            negative_strip = takes(-1.0, values).then_some(strip).or(negative_strip);
            if let (Some(positive), Some(negative)) = (positive_strip, negative_strip) {
                let positive = whole.on(positive)?.maximum()?.parameters().to_vec();
                let negative = whole.on(negative)?.minimum()?.parameters().to_vec();
                return Err(Error::FoldedPatch { positive, negative });
            }
        }
        whole.sign = if negative_strip.is_some() { -1.0 } else { 1.0 };
        Ok(Some(whole))
    }

    pub(super) fn is_polynomial(&self) -> bool {
        self.flat.as_spline().is_ok()
    }

    /// Intervals that tile the domain of the first direction.
    pub(crate) fn strips(&self) -> Vec<[f64; 2]> {
        let points = self.flat.points();
        let count = points.coefficients().len() / points.components() / MIN_STRIP;
        let basis = &points.bases()[0];
        let knots = &basis.knots()[basis.degree()..basis.dimension()];
        let step = knots.len().div_ceil(count.clamp(1, MAX_STRIPS));
        let mut cuts: Vec<f64> = knots.iter().step_by(step).copied().collect();
        cuts.push(basis.domain()[1]);
        cuts.dedup();
        cuts.array_windows().copied().collect()
    }

    /// Its absolute value on an interval of the first direction, if it is polynomial.
    pub(crate) fn absolute_on(&self, interval: [f64; 2]) -> Result<Spline> {
        Ok(self.on(interval)?.as_spline()?.scale(self.sign)?)
    }

    fn on(&self, interval: [f64; 2]) -> Result<Nurbs> {
        let points = self.flat.points();
        let is_whole = interval == points.bases()[0].domain();
        let part = if is_whole { &self.flat } else { &self.flat.restrict(0, interval)? };
        if points.variables() == 1 { part.derivative(0) } else { part.jacobian_determinant() }
    }
}

/// The patch with as many components as variables, if all that this drops are constant.
fn without_constant_components(geometry: &Nurbs) -> Result<Option<Nurbs>> {
    let points = geometry.points();
    let is_constant =
        |c: usize| constant_component(points.coefficients(), points.components(), c).is_some();
    let mut kept: Vec<usize> = (0..points.components()).collect();
    while kept.len() > points.variables() {
        let Some(place) = kept.iter().position(|&c| is_constant(c)) else { return Ok(None) };
        kept.remove(place);
    }
    let picking = |&row: &usize| (0..points.components()).map(move |c| f64::from(c == row));
    let matrix: Vec<f64> = kept.iter().flat_map(picking).collect();
    geometry.transform(&matrix, &vec![0.0; kept.len()]).map(Some)
}
