"""SciPy's ways of storing a spline."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from scipy.interpolate import BSpline, NdBSpline

from ._arrays import Floats, Shape, floats, vector, whole


@dataclass(frozen=True)
class Parts:
    """A spline with one row of coefficients for each B-spline, and no padding."""

    degrees: tuple[int, ...]
    knots: tuple[Floats, ...]
    coefficients: Floats

    @property
    def shape(self) -> Shape:
        """The shape of a value."""
        return self.coefficients.shape[len(self.degrees) :]

    @property
    def domain(self) -> list[tuple[float, float]]:
        """The base interval of each variable, for knots that have been validated."""
        return [(t[p], t[-p - 1]) for p, t in zip(self.degrees, self.knots, strict=True)]

    def as_tck(self) -> tuple[Floats, Floats, int] | None:
        """The plain tuple, if there is one variable."""
        return (self.knots[0], self.coefficients, self.degrees[0]) if len(self.knots) == 1 else None


@dataclass(frozen=True)
class Form:
    """How a spline was stored, so that a result can be stored alike."""

    kind: Literal["BSpline", "NdBSpline", "tuple", "list"]
    extrapolate: Any = True
    axis: int = 0
    padded: bool = False
    """There were as many coefficients as knots, as from `splrep`."""
    by_component: bool = False
    """There was one array for each component, as from `splprep`."""
    tensor: bool = False
    """The knots and degrees were sequences, as `NdBSpline` takes them."""

    def with_layout_of(self, other: Form) -> Form:
        """This form, with the components arranged as in the other, unless it is FITPACK's."""
        return replace(self, axis=other.axis, by_component=other.by_component or self.padded)

    def write(self, parts: Parts) -> Any:
        """The spline in this form."""
        t, c, k = parts.knots[0], parts.coefficients, parts.degrees[0]
        if self.kind == "BSpline":
            return BSpline.construct_fast(t, c, k, self.extrapolate, self.axis)
        if self.kind == "NdBSpline":
            return NdBSpline(parts.knots, c, parts.degrees, extrapolate=self.extrapolate is True)
        if self.padded:
            c = np.concatenate([c, np.zeros((k + 1, *c.shape[1:]))])
        rows = list(np.ascontiguousarray(c.T)) if self.by_component and c.ndim == 2 else c
        tck = (parts.knots, c, parts.degrees) if self.tensor else (t, rows, k)
        return list(tck) if self.kind == "list" else tck


def read(spline: Any) -> tuple[Parts, Form]:
    """The parts and the form of a `BSpline`, an `NdBSpline` or a ``(t, c, k)`` tuple."""
    parts, form = _read(spline)
    return _without_empty_b_splines(parts), form


def _without_empty_b_splines(parts: Parts) -> Parts:
    """SciPy lets a knot repeat more than degree + 1 times, as `make_interp_spline` does for k=0."""
    knots, c = list(parts.knots), parts.coefficients
    for d, (p, t) in enumerate(zip(parts.degrees, parts.knots, strict=True)):
        empty = t[p + 1 :] == t[: -p - 1]
        if c.shape[d : d + 1] == empty.shape and empty.any() and (t[1:] >= t[:-1]).all():
            knots[d], c = np.delete(t, np.flatnonzero(empty)), c.compress(~empty, axis=d)
    return Parts(parts.degrees, tuple(knots), c)


def _read(spline: Any) -> tuple[Parts, Form]:
    if isinstance(spline, BSpline):
        # The constructor has already moved `axis` to the front of `c`.
        t, k = vector(spline.t, "knots"), whole(spline.k, "the degree")
        c = floats(spline.c[: len(t) - k - 1], "coefficients")
        return Parts((k,), (t,), c), Form("BSpline", spline.extrapolate, spline.axis)
    if isinstance(spline, NdBSpline):
        return tensor_parts(spline.k, spline.t, spline.c), Form("NdBSpline", spline.extrapolate)
    if not isinstance(spline, tuple | list) or len(spline) != 3:
        raise TypeError(
            f"expected a Spline, BSpline, NdBSpline or (t, c, k), but got {_describe(spline)}"
        )

    t, c, k = spline
    form = Form("list" if isinstance(spline, list) else "tuple")
    if is_nested(t):
        return tensor_parts(k, t, c), replace(form, tensor=True)
    t, k, array = vector(t, "knots"), whole(k, "the degree"), floats(c, "coefficients")
    if array.ndim == 0:
        raise ValueError("coefficients must be an array, not one number")
    lengths = (len(t) - k - 1, len(t))
    # Where both readings fit, a list means what it does to `splev`, and an array what it does to
    # `BSpline`.
    fits_rows = isinstance(c, np.ndarray) and len(array) in lengths
    by_component = array.ndim == 2 and array.shape[1] in lengths and not fits_rows
    if by_component:
        array = array.T
    form = replace(form, padded=len(array) == len(t), by_component=by_component)
    # SciPy ignores the padding, and does not always fill it with zeros.
    rows = array[: lengths[0]] if len(array) <= len(t) else array
    return Parts((k,), (t,), np.ascontiguousarray(rows)), form


def is_nested(knots: Any) -> bool:
    """Whether these are the knots of each variable, and not of the only one."""
    return isinstance(knots, tuple | list) and len(knots) > 0 and np.ndim(knots[0]) > 0


def tensor_parts(degree: Any, knots: Any, coefficients: Any) -> Parts:
    """The parts from knots for each variable, and one degree for all or one for each."""
    degrees = [degree] * len(knots) if np.ndim(degree) == 0 else list(degree)
    if len(degrees) != len(knots):
        raise ValueError(f"there are {len(degrees)} degrees but {len(knots)} knot vectors")
    return Parts(
        tuple(whole(p, "the degree") for p in degrees),
        tuple(vector(t, "knots") for t in knots),
        floats(coefficients, "coefficients"),
    )


def _describe(value: object) -> str:
    if isinstance(value, tuple | list):
        return f"a {type(value).__name__} of length {len(value)}"
    return type(value).__name__
