"""Products on fixed knots."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from . import _native, _pickling
from ._arrays import Floats, Shape, floats, sparse, whole
from ._knots import KnotVector
from ._spline import Bases, Spline, SplineLike, native_bases


class ProductTensor(NamedTuple):
    """A product as ``h[i] += values * f[j] * g[l]`` on flat coefficients, sorted by `i`."""

    i: NDArray[np.int32]
    j: NDArray[np.int32]
    l: NDArray[np.int32]  # noqa: E741
    values: Floats


class Plan:
    """A product between two fixed spaces, with the work that depends on the knots done once.

    Parameters
    ----------
    f, g
        Each a `KnotVector`, a sequence of them, or a polynomial spline that stands for its knots.
    operation
        Which product.
    components
        Those of both factors, or of each. A factor with one has no axis for it.
    """

    __slots__ = ("_arguments", "_inner", "_shapes")

    def __init__(
        self,
        f: Bases,
        g: Bases,
        operation: Literal["multiply", "dot", "cross"] = "multiply",
        components: int | tuple[int, int] = 1,
    ) -> None:
        first, second = components if isinstance(components, tuple) else (components, components)
        counts = (whole(first, "components", 1), whole(second, "components", 1))
        if operation != "multiply" and first != second:
            raise ValueError(f"{first} and {second} components do not fit in {operation}")
        spaces = [native_bases(f), native_bases(g)]
        self._inner = _native.Plan(spaces[0], spaces[1], operation, counts)
        self._arguments = (
            *([KnotVector._wrap(b) for b in space] for space in spaces),
            operation,
            counts,
        )
        self._shapes = [
            tuple(basis.dimension() for basis in space) + ((count,) if count > 1 else ())
            for space, count in zip(
                [*spaces, self._inner.bases], [*counts, self._inner.components], strict=True
            )
        ]

    @property
    def bases(self) -> tuple[KnotVector, ...]:
        """The degree and knots of each variable of the product."""
        return tuple(KnotVector._wrap(basis) for basis in self._inner.bases)

    def apply(self, f: ArrayLike, g: ArrayLike, *, out: Floats | None = None) -> Floats:
        """The product's coefficients from the factors', on one thread.

        `out`, if given, is a writable C-contiguous float64 array of the result's shape.
        """
        first, second, shape = _flat(f, self._shapes[0]), _flat(g, self._shapes[1]), self._shapes[2]
        if out is None:
            out = np.empty(shape)
        elif not (
            isinstance(out, np.ndarray)
            and out.shape == shape
            and out.dtype == np.float64
            and out.flags.carray
        ):
            raise ValueError(f"out must be a writable C-contiguous float64 array of shape {shape}")
        self._inner.apply(first, second, out.ravel())
        return out

    def matrix(self, f: ArrayLike) -> csr_array:
        """The matrix of g ↦ f·g on flattened coefficients: the Jacobian with respect to g."""
        return sparse(self._inner.matrix(_flat(f, self._shapes[0])))

    def matrix_for_f(self, g: ArrayLike) -> csr_array:
        """The matrix of f ↦ f·g on flattened coefficients: the Jacobian with respect to f."""
        return sparse(self._inner.matrix_for_f(_flat(g, self._shapes[1])))

    def tensor(self) -> ProductTensor:
        """The constants of the product, for CasADi, JAX or PyTorch, which cannot trace `apply`."""
        indices, values = self._inner.tensor()
        output, first, second = (index.view(np.int32) for index in indices)
        return ProductTensor(output, first, second, values)

    def __reduce__(self) -> tuple[Any, ...]:
        return _pickling.reduce(self, Plan, self._arguments)


def product_matrix(f: SplineLike, space: Bases) -> csr_array:
    """The matrix of g ↦ f·g, for a polynomial spline f and scalar splines g in a space."""
    spline = Spline.from_scipy(f)
    return Plan(spline, space, components=(spline.components, 1)).matrix(
        spline.coefficients.ravel()
    )


def _flat(coefficients: ArrayLike, shape: Shape) -> Floats:
    """Flat coefficients, as an optimiser holds them, are taken as they are."""
    array = floats(coefficients, "coefficients")
    if array.ndim != 1 and array.shape not in (shape, (*shape, 1)):
        raise ValueError(f"the plan calls for coefficients of shape {shape}, not {array.shape}")
    return array.ravel()
