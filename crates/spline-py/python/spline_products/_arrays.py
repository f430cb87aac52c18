"""Users' numbers as the arrays and integers that the native module takes."""

from __future__ import annotations

import operator
import reprlib
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

if TYPE_CHECKING:
    from ._native import _Csr

Floats: TypeAlias = NDArray[np.float64]
Shape: TypeAlias = tuple[int, ...]


def floats(values: ArrayLike, name: str) -> Floats:
    """A contiguous, aligned float64 array with exactly the same values."""
    if type(values) is np.ndarray and values.dtype == np.float64 and values.flags.carray:
        return values
    if np.ma.isMaskedArray(values) and np.ma.is_masked(values):
        raise ValueError(f"masked {name} are not supported")
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise ValueError(f"complex {name} are not supported; pass the real and imaginary parts")
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must be real numbers, but have dtype {array.dtype}")
    if array.dtype == np.float64 or array.itemsize < 8:
        return _contiguous(array)
    with np.errstate(invalid="ignore", over="ignore"):
        converted = _contiguous(array)
        if not np.array_equal(converted.astype(array.dtype), array, equal_nan=True):
            raise ValueError(f"{name} of dtype {array.dtype} do not fit float64 exactly")
    return converted


def _contiguous(array: NDArray[Any]) -> Floats:
    converted = np.asarray(array, dtype=np.float64, order="C")
    return converted if converted.flags.aligned else converted.copy()


def vector(values: ArrayLike, name: str) -> Floats:
    """`floats` for a one-dimensional array."""
    array = floats(values, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, but have shape {array.shape}")
    return array


def whole(value: Any, name: str, least: int = 0) -> int:
    """An integer that the native module can hold."""
    try:
        number = operator.index(value)
    except TypeError:
        raise ValueError(f"{name} must be an integer, but it is {reprlib.repr(value)}") from None
    if not least <= number < 2**31:
        raise ValueError(f"{name} must be from {least} to {2**31 - 1}, but it is {number}")
    return number


def sparse(parts: _Csr) -> csr_array:
    """A native sparse matrix as SciPy's."""
    return csr_array(parts[0], shape=parts[1])
