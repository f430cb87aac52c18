"""Gram matrices and the L² inner product.

A space is a `KnotVector`, a sequence with one for each variable, or a spline on those knots.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from . import _native
from ._arrays import sparse, wholes
from ._broadcast import partner
from ._spline import Space, Spline, SplineLike, native_bases


def gram(
    rows: Space,
    columns: Space | None = None,
    *,
    derivatives: tuple[int | Sequence[int], int | Sequence[int]] | None = None,
    weight: SplineLike | None = None,
) -> csr_array:
    """The exact integrals of ``weight · DᵃBᵢ · DᵇCⱼ`` over the common domain.

    Parameters
    ----------
    rows, columns
        The spaces of the B-splines B and C: each a `KnotVector`, a sequence of them, or a
        polynomial spline that stands for its knots. By default the two are the same.
    derivatives
        How often to differentiate B and C: two integers, or for several variables two sequences.
    weight
        A scalar polynomial spline.
    """
    first = native_bases(rows)
    second = first if columns is None else native_bases(columns)
    sides = ([0] * len(first),) * 2 if derivatives is None else derivatives
    if not np.iterable(sides) or len(sides) != 2:
        raise ValueError(f"derivatives must be a pair, for rows and columns, but is {sides!r}")
    counts = [wholes(side, "derivatives") for side in sides]
    return sparse(
        _native.gram(
            first, second, counts, None if weight is None else Spline.from_scipy(weight)._inner
        )
    )


def mass_matrix(space: Space) -> csr_array:
    """The integrals of products of the B-splines of a space."""
    return gram(space)


def stiffness_matrix(space: Space) -> csr_array:
    """The integrals of dot products of the gradients of the B-splines of a space."""
    return sparse(_native.stiffness_matrix(native_bases(space)))


def inner_product(f: SplineLike, g: SplineLike) -> float:
    """The integral of ``f.dot(g)`` over the common domain, for polynomial splines."""
    first = Spline.from_scipy(f)
    return first._inner.inner_product(partner(first, Spline.from_scipy(g)))


def norm(f: SplineLike) -> float:
    """The L² norm of a polynomial spline."""
    return Spline.from_scipy(f)._inner.norm()


def project(f: SplineLike, space: Space) -> Spline:
    """The spline in a space that is nearest to a polynomial spline in L²."""
    spline = Spline.from_scipy(f)
    return spline._like(spline._inner.project(native_bases(space)))
