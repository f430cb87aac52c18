"""Distances, and fields of surfaces."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ._arrays import floats
from ._native import DEFAULT_TOLERANCE
from ._spline import Spline, SplineLike, flat_spline
from ._warn import warn

if TYPE_CHECKING:
    from ._native import _Found


@dataclass(frozen=True)
class Distance:
    """The nearest pair of points that was found, and bounds on the true minimum."""

    distance: float
    lower: float
    upper: float
    parameters: tuple[float, ...]
    """The parameter on each curve."""
    converged: bool
    """Whether the bounds are within the tolerance. If not, they hold and there is a warning."""


def distance(f: SplineLike, g: SplineLike, tolerance: float = DEFAULT_TOLERANCE) -> Distance:
    """The global minimum distance between two curves, to an absolute tolerance."""
    return _result(Spline.from_scipy(f)._inner.distance(Spline.from_scipy(g)._inner, tolerance))


def distance_to_point(
    curve: SplineLike, point: ArrayLike, tolerance: float = DEFAULT_TOLERANCE
) -> Distance:
    """The global minimum distance from a point to a curve, to an absolute tolerance."""
    coordinates = floats(point, "coordinates").ravel().tolist()
    return _result(Spline.from_scipy(curve)._inner.distance_to_point(coordinates, tolerance))


def _result(found: _Found) -> Distance:
    value, lower, upper, parameters, converged = found
    if not converged:
        warn(f"the bounds are {upper - lower:.1e} apart, which is above the tolerance")
    return Distance(value, lower, upper, tuple(parameters), converged)


def jacobian_determinant(patch: SplineLike) -> Spline:
    """The Jacobian determinant of a patch in the plane."""
    return flat_spline(Spline.from_scipy(patch)._inner.jacobian_determinant())


def normal(surface: SplineLike) -> Spline:
    """The cross product of the tangents of a surface in space. It is not of unit length."""
    return flat_spline(Spline.from_scipy(surface)._inner.normal())
