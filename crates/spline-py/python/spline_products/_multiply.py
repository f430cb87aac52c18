"""The product, on whatever kind of spline the caller has."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal, TypeAlias, overload

from scipy.interpolate import BSpline, NdBSpline

from . import _scipy
from ._native import multiply_plain
from ._spline import Spline, SplineLike

Method: TypeAlias = Literal["direct", "improved", "naive", "collocation"]


@overload
def multiply(
    f: Spline, g: SplineLike, *, method: Method = ..., threads: int | None = ...
) -> Spline: ...
@overload
def multiply(
    f: BSpline, g: SplineLike, *, method: Method = ..., threads: int | None = ...
) -> BSpline: ...
@overload
def multiply(
    f: NdBSpline, g: SplineLike, *, method: Method = ..., threads: int | None = ...
) -> NdBSpline: ...
@overload
def multiply(
    f: tuple[Any, Any, Any], g: SplineLike, *, method: Method = ..., threads: int | None = ...
) -> tuple[Any, Any, Any]: ...
@overload
def multiply(
    f: list[Any], g: SplineLike, *, method: Method = ..., threads: int | None = ...
) -> list[Any]: ...
def multiply(
    f: SplineLike, g: SplineLike, *, method: Method = "direct", threads: int | None = None
) -> SplineLike:
    """The product of two splines, as the kind of object that `f` is.

    Parameters
    ----------
    f, g
        Each a `Spline`, a `scipy.interpolate.BSpline` or `NdBSpline`, or a ``(t, c, k)`` tuple as
        from `splrep`, `splprep` or ``BSpline.tck``. Values broadcast as NumPy arrays do.
    method
        "direct" is the fastest and the most accurate. The others are for comparison, in one
        variable: the paper's Algorithms 4 and 3, and interpolation at Greville sites.
    threads
        The most threads to use; by default, every core. The result does not depend on it.

    Returns
    -------
    The product on the fewest knots that hold it, on the intersection of the base intervals. It
    extrapolates, or is periodic, only if both factors do so from the same interval.

    Raises
    ------
    ValueError
        If a spline is invalid or complex, the two do not fit, or a limit is passed.

    Examples
    --------
    >>> line = ([0, 0, 1, 1], [1, 3], 1)
    >>> multiply(line, line)[1]
    array([1., 3., 9.])
    """
    if method == "direct" and (plain := multiply_plain(f, g, threads)) is not None:
        return plain
    if isinstance(f, Spline):
        return f._product(Spline.from_scipy(g), method, threads)
    first, form = _scipy.read(f)
    second, second_form = _scipy.read(g.to_scipy() if isinstance(g, Spline) else g)
    product = _product(first, second, method, threads)
    if len(second.shape) > len(first.shape):
        form = form.with_layout_of(second_form)
    if second_form.extrapolate != form.extrapolate or first.domain != second.domain:
        form = replace(form, extrapolate=False)
    written: SplineLike = form.write(product)
    return written


def _product(f: _scipy.Parts, g: _scipy.Parts, method: Method, threads: int | None) -> _scipy.Parts:
    if (
        method == "direct"
        and (plain := multiply_plain(f.as_tck(), g.as_tck(), threads)) is not None
    ):
        return _scipy.Parts((plain[2],), (plain[0],), plain[1])
    first, second, shape = Spline._from_parts(f)._factors(Spline._from_parts(g))
    degrees, knots, coefficients = first.multiply_into_arrays(second, method, threads)
    grid = tuple(len(t) - p - 1 for p, t in zip(degrees, knots, strict=True))
    return _scipy.Parts(tuple(degrees), tuple(knots), coefficients.reshape(grid + shape))
