"""The `BSpline` that we hand to SciPy users, mended where SciPy's own would crash or be wrong."""

from __future__ import annotations

import math
from typing import Any, Literal, TypeAlias

import numpy as np
from scipy.interpolate import BSpline

from ._arrays import Floats

Extrapolate: TypeAlias = bool | Literal["periodic"]
Interval: TypeAlias = tuple[float, float]

EVERYWHERE = (-math.inf, math.inf)
_FITPACK_DEGREE = 5
"""Above this degree, FITPACK's integration writes past the end of its arrays."""


def bspline(
    tck: tuple[Floats, Floats, int], extrapolate: Extrapolate, axis: int, support: Interval
) -> BSpline:
    """A plain `BSpline` if all its methods are sound on this spline, and else a guarded one."""
    # One that does not extrapolate meets FITPACK unasked, so leave room for two antiderivatives.
    meets_fitpack = tck[2] + (0 if extrapolate else 2) > _FITPACK_DEGREE and tck[1].ndim == 1
    if not meets_fitpack and extrapolate != "periodic" and support == EVERYWHERE:
        return BSpline.construct_fast(*tck, extrapolate, axis)
    spline = GuardedBSpline.construct_fast(*tck, extrapolate, axis)
    spline._support = support
    return spline


class GuardedBSpline(BSpline):
    """A `scipy.interpolate.BSpline` whose methods are sound at any degree and on any knots."""

    _support: Interval = EVERYWHERE
    """Where a factor, such as a `basis_element`, extrapolates as zero, so does its product."""

    def __call__(self, x: Any, nu: Any = 0, extrapolate: Any = None) -> Any:
        values = super().__call__(x, nu, extrapolate)
        if self._support != EVERYWHERE and self._mode(extrapolate) is True:
            outside = np.less(x, self._support[0]) | np.greater(x, self._support[1])
            values[(slice(None),) * self.axis + (outside,)] = 0
        return values

    def integrate(self, a: Any, b: Any, extrapolate: Any = None) -> Any:
        mode = self._mode(extrapolate)
        if mode == "periodic":
            return super().integrate(a, b, mode)
        # SciPy calls FITPACK only if it is not to extrapolate, so clip the limits here instead.
        ends = self._support if mode else (self.t[self.k], self.t[-self.k - 1])
        start, end = np.clip([a, b], *ends)
        return super().integrate(start, end, True)

    def derivative(self, nu: Any = 1) -> Any:
        derivative = super().derivative(nu)
        derivative._support = self._support
        return derivative

    def antiderivative(self, nu: Any = 1) -> Any:
        antiderivative = super().antiderivative(nu)
        if self._support != EVERYWHERE:
            antiderivative.extrapolate = False
        return antiderivative

    def insert_knot(self, x: Any, m: Any = 1) -> Any:
        # SciPy's periodic insertion takes the knots to be periodic, and a product's are clamped.
        refined = BSpline.construct_fast(self.t, self.c, self.k).insert_knot(x, m)
        guarded = self.construct_fast(refined.t, refined.c, self.k, self.extrapolate, self.axis)
        guarded._support = self._support
        return guarded

    def _mode(self, extrapolate: Any) -> Extrapolate:
        return extrapolation(self.extrapolate if extrapolate is None else extrapolate)


def extrapolation(value: object) -> Extrapolate:
    """SciPy's `extrapolate` argument."""
    if not isinstance(value, str):
        return bool(value)
    if value != "periodic":
        raise ValueError(f"extrapolate must be True, False or 'periodic', but it is {value!r}")
    return "periodic"
