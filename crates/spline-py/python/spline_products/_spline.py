"""Splines as values."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline, NdBSpline

from . import _native, _scipy
from ._arrays import Shape, floats, vector, whole
from ._knots import KnotVector
from ._queries import Queries


class Spline(Queries):
    """An immutable spline or NURBS in any number of variables, with values of any shape.

    ``+``, ``-`` and ``*`` take splines and constants, and broadcast values as NumPy does. ``/``
    takes a scalar spline or a number, and ``**`` an integer. Results are exact up to rounding, on
    the common domain.

    Parameters
    ----------
    degree
        One degree, or one for each variable.
    knots
        A knot vector written in full, or a sequence with one for each variable. The domain is
        ``[t[p], t[n]]``, as in SciPy.
    coefficients
        One axis for each variable, and then the shape of a value. They are Cartesian: not
        multiplied by the weights.
    weights
        For a NURBS, a positive number for each control point.

    Examples
    --------
    >>> x = Spline(1, [0, 0, 2, 2], [0, 2])
    >>> float((x**2 + 1)(1.5))
    3.25
    """

    __slots__ = ()
    # Makes NumPy leave `array * spline` to us.
    __array_ufunc__ = None

    def __init__(
        self,
        degree: int | Sequence[int],
        knots: ArrayLike | Sequence[ArrayLike],
        coefficients: ArrayLike,
        weights: ArrayLike | None = None,
    ) -> None:
        nested = _scipy.is_nested(knots) or np.ndim(degree) > 0
        parts = _scipy.tensor_parts(degree, knots if nested else [knots], coefficients)
        bases = [_native.KnotVector(p, t) for p, t in zip(parts.degrees, parts.knots, strict=True)]
        self._fill(bases, parts.coefficients, weights)

    @staticmethod
    def _wrap(inner: _native.Nurbs, shape: Shape) -> Spline:
        spline = Spline.__new__(Spline)
        spline._inner, spline._shape = inner, shape
        return spline

    @classmethod
    def tensor(
        cls, space: Space, coefficients: ArrayLike, weights: ArrayLike | None = None
    ) -> Spline:
        """The spline with these coefficients in a space, such as a `KnotVector` or `Plan.bases`."""
        spline = Spline.__new__(Spline)
        spline._fill(native_bases(space), floats(coefficients, "coefficients"), weights)
        return spline

    @classmethod
    def zero_padded(cls, degree: int, knots: ArrayLike, coefficients: ArrayLike) -> Spline:
        """The sum of B-splines over all the knots. With one coefficient, a single B-spline.

        The end knots are repeated until the knot vector is open, and the B-splines that this adds
        get zero coefficients.
        """
        points = floats(coefficients, "coefficients")
        shape = points.shape[1:]
        degree, knots = whole(degree, "the degree"), vector(knots, "knots")
        return cls._wrap(
            _native.Nurbs.zero_padded(degree, knots, math.prod(shape), points.ravel()), shape
        )

    @classmethod
    def from_scipy(cls, spline: SplineLike) -> Spline:
        """From a `BSpline`, an `NdBSpline` or a ``(t, c, k)`` tuple, on its base interval."""
        if isinstance(spline, Spline):
            return spline
        return cls._from_parts(_scipy.read(spline)[0])

    @classmethod
    def _from_parts(cls, parts: _scipy.Parts) -> Spline:
        return cls(parts.degrees, parts.knots, parts.coefficients)

    def to_scipy(self, *, extrapolate: bool = True) -> BSpline | NdBSpline:
        """A `BSpline`, or an `NdBSpline` for several variables. SciPy has no NURBS.

        Outside the domain it continues the end pieces, or without `extrapolate` gives NaN.
        """
        self._inner.check_polynomial()
        spline = self
        for direction, basis in enumerate(self.bases):
            t, p = basis.knots, basis.degree
            # SciPy evaluates an end on the end span even if that is empty. Clamping removes it.
            if t[p] == t[p + 1] or t[-p - 2] == t[-p - 1]:
                spline = spline.restrict(basis.domain, direction=direction)
        bases = spline.bases
        parts = _scipy.Parts(
            tuple(b.degree for b in bases), tuple(b.knots for b in bases), spline.coefficients
        )
        form = _scipy.Form("BSpline" if len(bases) == 1 else "NdBSpline", bool(extrapolate))
        converted: BSpline | NdBSpline = form.write(parts)
        return converted

    def _operand(self, other: Any) -> Spline:
        """A spline as it is, and a constant as a spline of degree 0."""
        is_tck = isinstance(other, tuple | list) and len(other) == 3
        if isinstance(other, Spline | BSpline | NdBSpline) or (is_tck and _looks_like_tck(other)):
            return Spline.from_scipy(other)
        value = floats(other, "constants")
        return Spline(
            0, [b.domain for b in self.bases], value.reshape((1,) * self.variables + value.shape)
        )

    def _with_shape(self, shape: Shape) -> Spline:
        """The same spline with its values broadcast."""
        if math.prod(shape) == self.components:
            return self
        grid, spline = self._grid(), Spline.__new__(Spline)
        points = self.coefficients.reshape(
            grid + (1,) * (len(shape) - len(self._shape)) + self._shape
        )
        spline._fill(
            self._inner.bases(), np.broadcast_to(points, grid + shape).copy(), self.weights
        )
        return spline

    def _factors(self, other: Spline) -> tuple[_native.Nurbs, _native.Nurbs, Shape]:
        """Both splines with components that multiply one by one, and the shape of the product's."""
        shape = self._common_shape(other)
        f, g = (s if s.components == 1 else s._with_shape(shape) for s in (self, other))
        return f._inner, g._inner, shape

    def _product(self, other: Spline, method: str = "direct", threads: int | None = None) -> Spline:
        f, g, shape = self._factors(other)
        return self._wrap(f.multiply(g, method, threads), shape)

    def _sum(self, other: Spline, combine: Callable[[Any, Any], _native.Nurbs]) -> Spline:
        shape = self._common_shape(other)
        return self._wrap(
            combine(self._with_shape(shape)._inner, other._with_shape(shape)._inner), shape
        )

    def __mul__(self, other: Operand) -> Spline:
        return self._product(self._operand(other))

    def __add__(self, other: Operand) -> Spline:
        return self._sum(self._operand(other), _native.Nurbs.add)

    __rmul__ = __mul__
    __radd__ = __add__

    def __sub__(self, other: Operand) -> Spline:
        return self._sum(self._operand(other), _native.Nurbs.subtract)

    def __rsub__(self, other: Operand) -> Spline:
        return self._operand(other) - self

    def __neg__(self) -> Spline:
        return self * -1.0

    def __truediv__(self, other: Operand) -> Spline:
        divisor = self._operand(other)
        return self._wrap(self._inner.divide(divisor._inner), self._common_shape(divisor))

    def __rtruediv__(self, other: Operand) -> Spline:
        return self._operand(other) / self

    def __pow__(self, exponent: int) -> Spline:
        return self._like(self._inner.power(whole(exponent, "the exponent", -(2**31))))

    def _like(self, inner: _native.Nurbs) -> Spline:
        return self._wrap(inner, self._shape)

    def dot(self, other: Operand) -> Spline:
        """The sum of the products of the components."""
        return self._wrap(self._inner.dot(self._partner(self._operand(other))), ())

    def cross(self, other: Operand) -> Spline:
        """The cross product: a vector for three components, and a scalar for two."""
        inner = self._inner.cross(self._operand(other)._inner)
        return self._wrap(inner, (3,) if inner.components() == 3 else ())

    def stack(self, other: Operand) -> Spline:
        """The components of this spline followed by those of the other."""
        inner = self._inner.stack(self._operand(other)._inner)
        return self._wrap(inner, (inner.components(),))

    def component(self, index: int) -> Spline:
        """One component, as a scalar spline."""
        return self._wrap(self._inner.component(whole(index, "the index")), ())

    def elevate(self, by: int = 1, *, direction: int = 0) -> Spline:
        """The same function at a higher degree."""
        return self._like(self._inner.elevate(whole(direction, "direction"), whole(by, "by")))

    def refine(self, knots: ArrayLike, *, direction: int = 0) -> Spline:
        """The same function with these knots inserted."""
        return self._like(
            self._inner.refine(whole(direction, "direction"), floats(knots, "knots").ravel())
        )

    def restrict(self, interval: Sequence[float], *, direction: int = 0) -> Spline:
        """The same function on a part of its domain."""
        return self._like(self._inner.restrict(whole(direction, "direction"), interval))

    def to_bezier(self, *, direction: int = 0) -> Spline:
        """The same function with every breakpoint degree + 1 times."""
        return self._like(self._inner.to_bezier(whole(direction, "direction")))

    def reconcile(self, other: SplineLike) -> tuple[Spline, Spline]:
        """Both polynomial splines on the same degrees and knots."""
        second = self.from_scipy(other)
        f, g = self._inner.reconcile(second._inner)
        return self._like(f), second._like(g)

    def snap_to(self, other: SplineLike, tolerance: float) -> Spline:
        """This spline with its knots moved onto those of `other` that are within `tolerance`."""
        return self._like(self._inner.snap_to(self.from_scipy(other)._inner, tolerance))

    def derivative(self, *, direction: int = 0) -> Spline:
        """The first derivative, piece by piece across a jump."""
        return self._like(self._inner.derivative(whole(direction, "direction")))

    def antiderivative(self, *, direction: int = 0) -> Spline:
        """The antiderivative of a polynomial spline that is zero at the left end."""
        return self._like(self._inner.antiderivative(whole(direction, "direction")))

    def integral_along(self, direction: int) -> Spline:
        """The integral over one variable, as a spline in the others."""
        return self._like(self._inner.integral_along(whole(direction, "direction")))

    def __eq__(self, other: object) -> bool:
        """Whether the knots, coefficients and weights are the same, not just the function."""
        if not isinstance(other, Spline):
            return NotImplemented
        return self._shape == other._shape and self._inner == other._inner

    def __hash__(self) -> int:
        return hash((self.bases, self._shape))

    def __reduce__(self) -> tuple[Any, ...]:
        return Spline, (self.degree, self.knots, self.coefficients, self.weights)

    def __repr__(self) -> str:
        weighted = "" if self._inner.weights() is None else ", with weights"
        shape = self._grid() + self._shape
        return f"<Spline of degree {self.degree} on {self.domain}, coefficients {shape}{weighted}>"


SplineLike: TypeAlias = Spline | BSpline | NdBSpline | tuple[Any, Any, Any] | list[Any]
Operand: TypeAlias = SplineLike | ArrayLike
Space: TypeAlias = KnotVector | Sequence[KnotVector] | SplineLike


def _looks_like_tck(triple: Any) -> bool:
    """Tells ``(t, c, k)`` from a constant with three components, whose parts are all alike."""
    return hasattr(triple[0], "__len__") and (
        np.ndim(triple[2]) == 0 or _scipy.is_nested(triple[0])
    )


def native_bases(space: Space) -> list[_native.KnotVector]:
    """The knot vectors of a space, which a spline can stand for."""
    if isinstance(space, KnotVector):
        return [space._inner]
    if isinstance(space, tuple | list) and all(isinstance(basis, KnotVector) for basis in space):
        return [basis._inner for basis in space]
    inner = Spline.from_scipy(space)._inner  # type: ignore[arg-type]
    # The basis functions of a NURBS are not B-splines, so it cannot stand for their space.
    inner.check_polynomial()
    return inner.bases()
