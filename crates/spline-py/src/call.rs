//! Calling the libraries from Python.

use std::num::NonZeroUsize;
use std::sync::OnceLock;

use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub(crate) type Array<'py, T = f64> = Bound<'py, PyArray1<T>>;

/// Runs `work` without the GIL, on every core. An error becomes a `ValueError`.
pub(crate) fn call<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> spline_ops::Result<T> + Send,
) -> PyResult<T> {
    call_on(py, cores(), work)
}

/// The same on at most `threads` threads. No pool is kept between calls, so the process may `fork`.
pub(crate) fn call_on<T: Send>(
    py: Python<'_>,
    threads: NonZeroUsize,
    work: impl FnOnce() -> spline_ops::Result<T> + Send,
) -> PyResult<T> {
    py.detach(|| spline_core::with_threads(threads, work))
        .map_err(|error| PyValueError::new_err(error.to_string()))
}

/// The `threads` argument of `multiply`. More threads than cores would gain nothing.
pub(crate) fn thread_count(threads: Option<isize>) -> PyResult<NonZeroUsize> {
    let Some(asked) = threads else { return Ok(cores()) };
    let threads = usize::try_from(asked).ok().and_then(NonZeroUsize::new);
    let refusal =
        || PyValueError::new_err(format!("threads must be at least 1, but it is {asked}"));
    Ok(threads.ok_or_else(refusal)?.min(cores()))
}

fn cores() -> NonZeroUsize {
    // Asking the system takes longer than a small product.
    static CORES: OnceLock<NonZeroUsize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN))
}
