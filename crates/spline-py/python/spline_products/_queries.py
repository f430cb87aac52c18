"""The methods of `Spline` that give numbers."""

from __future__ import annotations

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, floats
from ._stored import Stored


class Queries(Stored):
    """A spline that can be asked for its values."""

    __slots__ = ()

    def evaluate(self, points: ArrayLike) -> Floats:
        """The values at points of the domain; calling the spline does the same.

        For several variables, the last axis of `points` holds the coordinates.
        """
        array, variables = floats(points, "points"), self.variables
        if variables > 1 and array.shape[-1:] != (variables,):
            raise ValueError(f"points need {variables} coordinates, but have shape {array.shape}")
        shape = array.shape if variables == 1 else array.shape[:-1]
        return self._inner.evaluate(array.ravel()).reshape(shape + self._shape)

    __call__ = evaluate

    def integral(self, *, tolerance: float | None = None) -> Floats:
        """The integral over the domain, with the shape of a value.

        It is exact for a polynomial spline, and else to the relative tolerance, 1e-12 by default.
        """
        return _native.integral(self._inner, tolerance).reshape(self._shape)

    def _repr_svg_(self) -> str | None:
        """The picture that a notebook shows. Without one, it falls back on `repr`."""
        try:
            return _native.plot([("", self._inner)], "auto")
        except ValueError:
            return None
