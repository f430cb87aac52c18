"""What a `Spline` stores."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Shape, floats
from ._knots import KnotVector


class Stored:
    """A native spline, and the shape of its values."""

    __slots__ = ("_inner", "_shape")

    def _fill(
        self, bases: list[_native.KnotVector], points: Floats, weights: ArrayLike | None
    ) -> None:
        weights = None if weights is None else floats(weights, "weights")
        grid = tuple(basis.dimension() for basis in bases)
        if points.shape[: len(grid)] != grid:
            raise ValueError(
                f"the knots and degree call for {grid} coefficients, not {points.shape}"
            )
        if weights is not None and weights.shape != grid:
            raise ValueError(f"there are {grid} control points but {weights.shape} weights")
        self._shape: Shape = points.shape[len(grid) :]
        flat_weights = None if weights is None else weights.ravel()
        self._inner = _native.Nurbs(bases, math.prod(self._shape), points.ravel(), flat_weights)

    @property
    def bases(self) -> tuple[KnotVector, ...]:
        """The degree and knots of each variable."""
        return tuple(KnotVector._wrap(basis) for basis in self._inner.bases())

    @property
    def variables(self) -> int:
        """1 for a function or curve, 2 for a surface, and so on."""
        return len(self._inner.bases())

    @property
    def components(self) -> int:
        """How many numbers a value has."""
        return self._inner.components()

    @property
    def degree(self) -> Any:
        """The degree, or a tuple of them for several variables."""
        return self._of_each_variable(_native.KnotVector.degree)

    @property
    def knots(self) -> Any:
        """A copy of the knots, or a tuple of them for several variables."""
        return self._of_each_variable(_native.KnotVector.knots)

    @property
    def domain(self) -> Any:
        """The ends of the domain, or a tuple of them for several variables."""
        return self._of_each_variable(_native.KnotVector.domain)

    def _of_each_variable(self, get: Callable[[_native.KnotVector], Any]) -> Any:
        values = tuple(map(get, self._inner.bases()))
        return values[0] if len(values) == 1 else values

    @property
    def coefficients(self) -> Floats:
        """A copy of the Cartesian control points."""
        return self._inner.coefficients().reshape(self._grid() + self._shape)

    @property
    def weights(self) -> Floats | None:
        """A copy of the weights, if there are any."""
        weights = self._inner.weights()
        return None if weights is None else weights.reshape(self._grid())

    def _grid(self) -> Shape:
        return tuple(basis.dimension() for basis in self._inner.bases())

    def _common_shape(self, other: Stored) -> Shape:
        try:
            return np.broadcast_shapes(self._shape, other._shape)
        except ValueError:
            raise ValueError(
                f"components of shapes {self._shape} and {other._shape} do not fit"
            ) from None

    def _partner(self, other: Stored) -> _native.Nurbs:
        """The other spline, if its components line up with these for a dot product."""
        first, second = ([n for n in s._shape if n != 1] for s in (self, other))
        if first != second:
            raise ValueError(f"components of shapes {self._shape} and {other._shape} do not fit")
        return other._inner
