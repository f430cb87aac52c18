"""Gram matrices, load vectors and projection.

A space is a `Space`, a `KnotVector`, a sequence of these, or a spline that stands for its knots.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from scipy.sparse import csr_array

from . import _native, _scipy
from ._arrays import Floats, Shape, floats, sparse, wholes
from ._calculus import check_tangents
from ._space import SpaceLike, native_space
from ._spline import Spline, SplineLike

Function: TypeAlias = SplineLike | Callable[..., Any]


def gram(
    rows: SpaceLike,
    columns: SpaceLike | None = None,
    *,
    derivatives: tuple[int | Sequence[int], int | Sequence[int]] | None = None,
    weight: SplineLike | None = None,
    tolerance: float | None = None,
) -> csr_array:
    """The integrals of ``weight · DᵃBᵢ · DᵇCⱼ`` over the common domain.

    Parameters
    ----------
    rows, columns
        The spaces of the B-splines B and C: each a `Space`, a `KnotVector`, a sequence of these, or
        a polynomial spline that stands for its knots. By default the two are the same.
    derivatives
        How often to differentiate B and C: two integers, or for several variables two sequences.
    weight
        A scalar spline. The integrals are exact unless it is rational.
    tolerance
        The relative error allowed in a rational weight; 1e-12 by default.
    """
    first = native_space(rows)
    second = first if columns is None else native_space(columns)
    sides = ([0] * len(first.bases()),) * 2 if derivatives is None else derivatives
    if not np.iterable(sides) or len(sides) != 2:
        raise ValueError(f"derivatives must be a pair, for rows and columns, but is {sides!r}")
    counts = [wholes(side, "derivatives") for side in sides]
    inner = None if weight is None else Spline.from_scipy(weight)._inner
    return sparse(_native.gram(first, second, counts, inner, tolerance))


def mass_matrix(
    space: SpaceLike, *, geometry: SplineLike | None = None, tolerance: float | None = None
) -> csr_array:
    """The integrals of products of the B-splines of a space.

    Parameters
    ----------
    space
        A `Space`, a `KnotVector`, a sequence of these, or a polynomial spline.
    geometry
        A curve, surface or volume on the domain of the space, to integrate over its image. It may
        have either orientation, but must not fold.
    tolerance
        The relative error allowed in a weight that is not polynomial; 1e-10 by default.
    """
    return sparse(_Problem(space, geometry, tolerance).forms.mass_matrix())


def stiffness_matrix(
    space: SpaceLike, *, geometry: SplineLike | None = None, tolerance: float | None = None
) -> csr_array:
    """The integrals of dot products of the gradients. The arguments are those of `mass_matrix`."""
    return sparse(_Problem(space, geometry, tolerance).forms.stiffness_matrix())


def load_vector(
    f: Function,
    space: SpaceLike,
    *,
    geometry: SplineLike | None = None,
    tolerance: float | None = None,
) -> Floats:
    """The integrals of a function times each B-spline, with a row for each.

    Parameters
    ----------
    f
        A spline, which is a function of the parameters. Or a callable such as ``f(x, y)``, which
        takes the coordinates of the geometry, or without one the parameters. It gets an array for
        each and returns one with a row for each point, or a tuple of components. One that cannot
        take arrays is called point by point.
    space, geometry
        As for `mass_matrix`.
    tolerance
        The relative error allowed in what is not polynomial: by default 1e-10, and 1e-12 for a
        rational spline with no geometry.
    """
    problem = _Problem(space, geometry, tolerance)
    load = problem.forms.load_vector(problem.source(f))
    return load.reshape(-1, *problem.shape)


def project(
    f: Function,
    space: SpaceLike,
    *,
    geometry: SplineLike | None = None,
    tolerance: float | None = None,
) -> Spline:
    """The spline in a space that is nearest to a function in L².

    The arguments are those of `load_vector`. A periodic direction gives unclamped knots, as SciPy's
    periodic splines have.
    """
    problem = _Problem(space, geometry, tolerance)
    inner = problem.forms.project(problem.source(f))
    return Spline._new(inner, problem.shape)


class _Problem:
    """The native forms on a space, and the shape of the values of the function that they took."""

    shape: Shape = ()

    def __init__(
        self, space: SpaceLike, geometry: SplineLike | None, tolerance: float | None
    ) -> None:
        inner = native_space(space)
        patch = None if geometry is None else Spline.from_scipy(geometry)
        self.forms = _native.Galerkin(inner, None if patch is None else patch._inner, tolerance)
        if patch is not None:
            check_tangents(patch._inner)
        self.coordinates = len(inner.bases()) if patch is None else patch.components

    def source(self, f: Any) -> _native.Nurbs | Callable[[Floats], Floats]:
        if isinstance(f, Spline) or _scipy.is_spline(f) or not callable(f):
            spline = Spline.from_scipy(f)
            self.shape = spline._shape
            return spline._inner

        def flat(points: Floats) -> Floats:
            values = _values(f, points.reshape(-1, self.coordinates))
            self.shape = values.shape[1:]
            return values.ravel()

        return flat


def _values(f: Callable[..., Any], points: Floats) -> Floats:
    """A row of values for each point."""
    try:
        # A copy, which the function may change.
        values = f(*points.T.copy())
        if isinstance(values, tuple | list):
            values = np.stack(np.broadcast_arrays(*values), axis=-1)
    except (TypeError, ValueError):
        values = None
    # One value may be a constant, but may also be a norm that has run over all the points.
    if np.shape(values)[:1] != (len(points),):
        values = [f(*point) for point in points.tolist()]
    return floats(values, "function values", exact=False)
