//! The composition h = f∘g, with no linear system and no knot removal. `docs/algorithms.md`
//! derives it.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`cut`] | cuts g's domain where g crosses a knot of f, which gives h's knots |
//! | [`linear`] | the coefficients, if f or g has degree 1 |
//! | [`blossom`] | the coefficients otherwise |
//! | [`surface`] | f in several variables, from compositions in one and products |
//!
//! A rational g = u/w is handled as the pair (u, w), and the result is then wᵖ·f(u/w).

mod blossom;
mod cut;
mod linear;
mod surface;

use self::cut::Cuts;
use crate::check::checked_degree;
use crate::memory::push;
use crate::numeric::scale::largest;
use crate::{Error, Result, Spline};

/// Where g's control points overshoot a piece of f, h's coefficients grow, and its rounding error
/// with them. Beyond this many times f's, the piece is halved.
const MOST_GROWTH: f64 = 64.0;

/// Each round of halving divides the overshoot by four.
const MOST_ROUNDS: usize = 12;

impl Spline {
    /// The composition x ↦ f(g(x)), where f is this spline and g is `inner`: a spline in one
    /// variable, with one component for each variable of f.
    ///
    /// The degree is g's times the sum of f's. The knots are g's and the points where g crosses a
    /// knot of f, each with the smoothness that it has there. More are added only where the
    /// coefficients would otherwise be over 64 times f's, and lose digits.
    ///
    /// ```
    /// use spline_core::Spline;
    ///
    /// let f = Spline::new(1, [0.0, 0.0, 1.0, 4.0, 4.0], [0.0, 3.0, 0.0])?;
    /// let g = Spline::new(2, [0.0, 0.0, 0.0, 1.0, 1.0, 1.0], [0.0, 0.0, 4.0])?;
    /// assert_eq!(f.compose(&g)?.coefficients(), [0.0, 0.0, 3.0, 2.0, 0.0]);
    /// # Ok::<(), spline_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If g leaves the domain of f by more than rounding, the shapes do not fit, or the result
    /// passes a limit.
    pub fn compose(&self, inner: &Self) -> Result<Self> {
        compose_quotient(self, inner, None)
    }
}

/// wⁿ·f(u/w), where n is the sum of f's degrees, and w is positive and on the knots of u.
pub fn compose_quotient(f: &Spline, u: &Spline, w: Option<&Spline>) -> Result<Spline> {
    let degree = u.basis()?.degree();
    if u.components() != f.variables() {
        return Err(Error::ComponentCount { expected: f.variables(), found: u.components() });
    }
    checked_degree(degree * f.bases().iter().map(|basis| basis.degree()).sum::<usize>())?;
    let inner = |component: usize| -> Result<Inner> {
        let u = u.component(component)?;
        let pair = if let Some(w) = w { u.stack(w)? } else { u };
        Ok(Inner { pair: pair.restrict(0, pair.bases()[0].domain())?, component })
    };
    match f.variables() {
        1 => Ok(in_one_variable(f, inner(0)?)?.0),
        n => surface::compose(f, (0..n).map(inner).collect::<Result<_>>()?),
    }
}

/// A scalar inner function, clamped.
struct Inner {
    /// The function; or if it is rational, its numerator and denominator.
    pair: Spline,
    /// Which variable of f it feeds, for messages.
    component: usize,
}

fn in_one_variable(f: &Spline, mut g: Inner) -> Result<(Spline, Cuts)> {
    let (p, q) = (f.bases()[0].degree(), g.pair.bases()[0].degree());
    let mut rounds = 0;
    loop {
        let cuts = Cuts::new(&f.bases()[0], &g)?;
        let h = match (p, q) {
            (1.., 1) => linear::inner_is_linear(f, &g.pair, &cuts)?,
            (1, 2..) => linear::outer_is_linear(f, &g.pair, &cuts)?,
            _ => blossom::compose(f, &g.pair, &cuts)?,
        };
        let midpoints = overgrown_spans(f, &g.pair, &h)?;
        if midpoints.is_empty() || rounds == MOST_ROUNDS {
            return Ok((h, cuts));
        }
        (g.pair, rounds) = (g.pair.refine(0, &midpoints)?, rounds + 1);
    }
}

/// The midpoints of the spans on which h has a coefficient that is too large.
fn overgrown_spans(f: &Spline, g: &Spline, h: &Spline) -> Result<Vec<f64>> {
    let (basis, width) = (&h.bases()[0], h.components());
    let (n, t) = (basis.degree(), basis.knots());
    let mut limit = MOST_GROWTH * largest(f.coefficients());
    if g.components() == 2 {
        limit *= largest(g.component(1)?.coefficients()).powi(f.bases()[0].degree() as i32);
    }
    let mut midpoints = Vec::new();
    if largest(h.coefficients()) > limit {
        for k in n..basis.dimension() {
            let middle = t[k].midpoint(t[k + 1]);
            let alive = &h.coefficients()[(k - n) * width..(k + 1) * width];
            if t[k] < middle && middle < t[k + 1] && largest(alive) > limit {
                push(&mut midpoints, middle)?;
            }
        }
    }
    Ok(midpoints)
}
