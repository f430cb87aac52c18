"""Values in extended precision, which errors are measured against."""

from typing import Any

import numpy as np

from .inputs import Floats, Tck

#: Where errors are sampled.
POINTS = np.random.default_rng(2).random(2001)


def values(spline: Tck, x: Any) -> Any:
    """De Boor's algorithm in `longdouble`. For a surface, `x` has two columns."""
    knots, coefficients, degree = spline
    if not isinstance(knots, tuple):
        rows = _window(knots, degree, x)
        return _de_boor(knots, degree, x, coefficients[rows])
    u, v = x.T
    rows, columns = _window(knots[0], degree[0], u), _window(knots[1], degree[1], v)
    patches = coefficients[rows[:, :, None], columns[:, None, :]]
    return _de_boor(knots[1], degree[1], v, _de_boor(knots[0], degree[0], u, patches))


def relative(found: Any, expected: Any) -> float:
    """The largest error over the largest value."""
    return float(np.abs(found - expected).max() / np.abs(expected).max())


def _window(knots: Floats, degree: int, x: Any) -> Any:
    span = np.searchsorted(knots[: -degree - 1], x, side="right") - 1
    return np.maximum(span, degree)[:, None] + np.arange(-degree, 1)


def _de_boor(knots: Floats, degree: int, x: Any, points: Any) -> Any:
    t, rows = knots.astype(np.longdouble), _window(knots, degree, x)
    points = points.astype(np.longdouble)
    for level in range(1, degree + 1):
        lo, hi = t[rows[:, level:]], t[rows[:, 1 : degree + 2 - level] + degree]
        step = ((x[:, None] - lo) / (hi - lo)).reshape(lo.shape + (1,) * (points.ndim - 2))
        points = points[:, :-1] + step * np.diff(points, axis=1)
    return points[:, 0]
