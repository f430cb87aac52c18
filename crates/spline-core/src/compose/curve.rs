//! Functions or curves, each after a scalar function.

use super::cuts::Cuts;
use super::inner::Inner;
use super::{blossom, linear};
use crate::memory::try_push;
use crate::numeric::scale::largest;
use crate::{Error, Outside, Result, Spline};

/// Where g's control points overshoot a piece of f, h's coefficients grow, and its rounding error
/// with them. Beyond this many times f's, the piece is halved.
const MOST_GROWTH: f64 = 64.0;

/// Each round of halving divides the overshoot by four. What is left after these is the rounding of
/// g, which halving does not lessen.
const MOST_ROUNDS: usize = 12;

/// A composition, and the cuts that it was made on.
pub(super) struct Composed {
    pub h: Spline,
    pub cuts: Cuts,
}

/// Each of the `outer` splines after its `inner` one. Crossings that differ only by rounding become
/// one breakpoint, so that a product of the results has no slivers.
pub(super) fn compose_each(outer: &[Spline], mut inner: Vec<Inner>) -> Result<Vec<Composed>> {
    let mut at = f64::NAN;
    for _ in 0..=MOST_ROUNDS {
        let all = outer.iter().zip(&inner).map(|(f, g)| Cuts::new(&f.bases()[0], g));
        let mut all = all.collect::<Result<Vec<_>>>()?;
        for (f, g) in outer.iter().zip(&inner) {
            let (own, others) = all.split_first_mut().expect("one for each spline");
            own.snap_to(others, &f.bases()[0], g)?;
            all.rotate_left(1);
        }
        let mut results = Vec::new();
        for ((f, g), cuts) in outer.iter().zip(&mut inner).zip(all) {
            let h = match (f.bases()[0].degree(), g.basis().degree()) {
                (1.., 1) => linear::inner_is_linear(f, &g.pair, &cuts)?,
                (1, 2..) => linear::outer_is_linear(f, &g.pair, &cuts)?,
                _ => blossom::compose(f, &g.pair, &cuts)?,
            };
            let midpoints = overgrown_spans(f, g, &h)?;
            if let Some(&first) = midpoints.first() {
                at = first;
                g.pair = g.pair.refine(0, &midpoints)?;
            } else {
                results.push(Composed { h, cuts });
            }
        }
        if results.len() == outer.len() {
            return Ok(results);
        }
    }
    Err(Error::InaccurateComposition { at })
}

/// The midpoints of the spans on which h has a coefficient that is too large.
fn overgrown_spans(f: &Spline, g: &Inner, h: &Spline) -> Result<Vec<f64>> {
    let basis = &h.bases()[0];
    let n = basis.degree();
    let t = basis.knots();
    let mut size = largest(f.coefficients());
    if g.pair.components() == 2 {
        size *= largest(g.pair.component(1)?.coefficients()).powi(f.bases()[0].degree() as i32);
    }
    if g.outside == Outside::Extrapolate {
        // Beyond its domain, f itself outgrows its coefficients.
        size = size.max(largest(&h.evaluate(&basis.try_breakpoints()?)?));
    }
    let mut midpoints = Vec::new();
    if largest(h.coefficients()) <= MOST_GROWTH * size {
        return Ok(midpoints);
    }
    for k in basis.spans() {
        let alive = &h.coefficients()[(k - n) * h.components()..(k + 1) * h.components()];
        let middle = t[k].midpoint(t[k + 1]);
        if largest(alive) > MOST_GROWTH * size && t[k] < middle && middle < t[k + 1] {
            try_push(&mut midpoints, middle)?;
        }
    }
    if midpoints.is_empty() {
        let index = h.coefficients().iter().take_while(|c| c.abs() <= MOST_GROWTH * size).count();
        return Err(Error::InaccurateComposition { at: t[index / h.components()] });
    }
    Ok(midpoints)
}
