"""Knot vectors."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from . import _native, _pickling
from ._arrays import Floats, floats, sparse, vector, whole


@dataclass(frozen=True)
class TermCounts:
    """The size of a product's sums in the paper's algorithms."""

    coefficients: int
    naive: float
    """The terms of each coefficient in Algorithm 3."""
    total: float
    """The terms of all coefficients in Algorithm 4."""
    mean: float
    """The mean terms of a coefficient in Algorithm 4."""


class BasisMap(NamedTuple):
    """A linear map from the splines on one knot vector to those on another."""

    matrix: csr_array
    """It takes the old coefficients to the new ones."""
    basis: KnotVector
    """The degree and knots of the result."""


class KnotVector:
    """A degree p and knots written in full, which define n B-splines on ``[t[p], t[n]]``."""

    __slots__ = ("_inner",)

    def __init__(self, degree: int, knots: ArrayLike) -> None:
        self._inner = _native.KnotVector(whole(degree, "the degree"), vector(knots, "knots"))

    @classmethod
    def _wrap(cls, inner: _native.KnotVector) -> KnotVector:
        basis = cls.__new__(cls)
        basis._inner = inner
        return basis

    @classmethod
    def open(cls, degree: int, breakpoints: ArrayLike, multiplicity: int = 1) -> KnotVector:
        """With the ends degree + 1 times, and the other breakpoints `multiplicity` times."""
        degree, multiplicity = whole(degree, "the degree"), whole(multiplicity, "multiplicity")
        return cls._wrap(
            _native.KnotVector.open(degree, vector(breakpoints, "breakpoints"), multiplicity)
        )

    @classmethod
    def uniform(cls, degree: int, spans: int) -> KnotVector:
        """Open, with simple knots at ``i / spans`` on [0, 1]."""
        return cls._wrap(
            _native.KnotVector.uniform(whole(degree, "the degree"), whole(spans, "spans", 1))
        )

    @property
    def degree(self) -> int:
        """The polynomial degree."""
        return self._inner.degree()

    @property
    def knots(self) -> Floats:
        """A copy of all the knots."""
        return self._inner.knots()

    @property
    def dimension(self) -> int:
        """The number of B-splines."""
        return self._inner.dimension()

    @property
    def domain(self) -> tuple[float, float]:
        """The closed interval on which the B-splines sum to one."""
        return self._inner.domain()

    @property
    def breakpoints(self) -> Floats:
        """The distinct knots in the domain."""
        return self._inner.breakpoints()

    def product(self, other: KnotVector) -> KnotVector:
        """The smallest knot vector that holds every product of splines on the two."""
        return self._wrap(self._inner.product(_inner(other)))

    def basis_functions(self, points: ArrayLike) -> csr_array:
        """The values of the B-splines, with a row for each point."""
        return sparse(self._inner.basis_functions(vector(points, "points")))

    def discrete_b_splines(self, knots: ArrayLike) -> csr_array:
        """The Oslo matrix, which takes coefficients here to coefficients on finer `knots`."""
        return sparse(self._inner.discrete_b_splines(vector(knots, "knots")))

    def derivative_matrix(self, nu: int = 1) -> BasisMap:
        """The matrix of `Spline.derivative`, and the knots of the result.

        It divides by the spacings as they are, so it magnifies rounding at knots that nearly meet.
        """
        return _basis_map(*self._inner.derivative_matrix(whole(nu, "nu")))

    def refinement_matrix(self, knots: ArrayLike) -> BasisMap:
        """The matrix of `Spline.refine`, which inserts `knots`, and the knots of the result."""
        return _basis_map(*self._inner.refinement_matrix(floats(knots, "knots").ravel()))

    def elevation_matrix(self, by: int = 1) -> BasisMap:
        """The matrix of `Spline.elevate`, and the knots of the result."""
        return _basis_map(*self._inner.elevation_matrix(whole(by, "by")))

    def greville_sites(self) -> Floats:
        """The points at which collocation interpolates."""
        return self._inner.greville_sites()

    def condition(self) -> float:
        """An estimate of the 1-norm condition number of collocation at the Greville sites."""
        return self._inner.condition()

    def term_counts(self, other: KnotVector) -> TermCounts:
        """How many terms the paper's algorithms would sum for a product on the two."""
        return TermCounts(*self._inner.term_counts(_inner(other)))

    def __eq__(self, other: object) -> bool:
        return self._inner == other._inner if isinstance(other, KnotVector) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.degree, self.knots.tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _pickling.reduce(self, KnotVector, (self.degree, self.knots))

    def __repr__(self) -> str:
        return f"KnotVector({self.degree}, {self.knots!r})"


def _basis_map(matrix: _native._Csr, basis: _native.KnotVector) -> BasisMap:
    return BasisMap(sparse(matrix), KnotVector._wrap(basis))


def _inner(basis: KnotVector) -> _native.KnotVector:
    if not isinstance(basis, KnotVector):
        raise TypeError(
            f"expected a KnotVector, but got {type(basis).__name__}: make one with "
            "KnotVector(degree, knots), or take one of a spline's bases"
        )
    return basis._inner
