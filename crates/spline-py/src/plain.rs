//! The product of two plain `(t, c, k)` tuples, in one call.
//!
//! The general route through Python costs several microseconds, which is more than a small product.

use numpy::{
    IntoPyArray, PyArray1, PyArrayDyn, PyArrayMethods, PyReadonlyArray1, PyReadonlyArrayDyn,
    PyUntypedArrayMethods,
};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use spline_core::internal::copied;
use spline_core::{KnotVector, Spline};

use crate::call::{Array, call_on, thread_count};

/// Copying this many numbers takes long enough to pay for a thread.
const LONG: usize = 1 << 17;

/// Contiguous float64 arrays, with one row of `c` for each B-spline.
struct Plain<'py> {
    knots: PyReadonlyArray1<'py, f64>,
    coefficients: PyReadonlyArrayDyn<'py, f64>,
    degree: usize,
}

impl<'py> Plain<'py> {
    fn recognise(object: &Bound<'py, PyAny>) -> Option<Self> {
        let (t, c, k): (Bound<PyAny>, Bound<PyAny>, Bound<PyAny>) =
            object.cast_exact::<PyTuple>().ok().filter(|tuple| tuple.len() == 3)?.extract().ok()?;
        let (t, c, degree) = (
            t.cast_exact::<PyArray1<f64>>().ok()?,
            c.cast_exact::<PyArrayDyn<f64>>().ok()?,
            k.extract().ok()?,
        );
        let rows = t.len().checked_sub(degree)?.checked_sub(1)?;
        let fits = matches!(c.shape(), [n] | [n, _] if *n == rows) && c.is_c_contiguous();
        fits.then_some(Self {
            knots: t.try_readonly().ok()?,
            coefficients: c.try_readonly().ok()?,
            degree,
        })
    }

    fn columns(&self) -> Option<usize> {
        self.coefficients.shape().get(1).copied()
    }

    fn borrowed(&self) -> Option<Borrowed<'_>> {
        let (knots, coefficients) =
            (self.knots.as_slice().ok()?, self.coefficients.as_slice().ok()?);
        Some(Borrowed {
            degree: self.degree,
            knots,
            components: self.columns().unwrap_or(1),
            coefficients,
        })
    }
}

/// The same without the GIL.
struct Borrowed<'a> {
    degree: usize,
    knots: &'a [f64],
    components: usize,
    coefficients: &'a [f64],
}

impl Borrowed<'_> {
    fn basis(&self) -> spline_core::Result<KnotVector> {
        KnotVector::new(self.degree, copied(self.knots)?)
    }
}

/// Copies and validates both factors. Equal knots are copied once, and long factors at once.
fn copy([f, g]: [Borrowed; 2], threads: usize) -> spline_core::Result<[Spline; 2]> {
    let copy_f = || Spline::tensor([f.basis()?], f.components, copied(f.coefficients)?);
    let copy_g = || {
        let shared = f.degree == g.degree && (std::ptr::eq(f.knots, g.knots) || f.knots == g.knots);
        ((!shared).then(|| g.basis()), copied(g.coefficients))
    };
    let (first, (basis, coefficients)) = if threads > 1 && f.knots.len().min(g.knots.len()) > LONG {
        std::thread::scope(|scope| {
            let (helper, second) =
                (std::thread::Builder::new().spawn_scoped(scope, copy_f), copy_g());
            (helper.ok().and_then(|helper| helper.join().ok()).unwrap_or_else(copy_f), second)
        })
    } else {
        (copy_f(), copy_g())
    };
    let first = first?;
    let basis = basis.unwrap_or_else(|| first.basis().cloned())?;
    Ok([first, Spline::tensor([basis], g.components, coefficients?)?])
}

/// The direct product, or `None` if either argument needs the general route.
#[pyfunction]
pub(crate) fn multiply_plain<'py>(
    f: &Bound<'py, PyAny>,
    g: &Bound<'py, PyAny>,
    threads: Option<isize>,
) -> PyResult<Option<(Array<'py>, Bound<'py, PyAny>, usize)>> {
    let (py, threads) = (f.py(), thread_count(threads)?);
    let (Some(f), Some(g)) = (Plain::recognise(f), Plain::recognise(g)) else { return Ok(None) };
    let (Some(first), Some(second)) = (f.borrowed(), g.borrowed()) else { return Ok(None) };
    let product = call_on(py, threads, || {
        match copy([first, second], threads.get()) {
            Ok([f, g]) => Ok(Some(f.multiply(&g)?)),
            // The general route mends what SciPy allows, and reports the rest.
            Err(_) => Ok(None),
        }
    })?;
    let Some(product) = product else { return Ok(None) };
    let (mut bases, components, coefficients) = product.into_parts();
    let (basis, coefficients) = (bases.swap_remove(0), coefficients.into_pyarray(py));
    let coefficients = match f.columns().or(g.columns()) {
        Some(_) => coefficients.reshape([basis.dimension(), components])?.into_any(),
        None => coefficients.into_any(),
    };
    let degree = basis.degree();
    Ok(Some((basis.into_knots().into_pyarray(py), coefficients, degree)))
}
