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
def multiply(f: Spline, g: SplineLike, *, method: Method = ..., threads: int | None = ...) -> Spline: ...
@overload
def multiply(f: BSpline, g: SplineLike, *, method: Method = ..., threads: int | None = ...) -> BSpline: ...
@overload
def multiply(f: NdBSpline, g: SplineLike, *, method: Method = ..., threads: int | None = ...) -> NdBSpline: ...
@overload
def multiply(f: tuple[Any, Any, Any], g: SplineLike, *, method: Method = ..., threads: int | None = ...) -> tuple[Any, Any, Any]: ...
@overload
def multiply(f: list[Any], g: SplineLike, *, method: Method = ..., threads: int | None = ...) -> list[Any]: ...
def multiply(f: SplineLike, g: SplineLike, *, method: Method = "direct", threads: int | None = None) -> SplineLike:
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
    (first, form), (second, second_form) = _read(f), _read(g)
    product = first._product(second, method, threads)
    if form is None:
        return product
    if second_form is not None and len(second._shape) > len(first._shape):
        form = form.with_layout_of(second_form)
    extrapolate = True if second_form is None else second_form.extrapolate
    if extrapolate != form.extrapolate or first.domain != second.domain:
        form = replace(form, extrapolate=False)
    written: SplineLike = form.write(product._parts())
    return written


def _read(spline: SplineLike) -> tuple[Spline, _scipy.Form | None]:
    if isinstance(spline, Spline):
        return spline, None
    parts, form = _scipy.read(spline)
    return Spline(parts.degrees, parts.knots, parts.coefficients), form
