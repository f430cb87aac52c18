"""The L² inner product."""

from __future__ import annotations

from . import _native
from ._arrays import Floats
from ._broadcast import factors, partner
from ._spline import Spline, SplineLike


def inner_product(f: SplineLike, g: SplineLike, *, tolerance: float | None = None) -> float:
    """The integral of ``f.dot(g)`` over the common domain.

    It is exact for polynomial splines, and otherwise to the relative tolerance, 1e-12 by default.
    """
    first = Spline.from_scipy(f)
    return _native.inner_product(first._inner, partner(first, Spline.from_scipy(g)), tolerance)


def inner_products(f: SplineLike, g: SplineLike, *, tolerance: float | None = None) -> Floats:
    """The integral of ``f * g``, with the shape of its values, without forming the product.

    The tolerance is as for `inner_product`.
    """
    first, second, shape = factors(Spline.from_scipy(f), Spline.from_scipy(g))
    return _native.inner_products(first, second, False, tolerance).reshape(shape)


def inner_product_matrix(f: SplineLike, g: SplineLike, *, tolerance: float | None = None) -> Floats:
    """The integral of each component of `f` times each of `g`: the axes of f's values, then g's.

    It costs one Gram matrix, and is exactly symmetric if the two are equal. The tolerance is as for
    `inner_product`.
    """
    first, second = Spline.from_scipy(f), Spline.from_scipy(g)
    products = _native.inner_products(first._inner, second._inner, True, tolerance)
    return products.reshape(first._shape + second._shape)


def norm(f: SplineLike, *, tolerance: float | None = None) -> float:
    """The L² norm. The tolerance is as for `inner_product`."""
    return _native.norm(Spline.from_scipy(f)._inner, tolerance)
