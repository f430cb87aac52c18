//! The composition h = f∘g, with no linear system and no knot removal. `docs/algorithms.md`
//! derives it.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`curve`] | f in one variable, by the next three |
//! | [`cut`] | cuts g's domain where g crosses a knot of f, which gives h's knots |
//! | [`linear`] | the coefficients, if f or g has degree 1 |
//! | [`blossom`] | the coefficients otherwise |
//! | [`surface`] | f in several variables, from compositions in one and products |
//!
//! A rational g = u/w is handled as the pair (u, w), and the result is then wᵖ·f(u/w).

mod blossom;
mod curve;
mod cut;
mod linear;
mod surface;

use self::cut::Inner;
use crate::check::checked_degree;
use crate::{Error, Result, Spline};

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
        1 => Ok(curve::compose(f, inner(0)?)?.0),
        n => surface::compose(f, (0..n).map(inner).collect::<Result<_>>()?),
    }
}
